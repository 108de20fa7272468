//! SISR's ruin: adjacent string removal, which takes sites out of a few neighbouring groups.

use crate::params::params;
use crate::search::engine::Rng;
use crate::search::matrix::region::Local;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::{ABSENT, State};

params! { const PARAMS: StringRemovalParams {
    /// The most sites that one group loses.
    max_string: f64 = 10.0,
    /// Fewer sites mostly go back where they were, and more mostly land worse.
    mean_removed: f64 = 10.0,
}}

pub(in crate::search::matrix) struct StringRemoval {
    /// The sites that are out.
    pub removed: Vec<Local>,
    ruined: Vec<u32>,
    max_string: f64,
    max_strings: f64,
}

impl StringRemoval {
    pub fn new(mean_group_size: f64) -> Self {
        let max_string = mean_group_size.min(PARAMS.max_string);
        let max_strings = 4.0 * PARAMS.mean_removed / (1.0 + max_string) - 1.0;
        Self { removed: Vec::new(), ruined: Vec::new(), max_string, max_strings }
    }

    #[inline]
    pub fn apply<S: Shape>(&mut self, state: &mut State<S>, seed: Local, rng: &mut Rng) {
        let region = state.region;
        self.removed.clear();
        self.ruined.clear();
        let strings = 1 + (rng.uniform() * self.max_strings) as usize;
        for &site in region.neighbours(seed) {
            let index = state.group_of[site as usize];
            if index == ABSENT || self.ruined.contains(&index) {
                continue;
            }
            let group = &state.groups[index as usize];
            let count =
                1 + (rng.uniform() * self.max_string.min(group.sites.len() as f64)) as usize;
            let start = self.removed.len();
            S::pick(region, group, Local::from(site), count, rng, &mut self.removed);
            if region.has_pinned() {
                self.removed.retain(|&site| !region.pinned[site as usize]);
            }
            state.remove(index, &self.removed[start..]);
            self.ruined.push(index);
            if self.ruined.len() == strings {
                break;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::matrix::fixtures::{sites_of, with_state};
    use crate::search::matrix::shape::SpokedRing;

    #[test]
    fn removes_what_it_lists_and_keeps_the_order_of_the_rest() {
        let points: Vec<_> = (0..9).map(|x| (x, x * x % 7)).collect();
        with_state::<SpokedRing>(1, &points, &[&[1, 2, 3, 4, 5], &[6, 7, 8]], |state, rng| {
            let mut ruin = StringRemoval::new(4.0);
            for seed in (1..9).cycle().take(100) {
                ruin.apply(state, seed, rng);
                let rest = (1..9).filter(|site| !ruin.removed.contains(site));
                assert!(!ruin.removed.is_empty() && rest.eq(sites_of(state).concat()));
                state.roll_back();
            }
        });
    }
}
