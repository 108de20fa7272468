//! Trees whose links are priced by their load, or by whether they are built. The cheapest tree of a
//! set of sites is then hard to find, so its links are part of the state.

use std::cell::RefCell;

use super::cheapest::Cheapest;
use super::edge_exchange::edge_exchange;
use super::interface::Shape;
use super::rooted::{Scratch, above, contract, copy_links, measure, rehang, sort};
use super::tree::Tree;
use crate::model::{Cost, DraftGroup};
use crate::params::params;
use crate::schedule::Share;
use crate::search::engine::Rng;
use crate::search::matrix::group::{Group, Insertion};
use crate::search::matrix::region::{Local, Region};

params! { const PARAMS: PricedTreeParams {
    /// Edge exchange tries the links of this many sites, those nearest to the change.
    exchanged_links: usize = 20,
    /// It goes through them this many times at most.
    max_passes: usize = 3,
}}

/// An insertion's place is the position of a site times this, plus how the new site joins it:
const WAYS: u32 = 3;
/// as its child,
const LEAF: u32 = 0;
/// between it and its parent,
const SPLICE: u32 = 1;
/// or as the gateway, with that site as its only child.
const GATEWAY: u32 = 2;

thread_local! {
    /// With the sites whose links are to be tried.
    static SCRATCH: RefCell<(Scratch, Vec<Local>)> = RefCell::default();
}

pub(in crate::search::matrix) struct PricedTree;

impl Shape for PricedTree {
    const SET_PARTITIONING: Share = Tree::SET_PARTITIONING;
    const POOL_BELOW: f64 = Tree::POOL_BELOW;
    const IS_TREE: bool = true;
    const IS_PRICED: bool = true;

    fn step_work(group_size: f64) -> f64 {
        2.0 + group_size / 3.0 + group_size * group_size / 400.0
    }

    #[inline]
    fn cost(_: &Region, group: &Group) -> Cost {
        group.cost
    }

    fn adopt(region: &Region, group: &mut Group, draft: &DraftGroup) {
        SCRATCH.with_borrow_mut(|(scratch, _)| copy_links(group, draft, scratch));
        measure(region, group);
    }

    /// Keeps the links that there are. Sites that were appended since are inserted in turn.
    fn rebuild(region: &Region, group: &mut Group) {
        let linked = group.links.len().max(1).min(group.sites.len());
        let appended = group.sites.split_off(linked);
        group.parents.truncate(group.links.len());
        group.parents.resize(linked, 0);
        measure(region, group);
        for site in appended {
            if let Some((insertion, _)) = Self::cheapest_insertion(region, group, site, None, 0.0) {
                Self::insert(region, group, site, insertion);
            }
        }
    }

    fn move_to_hub(region: &Region, group: &mut Group, hub: Local) {
        group.set_hubs([hub; 2]);
        measure(region, group);
        SCRATCH.with_borrow_mut(|(scratch, _)| edge_exchange(region, group, 0, 0.0, scratch));
    }

    /// One pass from the gateway down prices all three ways at every site.
    #[inline]
    fn cheapest_insertion(
        region: &Region,
        group: &Group,
        site: Local,
        skipped: Option<u32>,
        length_penalty: f64,
    ) -> Option<(Insertion, f64)> {
        let (prices, row, size) = (&region.prices, region.row(site), group.sites.len());
        let (demand, total) = (region.demands[site as usize], group.loads[0]);
        let (own_rate, total_rate) = (prices.cable(demand), prices.cable(total));
        let new_spoke = region.link_cost(site, group.hub, prices.cable(total + demand))
            - region.link_cost(group.sites[0], group.hub, total_rate);
        let spoke_growth = row[group.hub as usize] - group.links[0];
        let mut best = Cheapest::new(region, group, length_penalty);
        SCRATCH.with_borrow_mut(|(Scratch { raised, turned, .. }, _)| {
            raised.resize(size, 0.0);
            turned.resize(size, 0.0);
            for place in 0..size {
                let mut offer = |way: u32, cost: f64, growth: i32| {
                    let place = WAYS * place as u32 + way;
                    if cost < best.price && Some(place) != skipped {
                        best.offer(place, cost, growth);
                    }
                };
                let (node, load, old) =
                    (group.sites[place], group.loads[place], group.links[place]);
                let (rate, raised_rate) = (prices.cable(load), prices.cable(load + demand));
                let (new, digging) = (row[node as usize], prices.digging(site, node, 0));
                let link = |rate: f64| f64::from(new) * (rate + digging);
                let (mut on_the_way, mut turning) = (f64::from(old) * (raised_rate - rate), 0.0);
                if place > 0 {
                    let (parent, upper) = (group.parents[place] as usize, above(group, place));
                    on_the_way += raised[parent];
                    turning = turned[parent] + f64::from(old) * (prices.cable(total - load) - rate);
                    let detour = region.link_cost(site, upper, raised_rate) + link(rate)
                        - f64::from(old) * (rate + prices.digging(node, upper, 0));
                    offer(SPLICE, raised[parent] + detour, row[upper as usize] + new - old);
                }
                (raised[place], turned[place]) = (on_the_way, turning);
                offer(LEAF, on_the_way + link(own_rate), new);
                offer(GATEWAY, turning + link(total_rate) + new_spoke, new + spoke_growth);
            }
        });
        best.found.map(|(place, cost, growth)| (Insertion { growth, place }, cost))
    }

    #[inline]
    fn insert(region: &Region, group: &mut Group, site: Local, insertion: Insertion) {
        let (place, way) = ((insertion.place / WAYS) as usize, insertion.place % WAYS);
        let new = group.sites.len();
        group.sites.push(site);
        match way {
            LEAF => group.parents.push(place as u32),
            SPLICE => {
                let parent = std::mem::replace(&mut group.parents[place], new as u32);
                group.parents.push(parent);
            }
            _ => {
                group.parents.push(new as u32);
                rehang(group, 0, place, new);
            }
        }
        if way != LEAF {
            SCRATCH.with_borrow_mut(|(scratch, _)| sort(group, scratch));
        }
        measure(region, group);
    }

    fn pick(
        region: &Region,
        group: &Group,
        site: Local,
        count: usize,
        rng: &mut Rng,
        picked: &mut Vec<Local>,
    ) {
        Tree::pick(region, group, site, count, rng, picked);
    }

    fn remove(region: &Region, group: &mut Group, gone: impl Fn(Local) -> bool) {
        SCRATCH.with_borrow_mut(|(scratch, orphans)| {
            orphans.clear();
            contract(group, gone, orphans, scratch);
            measure(region, group);
            for &orphan in orphans.iter().rev() {
                edge_exchange(region, group, group.position(orphan), 0.0, scratch);
            }
        });
    }

    fn relink(region: &Region, group: &mut Group, around: Local, length_penalty: f64) {
        SCRATCH.with_borrow_mut(|(scratch, sites)| {
            sites.clone_from(&group.sites);
            if sites.len() > PARAMS.exchanged_links {
                let row = region.row(around);
                let distance = |&site: &Local| (row[site as usize], site);
                sites[1..].select_nth_unstable_by_key(PARAMS.exchanged_links - 1, distance);
                sites.truncate(PARAMS.exchanged_links);
            }
            let mut unchanged = 0;
            for &site in sites.iter().rev().cycle().take(PARAMS.max_passes * sites.len()) {
                let cut = group.position(site);
                let changed = edge_exchange(region, group, cut, length_penalty, scratch);
                unchanged = if changed { 1 } else { unchanged + 1 };
                if unchanged == sites.len() {
                    break;
                }
            }
        });
    }

    fn to_draft(region: &Region, group: &Group) -> DraftGroup {
        let hub = region.nodes[group.hub as usize];
        DraftGroup::rooted(hub, region.global(&group.sites).collect(), &group.parents)
    }
}
