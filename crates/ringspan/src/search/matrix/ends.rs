//! Chooses the hubs at which a chain of a region ends.

use super::group::{Group, Insertion};
use super::region::{Hubs, Local, Region};
use super::shape::{Shape, chain_cost};
use crate::model::homing::outer_sites;

/// Added to an insertion's place if the chain then takes its [`cheapest`] ends.
pub(super) const WITH_NEW_ENDS: u32 = 1 << 30;

/// The cheapest ends that the homing allows for a chain between two sites, among the free hubs.
#[inline]
pub(super) fn cheapest(
    region: &Region,
    [first, last]: [Local; 2],
    is_free: impl Fn(Local) -> bool,
) -> Option<Hubs> {
    let free_hubs = |site| region.hubs_of(site).iter().copied().filter(|&hub| is_free(hub));
    let (mut firsts, mut lasts) = (free_hubs(first), free_hubs(last));
    let (a, b) = (firsts.next()?, lasts.next()?);
    // Only one link of a lone site's ring may be built, so a chain can be cheaper than it.
    let is_lone = first == last;
    let doubts_ring = region.is_dual || (is_lone && region.prices.vary_by_ends());
    if a != b || !doubts_ring || (is_lone && region.lone_spokes == 1) {
        return Some([a, b]);
    }
    if !region.is_dual {
        let ways =
            [[a, a], [a, lasts.next().unwrap_or(a)]].map(|it| (it, region.lone_cost(it, first)));
        return Some(if ways[1].1 < ways[0].1 { ways[1].0 } else { ways[0].0 });
    }
    let rate = region.prices.cable(region.demands[first as usize]);
    let cost = |[a, b]: Hubs| region.link_cost(first, a, rate) + region.link_cost(last, b, rate);
    let (late, early) = ([a, lasts.next()?], [firsts.next()?, b]);
    Some(if cost(early) < cost(late) { early } else { late })
}

/// The [`cheapest`] ends for `group` once it runs between `outer`; it may keep its own hubs.
#[inline]
pub(super) fn cheapest_for(
    region: &Region,
    ports: &[i64],
    group: &Group,
    outer: [Local; 2],
) -> Option<Hubs> {
    cheapest(region, outer, |hub| ports[hub as usize] > 0 || group.hubs().contains(&hub))
}

/// Whether the homing allows a group of so many `sites` between `hubs`.
#[inline]
pub(super) fn are_allowed(region: &Region, [first, last]: Hubs, sites: usize) -> bool {
    match sites == 1 && region.lone_spokes == 1 {
        true => first == last,
        false => first != last || !region.is_dual,
    }
}

/// The two places next to the hubs, where `site` would give `group` other ends: each with by how
/// much it raises the cost, if it lengthens the group by less than `max_growth`.
#[inline]
pub(super) fn insertions<S: Shape>(
    region: &Region,
    ports: &[i64],
    group: &Group,
    site: Local,
    max_growth: i32,
) -> [Option<(Insertion, f64)>; 2] {
    let [first, last] = outer_sites(&group.sites);
    let old_spokes = region.spokes(group.hubs(), [first, last]);
    let insertion = |place: usize, neighbour: Local, outer: [Local; 2]| {
        let link = region.length(site, neighbour);
        if link + region.nearest_spoke(outer[0]) + region.nearest_spoke(outer[1]) - old_spokes
            >= max_growth
        {
            return None;
        }
        let hubs = cheapest_for(region, ports, group, outer).filter(|&it| it != group.hubs())?;
        let growth = link + region.spokes(hubs, outer) - old_spokes;
        let cost = (growth < max_growth).then(|| {
            if !S::IS_PRICED {
                return f64::from(growth);
            }
            let (sites, load) = (&group.sites[..], group.load + region.demands[site as usize]);
            let parts: [&[Local]; 2] = if place == 0 { [&[site], sites] } else { [sites, &[site]] };
            chain_cost(region, hubs, parts, load) - group.cost.0 as f64
        })?;
        Some((Insertion { growth, place: place as u32 | WITH_NEW_ENDS }, cost))
    };
    [insertion(0, first, [site, last]), insertion(group.sites.len(), last, [first, site])]
}
