//! Finds cuts between terminals that fractional edges cross less than twice, by maximum flows.

use rayon::prelude::*;

use crate::budget::Budget;
use crate::graph::steiner::SteinerGraph;

/// The capacity of a whole edge. Fractions are rounded up, which favours cuts of few edges.
const WHOLE: i32 = 256;
/// A flow of this much counts as two.
const ENOUGH: i32 = 2 * WHOLE - 1;
/// The most cuts around one terminal in one round.
const MAX_NESTED: usize = 3;
/// After a search through this many vertices, a look at the budget costs next to nothing.
const LARGE_SEARCH: usize = 1000;
/// The terminals are dealt to this many tasks, whatever the number of threads.
const TASKS: usize = 4;

/// The sorted edges of cuts that `values` violate, and how many arcs were scanned.
///
/// Each of `terminals` sends flow to all before it, as in Hao and Orlin's method, so most flows stay
/// local. One that has scanned `flow_work` arcs is given up.
pub(super) fn violated_cuts(
    graph: &SteinerGraph,
    values: &[f64],
    terminals: &[usize],
    flow_work: u64,
    budget: &Budget,
) -> (Vec<Vec<u32>>, u64) {
    let task = |task| {
        let mut separator = Separator::new(graph, values);
        for (rank, pair) in terminals.windows(2).enumerate() {
            separator.is_sink[pair[0]] = true;
            if rank % TASKS == task && !budget.spent() {
                separator.nested_cuts(pair[1], flow_work, budget);
                separator.reset();
            }
        }
        (separator.cuts, separator.work)
    };
    let (cuts, work): (Vec<_>, Vec<u64>) = (0..TASKS).into_par_iter().map(task).unzip();
    (cuts.into_iter().flatten().collect(), work.iter().sum())
}

struct Separator<'a> {
    graph: &'a SteinerGraph,
    /// By edge.
    capacities: Vec<i32>,
    /// By arc.
    residuals: Vec<i32>,
    changed_edges: Vec<usize>,
    is_sink: Vec<bool>,
    /// The source's side of the cut, in the order of a breadth-first search.
    side: Vec<usize>,
    /// For each vertex of `side`, the arc that reached it.
    reached_by: Vec<Option<usize>>,
    /// Arcs that left `side` without residual capacity when they were scanned.
    blocked: Vec<usize>,
    /// Arcs scanned so far.
    work: u64,
    cuts: Vec<Vec<u32>>,
}

impl<'a> Separator<'a> {
    fn new(graph: &'a SteinerGraph, values: &[f64]) -> Self {
        let capacities: Vec<i32> =
            values.iter().map(|value| (value * f64::from(WHOLE)).ceil() as i32).collect();
        Self {
            graph,
            residuals: capacities.iter().flat_map(|&capacity| [capacity; 2]).collect(),
            capacities,
            changed_edges: Vec::new(),
            is_sink: vec![false; graph.vertex_count()],
            side: Vec::new(),
            reached_by: vec![None; graph.vertex_count()],
            blocked: Vec::new(),
            work: 0,
            cuts: Vec::new(),
        }
    }

    /// Leaves no flow behind.
    fn reset(&mut self) {
        for edge in self.changed_edges.drain(..) {
            self.residuals[2 * edge..][..2].fill(self.capacities[edge]);
        }
    }

    /// After each cut its edges are made whole, so that the next one lies further out.
    fn nested_cuts(&mut self, source: usize, flow_work: u64, budget: &Budget) {
        let (max_cuts, max_work) = (self.cuts.len() + MAX_NESTED, self.work + flow_work);
        let mut flow = 0;
        let mut next = self.restart(source);
        while flow < ENOUGH && self.cuts.len() < max_cuts && self.work < max_work {
            if let Some(sink) = self.search(&mut next) {
                if self.side.len() > LARGE_SEARCH && budget.spent() {
                    return;
                }
                flow += self.augment(sink, source);
                next = self.restart(source);
                continue;
            }
            let mut cut = std::mem::take(&mut self.blocked);
            cut.retain(|&arc| self.reached_by[self.graph.tail(arc ^ 1)].is_none());
            cut.sort_unstable();
            self.cuts.push(cut.iter().map(|&arc| arc as u32 / 2).collect());
            for arc in cut {
                let missing = WHOLE - (self.residuals[arc] + self.residuals[arc ^ 1]) / 2;
                self.residuals[arc] += missing;
                self.residuals[arc ^ 1] += missing;
                self.changed_edges.push(arc / 2);
                self.follow(arc, self.graph.tail(arc ^ 1));
            }
        }
    }

    /// Returns where in `side` the search goes on.
    fn restart(&mut self, source: usize) -> usize {
        self.side.drain(..).for_each(|vertex| self.reached_by[vertex] = None);
        self.blocked.clear();
        self.side.push(source);
        self.reached_by[source] = Some(usize::MAX);
        0
    }

    fn search(&mut self, next: &mut usize) -> Option<usize> {
        while let Some(&vertex) = self.side.get(*next) {
            if self.is_sink[vertex] {
                return Some(vertex);
            }
            *next += 1;
            self.graph.arcs(vertex).for_each(|(arc, head)| self.follow(arc, head));
        }
        None
    }

    #[inline]
    fn follow(&mut self, arc: usize, head: usize) {
        self.work += 1;
        if self.reached_by[head].is_some() {
            return;
        }
        if self.residuals[arc] > 0 {
            self.reached_by[head] = Some(arc);
            self.side.push(head);
        } else {
            self.blocked.push(arc);
        }
    }

    fn augment(&mut self, sink: usize, source: usize) -> i32 {
        let into = |vertex: usize| self.reached_by[vertex].filter(|_| vertex != source);
        let path = std::iter::successors(into(sink), |&arc| into(self.graph.tail(arc)));
        let amount = path.clone().map(|arc| self.residuals[arc]).min().unwrap_or(ENOUGH);
        for arc in path {
            self.residuals[arc] -= amount;
            self.residuals[arc ^ 1] += amount;
            self.changed_edges.push(arc / 2);
        }
        amount
    }
}
