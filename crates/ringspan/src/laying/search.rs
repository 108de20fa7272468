//! The shortest wire that crosses no other: Polyanya (Cui, Harabor and Grastien, 2017) over the
//! slots between the wires on each edge.
//!
//! A state is an interval of a portal, and the last bend, from which all of it is seen. Portals are
//! shortened at both ends by the clearance and the lanes in use. States that a way through an end
//! of their portal beats are dropped, by the filter of Xin and Wang (2009).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::lanes::{Lanes, Portal, Side, Wire};
use super::margins::Margins;
use super::triangulation::{HalfEdge, Kind, Triangulation, Vertex, next, previous};
use crate::geometry::vector::{between, cross, distance_to, dot, minus, moved};
use crate::geometry::{Point, Segment, gap, projection};
use crate::model::Node;

/// A point this near to a line of sight, as an angle, is seen. Rows of a grid lie exactly on such
/// lines, and rounding must not hide them from both sides.
const GRAZING_ANGLE: f64 = 1e-7;
/// A bare place whose disc is this small beside the way round it costs nothing to pass on either
/// side, so the search need not bend there.
const NEGLIGIBLE_DISC: f64 = 0.01;

/// A way that was tried, and could not be drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ban {
    Along,
    Passing(Vertex, Side),
}

/// The ground, and the wires on it.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub triangulation: &'a Triangulation,
    pub margins: &'a Margins,
    pub lanes: &'a Lanes,
}

impl Scene<'_> {
    /// The shortest wire between two places, unless it is longer than `limit`. It starts at the
    /// later one, as hubs come first and have many slots to start from.
    pub fn between(self, [a, b]: [Node; 2], bans: &[Ban], limit: f64) -> Option<Wire> {
        let triangulation = self.triangulation;
        let ends = [a.max(b), a.min(b)].map(|node| triangulation.vertex_of[node]);
        let [start, end] = ends.map(|vertex| triangulation.points[vertex]);
        let straight = Wire { ends, length: gap(start, end), ..Wire::default() };
        if straight.length > limit {
            return None;
        } else if ends[0] == ends[1] {
            return Some(straight);
        }
        let along = triangulation.edge_between(ends[0], ends[1]);
        if along.is_some_and(|edge| self.can_follow(edge)) && !bans.contains(&Ban::Along) {
            return Some(Wire { along, ..straight });
        }
        let search = Search {
            scene: self,
            ends,
            bans,
            limit,
            start,
            goal: minus(end, start),
            states: Vec::with_capacity(64),
            open: BinaryHeap::with_capacity(64),
            labels: FxHashMap::default(),
        };
        self.lanes.counting_itself(triangulation, search.run()?)
    }

    /// Whether no wire crosses `edge`, and no vertex beside it pushes a wire on it into a wall.
    fn can_follow(self, edge: HalfEdge) -> bool {
        let Self { triangulation, lanes, .. } = self;
        let halves = [edge, triangulation.twin(edge)];
        let mut free = halves.into_iter().filter(|&half| triangulation.is_free(half)).peekable();
        lanes.count(edge) == 0
            && free.peek().is_some()
            && free.all(|it| {
                triangulation.is_open(it)
                    && triangulation.is_open(next(it))
                    && self.has_room(previous(it))
            })
    }

    /// Whether `wire` passes a gap that the lanes in use have filled.
    pub fn is_crowded(self, wire: &Wire) -> bool {
        let is_full = |corner| self.lanes.turning[corner] > 0 && !self.has_room(corner);
        let mut edges = wire.portals.iter().map(|portal| portal.edge);
        edges.any(|edge| !self.can_cross(edge) || is_full(edge) || is_full(next(edge)))
    }

    /// Whether one more wire fits between the ends of `edge`.
    fn can_cross(self, edge: HalfEdge) -> bool {
        let Self { triangulation, margins, lanes } = self;
        let [a, b] = [edge, next(edge)].map(|it| triangulation.kinds[triangulation.origin(it)]);
        margins.outer_radius(a, lanes.count(edge)) + margins.outer_radius(b, 0)
            <= triangulation.length(edge)
    }

    /// Whether one more wire fits between the vertex of `corner` and the walls opposite.
    fn has_room(self, corner: HalfEdge) -> bool {
        let kind = self.triangulation.kinds[self.triangulation.origin(corner)];
        let inner = self.lanes.turning[corner] as usize;
        self.margins.outer_radius(kind, inner) <= self.triangulation.room[corner]
    }
}

#[derive(Clone, Copy)]
struct State {
    portal: Portal,
    /// From left to right. Points are relative to the start, which keeps their digits.
    interval: Segment,
    /// Whether the interval reaches each end of the portal.
    reaches: [bool; 2],
    root: Point,
    /// From the start to the root.
    length: f64,
    parent: Option<u32>,
    /// At which end of the parent's portal the root is, if it is new.
    bend: Option<Side>,
    is_goal: bool,
}

struct Search<'a> {
    scene: Scene<'a>,
    ends: [Vertex; 2],
    bans: &'a [Ban],
    limit: f64,
    start: Point,
    goal: Point,
    states: Vec<State>,
    /// The bits of each estimate, which sort as it does; the newest state wins a tie.
    open: BinaryHeap<(Reverse<u64>, u32)>,
    /// By undirected edge and slot.
    labels: FxHashMap<(u32, u32), [Label; 2]>,
}

/// The shortest ways so far to one end of a portal.
#[derive(Clone, Copy)]
struct Label {
    point: Point,
    reached: f64,
    /// Of those that bent there, in each direction of the edge.
    bent: [f64; 2],
}

impl Search<'_> {
    fn run(mut self) -> Option<Wire> {
        let Scene { triangulation, lanes, .. } = self.scene;
        for corner in triangulation.fan(self.ends[0]).filter(|&it| triangulation.is_open(it)) {
            let exit = next(corner);
            for slot in lanes.facing_apex(exit).filter(|_| lanes.before_apex(exit) == 0) {
                let Some((portal, interval)) = self.leave(exit, lanes.count(exit) - slot) else {
                    break;
                };
                self.push(State {
                    portal,
                    interval,
                    reaches: [true; 2],
                    root: [0.0; 2],
                    length: 0.0,
                    parent: None,
                    bend: None,
                    is_goal: false,
                });
            }
        }
        while let Some((_, index)) = self.open.pop() {
            if self.states[index as usize].is_goal {
                return Some(self.wire(index));
            }
            self.expand(index);
        }
        None
    }

    /// The portal beyond `exit` and its usable part, if one more wire may pass.
    fn leave(&self, exit: HalfEdge, slot: usize) -> Option<(Portal, Segment)> {
        let Scene { triangulation, margins, lanes } = self.scene;
        if triangulation.is_wall[exit] || !lanes.along(triangulation, exit).is_empty() {
            return None;
        }
        let portal = Portal { edge: triangulation.twin(exit), slot };
        let [left, right] = Side::BOTH.map(|side| portal.vertex(triangulation, side));
        let bans = [Ban::Passing(left, Side::Left), Ban::Passing(right, Side::Right)];
        let (others, length) = (lanes.count(exit), triangulation.length(exit));
        let kinds = [left, right].map(|vertex| triangulation.kinds[vertex]);
        if !self.scene.can_cross(exit) || self.bans.iter().any(|ban| bans.contains(ban)) {
            return None;
        }
        // A bend right on a corner would lie on the next portal too, and see none of it.
        let least = (0.05 * margins.lane).min(0.25 * length);
        let margin = |side: Side, inner| match self.is_negligible(portal, side) {
            true => 0.0,
            false => margins.radius(kinds[side as usize], inner).max(least) / length,
        };
        let (from_left, from_right) =
            (margin(Side::Left, slot), margin(Side::Right, others - slot));
        let [a, b] = [left, right].map(|vertex| minus(triangulation.points[vertex], self.start));
        let shares = [from_left, (1.0 - from_right).max(from_left)];
        Some((portal, shares.map(|share| between([a, b], share))))
    }

    /// Whether the vertex at that end of a portal is no reason to bend.
    fn is_negligible(&self, portal: Portal, side: Side) -> bool {
        let Scene { triangulation, margins, lanes } = self.scene;
        let vertex = portal.vertex(triangulation, side);
        lanes.degrees[vertex] == 0
            && margins.radius(Kind::Place, lanes.widest)
                < NEGLIGIBLE_DISC * triangulation.isolation[vertex]
            && portal.slot == if side == Side::Left { 0 } else { lanes.count(portal.edge) }
            && self.bans.is_empty()
            && !self.ends.contains(&vertex)
    }

    fn expand(&mut self, index: u32) {
        let Scene { triangulation, lanes, .. } = self.scene;
        let state = self.states[index as usize];
        let Portal { edge, slot } = state.portal;
        if self.is_beaten(&state) {
            return;
        }
        let turns = Side::BOTH
            .map(|side| state.reaches[side as usize] && !self.is_negligible(state.portal, side));
        let seen = State { reaches: turns, parent: Some(index), bend: None, ..state };
        if triangulation.apex(edge) == self.ends[1]
            && triangulation.is_open(previous(edge))
            && lanes.before_apex(edge) == 0
            && lanes.facing_apex(edge).contains(&slot)
        {
            let hidden =
                Side::BOTH.into_iter().find(|&it| self.shadow(&state, it, self.goal) > 0.0);
            if let Some(last) = hidden.map_or(Some(seen), |side| bend(seen, side)) {
                self.push(State { is_goal: true, ..last });
            }
            return;
        }
        let can_turn = |corner: HalfEdge, inner: usize| {
            inner <= lanes.turning[corner] as usize
                && lanes.ending[corner] == 0
                && self.scene.has_room(corner)
        };
        let on_right = lanes.count(edge) - slot;
        let exits = [
            can_turn(edge, slot).then(|| self.leave(previous(edge), slot)),
            can_turn(next(edge), on_right)
                .then(|| self.leave(next(edge), lanes.count(next(edge)) - on_right)),
        ];
        let mut bent = [None; 2];
        for (portal, ends) in exits.into_iter().flatten().flatten() {
            let part = |from: State, shares: [f64; 2]| State {
                portal,
                interval: shares.map(|share| between(ends, share)),
                reaches: [shares[0] <= 0.0, shares[1] >= 1.0],
                ..from
            };
            let left = self.hidden_share(&state, Side::Left, ends);
            let right = self.hidden_share(&state, Side::Right, [ends[1], ends[0]]);
            if left + right < 1.0 || left.max(right) < 1.0 {
                self.push(part(seen, [left, (1.0 - right).max(left)]));
            }
            let shadows =
                [(Side::Left, left, [0.0, left]), (Side::Right, right, [1.0 - right, 1.0])];
            for (side, _, shares) in shadows.into_iter().filter(|shadow| shadow.1 > 0.0) {
                let from = *bent[side as usize]
                    .get_or_insert_with(|| bend(seen, side).filter(|it| self.is_best(it, side)));
                if let Some(from) = from {
                    self.push(part(from, shares));
                }
            }
        }
    }

    /// Positive if `point` is hidden behind that end of the interval.
    fn shadow(&self, state: &State, side: Side, point: Point) -> f64 {
        let [sight, to] = [state.interval[side as usize], point].map(|it| minus(it, state.root));
        let beyond = side.sign() * cross(sight, to);
        let is_grazing = beyond * beyond <= GRAZING_ANGLE.powi(2) * dot(sight, sight) * dot(to, to);
        if is_grazing { 0.0 } else { beyond }
    }

    /// How much of a portal is hidden on `side`, from its end on that side to the other.
    fn hidden_share(&self, state: &State, side: Side, ends: Segment) -> f64 {
        let near = self.shadow(state, side, ends[0]);
        if near < 0.0 {
            return 0.0;
        }
        let far = self.shadow(state, side, ends[1]);
        // A portal that lies on the line of sight from a vertex is seen edge on.
        let is_edge_on = far == 0.0 && (near > 0.0 || ends[0] == state.interval[side as usize]);
        if far > 0.0 || is_edge_on {
            1.0
        } else if near > 0.0 {
            near / (near - far)
        } else {
            0.0
        }
    }

    /// The labels of a portal's left and right end, and its direction.
    fn labels(&mut self, portal: Portal) -> ([&mut Label; 2], usize) {
        let edge = self.scene.triangulation.undirected(portal.edge);
        let is_reversed = edge != portal.edge;
        let slot =
            if is_reversed { self.scene.lanes.count(edge) - portal.slot } else { portal.slot };
        let unseen = Label { point: [0.0; 2], reached: f64::INFINITY, bent: [f64::INFINITY; 2] };
        let [a, b] = self.labels.entry((edge as u32, slot as u32)).or_insert([unseen; 2]);
        (if is_reversed { [b, a] } else { [a, b] }, usize::from(is_reversed))
    }

    /// Records a new bend, unless another way to it was as short.
    fn is_best(&mut self, state: &State, side: Side) -> bool {
        let (labels, direction) = self.labels(state.portal);
        let label = &mut *labels[side as usize];
        let is_best = state.length < label.bent[direction] * (1.0 - 1e-12)
            && state.length <= label.reached * (1.0 + 1e-9);
        label.bent[direction] = label.bent[direction].min(state.length);
        is_best
    }

    /// Records the ways to the ends of the portal, and tells whether one that is known leads to all
    /// of the interval sooner. It is enough to try the far end of the interval.
    fn is_beaten(&mut self, state: &State) -> bool {
        let lengths = state.interval.map(|end| state.length + gap(state.root, end));
        let mut is_beaten = false;
        for (near, label) in self.labels(state.portal).0.into_iter().enumerate() {
            if state.reaches[near] && lengths[near] < label.reached {
                (label.point, label.reached) = (state.interval[near], lengths[near]);
            }
            let by_end = label.reached + gap(label.point, state.interval[1 - near]);
            is_beaten |= by_end * (1.0 + 1e-9) < lengths[1 - near];
        }
        is_beaten
    }

    fn push(&mut self, state: State) {
        let rest = match state.is_goal {
            true => gap(state.root, self.goal),
            false => shortest_through(state.root, state.interval, self.goal),
        };
        let estimate = state.length + rest;
        if estimate <= self.limit && (state.is_goal || !self.is_beaten(&state)) {
            self.open.push((Reverse(estimate.to_bits()), self.states.len() as u32));
            self.states.push(state);
        }
    }

    fn wire(&self, goal: u32) -> Wire {
        let chain = std::iter::successors(Some(&self.states[goal as usize]), |state| {
            state.parent.map(|parent| &self.states[parent as usize])
        });
        let mut states: Vec<&State> = chain.collect();
        let length = states[0].length + gap(states[0].root, self.goal);
        states.reverse();
        let bend = |(at, state): (usize, &&State)| {
            Some((at, state.bend?, moved(self.start, state.root, 1.0)))
        };
        Wire {
            ends: self.ends,
            along: None,
            portals: states[..states.len() - 1].iter().map(|state| state.portal).collect(),
            bends: states[1..].iter().enumerate().filter_map(bend).collect(),
            length,
        }
    }
}

/// `state` with its root moved to one end of its interval, if that is the end of its portal.
fn bend(state: State, side: Side) -> Option<State> {
    let root = state.interval[side as usize];
    let length = state.length + gap(state.root, root);
    state.reaches[side as usize].then_some(State { root, length, bend: Some(side), ..state })
}

/// The length of the shortest way from `from` to `to` that touches `interval`.
fn shortest_through(from: Point, interval: Segment, to: Point) -> f64 {
    let step = minus(interval[1], interval[0]);
    let [before, after] = [from, to].map(|it| cross(step, minus(it, interval[0])).abs());
    if before + after == 0.0 {
        return gap(from, to).max(distance_to(interval, from) + distance_to(interval, to));
    }
    let [first, last] = [from, to].map(|point| projection(interval, point));
    let share = (first * after + last * before) / (before + after);
    let touch = moved(interval[0], step, share.clamp(0.0, 1.0));
    gap(from, touch) + gap(touch, to)
}
