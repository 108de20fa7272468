//! Polygons as surveys give them: checked, their seams closed, and moved to take in places.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::boxes::Bounds;
use super::free_space::FreeSpace;
use super::noding::{Edge, TooManyCrossings};
use super::predicates::{
    Meeting, Point, Segment, gap, key, lies_on, meet, nearest_on, orient, projection,
};
use super::segments::SegmentIndex;
use super::winding::{Overlay, frame_round, representable};

/// Runs of this many corners, of twice as many and so on get a Steiner point each.
const SHORTEST_RUN: usize = 8;

/// An outline or a hole.
#[derive(Clone, Debug)]
pub(crate) struct Ring {
    /// None is the same as the next.
    pub corners: Vec<Point>,
    /// Whether a corner was moved or added.
    pub is_changed: bool,
    is_obstacle: bool,
    /// 1 if its polygon lies on its left, and otherwise -1.
    sign: i32,
}

/// Why rings make no polygon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    NoArea,
    CrossesItself(Point),
    /// A hole reaches outside the outline, or into another hole.
    StrayHole(Point),
    TooManyCrossings,
}

impl From<TooManyCrossings> for Fault {
    fn from(_: TooManyCrossings) -> Self {
        Self::TooManyCrossings
    }
}

/// How far from an edge a point may lie beside it, and still count as on it. It is given the edge
/// and the share of the way along it, and is greatest halfway.
pub(crate) type Tolerance<'a> = &'a dyn Fn(Segment, f64) -> f64;

impl Ring {
    /// A ring may touch itself, but not cross.
    pub fn new(mut corners: Vec<Point>, is_obstacle: bool, is_hole: bool) -> Result<Self, Fault> {
        remove_repeats(&mut corners);
        if corners.len() < 3 {
            return Err(Fault::NoArea);
        }
        let mut ring = Self { corners, is_changed: false, is_obstacle, sign: 1 };
        let (overlay, windings) = overlay_of(std::slice::from_ref(&ring))?;
        let turn = windings.iter().find(|&&it| it != 0).ok_or(Fault::NoArea)?.signum();
        if let Some(at) = invalid_point(&overlay, &windings, turn) {
            return Err(Fault::CrossesItself(at));
        }
        ring.sign = if is_hole { -turn } else { turn };
        Ok(ring)
    }

    fn segments(&self) -> impl Iterator<Item = Segment> {
        let nexts = self.corners.iter().cycle().skip(1);
        self.corners.iter().zip(nexts).map(|(&from, &to)| [from, to])
    }

    fn edges(&self) -> impl Iterator<Item = Edge> {
        let step = if self.is_obstacle { [0, self.sign] } else { [self.sign, 0] };
        self.segments().map(move |ends| Edge { ends, step })
    }

    /// Points ever farther from ever longer runs of corners. Without them, a finely drawn curve has
    /// fans of long, thin triangles, and a line of sight crosses thousands.
    fn steiner_points(&self) -> impl Iterator<Item = Point> {
        let (count, aside) = (self.corners.len(), 0.5 * self.free_side());
        let runs = (0..).map(|level| SHORTEST_RUN << level).take_while(move |run| 4 * run <= count);
        let beside = move |first: usize, run: usize| {
            let [a, middle, b] = [0, run / 2, run].map(|it| self.corners[(first + it) % count]);
            representable([middle[0] - aside * (b[1] - a[1]), middle[1] + aside * (b[0] - a[0])])
        };
        runs.flat_map(move |run| (0..count).step_by(run).map(move |first| beside(first, run)))
    }

    /// 1 if links may run on its left, and otherwise -1.
    fn free_side(&self) -> f64 {
        f64::from(if self.is_obstacle { -self.sign } else { self.sign })
    }
}

fn remove_repeats(corners: &mut Vec<Point>) {
    corners.dedup();
    if corners.len() > 1 && corners.first() == corners.last() {
        corners.pop();
    }
}

/// The overlay of one polygon's rings, and its windings.
fn overlay_of(rings: &[Ring]) -> Result<(Overlay, Vec<i32>), TooManyCrossings> {
    let frame = frame_round(Bounds::of(rings.iter().flat_map(|ring| ring.corners.clone())));
    let overlay = Overlay::new(rings.iter().flat_map(Ring::edges).collect(), &[], frame)?;
    let windings = overlay.windings.iter().map(|winding| winding[0] + winding[1]).collect();
    Ok((overlay, windings))
}

/// A point by a triangle whose winding is neither 0 nor `valid`; a crossing, if there is one.
fn invalid_point(overlay: &Overlay, windings: &[i32], valid: i32) -> Option<Point> {
    let invalid = windings.iter().position(|&winding| winding != 0 && winding != valid)?;
    let mut ranges = vec![(i32::MAX, i32::MIN); overlay.points.len()];
    for (side, &point) in overlay.starts.iter().enumerate() {
        let (low, high) = &mut ranges[point as usize];
        (*low, *high) = (windings[side / 3].min(*low), windings[side / 3].max(*high));
    }
    let crossing = ranges.iter().position(|&(low, high)| high > low.saturating_add(1));
    Some(overlay.points[crossing.unwrap_or(overlay.starts[3 * invalid] as usize)])
}

/// `rings` are an outline and its holes.
pub(crate) fn check_holes(rings: &[Ring]) -> Result<(), Fault> {
    if rings.len() == 1 {
        return Ok(());
    }
    let (overlay, windings) = overlay_of(rings)?;
    invalid_point(&overlay, &windings, 1).map_or(Ok(()), |at| Err(Fault::StrayHole(at)))
}

/// Whether `point` lies in the polygon of these `rings`, or on its border.
pub(crate) fn holds(rings: &[Ring], point: Point) -> bool {
    let edges = || rings.iter().flat_map(Ring::segments);
    let is_to_the_east = |&[a, b]: &Segment| {
        (a[1] > point[1]) != (b[1] > point[1]) && (orient(a, b, point) > 0.0) == (b[1] > a[1])
    };
    edges().filter(is_to_the_east).count() % 2 == 1 || edges().any(|edge| lies_on(point, edge))
}

/// The ground that `rings` leave free, made ready for paths among `places`.
pub(crate) fn free_space(rings: &[Ring], places: &[Point]) -> Result<FreeSpace, TooManyCrossings> {
    let is_bounded = rings.iter().any(|ring| !ring.is_obstacle);
    let steiner = rings.iter().flat_map(Ring::steiner_points).collect();
    FreeSpace::new(rings.iter().flat_map(Ring::edges).collect(), is_bounded, places, steiner)
}

/// The edges of all rings, numbered in one run.
struct RingEdges {
    index: SegmentIndex,
    /// By edge.
    rings: Vec<usize>,
}

impl RingEdges {
    fn new(rings: &[Ring]) -> Self {
        let numbers = rings.iter().enumerate().flat_map(|(at, ring)| vec![at; ring.corners.len()]);
        let index = SegmentIndex::new(rings.iter().flat_map(Ring::segments).collect());
        Self { index, rings: numbers.collect() }
    }

    /// Puts the points that `added` has for an edge between its ends.
    fn insert(&self, rings: &mut [Ring], added: &BTreeMap<usize, Vec<Point>>) {
        rings.iter_mut().for_each(|ring| ring.corners.clear());
        for (edge, (ends, &ring)) in self.index.segments().iter().zip(&self.rings).enumerate() {
            rings[ring].corners.push(ends[0]);
            rings[ring].corners.extend(added.get(&edge).into_iter().flatten());
            rings[ring].is_changed |= added.contains_key(&edge);
        }
    }
}

/// Makes rings that nearly touch do so exactly: corners within `near` of each other become one, and
/// a corner beside the edge of another ring becomes a corner of that ring too.
pub(crate) fn close_seams(rings: &mut [Ring], near: f64, tolerance: Tolerance) {
    merge_near_corners(rings, near);
    let edges = RingEdges::new(rings);
    let corners = SegmentIndex::new(edges.index.segments().iter().map(|it| [it[0]; 2]).collect());
    let owned: FxHashSet<(usize, [u64; 2])> =
        edges.rings.iter().zip(corners.segments()).map(|(&ring, it)| (ring, key(it[0]))).collect();
    // For each corner and other ring, the nearest edge.
    let mut nearest: BTreeMap<(usize, [u64; 2]), (f64, usize, Point)> = BTreeMap::new();
    for (edge, (&ends, &ring)) in edges.index.segments().iter().zip(&edges.rings).enumerate() {
        for corner in corners.near(ends, tolerance(ends, 0.5)) {
            let at = corners.segments()[corner][0];
            let (share, apart) = (projection(ends, at), gap(at, nearest_on(ends, at)));
            let is_beside = 0.0 < share && share < 1.0 && !owned.contains(&(ring, key(at)));
            if is_beside && apart <= tolerance(ends, share) {
                let known = nearest.entry((ring, key(at))).or_insert((apart, edge, at));
                if apart < known.0 {
                    *known = (apart, edge, at);
                }
            }
        }
    }
    let mut added: BTreeMap<usize, Vec<Point>> = BTreeMap::new();
    nearest.into_values().for_each(|(_, edge, at)| added.entry(edge).or_default().push(at));
    for (&edge, points) in &mut added {
        let share = |at: &Point| projection(edges.index.segments()[edge], *at);
        points.sort_by(|a, b| share(a).total_cmp(&share(b)));
    }
    edges.insert(rings, &added);
}

/// Moves each corner to the nearest of an earlier ring within `near`.
fn merge_near_corners(rings: &mut [Ring], near: f64) {
    let corners = rings.iter().flat_map(|ring| &ring.corners);
    let index = SegmentIndex::new(corners.map(|&at| [at; 2]).collect());
    // Where the corners of the earlier rings are now.
    let mut settled: Vec<Point> = Vec::with_capacity(index.segments().len());
    for ring in rings {
        for at in &mut ring.corners {
            let others = index.near([*at; 2], near).into_iter().filter_map(|id| settled.get(id));
            let nearest = others.min_by(|a, b| gap(**a, *at).total_cmp(&gap(**b, *at)));
            if let Some(&other) = nearest.filter(|&other| other != at && gap(*other, *at) <= near) {
                (*at, ring.is_changed) = (other, true);
            }
        }
        settled.extend(&ring.corners);
        remove_repeats(&mut ring.corners);
    }
}

/// The nearest point on a border of `space`, and that border.
pub(crate) fn nearest_border(space: &FreeSpace, point: Point) -> Option<(Point, Segment)> {
    let borders = space.borders().segments();
    let apart = |id: usize| gap(point, nearest_on(borders[id], point));
    let mut radius = 1e-6 * gap(point, borders.first()?[0]) + f64::MIN_POSITIVE;
    loop {
        let near = space.borders().near([point; 2], radius).into_iter();
        let nearest = near.min_by(|&a, &b| apart(a).total_cmp(&apart(b)));
        if let Some(id) = nearest.filter(|&id| apart(id) <= radius) {
            return Some((nearest_on(borders[id], point), borders[id]));
        }
        radius *= 4.0;
    }
}

/// Moves the edges that part each of the `strays` from its nearest free point out to it. An edge
/// becomes the convex hull of its ends and its strays, so that these see each other.
pub(crate) fn take_in(rings: &mut [Ring], strays: &[Segment]) {
    let edges = RingEdges::new(rings);
    let segments = edges.index.segments();
    let mut added: BTreeMap<usize, Vec<Point>> = BTreeMap::new();
    for &way @ [stray, free] in strays {
        let rounding = 1e3 * f64::EPSILON * Bounds::of(way).magnitude() + 1e-6 * gap(stray, free);
        // For each ring in the way, the edge that the stray is farthest behind.
        let mut deepest: BTreeMap<usize, (f64, usize)> = BTreeMap::new();
        for edge in edges.index.near(way, rounding) {
            let (ends @ [a, b], ring) = (segments[edge], edges.rings[edge]);
            let depth = -rings[ring].free_side() * orient(a, b, stray) / gap(a, b);
            let reach = rounding + 1e3 * f64::EPSILON * gap(a, b);
            let parts =
                meet(way, ends) != Meeting::Apart || gap(free, nearest_on(ends, free)) <= reach;
            let is_beside = (0.0..=1.0).contains(&projection(ends, stray));
            if parts && (depth >= 0.0 || (is_beside && depth >= -reach)) && !ends.contains(&stray) {
                let known = deepest.entry(ring).or_insert((depth, edge));
                if depth > known.0 {
                    *known = (depth, edge);
                }
            }
        }
        deepest.into_values().for_each(|(_, edge)| added.entry(edge).or_default().push(stray));
    }
    for (&edge, points) in &mut added {
        *points = new_corners(
            segments[edge],
            std::mem::take(points),
            rings[edges.rings[edge]].free_side(),
        );
    }
    edges.insert(rings, &added);
}

/// The corners between `a` and `b` on the convex hull of them and those `points` that do not lie on
/// the `free_side`. Graham's scan, round `a`.
fn new_corners([a, b]: Segment, mut points: Vec<Point>, free_side: f64) -> Vec<Point> {
    let turn = |p: Point, q: Point, r: Point| free_side * orient(p, q, r);
    if points.iter().all(|&point| turn(a, b, point) > 0.0) {
        // Only a rounded crossing has moved the edge past these, and it moves no corner.
        points.sort_by(|&p, &q| gap(a, p).total_cmp(&gap(a, q)));
        points.dedup();
        return points;
    }
    points.retain(|&point| turn(a, b, point) <= 0.0);
    points.sort_by(|&p, &q| {
        let by_angle = (turn(a, q, p) + 0.0).total_cmp(&0.0);
        by_angle.then(gap(a, p).total_cmp(&gap(a, q)))
    });
    points.dedup();
    let mut hull = vec![a];
    for point in points.into_iter().chain([b]) {
        while matches!(hull[..], [.., before, last] if turn(before, last, point) < 0.0) {
            hull.pop();
        }
        hull.push(point);
    }
    hull[1..hull.len() - 1].to_vec()
}
