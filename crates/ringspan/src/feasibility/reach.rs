//! Can groups of limited length reach every site?

use std::cmp::Reverse;

use super::wording::admitting;
use crate::bound::packing::max_total_groups;
use crate::error::list_some;
use crate::graph::ProblemCache;
use crate::graph::chain_lengths::least_chains;
use crate::model::homing::{NearestHubs, needs_two_hubs};
use crate::model::{Feature, Length, Node, Problem, Support};

pub(super) fn check(cache: &ProblemCache) -> Result<(), String> {
    let Some((limit, stated)) = cache.problem.limits.length().zip(cache.problem.rules.max_length)
    else {
        return Ok(());
    };
    (each_site(cache, limit).and_then(|()| all_sites(cache, limit)))
        .map_err(|reason| format!("--max-length {stated} is too short: {reason}"))
}

/// A group holds a path from its hub to each of its sites, and a hub ring two without a common
/// link. Where the triangle inequality fails, such a path may undercut the direct link.
fn each_site(cache: &ProblemCache, limit: Length) -> Result<(), String> {
    let problem = cache.problem;
    let hubs = &NearestHubs::new(problem);
    let alone = |site: Node| hubs.ends([site; 2]).1.cable_length();
    let mut far: Vec<Node> = problem.sites().filter(|&site| alone(site) > limit).collect();
    if far.is_empty() {
        return Ok(());
    }
    let paths = problem.topology.spokes();
    let distances = cache.hub_distances();
    let chains = needs_two_hubs(problem, 2).then(|| least_chains(cache, hubs));
    let with_others = |site: Node| match &chains {
        Some(chains) => chains[site],
        None => distances[site].cable_length() * paths,
    };
    let least = |site: Node| with_others(site).min(alone(site));
    far.retain(|&site| least(site) > limit);
    far.sort_by_key(|&site| Reverse(least(site)));
    let Some(&farthest) = far.first() else { return Ok(()) };
    let need =
        |&site: &Node| format!("`{}` ({})", problem.id(site), admitting(problem, least(site)));
    let remedy = match length_for_lone_groups(problem, hubs) {
        Some(length) => format!("--max-length {} would work", admitting(problem, length)),
        None => format!("it takes at least --max-length {}", admitting(problem, least(farthest))),
    };
    let group = if chains.is_some() { "chain between two hubs" } else { "group" };
    Err(format!("no {group} within it reaches {}; {remedy}", list_some(far.iter().map(need))))
}

/// Whether a group for each site, at its nearest hubs, is a valid design where the hubs have room.
fn lone_groups_support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | SiteLimit | LengthLimit | GroupLimit | GroupPrice | Cables | Trenches
        | BuiltLinks | FreeCable | SeveralHubs | Mesh => Support::Exact,
        Ducts | MissingLinks | DisjointRoutes | Keep => Support::Relaxation,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// The limit under which each site can be a group by itself, if the other rules allow that.
fn length_for_lone_groups(problem: &Problem, hubs: &NearestHubs) -> Option<Length> {
    let mut groups = vec![0; problem.hubs().len()];
    let lone = || problem.sites().map(|site| hubs.ends([site; 2]));
    lone().flat_map(|(ends, _)| ends.hubs()).for_each(|hub| groups[hub] += 1);
    let crowded = |hub: Node| problem.max_groups(hub).is_some_and(|max| groups[hub] > max);
    let works = problem.features.support(lone_groups_support) == Support::Exact
        && !problem.hubs().any(crowded);
    lone().map(|(_, spokes)| spokes.cable_length()).max().filter(|_| works)
}

/// All links together are no shorter than the spanning tree.
fn all_sites(cache: &ProblemCache, limit: Length) -> Result<(), String> {
    let problem = cache.problem;
    let Some(groups) = max_total_groups(problem) else {
        return Ok(());
    };
    let tree = cache.spanning_tree().cost.cable_length();
    if tree.0 <= limit.0.saturating_mul(groups as i64) {
        return Ok(());
    }
    Err(format!(
        "joining all sites takes links of about {} or more, and the hubs' limits on groups allow \
         {groups} in all; it takes at least --max-length {}, or more groups",
        admitting(problem, tree),
        admitting(problem, Length(tree.0 / groups.max(1) as i64)),
    ))
}
