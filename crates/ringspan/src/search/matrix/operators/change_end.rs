//! Moves an end of a chain to another hub. Other moves take the nearest free hub, which may leave
//! no port for a chain that needs it more.

use crate::model::homing::outer_sites;
use crate::params::params;
use crate::search::engine::Rng;
use crate::search::matrix::ends;
use crate::search::matrix::region::Local;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

params! { const PARAMS: ChangeEndParams {
    /// The probability of choosing among so many nearest hubs, where most gains lie.
    near_rate: f64 = 0.75,
    near_hubs: usize = 3,
    /// The probability that both ends move there, if rings are allowed; that frees a port.
    ring_rate: f64 = 0.3,
}}

/// Moves either end of the group of `site`. At a hub without a free port, another chain gives way.
pub(in crate::search::matrix) fn change_end<S: Shape>(
    state: &mut State<S>,
    site: Local,
    rng: &mut Rng,
) {
    let (region, index) = (state.region, state.group_of[site as usize]);
    let (group, side) = (&state.groups[index as usize], rng.below(2));
    let near = region.hubs_of(outer_sites(&group.sites)[side]);
    let choices = if rng.chance(PARAMS.near_rate) { PARAMS.near_hubs } else { near.len() };
    let (old, hub) = (group.hubs(), rng.pick(&near[..choices.min(near.len())]));
    let (mut moved, ring) = (old, [hub; 2]);
    moved[side] = hub;
    let first = if rng.chance(PARAMS.ring_rate) { ring } else { moved };
    let new = [first, moved, ring, [old[1], old[0]]]
        .into_iter()
        .find(|&hubs| ends::are_allowed(region, hubs, group.sites.len()));
    let Some(new) = new.filter(|_| !state.is_pinned(index)) else { return };
    let mut displaced = None;
    if !old.contains(&hub) && state.ports[hub as usize] <= 0 {
        let (count, first) = (state.groups.len() as u32, rng.below(state.groups.len()) as u32);
        displaced = (first..count).chain(0..first).find(|&other| {
            let group = &state.groups[other as usize];
            group.hubs().contains(&hub) && !group.sites.is_empty() && !state.is_pinned(other)
        });
        if displaced.is_none() {
            return;
        }
    }
    state.keeps_ends = true;
    state.touch(index);
    state.move_ends(index, new);
    if let Some(other) = displaced {
        state.touch(other);
        state.choose_ends(&[other]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Homing;
    use crate::search::matrix::fixtures::with_chains;
    use crate::search::matrix::shape::HubRing;

    #[test]
    fn chains_swap_the_ends_that_they_have_at_full_hubs() {
        let points = [(0, 0), (90, 0), (0, 90), (90, 90), (0, 40), (0, 50), (90, 40), (90, 50)];
        with_chains::<HubRing>(Homing::Dual, 4, &points, &[&[4, 5], &[6, 7]], |state, rng| {
            state.move_ends(1, [2, 3]);
            state.ports = vec![0; 4];
            while state.groups[0].hubs() != [0, 2] {
                state.roll_back();
                change_end(state, 4, rng);
                assert_eq!(state.ports, [0; 4]);
            }
            assert_eq!(state.groups[1].hubs(), [1, 3]);
        });
    }
}
