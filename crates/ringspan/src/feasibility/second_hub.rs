//! Can every site reach two hubs, as `--homing dual` demands?

use super::wording::named;
use crate::graph::chain_lengths::MAX_PAIRED_SITES;
use crate::model::homing::needs_two_hubs;
use crate::model::{Feature, Node, Problem};
use crate::union_find::UnionFind;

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
