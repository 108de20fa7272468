//! Turns any groups into a state that the search can work on: every site in a group, and no hub
//! with too many groups. Groups may then be over their limits, which annealing mends.

use std::cmp::Reverse;

use super::candidate::group_of;
use super::limits::{Limits, free_slots};
use crate::graph::Survey;
use crate::model::{Cost, Draft, DraftGroup, Load, Node, Problem, Topology};

const NONE: usize = usize::MAX;

/// `pinned` is indexed by node and may be empty; groups with such sites stay at their hubs.
pub(super) fn complete(survey: &Survey, mut draft: Draft, pinned: &[bool]) -> Draft {
    let problem = survey.problem;
    let mut slots = free_slots(problem, &draft);
    shed_surplus(problem, &mut draft, &mut slots, pinned);
    let mut group_index = vec![NONE; problem.nodes().len()];
    for (index, group) in draft.groups.iter().enumerate() {
        group.sites.iter().for_each(|&site| group_index[site] = index);
    }
    let mut missing: Vec<Node> =
        problem.sites().filter(|&site| group_index[site] == NONE).collect();
    missing.sort_by_key(|&site| Reverse(problem.nearest_hub(site).1));
    let mut loads: Vec<Load> =
        draft.groups.iter().map(|group| problem.load(&group.sites)).collect();
    let mut grown = vec![false; draft.groups.len()];
    let limits = Limits::of(problem);
    for site in missing {
        let has_room = |&index: &usize| {
            let (load, size) =
                (loads[index] + problem.demand(site), draft.groups[index].sites.len());
            limits.excess([load.0, 0, size as i64 + 1]) == [0; 3]
        };
        let near = survey.neighbours().of(site).iter().map(|&other| group_index[other as usize]);
        let neighbour = near.filter(|&index| index != NONE).find(has_room);
        let index = match (neighbour, nearest_free_hub(problem, &slots, site)) {
            (Some(index), _) => index,
            (None, Some(hub)) => {
                slots[hub] -= 1;
                draft.groups.push(DraftGroup { hub, sites: Vec::new(), links: Vec::new() });
                loads.push(Load::ZERO);
                grown.push(true);
                loads.len() - 1
            }
            (None, None) => {
                let distance = |&index: &usize| problem.cost(site, draft.groups[index].sites[0]);
                let roomy = (0..loads.len()).filter(has_room).min_by_key(distance);
                roomy.or_else(|| (0..loads.len()).min_by_key(distance)).unwrap_or(0)
            }
        };
        splice(problem, &mut draft.groups[index], site);
        loads[index] += problem.demand(site);
        (group_index[site], grown[index]) = (index, true);
    }
    let relink = |(group, grown): (DraftGroup, bool)| match grown {
        true => group_of(problem, group.hub, group.sites),
        false => group,
    };
    draft.groups.into_iter().zip(grown).map(relink).collect()
}

fn nearest_free_hub(problem: &Problem, slots: &[i64], site: Node) -> Option<Node> {
    problem.hubs().filter(|&hub| slots[hub] > 0).min_by_key(|&hub| problem.cost(hub, site))
}

/// Drops the lightest groups while the hubs together have too many, and then moves groups off
/// full hubs, the farthest first.
fn shed_surplus(problem: &Problem, draft: &mut Draft, slots: &mut [i64], pinned: &[bool]) {
    if slots.iter().all(|&free| free >= 0) {
        return;
    }
    let is_pinned =
        |group: &DraftGroup| group.sites.iter().any(|&site| pinned.get(site) == Some(&true));
    draft
        .groups
        .sort_by_cached_key(|group| Reverse((is_pinned(group), problem.load(&group.sites))));
    let spare = slots.iter().fold(0i64, |sum, &free| sum.saturating_add(free));
    for _ in spare..0 {
        if let Some(group) = draft.groups.pop_if(|group| !is_pinned(group)) {
            slots[group.hub] += 1;
        }
    }
    draft.groups.sort_by_cached_key(|group| Reverse(problem.cost(group.hub, group.sites[0])));
    for group in &mut draft.groups {
        if slots[group.hub] < 0
            && !is_pinned(group)
            && let Some(hub) = nearest_free_hub(problem, slots, group.sites[0])
        {
            slots[group.hub] += 1;
            slots[hub] -= 1;
            *group = group_of(problem, hub, std::mem::take(&mut group.sites));
        }
    }
}

/// Puts `site` into the cheapest gap of the group's order, and leaves the links as they are.
fn splice(problem: &Problem, group: &mut DraftGroup, site: Node) {
    let sites = &group.sites;
    let (Some(&first), Some(&last)) = (sites.first(), sites.last()) else {
        return group.sites.push(site);
    };
    let (start, end) =
        if problem.topology == Topology::HubRing { (group.hub, group.hub) } else { (last, first) };
    let growth = |&place: &usize| -> Cost {
        let before = if place == 0 { start } else { sites[place - 1] };
        let after = sites.get(place).copied().unwrap_or(end);
        problem.cost(before, site) + problem.cost(site, after) - problem.cost(before, after)
    };
    let place = (0..=sites.len()).min_by_key(growth).unwrap_or(0);
    group.sites.insert(place, site);
}
