//! Prices rings as two walks from the hubs that meet at the site with the median of the load.
//!
//! A walk never takes the duct that it took last, bridges aside, nor anything that it remembers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::memory::{Bits, Memory, Passage};
use super::model::{Model, Move};
use crate::budget::Budget;
use crate::graph::shortest::{NONE, Vertex};

/// What making and queueing a label takes, in comparisons of two labels.
const WORK_PER_LABEL: u64 = 150;
/// Labels between two looks at the clock.
const CLOCK_INTERVAL: usize = 4096;
/// More labels take hundreds of megabytes.
const MAX_LABELS: usize = 4_000_000;

#[derive(Clone, Copy)]
struct Label {
    cost: i64,
    memory: Bits,
    /// The last edge that is no bridge.
    edge: u32,
    load: u32,
}

/// How a label came about.
struct Trace {
    label: Label,
    vertex: Vertex,
    /// The label before, and the move from there.
    before: Option<(u32, Move)>,
}

/// The walk of least reduced cost that has its median at one site.
pub(super) struct PricedWalk {
    /// Without the group's price.
    pub reduced_cost: i64,
    pub moves: Vec<Move>,
}

/// The least cost of a way back to the hubs, its first edge that is no bridge, and the least cost with another.
#[derive(Clone, Copy)]
struct Completion {
    best: i64,
    edge: u32,
    other: i64,
}

pub(super) struct Labelling<'a> {
    model: &'a Model<'a>,
    duals: &'a [i64],
    /// By arc, and by site.
    passages: Vec<Passage>,
    site_bits: Vec<Bits>,
    made: Vec<Trace>,
    /// By load, the labels to settle.
    queues: Vec<BinaryHeap<Reverse<(i64, u32)>>>,
    /// By vertex, the settled labels in the order of their loads, and their numbers.
    settled: Vec<(Vec<Label>, Vec<u32>)>,
    /// By vertex, those of them that no later one dominates but for its load.
    fronts: Vec<Vec<Label>>,
    /// By vertex and free capacity. If there are any, walks that cannot end under `limit` are dropped.
    completions: Vec<Completion>,
    limit: i64,
    pub work: u64,
}

impl<'a> Labelling<'a> {
    /// Walks go on up to the load `max_load`.
    pub fn new(model: &'a Model, memory: &Memory, duals: &'a [i64], max_load: usize) -> Self {
        let arcs = 2 * model.graph.edges.len() as u32;
        Self {
            model,
            duals,
            passages: (0..arcs).map(|arc| memory.passage(arc)).collect(),
            site_bits: (0..model.len()).map(|site| memory.site_bit(site)).collect(),
            made: Vec::new(),
            queues: vec![BinaryHeap::new(); max_load + 1],
            settled: vec![Default::default(); model.graph.vertex_count()],
            fronts: vec![Vec::new(); model.graph.vertex_count()],
            completions: Vec::new(),
            limit: 0,
            work: 200 * u64::from(arcs),
        }
    }

    /// By site, the best walk if it costs less than `limit`. `outline` has less memory and
    /// the whole capacity, and bounds the rest of each walk. `None` if the work or budget runs out.
    pub fn price(
        &mut self,
        limit: i64,
        mut outline: Self,
        max_work: u64,
        budget: &Budget,
    ) -> Option<Vec<Option<PricedWalk>>> {
        let mut best: Vec<Option<PricedWalk>> = (0..self.model.len()).map(|_| None).collect();
        for hubs in &self.model.origins {
            let is_whole = outline.spread(hubs, max_work.saturating_sub(self.work), budget);
            self.work += std::mem::take(&mut outline.work);
            is_whole?;
            (self.completions, self.limit) = (outline.as_completions(), limit);
            self.spread(hubs, max_work, budget)?;
            for (site, best) in best.iter_mut().enumerate() {
                if self.work > max_work || budget.spent() {
                    return None;
                }
                let found = self.join(site, best.as_ref().map_or(limit, |it| it.reduced_cost));
                *best = found.or(best.take());
            }
        }
        Some(best)
    }

    /// The settled walks, read backwards.
    fn as_completions(&self) -> Vec<Completion> {
        let mut table = Vec::with_capacity(self.settled.len() * self.queues.len());
        for (labels, _) in &self.settled {
            let mut known = Completion { best: i64::MAX / 2, edge: NONE, other: i64::MAX / 2 };
            let mut labels = labels.iter().peekable();
            for load in 0..self.queues.len() as u32 {
                while let Some(&Label { cost, edge, .. }) = labels.next_if(|it| it.load == load) {
                    if edge != known.edge {
                        known.other = known.other.min(cost.max(known.best));
                    }
                    if cost < known.best {
                        (known.best, known.edge) = (cost, edge);
                    }
                }
                table.push(known);
            }
        }
        table
    }

    /// Settles all walks from `hubs`.
    fn spread(&mut self, hubs: &[Vertex], max_work: u64, budget: &Budget) -> Option<()> {
        self.made.clear();
        self.settled.fill_with(Default::default);
        self.fronts.iter_mut().for_each(Vec::clear);
        for &hub in hubs {
            self.offer(Label { cost: 0, memory: 0, edge: NONE, load: 0 }, hub, None);
        }
        let mut popped = 0;
        for load in 0..self.queues.len() {
            while let Some(Reverse((_, index))) = self.queues[load].pop() {
                popped += 1;
                let is_late = popped % CLOCK_INTERVAL == 0 && budget.spent();
                if is_late || self.work > max_work || self.made.len() > MAX_LABELS {
                    return None;
                }
                let Trace { label, vertex, .. } = self.made[index as usize];
                let front = &mut self.fronts[vertex as usize];
                if is_dominated(label, front, &mut self.work) {
                    continue;
                }
                self.work += front.len() as u64;
                front.retain(|it| {
                    (it.cost < label.cost)
                        | (label.memory & !it.memory != 0)
                        | (it.edge != label.edge)
                });
                front.push(label);
                let (labels, indices) = &mut self.settled[vertex as usize];
                labels.push(label);
                indices.push(index);
                self.extend(label, vertex, index);
            }
        }
        Some(())
    }

    fn offer(&mut self, label: Label, vertex: Vertex, before: Option<(u32, Move)>) {
        let capacity = self.model.weights.capacity;
        if let Some(queue) = self.queues.get_mut(label.load as usize) {
            let at = vertex as usize * (capacity + 1) + capacity - label.load as usize;
            if let Some(&Completion { best, edge, other }) = self.completions.get(at) {
                let rest = if edge == label.edge && edge != NONE { other } else { best };
                if label.cost + rest >= self.limit {
                    return;
                }
            }
            queue.push(Reverse((label.cost, self.made.len() as u32)));
            self.made.push(Trace { label, vertex, before });
            self.work += WORK_PER_LABEL;
        }
    }

    fn extend(&mut self, label: Label, vertex: Vertex, index: u32) {
        let model = self.model;
        for step in model.graph.steps(vertex) {
            let (edge, passage) = (step.arc / 2, &self.passages[step.arc as usize]);
            if edge != label.edge && label.memory & passage.own[0] == 0 {
                let next = Label {
                    cost: label.cost + model.lengths[edge as usize],
                    memory: passage.carry(label.memory),
                    edge: if model.graph.edge(step.arc).reusable { label.edge } else { edge },
                    load: label.load,
                };
                self.offer(next, step.to, Some((index, Move::Along(step.arc))));
            }
        }
        for &site in model.sites.of(vertex as usize) {
            let bit = self.site_bits[site as usize];
            if label.memory & bit == 0 {
                let next = Label {
                    cost: label.cost - self.duals[site as usize],
                    memory: label.memory | bit,
                    edge: label.edge,
                    load: label.load + model.weights.of[site as usize] as u32,
                };
                self.offer(next, vertex, Some((index, Move::Serve(site))));
            }
        }
    }

    /// The best pair of walks that meet at `site`, if it costs less than `limit`.
    fn join(&mut self, site: usize, limit: i64) -> Option<PricedWalk> {
        let Model { weights, vertices, .. } = self.model;
        let room = (weights.capacity - weights.of[site]) as u32;
        let (labels, indices) = &self.settled[vertices[site] as usize];
        let halves =
            labels.iter().zip(indices).filter(|it| it.0.memory & self.site_bits[site] == 0);
        let mut halves: Vec<(&Label, &u32)> = halves.collect();
        halves.sort_by_key(|half| half.0.cost);
        let (mut least, mut best) = (limit + self.duals[site], None);
        for (at, &(a, &first)) in halves.iter().enumerate() {
            for &(b, &second) in &halves[at..] {
                self.work += 2;
                if a.cost + b.cost >= least {
                    break;
                }
                if a.load + b.load <= room
                    && a.memory & b.memory == 0
                    && (a.edge != b.edge || a.edge == NONE)
                {
                    (least, best) = (a.cost + b.cost, Some((first, second)));
                }
            }
        }
        let (first, second) = best?;
        let mut moves: Vec<Move> = self.backwards(first).collect();
        moves.reverse();
        moves.push(Move::Serve(site as u32));
        moves.extend(self.backwards(second).map(|step| match step {
            Move::Along(arc) => Move::Along(arc ^ 1),
            served => served,
        }));
        Some(PricedWalk { reduced_cost: least - self.duals[site], moves })
    }

    /// The moves that led to a label, from the last.
    fn backwards(&self, index: u32) -> impl Iterator<Item = Move> {
        let before = |index: u32| self.made[index as usize].before;
        std::iter::successors(before(index), move |&(index, _)| before(index)).map(|it| it.1)
    }
}

/// Whether one of `others`, none of which has more load, can go wherever `label` can for no more.
fn is_dominated(label: Label, others: &[Label], work: &mut u64) -> bool {
    // Of two that came by different edges, one may take whichever edge comes next.
    let mut edge = label.edge;
    let dominates = |other: &Label| {
        if other.cost > label.cost || other.memory & !label.memory != 0 {
            return false;
        }
        let is_second = edge != label.edge && edge != other.edge;
        edge = other.edge;
        is_second || other.edge == label.edge || other.edge == NONE
    };
    let found = others.iter().rev().position(dominates);
    *work += found.unwrap_or(others.len()) as u64;
    found.is_some()
}
