//! The discs that a wire must keep on its left and on its right.
//!
//! The radius of a disc counts the wires between its vertex and this one, so wires that bend round
//! one vertex nest.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::lanes::{Portal, Side, Wire};
use super::search::Scene;
use super::triangulation::{HalfEdge, Kind, OUTSIDE, Vertex, next, previous};
use crate::geometry::vector::{cross, distance_to, dot, minus};
use crate::geometry::{Point, Segment, gap};

#[derive(Clone, Debug)]
pub(super) struct Disc {
    pub vertex: Vertex,
    pub centre: Point,
    pub side: Side,
    pub radius: f64,
    /// How far a straight piece may cut into it.
    pub slack: f64,
    /// The portals that it stands beside.
    pub span: RangeInclusive<usize>,
}

/// The triangles that a wire passes through, as what it must avoid there.
pub(super) struct Corridor {
    pub ends: Segment,
    /// First those at the ends of portals, then the [`outlying`](Self::outlying).
    pub discs: Vec<Disc>,
    /// By portal, its discs on the left and on the right.
    pub portals: Vec<[usize; 2]>,
    /// Where the discs start that reach into the corridor from outside.
    pub outlying: usize,
}

/// A way out of a triangle: the edge, the slot from its origin, and the wires crossed so far.
#[derive(Clone, Copy)]
struct Exit {
    edge: HalfEdge,
    slot: usize,
    crossed: usize,
}

struct Builder<'a> {
    scene: Scene<'a>,
    wire: &'a Wire,
    portals: &'a [Portal],
    discs: Vec<Disc>,
}

impl Corridor {
    /// `id` is the wire's number in the scene, if it is in it.
    pub fn new(scene: Scene, wire: &Wire, id: Option<usize>) -> Self {
        let Scene { triangulation, lanes, .. } = scene;
        let portals =
            &id.map_or_else(|| wire.portals.clone(), |id| lanes.portals(triangulation, id, wire));
        let inner = |portal: Portal, side| match side {
            Side::Left => portal.slot,
            Side::Right => lanes.count(portal.edge) - portal.slot - usize::from(id.is_some()),
        };
        let mut builder = Builder { scene, wire, portals, discs: Vec::new() };
        let mut beside: Vec<[usize; 2]> = Vec::with_capacity(portals.len());
        for (index, &portal) in portals.iter().enumerate() {
            let discs = Side::BOTH.map(|side| {
                let vertex = portal.vertex(triangulation, side);
                let last = beside.last().map(|discs| discs[side as usize]);
                if let Some(last) = last.filter(|&last| builder.discs[last].vertex == vertex) {
                    builder.discs[last].span = *builder.discs[last].span.start()..=index;
                    return last;
                }
                builder.add(vertex, side, inner(portal, side), index..=index);
                builder.discs.len() - 1
            });
            beside.push(discs);
        }
        let outlying = builder.discs.len();
        if let Some(edge) = wire.along {
            builder.look_beside(edge, id);
        }
        builder.look_outside(inner);
        let ends = wire.ends.map(|vertex| triangulation.points[vertex]);
        Self { ends, discs: builder.discs, portals: beside, outlying }
    }
}

impl Builder<'_> {
    fn add(&mut self, vertex: Vertex, side: Side, inner: usize, span: RangeInclusive<usize>) {
        let Scene { triangulation, margins, .. } = self.scene;
        let (centre, kind) = (triangulation.points[vertex], triangulation.kinds[vertex]);
        let mut radius = margins.radius(kind, inner);
        // No tangent leads to a disc from inside it, so lanes narrow near the wire's own ends.
        for end in self.wire.ends.into_iter().filter(|&end| end != vertex) {
            let (apart, innermost) =
                (gap(triangulation.points[end], centre), margins.radius(kind, 0));
            if apart <= innermost {
                radius = radius.min(apart * (1.0 - 1e-14));
            } else if kind == Kind::Corner && apart < 2.0 * margins.lane {
                radius = 0.0;
            } else {
                radius = radius.min(apart - (apart - innermost) / (inner + 1) as f64);
            }
        }
        let slack = margins.slack.min(radius);
        self.discs.push(Disc { vertex, centre, side, radius, slack, span });
    }

    /// Looks to both sides of the edge that the wire follows.
    fn look_beside(&mut self, edge: HalfEdge, id: Option<usize>) {
        let Scene { triangulation, lanes, .. } = self.scene;
        let along = lanes.along(triangulation, edge);
        let position = along.iter().position(|&other| Some(other as usize) == id).unwrap_or(0);
        let mut between = [position, along.len().saturating_sub(position + 1)];
        if triangulation.undirected(edge) != edge {
            between.reverse();
        }
        for (side, edge) in [(Side::Left, edge), (Side::Right, triangulation.twin(edge))] {
            self.look(Exit { edge, slot: 0, crossed: between[side as usize] }, side, 0..=0);
        }
    }

    /// Looks past each edge of the corridor that is no portal.
    fn look_outside(&mut self, inner: impl Fn(Portal, Side) -> usize) {
        let Scene { triangulation, lanes, .. } = self.scene;
        let portals = self.portals;
        let Some((&first, &last)) = portals.first().zip(portals.last()) else { return };
        let turning = |corner: HalfEdge| lanes.turning[corner] as usize;
        let mut look = |edge: HalfEdge, slot: usize, crossed: usize, side, span| {
            let exit = self.cross(Exit { edge, slot, crossed });
            self.look(exit, side, span);
        };
        // In its first and its last triangle, the wire ends at the apex of `base`.
        let backwards = triangulation.twin(first.edge);
        for (portal, base, at) in [(first, backwards, 0), (last, last.edge, portals.len() - 1)] {
            let (at_origin, at_head) = match base == portal.edge {
                true => (Side::Left, Side::Right),
                false => (Side::Right, Side::Left),
            };
            let crossed = inner(portal, at_origin) - turning(base);
            look(previous(base), 0, crossed, at_origin, at..=at);
            let crossed = inner(portal, at_head) - turning(next(base));
            look(next(base), lanes.count(next(base)), crossed, at_head, at..=at);
        }
        for (at, pair) in portals.windows(2).enumerate() {
            let (entry, exit) = (pair[0].edge, triangulation.twin(pair[1].edge));
            let (edge, side, turn) = match exit == next(entry) {
                true => (previous(entry), Side::Left, Side::Right),
                false => (next(entry), Side::Right, Side::Left),
            };
            let crossed = lanes.before_apex(edge).saturating_sub(inner(pair[0], turn) + 1);
            look(edge, turning(edge), crossed, side, at..=at + 1);
        }
    }

    /// The same point of an edge, seen from the triangle beyond.
    fn cross(&self, Exit { edge, slot, crossed }: Exit) -> Exit {
        let Scene { triangulation, lanes, .. } = self.scene;
        Exit {
            edge: triangulation.twin(edge),
            slot: lanes.count(edge) - slot,
            crossed: crossed + lanes.along(triangulation, edge).len(),
        }
    }

    /// Adds the vertices on the left of an edge whose discs may reach a wire on its right.
    fn look(&mut self, first: Exit, side: Side, span: RangeInclusive<usize>) {
        let Scene { triangulation, margins, lanes } = self.scene;
        // A disc on the far side may push the wire over the edge by as much again.
        let reach = 2.0 * margins.outer_radius(Kind::Place, lanes.widest);
        if first.edge == OUTSIDE || triangulation.headroom[first.edge] >= reach {
            return;
        }
        let (base, length) = (triangulation.segment(first.edge), triangulation.length(first.edge));
        let direction = minus(base[1], base[0]).map(|it| it / length);
        // A place's disc may cover a corner, and so stand out beyond the end of the edge.
        let [before, after] = [triangulation.origin(first.edge), triangulation.head(first.edge)]
            .map(|end| if triangulation.kinds[end] == Kind::Place { 0.0 } else { reach });
        let may_matter = |ends: Segment| {
            let [a, b] = ends.map(|end| minus(end, base[0]));
            let (along, above) =
                ([a, b].map(|it| dot(direction, it)), [a, b].map(|it| cross(direction, it)));
            along[0].max(along[1]) > -before
                && along[0].min(along[1]) < length + after
                && above[0].min(above[1]) < reach
                && above[0].max(above[1]) > -margins.lane
        };
        let own = self.portals.first().map(|portal| triangulation.twin(portal.edge));
        let is_in_corridor = |triangle: usize| {
            self.portals.iter().map(|portal| portal.edge).chain(own).any(|it| it / 3 == triangle)
        };
        let mut seen = vec![triangulation.twin(first.edge) / 3];
        let mut known = vec![triangulation.origin(first.edge), triangulation.head(first.edge)];
        known.extend(self.wire.ends);
        let (mut open, mut found) = (VecDeque::from([first]), Vec::new());
        while let Some(Exit { edge, slot, crossed }) = open.pop_front() {
            if edge == OUTSIDE || seen.contains(&(edge / 3)) || is_in_corridor(edge / 3) {
                continue;
            }
            seen.push(edge / 3);
            let (apex, facing) = (triangulation.apex(edge), lanes.facing_apex(edge));
            let point = triangulation.points[apex];
            if may_matter([point; 2]) && distance_to(base, point) < reach && !known.contains(&apex)
            {
                let aside = slot.abs_diff(slot.clamp(*facing.start(), *facing.end()));
                found.push((apex, crossed + aside + lanes.before_apex(edge)));
                known.push(apex);
            }
            let (left, right) = (previous(edge), next(edge));
            let on_right = lanes.count(edge) - slot;
            let kept = [slot.min(*facing.start()), on_right.min(lanes.turning[right] as usize)];
            let ending = [edge, right].map(|corner| lanes.ending[corner] as usize);
            let exits = [
                (left, lanes.count(left) - kept[0], slot - kept[0] + ending[0]),
                (right, kept[1], on_right - kept[1] + ending[1]),
            ];
            for (edge, slot, more) in exits {
                if may_matter(triangulation.segment(edge)) {
                    open.push_back(self.cross(Exit { edge, slot, crossed: crossed + more }));
                }
            }
        }
        for (vertex, inner) in found {
            self.add(vertex, side, inner, span.clone());
        }
    }
}
