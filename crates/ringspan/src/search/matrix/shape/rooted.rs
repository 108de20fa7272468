//! A tree as its sites and their parents, each site after its parent and the gateway first.
//!
//! The gateway is its own parent, and its entry in `links` is the spoke.

use crate::model::{Cost, DraftGroup, Length, Load};
use crate::search::matrix::group::Group;
use crate::search::matrix::region::{Local, Region};

const NONE: u32 = u32::MAX;

/// Buffers by position, which outlive the moves that use them.
#[derive(Default)]
pub(super) struct Scratch {
    /// What the links above a site would gain in cost, were some load to join there.
    pub raised: Vec<f64>,
    /// The same, were the site to become the top of its tree or subtree.
    pub turned: Vec<f64>,
    pub marks: Vec<u32>,
    pub inside: Vec<u32>,
    pub outside: Vec<u32>,
    pub sites: Vec<Local>,
}

/// The node at the upper end of the link that leads to `place`.
#[inline]
pub(super) fn above(group: &Group, place: usize) -> Local {
    if place == 0 { group.hub } else { group.sites[group.parents[place] as usize] }
}

/// Works out the links, their loads, the length and the cost from the sites and their parents.
#[inline]
pub(super) fn measure(region: &Region, group: &mut Group) {
    let size = group.sites.len();
    group.links.resize(size, 0);
    group.loads.clear();
    group.loads.resize(size, Load::ZERO);
    let (mut length, mut cost) = (0, 0.0);
    for place in (0..size).rev() {
        let (site, upper) = (group.sites[place], above(group, place));
        let load = group.loads[place] + region.demands[site as usize];
        group.loads[group.parents[place] as usize] += load;
        group.loads[place] = load;
        group.links[place] = region.length(site, upper);
        length += i64::from(group.links[place]);
        cost += region.link_cost(site, upper, region.prices.cable(load));
    }
    (group.spoke, group.length, group.cost) = (0, Length(length), Cost((cost + 0.5) as i64));
}

/// Makes `top` the top of the subtree of `cut`, and hangs it on `parent`, or on the hub if that is
/// `top` itself. [`sort`] must follow.
#[inline]
pub(super) fn rehang(group: &mut Group, cut: usize, top: usize, parent: usize) {
    let (mut place, mut parent) = (top, parent);
    loop {
        let next = std::mem::replace(&mut group.parents[place], parent as u32);
        if place == cut {
            return;
        }
        (parent, place) = (place, next as usize);
    }
}

/// Puts each site after its parent again.
pub(super) fn sort(group: &mut Group, scratch: &mut Scratch) {
    let Scratch { marks: new_places, inside: waiting, outside: parents, sites, .. } = scratch;
    new_places.clear();
    new_places.resize(group.sites.len(), NONE);
    waiting.clear();
    parents.clear();
    sites.clear();
    for mut place in 0..group.sites.len() {
        while new_places[place] == NONE {
            new_places[place] = 0;
            waiting.push(place as u32);
            place = group.parents[place] as usize;
        }
        while let Some(place) = waiting.pop() {
            new_places[place as usize] = sites.len() as u32;
            sites.push(group.sites[place as usize]);
            parents.push(new_places[group.parents[place as usize] as usize]);
        }
    }
    std::mem::swap(&mut group.sites, sites);
    std::mem::swap(&mut group.parents, parents);
}

/// Takes out the sites that are `gone`. Their children pass to the nearest site that is left above
/// them, or else to the first site left, and are listed in `orphans`.
pub(super) fn contract(
    group: &mut Group,
    gone: impl Fn(Local) -> bool,
    orphans: &mut Vec<Local>,
    scratch: &mut Scratch,
) {
    let (heirs, is_gone) = (&mut scratch.marks, &mut scratch.inside);
    heirs.clear();
    is_gone.clear();
    let mut kept = 0;
    for place in 0..group.sites.len() {
        let (site, parent) = (group.sites[place], group.parents[place] as usize);
        let heir = heirs.get(parent).copied().unwrap_or(0);
        is_gone.push(gone(site).into());
        if is_gone[place] == 1 {
            heirs.push(heir);
            continue;
        }
        orphans.extend((is_gone[parent] == 1).then_some(site));
        heirs.push(kept as u32);
        (group.sites[kept], group.parents[kept]) = (site, heir);
        kept += 1;
    }
    group.sites.truncate(kept);
    group.parents.truncate(kept);
}

/// Gives `group` the links of `draft`, whose sites it lists in the same order.
pub(super) fn copy_links(group: &mut Group, draft: &DraftGroup, scratch: &mut Scratch) {
    group.parents = draft.parents();
    sort(group, scratch);
}
