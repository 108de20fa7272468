//! Moves on the routes of rings, which leave the order of their sites alone.

use rand::RngExt;

use super::rehoming::rehome;
use super::solution::RoutedSolution;
use crate::model::{Feature, Node};
use crate::search::engine::Rng;

/// The probability that a step lifts the built links of a ring off their routes.
const LIFT_RATE: f64 = 0.15;

/// Now and then clears the routes of the built ring nearest to `seed`. Two of its links can then
/// gain sites by ways that each one's built route would bar for the other.
pub(super) fn lift_built_links(solution: &mut RoutedSolution, seed: Node, rng: &mut Rng) {
    let (problem, rings) = (solution.router.problem, &solution.draft.rings);
    let built = (0..rings.len()).filter(|&index| rings[index].built.is_some());
    let gap = |&index: &usize| rings[index].sites().iter().map(|&it| problem.cost(seed, it)).min();
    if built.clone().next().is_some()
        && rng.random_bool(LIFT_RATE)
        && let Some(nearest) = built.min_by_key(gap)
    {
        solution.change(nearest, |router, ring| {
            ring.lift_built();
            router.assess(ring);
        });
    }
}

/// Shortens the routes and the spoke of one ring, and tells whether it then meets every rule.
pub(super) fn reroute(solution: &mut RoutedSolution, index: usize) -> bool {
    let (problem, graph) = (solution.router.problem, solution.router.graph);
    let is_built = solution.draft.rings[index].built.is_some();
    if is_built {
        solution.change(index, |_, ring| ring.restore_built());
        if !graph.allows(&solution.draft.rings[index]) {
            return false;
        }
    }
    if problem.features.has(Feature::Chains) {
        rehome(solution, index);
    }
    solution.change(index, |router, ring| router.reroute(ring));
    if problem.topology.closes_at_gateway() && !is_built {
        solution.reassign_hub(index);
    }
    solution.draft.rings[index].is_within_limits(problem)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Cost;
    use crate::routing::ring::Route;
    use crate::search::ducts::testing::with_solution;

    #[test]
    fn a_link_leaves_a_long_duct_for_a_free_short_one() {
        with_solution("h-a:1 h-a:2 h-a:9", "a", &[&[1]], |solution| {
            solution.change(0, |router, ring| {
                let mut arcs = router.graph.steps(router.graph.vertex(0)).iter();
                let long = arcs.find(|it| it.length.0 == 9).unwrap().arc;
                ring.routes[0] = Route::new(router.graph, &[long]);
                ring.measure(router.problem);
            });
            assert!(solution.cost >= Cost(10) && reroute(solution, 0));
            assert_eq!(solution.cost, Cost(3));
        });
    }
}
