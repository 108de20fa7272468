//! Section 4.3: the optimum, where no group holds more than two sites.
//!
//! A design is then a matching of the sites, with a price on each that stays alone; the paper's
//! second copy of the sites serves only to charge that price. This holds on any costs, and under
//! every rule that judges one group at a time. Time: polynomial, and near-linear in practice.

use super::Constructed;
use super::applicability::support;
use super::groups::{lone_group, nearest_hub_of};
use crate::Method;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::graph::matching::{Matching, Prices, minimum_matching};
use crate::model::homing::NearestHubs;
use crate::model::{
    Cost, Draft, DraftGroup, Ends, Feature, GroupStats, Load, Node, Problem, Support,
};

/// Highest penalty for a site that is too far to be alone. More could overflow the prices.
const MAX_PENALTY: i64 = 1 << 59;

pub(super) fn design(cache: &ProblemCache, budget: &Budget) -> Constructed {
    let problem = cache.problem;
    let prices = Groups { problem, hubs: NearestHubs::new(problem) };
    let Matching { pairs, lone, optimal } = minimum_matching(cache.space(), &prices, budget);
    let pair = |(a, b): (Node, Node)| {
        let ends = match problem.topology.through_hub() {
            true => prices.ring_ends(a, b).1,
            false => Ends::at(nearest_hub_of(problem, &[a, b])),
        };
        DraftGroup::in_order_between(problem, ends, vec![a, b])
    };
    let alone = |&site: &Node| lone_group(problem, site);
    let draft: Draft = pairs.into_iter().map(pair).chain(lone.iter().map(alone)).collect();
    if !optimal {
        return Constructed::cut_short(draft, Method::Matching);
    }
    let unsupported =
        problem.features.support(|it| support(Method::Matching, it)) == Support::Unsupported;
    if unsupported || lone.iter().any(|&site| !prices.within_length(prices.lone_length(site))) {
        return Constructed::unproved(draft);
    }
    // A design that may leave sites unprotected is given no ratio, like any other method's.
    let guarantee = (!problem.features.has(Feature::OneLoneLink)).then_some(1.0);
    Constructed { draft, guarantee, optimal, warnings: Vec::new() }
}

/// The price of a group is twice its cost, less each site's *share*: its part of the spokes and of
/// the group's price if it had a twin on the same spot. The shares are the same in every design.
/// Without them a pair's price is about that of its link, so near sites are the likely partners.
struct Groups<'a> {
    problem: &'a Problem<'a>,
    hubs: NearestHubs<'a>,
}

/// The least demand and the range of spokes among the sites of a k-d cell.
#[derive(Clone, Copy, Default)]
struct Sites {
    lightest: Load,
    nearest: Cost,
    farthest: Cost,
}

impl Groups<'_> {
    fn spoke(&self, site: Node) -> Cost {
        self.problem.nearest_hub(site).1
    }

    fn lone_length(&self, site: Node) -> Cost {
        self.hubs.ends([site; 2]).1
    }

    /// The two spokes of the cheapest hub ring or chain through `a` and `b`, and its ends.
    fn ring_ends(&self, a: Node, b: Node) -> (Cost, Ends) {
        let problem = self.problem;
        if problem.features.has(Feature::Chains) {
            let (ends, spokes) = self.hubs.ends([a, b]);
            return (spokes, ends);
        }
        let ((hub, spoke), (other_hub, other)) = (problem.nearest_hub(a), problem.nearest_hub(b));
        if hub == other_hub {
            return (spoke + other, Ends::at(hub));
        }
        let spokes = |hub| (problem.cost(hub, a) + problem.cost(hub, b), Ends::at(hub));
        problem.hubs().map(spokes).min().unwrap_or_default()
    }

    fn within_length(&self, length: Cost) -> bool {
        self.problem.limits.allow_length(length.cable_length())
    }

    fn fit_together(&self, demand: Load, other: Load) -> bool {
        self.problem.limits.allow(GroupStats::unlinked(demand + other, 2))
    }

    /// The length of a pair with this link, whose sites have these spokes.
    fn pair_length(&self, link: Cost, spoke: Cost, other: Cost) -> Cost {
        match self.problem.topology.through_hub() {
            true => link + spoke + other,
            false => link * self.problem.topology.connectivity() + spoke.min(other),
        }
    }

    /// A site's share of the spokes.
    fn share(&self, spoke: Cost) -> Cost {
        self.pair_length(Cost::ZERO, spoke, spoke)
    }
}

impl Prices for Groups<'_> {
    type Summary = Sites;

    fn lone(&self, site: Node) -> Cost {
        let problem = self.problem;
        let price = self.lone_length(site) * 2 - self.share(self.spoke(site)) + problem.group_cost;
        if self.within_length(self.lone_length(site)) {
            return price;
        }
        // A site may be too far alone and not in a pair. No valid design costs as much as this.
        let dearest_group = problem.limits.max.length.cable_cost() + problem.group_cost;
        price
            + Cost(
                dearest_group.0.saturating_mul(2 * problem.sites().len() as i64).min(MAX_PENALTY),
            )
    }

    fn pair(&self, a: Node, b: Node) -> Option<Cost> {
        let problem = self.problem;
        if !self.fit_together(problem.demand(a), problem.demand(b)) {
            return None;
        }
        let link = problem.cost(a, b);
        let length = match problem.topology.through_hub() {
            true => link + self.ring_ends(a, b).0,
            false => self.pair_length(link, self.spoke(a), self.spoke(b)),
        };
        let shares = self.share(self.spoke(a)) + self.share(self.spoke(b));
        self.within_length(length).then_some(length * 2 - shares)
    }

    fn summary(&self, site: Node) -> Sites {
        let spoke = self.spoke(site);
        Sites { lightest: self.problem.demand(site), nearest: spoke, farthest: spoke }
    }

    fn merge(a: Sites, b: Sites) -> Sites {
        Sites {
            lightest: a.lightest.min(b.lightest),
            nearest: a.nearest.min(b.nearest),
            farthest: a.farthest.max(b.farthest),
        }
    }

    fn pair_at_least(&self, site: Node, others: &Sites, link: Cost) -> Option<Cost> {
        let spoke = self.spoke(site);
        let fits = self.fit_together(self.problem.demand(site), others.lightest)
            && self.within_length(self.pair_length(link, spoke, others.nearest));
        // The price is concave in the other site's spoke, so it is least at one of the extremes.
        let price = |other: Cost| {
            self.pair_length(link, spoke, other) * 2 - self.share(spoke) - self.share(other)
        };
        fits.then(|| price(others.nearest).min(price(others.farthest)))
    }
}
