//! The shortest way round the walls, by A* on a visibility graph that is found as it is needed: a
//! wall that is in the way makes its two ends the next places to try.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::walls::{Arm, BORDER, Layer, NONE, Vertex, Walls};

/// The search gives up after trying this many lines.
const MAX_LINES: usize = 600;

const LEFT: f64 = 1.0;
const RIGHT: f64 = -1.0;

/// A set of vertices. Among more than 512, it may seem to hold some that it does not.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct VertexSet([u64; 8]);

impl VertexSet {
    #[inline]
    pub fn insert(&mut self, vertex: Vertex) {
        self.0[vertex as usize / 64 % 8] |= 1 << (vertex % 64);
    }

    #[inline]
    pub fn contains(&self, vertex: Vertex) -> bool {
        self.0[vertex as usize / 64 % 8] & 1 << (vertex % 64) != 0
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).fold(0, |common, (a, b)| common | a & b) != 0
    }
}

pub(super) enum Way {
    /// Its length.
    Found(f64),
    /// The search gave up; the way is about this long or longer.
    Beyond(f64),
    /// The walls part the ends.
    None,
}

/// A vertex that a path has reached.
#[derive(Clone, Copy)]
struct Label {
    vertex: Vertex,
    /// The side on which the path keeps the vertex, and to which it turns; 0 at its start.
    side: f64,
    length: f64,
    parent: u32,
}

/// Buffers, and after a search what it met.
#[derive(Clone, Default)]
pub(super) struct DetourSearch {
    /// The ends of the pieces of links that were in the way.
    pub met: VertexSet,
    labels: Vec<Label>,
    /// Lines from a label to a vertex, by the least length of a path along them.
    open: BinaryHeap<Reverse<(u64, u32, Vertex)>>,
    tried: FxHashSet<(u32, Vertex)>,
}

/// What one search is for.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub walls: &'a Walls,
    pub goal: Vertex,
    /// The highest layer that is in the way.
    pub top: Layer,
}

impl DetourSearch {
    /// The shortest way from any of `starts` that is at most `longest`. It is appended to `path`.
    pub fn run(
        &mut self,
        query: Query,
        starts: &[Vertex],
        longest: f64,
        path: &mut Vec<Vertex>,
    ) -> Way {
        self.met = VertexSet::default();
        self.labels.clear();
        self.open.clear();
        self.tried.clear();
        for &vertex in starts {
            self.reach(query, Label { vertex, side: 0.0, length: 0.0, parent: NONE });
        }
        let mut lines = 0;
        while let Some(Reverse((key, from, to))) = self.open.pop() {
            let length = f64::from_bits(key);
            lines += 1;
            if length > longest || lines > MAX_LINES {
                return Way::Beyond(length);
            }
            if !self.can_leave(query, from, to) {
                continue;
            }
            let vertex = self.labels[from as usize].vertex;
            if let Some(piece) = query.walls.obstruction([vertex, to], query.top) {
                self.avoid(query, from, piece.ends, piece.layer);
            } else if to != query.goal {
                self.arrive(query, from, to);
            } else if let Some(arm) = query.bend_in_the_way(to, vertex) {
                self.avoid(query, from, [arm.to, arm.from], arm.layer);
            } else {
                let parent = |&label: &u32| Some(self.labels[label as usize].parent);
                let labels =
                    std::iter::successors(Some(from), |it| parent(it).filter(|&it| it != NONE));
                path.push(to);
                path.extend(labels.map(|label| self.labels[label as usize].vertex));
                path.reverse();
                return Way::Found(length);
            }
        }
        Way::None
    }

    fn reach(&mut self, query: Query, label: Label) {
        self.labels.push(label);
        self.try_line(query, self.labels.len() as u32 - 1, query.goal);
    }

    fn try_line(&mut self, Query { walls, goal, .. }: Query, from: u32, to: Vertex) {
        let Label { vertex, length, .. } = self.labels[from as usize];
        if to != vertex && self.tried.insert((from, to)) {
            let key = length + walls.distance(vertex, to) + walls.distance(to, goal);
            self.open.push(Reverse((key.to_bits(), from, to)));
        }
    }

    fn avoid(&mut self, query: Query, from: u32, ends: [Vertex; 2], layer: Layer) {
        for end in ends {
            if layer != BORDER {
                self.met.insert(end);
            }
            self.try_line(query, from, end);
        }
    }

    /// Whether the path can bend towards `to` without crossing a wall at its last vertex. If not,
    /// what might lead there is tried.
    fn can_leave(&mut self, query: Query, from: u32, to: Vertex) -> bool {
        let Label { vertex, side, parent, .. } = self.labels[from as usize];
        let before = self.labels.get(parent as usize).map(|label| label.vertex);
        if before.is_some_and(|before| side * query.walls.turn(before, vertex, to) <= 0.0) {
            self.try_line(query, parent, to);
            return false;
        }
        let mut is_free = true;
        for arm in query.arms(vertex).filter(|arm| arm.to != to) {
            let is_within = before.map_or(arm.from != NONE, |it| query.is_within(vertex, arm, it));
            let blocks = match is_within {
                true => arm.from != to && !query.is_within(vertex, arm, to),
                false => side * query.walls.turn(vertex, to, arm.to) < 0.0,
            };
            if blocks {
                self.avoid(query, from, [vertex, arm.to], arm.layer);
                is_free = false;
            }
        }
        is_free
    }

    /// The path can bend round `to` if all walls there lie to one side. Otherwise it follows them.
    fn arrive(&mut self, query: Query, from: u32, to: Vertex) {
        let Label { vertex, side, length, .. } = self.labels[from as usize];
        let walls = || query.arms(to).filter(|arm| !query.is_within(to, arm, vertex));
        let side_of = |arm: &Arm| match arm.to == vertex {
            true => side,
            false => query.walls.turn(vertex, to, arm.to),
        };
        let (length, mut bends) = (length + query.walls.distance(vertex, to), false);
        for side in [LEFT, RIGHT] {
            if walls().all(|arm| side * side_of(arm) >= 0.0) {
                bends = true;
                if !self.labels.iter().any(|label| label.vertex == to && label.side == side) {
                    self.reach(query, Label { vertex: to, side, length, parent: from });
                }
            }
        }
        for arm in walls().filter(|_| !bends) {
            self.avoid(query, from, [to, arm.to], arm.layer);
        }
    }
}

impl<'a> Query<'a> {
    /// Whether the straight line from `start` crosses nothing.
    #[inline]
    pub fn is_straight(self, start: Vertex) -> bool {
        self.walls.obstruction([start, self.goal], self.top).is_none()
            && self.bend_in_the_way(start, self.goal).is_none()
            && self.bend_in_the_way(self.goal, start).is_none()
    }

    #[inline]
    fn arms(self, vertex: Vertex) -> impl Iterator<Item = &'a Arm> {
        self.walls.arms(vertex).iter().filter(move |arm| arm.layer <= self.top)
    }

    /// A link that bends round `end`, and so parts it from `other`.
    #[inline]
    fn bend_in_the_way(self, end: Vertex, other: Vertex) -> Option<&'a Arm> {
        let mut bends = self.arms(end).filter(|arm| arm.from != NONE);
        bends.find(|arm| arm.to != other && arm.from != other && !self.is_within(end, arm, other))
    }

    /// Whether `arm` belongs to a link that bends round `vertex`, with `other` inside the bend.
    #[inline]
    fn is_within(self, vertex: Vertex, arm: &Arm, other: Vertex) -> bool {
        let turn = |a, b| self.walls.turn(vertex, a, b);
        arm.from != NONE && {
            let bend = turn(arm.from, arm.to);
            bend * turn(arm.from, other) > 0.0 && bend * turn(other, arm.to) > 0.0
        }
    }
}
