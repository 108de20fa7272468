//! An amount of search, in steps, in time or in both.

use std::time::{Duration, Instant};

/// Steps a second on one thread, roughly. It only shapes the plan; the clock ends the run.
const TYPICAL_RATE: f64 = 500_000.0;

/// What one thread may spend. It is used up when either limit is reached.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quota {
    pub steps: Option<f64>,
    pub time: Option<Duration>,
}

impl Quota {
    pub fn times(self, factor: f64) -> Self {
        Self {
            steps: self.steps.map(|steps| steps * factor),
            time: self.time.map(|time| time.mul_f64(factor.max(0.0))),
        }
    }

    /// `step_work` is how many typical steps one of these is worth.
    pub fn expected_steps(self, step_work: f64) -> f64 {
        let rate = TYPICAL_RATE / step_work;
        let in_time = self.time.map_or(f64::INFINITY, |time| time.as_secs_f64() * rate);
        self.steps.unwrap_or(f64::INFINITY).min(in_time)
    }

    pub fn start(self) -> Meter {
        Meter { quota: self, started: Instant::now(), steps: 0.0 }
    }
}

/// Counts work against a quota.
pub(super) struct Meter {
    quota: Quota,
    started: Instant,
    steps: f64,
}

impl Meter {
    pub fn count(&mut self, steps: f64) {
        self.steps += steps;
    }

    /// The share of the quota that is used, from 0 to 1.
    pub fn used(&self) -> f64 {
        let share = |used: f64, all: f64| if used < all { used / all } else { 1.0 };
        let of_steps = self.quota.steps.map_or(0.0, |steps| share(self.steps, steps));
        let of_time = (self.quota.time)
            .map_or(0.0, |time| share(self.started.elapsed().as_secs_f64(), time.as_secs_f64()));
        of_steps.max(of_time)
    }

    /// Sets aside `share` of the whole quota, or as much as is left, and counts it as used.
    pub fn take(&mut self, share: f64) -> Quota {
        let part = self.quota.times(share.min(1.0 - self.used()));
        // Rounding must not leave a sliver that takes another round to use up.
        self.count(part.steps.unwrap_or(0.0) * (1.0 + 1e-9));
        part
    }
}
