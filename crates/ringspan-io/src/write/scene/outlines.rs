//! The area and the obstacles as points of the atlas.

use ringspan::{Area, Position};
use serde::Serialize;

use super::{Point, bounds, distance};

/// A border widens the frame of a map by at most this factor; a larger one runs out of it.
const MAX_WIDENING: f64 = 2.0;

/// A polygon of open ground.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::write) struct Outline<'a> {
    pub name: &'a str,
    pub is_obstacle: bool,
    /// The points of its outline, and then those of each hole.
    pub rings: Vec<Vec<usize>>,
}

/// The areas and then the obstacles, whose corners are added to `positions`.
pub(super) fn of<'a>(area: &'a Area, positions: &mut Vec<Option<Position>>) -> Vec<Outline<'a>> {
    let mut add = |ring: &Vec<Position>| {
        let first = positions.len();
        positions.extend(ring.iter().copied().map(Some));
        (first..positions.len()).collect()
    };
    let mut outlines = Vec::new();
    for (polygons, is_obstacle) in [(&area.inside, false), (&area.obstacles, true)] {
        for polygon in polygons {
            let rings = [&polygon.outline].into_iter().chain(&polygon.holes).map(&mut add);
            outlines.push(Outline { name: &polygon.name, is_obstacle, rings: rings.collect() });
        }
    }
    outlines
}

/// The frame round a design, widened to show each area that is not much larger or far off.
pub(super) fn widened(frame: [Point; 2], outlines: &[Outline], points: &[Point]) -> [Point; 2] {
    let most = MAX_WIDENING * distance(frame[0], frame[1]);
    outlines.iter().filter(|outline| !outline.is_obstacle).fold(frame, |frame, outline| {
        let wider = bounds(outline.rings[0].iter().map(|&it| points[it]).chain(frame));
        if distance(wider[0], wider[1]) <= most { wider } else { frame }
    })
}
