//! Esau and Williams' savings heuristic for trees (section 1.3). It has no proven ratio.
//!
//! Every site starts with a spoke of its own. Again and again, the group that saves most by giving
//! up its spoke for a link to another group does so. Savings only fall, so each is worked out when
//! it comes to the top of a queue, through the k-d tree. Time: near-linear in practice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::constructed::Attempt;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::graph::kdtree::Step;
use crate::graph::spatial_index::SpatialIndex;
use crate::model::{Cost, Draft, DraftGroup, GroupStats, Load, Node, Problem};
use crate::union_find::UnionFind;

/// Search steps for each site between two refreshes of the cells, which then take a tenth or less.
const STEPS_PER_REFRESH: usize = 8;
/// Queue entries between two looks at the clock.
const POPS_PER_CHECK: usize = 256;
/// The leader of a cell whose sites are in several groups.
const MIXED: u32 = u32::MAX;

pub(super) fn design(cache: &ProblemCache, budget: &Budget) -> Attempt {
    let mut forest = Forest::new(cache.problem, cache.space());
    let mut queue: BinaryHeap<(Cost, usize)> = (0..forest.groups.len())
        .filter_map(|leader| Some((forest.saving(leader)?, leader)))
        .collect();
    let mut pops = 0;
    while let Some((saving, leader)) = queue.pop() {
        pops += 1;
        if pops % POPS_PER_CHECK == 0 && budget.spent() {
            return Attempt { draft: forest.into_draft(), finished: false };
        }
        if forest.saving(leader) == Some(saving) {
            let leader = forest.take_best_link(leader);
            queue.extend(forest.saving(leader).map(|saving| (saving, leader)));
        }
    }
    Attempt { draft: forest.into_draft(), finished: true }
}

/// The groups so far. Sites go by their slots in `space`, and groups by their leaders in `parts`.
struct Forest<'a> {
    problem: &'a Problem<'a>,
    space: &'a SpatialIndex<'a>,
    parts: UnionFind,
    groups: Vec<Group>,
    /// By leader, each site's cheapest link to a group that it fitted with when last asked.
    candidates: Vec<BinaryHeap<Reverse<(Cost, u32, u32)>>>,
    links: Vec<(usize, usize)>,
    lightest: Load,
    /// Each site's leader, and what each cell held, at the last refresh. Groups only grow, so
    /// these stay good for pruning.
    former_leaders: Vec<u32>,
    cells: Vec<Cell>,
    steps: usize,
}

#[derive(Clone, Copy)]
struct Group {
    size: GroupStats,
    hub: Node,
    spoke: Cost,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// Or [`MIXED`].
    sole_leader: u32,
    least: GroupStats,
}

impl<'a> Forest<'a> {
    fn new(problem: &'a Problem<'a>, space: &'a SpatialIndex<'a>) -> Self {
        let nodes = space.nodes();
        let alone = |&site: &Node| {
            let (hub, spoke) = problem.nearest_hub(site);
            Group { size: problem.stats(&[site]).with_length(spoke.cable_length()), hub, spoke }
        };
        let placeholder = |slot| BinaryHeap::from([Reverse((Cost::ZERO, slot, slot))]);
        let mut forest = Self {
            problem,
            space,
            parts: UnionFind::new(nodes.len()),
            groups: nodes.iter().map(alone).collect(),
            candidates: (0..nodes.len() as u32).map(placeholder).collect(),
            links: Vec::new(),
            lightest: nodes.iter().map(|&site| problem.demand(site)).min().unwrap_or_default(),
            former_leaders: Vec::new(),
            cells: Vec::new(),
            steps: 0,
        };
        forest.refresh_cells();
        forest
    }

    /// The most that the group might save, if it might save anything.
    fn saving(&self, leader: usize) -> Option<Cost> {
        let &Reverse((link, ..)) = self.candidates[leader].peek()?;
        let saving = self.groups[leader].spoke + self.problem.group_cost - link;
        (saving > Cost::ZERO).then_some(saving)
    }

    /// Makes the group's best link, or refreshes that candidate if it is stale. Returns the new leader.
    fn take_best_link(&mut self, leader: usize) -> usize {
        let Some(Reverse((link, from, to))) = self.candidates[leader].pop() else { return leader };
        let (own, other) = (self.groups[leader], self.parts.find(to as usize));
        if other != leader && own.fits(self.problem, link, self.groups[other].size) {
            self.links.push((from as usize, to as usize));
            let merged = self.merge(leader, other, link);
            if !self.is_full(merged) {
                self.candidates[merged].push(Reverse((link, from, to)));
            }
            return merged;
        }
        if let Some((link, to)) = self.cheapest_link(from as usize, leader) {
            self.candidates[leader].push(Reverse((link, from, to as u32)));
        }
        leader
    }

    fn merge(&mut self, a: usize, b: usize, link: Cost) -> usize {
        self.parts.join(a, b);
        let leader = self.parts.find(a);
        let (one, other) = (self.groups[a], self.groups[b]);
        let mut size = one.size + other.size;
        size.length += (link - one.spoke.max(other.spoke)).cable_length();
        self.groups[leader] = Group { size, ..if one.spoke < other.spoke { one } else { other } };
        let smaller = std::mem::take(&mut self.candidates[a + b - leader]);
        if self.is_full(leader) {
            self.candidates[leader] = BinaryHeap::new();
        } else {
            smaller.into_iter().for_each(|candidate| self.candidates[leader].push(candidate));
        }
        leader
    }

    fn is_full(&self, leader: usize) -> bool {
        let least = GroupStats::unlinked(self.lightest, 1);
        !self.groups[leader].fits(self.problem, Cost::ZERO, least)
    }

    /// The cheapest link that saves anything, from the site in slot `from` to a group that fits.
    fn cheapest_link(&mut self, from: usize, leader: usize) -> Option<(Cost, usize)> {
        if self.steps > STEPS_PER_REFRESH * self.groups.len() && !self.cells.is_empty() {
            self.refresh_cells();
        }
        let (problem, space, own) = (self.problem, self.space, self.groups[leader]);
        let (mut limit, mut found) = (own.spoke + problem.group_cost, None);
        space.visit(from, |step| {
            self.steps += 1;
            match step {
                Step::Cell { cell, squared } => {
                    let (link, cell) = (space.cost_at_least(squared), &self.cells[cell]);
                    link < limit
                        && cell.sole_leader != self.former_leaders[from]
                        && own.fits(problem, link, cell.least)
                }
                Step::Point { slot, .. } => {
                    let other = self.parts.find(slot);
                    let size = self.groups[other].size;
                    if other != leader && own.fits(problem, Cost::ZERO, size) {
                        let link = problem.cost(space.nodes()[from], space.nodes()[slot]);
                        if link < limit && own.fits(problem, link, size) {
                            (limit, found) = (link, Some((link, slot)));
                        }
                    }
                    true
                }
            }
        });
        found
    }

    fn refresh_cells(&mut self) {
        self.steps = 0;
        self.former_leaders =
            (0..self.groups.len()).map(|slot| self.parts.find(slot) as u32).collect();
        let of_slot = |slot: usize| {
            let sole_leader = self.former_leaders[slot];
            Cell { sole_leader, least: self.groups[sole_leader as usize].size }
        };
        self.cells = self.space.summarise(of_slot, |a, b| Cell {
            sole_leader: if a.sole_leader == b.sole_leader { a.sole_leader } else { MIXED },
            least: a.least.min(b.least),
        });
    }

    fn into_draft(mut self) -> Draft {
        let nodes = self.space.nodes();
        let mut members = vec![(Vec::new(), Vec::new()); nodes.len()];
        for (slot, &site) in nodes.iter().enumerate() {
            members[self.parts.find(slot)].0.push(site);
        }
        for &(a, b) in &self.links {
            members[self.parts.find(a)].1.push((nodes[a], nodes[b]));
        }
        (members.into_iter().zip(&self.groups))
            .filter(|((sites, _), _)| !sites.is_empty())
            .map(|((sites, links), group)| {
                DraftGroup::spoked(self.problem, group.hub, sites, links)
            })
            .collect()
    }
}

impl Group {
    /// Whether this group may give up its spoke for a `link` to a group of size `other`.
    fn fits(&self, problem: &Problem, link: Cost, other: GroupStats) -> bool {
        let mut merged = self.size + other;
        merged.length += (link - self.spoke).cable_length();
        problem.limits.allow(merged)
    }
}
