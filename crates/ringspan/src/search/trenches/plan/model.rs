//! What a set of trenches must do, and what the cable in it is taken to cost.

use crate::graph::shortest::Vertex;
use crate::model::Node;
use crate::model::price::Rate;
use crate::search::trenches::group::PricedDraft;
use crate::search::trenches::network::PricedNetwork;

/// The cables that a trench holds beyond its share of full ones, for each way through a group.
const LOCAL_CABLES: f64 = 0.5;

/// The sites of one hub.
pub(super) struct Home {
    pub hub: Vertex,
    /// Each with the rate that it pays along its path, or its pair of paths.
    pub sites: Vec<(Vertex, Rate)>,
}

pub(in crate::search::trenches) struct CableModel {
    pub(super) homes: Vec<Home>,
    /// Whether each site needs two disjoint ways to its hub.
    pub(super) needs_pairs: bool,
    /// For the cable that each trench holds whatever the distances are.
    pub(super) local_rate: Rate,
    /// The rate of one full cable.
    pub(super) trunk_rate: Rate,
}

impl CableModel {
    /// Each site has the hubs that it has in `draft`, and in a chain pays half towards each. The
    /// full cables are multiplied by `factor`.
    pub fn new(network: &PricedNetwork, draft: &PricedDraft, factor: f64) -> Self {
        let problem = network.problem;
        let all = problem.total_stats();
        let by_load = all.load.0 as f64 / problem.limits.max.load.0.max(1) as f64;
        let by_count = (all.sites as f64 / problem.limits.max.sites as f64).max(1.0);
        let share = |site| match by_load > by_count {
            true => by_load * problem.demand(site).0 as f64 / all.load.0 as f64,
            false => by_count / all.sites as f64,
        };
        let needs_pairs = network.is_disjoint && problem.topology.through_hub();
        let ways = if needs_pairs { 1.0 } else { problem.topology.spokes() as f64 };
        let trunk_rate = network.rate(problem.limits.max.load.min(all.load));
        let home = |hub: Node| {
            let groups = draft.groups.iter().filter(|group| group.ports().any(|it| it == hub));
            let sites =
                groups.flat_map(|it| it.sites.iter().map(|&site| (site, it.ports().count())));
            let priced = |(site, hubs): (Node, usize)| {
                let rate = trunk_rate.0 * factor * ways * share(site);
                (network.vertex(site), Rate(rate / hubs as f64))
            };
            // A site at its hub needs no trench.
            let sites = sites.map(priced).filter(|site| site.0 != network.vertex(hub)).collect();
            Home { hub: network.vertex(hub), sites }
        };
        let homes = problem.hubs().map(home).filter(|home| !home.sites.is_empty()).collect();
        Self {
            homes,
            needs_pairs,
            local_rate: Rate(trunk_rate.0 * ways * LOCAL_CABLES),
            trunk_rate,
        }
    }

    pub fn needs_pairs(&self) -> bool {
        self.needs_pairs
    }
}
