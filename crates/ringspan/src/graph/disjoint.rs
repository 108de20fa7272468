//! Shortest paths and shortest disjoint pairs that keep clear of what a ring already uses.
//!
//! A pair is Suurballe's: a shortest path, and then a second one that may undo parts of the first.
//! Both searches are A* towards the same goal. The first one's labels sharpen the second one's
//! estimates, and that also keeps the undoing steps from having a negative price.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::landmarks::Guide;
use super::shortest::{Arc, Graph, NONE, Vertex, pack, unpack};
use crate::model::Length;

/// When a search gives up.
#[derive(Clone, Copy)]
pub(crate) struct PathLimit {
    /// Only shorter results are of use.
    pub length: Length,
    /// The most vertices to expand. An unreachable goal would otherwise cost the whole graph.
    pub expansions: usize,
}

#[derive(Clone, Copy, Default)]
struct Label {
    distance: Length,
    /// The search that reached this state, plus one once it is expanded.
    stamp: u64,
    via: Arc,
    previous: State,
}

/// Twice a vertex, plus one where the second path has run into the first at a vertex that they may
/// not share, so that it must turn back along the first.
type State = u32;

/// Runs one search after another, each at a price that depends only on the part explored.
pub(crate) struct PathFinder<'a> {
    pub graph: &'a Graph,
    /// The ends of the chain that is being routed, or `None` for a ring.
    chain: Option<[Vertex; 2]>,
    /// By edge and by vertex, whether that ring or chain may use it more than once.
    reusable_edges: Vec<bool>,
    reusable_vertices: Vec<bool>,
    /// An edge or vertex is closed while its entry equals `closure`.
    closed_edges: Vec<u64>,
    closed_vertices: Vec<u64>,
    closure: u64,
    first_labels: Vec<Label>,
    second_labels: Vec<Label>,
    /// Grows by two with each search, which makes all earlier labels stale.
    stamp: u64,
    /// The arc by which the first path enters each vertex, during the second search.
    entries: Vec<Arc>,
    queue: BinaryHeap<Reverse<u128>>,
    /// States with the same estimated total as the current one, which skip the queue.
    ties: Vec<State>,
    /// Keys that go into the queue only when the ties run out; often they never do.
    deferred: Vec<Reverse<u128>>,
    /// Vertices expanded so far: a measure of effort that needs no clock.
    pub work: u64,
}

impl<'a> PathFinder<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let vertices = graph.vertex_count();
        Self {
            graph,
            chain: None,
            reusable_edges: graph.edges.iter().map(|edge| edge.reusable).collect(),
            reusable_vertices: graph.reusable_vertices.clone(),
            closed_edges: vec![0; graph.edges.len()],
            closed_vertices: vec![0; vertices],
            closure: 1,
            first_labels: vec![Label::default(); vertices],
            second_labels: vec![Label::default(); 2 * vertices],
            stamp: 0,
            entries: vec![NONE; vertices],
            queue: BinaryHeap::new(),
            ties: Vec::new(),
            deferred: Vec::new(),
            work: 0,
        }
    }

    /// Starts afresh, for a ring or a single path.
    pub fn open_all(&mut self) {
        self.open_for([NONE; 2]);
    }

    /// Starts afresh, for a ring or chain that runs between these vertices.
    pub fn open_for(&mut self, ends: [Vertex; 2]) {
        self.closure += 1;
        let chain = Some(ends).filter(|_| ends[0] != ends[1]);
        let before = std::mem::replace(&mut self.chain, chain);
        if before != chain {
            before.into_iter().for_each(|ends| self.set_separators(ends, true));
            chain.into_iter().for_each(|ends| self.set_separators(ends, false));
        }
        chain.into_iter().flatten().for_each(|end| self.close_vertex(end));
    }

    fn set_separators(&mut self, ends: [Vertex; 2], reusable: bool) {
        let [edges, vertices] = self.graph.separators.between(ends);
        for edge in edges.into_iter().map(|edge| edge as usize) {
            self.reusable_edges[edge] = reusable && self.graph.edges[edge].reusable;
        }
        vertices.into_iter().for_each(|vertex| self.reusable_vertices[vertex as usize] = reusable);
    }

    /// Whether the ring or chain that is being routed may pass `vertex` more than once.
    pub fn is_reusable(&self, vertex: Vertex) -> bool {
        self.reusable_vertices[vertex as usize]
    }

    /// Closes these arcs' edges and heads, as far as they may be used only once.
    #[inline]
    pub fn close(&mut self, arcs: &[Arc]) {
        for &arc in arcs {
            if !self.reusable_edges[arc as usize / 2] {
                self.closed_edges[arc as usize / 2] = self.closure;
            }
            self.close_vertex(self.graph.head(arc));
        }
    }

    /// The shortest open path from `start` to the goal. Its two ends may be closed.
    pub fn path(&mut self, start: Vertex, goal: &impl Guide, limit: PathLimit) -> Option<Vec<Arc>> {
        self.search::<false>(start, goal, limit, Length::ZERO)?;
        Some(trace(&self.first_labels, goal.vertex()))
    }

    /// The two disjoint open paths, one from each start to the goal, that are shortest together.
    /// The starts may be closed, and they stay so afterwards.
    pub fn pair(
        &mut self,
        starts: [Vertex; 2],
        goal: &impl Guide,
        limit: PathLimit,
    ) -> Option<[Vec<Arc>; 2]> {
        starts.into_iter().for_each(|start| self.close_vertex(start));
        if !self.has_two_ways_in(goal.vertex()) {
            return None;
        }
        let room = PathLimit { length: limit.length - goal.estimate(starts[1]), ..limit };
        let length = self.search::<false>(starts[0], goal, room, Length::ZERO)?;
        let first = trace(&self.first_labels, goal.vertex());
        for &arc in first.iter().filter(|&&arc| !self.reusable_edges[arc as usize / 2]) {
            self.entries[self.graph.head(arc) as usize] = arc;
        }
        let room = PathLimit { length: limit.length - length, ..limit };
        let second = (self.search::<true>(starts[1], goal, room, length))
            .map(|_| trace(&self.second_labels, 2 * goal.vertex()));
        let undoes = |&arc: &Arc| self.entries[self.graph.tail(arc) as usize] == arc ^ 1;
        let undone: Vec<Arc> = second.iter().flatten().copied().filter(undoes).collect();
        first.iter().for_each(|&arc| self.entries[self.graph.head(arc) as usize] = NONE);
        let second = second?;
        if undone.is_empty() {
            return Some([first, second]);
        }
        let remaining = (first.into_iter().filter(|arc| !undone.contains(&(arc ^ 1))))
            .chain(second.into_iter().filter(|arc| !undone.contains(arc)));
        Some(untangle(self.graph, remaining.collect(), starts, goal.vertex()))
    }

    #[inline]
    pub fn close_vertex(&mut self, vertex: Vertex) {
        if !self.is_reusable(vertex) {
            self.closed_vertices[vertex as usize] = self.closure;
        }
    }

    fn has_two_ways_in(&self, vertex: Vertex) -> bool {
        let ways = (self.graph.steps(vertex).iter())
            .filter(|step| self.closed_edges[step.arc as usize / 2] != self.closure)
            .map(|step| 1 + usize::from(self.reusable_edges[step.arc as usize / 2]));
        self.closed_vertices[vertex as usize] != self.closure && ways.sum::<usize>() >= 2
    }

    /// A*, which returns the length found. The `SECOND` search follows a first one that found a
    /// path of `first_length`.
    fn search<const SECOND: bool>(
        &mut self,
        start: Vertex,
        goal: &impl Guide,
        limit: PathLimit,
        first_length: Length,
    ) -> Option<Length> {
        self.stamp += 2;
        let (graph, stamp, closure) = (self.graph, self.stamp, self.closure);
        let (labels, earlier): (&mut [Label], &[Label]) = match SECOND {
            true => (&mut self.second_labels, &self.first_labels),
            false => (&mut self.first_labels, &[]),
        };
        // A stamp one less than ours marks a vertex that the first search expanded.
        let estimate = |vertex: Vertex| match earlier.get(vertex as usize) {
            Some(label) if label.stamp == stamp - 1 => first_length - label.distance,
            _ => goal.estimate(vertex),
        };
        let shift = u32::from(SECOND);
        let mut best_total = estimate(start);
        if best_total >= limit.length {
            return None;
        }
        labels[(start << shift) as usize] =
            Label { distance: Length::ZERO, stamp, via: NONE, previous: NONE };
        self.queue.clear();
        self.deferred.clear();
        self.ties.clear();
        self.ties.push(start << shift);
        let mut expansions = 0;
        loop {
            let state = match self.ties.pop() {
                Some(state) => state,
                None => {
                    self.deferred.drain(..).for_each(|key| self.queue.push(key));
                    let state;
                    (best_total, state) = unpack(self.queue.pop()?.0);
                    state
                }
            };
            let label = &mut labels[state as usize];
            if label.stamp != stamp {
                continue;
            }
            label.stamp += 1;
            let (vertex, distance) = (state >> shift, label.distance);
            if vertex == goal.vertex() {
                return Some(distance);
            }
            self.work += 1;
            expansions += 1;
            if expansions > limit.expansions {
                return None;
            }
            for step in graph.steps(vertex) {
                let to = step.to as usize;
                let weight = goal.weight(step);
                let (mut next, mut distance) = (step.to << shift, distance + weight);
                if SECOND && self.entries[vertex as usize] == step.arc ^ 1 {
                    // Undoing a step of the first path refunds it.
                    distance -= weight * 2;
                } else if self.closed_edges[step.arc as usize / 2] == closure
                    || (SECOND && (state & 1 == 1 || self.entries[to] == step.arc))
                {
                    continue;
                } else if step.to != goal.vertex() {
                    if self.closed_vertices[to] == closure {
                        continue;
                    }
                    next += u32::from(
                        SECOND && self.entries[to] != NONE && !self.reusable_vertices[to],
                    );
                }
                let label = &mut labels[next as usize];
                if label.stamp >= stamp && label.distance <= distance {
                    continue;
                }
                let total = distance + estimate(step.to);
                if total >= limit.length {
                    continue;
                }
                *label = Label { distance, stamp, via: step.arc, previous: state };
                if total <= best_total {
                    self.ties.push(next);
                } else {
                    self.deferred.push(Reverse(pack(total, next)));
                }
            }
        }
    }
}

/// The arcs that led a search to `end`.
fn trace(labels: &[Label], end: State) -> Vec<Arc> {
    let mut arcs = Vec::with_capacity(32);
    let mut label = &labels[end as usize];
    while label.via != NONE {
        arcs.push(label.via);
        label = &labels[label.previous as usize];
    }
    arcs.reverse();
    arcs
}

/// Sorts arcs that carry one unit of flow from each start to the goal into two paths.
fn untangle(graph: &Graph, mut arcs: Vec<Arc>, starts: [Vertex; 2], goal: Vertex) -> [Vec<Arc>; 2] {
    starts.map(|mut vertex| {
        let (mut path, mut index) = (Vec::new(), 0);
        while vertex != goal {
            // The next arc mostly stands right after the last one.
            index = ((index..arcs.len()).chain(0..index))
                .find(|&index| arcs[index] != NONE && graph.tail(arcs[index]) == vertex)
                .expect("flow that enters a vertex leaves it");
            vertex = graph.head(arcs[index]);
            path.push(std::mem::replace(&mut arcs[index], NONE));
        }
        path
    })
}
