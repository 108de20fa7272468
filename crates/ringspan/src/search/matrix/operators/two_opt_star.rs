//! 2-opt*: cuts two rings of one hub, or any two chains, and joins the two heads and the two
//! tails.

use crate::model::Load;
use crate::model::homing::outer_sites;
use crate::params::params;
use crate::search::engine::Rng;
use crate::search::matrix::ends;
use crate::search::matrix::group::Group;
use crate::search::matrix::region::Local;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

params! { const PARAMS: TwoOptStarParams {
    /// The new link goes to one of this many nearest sites.
    neighbours: usize = 12,
    /// The discount on the load penalty, since the ruin that follows repairs most overloads.
    penalty_factor: f64 = 0.15,
}}

/// A hub ring cut next to a site: the head runs from the hub to that site, and the rest is tail.
#[derive(Clone, Copy)]
struct Cut {
    place: usize,
    forward: bool,
    head_load: Load,
    tail_load: Load,
    /// The node after the cut.
    next: Local,
    /// The sites at which the head begins, and the tail ends if it has any.
    head_end: Local,
    tail_end: Option<Local>,
}

impl Cut {
    fn both_ways<S>(state: &State<S>, site: Local) -> [Self; 2] {
        let group = &state.groups[state.group_of[site as usize] as usize];
        let place = group.position(site);
        let before = state.region.load(&group.sites[..place]);
        let after = group.load - before - state.region.demands[site as usize];
        let [first, last] = outer_sites(&group.sites);
        [
            (true, after, place + 1, [first, last]),
            (false, before, place.wrapping_sub(1), [last, first]),
        ]
        .map(|(forward, tail_load, next, [head_end, tail_end])| Self {
            place,
            forward,
            head_load: group.load - tail_load,
            tail_load,
            next: group.sites.get(next).copied().unwrap_or(group.hub),
            head_end,
            tail_end: Some(tail_end).filter(|&end| end != site),
        })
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

/// Links `site` to a random neighbour in another ring, if that adds less than `tolerance`.
pub(in crate::search::matrix) fn two_opt_star<S: Shape>(
    state: &mut State<S>,
    site: Local,
    load_penalty: f64,
    tolerance: f64,
    rng: &mut Rng,
) {
    let region = state.region;
    let near = region.neighbours(site);
    let other = Local::from(rng.pick(&near[..near.len().min(PARAMS.neighbours)]));
    let (ours, theirs) = (state.group_of[site as usize], state.group_of[other as usize]);
    let groups = [&state.groups[ours as usize], &state.groups[theirs as usize]];
    if ours == theirs || (groups[0].hub != groups[1].hub && !region.has_chains) {
        return;
    }
    let overload = |load: Load| (load - region.limits.max.load).0.max(0);
    let growth = |a: Cut, b: Cut| {
        region.length(site, other) + region.length(a.next, b.next)
            - region.length(site, a.next)
            - region.length(other, b.next)
    };
    let mut best = (tolerance, None);
    let their_cuts = Cut::both_ways(state, other);
    for a in Cut::both_ways(state, site) {
        for b in their_cuts {
            let over = overload(a.head_load + b.head_load) + overload(a.tail_load + b.tail_load);
            let penalty = PARAMS.penalty_factor * load_penalty * over as f64;
            let growth = match region.has_chains {
                true => chain_growth(state, groups, [site, other], [a, b], best.0 - penalty)
                    .unwrap_or(f64::MAX),
                false => f64::from(growth(a, b)),
            };
            let price = growth + penalty;
            if price < best.0 {
                best = (price, Some((a, b)));
            }
        }
    }
    let Some((a, b)) = best.1.filter(|_| !state.is_pinned(ours) && !state.is_pinned(theirs)) else {
        return;
    };
    let both = [ours as usize, theirs as usize];
    let length = |groups: &[Group]| groups[both[0]].link_sum() + groups[both[1]].link_sum();
    let predicted = cfg!(debug_assertions).then(|| length(&state.groups) + i64::from(growth(a, b)));
    state.touch(ours);
    state.touch(theirs);
    let Ok([first, second]) = state.groups.get_disjoint_mut(both) else { return };
    let (first_head, second_head) = (a.orient(first), b.orient(second));
    second.count(&mut state.ports, 1);
    let first_tail = first.sites.split_off(first_head);
    let second_head = second.sites.splice(..second_head, first_tail.into_iter().rev());
    first.sites.extend(second_head.rev());
    second.count(&mut state.ports, -1);
    if region.has_chains {
        return state.choose_ends(&[ours, theirs]);
    }
    state.rebuild(ours);
    state.rebuild(theirs);
    debug_assert_eq!(Some(length(&state.groups)), predicted, "2-opt* was mispriced");
}

/// By how much two chains grow if they are cut at `sites`, and then take their cheapest ends.
/// `None` if they find none, or would grow by more than `limit` even at the nearest hubs.
fn chain_growth<S>(
    state: &State<S>,
    groups: [&Group; 2],
    sites: [Local; 2],
    [a, b]: [Cut; 2],
    limit: f64,
) -> Option<f64> {
    let region = state.region;
    let is_free = |hub: Local| {
        state.ports[hub as usize] > 0 || groups.iter().any(|group| group.hubs().contains(&hub))
    };
    let link = |from, to| f64::from(region.length(from, to));
    let lost = |side: usize, cut: Cut| {
        let spokes = region.spokes(groups[side].hubs(), outer_sites(&groups[side].sites));
        f64::from(spokes) + cut.tail_end.map_or(0.0, |_| link(sites[side], cut.next))
    };
    let (tail_link, tails) = match (a.tail_end, b.tail_end) {
        (Some(ours), Some(theirs)) => (link(a.next, b.next), Some([ours, theirs])),
        (Some(end), None) => (0.0, Some([end, a.next])),
        (None, Some(end)) => (0.0, Some([b.next, end])),
        (None, None) => (0.0, None),
    };
    let inner = link(sites[0], sites[1]) + tail_link - lost(0, a) - lost(1, b);
    let chains = || [[a.head_end, b.head_end]].into_iter().chain(tails);
    let least = |[first, last]: [Local; 2]| {
        f64::from(
            region.nearest_spoke(first)
                + if first == last { 0 } else { region.nearest_spoke(last) },
        )
    };
    if inner + chains().map(least).sum::<f64>() >= limit {
        return None;
    }
    let spokes =
        |outer| Some(f64::from(region.spokes(ends::cheapest(region, outer, is_free)?, outer)));
    Some(inner + chains().map(spokes).sum::<Option<f64>>()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::matrix::fixtures::{sites_of, with_chains, with_state};
    use crate::search::matrix::shape::HubRing;

    #[test]
    fn gives_each_side_of_the_hub_its_own_ring() {
        let points = [(0, 0), (50, 0), (-50, 0), (50, 9), (-50, 9)];
        with_state::<HubRing>(1, &points, &[&[1, 2], &[3, 4]], |state, rng| {
            while state.touched.is_empty() {
                two_opt_star(
                    state,
                    1,
                    0.0,
                    -150.0 * f64::from(state.region.length(1, 3)) / 9.0,
                    rng,
                );
            }
            assert_eq!(sites_of(state), [[1, 3], [2, 4]]);
        });
    }

    #[test]
    fn joins_two_chains_and_frees_a_port_at_each_hub() {
        let points = [(0, 0), (90, 0), (30, 20), (60, -20), (60, 20), (30, -20)];
        with_chains::<HubRing>(
            crate::Homing::Dual,
            2,
            &points,
            &[&[2, 3], &[4, 5]],
            |state, rng| {
                while state.touched.is_empty() {
                    two_opt_star(state, 2, 0.0, -f64::from(state.region.length(2, 4)), rng);
                }
                assert_eq!(sites_of(state), [vec![3, 2, 4, 5], vec![]]);
                assert_eq!((state.groups[0].hubs(), &state.ports[..]), ([1, 0], &[101, 101][..]));
            },
        );
    }
}
