//! The pricing problem at one root: a labelling algorithm for the rings of least reduced cost.
//! Every cost in this module is a reduced cost.
//!
//! Exact pricing relaxes rings to ng-routes (Baldacci, Mingozzi and Roberti): a path may return to
//! a site once it has passed one whose ng-set does not hold that site.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::context::Context;
use super::edge_index::RootEdges;
use super::reduced_costs::{FORBIDDEN, ReducedCosts};
use crate::exact::set::{Set, has, members, only};
use crate::exact::table::Table;
use crate::lp::branch_and_bound::Stop;
use crate::model::{GroupStats, Length, Load};

/// More labels at one root mean that groups are too large for pricing to pay.
const MAX_LABELS: usize = 400_000;
/// Heuristic pricing tries this many of a site's shortest links, and as many of its cheapest.
const SPARSE_LINKS: usize = 5;
/// A walk this long circles among light sites, and its cost might overflow.
const MAX_WALK: u16 = 2000;
/// Labels between two questions whether to stop.
pub(super) const STOP_INTERVAL: usize = 32;
/// Labels between two questions whether enough rings are found.
const ENOUGH_INTERVAL: usize = 512;

/// A path from the root.
#[derive(Clone, Copy)]
pub(super) struct Label {
    /// The sites that it remembers, and may not go on to.
    pub visited: Set,
    pub cost: i64,
    pub load: i64,
    pub length: i64,
    /// The index of the label before; the root's own label is 0.
    pub parent: u32,
    pub count: u16,
    /// The number of sites stands for the root.
    pub site: u16,
}

/// The sites of the path that ends in `labels[index]`, from its far end.
pub(super) fn path_of(labels: &[Label], mut index: usize) -> Vec<usize> {
    let mut path = Vec::new();
    while index != 0 {
        path.push(labels[index].site.into());
        index = labels[index].parent as usize;
    }
    path
}

#[derive(Default)]
pub(super) struct Labelling {
    pub labels: Vec<Label>,
    /// The labels that no earlier one dominated.
    pub settled: Vec<u32>,
    /// The cost and the last label of each ring under the threshold.
    pub rings: Vec<(i64, u32)>,
    /// Whether the search ended early, with enough rings.
    pub partial: bool,
}

pub(super) struct Labeller<'a> {
    pub context: &'a Context<'a>,
    pub table: &'a Table,
    pub reachable: Set,
    /// By site and then for the root, the cost of each link that may be used.
    links: Vec<Vec<(usize, i64)>>,
    pub start: Label,
    costs: &'a ReducedCosts,
    /// The edges at this root.
    pub own: &'a RootEdges,
    /// Those at the root where a path ends, which is this one unless it has chains.
    mate: &'a RootEdges,
    /// By site, the length of a link from this root, and to that one.
    start_lengths: Vec<i64>,
    end_lengths: Vec<i64>,
}

impl<'a> Labeller<'a> {
    pub fn new(context: &'a Context, costs: &'a ReducedCosts, index: usize) -> Self {
        let (table, root) = (context.model.table, &context.model.roots[index]);
        let own = &context.index.roots[index];
        let mut links = vec![Vec::new(); table.sites];
        for site in members(root.reachable) {
            let priced = members(root.reachable)
                .map(|other| (other, costs.of(context.index.link(site, other))));
            links[site].extend(priced.filter(|link| link.1 < FORBIDDEN));
        }
        let lengths = |hub: usize| {
            let length = |site| {
                root.gateway.map_or(table.spoke(hub, site), |gateway| table.link(gateway, site))
            };
            (0..table.sites).map(length).collect()
        };
        let start = Label {
            visited: Set::EMPTY,
            cost: costs.of(own.open),
            load: root.gateway.map_or(0, |gateway| table.demands[gateway]),
            length: root.gateway.map_or(0, |gateway| table.spoke(root.hub, gateway)),
            parent: 0,
            count: root.gateway.is_some().into(),
            site: table.sites as u16,
        };
        let ends = members(root.reachable).map(|site| (site, costs.of(own.ends[site])));
        links.push(ends.filter(|end| end.1 < FORBIDDEN && start.cost < FORBIDDEN).collect());
        Self {
            context,
            table,
            reachable: root.reachable,
            links,
            start,
            costs,
            own,
            mate: &context.index.roots[own.mate],
            start_lengths: lengths(root.hub),
            end_lengths: lengths(context.model.roots[own.mate].hub),
        }
    }

    /// Keeps only each site's shortest and cheapest links, which makes pricing a fast heuristic.
    pub fn sparsify(&mut self) {
        let all = self.links[..self.table.sites].iter_mut().enumerate();
        for (site, links) in all.filter(|(_, links)| links.len() > 2 * SPARSE_LINKS) {
            links.select_nth_unstable_by_key(SPARSE_LINKS, |&(other, cost)| (cost, other));
            links[SPARSE_LINKS..].select_nth_unstable_by_key(SPARSE_LINKS, |&(other, _)| {
                (self.table.link(site, other), other)
            });
            links.truncate(2 * SPARSE_LINKS);
        }
    }

    /// The cost of the link that ends a path at `site`.
    #[inline]
    pub fn end(&self, site: usize) -> i64 {
        self.costs.of(self.mate.ends[site])
    }

    /// The rings of at most one site beside the root: each one's cost and that site.
    pub fn short_rings(&self) -> Vec<(i64, Option<usize>)> {
        let mut rings = vec![(self.start.cost + self.costs.of(self.own.lone), None)];
        let doubled = |site| (self.start.cost + self.costs.of(self.own.doubled[site]), Some(site));
        rings.extend(members(self.reachable).map(doubled));
        rings
    }

    /// The sites that `label` can go on to, and at what cost.
    #[inline]
    pub fn steps(&self, label: &Label) -> &[(usize, i64)] {
        &self.links[usize::from(label.site)]
    }

    /// The path that goes on from `labels[parent]` to `site`, unless it breaks a rule.
    #[inline]
    pub fn extend(&self, label: &Label, parent: usize, site: usize, cost: i64) -> Option<Label> {
        let table = self.table;
        let link = if parent == 0 {
            self.start_lengths[site]
        } else {
            table.link(label.site.into(), site)
        };
        let next = Label {
            visited: label.visited | only(site),
            cost: label.cost + cost,
            load: label.load + table.demands[site],
            length: label.length.saturating_add(link),
            parent: parent as u32,
            count: label.count + 1,
            site: site as u16,
        };
        let stats = GroupStats::unlinked(Load(next.load), next.count.into());
        self.context.limits.allow(stats.with_length(Length(next.length))).then_some(next)
    }

    /// The cost and the length of the ring that a path of two or more sites closes into.
    #[inline]
    pub fn close(&self, label: &Label) -> Option<(i64, i64)> {
        let site = label.site.into();
        let length = label.length.saturating_add(*self.end_lengths.get(site)?);
        (label.parent != 0 && self.table.allows_length(length))
            .then(|| (label.cost + self.end(site), length))
    }

    /// The rings that cost under `threshold`. With `ng_sets` they include one at least as cheap as
    /// any elementary ring; without, they are elementary, but found by a heuristic. `None` if that
    /// takes too many labels or `stop` says so.
    pub fn label(
        &self,
        ng_sets: Option<&[Set]>,
        threshold: i64,
        enough: impl Fn(&Labelling) -> bool,
        stop: Stop,
        work: &mut u64,
    ) -> Option<Labelling> {
        let (Context { levels, limits, .. }, sites) = (self.context, self.table.sites);
        let room = |label: &Label| levels.left(self.table, label.load, label.count.into());
        let end = |site| self.end(site);
        let (links, no_bounds) = (&self.links[..sites], vec![-FORBIDDEN / 2; sites]);
        let bounds = ng_sets
            .map(|_| levels.completion_bounds(room(&self.start), self.reachable, links, end, work));
        let mut found = Labelling { labels: vec![self.start], ..Labelling::default() };
        let mut buckets: Vec<Vec<Label>> = vec![Vec::new(); self.table.sites];
        // Labels settle in order of load, so a bucket need not compare loads.
        let mut waiting = BinaryHeap::from([Reverse((0, 0, 0u32))]);
        let dominates = |a: &Label, b: &Label| {
            a.cost <= b.cost
                && (ng_sets.is_none() || !a.visited.meets(!b.visited))
                && (limits.sites().is_none() || a.count <= b.count)
                && (limits.length().is_none() || a.length <= b.length)
        };
        while let Some(Reverse((_, _, index))) = waiting.pop() {
            let label = found.labels[index as usize];
            // A path of one site cannot close as longer ones do, so it dominates none.
            if label.parent != 0 {
                let bucket = &mut buckets[usize::from(label.site)];
                *work += 60 + bucket.len() as u64;
                if bucket.iter().any(|other| dominates(other, &label)) {
                    continue;
                }
                bucket.retain(|other| !dominates(&label, other));
                bucket.push(label);
            }
            found.settled.push(index);
            let asks = found.settled.len().is_multiple_of(STOP_INTERVAL);
            if found.labels.len() > MAX_LABELS || label.count > MAX_WALK || (asks && stop()) {
                return None;
            } else if found.settled.len().is_multiple_of(ENOUGH_INTERVAL) && enough(&found) {
                found.partial = true;
                break;
            }
            if let Some((cost, _)) = self.close(&label).filter(|ring| ring.0 < threshold) {
                found.rings.push((cost, index));
            }
            let rests = bounds.as_ref().map_or(&no_bounds[..], |all| &all[room(&label) * sites..]);
            *work += 3 * self.steps(&label).len() as u64;
            for &(site, cost) in self.steps(&label) {
                if label.cost + cost + rests[site] >= threshold || has(&label.visited, site) {
                    continue;
                }
                let Some(mut next) = self.extend(&label, index as usize, site, cost) else {
                    continue;
                };
                next.visited &= ng_sets.map_or(Set::FULL, |ng_sets| ng_sets[site]);
                *work += 10 + buckets[site].len() as u64;
                if index == 0 || !buckets[site].iter().any(|other| dominates(other, &next)) {
                    waiting.push(Reverse((next.load, next.cost, found.labels.len() as u32)));
                    found.labels.push(next);
                }
            }
        }
        Some(found)
    }
}
