//! A first design by Clarke and Wright's savings: join chains of sites end to end, best first.

use rayon::prelude::*;

use super::candidate::group_of;
use super::limits::{LOAD, Limits};
use crate::budget::Budget;
use crate::graph::space::Space;
use crate::model::{Cost, Draft, Load, Node, Problem, Topology};

/// Each end is tried with this many other ends, at least and at most.
const NEIGHBOURS: (usize, usize) = (8, 50);
/// Within those, as many as make this many pairs.
const MOST_PAIRS: usize = 4_000_000;
/// Each round looks for neighbours among the ends that are left, and so looks farther.
const ROUNDS: usize = 5;
/// Up to this many sites, annealing reshapes the rings anyway, and does best from the plain savings.
const MOST_PLAIN: usize = 2000;
const NONE: Node = Node::MAX;

/// A path of sites, as seen from one of its ends.
#[derive(Clone, Copy)]
struct Chain {
    far_end: Node,
    load: Load,
    length: Cost,
    size: i64,
}

struct Chains<'a> {
    problem: &'a Problem<'a>,
    limits: Limits,
    /// Only true at the ends.
    chains: Vec<Chain>,
    beside: Vec<[Node; 2]>,
}

/// Fills groups to at most `fill` of the capacity. `None` if the budget ran out first.
pub(super) fn savings(problem: &Problem, fill: f64, budget: &Budget) -> Option<Draft> {
    let lone = |node| Chain { far_end: node, load: problem.demand(node), length: Cost(0), size: 1 };
    let mut limits = Limits::of(problem);
    limits.0[LOAD] -= ((1.0 - fill) * problem.capacity.0 as f64).ceil() as i64;
    let mut chains = Chains {
        problem,
        limits,
        chains: problem.nodes().map(lone).collect(),
        beside: vec![[NONE; 2]; problem.nodes().len()],
    };
    let lightest = problem.sites().map(|site| problem.demand(site)).min()?;
    for _ in 0..ROUNDS {
        let has_room = |end: Node| chains.chains[end].load + lightest <= Load(limits.0[LOAD]);
        let ends = problem.sites().filter(|&site| chains.is_end(site) && has_room(site)).collect();
        let pairs = ranked_pairs(problem, ends, budget)?;
        if pairs.into_iter().filter(|&(_, a, b)| chains.join(a as Node, b as Node)).count() == 0 {
            break;
        }
    }
    Some(chains.into_draft())
}

fn ranked_pairs(
    problem: &Problem,
    ends: Vec<Node>,
    budget: &Budget,
) -> Option<Vec<(Cost, u32, u32)>> {
    // Weights in fifths, of the new link, of the difference in distance to the hub, and of the
    // group's price. Hub rings do best when they are drawn out towards the hub (Paessens, 1988).
    let [link_weight, radial_weight, group_weight] = match problem.topology {
        Topology::HubRing if problem.sites().len() > MOST_PLAIN => [10, 6, 5],
        Topology::HubRing => [5, 0, 5],
        Topology::Tree => [10, 0, 10],
        Topology::SpokedRing => [20, 0, 10],
    };
    let count = (MOST_PAIRS / ends.len().max(1)).clamp(NEIGHBOURS.0, NEIGHBOURS.1);
    let count = count.min(ends.len().saturating_sub(1));
    let space = (!budget.spent()).then(|| Space::new(problem, ends))?;
    let nearest = (!budget.spent()).then(|| space.nearest_slots(count))?;
    let pairs = nearest.par_iter().enumerate().filter_map(|(entry, &to)| {
        let from = entry / count;
        let is_repeat = (to as usize) < from
            && nearest[to as usize * count..][..count].contains(&(from as u32));
        let (a, b) = (space.nodes()[from], space.nodes()[to as usize]);
        let loss = (!is_repeat).then(|| {
            let (from_a, from_b) = (problem.nearest_hub(a).1, problem.nearest_hub(b).1);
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
        let joined = Chain {
            far_end: right.far_end,
            load: left.load + right.load,
            length: left.length + right.length + self.problem.cost(a, b),
            size: left.size + right.size,
        };
        let length = joined.length + self.closing(left.far_end, right.far_end);
        if self.limits.excess([joined.load.0, length.0, joined.size]) != [0; 3] {
            return false;
        }
        self.chains[left.far_end] = joined;
        self.chains[right.far_end] = Chain { far_end: left.far_end, ..joined };
        for (end, other) in [(a, b), (b, a)] {
            let free = usize::from(self.beside[end][0] != NONE);
            self.beside[end][free] = other;
        }
        true
    }

    /// The hub nearest to either end.
    fn hub(&self, a: Node, b: Node) -> (Node, Cost) {
        std::cmp::min_by_key(self.problem.nearest_hub(a), self.problem.nearest_hub(b), |hub| hub.1)
    }

    /// No less than what a chain with these ends needs to become a group, where length matters.
    fn closing(&self, a: Node, b: Node) -> Cost {
        let problem = self.problem;
        if problem.max_length.is_none() {
            return Cost::ZERO;
        }
        let (hub, spoke) = self.hub(a, b);
        match problem.topology {
            Topology::HubRing => problem.cost(hub, a) + problem.cost(hub, b),
            Topology::SpokedRing => spoke + problem.cost(a, b),
            Topology::Tree => spoke,
        }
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
            group_of(self.problem, self.hub(first, self.chains[first].far_end).0, sites.collect())
        };
        Draft { groups: firsts.map(group).collect() }
    }
}
