//! Reads files as people save them, and files that no one should.

mod binary_workbooks;
mod cases;
mod catalogues;
mod coordinates;
mod costs;
mod dialects;
mod dig_prices;
mod ducts;
mod existing_ducts;
mod farms;
mod features;
mod fuzz;
mod hub_files;
mod layers;
mod limits;
mod matrices;
mod memory;
mod packed;
mod parsers;
mod polygons;
mod risks;
mod seeds;
mod support;
mod tables;
mod workbooks;
