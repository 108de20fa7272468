//! The two hot loops in plain Rust, which say what they compute.

use crate::search::matrix::group::Insertion;
use crate::search::matrix::region::Local;

/// Groups are filtered in blocks of this many.
pub(in crate::search::matrix) const BLOCK: usize = 16;
pub(in crate::search::matrix) type Block = [f32; BLOCK];

/// What decides whether a group is worth pricing for one site.
#[derive(Clone, Copy)]
pub(in crate::search::matrix) struct Filter {
    pub demand: f32,
    /// For each unit of overload.
    pub load_penalty: f32,
    pub price_to_beat: f32,
}

/// The cheapest link of a ring to put a site into. `row` holds the site's distance to every node,
/// and `before` that to the node that precedes `sites[0]`. Ties go to the earlier place.
#[inline]
pub(super) fn cheapest_gap(row: &[i32], before: i32, sites: &[Local], links: &[i32]) -> Insertion {
    let mut best = i64::from(i32::MAX) << 32;
    let mut previous = before;
    for (place, (&site, &link)) in sites.iter().zip(links).enumerate() {
        let next = row[site as usize];
        best = best.min(i64::from(previous + next - link) << 32 | place as i64);
        previous = next;
    }
    Insertion { growth: (best >> 32) as i32, place: best as u32 }
}

/// A bit for each group whose penalty and estimated cost, `cost − decay`, could beat the price.
#[inline]
pub(super) fn promising(filter: Filter, rooms: &Block, costs: &Block, decay: &Block) -> u32 {
    (0..BLOCK).fold(0, |bits, lane| {
        let overload = (filter.demand - rooms[lane]).max(0.0).min(filter.demand);
        let estimate = (costs[lane] - decay[lane]).max(0.0);
        let passes = (overload * filter.load_penalty + estimate <= filter.price_to_beat)
            & (rooms[lane] > f32::NEG_INFINITY);
        bits | u32::from(passes) << lane
    })
}
