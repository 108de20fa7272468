//! On open ground: does each link stay inside the area, and out of the obstacles?

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::paths::Paths;
use super::segment::{Segment, SegmentIndex, cross, dot, gap, minus, moved};
use super::{Case, Findings, Requirement};
use crate::model::plane::Point;
use crate::{Area, Polygon};

/// In tolerances: how far from a corner the ground around it is sampled.
const SAMPLE_RADIUS: f64 = 1e4;
/// In radians: a narrower wedge at a corner is lost in rounding.
const MIN_WEDGE: f64 = 1e-3;

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let (Some(paths), Some(area)) = (&case.paths, case.problem.instance.area()) else { return };
    let ground = Ground::new(area, paths);
    let first_fault = |points: &Vec<Point>| {
        let at_bend = |it: &[Point]| ground.pinch(it[0], it[1], it[2]);
        (points.windows(2).find_map(|pair| ground.trespass(Segment(pair[0], pair[1]))))
            .or_else(|| points.windows(3).find_map(at_bend))
    };
    let faults: Vec<_> = paths.points.par_iter().map(first_fault).collect();
    for (edge, fault) in faults.into_iter().enumerate() {
        let Some((barrier, at)) = fault else { continue };
        findings.broken(Requirement::Area, || {
            let deed = match barrier {
                Barrier::Outside => "is outside the area".to_owned(),
                Barrier::Pinch => "passes where the ground has no width".to_owned(),
                Barrier::Hole(polygon) => format!("runs through a hole of `{}`", polygon.name),
                Barrier::Obstacle(polygon) => {
                    format!("runs through the obstacle `{}`", polygon.name)
                }
            };
            format!("{} {deed} at {}", case.link_name(edge), paths.spell(at))
        });
    }
}

enum Barrier<'a> {
    Outside,
    /// A point where two obstacles or areas only touch.
    Pinch,
    Hole(&'a Polygon),
    Obstacle(&'a Polygon),
}

struct Ground<'a> {
    area: &'a Area,
    /// Each with its polygon, those of `inside` first, and its ring, the outline first.
    sides: SegmentIndex<(usize, usize)>,
    /// No corner lies further east.
    east: f64,
    tolerance: f64,
}

impl<'a> Ground<'a> {
    fn new(area: &'a Area, paths: &Paths) -> Self {
        let (mut sides, mut east) = (Vec::new(), f64::MIN);
        for (number, polygon) in area.inside.iter().chain(&area.obstacles).enumerate() {
            for (ring, corners) in [&polygon.outline].into_iter().chain(&polygon.holes).enumerate()
            {
                let corners: Vec<Point> = corners.iter().map(|&it| paths.plane.point(it)).collect();
                for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    sides.push((Segment(from, to), (number, ring)));
                    east = east.max(from[0]);
                }
            }
        }
        Self { area, sides: SegmentIndex::new(sides), east, tolerance: paths.tolerance }
    }

    /// A point where `segment` has no free ground on either side. The sides of the polygons cut it
    /// into stretches, and the middle of each speaks for all of it.
    fn trespass(&self, segment: Segment) -> Option<(Barrier<'a>, Point)> {
        let (normal, reach) = (segment.normal()?, 4.0 * self.tolerance);
        let (mut cuts, mut touched) = (vec![0.0, 1.0], Vec::new());
        for (side, _) in self.sides.near(segment, reach) {
            cuts.extend(segment.share_crossed(side));
            touched.extend([side.0, side.1].into_iter().filter(|&it| segment.gap_to(it) <= reach));
        }
        cuts.extend(touched.iter().map(|&corner| segment.share_nearest(corner)));
        cuts.sort_unstable_by(f64::total_cmp);
        let stretches =
            cuts.windows(2).filter(|it| (it[1] - it[0]) * segment.length() > 4.0 * reach);
        let blocked = stretches.map(|it| segment.at(0.5 * (it[0] + it[1]))).find_map(|middle| {
            let beside = |side: f64| self.barrier_at(moved(middle, normal, side * self.tolerance));
            beside(1.0).and_then(|_| beside(-1.0)).and_then(|_| beside(0.0)).map(|it| (it, middle))
        });
        blocked.or_else(|| touched.into_iter().find_map(|it| self.pinch(segment.0, it, segment.1)))
    }

    /// A link that passes `point` needs free ground all round it on its left, or on its right.
    fn pinch(&self, from: Point, point: Point, to: Point) -> Option<(Barrier<'a>, Point)> {
        let reach = 4.0 * self.tolerance;
        let sides = self.sides.near(Segment(point, point), reach).map(|(side, _)| side);
        let ends = sides.filter(|side| side.gap_to(point) <= reach).flat_map(|it| [it.0, it.1]);
        let rays: Vec<Point> = ends.filter(|&end| gap(end, point) > reach).collect();
        if rays.len() <= 2 || gap(from, point).min(gap(to, point)) <= reach {
            return None;
        }
        let radius = rays.iter().map(|&end| 0.5 * gap(end, point));
        let radius = radius.fold(SAMPLE_RADIUS * self.tolerance, f64::min);
        let ahead = minus(to, point).map(|it| it / gap(to, point));
        let angle = |end: Point| {
            libm::atan2(cross(ahead, minus(end, point)), dot(ahead, minus(end, point)))
                .rem_euclid(TAU)
        };
        let behind = angle(from);
        let mut angles: Vec<f64> = rays.into_iter().map(angle).chain([0.0, behind, TAU]).collect();
        angles.sort_unstable_by(f64::total_cmp);
        let is_blocked = |&angle: &f64| {
            let (sin, cos) = libm::sincos(angle);
            let sample =
                moved(moved(point, ahead, radius * cos), [-ahead[1], ahead[0]], radius * sin);
            self.barrier_at(sample).is_some()
        };
        let wedges = angles.windows(2).filter(|it| it[1] - it[0] > MIN_WEDGE);
        let blocked: Vec<f64> = wedges.map(|it| 0.5 * (it[0] + it[1])).filter(is_blocked).collect();
        (*blocked.first()? < behind && *blocked.last()? > behind).then_some((Barrier::Pinch, point))
    }

    /// A point lies in the rings whose sides a ray from it crosses an odd number of times.
    fn barrier_at(&self, point: Point) -> Option<Barrier<'a>> {
        let [x, y] = point;
        let is_crossed = |&(Segment(a, b), _): &(Segment, _)| {
            (a[1] > y) != (b[1] > y) && a[0] - x + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) > 0.0
        };
        let sides = self.sides.near(Segment(point, [self.east.max(x), y]), 0.0);
        let mut crossed: Vec<_> = sides.filter(is_crossed).map(|(_, ring)| ring).collect();
        crossed.sort_unstable();
        let odd = crossed.chunk_by(PartialEq::eq).filter(|same| same.len() % 2 == 1);
        let rings: Vec<(usize, usize)> = odd.map(|same| same[0]).collect();

        let Area { inside, obstacles } = self.area;
        let mut barrier = (!inside.is_empty()).then_some(Barrier::Outside);
        for of_one in rings.chunk_by(|a, b| a.0 == b.0).filter(|rings| rings[0].1 == 0) {
            match (of_one[0].0.checked_sub(inside.len()), of_one.len()) {
                (Some(obstacle), 1) => return Some(Barrier::Obstacle(&obstacles[obstacle])),
                (Some(_), _) => {}
                (None, 1) => barrier = None,
                (None, _) => barrier = barrier.and(Some(Barrier::Hole(&inside[of_one[0].0]))),
            }
        }
        barrier
    }
}
