//! What links cost beyond the thinnest cable, by the weight that they carry.

use crate::bound::weights::{Weights, most_weight};
use crate::budget::Budget;
use crate::model::{Cost, Load, Node, Problem};

/// What one cable costs more than the thinnest.
pub(super) struct Surcharge {
    /// No set of sites that it carries weighs more.
    pub max_weight: usize,
    /// By pair of sites.
    pub links: Vec<i32>,
    pub spokes: Vec<i32>,
}

/// The capacity and the greatest weight of each cable that is the cheapest for some weight. The last
/// carries any group.
pub(super) fn cables_by_weight(
    problem: &Problem,
    sites: &[Node],
    weights: &Weights,
) -> Vec<(Load, usize)> {
    let demands: Vec<i64> = sites.iter().map(|&site| problem.demand(site).0).collect();
    let catalogue = problem.prices.catalogue();
    let weight =
        |capacity: Load| most_weight(&demands, &weights.of, capacity.0).min(weights.capacity);
    let mut cables: Vec<_> =
        catalogue.iter().map(|it| (it.capacity, weight(it.capacity))).collect();
    cables[catalogue.len() - 1].1 = weights.capacity;
    cables.dedup_by_key(|cable| cable.1);
    cables
}

impl Surcharge {
    /// `scale` rounds a cost down into the model's unit. `None` if the budget runs out.
    pub fn new(
        problem: &Problem,
        sites: &[Node],
        (load, max_weight): (Load, usize),
        scale: impl Fn(Cost) -> i32,
        budget: &Budget,
    ) -> Option<Self> {
        let count = sites.len();
        let mut links = vec![0; count * count];
        for a in 0..count {
            if budget.spent() {
                return None;
            }
            for b in 0..a {
                let cost = |load| scale(problem.link_cost(sites[a], sites[b], load));
                links[a * count + b] = cost(load) - cost(Load::ZERO);
                links[b * count + a] = links[a * count + b];
            }
        }
        let spoke = |site, load| scale(cheapest_spoke(problem, site, load));
        let spokes =
            sites.iter().map(|&site| spoke(site, load) - spoke(site, Load::ZERO)).collect();
        Some(Self { max_weight, links, spokes })
    }

    pub fn links_of(&self, site: usize) -> &[i32] {
        &self.links[site * self.spokes.len()..][..self.spokes.len()]
    }
}

/// To any hub. Only a built link can beat the one to the nearest.
pub(super) fn cheapest_spoke(problem: &Problem, site: Node, load: Load) -> Cost {
    let built = problem.hubs().filter(|&hub| problem.prices.built.links_between(hub, site) > 0);
    let cost = |hub| problem.link_cost(hub, site, load);
    let to_nearest = cost(problem.nearest_hub(site).0);
    if problem.prices.built.has_links() {
        built.map(cost).fold(to_nearest, Cost::min)
    } else {
        to_nearest
    }
}
