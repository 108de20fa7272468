//! Adjacent string removal on linked rings.

use super::linked_rings::LinkedRings;
use super::storage::Stack;
use crate::params::params;
use crate::search::engine::Rng;
use crate::search::matrix::region::Local;
use crate::search::matrix::shape::{Shape, string_start};
use crate::search::matrix::state::State;

params! { const PARAMS: RuinParams {
    /// The mean number of sites that a step takes out, and the most in one string.
    removed: f64 = 8.0,
    /// The probability of a split string, which leaves a substring in its middle in place,
    split_rate: f64 = 0.65,
    /// and the mean length of that substring.
    mean_spared: f64 = 20.0,
    /// The probability that a ring may lose several strings, as one that passes the seed twice needs.
    repeat_rate: f64 = 0.1,
}}

/// The most sites that one step takes out.
pub(super) const MAX_REMOVED: usize = 32;

pub(super) struct Ruin {
    pub removed: Stack<u16>,
    max_string: f64,
    max_strings: f64,
}

impl Ruin {
    pub fn new(mean_group_size: f64) -> Self {
        let max_string = mean_group_size.min(PARAMS.removed);
        let max_strings = 4.0 * PARAMS.removed / (1.0 + max_string) - 1.0;
        Self { removed: Stack::new(), max_string, max_strings }
    }

    /// Strings follow the rings of `state`, whatever `rings` have become since.
    #[inline]
    pub fn apply<S: Shape>(
        &mut self,
        state: &State<S>,
        rings: &mut LinkedRings<S>,
        seed: Local,
        rng: &mut Rng,
    ) {
        self.removed.clear();
        let mut strings = 1 + (rng.uniform() * self.max_strings) as u32;
        let (mut ruined, once) = (0u128, u128::from(!rng.chance(PARAMS.repeat_rate)));
        for &site in state.region.neighbours(seed) {
            let vertex = rings.saved_vertices[site];
            // Two rings seldom share a bit, and then only a string less is taken.
            let bit = once << (vertex.ring % 128);
            if ruined & bit != 0 || rings.vertices[site].is_out() {
                continue;
            }
            ruined |= bit;
            let sites = &state.groups[usize::from(vertex.ring)].sites;
            self.remove_string(rings, sites, vertex.place.into(), rng);
            strings -= 1;
            if strings == 0 || self.removed.items().len() == MAX_REMOVED {
                break;
            }
        }
        rings.close_gaps(state, self.removed.items());
    }

    #[inline]
    fn remove_string<S: Shape>(
        &mut self,
        rings: &mut LinkedRings<S>,
        sites: &[Local],
        at: usize,
        rng: &mut Rng,
    ) {
        let size = sites.len();
        let count = 1 + (rng.uniform() * self.max_string.min(size as f64)) as u32 as usize;
        let count = count.min(MAX_REMOVED - self.removed.items().len());
        let is_split = (count > 1) & rng.chance(PARAMS.split_rate);
        // The product of two uniform draws is close enough to a geometric length.
        let spared = 1 + (4.0 * PARAMS.mean_spared * rng.uniform() * rng.uniform()) as u32 as usize;
        let spared = usize::from(is_split) * spared.min(size - count);
        let span = count + spared;
        let start = string_start(S::THROUGH_HUB, size, at, span, rng);
        let head = if spared > 0 { 1 + rng.below(count - 1) } else { count };
        for (from, count) in [(start, head), (start + head + spared, count - head)] {
            let from = if from >= size { from - size } else { from };
            let before_end = count.min(size - from);
            rings.remove(&sites[from..from + before_end], &mut self.removed);
            if !S::THROUGH_HUB && before_end < count {
                rings.remove(&sites[..count - before_end], &mut self.removed);
            }
        }
    }
}
