//! What a link costs, in the input's unit.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::ducts::Joints;
use super::ducts::network::Network;
use super::ducts::paths::PathTable;
use super::ground::Ground;
use super::matrix::{checked_matrix, penalise_missing_links, penalty};
use super::place::{Place, Position};
use super::point::squared_gap;
use super::units::decimals_of_all;
use super::{Node, geodesic};
use crate::Error;
use crate::geometry::PathLengths;

/// How the cost of a link follows from its two ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Distance {
    /// The straight line on a plane, or the shortest way on the Earth in metres.
    Straight,
    /// TSPLIB's `EUC_2D`: the straight line, rounded to the nearest integer.
    Rounded,
    /// TSPLIB's `CEIL_2D`: the straight line, rounded up.
    RoundedUp,
    /// TSPLIB's `ATT`: the straight line over √10, rounded up.
    TsplibAtt,
    /// TSPLIB's `GEO`: whole kilometres on a sphere, between [`Position::Earth`]s.
    TsplibGeo,
    /// A full symmetric matrix, row by row in the order of the places. Its diagonal is ignored.
    /// [`f64::INFINITY`] says that there is no way, and no design has such a link.
    Matrix(Vec<f64>),
    /// The length of the link's route through a network of ducts.
    Ducts(Network),
}

/// TSPLIB defines `GEO` with these two values, and its published optima depend on them.
const TSPLIB_RADIUS: f64 = 6378.388;
const TSPLIB_PI: f64 = 3_141_592.0 / 1e6;

/// A checked [`Distance`], indexed by [`Node`].
#[derive(Clone, Debug)]
pub(crate) struct Metric {
    distance: Distance,
    size: usize,
    /// Empty for a matrix and along ducts.
    points: Vec<[f64; 3]>,
    /// Empty unless distances are geodesic.
    long_arcs: geodesic::LongArcs,
    /// Empty unless links follow ducts.
    joints: Joints,
    /// What the solvers pay for a link that the matrix or the area rules out, if there is one.
    penalty: Option<f64>,
    /// Stands in for the network's shortest paths, in a plan for many places.
    paths: Option<PathTable>,
    /// Present within an area, with a length that no path across it exceeds.
    ground: Option<(Arc<Ground>, f64)>,
}

impl Metric {
    /// `places` are in node order, and `given_index` tells where each stood in the caller's order.
    pub fn new(
        places: &mut [Place],
        given_index: &[usize],
        distance: Distance,
    ) -> Result<Self, Error> {
        let size = places.len();
        if let Distance::Matrix(entries) = distance {
            let mut entries = checked_matrix(places, given_index, entries)?;
            let penalty = penalise_missing_links(&mut entries, size);
            return Ok(Self { penalty, ..Self::without_points(Distance::Matrix(entries), size) });
        }
        if let Distance::Ducts(mut network) = distance {
            let joints = Joints::new(places, &mut network)?;
            return Ok(Self { joints, ..Self::without_points(Distance::Ducts(network), size) });
        }
        let (mut points, mut degrees) = (Vec::with_capacity(size), Vec::new());
        for place in places {
            points.push(match (place.position, &distance) {
                (Some(Position::Earth { lat, lon }), Distance::Straight) => {
                    degrees.push([lon, lat]);
                    geodesic::in_space(lat, lon)
                }
                (Some(Position::Earth { lat, lon }), Distance::TsplibGeo) => on_sphere(lat, lon),
                (Some(Position::Plane { x, y }), _) if distance != Distance::TsplibGeo => {
                    [x, y, 0.0]
                }
                (position, _) => {
                    let lacks = if position.is_some() { "the wrong kind of" } else { "no" };
                    return Err(Error::Input(format!(
                        "`{}` has {lacks} position for {distance:?} distances; give every place \
                         coordinates of that kind, or give a cost matrix",
                        place.id
                    )));
                }
            });
        }
        let long_arcs = geodesic::LongArcs::new(degrees);
        Ok(Self { points, long_arcs, ..Self::without_points(distance, size) })
    }

    /// The same places and joints, with `entries` as their costs, unchecked.
    pub fn with_trusted_matrix(&self, entries: Vec<f64>) -> Self {
        let joints = self.joints.clone();
        Self { joints, ..Self::without_points(Distance::Matrix(entries), self.size) }
    }

    /// The same places and joints, with `paths` as their costs. The network is left out.
    pub fn with_paths(&self, paths: PathTable) -> Self {
        let empty = Network::new(Vec::new(), Vec::new()).expect("an empty network is valid");
        let (joints, distance) = (self.joints.clone(), Distance::Ducts(empty));
        Self { joints, paths: Some(paths), ..Self::without_points(distance, self.size) }
    }

    /// The same straight distances, but by the shortest paths across `ground`.
    pub fn within(self, ground: Option<Arc<Ground>>) -> Self {
        let open = Self { ground: None, penalty: None, ..self };
        let Some((ground, paths)) = ground.as_ref().and_then(|it| Some((it, it.paths.as_ref()?)))
        else {
            return open;
        };
        let longest = open.longest().max(paths.longest());
        let is_parted = (0..open.size).any(|node| paths.part(node) != paths.part(0));
        let penalty = is_parted.then(|| penalty(open.size, longest));
        Self { ground: Some((Arc::clone(ground), longest)), penalty, ..open }
    }

    #[inline]
    fn detours(&self) -> Option<&PathLengths> {
        self.ground.as_ref()?.0.paths.as_ref()
    }

    /// Whether links go round obstacles, and so may be much longer than the gap of their
    /// [`points`](Self::points).
    pub fn has_detours(&self) -> bool {
        self.ground.is_some()
    }

    #[inline(never)]
    fn round_obstacles(&self, paths: &PathLengths, a: Node, b: Node) -> f64 {
        let penalty = self.penalty.filter(|_| paths.part(a) != paths.part(b));
        penalty.unwrap_or_else(|| paths.between(a, b))
    }

    fn without_points(distance: Distance, size: usize) -> Self {
        Self {
            distance,
            size,
            points: Vec::new(),
            long_arcs: geodesic::LongArcs::default(),
            joints: Joints::default(),
            penalty: None,
            paths: None,
            ground: None,
        }
    }

    pub fn lacks_links(&self) -> bool {
        self.penalty.is_some()
    }

    /// Whether the matrix says that there is no way between the two, or they lie in separate areas.
    pub fn lacks_link(&self, a: Node, b: Node) -> bool {
        self.penalty.is_some_and(|penalty| match self.detours() {
            Some(paths) => paths.part(a) != paths.part(b),
            None => self.between(a, b) == penalty,
        })
    }

    /// Within an area, a site that paths join to just one of the first `hubs`, and that hub.
    pub fn site_with_one_hub(&self, hubs: usize) -> Option<[Node; 2]> {
        let paths = self.detours()?;
        let mut sole_hub = FxHashMap::default();
        for hub in 0..hubs {
            sole_hub.entry(paths.part(hub)).and_modify(|sole| *sole = None).or_insert(Some(hub));
        }
        (hubs..self.size).find_map(|site| Some([site, (*sole_hub.get(&paths.part(site))?)?]))
    }

    pub fn joints(&self) -> &Joints {
        &self.joints
    }

    pub fn paths(&self) -> Option<&PathTable> {
        self.paths.as_ref()
    }

    /// For each place, the nearest of the first `hubs` and the distance to it, where that takes
    /// less work than trying each hub.
    pub fn nearest_hubs(&self, hubs: usize) -> Option<Vec<(Node, f64)>> {
        let Distance::Ducts(network) = &self.distance else { return None };
        let Some(paths) = &self.paths else { return Some(self.joints.nearest_hubs(network, hubs)) };
        Some(paths.nearest_hubs.iter().map(|&(hub, it)| (hub, it.0 as f64 * paths.unit)).collect())
    }

    #[inline(never)]
    fn along_ducts(&self, network: &Network, a: Node, b: Node) -> f64 {
        let Some(paths) = &self.paths else { return self.joints.between(network, a, b) };
        let path = if self.joints.are_joined(a, b) { paths.between(a, b) } else { paths.no_path };
        path.0 as f64 * paths.unit
    }

    pub fn distance(&self) -> &Distance {
        &self.distance
    }

    #[inline]
    pub fn between(&self, a: Node, b: Node) -> f64 {
        match &self.distance {
            Distance::Matrix(entries) => return entries[a * self.size + b],
            Distance::Ducts(network) => return self.along_ducts(network, a, b),
            _ => {}
        }
        if let Some(paths) = self.detours() {
            return self.round_obstacles(paths, a, b);
        }
        let (p, q) = (self.points[a], self.points[b]);
        if !self.long_arcs.is_empty() {
            return geodesic::short_arc(p, q).unwrap_or_else(|| self.long_arcs.between(a, b));
        }
        let squared = squared_gap(p, q);
        match self.distance {
            Distance::TsplibAtt => round_up((squared / 10.0).sqrt()),
            Distance::TsplibGeo if a == b => 0.0,
            _ => self.at_least(squared.sqrt()),
        }
    }

    /// Each node as a point in space, unless costs come from a matrix.
    pub fn points(&self) -> Option<&[[f64; 3]]> {
        (!self.points.is_empty()).then_some(&self.points)
    }

    /// The least distance between two nodes whose points lie `gap` apart. It never falls as `gap`
    /// grows, so a spatial index can prune with it.
    #[inline]
    pub fn at_least(&self, gap: f64) -> f64 {
        match self.distance {
            Distance::Straight | Distance::Ducts(_) => gap,
            Distance::Rounded => (gap + 0.5) as i64 as f64,
            Distance::RoundedUp => round_up(gap),
            Distance::TsplibAtt => round_up(gap / 10f64.sqrt() * (1.0 - 1e-12)),
            Distance::TsplibGeo => {
                let angle = 2.0 * libm::asin((0.5 * gap / TSPLIB_RADIUS).min(1.0));
                (TSPLIB_RADIUS * angle + 1.0) as i64 as f64
            }
            Distance::Matrix(_) => 0.0,
        }
    }

    /// A distance that no link exceeds.
    pub fn longest(&self) -> f64 {
        if let Distance::Matrix(entries) = &self.distance {
            return entries.iter().copied().fold(0.0, f64::max);
        }
        if let Distance::Ducts(network) = &self.distance {
            return network.length();
        }
        if let Some((_, longest)) = self.ground {
            return self.penalty.unwrap_or(longest);
        }
        let corner = |pick: fn(f64, f64) -> f64| {
            let merge = |a: [f64; 3], b: [f64; 3]| [0, 1, 2].map(|axis| pick(a[axis], b[axis]));
            self.points.iter().copied().reduce(merge).unwrap_or_default()
        };
        let diagonal = squared_gap(corner(f64::min), corner(f64::max)).sqrt();
        // No arc on the Earth is as long as twice its chord, and rounding adds at most 1.
        if self.distance == Distance::Straight { 2.0 * diagonal } else { 2.0 * diagonal + 1.0 }
    }

    /// The decimal places that hold every distance exactly, if any number of them does.
    pub fn decimals(&self) -> Option<i32> {
        match &self.distance {
            Distance::Straight => None,
            Distance::Matrix(entries) => decimals_of_all(entries.iter().copied()),
            Distance::Ducts(network) => decimals_of_all(network.ducts().iter().map(|it| it.length)),
            _ => Some(0),
        }
    }
}

/// `f64::ceil` is a library call in a portable build, and this is on the hot path.
#[inline]
fn round_up(value: f64) -> f64 {
    let below = value as i64 as f64;
    if below < value { below + 1.0 } else { below }
}

fn on_sphere(lat: f64, lon: f64) -> [f64; 3] {
    let (sin_lat, cos_lat) = libm::sincos(TSPLIB_PI * lat / 180.0);
    let (sin_lon, cos_lon) = libm::sincos(TSPLIB_PI * lon / 180.0);
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|part| TSPLIB_RADIUS * part)
}
