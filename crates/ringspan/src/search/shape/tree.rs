//! Trees. A group is always the minimum spanning tree of its sites, rooted at its gateway.

use std::cell::RefCell;

use super::{Group, Offer, Shape};
use crate::model::DraftGroup;
use crate::search::dice::Dice;
use crate::search::region::{Local, Region};

/// A larger branch is hardly ever put back as cheaply, site by site.
const LARGEST_BRANCH: usize = 30;
/// The share of picks that take a whole branch.
const BRANCH_SHARE: f64 = 0.5;

/// Groups up to this size are priced in a buffer on the stack.
const SMALL_GROUP: usize = 32;

pub(in crate::search) struct Tree;

impl Tree {
    /// The weight that the spanning tree gains with one more site, in linear time (Chin and Houck,
    /// 1978). `exits` starts as the new site's cost to each site. Going up from the leaves, a
    /// subtree takes the cheaper of its parent link and its exit, and offers the other upwards.
    #[inline]
    fn growth(group: &Group, exits: &mut [i32]) -> i32 {
        let mut change = 0;
        for place in (1..exits.len()).rev() {
            let (exit, link) = (exits[place], group.links[place]);
            change += i64::from((exit - link).min(0));
            let above = &mut exits[group.parents[place] as usize];
            *above = (*above).min(exit.max(link));
        }
        (change + i64::from(exits[0])).max(i64::from(i32::MIN / 2)) as i32
    }
}

impl Group {
    /// Adds the whole branch that `place` tops, unless it has more than `most` sites.
    pub fn pick_branch(&self, place: usize, most: usize, picked: &mut Vec<Local>) -> bool {
        let start = picked.len();
        picked.push(self.sites[place]);
        for below in place + 1..self.sites.len() {
            if picked[start..].contains(&self.sites[self.parents[below] as usize]) {
                picked.push(self.sites[below]);
                if picked.len() - start > most {
                    picked.truncate(start);
                    return false;
                }
            }
        }
        true
    }
}

impl Shape for Tree {
    const RECOMBINING: f64 = 0.25;
    const POOL_BELOW: f64 = 2.0;
    const HAS_BRANCHES: bool = true;

    fn step_work(group_size: f64) -> f64 {
        1.3 + group_size / 10.0 + group_size * group_size / 400.0
    }

    /// Prim's method, in place: the sites not yet joined hold their cheapest link so far.
    fn rebuild(region: &Region, group: &mut Group) {
        let size = group.sites.len();
        group.spoke = group.nearest_spoke(region);
        group.length = i64::from(group.spoke);
        group.links.clear();
        group.links.resize(size, i32::MAX);
        group.parents.clear();
        group.parents.resize(size, 0);
        let to_hub = region.row(group.hub);
        let is_gateway = |&site: &Local| to_hub[site as usize] == group.spoke;
        let Some(mut next) = group.sites.iter().position(is_gateway) else { return };
        let (sites, links, parents) =
            (&mut group.sites[..], &mut group.links[..size], &mut group.parents[..size]);
        links[next] = 0;
        for joined in 0..size {
            sites.swap(joined, next);
            links.swap(joined, next);
            parents.swap(joined, next);
            group.length += i64::from(links[joined]);
            let row = region.row(sites[joined]);
            let mut cheapest = i64::MAX;
            for place in joined + 1..size {
                let cost = row[sites[place] as usize];
                let nearer = cost < links[place];
                parents[place] =
                    std::hint::select_unpredictable(nearer, joined as u32, parents[place]);
                links[place] = links[place].min(cost);
                cheapest = cheapest.min(i64::from(links[place]) << 32 | place as i64);
            }
            next = cheapest as u32 as usize;
        }
    }

    /// The place is that of the nearest site.
    #[inline]
    fn offer(region: &Region, group: &Group, site: Local) -> Offer {
        thread_local!(static LARGE: RefCell<Vec<i32>> = const { RefCell::new(Vec::new()) });
        let (row, size) = (region.row(site), group.sites.len());
        let price = |exits: &mut [i32]| {
            let mut nearest = i64::MAX;
            for (place, (exit, &other)) in exits.iter_mut().zip(&group.sites).enumerate() {
                *exit = row[other as usize];
                nearest = nearest.min(i64::from(*exit) << 32 | place as i64);
            }
            let spoke_change = (row[group.hub as usize] - group.spoke).min(0);
            Offer { growth: Self::growth(group, exits) + spoke_change, place: nearest as u32 }
        };
        if size <= SMALL_GROUP {
            return price(&mut [0; SMALL_GROUP][..size]);
        }
        LARGE.with_borrow_mut(|exits| {
            exits.resize(size, 0);
            price(exits)
        })
    }

    fn second_offer(_: &Region, _: &Group, _: Local, _: u32) -> Option<Offer> {
        None
    }

    #[inline]
    fn insert(region: &Region, group: &mut Group, site: Local, offer: Offer) {
        let link = region.cost(site, group.sites[offer.place as usize]);
        group.sites.push(site);
        if link == offer.growth {
            group.links.push(link);
            group.parents.push(offer.place);
            group.length += i64::from(link);
        } else {
            Self::rebuild(region, group);
        }
    }

    /// The branch that `site` tops, or the sites nearest to it.
    fn pick(
        region: &Region,
        group: &Group,
        site: Local,
        count: usize,
        dice: &mut Dice,
        picked: &mut Vec<Local>,
    ) {
        if dice.chance(BRANCH_SHARE)
            && group.pick_branch(group.position(site), LARGEST_BRANCH, picked)
        {
            return;
        }
        let (row, start) = (region.row(site), picked.len());
        picked.extend(&group.sites);
        picked[start..]
            .select_nth_unstable_by_key(count - 1, |&other| (row[other as usize], other));
        picked.truncate(start + count);
    }

    fn remove(region: &Region, group: &mut Group, gone: impl Fn(Local) -> bool) {
        group.sites.retain(|&site| !gone(site));
        Self::rebuild(region, group);
    }

    fn to_draft(region: &Region, group: &Group) -> DraftGroup {
        let sites = region.global(&group.sites);
        let link = |place: usize| (sites[group.parents[place] as usize], sites[place]);
        let links = (1..sites.len()).map(link).collect();
        DraftGroup::spoked(region.problem, region.nodes[group.hub as usize], sites, links)
    }
}
