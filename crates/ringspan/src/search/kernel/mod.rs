//! The two hot loops of pricing. Each has a plain form, and one in AVX2 that is chosen at run time
//! and gives the very same answers.

#[cfg(target_arch = "x86_64")]
mod avx2;

use super::region::Local;
use super::shape::Offer;

/// On shorter rings the plain loop is as fast.
const SHORTEST_VECTOR: usize = 10;

/// The cheapest link of a ring to put a site into. `row` holds the site's cost to every node, and
/// `before` its cost to the node that precedes `sites[0]`. Ties go to the earlier place.
#[inline]
pub(super) fn cheapest_gap(row: &[i32], before: i32, sites: &[Local], links: &[i32]) -> Offer {
    #[cfg(target_arch = "x86_64")]
    if sites.len() >= SHORTEST_VECTOR && is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { avx2::cheapest_gap(row, before, sites, links) };
    }
    plain_cheapest_gap(row, before, sites, links)
}

#[inline]
fn plain_cheapest_gap(row: &[i32], before: i32, sites: &[Local], links: &[i32]) -> Offer {
    let mut best = i64::from(i32::MAX) << 32;
    let mut previous = before;
    for (place, (&site, &link)) in sites.iter().zip(links).enumerate() {
        let next = row[site as usize];
        best = best.min(i64::from(previous + next - link) << 32 | place as i64);
        previous = next;
    }
    Offer { growth: (best >> 32) as i32, place: best as u32 }
}

/// Groups are sifted in blocks of this many.
pub(super) const BLOCK: usize = 16;
pub(super) type Block = [f32; BLOCK];

/// What a group must offer one site to be worth pricing.
#[derive(Clone, Copy)]
pub(super) struct Sieve {
    pub demand: f32,
    /// The fine for each unit of overload.
    pub fine: f32,
    pub price_to_beat: f32,
}

impl Sieve {
    /// A bit for each group whose fine and likely growth, `hint − wear`, could beat the price.
    #[inline]
    pub fn sift(self, rooms: &Block, hints: &Block, wear: &Block) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::sift(self, rooms, hints, wear) };
        }
        self.plain_sift(rooms, hints, wear)
    }

    #[inline]
    fn plain_sift(self, rooms: &Block, hints: &Block, wear: &Block) -> u32 {
        (0..BLOCK).fold(0, |bits, lane| {
            let overload = (self.demand - rooms[lane]).max(0.0).min(self.demand);
            let growth = (hints[lane] - wear[lane]).max(0.0);
            let passes = (overload * self.fine + growth <= self.price_to_beat)
                & (rooms[lane] > f32::NEG_INFINITY);
            bits | u32::from(passes) << lane
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::dice::Dice;

    #[test]
    fn the_chosen_loops_agree_with_the_plain_ones() {
        let mut dice = Dice::new(1);
        for size in (1..70).cycle().take(2000) {
            let row: Vec<i32> = (0..50).map(|_| dice.below(9) as i32).collect();
            let sites: Vec<Local> = (0..size).map(|_| dice.below(50) as Local).collect();
            let links: Vec<i32> = (0..size).map(|_| dice.below(9) as i32).collect();
            let plain = plain_cheapest_gap(&row, 4, &sites, &links);
            assert_eq!(cheapest_gap(&row, 4, &sites, &links), plain);

            let values = [f32::NEG_INFINITY, -3.0, 0.0, 2.0, 5.0, 9.0];
            let [rooms, hints, wear] =
                [0, 2, 2].map(|from| [(); BLOCK].map(|()| dice.pick(&values[from..])));
            let sieve = Sieve { demand: dice.below(7) as f32, fine: 1.5, price_to_beat: 5.0 };
            assert_eq!(sieve.sift(&rooms, &hints, &wear), sieve.plain_sift(&rooms, &hints, &wear));
        }
    }
}
