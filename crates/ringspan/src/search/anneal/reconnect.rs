//! Moves that rewire whole groups, which removing and reinserting a few sites cannot do.

use super::fines::Fines;
use super::state::State;
use crate::search::dice::Dice;
use crate::search::limits::LOAD;
use crate::search::region::Local;
use crate::search::shape::{Group, Shape};

/// Tails are swapped at a link to one of this many nearest sites.
const TAIL_NEIGHBOURS: usize = 12;
/// Only this share of its fine counts against a swap, since the ruin mends most overloads.
const TAIL_FINE_SHARE: f64 = 0.15;
/// The ruin that follows a graft could not make room for a larger branch.
const LARGEST_GRAFT: usize = 64;

fn is_pinned<S>(state: &State<S>, index: u32) -> bool {
    let region = state.region;
    region.movable.len() < region.site_count()
        && state.groups[index as usize].sites.iter().any(|&site| region.pinned[site as usize])
}

/// Hangs the group of `site` off another hub, mostly a near one. A full hub gives a group back.
pub(super) fn change_hub<S: Shape>(state: &mut State<S>, site: Local, dice: &mut Dice) {
    let index = state.group_of[site as usize];
    let old = state.groups[index as usize].hub;
    let hubs = state.region.hubs_of(site);
    let reach = if dice.chance(0.75) { 2 } else { hubs.len() };
    let hub = dice.pick(&hubs[..reach]);
    if is_pinned(state, index) {
        return;
    }
    if hub != old && state.slots[hub as usize] <= 0 {
        let count = state.groups.len();
        let first = dice.below(count);
        let rival = (first..count).chain(0..first).find(|&other| {
            let group = &state.groups[other];
            group.hub == hub && !group.sites.is_empty() && !is_pinned(state, other as u32)
        });
        let Some(rival) = rival else { return };
        state.move_to_hub(rival as u32, old);
    }
    state.move_to_hub(index, hub);
}

/// Reverses the stretch of a ring that best replaces the link leading to `site`, if that costs less
/// than `tolerance`. Moving a few sites at a time hardly ever uncrosses two links.
pub(super) fn reverse_stretch<S: Shape>(state: &mut State<S>, site: Local, tolerance: f64) {
    let (region, index) = (state.region, state.group_of[site as usize]);
    let group = &state.groups[index as usize];
    let (size, at) = (group.sites.len(), group.position(site));
    let (start, end) =
        if S::HAS_TAILS { (group.hub, group.hub) } else { (group.sites[size - 1], group.sites[0]) };
    let before = |place: usize| if place == 0 { start } else { group.sites[place - 1] };
    let (from_before, from_site) = (region.row(before(at)), region.row(site));
    let growth = |place: usize| {
        let after = group.sites.get(place).copied().unwrap_or(end);
        let link = group.links.get(place).copied().unwrap_or(group.spoke);
        from_before[before(place) as usize] + from_site[after as usize] - link - group.links[at]
    };
    let places = 0..size + usize::from(S::HAS_TAILS);
    // Short stretches, and nearly the whole ring, are within the reach of a ruin.
    let others = places.filter(|place| (3..size.saturating_sub(2)).contains(&place.abs_diff(at)));
    if let Some((growth, place)) = others.map(|place| (growth(place), place)).min()
        && f64::from(growth) < tolerance
        && !is_pinned(state, index)
    {
        state.touch(index);
        state.groups[index as usize].sites[at.min(place)..at.max(place)].reverse();
        state.rebuild(index);
    }
}

/// A hub ring cut next to a site: the `head` runs from the hub to that site, and the rest is tail.
#[derive(Clone, Copy)]
struct Cut {
    index: u32,
    place: usize,
    forward: bool,
    head_load: i64,
    tail_load: i64,
    /// The node after the cut.
    next: Local,
}

impl Cut {
    fn both_ways<S>(state: &State<S>, site: Local) -> [Self; 2] {
        let index = state.group_of[site as usize];
        let group = &state.groups[index as usize];
        let place = group.position(site);
        let demand = |&site: &Local| state.region.demands[site as usize];
        let before: i64 = group.sites[..place].iter().map(demand).sum();
        let after = group.load - before - demand(&site);
        [(true, after, place + 1), (false, before, place.wrapping_sub(1))].map(
            |(forward, tail_load, next)| Self {
                index,
                place,
                forward,
                head_load: group.load - tail_load,
                tail_load,
                next: group.sites.get(next).copied().unwrap_or(group.hub),
            },
        )
    }

    /// Turns the ring so that the head comes first, and returns the head's size.
    fn orient(self, group: &mut Group) -> usize {
        if self.forward {
            return self.place + 1;
        }
        group.sites.reverse();
        group.sites.len() - self.place
    }
}

/// Links `site` to a neighbour in another hub ring, joining the two heads and the two tails, if
/// that costs less than `tolerance`. The ruin that follows can mend a small overload.
pub(super) fn swap_tails<S: Shape>(
    state: &mut State<S>,
    site: Local,
    fines: &Fines,
    tolerance: f64,
    dice: &mut Dice,
) {
    let region = state.region;
    let near = region.neighbours(site);
    let other = Local::from(dice.pick(&near[..near.len().min(TAIL_NEIGHBOURS)]));
    let (ours, theirs) = (state.group_of[site as usize], state.group_of[other as usize]);
    if ours == theirs || state.groups[ours as usize].hub != state.groups[theirs as usize].hub {
        return;
    }
    let overload = |load: i64| (load - region.limits.0[LOAD]).max(0);
    let mut best = (tolerance, None);
    let their_cuts = Cut::both_ways(state, other);
    for a in Cut::both_ways(state, site) {
        for b in their_cuts {
            let growth = region.cost(site, other) + region.cost(a.next, b.next)
                - region.cost(site, a.next)
                - region.cost(other, b.next);
            let over = overload(a.head_load + b.head_load) + overload(a.tail_load + b.tail_load);
            let price = f64::from(growth) + TAIL_FINE_SHARE * fines.weights[LOAD] * over as f64;
            if price < best.0 {
                best = (price, Some((a, b)));
            }
        }
    }
    let Some((a, b)) = best.1.filter(|_| !is_pinned(state, ours) && !is_pinned(state, theirs))
    else {
        return;
    };
    state.touch(ours);
    state.touch(theirs);
    let Ok([first, second]) = state.groups.get_disjoint_mut([a.index as usize, b.index as usize])
    else {
        return;
    };
    let (first_head, second_head) = (a.orient(first), b.orient(second));
    let first_tail = first.sites.split_off(first_head);
    let second_head = second.sites.splice(..second_head, first_tail.into_iter().rev());
    first.sites.extend(second_head.rev());
    state.slots[second.hub as usize] += i64::from(second.sites.is_empty());
    state.rebuild(ours);
    state.rebuild(theirs);
}

/// Hangs the branch that `site` tops off a neighbour in another tree, and returns a site of that
/// tree, around which a ruin can make room.
pub(super) fn graft<S: Shape>(state: &mut State<S>, site: Local, dice: &mut Dice) -> Option<Local> {
    let ours = state.group_of[site as usize];
    let (group, mut branch) = (&state.groups[ours as usize], Vec::new());
    if is_pinned(state, ours)
        || !group.pick_branch(group.position(site), LARGEST_GRAFT, &mut branch)
    {
        return None;
    }
    let near = state.region.neighbours(dice.pick(&branch)).iter();
    let mut elsewhere =
        near.map(|&other| state.group_of[other as usize]).filter(|&index| index != ours);
    let theirs = elsewhere.find(|_| dice.chance(0.6))?;
    let host = dice.pick(&state.groups[theirs as usize].sites);
    state.remove(ours, &branch);
    state.touch(theirs);
    state.groups[theirs as usize].sites.extend(branch);
    state.rebuild(theirs);
    Some(host).filter(|&host| !state.region.pinned[host as usize])
}
