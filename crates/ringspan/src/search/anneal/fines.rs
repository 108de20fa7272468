//! The prices of passing each limit, which adapt so that the search keeps to the edge of validity.

use crate::search::limits::{Amounts, LENGTH};

/// Severities start here, which keeps nearly every state valid.
const FIRST_SEVERITY: f64 = 10.0;
/// Any milder, and a cold design melts into overloads whose repair undoes the cooling.
const MILDEST: f64 = 3.0;
const HARSHEST: f64 = 1e9;
/// The share of steps that should end within each limit.
const WITHIN_SHARE: f64 = 0.4;
/// Fines drift slowly, since a cold search is slow to answer them.
const DRIFT: f64 = 0.008;
/// They rise by this factor for each batch while the search is stuck beyond a limit.
const ESCALATION: f64 = 1.03;
/// It is stuck after this share of a spell, or this many batches.
const PATIENCE: (f64, u32) = (0.3, 400);

/// Multiples of the natural price of each kind of excess; they carry over from region to region.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Severity(pub [f64; 3]);

impl Default for Severity {
    fn default() -> Self {
        Self([FIRST_SEVERITY; 3])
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
    /// For each limit: the progress when it was last met, and the batches since.
    beyond: [(f64, u32); 3],
}

impl Fines {
    /// A unit of excess naturally costs what the region pays for a unit of that kind.
    pub fn new(severity: Severity, cost: i64, totals: Amounts) -> Self {
        let mut natural = totals.map(|total| cost.max(1) as f64 / total.max(1) as f64);
        // Excess length is paid for as cable already.
        natural[LENGTH] *= 0.3;
        let weights = [0, 1, 2].map(|kind| natural[kind] * severity.0[kind]);
        Self { severity, weights, natural, steps_within: [0; 3], steps: 0, beyond: [(0.0, 0); 3] }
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

    /// Ends a batch, `progress` of the way through the spell.
    pub fn adapt(&mut self, progress: f64, has_been_valid: bool) {
        for kind in 0..3 {
            let (since, batches) = &mut self.beyond[kind];
            let within = f64::from(self.steps_within[kind]) / f64::from(self.steps.max(1));
            (*since, *batches) = if within > 0.0 { (progress, 0) } else { (*since, *batches + 1) };
            let is_stuck = progress - *since > PATIENCE.0 || *batches > PATIENCE.1;
            let factor = match within == 0.0 && (is_stuck || !has_been_valid) {
                true => ESCALATION,
                false => 1.0 + DRIFT * (WITHIN_SHARE - within),
            };
            let severity = &mut self.severity.0[kind];
            *severity = (*severity * factor).clamp(MILDEST, HARSHEST);
            self.weights[kind] = self.natural[kind] * *severity;
        }
        (self.steps_within, self.steps) = ([0; 3], 0);
    }
}
