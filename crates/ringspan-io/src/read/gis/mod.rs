//! Shapefiles and GeoPackages. Their features go to the readers of GeoJSON, one at a time.

mod blob;
mod code_page;
mod container;
pub(crate) mod database;
mod dbf;
mod feature;
mod geopackage;
mod layer;
mod selection;
mod shapefile;
mod shp;

pub(super) use container::{layers, recognises};
pub(super) use layer::Layer;
pub(super) use selection::{choose, listed};
