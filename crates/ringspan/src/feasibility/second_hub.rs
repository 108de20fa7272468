//! Can every site reach two hubs, as `--homing dual` demands?

use super::wording::named;
use crate::Distance;
use crate::graph::ProblemCache;
use crate::model::homing::{NearestHubs, needs_two_hubs};
use crate::model::{Cost, Feature, Length, Node, Problem};
use crate::union_find::UnionFind;

/// Up to this many sites, trying every pair takes under a second.
const MAX_PAIRED_SITES: usize = 5000;
/// Covers the error of straight lengths on the Earth, by which a detour could seem shorter.
const LENGTH_ERROR: f64 = 1e-5;

/// Refuses sites that have no way to two hubs that take groups, whatever its length.
pub(super) fn check(problem: &Problem) -> Result<(), String> {
    if !needs_two_hubs(problem, 2) || problem.sites().is_empty() {
        return Ok(());
    }
    let (open, closed): (Vec<Node>, Vec<Node>) =
        problem.hubs().partition(|&hub| problem.max_groups(hub) != Some(0));
    if let [only] = open[..]
        && needs_two_hubs(problem, 1)
    {
        return Err(format!(
            "--homing dual needs two hubs, but only `{}` takes groups, as the limit on groups is 0 \
             at {}; raise one, or give --homing any",
            problem.id(only),
            named(problem, &closed)
        ));
    }
    let stranded = stranded_sites(problem, &open);
    if stranded.is_empty() {
        return Ok(());
    }
    Err(format!(
        "--homing dual needs two hubs for each site, but the possible links join {} to fewer{}, \
         even by way of other sites; allow a link from there to another hub, or give --homing any",
        named(problem, &stranded),
        if closed.is_empty() { "" } else { " that take groups" },
    ))
}

/// The sites that the possible links join to fewer than two of the `open` hubs, and that cannot
/// stand alone on one link.
fn stranded_sites(problem: &Problem, open: &[Node]) -> Vec<Node> {
    let is_small = problem.points().is_none() || problem.sites().len() <= MAX_PAIRED_SITES;
    if !problem.features.has(Feature::MissingLinks) || !is_small || open.is_empty() {
        return Vec::new();
    }
    let is_possible = |a: Node, b: Node| !problem.instance.metric().lacks_link(a, b);
    let mut parts = UnionFind::new(problem.nodes().len());
    for a in problem.sites() {
        for b in problem.sites().start..a {
            if parts.find(a) != parts.find(b) && is_possible(a, b) {
                parts.join(a, b);
            }
        }
    }
    let mut hubs_reached = vec![(0, None); problem.nodes().len()];
    for &hub in open {
        for site in problem.sites().filter(|&site| is_possible(hub, site)) {
            let (count, latest) = &mut hubs_reached[parts.find(site)];
            *count += usize::from(latest.replace(hub) != Some(hub));
        }
    }
    let may_be_alone =
        |site: Node| !needs_two_hubs(problem, 1) && open.iter().any(|&hub| is_possible(hub, site));
    let is_stranded = |&site: &Node| hubs_reached[parts.find(site)].0 < 2 && !may_be_alone(site);
    problem.sites().filter(is_stranded).collect()
}

/// By node, a length that no chain between two hubs undercuts if it passes there.
pub(super) fn least_chains(cache: &ProblemCache, hubs: &NearestHubs) -> Vec<Length> {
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
