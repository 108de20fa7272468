//! The prices of passing each limit, which adapt so that the search keeps to the edge of validity.

use crate::search::limits::{Amounts, LENGTH};
use crate::search::tune;

/// How far a weight may move from its first value, either way.
const WIDEST_FACTOR: f64 = 1e7;

/// Multiples of the natural price of each kind of excess; they carry over from region to region.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Severity(pub [f64; 3]);

impl Default for Severity {
    fn default() -> Self {
        Self([tune!("SEV", 10.0); 3])
    }
}

impl Severity {
    /// The geometric mean.
    pub fn mean(all: &[Self]) -> Self {
        let mean_log = |kind: usize| {
            all.iter().map(|one| libm::log(one.0[kind])).sum::<f64>() / all.len().max(1) as f64
        };
        Self([0, 1, 2].map(|kind| libm::exp(mean_log(kind))))
    }
}

pub(super) struct Fines {
    pub severity: Severity,
    /// Cost for each unit of excess.
    pub weights: [f64; 3],
    natural: [f64; 3],
    steps_within: [u32; 3],
    steps: u32,
}

impl Fines {
    /// A unit of excess naturally costs what the region pays for a unit of that kind.
    pub fn new(severity: Severity, cost: i64, totals: Amounts) -> Self {
        let mut natural = totals.map(|total| cost.max(1) as f64 / total.max(1) as f64);
        natural[LENGTH] *= 0.2;
        let weights = [0, 1, 2].map(|kind| natural[kind] * severity.0[kind]);
        Self { severity, weights, natural, steps_within: [0; 3], steps: 0 }
    }

    #[inline]
    pub fn price(&self, excess: Amounts) -> f64 {
        self.weights.iter().zip(excess).map(|(weight, over)| weight * over as f64).sum()
    }

    #[inline]
    pub fn observe(&mut self, excess: Amounts) {
        self.steps += 1;
        for (within, over) in self.steps_within.iter_mut().zip(excess) {
            *within += u32::from(over == 0);
        }
    }

    pub fn adapt(&mut self) {
        for kind in 0..3 {
            let within = f64::from(self.steps_within[kind]) / f64::from(self.steps.max(1));
            let factor = 1.0 + tune!("ETA", 0.008) * (tune!("VALID", 0.4) - within);
            let severity = &mut self.severity.0[kind];
            *severity = (*severity * factor).clamp(tune!("SEVMIN", 3.0), WIDEST_FACTOR);
            self.weights[kind] = self.natural[kind] * *severity;
        }
        (self.steps_within, self.steps) = ([0; 3], 0);
    }
}
