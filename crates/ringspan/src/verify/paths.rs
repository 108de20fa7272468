//! On open ground: where each link runs, and how long it is.

use super::design_graph::Edge;
use super::segment::{Segment, gap};
use crate::model::plane::{Plane, Point};
use crate::model::{Length, Problem};
use crate::{Design, Distance, Position};

/// Rounding may move a point by this share of the places' extent.
const TOLERANCE: f64 = 1e-9;
/// A design from elsewhere may round the ends of its paths by this share of the extent.
const END_TOLERANCE: f64 = 1e-4;
/// A faulty path may be of any length; its length stops here.
const MAX_LENGTH: i64 = 1 << 60;

/// The links of a design as lines in a plane.
pub(super) struct Paths {
    pub plane: Plane,
    /// By node.
    pub places: Vec<Point>,
    /// By edge, both ends included. A link without a sound path is straight.
    pub points: Vec<Vec<Point>>,
    /// By edge.
    pub lengths: Vec<Length>,
    /// Each edge whose path is not sound, and why.
    pub faults: Vec<(usize, &'static str)>,
    /// How far rounding may have moved a point.
    pub tolerance: f64,
}

impl Paths {
    /// `None` where no rule and no link says where links run.
    pub fn new(problem: &Problem, design: &Design, edges: &[Edge]) -> Option<Self> {
        let instance = problem.instance;
        let matters = instance.area().is_some()
            || problem.clearance().is_some()
            || edges.iter().any(|edge| edge.link(design).path.is_some());
        if !matters || !matches!(instance.distance(), Distance::Straight) {
            return None;
        }
        let plane = instance.plane();
        let positions: Vec<Position> =
            instance.places().iter().map(|place| place.position).collect::<Option<_>>()?;
        let places: Vec<Point> = positions.iter().map(|&it| plane.point(it)).collect();
        let extent = places.iter().map(|&point| gap(point, places[0])).fold(0.0, f64::max);
        let magnitude = match plane {
            Plane::Given => places[0][0].abs().max(places[0][1].abs()) + extent,
            Plane::Gnomonic { .. } => 1e7,
        };
        let tolerance = (TOLERANCE * extent).max(16.0 * f64::EPSILON * magnitude);
        let (mut points, mut lengths, mut faults) = (Vec::new(), Vec::new(), Vec::new());
        for (index, edge) in edges.iter().enumerate() {
            let ends = edge.ends().map(|end| positions[end]);
            let stated = edge.link(design).path.as_deref();
            let bends = stated.map(|path| bends(&plane, path, ends, END_TOLERANCE * extent));
            let bends = bends.unwrap_or(Ok(Vec::new())).unwrap_or_else(|fault| {
                faults.push((index, fault));
                Vec::new()
            });
            let path = [&ends[..1], &bends, &ends[1..]].concat();
            let length = path.windows(2).filter_map(|pair| pair[0].distance_to(pair[1])).sum();
            lengths.push(Length(problem.scale_length(length).0.clamp(0, MAX_LENGTH)));
            let mut line: Vec<Point> = path.into_iter().map(|it| plane.point(it)).collect();
            line.dedup();
            points.push(line);
        }
        Some(Self { plane, places, points, lengths, faults, tolerance })
    }

    /// Each segment that has a length, with its edge and its position in that.
    pub fn segments(&self) -> impl Iterator<Item = (Segment, (usize, usize))> {
        self.points.iter().enumerate().flat_map(|(edge, points)| {
            let pairs = points.windows(2).enumerate();
            pairs.map(move |(step, pair)| (Segment(pair[0], pair[1]), (edge, step)))
        })
    }

    /// Whether `edge` ends at `point`. Places at one point count as one.
    pub fn ends_at(&self, edge: usize, point: Point) -> bool {
        let points = &self.points[edge];
        points[0] == point || points[points.len() - 1] == point
    }

    /// Names a point in a message.
    pub fn spell(&self, point: Point) -> String {
        spell(self.plane.position(point))
    }
}

pub(super) fn spell(position: Position) -> String {
    match position {
        Position::Plane { x, y } => format!("x {x:.2}, y {y:.2}"),
        Position::Earth { lat, lon } => format!("latitude {lat:.6}, longitude {lon:.6}"),
    }
}

/// The points of a stated path between its `ends`.
fn bends(
    plane: &Plane,
    path: &[[f64; 2]],
    ends: [Position; 2],
    tolerance: f64,
) -> Result<Vec<Position>, &'static str> {
    let path: Vec<Position> = path.iter().map(|&point| plane.stated(point)).collect();
    let is_at = |a: &Position, b| a.distance_to(b).is_some_and(|gap| gap <= tolerance);
    match &path[..] {
        _ if path.iter().any(|it| it.fault().is_some()) => Err("has a point that is no position"),
        [first, inner @ .., last] if is_at(first, ends[0]) && is_at(last, ends[1]) => {
            Ok(inner.to_vec())
        }
        _ => Err("does not run from the one to the other, both included"),
    }
}
