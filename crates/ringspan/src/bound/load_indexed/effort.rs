//! How many rounds the ascent gets, so that the last check of all links ends in time.
//!
//! Work is counted in steps of a few nanoseconds.

use std::time::Duration;

use super::model::Model;
use crate::BoundEffort;
use crate::budget::Budget;
use crate::params::params;

/// Beyond this, the tables and columns take over a gigabyte.
pub(crate) const MAX_SITES: usize = 200_000;

params! { const PARAMS: EffortParams {
    /// What one core does in a second.
    work_per_second: f64 = 3e8,
    /// Two cores do this many times the work of one, and more add little.
    parallel_speedup: f64 = 1.6,
    /// Ends the ascent where no time limit does: about a minute on two cores.
    max_work: f64 = 3e10,
    /// `auto` has this much for each site, and so much at most.
    auto_work: [f64; 2] = [4e5, 3e9],
    /// The work of a round for each site, and for each site and level. It only has to be roughly right.
    round_work: [f64; 2] = [6000.0, 35.0],
    /// Fewer rounds do not reliably pass the near-linear bound.
    min_rounds: f64 = 10.0,
    /// More rounds gain under a thousandth, and the search can use the time.
    max_rounds: usize = 100,
    /// The last check gets this many times the work that it is expected to take.
    check_margin: f64 = 1.5,
}}

pub(super) struct Effort {
    max_rounds: usize,
    max_work: f64,
    /// How many rounds will probably fit.
    pub expected_rounds: f64,
    time: Option<Duration>,
    rounds: usize,
    work: f64,
    /// That of the latest round, and of a check of all links.
    round_work: f64,
    check_work: f64,
}

impl Effort {
    /// `None` if too few rounds would fit.
    pub fn new(model: &Model, effort: BoundEffort, budget: &Budget) -> Option<Self> {
        let time = budget.remaining();
        let max_work = match effort {
            BoundEffort::Quick => return None,
            BoundEffort::Auto => {
                (PARAMS.auto_work[0] * model.len() as f64).min(PARAMS.auto_work[1])
            }
            BoundEffort::Strong => time.map_or(PARAMS.max_work, |_| f64::INFINITY),
        };
        let speedup = (rayon::current_num_threads() as f64).min(PARAMS.parallel_speedup);
        let in_time = time.map(|time| time.as_secs_f64() * PARAMS.work_per_second * speedup);
        let work = in_time.map_or(max_work, |work| work.min(max_work));
        let [per_site, per_level] = PARAMS.round_work;
        let round_work = model.len() as f64 * (per_site + per_level * model.levels as f64);
        let expected_rounds = work / round_work;
        (expected_rounds >= PARAMS.min_rounds && !budget.spent()).then(|| Self {
            max_work,
            expected_rounds,
            time,
            ..Self::of_rounds(PARAMS.max_rounds)
        })
    }

    pub fn of_rounds(max_rounds: usize) -> Self {
        let expected_rounds = max_rounds as f64;
        Self {
            max_rounds,
            max_work: PARAMS.max_work,
            expected_rounds,
            time: None,
            rounds: 0,
            work: 0.0,
            round_work: 0.0,
            check_work: 0.0,
        }
    }

    /// Notes a round's work, and what it suggests that a check of all links would take.
    pub fn record(&mut self, work: u64, check_work: u64) {
        (self.rounds, self.round_work) = (self.rounds + 1, work as f64);
        self.work += self.round_work;
        self.check_work += (check_work as f64 - self.check_work) / self.rounds.min(8) as f64;
    }

    /// All the work that there is time for, at the speed so far.
    fn total_work(&self, budget: &Budget) -> f64 {
        let Some((time, left)) = self.time.zip(budget.remaining()) else { return self.max_work };
        let used = time.saturating_sub(left).as_secs_f64().max(1e-9);
        self.max_work.min(self.work * time.as_secs_f64() / used)
    }

    /// The part of the ascent that will be over after one more round. Above 1, that does not fit.
    pub fn done_after_round(&self, budget: &Budget) -> f64 {
        let by_rounds = (self.rounds + 1) as f64 / self.max_rounds as f64;
        if self.rounds == 0 {
            return by_rounds;
        }
        let for_rounds = self.total_work(budget) - PARAMS.check_margin * self.check_work;
        by_rounds.max((self.work + self.round_work) / for_rounds.max(1.0))
    }

    /// Whether a check on the way takes so little that it is worth having in case of an interrupt.
    pub fn affords_check(&self, budget: &Budget) -> bool {
        self.check_work < self.total_work(budget) / 30.0
    }
}
