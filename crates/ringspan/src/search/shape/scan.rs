//! The hot loop: the cheapest link of a ring to put a site into.

use super::Offer;
use crate::search::region::Local;

/// `row` holds the site's cost to every node, and `before` its cost to the node that precedes
/// `sites[0]`. Ties go to the earlier place.
#[inline]
pub(super) fn cheapest_gap(row: &[i32], before: i32, sites: &[Local], links: &[i32]) -> Offer {
    let mut best = i64::from(i32::MAX) << 32;
    let mut previous = before;
    for (place, (&site, &link)) in sites.iter().zip(links).enumerate() {
        let next = row[site as usize];
        best = best.min(i64::from(previous + next - link) << 32 | place as i64);
        previous = next;
    }
    Offer { growth: (best >> 32) as i32, place: best as u32 }
}
