//! Rings. A hub ring's first link comes from the hub, and its `spoke` leads to its last hub,
//! so a chain is laid out the same. A spoked ring's first link comes from its last site.

use super::interface::Shape;
use crate::model::{DraftGroup, Length};
use crate::params::params;
use crate::schedule::{self, Share};
use crate::search::engine::Rng;
use crate::search::matrix::group::{Group, Insertion};
use crate::search::matrix::kernel::cheapest_gap;
use crate::search::matrix::region::{Local, MAX_LINK, Region};

params! { const PARAMS: StringParams {
    /// The probability of a split string, which leaves a substring in its middle in place.
    split_rate: f64 = 0.5,
    /// That substring grows by another site with this probability.
    split_depth: f64 = 0.95,
}}

pub(in crate::search::matrix) struct Ring<const THROUGH_HUB: bool>;
pub(in crate::search::matrix) type HubRing = Ring<true>;
pub(in crate::search::matrix) type SpokedRing = Ring<false>;

impl<const THROUGH_HUB: bool> Ring<THROUGH_HUB> {
    /// The node before the site at `place`.
    #[inline]
    fn before(group: &Group, place: usize) -> Local {
        match place {
            0 if THROUGH_HUB => group.hub,
            0 => group.sites[group.sites.len() - 1],
            _ => group.sites[place - 1],
        }
    }

    /// What a lone site saves where it needs only one link to the hub.
    #[inline]
    fn lone_discount(region: &Region, group: &Group) -> i32 {
        let applies = THROUGH_HUB && group.sites.len() == 1 && region.lone_spokes == 1;
        if applies { group.spoke } else { 0 }
    }

    /// Sets the first link, the spoke and the length, given the other links.
    #[inline]
    fn close(region: &Region, group: &mut Group) {
        let (Some(&first), Some(&last)) = (group.sites.first(), group.sites.last()) else {
            (group.spoke, group.length) = (0, Length::ZERO);
            return;
        };
        group.links[0] = region.length(Self::before(group, 0), first);
        group.spoke = if THROUGH_HUB {
            region.length(group.last_hub, last)
        } else {
            group.nearest_spoke(region)
        };
        group.length = Length(group.link_sum() - i64::from(Self::lone_discount(region, group)));
    }

    #[inline]
    fn best_insertion(region: &Region, group: &Group, site: Local) -> Insertion {
        Self::insertion_among(region, group, site, &group.links, group.spoke)
    }

    /// The best place other than `place`, if there is one.
    fn second_insertion(
        region: &Region,
        group: &Group,
        site: Local,
        place: u32,
    ) -> Option<Insertion> {
        // A link of hugely negative length is never the one to break.
        let (mut links, mut spoke) = (group.links.clone(), group.spoke);
        *links.get_mut(place as usize).unwrap_or(&mut spoke) = -3 * MAX_LINK;
        Some(Self::insertion_among(region, group, site, &links, spoke))
            .filter(|next| next.place != place)
    }

    #[inline]
    fn insertion_among(
        region: &Region,
        group: &Group,
        site: Local,
        links: &[i32],
        spoke: i32,
    ) -> Insertion {
        let row = region.row(site);
        let (to_hub, to_last) =
            (row[group.hub as usize], row[group.sites[links.len() - 1] as usize]);
        if !THROUGH_HUB {
            let insertion = cheapest_gap(row, to_last, &group.sites, links);
            return Insertion { growth: insertion.growth + (to_hub - spoke).min(0), ..insertion };
        }
        let inside = cheapest_gap(row, to_hub, &group.sites, links);
        let at_end = Insertion {
            growth: to_last + row[group.last_hub as usize] - spoke,
            place: links.len() as u32,
        };
        let insertion = if at_end.growth < inside.growth { at_end } else { inside };
        Insertion { growth: insertion.growth + Self::lone_discount(region, group), ..insertion }
    }
}

/// Where a random string of `span` sites begins that holds the place `at` of a ring. No string passes
/// through the hub.
#[inline]
pub(in crate::search::matrix) fn string_start(
    through_hub: bool,
    size: usize,
    at: usize,
    span: usize,
    rng: &mut Rng,
) -> usize {
    if through_hub {
        let earliest = (at + 1).saturating_sub(span);
        return earliest + rng.below(at.min(size - span) - earliest + 1);
    }
    let back = rng.below(span);
    if back > at { at + size - back } else { at - back }
}

impl<const THROUGH_HUB: bool> Shape for Ring<THROUGH_HUB> {
    const SET_PARTITIONING: Share = schedule::RING_SET_PARTITIONING;
    const POOL_BELOW: f64 = 0.3;
    const THROUGH_HUB: bool = THROUGH_HUB;

    fn step_work(group_size: f64) -> f64 {
        0.9 + group_size / 100.0
    }

    fn rebuild(region: &Region, group: &mut Group) {
        group.links.clear();
        for place in 0..group.sites.len() {
            group.links.push(region.length(Self::before(group, place), group.sites[place]));
        }
        Self::close(region, group);
    }

    fn move_to_hub(region: &Region, group: &mut Group, hub: Local) {
        if THROUGH_HUB {
            SpokedRing::rebuild(region, group);
            let gap = SpokedRing::best_insertion(region, group, hub).place;
            group.sites.rotate_left(gap as usize);
        }
        group.set_hubs([hub; 2]);
        Self::rebuild(region, group);
    }

    #[inline]
    fn cheapest_insertion(
        region: &Region,
        group: &Group,
        site: Local,
        skipped: Option<u32>,
        _: f64,
    ) -> Option<(Insertion, f64)> {
        let insertion = match skipped {
            None => Self::best_insertion(region, group, site),
            Some(place) => Self::second_insertion(region, group, site, place)?,
        };
        Some((insertion, f64::from(insertion.growth)))
    }

    #[inline]
    fn insert(region: &Region, group: &mut Group, site: Local, insertion: Insertion) {
        let (row, place) = (region.row(site), insertion.place as usize);
        let leading = row[Self::before(group, place) as usize];
        match group.sites.get(place) {
            Some(&next) => group.links[place] = row[next as usize],
            None => group.spoke = row[group.last_hub as usize],
        }
        if !THROUGH_HUB {
            group.spoke = group.spoke.min(row[group.hub as usize]);
        }
        group.sites.insert(place, site);
        group.links.insert(place, leading);
        group.length += Length(insertion.growth.into());
    }

    /// A string of consecutive sites, or a split string.
    #[inline]
    fn pick(
        _: &Region,
        group: &Group,
        site: Local,
        count: usize,
        rng: &mut Rng,
        picked: &mut Vec<Local>,
    ) {
        let size = group.sites.len();
        let mut spared = 0;
        if count > 1 && count < size && rng.chance(PARAMS.split_rate) {
            spared = 1;
            while count + spared < size && rng.chance(PARAMS.split_depth) {
                spared += 1;
            }
        }
        let (span, at) = (count + spared, group.position(site));
        let start = string_start(THROUGH_HUB, size, at, span, rng);
        let head = if spared > 0 { 1 + rng.below(count - 1) } else { count };
        for offset in (0..head).chain(head + spared..span) {
            let mut place = start + offset;
            while place >= size {
                place -= size;
            }
            picked.push(group.sites[place]);
        }
    }

    #[inline]
    fn remove(region: &Region, group: &mut Group, gone: impl Fn(Local) -> bool) {
        let (mut kept, mut after_gap) = (0, false);
        let (sites, links) = (&mut group.sites[..], &mut group.links[..]);
        for place in 0..sites.len() {
            let site = sites[place];
            if gone(site) {
                after_gap = kept > 0;
                continue;
            }
            links[kept] =
                if after_gap { region.length(sites[kept - 1], site) } else { links[place] };
            sites[kept] = site;
            (kept, after_gap) = (kept + 1, false);
        }
        group.sites.truncate(kept);
        group.links.truncate(kept);
        Self::close(region, group);
    }

    fn to_draft(region: &Region, group: &Group) -> DraftGroup {
        let (ends, sites) =
            (region.global_ends(group.hubs()), region.global(&group.sites).collect());
        match THROUGH_HUB {
            true => DraftGroup::chain(region.problem, ends, sites),
            false => DraftGroup::ring(region.problem, ends.first, sites),
        }
    }
}
