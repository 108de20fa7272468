//! Where the next step happens.

use super::state::State;
use crate::search::dice::Dice;
use crate::search::limits::LOAD;
use crate::search::region::Local;

/// The share of steps that go to an overloaded group, while there is one.
const OVERLOAD_SHARE: f64 = 0.05;
/// The share of steps that follow up a recent change, which often opens the way to another.
const FOLLOW_UP_SHARE: f64 = 0.3;
const REMEMBERED: usize = 16;

#[derive(Default)]
pub(super) struct Focus {
    recent: [Local; REMEMBERED],
    changes: usize,
}

impl Focus {
    #[inline]
    pub fn next<S>(&self, state: &State<S>, dice: &mut Dice) -> Local {
        if state.score.excess[LOAD] > 0 && dice.chance(OVERLOAD_SHARE) {
            let first = dice.below(state.groups.len());
            let overloaded = |&index: &usize| (f32::MIN..0.0).contains(&state.room[index]);
            if let Some(index) = (first..state.groups.len()).chain(0..first).find(overloaded) {
                return dice.pick(&state.groups[index].sites);
            }
        }
        if self.changes >= REMEMBERED && dice.chance(FOLLOW_UP_SHARE) {
            return dice.pick(&self.recent);
        }
        dice.pick(&state.region.movable)
    }

    #[inline]
    pub fn note_change(&mut self, centre: Local) {
        self.recent[self.changes % REMEMBERED] = centre;
        self.changes += 1;
    }
}
