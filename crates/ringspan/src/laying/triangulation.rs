//! The constrained Delaunay triangulation of the places, the area and the links that are built.

use rustc_hash::FxHashMap;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation as _};

use crate::Error;
use crate::geometry::vector::{between, cross, distance_to, dot, minus};
use crate::geometry::{Bounds, Point, Segment, gap, projection};

pub(super) type Vertex = usize;

/// Three to a triangle, anticlockwise, so that each has its triangle on its left. A half-edge also
/// stands for the triangle's corner at its origin.
pub(super) type HalfEdge = usize;

/// The twin of a half-edge on the outer frame.
pub(super) const OUTSIDE: HalfEdge = u32::MAX as usize;

pub(super) fn next(edge: HalfEdge) -> HalfEdge {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

pub(super) fn previous(edge: HalfEdge) -> HalfEdge {
    if edge.is_multiple_of(3) { edge + 2 } else { edge - 1 }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Place,
    /// Of the area, or of the frame round everything.
    Corner,
    /// On the path of a built link.
    Bend,
}

pub(super) struct Triangulation {
    pub points: Vec<Point>,
    pub kinds: Vec<Kind>,
    /// By node. Places at one point share a vertex.
    pub vertex_of: Vec<Vertex>,
    origins: Vec<u32>,
    twins: Vec<u32>,
    /// By half-edge: whether it lies on a border, the frame or a built link.
    pub is_wall: Vec<bool>,
    /// By triangle.
    is_free: Vec<bool>,
    /// The corners from which no link may leave their place.
    shut: Vec<HalfEdge>,
    /// By corner: the width of the way between its vertex and any wall opposite.
    pub room: Vec<f64>,
    /// By half-edge: no vertex on its left is nearer to it than this.
    pub headroom: Vec<f64>,
    /// By vertex: the distance to the nearest wall or other vertex.
    pub isolation: Vec<f64>,
    /// The half-edges by origin, and where those of each vertex start.
    fans: Vec<u32>,
    fan_starts: Vec<usize>,
}

impl Triangulation {
    /// The free space is on the left of `borders`. The frame leaves room for `clearance`.
    pub fn new(
        places: &[Point],
        borders: &[Segment],
        built: &[Segment],
        clearance: f64,
    ) -> Result<Self, Error> {
        let (mut points, mut kinds) = (Vec::new(), Vec::new());
        let mut known: FxHashMap<[u64; 2], Vertex> = FxHashMap::default();
        let mut vertex = |[x, y]: Point, kind| {
            let Point2 { x, y } = spade::mitigate_underflow(Point2::new(x + 0.0, y + 0.0));
            *known.entry([x, y].map(f64::to_bits)).or_insert_with(|| {
                points.push([x, y]);
                kinds.push(kind);
                points.len() - 1
            })
        };
        let vertex_of = places.iter().map(|&point| vertex(point, Kind::Place)).collect();
        let ends = borders.iter().chain(built).flatten();
        for corner in frame(places.iter().chain(ends), clearance) {
            vertex(corner, Kind::Corner);
        }
        let mut walls: Vec<[Vertex; 2]> = Vec::new();
        walls.extend(borders.iter().map(|ends| ends.map(|end| vertex(end, Kind::Corner))));
        walls.extend(built.iter().map(|ends| ends.map(|end| vertex(end, Kind::Bend))));

        let failed = || Error::Internal("the places and the area cannot be triangulated".into());
        let vertices = points.iter().map(|&[x, y]| Point2::new(x, y)).collect();
        let mut cdt =
            ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(vertices, vec![])
                .map_err(|_| failed())?;
        let mut blocked_sides = Vec::new();
        for (index, [a, b]) in walls.into_iter().enumerate().filter(|(_, [a, b])| a != b) {
            let [from, to] = [a, b].map(FixedVertexHandle::from_index);
            let parts = cdt.try_add_constraint(from, to);
            if parts.is_empty() && !cdt.exists_constraint(from, to) {
                return Err(failed());
            }
            for part in parts {
                let [u, v] = cdt.directed_edge(part).vertices().map(|end| end.fix().index());
                if index < borders.len() {
                    let agrees =
                        dot(minus(points[v], points[u]), minus(points[b], points[a])) > 0.0;
                    blocked_sides.push(if agrees { [v, u] } else { [u, v] });
                } else {
                    for end in [u, v] {
                        kinds[end] =
                            if kinds[end] == Kind::Place { Kind::Place } else { Kind::Bend };
                    }
                }
            }
        }

        let edges: Vec<_> = cdt.inner_faces().flat_map(|face| face.adjacent_edges()).collect();
        let mut numbers = vec![u32::MAX; cdt.num_directed_edges()];
        edges.iter().zip(0..).for_each(|(edge, number)| numbers[edge.fix().index()] = number);
        let origins: Vec<u32> = edges.iter().map(|edge| edge.from().fix().index() as u32).collect();
        let mut fans: Vec<u32> = (0..edges.len() as u32).collect();
        fans.sort_by_key(|&edge| origins[edge as usize]);
        let fan_start = |at| fans.partition_point(|&edge| (origins[edge as usize] as usize) < at);
        let mut triangulation = Self {
            fan_starts: (0..=points.len()).map(fan_start).collect(),
            twins: edges.iter().map(|edge| numbers[edge.rev().fix().index()]).collect(),
            is_wall: (edges.iter())
                .map(|edge| edge.is_constraint_edge() || edge.rev().is_outer_edge())
                .collect(),
            is_free: vec![true; edges.len() / 3],
            shut: Vec::new(),
            room: Vec::new(),
            isolation: Vec::new(),
            headroom: Vec::new(),
            points,
            kinds,
            vertex_of,
            origins,
            fans,
        };
        triangulation.block(&blocked_sides);
        triangulation.measure();
        Ok(triangulation)
    }

    /// Blocks the triangles on the left of these edges, and all that no wall parts from them.
    fn block(&mut self, sides: &[[Vertex; 2]]) {
        let mut open: Vec<_> = sides.iter().filter_map(|&[a, b]| self.edge_between(a, b)).collect();
        while let Some(edge) = open.pop() {
            if std::mem::replace(&mut self.is_free[edge / 3], false) {
                let sides = [edge, next(edge), previous(edge)].into_iter();
                open.extend(sides.filter(|&side| !self.is_wall[side]).map(|side| self.twin(side)));
            }
        }
    }

    /// Shuts the sides that `opens_towards` denies to a node on which several borders meet.
    pub fn shut_sides(&mut self, opens_towards: impl Fn(usize, Point) -> bool) {
        let mut shut = Vec::new();
        for (node, &vertex) in self.vertex_of.iter().enumerate() {
            let free = || self.fan(vertex).filter(|&corner| self.is_free(corner));
            if free().filter(|&corner| !self.is_free(self.twin(corner))).count() > 1 {
                let middle = |corner| between(self.segment(next(corner)), 0.5);
                shut.extend(free().filter(|&corner| !opens_towards(node, middle(corner))));
            }
        }
        shut.sort_unstable();
        self.shut = shut;
    }

    /// Whether a link may leave the vertex of `corner` through its triangle.
    pub fn is_open(&self, corner: HalfEdge) -> bool {
        self.is_free(corner) && self.shut.binary_search(&corner).is_err()
    }

    fn measure(&mut self) {
        let nearest: Vec<f64> = (0..self.points.len())
            .map(|vertex| self.fan(vertex).map(|it| self.length(it)).fold(f64::INFINITY, f64::min))
            .collect();
        // The circle through a triangle holds no vertex, unless a wall hides it.
        let headroom = |edge: HalfEdge| {
            if [edge, next(edge), previous(edge)].iter().any(|&side| self.is_wall[side]) {
                return 0.0;
            }
            let [a, b] = self.segment(edge).map(|end| minus(end, self.points[self.apex(edge)]));
            let sine = match dot(a, b) < 0.0 {
                true => cross(a, b).abs() / (dot(a, a) * dot(b, b)).sqrt(),
                false => 1.0,
            };
            0.5 * sine * nearest[self.origin(edge)].min(nearest[self.head(edge)])
        };
        self.headroom = (0..self.half_edges()).map(headroom).collect();
        self.room = (0..self.half_edges()).map(|corner| self.width(corner)).collect();
        let to_wall = |edge: HalfEdge| if self.is_wall[edge] { 0.0 } else { self.room[edge] };
        let isolation = |(vertex, nearest)| self.fan(vertex).map(to_wall).fold(nearest, f64::min);
        self.isolation = nearest.into_iter().enumerate().map(isolation).collect();
    }

    /// Demyen's triangle width, towards walls only.
    fn width(&self, corner: HalfEdge) -> f64 {
        let point = self.points[self.origin(corner)];
        let limit = self.length(corner).min(self.length(previous(corner)));
        let (mut width, mut edge) = (f64::INFINITY, next(corner));
        let is_in_reach = |edge: &HalfEdge| {
            let segment = self.segment(*edge);
            (0.0..=1.0).contains(&projection(segment, point)) && distance_to(segment, point) < limit
        };
        let (mut open, mut left) = (Vec::new(), self.half_edges());
        while left > 0 {
            if is_in_reach(&edge) && self.is_wall[edge] {
                width = width.min(distance_to(self.segment(edge), point));
            } else if is_in_reach(&edge) {
                open.extend([next(self.twin(edge)), previous(self.twin(edge))]);
            }
            (edge, left) = open.pop().map_or((edge, 0), |edge| (edge, left - 1));
        }
        width
    }

    pub fn half_edges(&self) -> usize {
        self.origins.len()
    }

    pub fn origin(&self, edge: HalfEdge) -> Vertex {
        self.origins[edge] as usize
    }

    pub fn head(&self, edge: HalfEdge) -> Vertex {
        self.origin(next(edge))
    }

    /// The third vertex of its triangle.
    pub fn apex(&self, edge: HalfEdge) -> Vertex {
        self.origin(previous(edge))
    }

    pub fn twin(&self, edge: HalfEdge) -> HalfEdge {
        self.twins[edge] as usize
    }

    /// The half that stands for both.
    pub fn undirected(&self, edge: HalfEdge) -> HalfEdge {
        edge.min(self.twin(edge))
    }

    /// Whether its triangle is in the free space.
    pub fn is_free(&self, edge: HalfEdge) -> bool {
        edge != OUTSIDE && self.is_free[edge / 3]
    }

    pub fn segment(&self, edge: HalfEdge) -> Segment {
        [self.points[self.origin(edge)], self.points[self.head(edge)]]
    }

    pub fn length(&self, edge: HalfEdge) -> f64 {
        gap(self.points[self.origin(edge)], self.points[self.head(edge)])
    }

    /// The half-edges that leave `vertex`.
    pub fn fan(&self, vertex: Vertex) -> impl Iterator<Item = HalfEdge> {
        self.fans[self.fan_starts[vertex]..self.fan_starts[vertex + 1]]
            .iter()
            .map(|&it| it as usize)
    }

    pub fn edge_between(&self, from: Vertex, to: Vertex) -> Option<HalfEdge> {
        self.fan(from).find(|&edge| self.head(edge) == to)
    }
}

/// The corners of a square far enough round `points` that no path comes near it.
fn frame<'a>(points: impl Iterator<Item = &'a Point>, clearance: f64) -> [Point; 4] {
    let Bounds { low, high } = Bounds::of(points.copied());
    let extent = gap(low, high);
    let least = 1e-6 * gap(low, [0.0; 2]).max(if extent > 0.0 { 0.0 } else { 1.0 });
    let margin = (2.0 * extent + 4.0 * clearance).max(least);
    let (low, high) = (low.map(|it| it - margin), high.map(|it| it + margin));
    [low, [high[0], low[1]], high, [low[0], high[1]]]
}
