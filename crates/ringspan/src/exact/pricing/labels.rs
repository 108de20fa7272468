//! Labels, the partial groups of pricing, and the dominance among them. Every cost in this module
//! is a reduced cost.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::cut_states::{CutState, Penalties};
use crate::exact::set::Set;
use crate::model::GroupStats;

/// In place of the index of a label or an edge.
pub(super) const NONE: u32 = u32::MAX;

/// Part of a group, which is open at one site. A *seed* is empty. Any other label is an earlier one
/// and an edge, or two earlier ones at the same site.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub cost: i64,
    /// The sites that it remembers, and may not take again.
    pub visited: Set,
    pub state: CutState,
    pub stats: GroupStats,
    /// The true cost of its edges.
    pub length: i64,
    pub parent: u32,
    pub edge: u32,
    pub other: u32,
    /// Only labels in one slot compete: it stands for their site and direction.
    pub slot: u32,
    /// Of a tree's spoke.
    pub hub: u32,
    pub site: u16,
    pub edge_count: u16,
    /// Whether it can grow in all ways. If not, it dominates only others that cannot.
    pub is_free: bool,
    pub is_superseded: bool,
}

impl Label {
    pub fn seed(slot: usize, site: usize) -> Self {
        Self {
            cost: 0,
            visited: Set::EMPTY,
            state: CutState::default(),
            stats: GroupStats::ZERO,
            length: 0,
            parent: NONE,
            edge: NONE,
            other: NONE,
            slot: slot as u32,
            hub: 0,
            site: site as u16,
            edge_count: 0,
            is_free: true,
            is_superseded: false,
        }
    }

    /// Whether it leaves as much room as `other`, and can grow in as many ways.
    #[inline]
    pub fn uses_no_more(&self, other: &Self) -> bool {
        (self.is_free || !other.is_free) && self.stats.within(other.stats)
    }

    /// Adds its edges to `edges`.
    pub fn collect_edges(&self, labels: &[Self], edges: &mut Vec<u32>) {
        edges.extend((self.edge != NONE).then_some(self.edge));
        for part in [self.parent, self.other].into_iter().filter(|&part| part != NONE) {
            labels[part as usize].collect_edges(labels, edges);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dominance {
    /// A heuristic: as `Exact`, but a slot takes only about so many `labels`, and none that costs
    /// `margin` more than an earlier one.
    Beam { labels: usize, margin: i64 },
    /// Whatever completes the one label completes the other at no more cost.
    Exact,
    /// For enumeration: only a label of the same sites dominates, if it is the shorter.
    SameSites,
}

/// What most tests of dominance need of a label.
#[derive(Clone, Copy)]
struct Summary {
    cost: i64,
    visited: u64,
    dearest_cuts: u64,
    label: u32,
}

/// The labels that were not dominated.
pub(super) struct Labels {
    pub all: Vec<Label>,
    /// By slot, cheapest first.
    fronts: Vec<Vec<Summary>>,
    /// By slot, the cost from which on no label is taken.
    ceilings: Vec<i64>,
    shortest: FxHashMap<(Set, u32, u32), u32>,
    pub dominance: Dominance,
}

impl Labels {
    pub fn new(slots: usize, dominance: Dominance) -> Self {
        let (fronts, shortest) = (vec![Vec::new(); slots], FxHashMap::default());
        Self { all: Vec::new(), fronts, ceilings: vec![i64::MAX; slots], shortest, dominance }
    }

    /// Whether a label of this cost is sure to be dominated.
    #[inline]
    pub fn rejects(&self, slot: u32, cost: i64) -> bool {
        cost >= self.ceilings[slot as usize]
    }

    #[inline]
    pub fn lower_ceiling(&mut self, slot: u32, cost: i64) {
        self.ceilings[slot as usize] = self.ceilings[slot as usize].min(cost);
    }

    /// Where `label` belongs in its slot, unless it is dominated.
    #[inline]
    pub fn place_for(&self, label: &Label, penalties: &Penalties, work: &mut u64) -> Option<usize> {
        if self.rejects(label.slot, label.cost) {
            return None;
        }
        let (visited, dearest_cuts) = (label.visited.signature(), label.state.ones.0[0]);
        let mut place = 0;
        for other in self.fronts[label.slot as usize].iter().take_while(|it| it.cost <= label.cost)
        {
            (place, *work) = (place + 1, *work + 3);
            let slack = label.cost - other.cost;
            if other.visited & !visited == 0
                && penalties.deduct(slack, 0, other.dearest_cuts & !dearest_cuts) >= 0
            {
                *work += 20;
                if dominates(&self.all[other.label as usize], label, penalties) {
                    return None;
                }
            }
        }
        Some(place)
    }

    /// The labels before the newest in its slot, from the cheapest on. Each comes with about how
    /// many sites and cuts it remembers that the newest does not.
    #[inline]
    pub fn cheaper_than_newest(&self) -> impl Iterator<Item = (&Label, u32)> {
        let (index, newest) = (self.all.len() as u32 - 1, &self.all[self.all.len() - 1]);
        let (visited, dearest_cuts) = (newest.visited.signature(), newest.state.ones.0[0]);
        let cheaper =
            self.fronts[newest.slot as usize].iter().take_while(move |it| it.label != index);
        cheaper.map(move |it| {
            let (sites, cuts) = (it.visited & !visited, it.dearest_cuts & !dearest_cuts);
            (&self.all[it.label as usize], sites.count_ones() + cuts.count_ones())
        })
    }

    /// Adds `label` at the place that was found for it, and tells whether it did.
    #[inline]
    pub fn admit(&mut self, label: &Label, place: usize, work: &mut u64) -> bool {
        let (index, slot) = (self.all.len() as u32, label.slot as usize);
        let ceiling = match self.dominance {
            Dominance::SameSites => {
                *work += 400;
                return self.admit_shortest(label, index);
            }
            // A seed dominates all that is no cheaper.
            _ if label.edge_count == 0 => 0,
            Dominance::Beam { margin, .. } => label.cost + margin,
            Dominance::Exact => i64::MAX,
        };
        self.lower_ceiling(label.slot, ceiling);
        let (visited, dearest_cuts) = (label.visited.signature(), label.state.ones.0[0]);
        *work += 100 + (self.fronts[slot].len() - place) as u64 / 2;
        self.fronts[slot]
            .insert(place, Summary { cost: label.cost, visited, dearest_cuts, label: index });
        self.all.push(*label);
        true
    }

    /// Ties in length go to the label whose highest edge, of those that differ, is the lower. So
    /// the design that is least in that order never loses a part, in whichever node it lies.
    fn admit_shortest(&mut self, label: &Label, index: u32) -> bool {
        match self.shortest.entry((label.visited, label.slot, label.hub)) {
            Entry::Vacant(entry) => _ = entry.insert(index),
            Entry::Occupied(mut entry) => {
                let old = &self.all[*entry.get() as usize];
                let edges = |label: &Label| {
                    let mut edges = Vec::new();
                    label.collect_edges(&self.all, &mut edges);
                    edges.sort_unstable_by(|a, b| b.cmp(a));
                    edges
                };
                if old.length.cmp(&label.length).then_with(|| edges(old).cmp(&edges(label))).is_le()
                {
                    return false;
                }
                self.all[entry.insert(index) as usize].is_superseded = true;
            }
        }
        self.all.push(*label);
        true
    }
}

/// Where `a` has the greater remainder of a cut, it may pay that cut once more than `b`.
#[inline]
fn dominates(a: &Label, b: &Label, penalties: &Penalties) -> bool {
    let deduct = |slack, (word, cuts)| penalties.deduct(slack, word, cuts);
    a.uses_no_more(b)
        && !a.visited.meets(!b.visited)
        && a.state.above(&b.state).0.into_iter().enumerate().fold(b.cost - a.cost, deduct) >= 0
}
