//! How long a phase may run, and where it reports.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use crate::incumbent::Incumbent;
use crate::options::{Options, Phase, Progress};
use crate::schedule::{Reserve, Share};

/// The time left to one phase of a run.
///
/// Without a deadline a phase must measure its effort in work done and never read the clock, so
/// that the run repeats exactly.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    options: &'a Options,
    deadline: Option<Instant>,
    hides_costs: bool,
    incumbent: Option<&'a Incumbent>,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a Options) -> Self {
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { options, deadline, hides_costs: false, incumbent: None }
    }

    /// `None` when the run has no time limit.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn interrupted(&self) -> bool {
        self.options.stop.as_ref().is_some_and(|stop| stop.load(Ordering::Relaxed))
            || self.incumbent.is_some_and(Incumbent::is_close)
    }

    /// Whether the phase must return now.
    pub fn spent(&self) -> bool {
        self.interrupted() || self.remaining().is_some_and(|left| left.is_zero())
    }

    /// A budget that ends after `share` of the remaining time.
    pub fn take(&self, share: Share) -> Self {
        self.ending_after(|left| left.mul_f64(share.fraction()))
    }

    /// A budget that leaves time for `count` items of some work.
    pub fn reserving(&self, each: Reserve, count: usize) -> Self {
        self.ending_after(|left| left.saturating_sub(each.times(count)))
    }

    fn ending_after(&self, time: impl FnOnce(Duration) -> Duration) -> Self {
        Self { deadline: self.remaining().map(|left| Instant::now() + time(left)), ..*self }
    }

    /// The same budget, with a deadline `time` from now.
    pub fn lasting(&self, time: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(time), ..*self }
    }

    /// The same budget, whose reports go through `incumbent`, and which ends when that is close.
    pub fn watched_by(&self, incumbent: &'a Incumbent) -> Self {
        Self { incumbent: Some(incumbent), ..*self }
    }

    /// The same budget, for work without which there is no design.
    pub fn without_deadline(&self) -> Self {
        Self { deadline: None, ..*self }
    }

    /// The same budget, for a phase whose costs are not those of a valid design.
    pub fn without_costs(&self) -> Self {
        Self { hides_costs: true, ..*self }
    }

    /// Tells the caller how the run is going; `cost` and `lower_bound` are in the input's unit.
    pub fn report(&self, phase: Phase, done: f64, cost: Option<f64>, lower_bound: Option<f64>) {
        let figures = (cost.filter(|_| !self.hides_costs), lower_bound);
        let (cost, lower_bound) = self.incumbent.map_or(figures, |it| it.record(figures));
        if let Some(listener) = &self.options.progress {
            listener(&Progress { phase, done: done.clamp(0.0, 1.0), cost, lower_bound });
        }
    }
}
