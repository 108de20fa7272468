//! Arithmetic on points.

use crate::geometry::{Point, Segment};

pub(super) fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

/// `from` moved by `times` × `direction`.
pub(super) fn moved(from: Point, direction: Point, times: f64) -> Point {
    [from[0] + times * direction[0], from[1] + times * direction[1]]
}

pub(super) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// Positive if `b` points to the left of `a`.
pub(super) fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// A quarter turn to the left.
pub(super) fn left_of(a: Point) -> Point {
    [-a[1], a[0]]
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    let step = minus(a, b);
    dot(step, step).sqrt()
}

/// Where `point` projects onto the segment's line: 0 at its start, and 1 at its end.
pub(super) fn projection([a, b]: Segment, point: Point) -> f64 {
    let step = minus(b, a);
    let square = dot(step, step);
    if square > 0.0 { dot(minus(point, a), step) / square } else { 0.0 }
}

pub(super) fn distance_to(segment: Segment, point: Point) -> f64 {
    let (step, offset) = (minus(segment[1], segment[0]), minus(point, segment[0]));
    distance(offset, moved([0.0; 2], step, projection(segment, point).clamp(0.0, 1.0)))
}

pub(super) fn pieces(path: &[Point]) -> impl Iterator<Item = Segment> {
    path.windows(2).map(|pair| [pair[0], pair[1]])
}
