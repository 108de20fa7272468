//! The best cost and bound that a run has reported, across all its phases and restarts.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

/// A cost and a lower bound, in the input's unit.
pub(crate) type Figures = (Option<f64>, Option<f64>);

pub(crate) struct Incumbent {
    figures: Mutex<Figures>,
    /// The gap at which the run ends.
    target: Option<f64>,
    is_close: AtomicBool,
}

impl Incumbent {
    pub fn new(figures: Figures, target: Option<f64>) -> Self {
        Self { figures: Mutex::new(figures), target, is_close: AtomicBool::new(false) }
    }

    /// Takes in a report, and returns it with any figure replaced by the best so far.
    pub fn record(&self, (cost, bound): Figures) -> Figures {
        let mut best = self.figures.lock().unwrap_or_else(PoisonError::into_inner);
        best.0 = best.0.into_iter().chain(cost).reduce(f64::min);
        best.1 = best.1.into_iter().chain(bound).reduce(f64::max);
        if let (Some(cost), Some(bound), Some(target)) = (best.0, best.1, self.target) {
            self.is_close.fetch_or(is_within(cost, bound, target), Ordering::Relaxed);
        }
        (cost.and(best.0), bound.and(best.1))
    }

    /// Whether cost and bound have come within the target.
    pub fn is_close(&self) -> bool {
        self.is_close.load(Ordering::Relaxed)
    }
}

pub(crate) fn is_within(cost: f64, bound: f64, gap: f64) -> bool {
    cost == 0.0 || (cost - bound) / cost <= gap
}
