//! The paths of a design file, in the coordinate system that the sites were given in.
//!
//! Sites whose projection would distort lengths are planned on the Earth, where a path is in
//! degrees on WGS 84. The file then holds it in the sites' own system, and names that.

use ringspan::{Design, Position};
use serde::Serialize;

use crate::Input;
use crate::read::crs::Crs;

/// The members of a design file that name the system of its paths.
#[derive(Default, Serialize)]
pub(crate) struct PathSystem {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path_crs: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub path_north_first: bool,
}

impl PathSystem {
    /// Brings the paths of a design that was just read to WGS 84. The error is "cause; remedy".
    pub fn leave(&self, design: &mut Design) -> Result<(), String> {
        let Some(crs) = self.path_crs.as_deref().map(Crs::parse).transpose()?.flatten() else {
            return Ok(());
        };
        let crs = if self.path_north_first { crs.swapped() } else { crs };
        paths(design).flatten().try_for_each(|point| {
            let [x, y] = *point;
            let off = || format!("the bend {x}, {y} is not on the Earth in {}; mend it", crs.name);
            *point = crs.lon_lat(*point).ok_or_else(off)?;
            Ok(())
        })
    }
}

fn paths(design: &mut Design) -> impl Iterator<Item = &mut Vec<[f64; 2]>> {
    let links = design.groups.iter_mut().flat_map(|group| &mut group.links);
    links.filter_map(|link| link.path.as_mut())
}

/// The system that the sites were given in, if they have left it for WGS 84.
fn left_by(input: &Input) -> Option<&Crs> {
    input.crs.as_ref().filter(|_| matches!(input.position_at([0.0; 2]), Position::Earth { .. }))
}

/// The design with its paths in the sites' own system, unless they are in it already.
pub(crate) fn enter(input: &Input, design: &Design) -> Option<(Design, PathSystem)> {
    let mut links = design.groups.iter().flat_map(|group| &group.links);
    let crs = left_by(input).filter(|_| links.any(|link| link.path.is_some()))?;
    let mut design = design.clone();
    for point in paths(&mut design).flatten() {
        *point = crs.project_exactly(*point)?;
    }
    let path_crs = Some(crs.definition.clone());
    Some((design, PathSystem { path_crs, path_north_first: crs.is_swapped() }))
}

/// Brings to WGS 84 the paths of a design from elsewhere, which need not name their system.
pub(crate) fn leave_unnamed(input: &Input, design: &mut Design) {
    let Some(crs) = left_by(input) else { return };
    let instance = input.instance();
    for link in design.groups.iter_mut().flat_map(|group| &mut group.links) {
        let start = instance.index_of(&link.from).and_then(|it| instance.places()[it].position);
        let (Some(path), Some(start)) = (&mut link.path, start) else { continue };
        let Some(moved) = path.iter().map(|&it| crs.lon_lat(it)).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let [lon, lat] = start.east_north();
        let miss = |path: &[[f64; 2]]| path.first().map(|[x, y]| (x - lon).hypot(y - lat));
        if miss(&moved) < miss(path) {
            *path = moved;
        }
    }
}
