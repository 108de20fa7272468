//! Moves a whole group to another hub.

use crate::params::params;
use crate::search::engine::Rng;
use crate::search::matrix::region::Local;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

params! { const PARAMS: ChangeHubParams {
    /// The probability of choosing between the two nearest hubs, where most gains lie.
    near_rate: f64 = 0.75,
}}

/// Moves the group of `site`. A hub without a free port gives a group back.
pub(in crate::search::matrix) fn change_hub<S: Shape>(
    state: &mut State<S>,
    site: Local,
    rng: &mut Rng,
) {
    let index = state.group_of[site as usize];
    let old = state.groups[index as usize].hub;
    let hubs = state.region.hubs_of(site);
    let choices = if rng.chance(PARAMS.near_rate) { 2 } else { hubs.len() };
    let hub = rng.pick(&hubs[..choices]);
    if state.is_pinned(index) {
        return;
    }
    if hub != old && state.ports[hub as usize] <= 0 {
        let count = state.groups.len();
        let first = rng.below(count);
        let swapped = (first..count).chain(0..first).find(|&other| {
            let group = &state.groups[other];
            group.hub == hub && !group.sites.is_empty() && !state.is_pinned(other as u32)
        });
        let Some(swapped) = swapped else { return };
        state.move_to_hub(swapped as u32, old);
    }
    state.move_to_hub(index, hub);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::matrix::fixtures::{sites_of, with_state};
    use crate::search::matrix::shape::HubRing;

    #[test]
    fn full_hubs_swap_their_groups() {
        let points = [(0, 0), (90, 0), (80, 5), (85, 9), (5, 5), (9, 9)];
        with_state::<HubRing>(2, &points, &[&[2, 3], &[4, 5]], |state, rng| {
            state.ports = vec![0, 0];
            while state.groups[0].hub == 0 {
                change_hub(state, 2, rng);
            }
            assert_eq!((state.groups[1].hub, &state.ports[..]), (0, &[0, 0][..]));
            assert!(
                sites_of(state)[0].contains(&2) && state.pending_score().cost < state.score.cost
            );
        });
    }
}
