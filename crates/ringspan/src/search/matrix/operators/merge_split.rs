//! Merges two spoked rings, and splits the result anew. That moves whole stretches of a ring, a
//! gateway with its neighbours among them, and changes the number of rings.

use crate::model::Load;
use crate::params::params;
use crate::search::engine::Rng;
use crate::search::matrix::region::{Local, Region};
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

params! { const PARAMS: MergeSplitParams {
    /// The rings are joined at one of this many nearest sites.
    joints: usize = 16,
    /// The discount on the load penalty, since the ruin that follows repairs most overloads.
    overload_factor: f64 = 0.15,
    /// Trying every split takes the square of this.
    max_merged: usize = 128,
}}

/// Merges the ring of `site` with that of a random neighbour, which may be the same, and makes the
/// best other split, or none. Does nothing unless that adds less than `tolerance`. Returns a site at
/// one of the new links.
pub(in crate::search::matrix) fn merge_split<S: Shape>(
    state: &mut State<S>,
    site: Local,
    (load_penalty, tolerance): (f64, f64),
    rng: &mut Rng,
) -> Option<Local> {
    let (region, near) = (state.region, state.region.neighbours(site));
    let other = Local::from(rng.pick(&near[..near.len().min(PARAMS.joints)]));
    let (ours, theirs) = (state.group_of[site as usize], state.group_of[other as usize]);
    let (groups, is_one) = ([ours, theirs].map(|it| &state.groups[it as usize]), ours == theirs);
    let hub = groups[0].hub;
    if groups[1].hub != hub
        || groups[0].sites.len() + groups[1].sites.len() > PARAMS.max_merged
        || (is_one && state.ports[hub as usize] <= 0)
        || state.is_pinned(ours)
        || state.is_pinned(theirs)
    {
        return None;
    }
    let mut ring = match is_one {
        true => groups[0].sites.clone(),
        false => merged(region, [&groups[0].sites, &groups[1].sites], [site, other]),
    };
    let gateway = (0..ring.len()).min_by_key(|&place| region.length(hub, ring[place]))?;
    ring.rotate_left(gateway);

    let before: f64 = groups[usize::from(is_one)..]
        .iter()
        .map(|group| (group.length.0 + region.group_cost.0) as f64)
        .sum();
    let links =
        (0..ring.len()).map(|place| region.length(ring[place], ring[(place + 1) % ring.len()]));
    let length = links.map(i64::from).sum::<i64>() + i64::from(region.length(hub, ring[0]));
    let ceiling = before + tolerance - (length + region.group_cost.0) as f64;
    let is_old = |part: &[Local]| {
        let group = state.group_of[part[0] as usize];
        part.len() == state.groups[group as usize].sites.len()
            && part.iter().all(|&site| state.group_of[site as usize] == group)
    };
    let penalty = PARAMS.overload_factor * load_penalty;
    let whole = penalty * (region.load(&ring) - region.limits.max.load).0.max(0) as f64;
    let may_merge = !is_one && whole < ceiling;
    let split =
        best_split(region, hub, &ring, (penalty, if may_merge { whole } else { ceiling }), is_old);
    let part: Vec<Local> = ring.drain(split.or(may_merge.then_some(0..0))?).collect();
    let second = if is_one { state.vacant() } else { theirs };
    state.replace(ours, [hub; 2], &ring);
    state.replace(second, [hub; 2], &part);
    Some(part.first().filter(|_| is_one || rng.chance(0.5)).copied().unwrap_or(site))
}

/// One ring through both, in which the two `joints` are linked.
fn merged(region: &Region, rings: [&[Local]; 2], joints: [Local; 2]) -> Vec<Local> {
    // A ring from its joint on, in both directions.
    let [ours, theirs] = [0, 1].map(|side| {
        let mut forward = rings[side].to_vec();
        forward.rotate_left(rings[side].iter().position(|&it| it == joints[side]).unwrap_or(0));
        let mut backward = forward.clone();
        backward[1..].reverse();
        [forward, backward]
    });
    let growth = |&(a, b): &(&Vec<Local>, &Vec<Local>)| {
        let (last, other_last) = (a[a.len() - 1], b[b.len() - 1]);
        region.length(last, other_last)
            - region.length(a[0], last)
            - region.length(b[0], other_last)
    };
    let pairs = ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b)));
    let (a, b) = pairs.min_by_key(growth).unwrap_or((&ours[0], &theirs[0]));
    a.iter().rev().chain(b).copied().collect()
}

/// The stretch of `ring` that is cheapest to make a ring of its own, if that adds less than `ceiling`
/// with a `penalty` for each unit of overload. The gateway comes first in `ring`, and stays.
fn best_split(
    region: &Region,
    hub: Local,
    ring: &[Local],
    (penalty, ceiling): (f64, f64),
    is_old: impl Fn(&[Local]) -> bool,
) -> Option<std::ops::Range<usize>> {
    let (total, spokes, mut best) = (region.load(ring), region.row(hub), (ceiling, None));
    let overload = |load: Load| (load - region.limits.max.load).0.max(0) as f64;
    let fixed = region.group_cost.0 as f64;
    for start in 1..ring.len() {
        let (from_before, from_first) = (region.row(ring[start - 1]), region.row(ring[start]));
        let (mut load, mut spoke) = (Load::ZERO, i32::MAX);
        for (end, &last) in (start + 1..).zip(&ring[start..]) {
            load += region.demands[last as usize];
            spoke = spoke.min(spokes[last as usize]);
            let after = ring.get(end).copied().unwrap_or(ring[0]);
            let growth = from_first[last as usize] + from_before[after as usize] + spoke
                - from_before[ring[start] as usize]
                - region.length(last, after);
            let price =
                f64::from(growth) + fixed + penalty * (overload(load) + overload(total - load));
            if price < best.0 && !is_old(&ring[start..end]) {
                best = (price, Some(start..end));
            }
        }
    }
    best.1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::matrix::fixtures::{sites_of, with_state};
    use crate::search::matrix::shape::SpokedRing;

    #[test]
    fn merges_rings_side_by_side_and_splits_one_that_spans_the_hub() {
        let far = [(0, 0), (90, 0), (90, 4), (94, 4), (94, 0)];
        let opposite = [(0, 0), (90, 0), (90, 4), (-90, 4), (-90, 0)];
        let (two, one): (&[&[usize]], &[&[usize]]) = (&[&[1, 2], &[3, 4]], &[&[1, 2, 3, 4]]);
        for (points, before, after) in [(far, two, one), (opposite, one, two)] {
            with_state::<SpokedRing>(1, &points, before, |state, rng| {
                while merge_split(state, 1, (0.0, 0.0), rng).is_none() {}
                let mut groups = sites_of(state);
                groups.retain(|sites| !sites.is_empty());
                groups.iter_mut().for_each(|sites| sites.sort_unstable());
                groups.sort();
                let groups: Vec<Vec<usize>> = groups
                    .iter()
                    .map(|it| it.iter().map(|&site| site as usize).collect())
                    .collect();
                assert_eq!(groups, after);
                assert!(state.pending_score().cost < state.score.cost);
            });
        }
    }
}
