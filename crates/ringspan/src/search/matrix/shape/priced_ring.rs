//! Rings whose links are priced by their load, or by whether they are built. They are laid out as
//! plain rings are, but a spoked ring's gateway is its first site, which need not be the nearest.
//!
//! The *anchor* is where the ring's load leaves it: the hub, or the gateway. A chain has two.

use super::cheapest::Cheapest;
use super::interface::Shape;
use super::ring::Ring;
use crate::model::{Cost, DraftGroup, Length, Load};
use crate::params::params;
use crate::schedule::Share;
use crate::search::engine::Rng;
use crate::search::matrix::group::{Group, Insertion};
use crate::search::matrix::region::{Hubs, Local, Region};

params! { const PARAMS: GatewayParams {
    /// Pricing a gateway takes a walk round the ring, so no more than this many are tried at once.
    max_tried: usize = 10,
}}

/// Added to an insertion's place if the new site becomes the gateway.
const AS_GATEWAY: u32 = 1 << 31;

pub(in crate::search::matrix) struct PricedRing<const THROUGH_HUB: bool>;
pub(in crate::search::matrix) type PricedHubRing = PricedRing<true>;
pub(in crate::search::matrix) type PricedSpokedRing = PricedRing<false>;

/// The links from one anchor through both `parts` to the other, whose sites have the load `around`.
#[inline]
pub(in crate::search::matrix) fn chain_cost(
    region: &Region,
    [start, anchor]: Hubs,
    parts: [&[Local]; 2],
    around: Load,
) -> f64 {
    let (mut from, mut before, mut cost) = (start, Load::ZERO, 0.0);
    for &to in parts.into_iter().flatten() {
        cost += region.link_cost(from, to, region.prices.cable(before.max(around - before)));
        (from, before) = (to, before + region.demands[to as usize]);
    }
    let twins = u8::from(parts[0].len() + parts[1].len() == 1);
    let rate = region.prices.cable(around) + region.prices.digging(from, anchor, twins);
    cost + f64::from(region.length(from, anchor)) * rate
}

/// A spoked ring from `gateway` through both `parts`, with the load `total` in all.
#[inline]
fn spoked(region: &Region, hub: Local, gateway: Local, parts: [&[Local]; 2], total: Load) -> f64 {
    region.link_cost(hub, gateway, region.prices.cable(total))
        + chain_cost(region, [gateway; 2], parts, total - region.demands[gateway as usize])
}

impl<const THROUGH_HUB: bool> PricedRing<THROUGH_HUB> {
    /// Finishes a group that was worked out as a plain ring.
    #[inline]
    fn reprice(region: &Region, group: &mut Group) {
        let (hub, total) = (group.hub, region.load(&group.sites));
        let cost = match group.sites[..] {
            [] => 0.0,
            [site] if THROUGH_HUB => region.lone_cost(group.hubs(), site),
            _ if THROUGH_HUB => chain_cost(region, group.hubs(), [&group.sites, &[]], total),
            [gateway, ref others @ ..] => {
                group.spoke = region.length(hub, gateway);
                group.length = Length(group.link_sum());
                spoked(region, hub, gateway, [others, &[]], total)
            }
        };
        group.cost = Cost((cost + 0.5) as i64);
    }

    /// Tries the cheapest spoke, and then those that thinner cables on the ring could make up for.
    fn choose_gateway(region: &Region, group: &mut Group, length_penalty: f64) {
        let (hub, sites, total) = (group.hub, &group.sites[..], region.load(&group.sites));
        let heaviest = sites.iter().map(|&site| region.demands[site as usize]).max();
        let thinnest = region.prices.cable(Load((total - heaviest.unwrap_or_default()).0 / 2));
        let links = sites.iter().zip(sites.iter().cycle().skip(1));
        let least_ring: f64 = links.map(|(&a, &b)| region.link_cost(a, b, thinnest)).sum();
        let spoke = |place: usize| region.link_cost(hub, sites[place], region.prices.cable(total));
        let cheapest = (0..sites.len()).min_by(|&a, &b| spoke(a).total_cmp(&spoke(b)));
        let mut best = Cheapest::new(region, group, length_penalty).below(group.cost.0 as f64);
        let (first, mut tried) = (cheapest.unwrap_or(0), 0);
        for place in (first..sites.len()).chain(0..first).filter(|&place| place > 0) {
            if tried < PARAMS.max_tried && spoke(place) + least_ring < best.price {
                let (gateway, parts) = (sites[place], [&sites[place + 1..], &sites[..place]]);
                let growth = region.length(hub, gateway) - group.spoke;
                best.offer(place, spoked(region, hub, gateway, parts, total), growth);
                tried += 1;
            }
        }
        if let Some((place, ..)) = best.found {
            group.sites.rotate_left(place);
            group.links.rotate_left(place);
            Self::reprice(region, group);
        }
    }
}

impl<const THROUGH_HUB: bool> Shape for PricedRing<THROUGH_HUB> {
    const SET_PARTITIONING: Share = Ring::<THROUGH_HUB>::SET_PARTITIONING;
    const POOL_BELOW: f64 = Ring::<THROUGH_HUB>::POOL_BELOW;
    const THROUGH_HUB: bool = THROUGH_HUB;
    const IS_PRICED: bool = true;

    fn step_work(group_size: f64) -> f64 {
        1.3 + group_size / 7.0
    }

    #[inline]
    fn cost(_: &Region, group: &Group) -> Cost {
        group.cost
    }

    fn rebuild(region: &Region, group: &mut Group) {
        Ring::<THROUGH_HUB>::rebuild(region, group);
        Self::reprice(region, group);
    }

    fn move_to_hub(region: &Region, group: &mut Group, hub: Local) {
        Ring::<THROUGH_HUB>::move_to_hub(region, group, hub);
        Self::reprice(region, group);
        Self::relink(region, group, hub, 0.0);
    }

    /// The new site adds to the load after each link before it, and to the load before each link
    /// after it, so running sums price every gap in one pass.
    #[inline]
    fn cheapest_insertion(
        region: &Region,
        group: &Group,
        site: Local,
        skipped: Option<u32>,
        length_penalty: f64,
    ) -> Option<(Insertion, f64)> {
        let (prices, row, hub) = (&region.prices, region.row(site), group.hub);
        let (first, demand) = (usize::from(!THROUGH_HUB), region.demands[site as usize]);
        let anchor = if THROUGH_HUB { hub } else { group.sites[0] };
        let end = if THROUGH_HUB { group.last_hub } else { anchor };
        let (around, total) = (group.load - region.demands[anchor as usize], group.load + demand);
        let undiscounted = if THROUGH_HUB { (group.link_sum() - group.length.0) as i32 } else { 0 };
        let mut best = Cheapest::new(region, group, length_penalty);
        let (mut from, mut before, mut if_early, mut if_late) = (anchor, Load::ZERO, 0.0, 0.0);
        for place in first..=group.sites.len() {
            let to = group.sites.get(place).copied().unwrap_or(end);
            let early = prices.cable(before.max(around - before + demand));
            let late = prices.cable((before + demand).max(around - before));
            let old = region.length(from, to);
            if_late += f64::from(old) * (late + prices.digging(from, to, 0));
            if Some(place as u32) != skipped.map(|place| place & !AS_GATEWAY) {
                let digging = prices.digging(site, to, u8::from(from == to));
                let new = region.link_cost(site, from, early)
                    + f64::from(row[to as usize]) * (late + digging);
                let growth = row[from as usize] + row[to as usize] - old + undiscounted;
                best.offer(place as u32, if_early + new - if_late, growth);
            }
            if_early += f64::from(old) * (early + prices.digging(from, to, 0));
            (from, before) = (to, before + region.demands[to as usize]);
        }
        let (place, cost, growth) = best.found?;
        let mut found = (place, cost + if_late, growth);
        if !THROUGH_HUB {
            let spoke = |gateway| region.link_cost(hub, gateway, prices.cable(total));
            found.1 += spoke(anchor);
            if spoke(site) < spoke(anchor) {
                let (head, tail) = group.sites.split_at(place as usize);
                let mut best = Cheapest::new(region, group, length_penalty);
                best.offer(place, found.1, growth);
                let growth = growth + row[hub as usize] - group.spoke;
                best.offer(
                    place | AS_GATEWAY,
                    spoked(region, hub, site, [tail, head], total),
                    growth,
                );
                found = best.found?;
            }
        }
        let (place, cost, growth) = found;
        Some((Insertion { growth, place }, cost - group.cost.0 as f64))
    }

    #[inline]
    fn insert(region: &Region, group: &mut Group, site: Local, insertion: Insertion) {
        let place = (insertion.place & !AS_GATEWAY) as usize;
        group.sites.insert(place, site);
        if insertion.place & AS_GATEWAY != 0 {
            group.sites.rotate_left(place);
        }
        Self::rebuild(region, group);
    }

    #[inline]
    fn pick(
        region: &Region,
        group: &Group,
        site: Local,
        count: usize,
        rng: &mut Rng,
        picked: &mut Vec<Local>,
    ) {
        Ring::<THROUGH_HUB>::pick(region, group, site, count, rng, picked);
    }

    fn remove(region: &Region, group: &mut Group, gone: impl Fn(Local) -> bool) {
        let loses_gateway = !THROUGH_HUB && gone(group.sites[0]);
        Ring::<THROUGH_HUB>::remove(region, group, gone);
        Self::reprice(region, group);
        if loses_gateway {
            Self::choose_gateway(region, group, 0.0);
        }
    }

    fn relink(region: &Region, group: &mut Group, _: Local, length_penalty: f64) {
        if !THROUGH_HUB {
            Self::choose_gateway(region, group, length_penalty);
        }
    }

    fn to_draft(region: &Region, group: &Group) -> DraftGroup {
        let ends = region.global_ends(group.hubs());
        DraftGroup::chain(region.problem, ends, region.global(&group.sites).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Problem;
    use crate::search::matrix::fixtures::{on_plane, two_cables};
    use crate::search::matrix::state::State;

    #[test]
    fn a_heavy_site_is_the_gateway_though_another_is_nearer() {
        let points = [(0.0, 0.0, 0.0), (20.0, 0.0, 1.0), (20.0, 9.0, 5.0), (60.0, 0.0, 1.0)];
        let instance = on_plane(1, points);
        let problem = Problem::new(&instance, &two_cables(Default::default(), 2.0)).unwrap();
        let drafts = [DraftGroup::ring(&problem, 0, vec![1, 2, 3])];
        let region = Region::new(&problem, &drafts, &[false; 4]);
        let state = State::<PricedSpokedRing>::new(&region, &drafts, &|_| 0);
        assert_eq!(PricedSpokedRing::to_draft(&region, &state.groups[0]).links[0], (0, 2));
    }
}
