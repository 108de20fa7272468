//! The two hot loops, eight lanes at a time.

use std::arch::x86_64::*;

use super::scalar::{BLOCK, Block, Filter};
use crate::search::matrix::group::Insertion;
use crate::search::matrix::region::Local;

/// On shorter rings the scalar loop is as fast.
pub(super) const MIN_SITES: usize = 10;
const LANES: usize = 8;

#[target_feature(enable = "avx2")]
pub(super) fn cheapest_gap(row: &[i32], before: i32, sites: &[Local], links: &[i32]) -> Insertion {
    assert!(sites.len() == links.len() && (1..1 << 31).contains(&row.len()));
    let (size, last_node) =
        (_mm256_set1_epi32(sites.len() as i32), _mm256_set1_epi32(row.len() as i32 - 1));
    let one_lane_up = _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6);
    let mut places = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    let (mut best, mut best_places) = (_mm256_set1_epi32(i32::MAX), places);
    let mut carry = _mm256_set1_epi32(before);
    for start in (0..sites.len()).step_by(LANES) {
        let inside = _mm256_cmpgt_epi32(size, places);
        // SAFETY: `start` lies within both slices, the mask keeps the loads from passing their
        // ends, and the gather's indices are clamped to `row`.
        let (next, link) = unsafe {
            let nodes = _mm256_maskload_epi32(sites.as_ptr().add(start).cast(), inside);
            (
                _mm256_i32gather_epi32::<4>(row.as_ptr(), _mm256_min_epu32(nodes, last_node)),
                _mm256_maskload_epi32(links.as_ptr().add(start), inside),
            )
        };
        let shifted = _mm256_permutevar8x32_epi32(next, one_lane_up);
        let previous = _mm256_blend_epi32::<1>(shifted, carry);
        let growth = _mm256_sub_epi32(_mm256_add_epi32(previous, next), link);
        let better = _mm256_and_si256(_mm256_cmpgt_epi32(best, growth), inside);
        best = _mm256_blendv_epi8(best, growth, better);
        best_places = _mm256_blendv_epi8(best_places, places, better);
        places = _mm256_add_epi32(places, _mm256_set1_epi32(LANES as i32));
        carry = shifted;
    }
    let growth = least_in_every_lane(best);
    let ties = _mm256_blendv_epi8(size, best_places, _mm256_cmpeq_epi32(best, growth));
    let place = _mm256_cvtsi256_si32(least_in_every_lane(ties)) as u32;
    Insertion { growth: _mm256_cvtsi256_si32(growth), place }
}

#[inline]
#[target_feature(enable = "avx2")]
fn least_in_every_lane(values: __m256i) -> __m256i {
    let halves = _mm256_min_epi32(values, _mm256_permute2x128_si256::<1>(values, values));
    let pairs = _mm256_min_epi32(halves, _mm256_shuffle_epi32::<0b01_00_11_10>(halves));
    _mm256_min_epi32(pairs, _mm256_shuffle_epi32::<0b10_11_00_01>(pairs))
}

#[target_feature(enable = "avx2")]
pub(super) fn promising(filter: Filter, rooms: &Block, costs: &Block, decay: &Block) -> u32 {
    let (zero, demand) = (_mm256_setzero_ps(), _mm256_set1_ps(filter.demand));
    let mut bits = 0;
    for start in (0..BLOCK).step_by(LANES) {
        // SAFETY: each slice has exactly the eight values that are loaded.
        let load = |block: &Block| unsafe { _mm256_loadu_ps(block[start..][..LANES].as_ptr()) };
        let overload =
            _mm256_min_ps(_mm256_max_ps(_mm256_sub_ps(demand, load(rooms)), zero), demand);
        let cost = _mm256_max_ps(_mm256_sub_ps(load(costs), load(decay)), zero);
        let price =
            _mm256_add_ps(_mm256_mul_ps(overload, _mm256_set1_ps(filter.load_penalty)), cost);
        let passes = _mm256_and_ps(
            _mm256_cmp_ps::<_CMP_LE_OQ>(price, _mm256_set1_ps(filter.price_to_beat)),
            _mm256_cmp_ps::<_CMP_GT_OQ>(load(rooms), _mm256_set1_ps(f32::NEG_INFINITY)),
        );
        bits |= (_mm256_movemask_ps(passes) as u32) << start;
    }
    bits
}
