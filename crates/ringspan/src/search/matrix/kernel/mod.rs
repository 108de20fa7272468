//! The two hot loops of insertion. Each runs in AVX2 where the processor has it, with the very same
//! answers as in `scalar`.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod scalar;

use super::group::Insertion;
use super::region::Local;
pub(super) use scalar::{BLOCK, Block, Filter};

#[inline]
pub(super) fn cheapest_gap(row: &[i32], before: i32, sites: &[Local], links: &[i32]) -> Insertion {
    #[cfg(target_arch = "x86_64")]
    if sites.len() >= avx2::MIN_SITES && is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { avx2::cheapest_gap(row, before, sites, links) };
    }
    scalar::cheapest_gap(row, before, sites, links)
}

#[inline]
pub(super) fn promising(filter: Filter, rooms: &Block, costs: &Block, decay: &Block) -> u32 {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { avx2::promising(filter, rooms, costs, decay) };
    }
    scalar::promising(filter, rooms, costs, decay)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::engine::Rng;

    #[test]
    fn the_chosen_loops_agree_with_the_scalar_ones() {
        let mut rng = Rng::new(1);
        for size in (1..70).cycle().take(2000) {
            let row: Vec<i32> = (0..50).map(|_| rng.below(9) as i32).collect();
            let sites: Vec<Local> = (0..size).map(|_| rng.below(50) as Local).collect();
            let links: Vec<i32> = (0..size).map(|_| rng.below(9) as i32).collect();
            let expected = scalar::cheapest_gap(&row, 4, &sites, &links);
            assert_eq!(cheapest_gap(&row, 4, &sites, &links), expected);

            let values = [f32::NEG_INFINITY, -3.0, 0.0, 2.0, 5.0, 9.0];
            let [rooms, costs, decay] =
                [0, 2, 2].map(|from| [(); BLOCK].map(|()| rng.pick(&values[from..])));
            let filter =
                Filter { demand: rng.below(7) as f32, load_penalty: 1.5, price_to_beat: 5.0 };
            let expected = scalar::promising(filter, &rooms, &costs, &decay);
            assert_eq!(promising(filter, &rooms, &costs, &decay), expected);
        }
    }
}
