//! Checks drawn paths against the area, the clearance and each other.

use super::margins::Margins;
use crate::geometry::vector::{distance_to, minus, moved, pieces};
use crate::geometry::{Meeting, Point, Segment, SegmentIndex, crossing_point, meet};
use crate::model::ground::Ground;

/// Two paths that meet, or one that meets itself.
pub(super) struct Crossing {
    pub paths: [usize; 2],
    pub at: Point,
}

/// Where `path` leaves the free space, if it does.
pub(super) fn trespass(ground: &Ground, path: &[Point]) -> Option<Point> {
    let borders = ground.space.borders();
    if borders.segments().is_empty() {
        return None;
    }
    let piece = pieces(path).find(|&piece| !ground.space.is_clear(piece))?;
    let mut near = borders.near(piece, 0.0).into_iter().map(|id| borders.segments()[id]);
    let crossed = near.find(|&border| meet(piece, border) == Meeting::Cross);
    let middle = moved(piece[0], minus(piece[1], piece[0]), 0.5);
    Some(crossed.map_or(middle, |border| crossing_point(piece, border)))
}

/// A place within the clearance of `path`, other than at its ends.
pub(super) fn crowded_place(
    places: &SegmentIndex,
    margins: &Margins,
    path: &[Point],
) -> Option<Point> {
    let (ends, least) = ([path[0], path[path.len() - 1]], margins.least.max(margins.touch()));
    let mut place = ends[0];
    let is_crowded = pieces(path).any(|piece| {
        places.any_near(piece, least, |id| {
            place = places.segments()[id][0];
            !ends.contains(&place) && distance_to(piece, place) < least
        })
    });
    is_crowded.then_some(place)
}

/// The pairs of `paths` that meet other than at an end of both, among those with a suspect. An empty
/// path stands for none.
pub(super) fn crossings(
    paths: &[Vec<Point>],
    margins: &Margins,
    is_suspect: impl Fn(usize) -> bool,
) -> Vec<Crossing> {
    let has_length = |path: usize| paths[path].first() != paths[path].last();
    let numbered = |path: usize| pieces(&paths[path]).map(move |piece| (path, piece));
    let (owners, segments): (Vec<usize>, Vec<Segment>) =
        (0..paths.len()).filter(|&path| has_length(path)).flat_map(numbered).unzip();
    let index = SegmentIndex::new(segments);
    let is_end =
        |path: usize, point| [paths[path].first(), paths[path].last()].contains(&Some(&point));
    let mut found: Vec<Crossing> = Vec::new();
    for (id, &piece) in index.segments().iter().enumerate().filter(|it| is_suspect(owners[it.0])) {
        index.any_near(piece, margins.touch(), |other_id| {
            let (pair, other) = ([owners[id], owners[other_id]], index.segments()[other_id]);
            let at = if other_id <= id && is_suspect(pair[1]) {
                None
            } else if pair[0] == pair[1] {
                (other_id > id + 1 && meet(piece, other) != Meeting::Apart).then_some(other[0])
            } else {
                let is_shared = |end| is_end(pair[0], end) && is_end(pair[1], end);
                contact(piece, other, margins.touch(), is_shared)
            };
            found.extend(at.map(|at| Crossing { paths: pair, at }));
            false
        });
    }
    found
}

/// Where two pieces come within `touch` of each other, but for an end that they may share.
fn contact(a: Segment, b: Segment, touch: f64, is_shared: impl Fn(Point) -> bool) -> Option<Point> {
    if meet(a, b) == Meeting::Cross {
        return Some(crossing_point(a, b));
    } else if a == b || a == [b[1], b[0]] {
        return Some(a[0]);
    }
    let ends = [(a[0], b), (a[1], b), (b[0], a), (b[1], a)].into_iter();
    ends.filter(|&(end, other)| distance_to(other, end) < touch)
        .map(|it| it.0)
        .find(|&end| !is_shared(end))
}
