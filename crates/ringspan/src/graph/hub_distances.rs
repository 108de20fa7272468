//! How far each site is from a hub by way of other sites.
//!
//! The direct link will not do for a bound: on a matrix, and after rounding, a detour can be
//! cheaper.

use super::spatial_index::{GEODESIC_ERROR, is_geodesic};
use crate::Distance;
use crate::model::point::squared_gap;
use crate::model::{Cost, Node, Problem};

/// Up to this many sites, trying every pair takes under a tenth of a second.
const MAX_DIJKSTRA_SITES: usize = 5000;
/// Covers the floating-point error of a length that is then rounded up.
const FLOAT_ERROR: f64 = 1e-12;

/// By node, a cost that no path from a hub undercuts; see `ProblemCache::hub_distances`.
pub(super) fn hub_distances(problem: &Problem) -> Vec<Cost> {
    let direct = |node: Node| problem.nearest_hub(node).1;
    let less = |cost: Cost, slack: Cost| (cost - slack).max(Cost::ZERO);
    match problem.instance.distance() {
        Distance::Ducts(_)
            if problem.exact_costs || problem.instance.metric().paths().is_some() =>
        {
            problem.nodes().map(direct).collect()
        }
        Distance::Matrix(_) | Distance::Ducts(_) => dijkstra(problem),
        Distance::Rounded if problem.sites().len() <= MAX_DIJKSTRA_SITES => dijkstra(problem),
        // Each link of a path, and the direct one, is within half a unit of its length.
        Distance::Rounded => {
            let slack =
                problem.scale_length(problem.max_group_sites().div_ceil(2) as f64).cable_cost();
            problem.nodes().map(|node| less(direct(node), slack)).collect()
        }
        // The same in scaled units, of which the longest link has some 10¹¹.
        Distance::Straight => {
            let error = if is_geodesic(problem) { GEODESIC_ERROR } else { FLOAT_ERROR };
            let slack = |cost: Cost| (cost.0 as f64 * error) as i64 + problem.sites().len() as i64;
            problem.nodes().map(|node| less(direct(node), Cost(slack(direct(node))))).collect()
        }
        // Lengths that are rounded up keep the triangle inequality.
        Distance::RoundedUp | Distance::TsplibAtt | Distance::TsplibGeo => {
            let points = problem.points().unwrap_or_default();
            let rounded_up = |node: Node| {
                let gap = squared_gap(points[problem.nearest_hub(node).0], points[node]).sqrt();
                problem.cost_at_least(gap * (1.0 - FLOAT_ERROR)).min(direct(node))
            };
            problem.nodes().map(rounded_up).collect()
        }
    }
}

fn dijkstra(problem: &Problem) -> Vec<Cost> {
    let mut distances = vec![Cost::ZERO; problem.nodes().len()];
    let mut open: Vec<(Cost, Node)> =
        problem.sites().map(|site| (problem.nearest_hub(site).1, site)).collect();
    while let Some(nearest) = (0..open.len()).min_by_key(|&index| open[index].0) {
        let (reached, from) = open.swap_remove(nearest);
        distances[from] = reached;
        for (distance, site) in &mut open {
            *distance = (*distance).min(reached + problem.cost(from, *site));
        }
    }
    distances
}
