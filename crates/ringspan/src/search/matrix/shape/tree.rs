//! Trees. A group is always the minimum spanning tree of its sites, rooted at its gateway.

use std::cell::RefCell;

use super::interface::Shape;
use crate::model::{DraftGroup, Length};
use crate::params::params;
use crate::schedule::{self, Share};
use crate::search::engine::Rng;
use crate::search::matrix::group::{Group, Insertion};
use crate::search::matrix::region::{Local, Region};

params! { const PARAMS: TreeParams {
    /// The probability that a ruin takes a whole subtree.
    subtree_rate: f64 = 0.5,
    /// A larger subtree is hardly ever put back as cheaply, site by site.
    max_subtree: usize = 30,
    /// Groups up to this size are priced in a buffer on the stack.
    small_group: usize = 32,
}}

/// A new site's saving is cut off here, so that it fits an `i32`.
const MIN_GROWTH: i32 = i32::MIN / 2;

pub(in crate::search::matrix) struct Tree;

impl Tree {
    /// The place is that of the nearest site.
    #[inline]
    fn best_insertion(region: &Region, group: &Group, site: Local) -> Insertion {
        thread_local!(static LARGE: RefCell<Vec<i32>> = const { RefCell::new(Vec::new()) });
        let (row, size) = (region.row(site), group.sites.len());
        let price = |exits: &mut [i32]| {
            let mut nearest = i64::MAX;
            for (place, (exit, &other)) in exits.iter_mut().zip(&group.sites).enumerate() {
                *exit = row[other as usize];
                nearest = nearest.min(i64::from(*exit) << 32 | place as i64);
            }
            let spoke_change = (row[group.hub as usize] - group.spoke).min(0);
            Insertion { growth: Self::growth(group, exits) + spoke_change, place: nearest as u32 }
        };
        if size <= PARAMS.small_group {
            return price(&mut [0; PARAMS.small_group][..size]);
        }
        LARGE.with_borrow_mut(|exits| {
            exits.resize(size, 0);
            price(exits)
        })
    }

    /// The weight that the spanning tree gains with one more site, in linear time (Chin and Houck,
    /// 1978). `exits` starts as the new site's distance to each site. Going up from the leaves, a
    /// subtree takes the cheaper of its parent link and its exit, and passes the other upwards.
    #[inline]
    fn growth(group: &Group, exits: &mut [i32]) -> i32 {
        let mut change = 0;
        for place in (1..exits.len()).rev() {
            let (exit, link) = (exits[place], group.links[place]);
            change += i64::from((exit - link).min(0));
            let above = &mut exits[group.parents[place] as usize];
            *above = (*above).min(exit.max(link));
        }
        (change + i64::from(exits[0])).max(i64::from(MIN_GROWTH)) as i32
    }
}

impl Shape for Tree {
    const SET_PARTITIONING: Share = schedule::TREE_SET_PARTITIONING;
    const POOL_BELOW: f64 = 2.0;
    const IS_TREE: bool = true;

    fn step_work(group_size: f64) -> f64 {
        1.3 + group_size / 10.0 + group_size * group_size / 400.0
    }

    /// Prim's method, in place: the sites not yet joined hold their cheapest link so far.
    fn rebuild(region: &Region, group: &mut Group) {
        let size = group.sites.len();
        group.spoke = group.nearest_spoke(region);
        group.length = Length(group.spoke.into());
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
            group.length += Length(links[joined].into());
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

    #[inline]
    fn cheapest_insertion(
        region: &Region,
        group: &Group,
        site: Local,
        skipped: Option<u32>,
        _: f64,
    ) -> Option<(Insertion, f64)> {
        let insertion = skipped.is_none().then(|| Self::best_insertion(region, group, site))?;
        Some((insertion, f64::from(insertion.growth)))
    }

    #[inline]
    fn insert(region: &Region, group: &mut Group, site: Local, insertion: Insertion) {
        let link = region.length(site, group.sites[insertion.place as usize]);
        group.sites.push(site);
        if link == insertion.growth {
            group.links.push(link);
            group.parents.push(insertion.place);
            group.length += Length(link.into());
        } else {
            let predicted = group.length + Length(insertion.growth.into());
            Self::rebuild(region, group);
            debug_assert!(
                group.length == predicted || insertion.growth <= MIN_GROWTH,
                "an insertion was mispriced"
            );
        }
    }

    /// The subtree of `site`, or the sites nearest to it.
    fn pick(
        region: &Region,
        group: &Group,
        site: Local,
        count: usize,
        rng: &mut Rng,
        picked: &mut Vec<Local>,
    ) {
        if rng.chance(PARAMS.subtree_rate)
            && group.pick_subtree(group.position(site), PARAMS.max_subtree, picked)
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
        let sites: Vec<_> = region.global(&group.sites).collect();
        let link = |place: usize| (sites[group.parents[place] as usize], sites[place]);
        let links = (1..sites.len()).map(link).collect();
        DraftGroup::spoked(region.problem, region.nodes[group.hub as usize], sites, links)
    }
}
