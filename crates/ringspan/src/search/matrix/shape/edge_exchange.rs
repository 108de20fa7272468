//! Edge exchange: cuts a link of a tree, and joins the two parts by the link that is cheapest with
//! the cables that it takes. Any site of the lower part may become its top, so cutting the spoke
//! changes the gateway.

use super::cheapest::{COST_TOLERANCE, Cheapest};
use super::rooted::{Scratch, above, measure, rehang, sort};
use crate::search::matrix::group::Group;
use crate::search::matrix::region::Region;

const OUTSIDE: u32 = 0;
const ANCESTOR: u32 = 1;
const INSIDE: u32 = 2;

/// Replaces the link that leads to `cut`, if that pays. It takes a step for each pair of sites that
/// the cut parts.
pub(super) fn edge_exchange(
    region: &Region,
    group: &mut Group,
    cut: usize,
    length_penalty: f64,
    scratch: &mut Scratch,
) -> bool {
    price_both_parts(region, group, cut, scratch);
    let Scratch { raised: extra, inside, outside, .. } = &*scratch;
    let (rate, old) = (region.prices.cable(group.loads[cut]), group.links[cut]);
    let now = region.link_cost(group.sites[cut], above(group, cut), rate)
        + extra[group.parents[cut] as usize];
    let mut best = Cheapest::new(region, group, length_penalty).below(now);
    for &top in inside {
        let (site, turned) = (group.sites[top as usize], extra[top as usize]);
        let row = region.row(site);
        let mut offer = |parent: u32, node: u32, raised: f64| {
            let length = row[node as usize];
            let link = f64::from(length) * (rate + region.prices.digging(site, node, 0));
            best.offer((top, parent), turned + raised + link, length - old);
        };
        if cut == 0 {
            offer(top, group.hub, 0.0);
        }
        for &parent in outside {
            offer(parent, group.sites[parent as usize], extra[parent as usize]);
        }
    }
    let Some(((top, parent), cost, _)) = best.found else { return false };
    let predicted = group.cost.0 as f64 + cost - now;
    rehang(group, cut, top as usize, parent as usize);
    sort(group, scratch);
    measure(region, group);
    debug_assert!(
        (group.cost.0 as f64 - predicted).abs() <= COST_TOLERANCE,
        "an edge exchange was mispriced"
    );
    true
}

/// Lists the sites inside and outside the subtree of `cut`. Each gets in `raised` what the cables of
/// its part would gain in cost if the new link ended at it.
#[inline]
fn price_both_parts(region: &Region, group: &Group, cut: usize, scratch: &mut Scratch) {
    let Scratch { raised: extra, marks, inside, outside, .. } = scratch;
    let (size, moved) = (group.sites.len(), group.loads[cut]);
    marks.clear();
    marks.resize(size, OUTSIDE);
    extra.resize(size, 0.0);
    inside.clear();
    outside.clear();
    let mut place = cut;
    while place > 0 {
        place = group.parents[place] as usize;
        marks[place] = ANCESTOR;
    }
    (marks[cut], extra[cut], extra[0]) = (INSIDE, 0.0, 0.0);
    inside.push(cut as u32);
    outside.extend((cut > 0).then_some(0));
    for place in (1..size).filter(|&place| place != cut) {
        let (parent, load) = (group.parents[place] as usize, group.loads[place]);
        let (with, without) = if marks[parent] == INSIDE {
            marks[place] = INSIDE;
            inside.push(place as u32);
            (moved - load, load)
        } else {
            outside.push(place as u32);
            if marks[place] == ANCESTOR { (load, load - moved) } else { (load + moved, load) }
        };
        let change = region.prices.cable(with) - region.prices.cable(without);
        extra[place] = extra[parent] + f64::from(group.links[place]) * change;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::matrix::fixtures::with_priced_state;
    use crate::search::matrix::shape::PricedTree;

    #[test]
    fn a_longer_link_takes_the_load_off_a_thick_cable() {
        let points = [(0, 0), (1, 0), (11, 0), (21, 0), (21, 3)];
        with_priced_state::<PricedTree>(&points, &[&[1, 2, 3, 4]], 2.0, |state, _| {
            let (region, group) = (state.region, &mut state.groups[0]);
            (group.sites, group.parents) = (vec![1, 2, 3, 4], vec![0, 0, 1, 2]);
            measure(region, group);
            let scratch = &mut Scratch::default();
            assert!(edge_exchange(region, group, 2, 0.0, scratch));
            assert_eq!(above(group, group.position(3)), 1);
            assert!(!edge_exchange(region, group, group.position(3), 0.0, scratch));
        });
    }
}
