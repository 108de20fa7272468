//! Can groups of limited length reach every site?

use std::cmp::Reverse;

use super::admitting;
use crate::bound::packing::most_groups;
use crate::error::list_some;
use crate::graph::Survey;
use crate::model::{Cost, Node, Problem};
use crate::{Disjoint, Topology};

pub(super) fn check(survey: &Survey) -> Result<(), String> {
    let Some((limit, stated)) = survey.problem.max_length.zip(survey.problem.rules.max_length)
    else {
        return Ok(());
    };
    (each_site(survey, limit).and_then(|()| all_sites(survey, limit)))
        .map_err(|reason| format!("--max-length {stated} is too short: {reason}"))
}

/// A group holds a path from its hub to each of its sites, and a hub ring two without a common
/// link. Where the triangle inequality fails, such a path may undercut the direct link.
fn each_site(survey: &Survey, limit: Cost) -> Result<(), String> {
    let problem = survey.problem;
    let alone = |site: Node| problem.nearest_hub(site).1 * problem.lone_spokes();
    let mut far: Vec<Node> = problem.sites().filter(|&site| alone(site) > limit).collect();
    if far.is_empty() {
        return Ok(());
    }
    let paths = if problem.topology == Topology::HubRing { 2 } else { 1 };
    let distances = survey.hub_distances();
    let least = |site: Node| (distances[site] * paths).min(alone(site));
    far.retain(|&site| least(site) > limit);
    far.sort_by_key(|&site| Reverse(least(site)));
    let Some(&farthest) = far.first() else { return Ok(()) };
    let need =
        |&site: &Node| format!("`{}` ({})", problem.id(site), admitting(problem, least(site)));
    let remedy = match length_for_lone_groups(problem) {
        Some(length) => format!("--max-length {} would work", admitting(problem, length)),
        None => format!("it takes about {} or more", admitting(problem, least(farthest))),
    };
    Err(format!("no group within it reaches {}; {remedy}", list_some(far.iter().map(need))))
}

/// The limit under which each site can be a group by itself, if the other rules allow that.
fn length_for_lone_groups(problem: &Problem) -> Option<Cost> {
    let detours = problem.topology == Topology::HubRing
        && problem.rules.disjoint.is_some_and(|disjoint| disjoint != Disjoint::None);
    let mut groups = vec![0; problem.hubs().len()];
    problem.sites().for_each(|site| groups[problem.nearest_hub(site).0] += 1);
    let crowded = |hub: Node| problem.max_groups(hub).is_some_and(|most| groups[hub] > most);
    let spoke = problem.sites().map(|site| problem.nearest_hub(site).1).max()?;
    (!detours && !problem.hubs().any(crowded)).then(|| spoke * problem.lone_spokes())
}

/// All links together are no shorter than the spanning tree.
fn all_sites(survey: &Survey, limit: Cost) -> Result<(), String> {
    let problem = survey.problem;
    let Some(groups) = most_groups(problem) else {
        return Ok(());
    };
    let tree = survey.spanning_tree().cost;
    if tree.0 <= limit.0.saturating_mul(groups as i64) {
        return Ok(());
    }
    Err(format!(
        "joining all sites takes links of about {} or more, and the hubs' limits on groups allow \
         {groups} in all; it takes about {} or more, or more groups",
        admitting(problem, tree),
        admitting(problem, Cost(tree.0 / groups.max(1) as i64)),
    ))
}
