//! Gives the groups of a draft ends that the homing allows, and that the hubs have ports for.

use std::cmp::Reverse;

use crate::model::homing::{cheapest_ends, is_homed, max_chains, needs_two_hubs, outer_sites};
use crate::model::{Draft, DraftGroup, Ends, Feature, Node, Problem};
use crate::search::drafts::{free_ports, group_of, nearest_free_hub};

/// Drops the lightest groups while the hubs together have too many, and moves others off full hubs.
/// Groups with a `pinned` site stay as they are.
pub(super) fn fit(problem: &Problem, draft: &mut Draft, pinned: &[bool]) {
    let mut ports = free_ports(problem, draft);
    if ports.iter().all(|&free| free >= 0) && draft.groups.iter().all(|it| is_homed(problem, it)) {
        return;
    }
    let is_pinned = |group: &DraftGroup| group.sites.iter().any(|&site| pinned[site]);
    draft
        .groups
        .sort_by_cached_key(|group| Reverse((is_pinned(group), problem.load(&group.sites))));
    if problem.features.has(Feature::Chains) {
        let movable = draft.groups.split_off(draft.groups.partition_point(is_pinned));
        return place_chains(problem, draft, movable);
    }
    let spare = ports.iter().fold(0i64, |sum, &free| sum.saturating_add(free));
    for _ in spare..0 {
        if let Some(group) = draft.groups.pop_if(|group| !is_pinned(group)) {
            ports[group.hub] += 1;
        }
    }
    draft.groups.sort_by_cached_key(|group| Reverse(problem.cost(group.hub, group.sites[0])));
    for group in &mut draft.groups {
        if ports[group.hub] < 0
            && !is_pinned(group)
            && let Some(hub) = nearest_free_hub(problem, &ports, group.sites[0])
        {
            ports[group.hub] += 1;
            ports[hub] -= 1;
            *group = group_of(problem, Ends::at(hub), std::mem::take(&mut group.sites));
        }
    }
}

/// Adds as many of `groups` to `draft` as the ports allow, the earlier ones first. Each takes the
/// best ends that leave enough ports for the others.
fn place_chains(problem: &Problem, draft: &mut Draft, mut groups: Vec<DraftGroup>) {
    let mut ports = free_ports(problem, draft);
    let room_after = |ports: &[i64], taken: Option<Ends>| {
        let is_taken = |hub| taken.is_some_and(|ends| ends.first == hub || ends.last == hub);
        let left = problem.hubs().map(|hub| (ports[hub] - i64::from(is_taken(hub))).max(0));
        if needs_two_hubs(problem, 2) {
            max_chains(left)
        } else {
            left.fold(0, i64::saturating_add)
        }
    };
    groups.truncate(room_after(&ports, None).try_into().unwrap_or(usize::MAX));
    groups.sort_by_cached_key(|group| Reverse(problem.nearest_hub(group.sites[0]).1));
    while let Some(group) = groups.pop() {
        let own = Some(group.ends()).filter(|_| is_homed(problem, &group));
        let will_do = |ends: &Ends| {
            ends.hubs().all(|hub| ports[hub] > 0)
                && room_after(&ports, Some(*ends)) >= groups.len() as i64
        };
        let ends =
            own.filter(will_do).or_else(|| other_ends(problem, &ports, &group).find(will_do));
        let Some(ends) = ends else { continue };
        let is_unmoved = ends == group.ends();
        let group = if is_unmoved { group } else { DraftGroup::chain(problem, ends, group.sites) };
        group.ends().hubs().for_each(|hub| ports[hub] -= 1);
        draft.groups.push(group);
    }
}

/// The cheapest free ends for `group`, and then those that spare the most ports for others: a ring,
/// or else a chain to the hub that has most.
fn other_ends(problem: &Problem, ports: &[i64], group: &DraftGroup) -> impl Iterator<Item = Ends> {
    let outer = outer_sites(&group.sites);
    let among = move |is_chosen: &dyn Fn(Node) -> bool| {
        cheapest_ends(problem, outer, |hub| ports[hub] > 0 && is_chosen(hub)).map(|(ends, _)| ends)
    };
    let sparing = move || {
        let roomiest =
            problem.hubs().max_by_key(|&hub| ports[hub]).filter(|_| needs_two_hubs(problem, 2));
        let others = problem.hubs().filter(|&hub| ports[hub] > 0 && Some(hub) != roomiest);
        let nearest =
            others.min_by_key(|&hub| problem.cost(hub, outer[0]) + problem.cost(hub, outer[1]));
        among(&|hub| Some(hub) == nearest || Some(hub) == roomiest)
    };
    among(&|_| true).into_iter().chain(std::iter::once_with(sparing).flatten())
}
