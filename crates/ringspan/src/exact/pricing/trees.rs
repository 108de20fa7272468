//! Trees as labels. A label is some branches at a site, without that site. It points *down* if it
//! lacks a spoke, and *up* if one of its branches is or holds the spoke. A tree is one of each at any
//! of its sites.

use super::column::Column;
use super::completion::Step;
use super::context::Context;
use super::graph::Graph;
use super::label_index::{Buckets, LabelIndex};
use super::labels::{Label, NONE};
use super::reduced_costs::{FORBIDDEN, ReducedCosts};
use super::shape::{Candidate, Join, Shape, step_to};
use crate::exact::set::{Set, has, only};

/// A label's slot is its site if it points down, and `sites` further on if up. It is free if it is
/// a single branch.
pub(super) struct Trees<'a> {
    context: &'a Context<'a>,
    costs: &'a ReducedCosts,
    /// Without them, trees are elementary.
    pub ng_sets: Option<&'a [Set]>,
    sites: usize,
    /// By slot, the links that make its labels a branch at another site.
    links: Vec<Vec<Step>>,
    /// By site.
    spokes: Vec<Vec<Step>>,
}

impl<'a> Trees<'a> {
    /// `sparse` has the only links to try from each site, in heuristic pricing.
    pub fn new(
        context: &'a Context,
        costs: &'a ReducedCosts,
        graph: &Graph,
        sparse: Option<&[Set]>,
        work: &mut u64,
    ) -> Self {
        let sites = context.model.table.sites;
        let (mut links, mut spokes) = (vec![Vec::new(); 2 * sites], vec![Vec::new(); sites]);
        for &index in &graph.edges {
            let (edge, step) =
                (&context.model.edges[index as usize], |to| step_to(context, costs, index, to));
            match (edge.from(), edge.to()) {
                (Some(from), Some(to)) if sparse.is_none_or(|all| has(&all[from], to)) => {
                    links[to].push(step(from));
                    links[sites + from].push(step(to));
                }
                (None, Some(gateway)) => spokes[gateway].push(step(gateway)),
                _ => {}
            }
        }
        *work += 20 * graph.edges.len() as u64;
        Self { context, costs, ng_sets: None, sites, links, spokes }
    }

    #[inline]
    fn opposite(&self, slot: usize) -> usize {
        if slot < self.sites { slot + self.sites } else { slot - self.sites }
    }

    #[inline]
    fn own_fill(&self, site: usize) -> i64 {
        self.context.fill(self.context.site_stats(site))
    }
}

impl Shape for Trees<'_> {
    const MERGES: bool = true;

    fn buckets(&self) -> Buckets {
        Buckets::new(self.context.fill(self.context.limits.max))
    }

    fn slots(&self) -> usize {
        2 * self.sites
    }

    fn seeds(&self) -> Vec<Label> {
        (0..self.sites).map(|site| Label::seed(site, site)).collect()
    }

    fn opening(&self) -> Option<u32> {
        None
    }

    fn short_groups(&self, _: i64) -> Vec<(i64, Column)> {
        Vec::new()
    }

    fn ng_sets(&self) -> Option<&[Set]> {
        self.ng_sets
    }

    fn remembers_nothing(&self, label: &Label) -> bool {
        label.visited.is_empty() && label.state.ones.is_empty()
    }

    /// A label takes in its site before it leaves.
    fn lasting_cuts(&self, site: usize) -> Set {
        self.costs.penalties.weights[site].ones
    }

    #[inline]
    fn extend(
        &self,
        label: &Label,
        index: u32,
        barred: Set,
        _: i64,
        mut offer: impl FnMut(Candidate),
    ) -> usize {
        let (context, site) = (self.context, usize::from(label.site));
        let max_fill = context.fill(context.limits.max);
        let mut take = |steps: &[Step], first_slot: usize, fill: i64| {
            for step in steps.iter().filter(|step| fill + step.fill <= max_fill) {
                let to = step.to as usize;
                if !has(&barred, to) {
                    let (cost, slot) = (label.cost + step.cost, (first_slot + to) as u32);
                    let fill = fill + step.fill - self.own_fill(to);
                    offer(Candidate {
                        cost,
                        fill,
                        slot,
                        parent: index,
                        edge: step.edge,
                        other: NONE,
                    });
                }
            }
        };
        let links = &self.links[label.slot as usize];
        take(links, label.slot as usize - site, context.fill(label.stats) + self.own_fill(site));
        if label.edge_count == 0 {
            take(&self.spokes[site], self.sites, 0);
        }
        links.len() / 2
    }

    fn merging(&self, slot: u32) -> impl Iterator<Item = (u32, u32)> {
        let opposite = self.opposite(slot as usize) as u32;
        [(opposite, slot.max(opposite))]
            .into_iter()
            .chain((slot < opposite).then_some((slot, slot)))
    }

    #[inline]
    fn build(&self, labels: &[Label], candidate: &Candidate) -> Option<Label> {
        let (context, penalties) = (self.context, &self.costs.penalties);
        let (from, slot) = (&labels[candidate.parent as usize], candidate.slot as usize);
        let (near, site) = (usize::from(from.site), slot.min(self.opposite(slot)));
        let Candidate { cost, parent, edge, other, .. } = *candidate;
        let mut label = Label { cost, parent, edge, other, ..Label::seed(slot, site) };
        label.edge_count = from.edge_count + 1;
        if let Some(other) = labels.get(other as usize) {
            let (state, penalty) = penalties.add(&from.state, &other.state);
            (label.state, label.cost) = (state, cost + penalty);
            (label.visited, label.stats) = (from.visited | other.visited, from.stats + other.stats);
            (label.length, label.hub) =
                (from.length.saturating_add(other.length), from.hub + other.hub);
            (label.edge_count, label.is_free) = (from.edge_count + other.edge_count, false);
        } else if near == site {
            let edge = &context.model.edges[edge as usize];
            label.stats = context.link_stats(edge.cost - context.model.table.group_cost);
            (label.length, label.hub) =
                (edge.cost, context.model.roots[edge.root as usize].hub as u32);
        } else {
            let link = context.model.edges[edge as usize].cost;
            let (state, penalty) = penalties.add(&from.state, &penalties.weights[near]);
            (label.state, label.cost) =
                (state.within(penalties.remembering(near, site)), cost + penalty);
            label.visited =
                (from.visited | only(near)) & self.ng_sets.map_or(Set::FULL, |all| all[site]);
            label.stats = from.stats + context.site_stats(near) + context.link_stats(link);
            (label.length, label.hub) = (from.length.saturating_add(link), from.hub);
        }
        context.limits.allow(label.stats + context.site_stats(site)).then_some(label)
    }

    fn completion_bounds(&self, index: &LabelIndex, work: &mut u64) -> Vec<i64> {
        let mut bounds = Vec::new();
        for slot in 0..self.slots() {
            let own = index.buckets.of(self.own_fill(slot % self.sites));
            let least = index.least(self.opposite(slot));
            bounds.extend(
                (0..least.len()).map(|it| it.checked_sub(own).map_or(FORBIDDEN, |it| least[it])),
            );
        }
        *work += bounds.len() as u64;
        bounds
    }

    #[inline]
    fn join(
        &self,
        label: &Label,
        (index, partners): (&LabelIndex, &[Label]),
        _: &[bool],
        mut limit: i64,
        mut visit: impl FnMut(Join, &mut i64),
    ) -> u64 {
        let (context, site) = (self.context, usize::from(label.site));
        let (room, mut work) = (context.limits.max - label.stats - context.site_stats(site), 20);
        let slot = self.opposite(label.slot as usize);
        index.scan(
            slot,
            context.fill(room).max(0),
            label.cost,
            &mut limit,
            |partner, cost, limit| {
                let other = &partners[partner as usize];
                work += 10;
                if !other.visited.meets(label.visited) && other.stats.within(room) {
                    work += 25;
                    let cost =
                        cost + self.costs.penalties.joining(&label.state, &other.state, Some(site));
                    if cost < *limit {
                        visit(Join { cost, partner, edge: NONE }, limit);
                    }
                }
            },
        );
        work
    }
}
