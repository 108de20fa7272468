//! Helpers on drafts that the annealers share.

use crate::construct::tree_group;
use crate::model::{Draft, DraftGroup, Node, Problem};

/// The ring through `sites` in this order, or their minimum spanning tree.
pub(super) fn group_of(problem: &Problem, hub: Node, sites: Vec<Node>) -> DraftGroup {
    if problem.topology.has_rings() {
        DraftGroup::ring(problem, hub, sites)
    } else {
        tree_group(problem, hub, sites)
    }
}

/// How many more groups each hub may take; negative where it has too many.
pub(super) fn free_ports(problem: &Problem, draft: &Draft) -> Vec<i64> {
    let ports = |hub| problem.max_groups(hub).map_or(i64::MAX / 2, |max| max.min(1 << 40) as i64);
    let mut free: Vec<i64> = problem.hubs().map(ports).collect();
    draft.groups.iter().for_each(|group| free[group.hub] -= 1);
    free
}

pub(super) fn nearest_free_hub(problem: &Problem, ports: &[i64], site: Node) -> Option<Node> {
    problem.hubs().filter(|&hub| ports[hub] > 0).min_by_key(|&hub| problem.cost(hub, site))
}

pub(super) fn site_count(groups: &[DraftGroup]) -> usize {
    groups.iter().map(|group| group.sites.len()).sum()
}

/// Whether `draft`, whose groups have their proper shape, serves every site within all limits.
pub(crate) fn is_valid(problem: &Problem, draft: &Draft) -> bool {
    site_count(&draft.groups) == problem.sites().len()
        && draft.groups.iter().all(|group| problem.limits.allow(group.stats(problem)))
        && free_ports(problem, draft).iter().all(|&free| free >= 0)
}
