//! A first design by Clarke-Wright savings: join chains of sites end to end, best saving first.

use rayon::prelude::*;

use crate::budget::Budget;
use crate::graph::spatial_index::SpatialIndex;
use crate::model::homing::{NearestHubs, outer_sites};
use crate::model::{
    Cost, Draft, Ends, Feature, GroupLimits, GroupStats, Length, Load, Node, Problem,
};
use crate::params::params;
use crate::search::drafts::group_of;

params! { const PARAMS: SavingsParams {
    /// Each end is paired with this many other ends, at least and at most.
    min_neighbours: usize = 8,
    max_neighbours: usize = 50,
    /// Within those, as many as make this many pairs.
    max_pairs: usize = 4_000_000,
    /// Each round looks for neighbours among the ends that are left, and so looks farther.
    rounds: usize = 5,
    /// Up to this many sites, annealing reshapes hub rings anyway, and does best from plain savings.
    max_plain_sites: usize = 2000,
}}

const NONE: Node = Node::MAX;

/// A path of sites, as seen from one of its ends.
#[derive(Clone, Copy)]
struct Chain {
    far_end: Node,
    stats: GroupStats,
}

struct Chains<'a> {
    problem: &'a Problem<'a>,
    limits: GroupLimits,
    /// Only where a group may end at another hub.
    hubs: Option<NearestHubs<'a>>,
    /// By node; up to date only at the ends.
    chains: Vec<Chain>,
    beside: Vec<[Node; 2]>,
}

/// Fills groups to at most `fill` of the capacity. `None` if the budget ran out first.
pub(super) fn savings(problem: &Problem, fill: f64, budget: &Budget) -> Option<Draft> {
    let lone = |node| Chain { far_end: node, stats: problem.stats(&[node]) };
    let mut limits = problem.limits;
    limits.max.load -= Load(((1.0 - fill) * limits.max.load.0 as f64).ceil() as i64);
    let mut chains = Chains {
        problem,
        limits,
        hubs: problem.features.has(Feature::Chains).then(|| NearestHubs::new(problem)),
        chains: problem.nodes().map(lone).collect(),
        beside: vec![[NONE; 2]; problem.nodes().len()],
    };
    let lightest = problem.sites().map(|site| problem.demand(site)).min()?;
    for _ in 0..PARAMS.rounds {
        let has_room = |end: Node| chains.chains[end].stats.load + lightest <= limits.max.load;
        let ends = problem.sites().filter(|&site| chains.is_end(site) && has_room(site)).collect();
        let pairs = ranked_pairs(&chains, ends, budget)?;
        if pairs.into_iter().filter(|&(_, a, b)| chains.join(a as Node, b as Node)).count() == 0 {
            break;
        }
    }
    Some(chains.into_draft())
}

fn ranked_pairs(
    chains: &Chains,
    ends: Vec<Node>,
    budget: &Budget,
) -> Option<Vec<(Cost, u32, u32)>> {
    let problem = chains.problem;
    // Weights in fifths, of the new link, of the difference in distance to the hub, and of the
    // group's price. Hub rings do best when they are drawn out towards the hub (Paessens, 1988).
    let [link_weight, radial_weight, group_weight] = if problem.topology.through_hub() {
        if problem.sites().len() > PARAMS.max_plain_sites { [10, 6, 5] } else { [5, 0, 5] }
    } else {
        [10 * problem.topology.connectivity(), 0, 10]
    };
    let count =
        (PARAMS.max_pairs / ends.len().max(1)).clamp(PARAMS.min_neighbours, PARAMS.max_neighbours);
    let count = count.min(ends.len().saturating_sub(1));
    let space = (!budget.spent()).then(|| SpatialIndex::new(problem, ends))?;
    let nearest = (!budget.spent()).then(|| space.nearest_slots(count))?;
    let pairs = nearest.par_iter().enumerate().filter_map(|(entry, &to)| {
        let from = entry / count;
        let is_repeat = (to as usize) < from
            && nearest[to as usize * count..][..count].contains(&(from as u32));
        let (a, b) = (space.nodes()[from], space.nodes()[to as usize]);
        let loss = (!is_repeat).then(|| {
            let (from_a, from_b) = (chains.spoke(a), chains.spoke(b));
            problem.cost(a, b) * link_weight
                - (from_a + from_b) * 5
                - (from_a.max(from_b) - from_a.min(from_b)) * radial_weight
                - problem.group_cost * group_weight
        })?;
        (loss <= Cost::ZERO).then_some((loss, a as u32, b as u32))
    });
    let mut pairs: Vec<_> = (!budget.spent()).then(|| pairs.collect())?;
    pairs.par_sort_unstable();
    (!budget.spent()).then_some(pairs)
}

impl Chains<'_> {
    fn is_end(&self, site: Node) -> bool {
        self.beside[site][1] == NONE
    }

    fn join(&mut self, a: Node, b: Node) -> bool {
        if !self.is_end(a) || !self.is_end(b) || self.chains[a].far_end == b {
            return false;
        }
        let (left, right) = (self.chains[a], self.chains[b]);
        let mut stats = left.stats + right.stats;
        stats.length += self.problem.length(a, b);
        let closed = stats.length + self.closing(left.far_end, right.far_end);
        if !self.limits.allow(stats.with_length(closed)) {
            return false;
        }
        self.chains[left.far_end] = Chain { far_end: right.far_end, stats };
        self.chains[right.far_end] = Chain { far_end: left.far_end, stats };
        for (end, other) in [(a, b), (b, a)] {
            let free = usize::from(self.beside[end][0] != NONE);
            self.beside[end][free] = other;
        }
        true
    }

    /// What a link from `site` to a hub costs; the mean of two where a group needs two hubs.
    fn spoke(&self, site: Node) -> Cost {
        let (hub, spoke) = self.problem.nearest_hub(site);
        self.hubs
            .as_ref()
            .map_or(spoke, |hubs| Cost((spoke + hubs.beside(site, Some(hub)).1).0 / 2))
    }

    /// The hub nearest to either end.
    fn hub(&self, a: Node, b: Node) -> (Node, Cost) {
        std::cmp::min_by_key(self.problem.nearest_hub(a), self.problem.nearest_hub(b), |hub| hub.1)
    }

    /// No less than what a chain with these ends needs to become a group, where length matters.
    fn closing(&self, a: Node, b: Node) -> Length {
        let problem = self.problem;
        if self.limits.length().is_none() {
            return Length::ZERO;
        }
        if let Some(hubs) = &self.hubs {
            return hubs.ends([a, b]).1.cable_length();
        }
        let (hub, spoke) = self.hub(a, b);
        if problem.topology.through_hub() {
            return problem.length(hub, a) + problem.length(hub, b);
        }
        spoke.cable_length() + problem.length(a, b) * problem.topology.closes_at_gateway().into()
    }

    fn into_draft(self) -> Draft {
        let firsts = self.problem.sites().into_par_iter();
        let firsts = firsts.filter(|&site| self.is_end(site) && site <= self.chains[site].far_end);
        let group = |first: Node| {
            let onward = |&(previous, site): &(Node, Node)| {
                let mut next = self.beside[site].into_iter();
                next.find(|&next| next != previous && next != NONE).map(|next| (site, next))
            };
            let sites = std::iter::successors(Some((NONE, first)), onward).map(|step| step.1);
            let sites: Vec<Node> = sites.collect();
            let ends = match &self.hubs {
                Some(hubs) => hubs.ends(outer_sites(&sites)).0,
                None => Ends::at(self.hub(first, self.chains[first].far_end).0),
            };
            group_of(self.problem, ends, sites)
        };
        Draft { groups: firsts.map(group).collect() }
    }
}
