//! Geometry in a plane: exact predicates, the ground that polygons leave free, and shortest paths
//! across it. Nothing here knows of places or of the Earth.

mod boxes;
mod free_space;
mod mesh;
mod noding;
mod path_lengths;
pub(crate) mod polygons;
mod predicates;
mod segments;
mod sight;
mod surface;
mod tangent_graph;
#[cfg(test)]
mod tests;
pub(crate) mod vector;
mod winding;

pub(crate) use boxes::Bounds;
pub(crate) use free_space::FreeSpace;
pub(crate) use path_lengths::PathLengths;
pub(crate) use predicates::{
    Meeting, Point, Segment, crossing_point, gap, key, meet, nearest_on, orient, projection,
};
pub(crate) use segments::SegmentIndex;
pub(crate) use surface::Surface;
pub(crate) use winding::representable;
