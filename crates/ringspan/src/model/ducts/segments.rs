//! Finds the ducts near a point or along another duct.

use super::network::{Duct, Junction};
use crate::Position;
use crate::model::geodesic;
use crate::model::point::{cross, dot, minus, squared_gap};

type Point = [f64; 3];

/// Leaves this small cost less to scan than to descend into.
const LEAF_SIZE: usize = 8;
/// A point within this share of a duct from a junction counts as that junction.
pub(super) const SAME_POINT: f64 = 1e-7;

/// A point on a duct.
#[derive(Clone, Copy, Debug)]
pub(super) struct Foot {
    pub duct: usize,
    /// From 0 at the duct's `from` to 1 at its `to`.
    pub along: f64,
    pub position: Position,
    /// The straight line from the point that was asked about.
    pub gap: f64,
}

/// A stretch of a duct that runs along an earlier one, its cover.
#[derive(Clone, Copy, Debug)]
pub(super) struct Overlap {
    pub duct: usize,
    pub cover: usize,
    /// Where it starts and ends, from 0 at the duct's `from` to 1 at its `to`.
    pub along: [f64; 2],
    /// The same two points on the cover.
    pub on_cover: [f64; 2],
    pub length: f64,
    /// How far the two lie apart at most.
    pub gap: f64,
}

impl Overlap {
    /// Where a point of the stretch lies on the cover.
    pub fn image(&self, along: f64) -> f64 {
        let share = ((along - self.along[0]) / (self.along[1] - self.along[0])).clamp(0.0, 1.0);
        self.on_cover[0] + share * (self.on_cover[1] - self.on_cover[0])
    }
}

struct Segment {
    duct: usize,
    ends: [Point; 2],
}

/// A hierarchy of boxes around the ducts whose junctions both have positions.
pub(super) struct Segments {
    segments: Vec<Segment>,
    /// Box 1 holds all segments, and box `i` has the halves `2i` and `2i + 1`.
    boxes: Vec<[Point; 2]>,
    on_earth: bool,
}

impl Segments {
    pub fn new(junctions: &[Junction], ducts: &[Duct]) -> Self {
        let points: Vec<_> =
            junctions.iter().map(|it| it.position.map(Position::in_space)).collect();
        let segment = |(duct, it): (usize, &Duct)| {
            Some(Segment { duct, ends: [points[it.from]?, points[it.to]?] })
        };
        let segments: Vec<_> = ducts.iter().enumerate().filter_map(segment).collect();
        let on_earth =
            junctions.iter().any(|it| matches!(it.position, Some(Position::Earth { .. })));
        let boxes = vec![[[0.0; 3]; 2]; 2 * segments.len().div_ceil(LEAF_SIZE).next_power_of_two()];
        let mut index = Self { segments, boxes, on_earth };
        index.build(1, 0, index.segments.len());
        index
    }

    /// The diagonal of the box around all ducts.
    pub fn extent(&self) -> f64 {
        let [low, high] = self.boxes[1];
        if self.segments.is_empty() { 0.0 } else { squared_gap(low, high).sqrt() }
    }

    /// The nearest point within `reach` on a duct that `admits` accepts.
    pub fn nearest(
        &self,
        position: Position,
        reach: f64,
        admits: impl Fn(usize) -> bool,
    ) -> Option<Foot> {
        let point = position.in_space();
        let (mut best, mut least): (Option<Foot>, _) = (None, reach);
        let mut pending = vec![(1, 0, self.segments.len())];
        while let Some((node, start, end)) = pending.pop() {
            let gap = self.gap_to_box(node, point);
            if gap > least || (gap == least && best.is_some()) {
                continue;
            }
            if end - start > LEAF_SIZE {
                let middle = start.midpoint(end);
                let mut halves = [(2 * node, start, middle), (2 * node + 1, middle, end)];
                if self.gap_to_box(2 * node, point) < self.gap_to_box(2 * node + 1, point) {
                    halves.reverse();
                }
                pending.extend(halves);
                continue;
            }
            for segment in self.segments[start..end].iter().filter(|it| admits(it.duct)) {
                let Some(foot) = self.foot(segment, point, least) else { continue };
                if foot.gap < least || (foot.gap == least && best.is_none()) {
                    (best, least) = (Some(foot), foot.gap);
                }
            }
        }
        best
    }

    /// For each duct: where it runs within `reach` along earlier ducts that it `compares` with,
    /// and how many ducts were looked at.
    pub fn overlaps<'a>(
        &'a self,
        junctions: &'a [Junction],
        ducts: &'a [Duct],
        reach: f64,
        compares: &'a dyn Fn(usize, usize) -> bool,
    ) -> impl Iterator<Item = (Vec<Overlap>, usize)> + 'a {
        let corners = |duct: usize| {
            [ducts[duct].from, ducts[duct].to]
                .map(|end| junctions[end].position.map_or([0.0; 2], Position::east_north))
        };
        self.segments.iter().map(move |own| {
            let (mut found, mut compared) = (Vec::new(), 0);
            self.visit_near(own, reach, |other| {
                compared += 1;
                if other.duct < own.duct && compares(own.duct, other.duct) {
                    found.extend(self.overlap(own, other, reach, corners));
                }
            });
            (found, compared)
        })
    }

    /// Where a duct that `is_own` crosses one that is not: the point on each, its own first.
    /// `reach` is above 0.
    pub fn crossings(&self, reach: f64, is_own: impl Fn(usize) -> bool) -> Vec<[Foot; 2]> {
        // Where `of` passes from one side of `line` to the other.
        let passage = |of: &Segment, line: &Segment| {
            let up = if self.on_earth { line.ends[0] } else { [0.0, 0.0, 1.0] };
            let across = cross(up, minus(line.ends[1], line.ends[0]));
            let [start, end] = of.ends.map(|end| dot(minus(end, line.ends[0]), across));
            let along = (start * end < 0.0).then(|| start / (start - end))?;
            Some(Foot { duct: of.duct, along, position: self.position_on(of, along), gap: 0.0 })
        };
        let mut found = Vec::new();
        for own in self.segments.iter().filter(|it| is_own(it.duct)) {
            self.visit_near(own, reach, |other| {
                let feet = || Some([passage(own, other)?, passage(other, own)?]);
                found.extend((!is_own(other.duct)).then(feet).flatten());
            });
        }
        found
    }

    fn position_on(&self, Segment { ends: [a, b], .. }: &Segment, along: f64) -> Position {
        match [0, 1, 2].map(|axis| a[axis] + along * (b[axis] - a[axis])) {
            on_chord if self.on_earth => on_surface(on_chord),
            [x, y, _] => Position::Plane { x, y },
        }
    }

    /// Visits every segment in the leaves that `own` passes within `reach`, which is above 0.
    fn visit_near(&self, own: &Segment, reach: f64, mut visit: impl FnMut(&Segment)) {
        let [a, b] = own.ends;
        let reach = reach + 2.0 * self.rise(a, b);
        let mut pending = vec![(1, 0, self.segments.len())];
        while let Some((node, start, end)) = pending.pop() {
            let [low, high] = self.boxes[node];
            // The shares of the way between which `own` is inside the widened box.
            let (mut enters, mut leaves) = (0.0f64, 1.0f64);
            for axis in 0..3 {
                let [one, other] = [low[axis] - reach, high[axis] + reach]
                    .map(|side| (side - a[axis]) / (b[axis] - a[axis]));
                (enters, leaves) = (enters.max(one.min(other)), leaves.min(one.max(other)));
            }
            if enters > leaves {
                continue;
            }
            if end - start > LEAF_SIZE {
                let middle = start.midpoint(end);
                pending.extend([(2 * node, start, middle), (2 * node + 1, middle, end)]);
            } else {
                self.segments[start..end].iter().for_each(&mut visit);
            }
        }
    }

    /// Each end of an overlap is an end of one segment, abreast of the other. `corners` gives the
    /// coordinates of a duct's ends.
    fn overlap(
        &self,
        own: &Segment,
        cover: &Segment,
        reach: f64,
        corners: impl Fn(usize) -> [[f64; 2]; 2],
    ) -> Option<Overlap> {
        /// The cosine of the widest angle between two drawings of one stretch, about 25°.
        const PARALLEL: f64 = 0.9;
        let [way, other_way] = [own, cover].map(|it| minus(it.ends[1], it.ends[0]));
        let (length, ahead) = (dot(way, way).sqrt(), dot(way, other_way));
        if ahead.abs() <= PARALLEL * length * dot(other_way, other_way).sqrt() {
            return None;
        }
        // An end of one segment, seen from the other: its share of the way, and its gap.
        let abreast = |of: &Segment, end: usize, on: &Segment| {
            let (way, offset) = (minus(on.ends[1], on.ends[0]), minus(of.ends[end], on.ends[0]));
            let across = cross(if self.on_earth { on.ends[0] } else { [0.0, 0.0, 1.0] }, way);
            let mut gap = dot(offset, across).abs() / dot(across, across).sqrt();
            if self.on_earth {
                gap = gap.min(gap_in_degrees(corners(of.duct)[end], corners(on.duct)));
            }
            (dot(offset, way) / dot(way, way), gap)
        };
        let [start, end] = [0, 1].map(|side| {
            let cover_side = if ahead > 0.0 { side } else { 1 - side };
            let (along, gap) = abreast(cover, cover_side, own);
            if (side == 0 && along > SAME_POINT) || (side == 1 && along < 1.0 - SAME_POINT) {
                return (along, cover_side as f64, gap);
            }
            let (on_cover, gap) = abreast(own, side, cover);
            (side as f64, on_cover.clamp(0.0, 1.0), gap)
        });
        let (share, gap) = (end.0 - start.0, start.2.max(end.2));
        (share > 2.0 * SAME_POINT && gap <= reach).then_some(Overlap {
            duct: own.duct,
            cover: cover.duct,
            along: [start.0, end.0],
            on_cover: [start.1, end.1],
            length: share * length,
            gap,
        })
    }

    fn build(&mut self, node: usize, start: usize, end: usize) {
        let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
        for Segment { ends: [a, b], .. } in &self.segments[start..end] {
            let rise = self.rise(*a, *b);
            for axis in 0..3 {
                low[axis] = low[axis].min(a[axis].min(b[axis]) - rise);
                high[axis] = high[axis].max(a[axis].max(b[axis]) + rise);
            }
        }
        self.boxes[node] = [low, high];
        if end - start > LEAF_SIZE {
            let width = |axis: &usize| high[*axis] - low[*axis];
            let axis = (0..3).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
            let centre = |it: &Segment| it.ends[0][axis] + it.ends[1][axis];
            let middle = start.midpoint(end);
            self.segments[start..end]
                .select_nth_unstable_by(middle - start, |a, b| centre(a).total_cmp(&centre(b)));
            self.build(2 * node, start, middle);
            self.build(2 * node + 1, middle, end);
        }
    }

    fn gap_to_box(&self, node: usize, point: Point) -> f64 {
        let [low, high] = self.boxes[node];
        squared_gap(point, [0, 1, 2].map(|axis| point[axis].min(high[axis]).max(low[axis]))).sqrt()
    }

    /// No less than how far the way from `a` to `b` strays from the chord.
    fn rise(&self, a: Point, b: Point) -> f64 {
        if self.on_earth { squared_gap(a, b) / (4.0 * geodesic::LEAST_RADIUS) } else { 0.0 }
    }

    /// The point of `segment` nearest to `point`; `None` if the chord is well out of `reach`.
    fn foot(&self, segment: &Segment, point: Point, reach: f64) -> Option<Foot> {
        let [a, b] = segment.ends;
        let ahead: f64 = (0..3).map(|axis| (point[axis] - a[axis]) * (b[axis] - a[axis])).sum();
        let along = if ahead > 0.0 { (ahead / squared_gap(a, b)).min(1.0) } else { 0.0 };
        let on_chord = [0, 1, 2].map(|axis| a[axis] + along * (b[axis] - a[axis]));
        if squared_gap(point, on_chord).sqrt() > reach + self.rise(a, b) {
            return None;
        }
        let position = self.position_on(segment, along);
        let gap = squared_gap(point, position.in_space()).sqrt();
        Some(Foot { duct: segment.duct, along, position, gap })
    }
}

/// The metres from a point to the line that is straight in longitude and latitude, on which a GIS
/// puts a new vertex. Over kilometres it strays from the shortest way.
fn gap_in_degrees(point: [f64; 2], [a, b]: [[f64; 2]; 2]) -> f64 {
    let narrowing = libm::cos(point[1].to_radians());
    let [offset, way] = [point, b].map(|it| [(it[0] - a[0]) * narrowing, it[1] - a[1]]);
    let degrees = (offset[0] * way[1] - offset[1] * way[0]).abs() / libm::hypot(way[0], way[1]);
    degrees.to_radians() * geodesic::LEAST_RADIUS
}

/// The point at this share of the way between two positions.
pub(super) fn point_between([a, b]: [Option<Position>; 2], share: f64) -> Option<Position> {
    let [start, end] = [a?.in_space(), b?.in_space()];
    let point = [0, 1, 2].map(|axis| start[axis] + share * (end[axis] - start[axis]));
    Some(match a? {
        Position::Earth { .. } => on_surface(point),
        Position::Plane { .. } => Position::Plane { x: point[0], y: point[1] },
    })
}

fn on_surface(point: Point) -> Position {
    let [lon, lat] = geodesic::on_surface(point);
    Position::Earth { lat, lon }
}
