//! Cuts a chain in two and puts it together another way, with new ends: a part is reversed, the
//! parts change places, or each becomes a chain of its own.

use crate::model::Load;
use crate::model::homing::outer_sites;
use crate::search::matrix::ends;
use crate::search::matrix::region::Local;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

#[derive(Clone, Copy)]
enum Way {
    ReverseHead,
    ReverseTail,
    Rotate,
    Split,
}

/// Makes the best move that removes a link between `site` and another site, if it adds less than
/// `tolerance`.
pub(in crate::search::matrix) fn reconnect<S: Shape>(
    state: &mut State<S>,
    site: Local,
    load_penalty: f64,
    tolerance: f64,
) {
    let (region, index) = (state.region, state.group_of[site as usize]);
    let group = &state.groups[index as usize];
    let (at, [first, last]) = (group.position(site), outer_sites(&group.sites));
    let spokes = |outer| {
        let hubs = ends::cheapest_for(region, &state.ports, group, outer);
        hubs.map_or(f64::INFINITY, |hubs| region.spokes(hubs, outer).into())
    };
    let link = |from, to| f64::from(region.length(from, to));
    let overload = |load: Load| (load - region.limits.max.load).0.max(0) as f64;
    let mut best = (tolerance + f64::from(region.spokes(group.hubs(), [first, last])), None);
    for cut in [at, at + 1].into_iter().filter(|cut| (1..group.sites.len()).contains(cut)) {
        let (before, after) = (group.sites[cut - 1], group.sites[cut]);
        let head = region.load(&group.sites[..cut]);
        let relief = overload(group.load) - overload(head) - overload(group.load - head);
        let new_group = region.group_cost.0 as f64 - load_penalty * relief;
        for (way, added) in [
            (Way::ReverseHead, link(first, after) + spokes([before, last])),
            (Way::ReverseTail, link(before, last) + spokes([first, after])),
            (Way::Rotate, link(last, first) + spokes([after, before])),
            (Way::Split, new_group + spokes([first, before]) + spokes([after, last])),
        ] {
            let changes_nothing = matches!(way, Way::ReverseHead if before == first)
                || matches!(way, Way::ReverseTail if after == last);
            if !changes_nothing && added - link(before, after) < best.0 {
                best = (added - link(before, after), Some((way, cut)));
            }
        }
    }
    let Some((way, cut)) = best.1.filter(|_| !state.is_pinned(index)) else { return };
    state.touch(index);
    let group = &mut state.groups[index as usize];
    match way {
        Way::ReverseHead => group.sites[..cut].reverse(),
        Way::ReverseTail => group.sites[cut..].reverse(),
        Way::Rotate => group.sites.rotate_left(cut),
        Way::Split => {
            let (hubs, tail) = (group.hubs(), group.sites.split_off(cut));
            state.open(hubs, tail[0]);
            let other = state.group_of[tail[0] as usize];
            state.groups[other as usize].sites.extend(&tail[1..]);
            return state.choose_ends(&[index, other]);
        }
    }
    state.choose_ends(&[index]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Homing;
    use crate::search::matrix::fixtures::{sites_of, with_chains};
    use crate::search::matrix::shape::HubRing;

    #[test]
    fn a_chain_becomes_a_ring_at_each_hub_only_if_rings_are_allowed() {
        let points = [(0, 0), (90, 0), (0, 5), (5, 5), (85, 5), (90, 5)];
        for (homing, groups) in [(Homing::Any, 2), (Homing::Dual, 1)] {
            with_chains::<HubRing>(homing, 2, &points, &[&[2, 3, 4, 5]], |state, _| {
                reconnect(state, 3, 0.0, 0.0);
                assert_eq!(sites_of(state).len(), groups);
                assert_eq!(state.groups[0].hubs(), [0, 2 - groups as Local]);
            });
        }
    }

    #[test]
    fn the_parts_of_a_chain_change_places() {
        let points = [(0, 0), (90, 0), (60, 5), (80, 5), (10, 5), (30, 5)];
        with_chains::<HubRing>(Homing::Dual, 2, &points, &[&[2, 3, 4, 5]], |state, _| {
            reconnect(state, 3, 0.0, 0.0);
            assert_eq!(sites_of(state), [[4, 5, 2, 3]]);
        });
    }
}
