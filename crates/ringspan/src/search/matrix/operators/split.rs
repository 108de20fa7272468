//! Splits a group in two. That pays where both parts do with thinner cables, and reinserting sites
//! one by one hardly ever finds it, since the first would bear the whole of a new spoke.

use crate::search::engine::Rng;
use crate::search::matrix::region::Local;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

/// Gives `site` and some sites beside it a group of their own, if a hub has a free port.
pub(in crate::search::matrix) fn split<S: Shape>(state: &mut State<S>, site: Local, rng: &mut Rng) {
    let (region, ours) = (state.region, state.group_of[site as usize]);
    let group = &state.groups[ours as usize];
    let Some(hubs) =
        state.lone_hubs(site).filter(|_| group.sites.len() > 2 && !state.is_pinned(ours))
    else {
        return;
    };
    let mut part = Vec::new();
    S::pick(region, group, site, 2 + rng.below(group.sites.len() / 2), rng, &mut part);
    state.remove(ours, &part);
    state.open(hubs, part[0]);
    let theirs = state.group_of[part[0] as usize];
    state.groups[theirs as usize].sites.extend(&part[1..]);
    state.rebuild(theirs);
    S::relink(region, &mut state.groups[theirs as usize], site, 0.0);
    if region.has_chains {
        state.choose_ends(&[ours, theirs]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::matrix::fixtures::{sites_of, with_priced_state};
    use crate::search::matrix::shape::PricedHubRing;

    #[test]
    fn two_rings_of_thin_cable_replace_one_of_thick() {
        let points = [(0, 0), (50, 0), (50, 1), (50, 2), (50, 3)];
        with_priced_state::<PricedHubRing>(&points, &[&[1, 2, 3, 4]], 2.0, |state, rng| {
            while state.pending_score().cost >= state.score.cost {
                state.roll_back();
                split(state, 4, rng);
            }
            assert_eq!(sites_of(state).iter().map(Vec::len).collect::<Vec<_>>(), [2, 2]);
            state.roll_back();
            state.ports[0] = 0;
            split(state, 4, rng);
            assert!(state.touched.is_empty());
        });
    }
}
