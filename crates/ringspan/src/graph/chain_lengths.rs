//! How long a chain between two different hubs must be to pass each site.

use super::cache::ProblemCache;
use crate::Distance;
use crate::model::homing::NearestHubs;
use crate::model::{Cost, Length, Node, Problem};

/// Up to this many sites, trying every pair takes under a second.
pub(crate) const MAX_PAIRED_SITES: usize = 5000;
/// Covers the error of straight lengths on the Earth, by which a detour could seem shorter.
const LENGTH_ERROR: f64 = 1e-5;

/// By node, a length that no chain between two hubs undercuts if it passes there.
pub(crate) fn least_chains(cache: &ProblemCache, hubs: &NearestHubs) -> Vec<Length> {
    let problem = cache.problem;
    let nearest = cache.hub_distances();
    let second = |node: Node| match problem.instance.distance() {
        Distance::Straight => {
            let direct = hubs.beside(node, Some(problem.nearest_hub(node).0)).1.0;
            Cost(direct - (direct as f64 * LENGTH_ERROR) as i64 - problem.sites().len() as i64)
        }
        _ => Cost::ZERO,
    };
    let tries_pairs = match problem.instance.distance() {
        Distance::Straight => false,
        Distance::Matrix(_) => true,
        _ => {
            problem.instance.metric().paths().is_none() && problem.sites().len() <= MAX_PAIRED_SITES
        }
    };
    let sums = match tries_pairs {
        true => paths_to_two_hubs(problem, hubs),
        false => {
            problem.nodes().map(|node| nearest[node] + second(node).max(nearest[node])).collect()
        }
    };
    sums.into_iter().map(Cost::cable_length).collect()
}

/// By node, its shortest paths through other sites to two different hubs, summed. It is Dijkstra's
/// method, in which each site is settled once for each of its two nearest hubs.
fn paths_to_two_hubs(problem: &Problem, hubs: &NearestHubs) -> Vec<Cost> {
    struct Open {
        site: Node,
        /// The nearest two hubs so far, each with its distance, of which `settled` are final.
        best: [(Node, Cost); 2],
        settled: usize,
    }
    let direct = |site: Node| {
        let nearest = problem.nearest_hub(site);
        Open { site, best: [nearest, hubs.beside(site, Some(nearest.0))], settled: 0 }
    };
    let mut open: Vec<Open> = problem.sites().map(direct).collect();
    let mut sums = vec![Cost::ZERO; problem.nodes().len()];
    while let Some(next) = (0..open.len()).min_by_key(|&at| open[at].best[open[at].settled].1) {
        let (from, (hub, reached)) = (open[next].site, open[next].best[open[next].settled]);
        sums[from] += reached;
        open[next].settled += 1;
        if open[next].settled == 2 {
            open.swap_remove(next);
        }
        for Open { site, best, .. } in &mut open {
            let (distance, slot) =
                (reached + problem.cost(from, *site), usize::from(best[0].0 != hub));
            if distance < best[slot].1 {
                best[slot] = (hub, distance);
                best.sort_by_key(|&(_, distance)| distance);
            }
        }
    }
    sums
}
