//! Simulated annealing of one region: ruin a few groups, recreate them, and keep or undo that.

mod fines;
mod focus;
mod heat;
mod hints;
mod reconnect;
mod record;
mod recreate;
mod ruin;
mod state;
mod walk;

pub(super) use fines::Severity;
pub(crate) use heat::Cooling;

use super::dice::Dice;
use super::pool::Pool;
use super::quota::Meter;
use super::region::Region;
use super::shape::{Group, Shape};
use crate::budget::Budget;
use state::State;
use walk::Walk;

/// Steps between looks at the clock, the temperature and the fines; fewer where steps are slow.
const BATCH: f64 = 64.0;

/// The settings of one spell of annealing.
#[derive(Clone, Copy)]
pub(super) struct Spell {
    pub cooling: Cooling,
    pub severity: Severity,
    /// Return the last valid state and not the best, since a later spell goes on from it.
    pub goes_on: bool,
    /// Whether costs meet the triangle inequality, up to rounding.
    pub metric: bool,
}

/// Anneals `groups`, of which only `sites` and `hub` need be set; `slots` says how many more
/// groups each hub may take. Returns valid groups if it met any, and else the least bad.
pub(super) fn anneal<S: Shape>(
    region: &Region,
    (groups, slots): (Vec<Group>, Vec<i64>),
    spell: &Spell,
    (mut meter, budget): (Meter, &Budget),
    dice: &mut Dice,
    mut pool: Option<&mut Pool>,
) -> (Vec<Group>, Severity) {
    let largest = groups.iter().map(|group| group.sites.len()).max().unwrap_or(0);
    let batch = (50.0 * BATCH / S::step_work(largest as f64)).clamp(1.0, BATCH) as u32;
    let mut walk = Walk::<S>::new(State::new(region, groups, slots), spell);
    while !region.movable.is_empty() && !budget.spent() {
        let progress = meter.used();
        if progress >= 1.0 {
            break;
        }
        let temperature = spell.cooling.at(progress);
        for _ in 0..batch {
            walk.step(
                temperature,
                dice,
                pool.as_deref_mut().filter(|_| temperature < S::POOL_BELOW),
            );
        }
        walk.fines.adapt(progress, walk.record.is_valid());
        meter.count(f64::from(batch));
    }
    (walk.record.into_groups(), walk.fines.severity)
}
