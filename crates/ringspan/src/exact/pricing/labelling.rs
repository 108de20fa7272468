//! Bidirectional labelling, for rings and trees alike. Every cost in this module is a reduced cost.
//!
//! Labels first grow to half of the binding resource. Every group is then one of those and a seed,
//! or else a label that has just passed the half and one that has not.

use std::ops::RangeInclusive;

use super::context::Context;
use super::effort::Effort;
use super::label_index::LabelIndex;
use super::labels::{Dominance, Label, Labels, NONE};
use super::partial_dominance::PartialDominance;
use super::reduced_costs::ReducedCosts;
use super::shape::{Candidate, Shape};
use crate::exact::set::Set;

/// This many take some 130 MB.
const MAX_CANDIDATES: usize = 4_000_000;
/// A label with so many edges circles among light sites, and its cost might overflow.
const MAX_EDGES: u16 = 600;

/// The labels that others must be able to join.
pub(super) struct Guide {
    pub index: LabelIndex,
    bounds: Vec<i64>,
}

impl Guide {
    #[inline]
    pub fn may_complete(&self, slot: u32, fill: i64, cost: i64, limit: i64) -> bool {
        let buckets = self.index.buckets;
        let cell = slot as usize * buckets.count() + buckets.of(buckets.max_fill - fill);
        cost + self.bounds[cell] < limit
    }
}

/// What merging needs of a label.
#[derive(Clone, Copy)]
struct Mergeable {
    cost: i64,
    fill: i64,
    visited: Set,
    label: u32,
}

/// Each method returns `None` once the effort is used up.
pub(super) struct Labelling<'a, S> {
    pub context: &'a Context<'a>,
    costs: &'a ReducedCosts,
    pub shape: &'a S,
    pub labels: Labels,
    partial_dominance: Option<PartialDominance<'a>>,
    /// By label, the sites to which it need not grow.
    pub barred: Vec<Set>,
    /// By bucket, and how many there are.
    queue: Vec<Vec<Candidate>>,
    queued: usize,
    /// By slot, oldest first: the free labels, and all.
    mergeable: Vec<[Vec<Mergeable>; 2]>,
    pub seeds: usize,
    /// How many labels have had their say in the ceilings.
    settled: usize,
    /// The labels up to half of the resource come first.
    pub first_half: usize,
    /// Only groups under this cost are of interest, and two labels make one if under `limit`.
    pub threshold: i64,
    pub limit: i64,
}

impl<'a, S: Shape> Labelling<'a, S> {
    pub fn new(
        context: &'a Context,
        costs: &'a ReducedCosts,
        shape: &'a S,
        dominance: Dominance,
        threshold: i64,
    ) -> Self {
        let mut labels = Labels::new(shape.slots(), dominance);
        shape.seeds().iter().for_each(|seed| _ = labels.admit(seed, 0, &mut 0));
        let ng_sets = shape.ng_sets().filter(|_| dominance == Dominance::Exact);
        Self {
            partial_dominance: ng_sets.map(|sets| PartialDominance::new(sets, &costs.penalties)),
            barred: vec![Set::EMPTY; labels.all.len()],
            context,
            costs,
            shape,
            seeds: labels.all.len(),
            settled: labels.all.len(),
            labels,
            queue: vec![Vec::new(); shape.buckets().count()],
            queued: 0,
            mergeable: vec![Default::default(); if S::MERGES { shape.slots() } else { 0 }],
            first_half: 0,
            threshold,
            limit: threshold - shape.opening().map_or(0, |edge| costs.of(edge)),
        }
    }

    /// Finds a label that dominates each part of each group under the threshold.
    pub fn grow_in_full(&mut self, effort: &mut Effort) -> Option<()> {
        self.grow_both_halves(true, effort).map(drop)
    }

    pub fn halves(&self) -> [RangeInclusive<i64>; 2] {
        let max_fill = self.shape.buckets().max_fill;
        [0..=max_fill / 2, max_fill / 2 + 1..=max_fill]
    }

    /// Returns the guide to the first half. Labels of the second grow on only if `in_full`.
    pub fn grow_both_halves(&mut self, in_full: bool, effort: &mut Effort) -> Option<Guide> {
        let [first, second] = self.halves();
        self.grow(first, None, None, true, effort)?;
        self.first_half = self.labels.all.len();
        let guide = self.guide(effort);
        self.grow(second, Some(&guide), None, in_full, effort)?;
        Some(guide)
    }

    /// Of the first `count` labels.
    pub fn index(&self, count: usize, effort: &mut Effort) -> LabelIndex {
        let (slots, buckets) = (self.shape.slots(), self.shape.buckets());
        effort.work += (60 * count + 2 * slots * buckets.count()) as u64;
        LabelIndex::new(self.context, &self.labels.all[..count], slots, buckets)
    }

    pub fn guide(&self, effort: &mut Effort) -> Guide {
        let index = self.index(self.labels.all.len(), effort);
        Guide { bounds: self.shape.completion_bounds(&index, &mut effort.work), index }
    }

    #[inline]
    pub fn completes(
        &self,
        label: &Label,
        guide: &Guide,
        partners: &[Label],
        effort: &mut Effort,
    ) -> bool {
        let mut found = false;
        if guide.may_complete(label.slot, self.context.fill(label.stats), label.cost, self.limit) {
            effort.work +=
                self.shape.join(label, (&guide.index, partners), &[], self.limit, |_, limit| {
                    (found, *limit) = (true, i64::MIN);
                });
        }
        found
    }

    /// Adds the labels whose fill is in `range`, bucket by bucket. With a guide, only those that
    /// one of its `partners` completes; by default these are the labels here. The new ones grow on
    /// if `repeats`.
    pub fn grow(
        &mut self,
        range: RangeInclusive<i64>,
        guide: Option<&Guide>,
        partners: Option<&[Label]>,
        repeats: bool,
        effort: &mut Effort,
    ) -> Option<()> {
        let (mut grown, mut bucket, start) = (0, 0, effort.work);
        let width = match self.labels.dominance {
            Dominance::Beam { labels, .. } => (2 * labels).div_ceil(self.queue.len()),
            _ => usize::MAX,
        };
        let mut taken = vec![0; self.shape.slots()];
        loop {
            for index in (grown..self.labels.all.len()).filter(|_| repeats || grown == 0) {
                effort.work += self.offer_successors(index as u32, &range, guide);
                effort.goes_on().filter(|()| self.queued <= MAX_CANDIDATES)?;
            }
            grown = self.labels.all.len();
            let Some(next) = (bucket..self.queue.len()).find(|&it| !self.queue[it].is_empty())
            else {
                return Some(());
            };
            if std::mem::replace(&mut bucket, next) != next {
                taken.fill(0);
                self.lower_ceilings();
                self.may_finish(&range, bucket, start, effort).then_some(())?;
            }
            let mut batch = std::mem::take(&mut self.queue[bucket]);
            self.queued -= batch.len();
            effort.work += 8 * batch.len() as u64;
            batch.retain(|candidate| !self.labels.rejects(candidate.slot, candidate.cost));
            batch.sort_unstable_by_key(|candidate| candidate.cost);
            effort.work += 35 * batch.len() as u64;
            for candidate in batch {
                let (slot, labels) = (candidate.slot, &self.labels.all[..]);
                if taken[slot as usize] >= width || self.labels.rejects(slot, candidate.cost) {
                    continue;
                }
                effort.work += 70;
                effort.goes_on().filter(|()| labels.len() <= effort.max_labels)?;
                let Some(label) = self.shape.build(labels, &candidate) else { continue };
                if label.edge_count > MAX_EDGES {
                    return None;
                }
                let fill = candidate.fill;
                if guide.is_none_or(|it| it.may_complete(slot, fill, label.cost, self.limit))
                    && let Some(place) =
                        self.labels.place_for(&label, &self.costs.penalties, &mut effort.work)
                    && guide.is_none_or(|it| {
                        self.completes(&label, it, partners.unwrap_or(labels), effort)
                    })
                    && self.labels.admit(&label, place, &mut effort.work)
                {
                    taken[slot as usize] += 1;
                    self.record(&label, repeats, &mut effort.work);
                }
            }
        }
    }

    /// Notes how the newest label may grow on.
    #[inline]
    fn record(&mut self, label: &Label, grows_on: bool, work: &mut u64) {
        let needed = self.partial_dominance.as_ref().filter(|_| grows_on).map(|dominance| {
            let lasting = self.shape.lasting_cuts(label.site.into());
            dominance.needed_steps(label, &self.labels, lasting, work)
        });
        self.barred.push(label.visited | !needed.unwrap_or(Set::FULL));
        if S::MERGES {
            let (cost, fill, visited) = (label.cost, self.context.fill(label.stats), label.visited);
            let index = self.labels.all.len() as u32 - 1;
            for list in &mut self.mergeable[label.slot as usize][usize::from(!label.is_free)..] {
                list.push(Mergeable { cost, fill, visited, label: index });
            }
        }
    }

    /// All further labels are heavier than those so far. So where only load is limited, one that
    /// remembers nothing dominates all that are no cheaper, and they need not even be built.
    fn lower_ceilings(&mut self) {
        if self.context.limits_only_load() && self.labels.dominance != Dominance::SameSites {
            for index in self.settled..self.labels.all.len() {
                let label @ Label { slot, cost, .. } = &self.labels.all[index];
                if label.is_free && self.shape.remembers_nothing(label) {
                    self.labels.lower_ceiling(*slot, *cost);
                }
            }
            self.settled = self.labels.all.len();
        }
    }

    /// Enumeration gets harder with each bucket of the first half. So it is given up once it has used
    /// a greater share of its labels, or of its work since `start`, than of those buckets.
    fn may_finish(
        &self,
        range: &RangeInclusive<i64>,
        bucket: usize,
        start: u64,
        effort: &Effort,
    ) -> bool {
        let share = (bucket + 1) as f64 / (self.shape.buckets().of(*range.end()) + 1) as f64;
        let is_within = |used: u64, most: u64| used as f64 <= share * most as f64;
        self.labels.dominance != Dominance::SameSites
            || *range.start() > 0
            || is_within(self.labels.all.len() as u64, effort.max_labels as u64)
                && is_within(effort.work - start, effort.max_work.saturating_sub(start))
    }

    /// Queues what a label makes with one more edge, or with an older label of which two at least
    /// one is free. Returns the work.
    #[inline]
    fn offer_successors(
        &mut self,
        index: u32,
        range: &RangeInclusive<i64>,
        guide: Option<&Guide>,
    ) -> u64 {
        let (label, buckets) = (&self.labels.all[index as usize], self.shape.buckets());
        if label.is_superseded {
            return 0;
        }
        let mut offer = |next: Candidate| {
            if range.contains(&next.fill)
                && guide
                    .is_none_or(|it| it.may_complete(next.slot, next.fill, next.cost, self.limit))
                && !self.labels.rejects(next.slot, next.cost)
            {
                self.queue[buckets.of(next.fill)].push(next);
                self.queued += 1;
            }
        };
        let barred = self.barred[index as usize];
        let mut tried = self.shape.extend(label, index, barred, self.limit, &mut offer);
        let fill = self.context.fill(label.stats);
        if S::MERGES && index as usize >= self.seeds {
            let last_bucket = buckets.of(range.end() - fill);
            for (other_slot, slot) in self.shape.merging(label.slot) {
                let others = self.mergeable[other_slot as usize][usize::from(label.is_free)].iter();
                let fits = |it: &&Mergeable| it.label < index && buckets.of(it.fill) <= last_bucket;
                for other in others.take_while(fits) {
                    tried += 1;
                    if !other.visited.meets(label.visited) {
                        let (cost, fill) = (label.cost + other.cost, fill + other.fill);
                        offer(Candidate {
                            cost,
                            fill,
                            slot,
                            parent: index,
                            edge: NONE,
                            other: other.label,
                        });
                    }
                }
            }
        }
        20 + 5 * tried as u64
    }
}
