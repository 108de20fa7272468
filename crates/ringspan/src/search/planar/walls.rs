//! What a link may not cross: the borders of the area, and other links.
//!
//! Every vertex is moved by a hair, so that no three are in line and plain floating point decides.
//! That only steers the search; paths are laid on the true positions.

use rustc_hash::FxHashMap;

use super::grid::Grid;
use crate::geometry::vector::moved;
use crate::geometry::{Bounds, Point, Segment, gap, key, nearest_on};
use crate::model::ground::Ground;
use crate::params::params;
use crate::search::engine::Rng;

params! { const PARAMS: WallParams {
    /// The side of a cell, in spacings of the places.
    cell: f64 = 1.2,
    /// The same for spokes, which are long and few.
    spoke_cell: f64 = 3.0,
    /// How far a vertex is moved at most, in spacings.
    jitter: f64 = 1e-7,
    /// How far inside a place on the border is put, in spacings.
    inset: f64 = 1e-5,
}}

/// A place, by its node, or after them a corner of the area.
pub(super) type Vertex = u32;
pub(super) const NONE: u32 = u32::MAX;

/// The order in which walls are drawn: borders, links between sites, and then hub by hub its
/// spokes. Shortest paths to one hub never cross, so its spokes ignore each other.
pub(super) type Layer = u32;
pub(super) const BORDER: Layer = 0;
pub(super) const BETWEEN_SITES: Layer = 1;
pub(super) const FIRST_SPOKES: Layer = 2;

/// A straight part of a wall.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Piece {
    pub ends: [Vertex; 2],
    pub layer: Layer,
    pub link: u32,
}

/// A piece, seen from one of its ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Arm {
    pub to: Vertex,
    /// Where the wall came from, if it only bends round this vertex; else [`NONE`].
    pub from: Vertex,
    pub layer: Layer,
    pub link: u32,
}

#[derive(Clone)]
pub(super) struct Walls {
    points: Vec<Point>,
    arms: Vec<Vec<Arm>>,
    /// Borders and links between sites, and apart from them the spokes.
    grids: [Grid<Piece>; 2],
    /// The side of the square that each place has to itself, were they spread evenly.
    pub spacing: f64,
}

impl Walls {
    /// The borders alone. No link passes between a border and a place within `clearance` of it.
    pub fn new(ground: &Ground, hubs: usize, clearance: f64) -> Self {
        let mut points = ground.points.to_vec();
        let Bounds { low, high } = Bounds::of(points.iter().copied());
        let (width, height, count) = (high[0] - low[0], high[1] - low[1], points.len() as f64);
        let spacing = (width * height / count).sqrt().max(width.max(height) / count);
        let spacing = if spacing > 0.0 { spacing } else { 1.0 };
        let (borders, inset) = (ground.space.borders(), PARAMS.inset * spacing);
        let (mut pieces, mut corners) = (Vec::new(), FxHashMap::default());
        for place in 0..points.len() {
            let (point, reach) = (points[place], clearance.max(inset));
            let near = borders.near([point; 2], reach).into_iter().map(|id| borders.segments()[id]);
            let near: Vec<Segment> =
                near.filter(|&border| gap(point, nearest_on(border, point)) <= reach).collect();
            // Spokes come to a hub from all sides, and where borders touch there is no one inside.
            let corner_count = near.iter().filter(|border| border[0] == point).count();
            if corner_count > usize::from(place >= hubs) {
                corners.insert(key(point), place as Vertex);
            } else if let Some([inside, outside]) = tie_to_border(point, &near, inset) {
                points[place] = inside;
                pieces.push([place as Vertex, points.len() as Vertex]);
                points.push(outside);
            }
        }
        pieces.extend(borders.segments().iter().map(|border| {
            border.map(|corner| {
                *corners.entry(key(corner)).or_insert_with(|| {
                    points.push(corner);
                    points.len() as Vertex - 1
                })
            })
        }));
        let rng = &mut Rng::new(0);
        for point in &mut points {
            let mut jitter = || PARAMS.jitter * spacing * rng.uniform();
            *point = [0, 1].map(|axis| point[axis] - low[axis] + jitter());
        }
        let grid = |cell: f64| Grid::new([[0.0; 2], [width, height]], cell * spacing);
        let (arms, grids) = (vec![Vec::new(); points.len()], [PARAMS.cell, PARAMS.spoke_cell]);
        let mut walls = Self { points, arms, grids: grids.map(grid), spacing };
        pieces.iter().for_each(|piece| walls.insert(piece, BORDER, NONE));
        walls
    }

    #[inline]
    pub fn point(&self, vertex: Vertex) -> Point {
        self.points[vertex as usize]
    }

    #[inline]
    pub fn distance(&self, a: Vertex, b: Vertex) -> f64 {
        gap(self.point(a), self.point(b))
    }

    /// Positive if `c` is to the left of the line from `a` to `b`.
    #[inline]
    pub fn turn(&self, a: Vertex, b: Vertex, c: Vertex) -> f64 {
        turn(self.point(a), self.point(b), self.point(c))
    }

    #[inline]
    pub fn arms(&self, vertex: Vertex) -> &[Arm] {
        &self.arms[vertex as usize]
    }

    pub fn insert(&mut self, path: &[Vertex], layer: Layer, link: u32) {
        for pair in path.windows(2) {
            let ends = [pair[0], pair[1]];
            let segment = ends.map(|end| self.point(end));
            self.grids[grid_of(layer)].insert(segment, Piece { ends, layer, link });
        }
        for (place, &vertex) in path.iter().enumerate() {
            let beside = |place: usize| path.get(place).copied().unwrap_or(NONE);
            let (before, after) = (beside(place.wrapping_sub(1)), beside(place + 1));
            let ways = [(before, after), (after, before)].into_iter().filter(|way| way.0 != NONE);
            self.arms[vertex as usize].extend(ways.map(|(to, from)| Arm { to, from, layer, link }));
        }
    }

    pub fn remove(&mut self, path: &[Vertex], layer: Layer, link: u32) {
        for pair in path.windows(2) {
            let ends = [pair[0], pair[1]];
            let segment = ends.map(|end| self.point(end));
            self.grids[grid_of(layer)].remove(segment, Piece { ends, layer, link });
        }
        path.iter().for_each(|&vertex| self.arms[vertex as usize].retain(|arm| arm.link != link));
    }

    /// A piece of a layer up to `top` that crosses the line between `ends`, near its start.
    #[inline]
    pub fn obstruction(&self, ends: [Vertex; 2], top: Layer) -> Option<Piece> {
        let segment = ends.map(|end| self.point(end));
        let mut grids = self.grids[..=grid_of(top)].iter();
        let crosses = |piece: &&Piece| piece.layer <= top && self.crosses(ends, segment, piece);
        grids.find_map(|grid| grid.along(segment).find(crosses)).copied()
    }

    /// The links of the layers above `layer` that cross the line between `ends`, some repeatedly.
    pub fn crossing_above(&self, ends: [Vertex; 2], layer: Layer) -> impl Iterator<Item = u32> {
        let segment = ends.map(|end| self.point(end));
        let crosses =
            move |piece: &&Piece| piece.layer > layer && self.crosses(ends, segment, piece);
        self.grids[1].along(segment).filter(crosses).map(|piece| piece.link)
    }

    #[inline]
    fn crosses(&self, ends: [Vertex; 2], [p, q]: Segment, piece: &Piece) -> bool {
        let [a, b] = piece.ends.map(|end| self.point(end));
        turn(p, q, a) * turn(p, q, b) < 0.0
            && turn(a, b, p) * turn(a, b, q) < 0.0
            && !piece.ends.iter().any(|end| ends.contains(end))
    }
}

#[inline]
fn grid_of(layer: Layer) -> usize {
    usize::from(layer >= FIRST_SPOKES)
}

#[inline]
fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// A short wall from `point`, moved `inset` inside all the `near` borders, to beyond the nearest.
fn tie_to_border(point: Point, near: &[Segment], inset: f64) -> Option<Segment> {
    let inwards = |[a, b]: Segment| [a[1] - b[1], b[0] - a[0]].map(|it| it / gap(a, b));

    let apart = |border: Segment| gap(point, nearest_on(border, point));
    let nearest = near.iter().copied().min_by(|&a, &b| apart(a).total_cmp(&apart(b)))?;
    let touched = || near.iter().copied().filter(|&border| apart(border) <= inset);
    // At a corner, the sum of the two normals halves the free angle.
    let way = touched().map(inwards).fold([0.0; 2], |sum, normal| moved(sum, normal, 1.0));
    let (size, foot) = (gap(way, [0.0; 2]), nearest_on(nearest, point));
    Some(match size > 0.0 {
        true => [inset, -inset].map(|by| moved(foot, way, by / size)),
        false => [point, moved(foot, inwards(nearest), -inset)],
    })
}
