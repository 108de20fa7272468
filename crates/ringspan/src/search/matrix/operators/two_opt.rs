//! 2-opt: reverses a segment of a ring. Reinserting a few sites hardly ever uncrosses two links.

use crate::search::matrix::region::Local;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

/// Makes the best move that removes the link leading to `site`, if it adds less than `tolerance`.
pub(in crate::search::matrix) fn two_opt<S: Shape>(
    state: &mut State<S>,
    site: Local,
    tolerance: f64,
) {
    let (region, index) = (state.region, state.group_of[site as usize]);
    let group = &state.groups[index as usize];
    let (size, at) = (group.sites.len(), group.position(site));
    let (start, end) = if S::THROUGH_HUB {
        (group.hub, group.last_hub)
    } else {
        (group.sites[size - 1], group.sites[0])
    };
    let before = |place: usize| if place == 0 { start } else { group.sites[place - 1] };
    let (from_before, from_site) = (region.row(before(at)), region.row(site));
    let growth = |place: usize| {
        let after = group.sites.get(place).copied().unwrap_or(end);
        let link = group.links.get(place).copied().unwrap_or(group.spoke);
        from_before[before(place) as usize] + from_site[after as usize] - link - group.links[at]
    };
    let places = 0..size + usize::from(S::THROUGH_HUB);
    // Short segments, and nearly the whole ring, are within the reach of string removal.
    let others = places.filter(|place| (3..size.saturating_sub(2)).contains(&place.abs_diff(at)));
    if let Some((growth, place)) = others.map(|place| (growth(place), place)).min()
        && f64::from(growth) < tolerance
        && !state.is_pinned(index)
    {
        let predicted = group.length.0 + i64::from(growth);
        state.touch(index);
        let segment = match at.min(place)..at.max(place) {
            // Reversing the rest gives the same ring, and leaves the gateway first.
            segment if S::IS_PRICED && !S::THROUGH_HUB && segment.start == 0 => segment.end..size,
            segment => segment,
        };
        state.groups[index as usize].sites[segment].reverse();
        state.rebuild(index);
        debug_assert_eq!(state.groups[index as usize].length.0, predicted, "2-opt was mispriced");
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::matrix::fixtures::{sites_of, with_state};
    use crate::search::matrix::shape::HubRing;

    #[test]
    fn uncrosses_a_ring_and_then_leaves_it() {
        let points = [(0, 0), (0, 10), (20, 0), (30, 0), (30, 10), (20, 10), (10, 0), (5, 0)];
        with_state::<HubRing>(1, &points, &[&[1, 2, 3, 4, 5, 6, 7]], |state, _| {
            for site in [2, 5] {
                two_opt(state, site, 0.0);
                assert_eq!(sites_of(state), [[1, 5, 4, 3, 2, 6, 7]]);
            }
        });
    }
}
