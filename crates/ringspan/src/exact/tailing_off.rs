//! Tailing off: ends the rounds of cuts at a node once they hardly raise its bound.

/// Without a good design the cutoff says little, so the gap counts as this fraction at most.
const MAX_GAP: f64 = 0.1;
/// A smaller change in the objective is rounding.
const TOLERANCE: f64 = 1e-9;

/// Cutting goes on while `window` rounds together close `min_progress` of the gap.
#[derive(Clone)]
pub(super) struct TailingOff {
    window: usize,
    pub min_progress: f64,
    /// After each round so far.
    objectives: Vec<f64>,
}

impl TailingOff {
    /// Every node gains from the root's cuts, so it cuts for longer.
    pub const ROOT: Self = Self::new(6, 0.01);
    pub const NODE: Self = Self::new(2, 0.06);

    pub const fn new(window: usize, min_progress: f64) -> Self {
        Self { window, min_progress, objectives: Vec::new() }
    }

    /// Records a round, and tells whether another is worth it.
    pub fn goes_on(&mut self, objective: f64, cutoff: i64) -> bool {
        self.objectives.push(objective);
        let gap = (cutoff as f64 - objective).min(MAX_GAP * objective);
        let earlier = self.objectives.iter().rev().nth(self.window);
        earlier.is_none_or(|earlier| objective - earlier > (self.min_progress * gap).max(TOLERANCE))
    }

    /// Whether the last round raised the objective, so that dropping cuts cannot cause a cycle.
    pub fn rose(&self) -> bool {
        let [.., before, last] = self.objectives[..] else { return false };
        last > before + TOLERANCE * before.abs() + TOLERANCE
    }
}
