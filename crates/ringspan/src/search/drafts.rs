//! Helpers on drafts that the annealers share.

use crate::construct::tree_group;
use crate::model::homing::{is_homed, needs_two_hubs};
use crate::model::{Cost, Draft, DraftGroup, Ends, Node, Problem};

/// The ring or chain through `sites` in this order, or their minimum spanning tree.
pub(super) fn group_of(problem: &Problem, ends: Ends, sites: Vec<Node>) -> DraftGroup {
    if problem.topology.has_rings() {
        DraftGroup::in_order_between(problem, ends, sites)
    } else {
        tree_group(problem, ends.first, sites)
    }
}

/// What the search minimises of a group: its cost, in which free cable counts by its length if
/// nothing else tells links apart.
pub(super) fn objective(problem: &Problem, group: &DraftGroup) -> Cost {
    match problem.prices.vary_by_link() {
        true => group.cost(problem),
        false => group.cable_cost(problem) + problem.group_cost,
    }
}

/// How many more groups each hub may take; negative where it has too many.
pub(super) fn free_ports(problem: &Problem, draft: &Draft) -> Vec<i64> {
    let ports = |hub| problem.max_groups(hub).map_or(i64::MAX / 2, |max| max.min(1 << 40) as i64);
    let mut free: Vec<i64> = problem.hubs().map(ports).collect();
    draft.groups.iter().flat_map(|group| group.ends().hubs()).for_each(|hub| free[hub] -= 1);
    free
}

pub(super) fn nearest_free_hub(problem: &Problem, ports: &[i64], site: Node) -> Option<Node> {
    problem.hubs().filter(|&hub| ports[hub] > 0).min_by_key(|&hub| problem.cost(hub, site))
}

/// The nearest free hubs for a group that begins with `site`: two if it needs them to grow.
pub(super) fn free_ends(problem: &Problem, ports: &[i64], site: Node) -> Option<Ends> {
    let first = nearest_free_hub(problem, ports, site)?;
    if !needs_two_hubs(problem, 2) {
        return Some(Ends::at(first));
    }
    let others = problem.hubs().filter(|&hub| hub != first && ports[hub] > 0);
    let last = others.min_by_key(|&hub| problem.cost(hub, site));
    Some(Ends { first, last: last.or((!needs_two_hubs(problem, 1)).then_some(first))? })
}

pub(super) fn site_count(groups: &[DraftGroup]) -> usize {
    groups.iter().map(|group| group.sites.len()).sum()
}

/// Whether `draft`, whose groups have their proper shape, serves every site within all limits.
pub(crate) fn is_valid(problem: &Problem, draft: &Draft) -> bool {
    site_count(&draft.groups) == problem.sites().len()
        && draft.groups.iter().all(|group| problem.limits.allow(group.stats(problem)))
        && draft.groups.iter().all(|group| is_homed(problem, group))
        && free_ports(problem, draft).iter().all(|&free| free >= 0)
}
