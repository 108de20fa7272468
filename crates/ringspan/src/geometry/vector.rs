//! Arithmetic on points.

use super::predicates::{Point, Segment, gap, projection};

#[inline]
pub(crate) fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

/// `from` moved by `times` × `direction`.
#[inline]
pub(crate) fn moved(from: Point, direction: Point, times: f64) -> Point {
    [from[0] + times * direction[0], from[1] + times * direction[1]]
}

#[inline]
pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// Positive if `b` points to the left of `a`.
#[inline]
pub(crate) fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// A quarter turn to the left.
#[inline]
pub(crate) fn left_of(a: Point) -> Point {
    [-a[1], a[0]]
}

#[inline]
pub(crate) fn distance_to(segment: Segment, point: Point) -> f64 {
    let (step, offset) = (minus(segment[1], segment[0]), minus(point, segment[0]));
    gap(offset, moved([0.0; 2], step, projection(segment, point).clamp(0.0, 1.0)))
}

#[inline]
pub(crate) fn pieces(path: &[Point]) -> impl Iterator<Item = Segment> {
    path.windows(2).map(|pair| [pair[0], pair[1]])
}

/// The point at `share` of the way along a segment; exact at both ends.
#[inline]
pub(crate) fn between([a, b]: Segment, share: f64) -> Point {
    if share >= 1.0 { b } else { moved(a, minus(b, a), share) }
}

pub(crate) fn length(path: &[Point]) -> f64 {
    pieces(path).map(|[a, b]| gap(a, b)).sum()
}
