//! Chooses each step's seed site, around which it ruins.

use super::region::Local;
use super::state::State;
use crate::params::params;
use crate::search::engine::Rng;

params! { const PARAMS: SeedParams {
    /// The probability of a site in an overloaded group, while there is one.
    overload_rate: f64 = 0.05,
    /// The probability of the seed of a recent change, which often opens the way to another.
    recent_rate: f64 = 0.3,
    recent_changes: usize = 16,
}}

#[derive(Default)]
pub(super) struct SeedSites {
    recent: [Local; PARAMS.recent_changes],
    changes: usize,
}

impl SeedSites {
    #[inline]
    pub fn next<S>(&self, state: &State<S>, rng: &mut Rng) -> Local {
        if state.score.excess.load.0 > 0 && rng.chance(PARAMS.overload_rate) {
            let first = rng.below(state.groups.len());
            let overloaded = |&index: &usize| (f32::MIN..0.0).contains(&state.room[index]);
            if let Some(index) = (first..state.groups.len()).chain(0..first).find(overloaded) {
                return rng.pick(&state.groups[index].sites);
            }
        }
        if self.changes >= self.recent.len() && rng.chance(PARAMS.recent_rate) {
            return rng.pick(&self.recent);
        }
        rng.pick(&state.region.movable)
    }

    #[inline]
    pub fn note_change(&mut self, seed: Local) {
        self.recent[self.changes % PARAMS.recent_changes] = seed;
        self.changes += 1;
    }
}
