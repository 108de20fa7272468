//! How far paths stay from places, corners and each other, in the plane.

use super::triangulation::{Kind, Triangulation};
use crate::geometry::gap;
use crate::model::geodesic::LEAST_RADIUS;
use crate::model::plane::Plane;

/// Added to the clearance on the Earth, as a map projection may shrink lengths by this share.
const PROJECTION_ERROR: f64 = 1e-3;
/// Lanes are a quarter of the clearance apart, if that is small beside the spacing of the places.
const LANE_OF_CLEARANCE: f64 = 0.25;
const MAX_LANE_OF_SPACING: f64 = 5e-4;
/// Arcs must stay within their lanes, so narrower lanes would need many points.
const MIN_LANE_OF_CLEARANCE: f64 = 0.01;
/// The lanes of all spokes of a hub take up at most this share of the spacing.
const SPOKES_OF_SPACING: f64 = 0.2;
/// Where lanes fill a gap, they are made so many times narrower.
const NARROWING: f64 = 16.0;
/// The lanes where the clearance is 0 or next to it.
const MIN_LANE_OF_SPACING: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Margins {
    /// A path that comes nearer to a place breaks the rule.
    pub least: f64,
    /// A path that would come nearer to a place bends.
    pub clearance: f64,
    /// A bend stays this much farther out, so that rounding cannot bring it inside.
    pub slack: f64,
    /// Between paths that pass one vertex.
    pub lane: f64,
    /// Narrower lanes would not survive rounding.
    resolution: f64,
}

impl Margins {
    /// A hub is expected to have so many `spokes`.
    pub fn new(triangulation: &Triangulation, plane: Plane, clearance: f64, spokes: f64) -> Self {
        let is_place = |vertex: usize| triangulation.kinds[vertex] == Kind::Place;
        let places = || (0..triangulation.points.len()).filter(|&vertex| is_place(vertex));
        let farthest = |from| {
            places().map(|vertex| gap(triangulation.points[vertex], from)).fold(0.0, f64::max)
        };
        let nearest = |vertex| {
            let edges = triangulation.fan(vertex).filter(|&it| is_place(triangulation.head(it)));
            edges.map(|edge| triangulation.length(edge)).min_by(f64::total_cmp)
        };
        let mut gaps: Vec<f64> = places().filter_map(nearest).collect();
        gaps.sort_unstable_by(f64::total_cmp);
        let (magnitude, extent) = (farthest([0.0; 2]), farthest(triangulation.points[0]));
        let spacing = gaps.get(gaps.len() / 2).copied().unwrap_or(extent);
        let (least, clearance, resolution) = match plane {
            Plane::Given => (clearance, clearance, 1e-12 * magnitude),
            Plane::Gnomonic { .. } => {
                let least = clearance * (1.0 + (magnitude / LEAST_RADIUS).powi(2));
                (least, least * (1.0 + PROJECTION_ERROR), 1e-3)
            }
        };
        let resolution = resolution.max(1e-7 * extent);
        let lane = (LANE_OF_CLEARANCE * clearance)
            .min(MAX_LANE_OF_SPACING * spacing)
            .max(MIN_LANE_OF_CLEARANCE * clearance)
            .min(SPOKES_OF_SPACING * spacing / spokes)
            .max(MIN_LANE_OF_SPACING * spacing)
            .max(resolution);
        let clearance = clearance.max(2.0 * lane);
        // Places that are exactly the clearance apart must not fail by rounding.
        let [least, clearance] = [least, clearance].map(|it| it * (1.0 - 1e-12));
        Self { least, clearance, slack: (1e-4 * clearance).min(0.05 * lane), lane, resolution }
    }

    /// The same with narrower lanes, if there can be any.
    pub fn narrowed(&self) -> Option<Self> {
        let lane = (self.lane / NARROWING).max(self.resolution);
        (lane < self.lane).then_some(Self { lane, slack: self.slack.min(0.05 * lane), ..*self })
    }

    /// The distance from a vertex of this kind to a path with `inner` others between them.
    pub fn radius(&self, kind: Kind, inner: usize) -> f64 {
        let innermost = match kind {
            Kind::Place => self.clearance + self.slack,
            Kind::Corner => 0.0,
            Kind::Bend => self.lane,
        };
        innermost + self.lane * inner as f64
    }

    /// How far out that path may reach, as an arc is drawn with corners.
    pub fn outer_radius(&self, kind: Kind, inner: usize) -> f64 {
        let radius = self.radius(kind, inner);
        if radius > 0.0 { radius + self.arc_error() } else { 0.0 }
    }

    /// The most that a drawn arc stands out from its circle.
    pub fn arc_error(&self) -> f64 {
        0.4 * self.lane
    }

    /// Paths that come nearer to each other than this touch.
    pub fn touch(&self) -> f64 {
        1e-3 * self.lane
    }
}
