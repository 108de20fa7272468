//! Finds the baseline of each site under a rule on separation: its safest ring alone.

use rayon::prelude::*;

use super::graph::RoutingGraph;
use super::homing::{allowed_ends, nearest};
use super::lone::LoneEffort;
use super::ring::RoutedRing;
use super::ring_router::RingRouter;
use super::separation::{Baseline, Baselines, Circuit, Separation};
use crate::budget::Budget;
use crate::model::{Cost, Node, Problem};
use crate::params::params;

params! {
    const PARAMS: SurveyParams {
        /// The vertices that finding all baselines may expand, beyond a first try for each.
        survey_work: u64 = 100_000_000,
        /// A router costs a pass over the graph, so it serves at least so many sites.
        min_sites_per_task: usize = 8,
    }
}

/// Finds the baselines, unless that is done. A site that is safe in one of `rings` has none to find.
pub(crate) fn survey(
    problem: &Problem,
    graph: &RoutingGraph,
    rings: &[RoutedRing],
    budget: &Budget,
) {
    // A site alone is its own gateway in a spoked ring.
    let is_due = |it: &&Separation| it.baselines.get().is_none() && problem.topology.through_hub();
    let Some(separation) = graph.separation.as_deref().filter(is_due) else { return };
    let mut router = RingRouter::new(problem, graph);
    let mut is_safe = vec![false; problem.nodes().len()];
    for ring in rings {
        router.exposures(ring).into_iter().for_each(|(site, it)| is_safe[site] = !it.is_at_risk);
    }
    let open: Vec<Node> = problem.sites().filter(|&site| !is_safe[site]).collect();
    let effort = LoneEffort::thorough(PARAMS.survey_work / open.len().max(1) as u64);
    let found: Vec<Baseline> = (open.par_iter().with_min_len(PARAMS.min_sites_per_task))
        .map_init(
            || RingRouter::new(problem, graph),
            |router, &site| find_baseline(router, site, effort, budget),
        )
        .collect();
    let mut by_node: Vec<Baseline> = problem.nodes().map(|_| Baseline::default()).collect();
    open.into_iter().zip(found).for_each(|(site, baseline)| by_node[site] = baseline);
    separation.baselines.get_or_init(|| Baselines { by_node, is_partial: budget.spent() });
}

fn find_baseline(
    router: &mut RingRouter,
    site: Node,
    effort: LoneEffort,
    budget: &Budget,
) -> Baseline {
    let problem = router.problem;
    let has_ports = |&hub: &Node| problem.max_groups(hub) != Some(0);
    let mut best: Option<RoutedRing> = None;
    for ends in allowed_ends(problem, &nearest(problem, site, problem.hubs().filter(has_ports))) {
        if budget.spent() || best.as_ref().is_some_and(|ring| ring.penalty == Cost::ZERO) {
            break;
        }
        let found = router
            .shortest_lone(ends, site)
            .and_then(|it| Some(router.lone_router()?.search(it, effort)));
        let fits = |ring: &RoutedRing| problem.limits.allow_length(ring.cycle_length);
        best = best.into_iter().chain(found.filter(fits)).min_by_key(|it| it.penalised(problem));
    }
    let Some((ring, assessor)) = best.zip(router.assessor.as_mut()) else {
        return Baseline::default();
    };
    let circuit = Circuit::of(problem, &ring);
    let (exposure, edges) = (assessor.exposures(&circuit)[0], assessor.exposed_edges(&circuit));
    Baseline { exposure, edges, ring: Some(ring) }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::routing::network::RoutingNetwork;
    use crate::routing::tests::networks::streets;
    use crate::{Options, Rules, Topology};

    #[test]
    fn baselines_outlast_a_turn_unless_the_time_ran_out() {
        let (instance, options) = (streets(1, 4, 3), Options::default());
        let (topology, capacity, separation) = (Topology::HubRing, Some(100.0), Some(1.0));
        let rules = Rules { topology, capacity, separation, ..Rules::default() };
        let (problem, ample) = (Problem::new(&instance, &rules).unwrap(), Budget::new(&options));
        let mut graph = RoutingNetwork::new(&problem, instance.network().unwrap(), &ample).graph;
        for (budget, stays) in [(ample.lasting(Duration::ZERO), false), (ample, true)] {
            survey(&problem, &graph, &[], &budget);
            graph.forget_partial_baselines();
            let baseline = graph.separation.as_ref().unwrap().baseline(1);
            assert_eq!(baseline.map(|it| it.ring.is_some()), stays.then_some(true));
        }
    }
}
