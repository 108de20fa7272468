//! Rounds of cuts at one node, over pieces or over whole groups: when to stop, and what to drop.

use std::sync::Arc;

use super::pieces::Constraint;
use crate::lp::{Lp, retain_marked};

/// Cutting goes on while so many rounds together close this share of the gap. Every node gains
/// from the root's cuts, so it is more patient.
const ROOT_PATIENCE: (usize, f64) = (6, 0.01);
const NODE_PATIENCE: (usize, f64) = (2, 0.06);
/// Without a good design the cutoff says little, so the gap counts as this share at most.
const WIDEST_GAP: f64 = 0.1;
/// A smaller change in the objective is rounding.
const NOISE: f64 = 1e-9;

/// The objective after each round so far.
#[derive(Clone)]
pub(super) struct Rounds {
    objectives: Vec<f64>,
    patience: (usize, f64),
}

impl Rounds {
    pub fn at_root() -> Self {
        Self { objectives: Vec::new(), patience: ROOT_PATIENCE }
    }

    pub fn below_root() -> Self {
        Self { objectives: Vec::new(), patience: NODE_PATIENCE }
    }

    /// Records a round, and tells whether another is worth it.
    pub fn goes_on(&mut self, objective: f64, cutoff: i64) -> bool {
        self.objectives.push(objective);
        let (window, least_share) = self.patience;
        let gap = (cutoff as f64 - objective).min(WIDEST_GAP * objective);
        let earlier = self.objectives.iter().rev().nth(window);
        earlier.is_none_or(|earlier| objective - earlier > (least_share * gap).max(NOISE))
    }

    /// Whether the last round raised the objective, so that dropping cuts cannot cause a cycle.
    pub fn rose(&self) -> bool {
        let [.., before, last] = self.objectives[..] else { return false };
        last > before + NOISE * before.abs() + NOISE
    }
}

/// Drops the cuts that do not bind from `lp`, and from `rows`, its constraints.
pub(super) fn drop_slack_cuts(lp: &mut Lp, rows: &mut Vec<Arc<Constraint>>) {
    let keep: Vec<bool> =
        (0..rows.len()).map(|row| !rows[row].is_cut || !lp.is_slack(row)).collect();
    if keep.contains(&false) {
        lp.retain_rows(&keep);
        retain_marked(rows, &keep);
    }
}
