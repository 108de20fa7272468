//! Open ground as the solvers see it: the places in one plane, and the shortest paths among them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::place::{Place, Position};
use super::plane::Plane;
use super::units::Node;
use crate::geometry::{FreeSpace, PathLengths, Point, key};

#[derive(Debug)]
pub(crate) struct Ground {
    pub plane: Plane,
    /// By node. Each is free.
    pub points: Vec<Point>,
    /// The whole plane, unless there is an area.
    pub space: Arc<FreeSpace>,
    /// Absent without an area.
    pub(super) paths: Option<PathLengths>,
    /// On the Earth, the positions that the points of places and corners came from.
    pub(super) positions: FxHashMap<[u64; 2], Position>,
}

impl Ground {
    /// Without an area. All `places` have positions.
    pub(super) fn open(places: &[Place]) -> Self {
        let positions = || places.iter().filter_map(|place| place.position);
        let plane = Plane::around(positions());
        let space = Arc::new(FreeSpace::open());
        let mut ground =
            Self { plane, points: Vec::new(), space, paths: None, positions: FxHashMap::default() };
        ground.points = positions().map(|position| ground.project(position)).collect();
        ground
    }

    /// The point of `position`, from which [`position`](Self::position) then gets it back exactly.
    pub(super) fn project(&mut self, position: Position) -> Point {
        let point = self.plane.point(position);
        if self.plane != Plane::Given {
            self.positions.entry(key(point)).or_insert(position);
        }
        point
    }

    /// Exact for the points of places and corners.
    pub fn position(&self, point: Point) -> Position {
        self.positions.get(&key(point)).copied().unwrap_or_else(|| self.plane.position(point))
    }

    /// A point as a link's [`path`](crate::Link::path) states it.
    pub fn stated(&self, point: Point) -> [f64; 2] {
        self.position(point).east_north()
    }

    /// The shortest path with both its ends, or the straight line where no path leads. Unless it
    /// is straight, it is searched for anew.
    pub fn path(&self, a: Node, b: Node) -> Vec<Point> {
        match &self.paths {
            Some(paths) if paths.part(a) == paths.part(b) => paths.path(a, b),
            _ => vec![self.points[a], self.points[b]],
        }
    }

    /// Whether a link may leave `node` towards `point`. A site where two borders touch belongs to
    /// one side.
    pub fn opens_towards(&self, node: Node, point: Point) -> bool {
        self.paths.as_ref().is_none_or(|paths| paths.opens_towards(node, point))
    }

    /// False for a hub where borders touch. Two links that end there may then be shorter than any
    /// path between their other ends.
    pub fn has_one_side(&self, node: Node) -> bool {
        self.paths.as_ref().is_none_or(|paths| paths.has_one_side(node))
    }

    /// The [`path`](Self::path) as a link states it, unless it is straight.
    pub fn bent_path(&self, a: Node, b: Node) -> Option<Vec<[f64; 2]>> {
        let path = self.path(a, b);
        (path.len() > 2).then(|| path.into_iter().map(|point| self.stated(point)).collect())
    }

    /// In metres on the Earth.
    pub fn length(&self, path: &[Point]) -> f64 {
        length_by(path, |point| self.position(point))
    }

    /// The same for a path as a link states it.
    pub fn stated_length(&self, path: &[[f64; 2]]) -> f64 {
        length_by(path, |point| self.plane.stated(point))
    }
}

fn length_by(path: &[[f64; 2]], position: impl Fn([f64; 2]) -> Position) -> f64 {
    path.windows(2).filter_map(|leg| position(leg[0]).distance_to(position(leg[1]))).sum()
}
