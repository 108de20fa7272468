//! Routes that go by a file's own ducts, restated in those of the network that was made of it.
//!
//! Such a route steps over the bends of an edge, or names a duct that was merged into another.
//! It is only spelt out here. Whether it is disjoint and costs what it says is for `verify`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::network::{Network, is_tap};
use crate::{Design, Link};

/// No duct of a file holds more junctions than this, so a search for its far end stops here.
const MAX_WAYPOINTS: usize = 20_000;

/// A way to make one step of a route.
struct Passage {
    /// Each duct, with the junction that it leads to.
    steps: Vec<(usize, usize)>,
    length: f64,
}

/// Spells out each route of `design` that does not fit `network` as it stands, where that can be
/// done.
pub fn restate_routes(network: &Network, design: &mut Design) {
    if network.origins.is_empty() {
        return;
    }
    let is_priced = design.costs.is_some();
    for link in design.groups.iter_mut().flat_map(|group| &mut group.links) {
        let length = |ducts: Vec<usize>| ducts.iter().map(|&it| network.ducts()[it].length).sum();
        let stated = link.length.unwrap_or(if is_priced { f64::NAN } else { link.cost });
        let is_off = |length: f64| (length - stated).abs() > 1e-9 * length;
        if network.ducts_of(link).map(length).is_none_or(is_off) {
            restate(network, link, stated);
        }
    }
}

fn restate(network: &Network, link: &mut Link, stated_length: f64) -> Option<()> {
    let route = link.route.as_ref()?.iter().map(|id| network.index_of(id));
    let route: Vec<usize> = route.collect::<Option<_>>()?;
    if link.ducts.as_ref().is_some_and(|named| named.len() + 1 != route.len()) {
        return None;
    }
    let mut choices = Vec::new();
    for (step, pair) in route.windows(2).enumerate().filter(|(_, pair)| pair[0] != pair[1]) {
        let passages = passages(network, pair[0], pair[1]);
        let passages = match &link.ducts {
            Some(named) => named_among(network, passages, &named[step]),
            None => passages,
        };
        choices.push(Some(passages).filter(|all| !all.is_empty())?);
    }
    // The shortest of each, unless another fits the stated length better.
    let mut missing = stated_length - choices.iter().map(|all| all[0].length).sum::<f64>();
    let mut steps: Vec<(usize, usize)> = Vec::new();
    for all in &choices {
        let extra = |passage: &Passage| passage.length - all[0].length;
        let fits = all.iter().rfind(|it| (missing - extra(it)).abs() < 0.5 * missing.abs());
        let chosen = fits.unwrap_or(&all[0]);
        missing -= extra(chosen);
        steps.extend(&chosen.steps);
    }
    let junctions = route.first().copied().into_iter().chain(steps.iter().map(|step| step.1));
    link.route = Some(junctions.map(|it| network.junctions()[it].id.clone()).collect());
    let duct_ids = steps.iter().map(|&(duct, _)| network.ducts()[duct].id.clone());
    link.ducts = link.ducts.is_some().then(|| duct_ids.collect());
    Some(())
}

/// Those of `passages` that `name` may mean. Parallel ducts with one id are told apart by their
/// rank in length, as in `0#2`.
fn named_among(network: &Network, mut passages: Vec<Passage>, name: &str) -> Vec<Passage> {
    let ranked = name.rsplit_once('#').and_then(|(id, rank)| Some((id, rank.parse().ok()?)));
    let bears = |passage: &Passage, id: &str| {
        passage.steps.iter().any(|&(duct, _)| network.ducts()[duct].id == id)
    };
    let by_rank = || {
        let (id, rank): (&str, usize) = ranked?;
        rank.checked_sub(1).filter(|&at| passages.get(at).is_some_and(|it| bears(it, id)))
    };
    if let Some(at) = passages.iter().position(|it| bears(it, name)).or_else(by_rank) {
        return vec![passages.swap_remove(at)];
    }
    let was_merged = |id: &str| network.origins.merged_ducts.contains(id);
    passages.retain(|_| was_merged(name) || ranked.is_some_and(|(id, _)| was_merged(id)));
    passages
}

/// For each duct at `from`, the shortest way on to `to` through waypoints alone; shortest first.
fn passages(network: &Network, from: usize, to: usize) -> Vec<Passage> {
    let is_passed = |junction: usize| {
        junction != from
            && (network.origins.waypoints.contains(&junction)
                || is_tap(&network.junctions()[junction].id))
    };
    let search = |(first, duct): (usize, usize)| {
        let mut reached_by = FxHashMap::default();
        // Lengths are never negative, so their bits sort as they do.
        let start = (network.ducts()[duct].length.to_bits(), first, duct, from);
        let mut queue = BinaryHeap::from([Reverse(start)]);
        loop {
            let Reverse((bits, junction, duct, before)) = queue.pop()?;
            if junction == to {
                let (mut steps, mut at) = (vec![(duct, to)], before);
                while let Some(&(duct, before)) = reached_by.get(&at) {
                    steps.push((duct, std::mem::replace(&mut at, before)));
                }
                steps.reverse();
                return Some(Passage { steps, length: f64::from_bits(bits) });
            }
            if is_passed(junction)
                && reached_by.len() < MAX_WAYPOINTS
                && !reached_by.contains_key(&junction)
            {
                reached_by.insert(junction, (duct, before));
                queue.extend(network.ducts_at(junction).map(|(next, duct)| {
                    let length = f64::from_bits(bits) + network.ducts()[duct].length;
                    Reverse((length.to_bits(), next, duct, junction))
                }));
            }
        }
    };
    let mut all: Vec<Passage> = network.ducts_at(from).filter_map(search).collect();
    all.sort_by(|a, b| a.length.total_cmp(&b.length));
    all
}
