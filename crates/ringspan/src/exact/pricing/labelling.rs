//! Bidirectional labelling, for rings and trees alike. Every cost in this module is a reduced cost.
//!
//! Labels first grow to half of the binding resource. Every group is then one of those and a seed,
//! or else a label that has just passed the half and one that has not.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::column::Column;
use super::completion::Step;
use super::context::Context;
use super::label_index::{Buckets, LabelIndex};
use super::labels::{Dominance, Label, Labels, NONE};
use super::reduced_costs::ReducedCosts;
use crate::exact::edges::Kind;
use crate::exact::set::{Set, only};
use crate::graph::ng_sets::Stop as ColumnStop;
use crate::lp::branch_and_bound::Stop;

/// With their candidates, this many take some 200 MB.
const MAX_LABELS: usize = 600_000;
const MAX_CANDIDATES: usize = 4_000_000;
/// A label with so many edges circles among light sites, and its cost might overflow.
const MAX_EDGES: u16 = 600;
/// Work between two questions whether to stop.
const STOP_INTERVAL: u64 = 200_000;

/// The step along an edge, which need not exist, to a site.
#[inline]
pub(super) fn step_to(context: &Context, costs: &ReducedCosts, edge: u32, site: usize) -> Step {
    let length = context.model.edges.get(edge as usize).map_or(0, |edge| match edge.kind {
        Kind::Open => edge.cost - context.model.table.group_cost,
        _ => edge.cost,
    });
    let fill = context.fill(context.site_stats(site) + context.link_stats(length));
    Step { cost: costs.of(edge), fill, to: site as u32, edge }
}

/// A label that is not built yet. Its cost lacks what the rank-1 cuts will add.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub cost: i64,
    pub fill: i64,
    pub slot: u32,
    pub parent: u32,
    pub edge: u32,
    pub other: u32,
}

/// A whole group: a label, its partner, and the edge between them if they are at different sites.
#[derive(Clone, Copy)]
pub(super) struct Join {
    pub cost: i64,
    pub partner: u32,
    pub edge: u32,
}

/// How the labels of one kind of group grow and join.
pub(super) trait Shape {
    /// Whether two labels at one site make a third.
    const MERGES: bool;

    fn buckets(&self) -> Buckets;

    fn slots(&self) -> usize;

    fn seeds(&self) -> Vec<Label>;

    /// The edge that every group has and no label, if there is one.
    fn opening(&self) -> Option<u32>;

    /// The groups under `threshold` that are too short for labels.
    fn short_groups(&self, threshold: i64) -> Vec<(i64, Column)>;

    /// Offers the label with each further edge, unless that cannot end under `limit`. Returns how
    /// many it tried.
    fn extend(&self, label: &Label, index: u32, limit: i64, offer: impl FnMut(Candidate)) -> usize;

    /// The slots whose labels merge with one in `slot`, each with the slot of the result.
    fn merging(&self, slot: u32) -> impl Iterator<Item = (u32, u32)>;

    /// `None` if it breaks a limit.
    fn build(&self, labels: &[Label], candidate: &Candidate) -> Option<Label>;

    /// By slot and the bucket of the room left, the least cost of completing a label from `index`.
    fn completion_bounds(&self, index: &LabelIndex, work: &mut u64) -> Vec<i64>;

    /// Visits the joins of `label` that cost under `limit`, which `visit` may lower. Returns the work.
    fn join(
        &self,
        label: &Label,
        partners: (&LabelIndex, &[Label]),
        limit: i64,
        visit: impl FnMut(Join, &mut i64),
    ) -> u64;
}

/// The labels that others must be able to join.
struct Guide {
    index: LabelIndex,
    bounds: Vec<i64>,
}

impl Guide {
    #[inline]
    fn may_complete(&self, slot: u32, fill: i64, cost: i64, limit: i64) -> bool {
        let buckets = self.index.buckets;
        let cell = slot as usize * buckets.count() + buckets.of(buckets.max_fill - fill);
        cost + self.bounds[cell] < limit
    }
}

/// What a labelling may use, and has used.
pub(super) struct Effort<'a> {
    pub work: u64,
    pub max_work: u64,
    pub max_labels: usize,
    pub stop: Stop<'a>,
    next_question: u64,
}

impl<'a> Effort<'a> {
    pub fn new(max_work: u64, stop: Stop<'a>) -> Self {
        Self { work: 0, max_work, max_labels: MAX_LABELS, stop, next_question: 0 }
    }

    #[inline]
    fn goes_on(&mut self) -> Option<()> {
        if self.work < self.next_question {
            return Some(());
        }
        self.next_question = self.work + STOP_INTERVAL;
        (self.work <= self.max_work && !(self.stop)()).then_some(())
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
    context: &'a Context<'a>,
    costs: &'a ReducedCosts,
    shape: &'a S,
    pub labels: Labels,
    /// By bucket, and how many there are.
    queue: Vec<Vec<Candidate>>,
    queued: usize,
    /// By slot, oldest first: the free labels, and all.
    mergeable: Vec<[Vec<Mergeable>; 2]>,
    seeds: usize,
    /// The labels up to half of the resource come first.
    first_half: usize,
    /// Only groups under this cost are of interest, and two labels make one if under `limit`.
    threshold: i64,
    limit: i64,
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
        Self {
            context,
            costs,
            shape,
            seeds: labels.all.len(),
            labels,
            queue: vec![Vec::new(); shape.buckets().count()],
            queued: 0,
            mergeable: vec![Default::default(); if S::MERGES { shape.slots() } else { 0 }],
            first_half: 0,
            threshold,
            limit: threshold - shape.opening().map_or(0, |edge| costs.of(edge)),
        }
    }

    /// Up to `most` groups under the threshold, from the cheapest on.
    pub fn price(&mut self, most: usize, effort: &mut Effort) -> Option<Vec<(i64, Column)>> {
        let guide = self.grow_both_halves(false, effort)?;
        // Keyed by cost, since most groups are found twice.
        let (mut best, mut limit) = (BTreeMap::new(), self.limit);
        let (labels, seeds) = (&self.labels.all[..], self.index(self.seeds, effort));
        for (at, label) in labels.iter().enumerate().rev() {
            effort.goes_on()?;
            if guide.may_complete(label.slot, self.context.fill(label.stats), label.cost, limit) {
                let partners = if at < self.first_half { &seeds } else { &guide.index };
                let mut found = None;
                effort.work += self.shape.join(label, (partners, labels), limit, |join, limit| {
                    (found, *limit) = (Some(join), join.cost);
                });
                best.extend(found.map(|join| (join.cost, (at, join))));
                if best.len() > most {
                    limit = best.pop_last()?.0;
                }
            }
        }
        let column =
            |(cost, (at, join))| (cost + self.threshold - self.limit, self.column(at, join));
        let mut groups = self.shape.short_groups(self.threshold);
        groups.extend(best.into_iter().map(column));
        effort.work += 400 * groups.len() as u64;
        groups.sort_by_key(|group| group.0);
        groups.truncate(most);
        Some(groups)
    }

    /// Finds a label that dominates each part of each group under the threshold.
    pub fn grow_in_full(&mut self, effort: &mut Effort) -> Option<()> {
        self.grow_both_halves(true, effort).map(drop)
    }

    /// Reduced-cost fixing: the edges of every group under the threshold.
    pub fn usable_edges(&mut self, effort: &mut Effort) -> Option<Vec<u32>> {
        self.grow_in_full(effort)?;
        let (guide, labels) = (self.guide(effort), &self.labels.all[..]);
        let mut is_used = vec![false; self.context.model.edges.len()];
        for (_, column) in self.shape.short_groups(self.threshold) {
            column.edges.iter().for_each(|&edge| is_used[edge as usize] = true);
        }
        for (index, label) in (0..).zip(labels) {
            effort.goes_on()?;
            let tried = self.shape.extend(label, index, self.limit, |next| {
                is_used[next.edge as usize] = is_used[next.edge as usize]
                    || guide.may_complete(next.slot, next.fill, next.cost, self.limit)
                        && (self.shape.build(labels, &next))
                            .is_some_and(|it| self.completes(&it, &guide, labels, effort));
            });
            effort.work += 20 + 4 * tried as u64;
        }
        if let Some(opening) = self.shape.opening() {
            is_used[opening as usize] = is_used.contains(&true);
        }
        effort.work += is_used.len() as u64;
        Some((0..).zip(is_used).filter(|entry| entry.1).map(|entry| entry.0).collect())
    }

    /// The groups under the threshold, and of those on the same sites only the shortest. `relaxed`
    /// has grown in full, and its labels tell which others can be completed.
    pub fn enumerate(&mut self, relaxed: &Self, effort: &mut Effort) -> Option<Vec<Column>> {
        let guide = relaxed.guide(effort);
        let (guide, partners) = (Some(&guide), Some(&relaxed.labels.all[..]));
        let [first, second] = self.halves();
        self.grow(first, guide, partners, true, effort)?;
        self.first_half = self.labels.all.len();
        self.grow(second, guide, partners, false, effort)?;
        let (model, labels) = (self.context.model, &self.labels.all[..]);
        let [seeds, lighter] = [self.seeds, self.first_half].map(|count| self.index(count, effort));
        let mut shortest: FxHashMap<(Set, u32), (i64, usize, Join)> = FxHashMap::default();
        for (at, label) in
            labels.iter().enumerate().skip(self.seeds).filter(|it| !it.1.is_superseded)
        {
            effort.goes_on().filter(|()| shortest.len() <= effort.max_labels)?;
            let (partners, mut joins) = (if at < self.first_half { &seeds } else { &lighter }, 0);
            effort.work += self.shape.join(label, (partners, labels), self.limit, |join, _| {
                let partner = &labels[join.partner as usize];
                let link = model.edges.get(join.edge as usize).map_or(0, |edge| edge.cost);
                let new = (label.length + link + partner.length, at, join);
                let sites = label.visited | partner.visited | only(label.site.into());
                match shortest.entry((sites, label.hub + partner.hub)) {
                    Entry::Vacant(entry) => _ = entry.insert(new),
                    Entry::Occupied(mut old) => {
                        let edges =
                            |&(_, at, join): &(i64, usize, Join)| self.column(at, join).edges;
                        let order = new.0.cmp(&old.get().0);
                        if order.then_with(|| edges(&new).cmp(&edges(old.get()))).is_lt() {
                            old.insert(new);
                        }
                    }
                }
                joins += 1;
            });
            effort.work += 400 * joins;
        }
        let mut joins: Vec<_> = shortest.into_values().collect();
        joins.sort_unstable_by_key(|&(_, at, join)| (at, join.partner));
        let short = self.shape.short_groups(self.threshold).into_iter().map(|group| group.1);
        Some(joins.into_iter().map(|(_, at, join)| self.column(at, join)).chain(short).collect())
    }

    fn halves(&self) -> [RangeInclusive<i64>; 2] {
        let max_fill = self.shape.buckets().max_fill;
        [0..=max_fill / 2, max_fill / 2 + 1..=max_fill]
    }

    /// Returns the guide to the first half. Labels of the second grow on only if `in_full`.
    fn grow_both_halves(&mut self, in_full: bool, effort: &mut Effort) -> Option<Guide> {
        let [first, second] = self.halves();
        self.grow(first, None, None, true, effort)?;
        self.first_half = self.labels.all.len();
        let guide = self.guide(effort);
        self.grow(second, Some(&guide), None, in_full, effort)?;
        Some(guide)
    }

    /// Of the first `count` labels.
    fn index(&self, count: usize, effort: &mut Effort) -> LabelIndex {
        let (slots, buckets) = (self.shape.slots(), self.shape.buckets());
        effort.work += (60 * count + 2 * slots * buckets.count()) as u64;
        LabelIndex::new(self.context, &self.labels.all[..count], slots, buckets)
    }

    fn guide(&self, effort: &mut Effort) -> Guide {
        let index = self.index(self.labels.all.len(), effort);
        Guide { bounds: self.shape.completion_bounds(&index, &mut effort.work), index }
    }

    #[inline]
    fn completes(
        &self,
        label: &Label,
        guide: &Guide,
        partners: &[Label],
        effort: &mut Effort,
    ) -> bool {
        let mut found = false;
        if guide.may_complete(label.slot, self.context.fill(label.stats), label.cost, self.limit) {
            effort.work +=
                self.shape.join(label, (&guide.index, partners), self.limit, |_, limit| {
                    (found, *limit) = (true, i64::MIN);
                });
        }
        found
    }

    /// Adds the labels whose fill is in `range`, bucket by bucket. With a guide, only those that
    /// one of its `partners` completes; by default these are the labels here. The new ones grow on
    /// if `repeats`.
    fn grow(
        &mut self,
        range: RangeInclusive<i64>,
        guide: Option<&Guide>,
        partners: Option<&[Label]>,
        repeats: bool,
        effort: &mut Effort,
    ) -> Option<()> {
        let (mut grown, mut bucket) = (0, 0);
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
            }
            let mut batch = std::mem::take(&mut self.queue[bucket]);
            batch.sort_unstable_by_key(|candidate| candidate.cost);
            self.queued -= batch.len();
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
                    if S::MERGES {
                        let (cost, visited) = (label.cost, label.visited);
                        let index = self.labels.all.len() as u32 - 1;
                        for list in
                            &mut self.mergeable[slot as usize][usize::from(!label.is_free)..]
                        {
                            list.push(Mergeable { cost, fill, visited, label: index });
                        }
                    }
                }
            }
        }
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
        let mut tried = self.shape.extend(label, index, self.limit, &mut offer);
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

    fn column(&self, at: usize, join: Join) -> Column {
        let labels = &self.labels.all;
        let mut edges = Vec::from_iter(self.shape.opening());
        edges.extend((join.edge != NONE).then_some(join.edge));
        let mut stops = vec![ColumnStop { site: labels[at].site, parent: 0 }];
        // Each label still to unfold, with the stop that it hangs on.
        let mut waiting = vec![(at as u32, 0), (join.partner, 0)];
        while let Some((index, mut stop)) = waiting.pop() {
            let Some(label) = labels.get(index as usize) else { continue };
            let is_site = usize::from(label.site) < self.context.model.table.sites;
            if is_site && label.site != stops[usize::from(stop)].site {
                stops.push(ColumnStop { site: label.site, parent: stop });
                stop = stops.len() as u16 - 1;
            }
            edges.extend((label.edge != NONE).then_some(label.edge));
            waiting.extend([(label.parent, stop), (label.other, stop)]);
        }
        Column::new(self.context.model, edges, stops)
    }
}
