//! Segments in a plane, and an index of them. The solvers have geometry of their own.

use rstar::{AABB, RTree, RTreeObject, SelectionFunction};

use crate::model::plane::Point;

pub(super) fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

pub(super) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub(super) fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

pub(super) fn gap(a: Point, b: Point) -> f64 {
    dot(minus(a, b), minus(a, b)).sqrt()
}

/// `from`, moved by `step` so many times.
pub(super) fn moved(from: Point, step: Point, times: f64) -> Point {
    [from[0] + times * step[0], from[1] + times * step[1]]
}

/// Its ends may be one point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment(pub Point, pub Point);

impl Segment {
    pub fn step(self) -> Point {
        minus(self.1, self.0)
    }

    pub fn length(self) -> f64 {
        gap(self.0, self.1)
    }

    /// From 0 at its start to 1 at its end.
    pub fn at(self, share: f64) -> Point {
        moved(self.0, self.step(), share)
    }

    /// The unit vector to its left, unless it has no length.
    pub fn normal(self) -> Option<Point> {
        let ([x, y], length) = (self.step(), self.length());
        (length > 0.0).then(|| [-y / length, x / length])
    }

    /// The share at which it comes nearest to `point`.
    pub fn share_nearest(self, point: Point) -> f64 {
        let squared = dot(self.step(), self.step());
        let share = dot(minus(point, self.0), self.step()) / squared;
        if squared > 0.0 { share.clamp(0.0, 1.0) } else { 0.0 }
    }

    pub fn nearest(self, point: Point) -> Point {
        self.at(self.share_nearest(point))
    }

    pub fn gap_to(self, point: Point) -> f64 {
        gap(self.nearest(point), point)
    }

    /// The share at which `other` passes from one side of it to the other.
    pub fn share_crossed(self, other: Self) -> Option<f64> {
        let sides =
            |line: Self, it: Self| [it.0, it.1].map(|p| cross(line.step(), minus(p, line.0)));
        let ([a, b], [c, d]) = (sides(other, self), sides(self, other));
        let share = a / (a - b);
        // Among points on one line the signs are noise, so the crossing must lie beside `other`.
        let is_beside = || {
            let point = self.at(share);
            dot(minus(point, other.0), other.step()) >= 0.0
                && dot(minus(point, other.1), other.step()) <= 0.0
        };
        (a * b < 0.0 && c * d < 0.0 && is_beside()).then_some(share)
    }

    /// A shortest segment from it to `other`.
    pub fn bridge_to(self, other: Self) -> Self {
        if let Some(share) = self.share_crossed(other) {
            return Self(self.at(share), self.at(share));
        }
        let from_other = [other.0, other.1].map(|end| Self(self.nearest(end), end));
        let from_self = [self.0, self.1].map(|end| Self(end, other.nearest(end)));
        let shorter = |a: Self, b: Self| if b.length() < a.length() { b } else { a };
        from_other.into_iter().chain(from_self).fold(from_self[0], shorter)
    }
}

/// Segments, each with a label.
pub(super) struct SegmentIndex<T>(RTree<Labelled<T>>);

struct Labelled<T>(Segment, T);

impl<T> RTreeObject for Labelled<T> {
    type Envelope = AABB<Point>;

    fn envelope(&self) -> AABB<Point> {
        AABB::from_corners(self.0.0, self.0.1)
    }
}

impl<T: Copy> SegmentIndex<T> {
    pub fn new(segments: impl IntoIterator<Item = (Segment, T)>) -> Self {
        Self(RTree::bulk_load(
            segments.into_iter().map(|(it, label)| Labelled(it, label)).collect(),
        ))
    }

    /// All that come within `reach` of `segment`, and some others.
    pub fn near(&self, segment: Segment, reach: f64) -> impl Iterator<Item = (Segment, T)> {
        let corridor = Corridor { segment, normal: segment.normal().unwrap_or_default(), reach };
        self.0.locate_with_selection_function(corridor).map(|it| (it.0, it.1))
    }
}

struct Corridor {
    segment: Segment,
    normal: Point,
    reach: f64,
}

impl<T> SelectionFunction<Labelled<T>> for Corridor {
    fn should_unpack_parent(&self, envelope: &AABB<Point>) -> bool {
        let (Segment(a, b), low, high) = (self.segment, envelope.lower(), envelope.upper());
        let overlaps = |axis: usize| {
            a[axis].min(b[axis]) - self.reach <= high[axis]
                && a[axis].max(b[axis]) + self.reach >= low[axis]
        };
        let corners = [low, high, [low[0], high[1]], [high[0], low[1]]];
        let sides = corners.map(|corner| dot(minus(corner, a), self.normal));
        overlaps(0)
            && overlaps(1)
            && sides.iter().any(|&side| side <= self.reach)
            && sides.iter().any(|&side| side >= -self.reach)
    }

    fn should_unpack_leaf(&self, leaf: &Labelled<T>) -> bool {
        SelectionFunction::<Labelled<T>>::should_unpack_parent(self, &leaf.envelope())
    }
}
