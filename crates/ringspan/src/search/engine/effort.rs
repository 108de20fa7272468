//! An amount of search, in steps, in time or in both, and the progress through it.

use std::time::{Duration, Instant};

/// What one thread may spend. It is used up when either limit is reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub steps: Option<f64>,
    pub time: Option<Duration>,
}

impl Effort {
    pub fn times(self, factor: f64) -> Self {
        Self {
            steps: self.steps.map(|steps| steps * factor),
            time: self.time.map(|time| time.mul_f64(factor.max(0.0))),
        }
    }

    /// The steps to expect at a rough rate. That only shapes a plan; the clock ends the run.
    pub fn expected_steps(self, steps_per_second: f64) -> f64 {
        let in_time = self.time.map_or(f64::INFINITY, |time| time.as_secs_f64() * steps_per_second);
        self.steps.unwrap_or(f64::INFINITY).min(in_time)
    }

    pub fn start(self) -> Meter {
        Meter { effort: self, started: Instant::now(), steps: 0.0 }
    }
}

/// Counts steps and time against an [`Effort`].
pub(crate) struct Meter {
    effort: Effort,
    started: Instant,
    steps: f64,
}

impl Meter {
    pub fn count(&mut self, steps: f64) {
        self.steps += steps;
    }

    /// The fraction of the effort that is used, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let fraction = |used: f64, all: f64| if used < all { used / all } else { 1.0 };
        let of_time =
            |time: Duration| fraction(self.started.elapsed().as_secs_f64(), time.as_secs_f64());
        let of_steps = self.effort.steps.map_or(0.0, |steps| fraction(self.steps, steps));
        of_steps.max(self.effort.time.map_or(0.0, of_time))
    }

    /// Sets aside `fraction` of the whole effort, or as much as is left, and counts it as used.
    pub fn take(&mut self, fraction: f64) -> Effort {
        let part = self.effort.times(fraction.min(1.0 - self.progress()));
        // Rounding must not leave a sliver that takes another round to use up.
        self.count(part.steps.unwrap_or(0.0) * (1.0 + 1e-9));
        part
    }
}
