//! Adaptive penalties for exceeding a group's limits, which keep the search at the boundary of
//! feasibility.

use crate::model::{Cost, GroupStats};
use crate::params::params;

params! { const PARAMS: PenaltyParams {
    /// The first multiplier, which keeps nearly every state feasible.
    initial: f64 = 10.0,
    /// The lowest multiplier. Below it, overloads are accepted even at low temperature.
    min: f64 = 3.0,
    max: f64 = 1e9,
    /// Where spokes are a small part of the cost, so is the worth of capacity. The lowest multiplier
    /// on load is then this many times that part, but at least `mildest`.
    per_spoke_share: f64 = 3.3,
    mildest: f64 = 1.5,
    /// The discount on excess length, which is paid for as cable already.
    length_factor: f64 = 0.3,
    /// The fraction of steps that should end within each limit.
    target_feasible: f64 = 0.4,
    /// The gain of the controller. It is low, since a cold search is slow to respond.
    gain: f64 = 0.008,
    /// The factor for each batch while the search is stuck beyond a limit.
    escalation: f64 = 1.03,
    /// It is stuck after this much progress, or this many batches, without a step within it.
    stuck_progress: f64 = 0.3,
    stuck_batches: u32 = 400,
}}

/// Each penalty as a multiple of its base weight. They carry over from one run to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PenaltyMultipliers {
    load: f64,
    length: f64,
    sites: f64,
}

impl PenaltyMultipliers {
    pub const INITIAL: Self =
        Self { load: PARAMS.initial, length: PARAMS.initial, sites: PARAMS.initial };

    pub fn geometric_mean(all: &[Self]) -> Self {
        let mean = |field: fn(&Self) -> f64| {
            libm::exp(all.iter().map(field).map(libm::log).sum::<f64>() / all.len().max(1) as f64)
        };
        Self { load: mean(|it| it.load), length: mean(|it| it.length), sites: mean(|it| it.sites) }
    }
}

/// The penalty on one limit.
#[derive(Default)]
pub(crate) struct Penalty {
    /// Cost for each unit of excess.
    pub weight: f64,
    base: f64,
    multiplier: f64,
    min_multiplier: f64,
    feasible_steps: u32,
    /// The progress when a step was last within the limit, and the batches since.
    feasible_at: f64,
    batches_since: u32,
}

impl Penalty {
    fn new(base: f64, multiplier: f64) -> Self {
        Self {
            weight: base * multiplier,
            base,
            multiplier,
            min_multiplier: PARAMS.min,
            ..Self::default()
        }
    }

    fn adapt(&mut self, steps: u32, progress: f64, has_been_feasible: bool) {
        let feasible =
            f64::from(std::mem::take(&mut self.feasible_steps)) / f64::from(steps.max(1));
        self.batches_since += 1;
        if feasible > 0.0 {
            (self.feasible_at, self.batches_since) = (progress, 0);
        }
        let is_stuck = progress - self.feasible_at > PARAMS.stuck_progress
            || self.batches_since > PARAMS.stuck_batches;
        let factor = match feasible == 0.0 && (is_stuck || !has_been_feasible) {
            true => PARAMS.escalation,
            false => 1.0 + PARAMS.gain * (PARAMS.target_feasible - feasible),
        };
        self.multiplier = (self.multiplier * factor).clamp(self.min_multiplier, PARAMS.max);
        self.weight = self.base * self.multiplier;
    }
}

pub(crate) struct Penalties {
    pub load: Penalty,
    pub length: Penalty,
    pub sites: Penalty,
}

impl Penalties {
    /// A limit's base weight is the `cost` of all groups for each unit of their `total`.
    pub fn new(multipliers: PenaltyMultipliers, cost: Cost, total: GroupStats) -> Self {
        let base = |total: i64| cost.0.max(1) as f64 / total.max(1) as f64;
        Self {
            load: Penalty::new(base(total.load.0), multipliers.load),
            length: Penalty::new(base(total.length.0) * PARAMS.length_factor, multipliers.length),
            sites: Penalty::new(base(total.sites), multipliers.sites),
        }
    }

    /// Lets the penalty on load fall further, if the load's way to the hubs is only this `share` of
    /// the cost.
    pub fn set_spoke_share(&mut self, share: f64) {
        self.load.min_multiplier =
            (PARAMS.per_spoke_share * share).clamp(PARAMS.mildest, PARAMS.min);
    }

    pub fn multipliers(&self) -> PenaltyMultipliers {
        let Self { load, length, sites } = self;
        PenaltyMultipliers {
            load: load.multiplier,
            length: length.multiplier,
            sites: sites.multiplier,
        }
    }

    #[inline]
    pub fn price(&self, GroupStats { load, length, sites }: GroupStats) -> f64 {
        self.load.weight * load.0 as f64
            + self.length.weight * length.0 as f64
            + self.sites.weight * sites as f64
    }

    /// Records the excess at one step.
    #[inline]
    pub fn observe(&mut self, excess: GroupStats) {
        self.load.feasible_steps += u32::from(excess.load.0 == 0);
        self.length.feasible_steps += u32::from(excess.length.0 == 0);
        self.sites.feasible_steps += u32::from(excess.sites == 0);
    }

    /// Ends a batch of so many observed `steps`.
    pub fn adapt(&mut self, steps: u32, progress: f64, has_been_feasible: bool) {
        for penalty in [&mut self.load, &mut self.length, &mut self.sites] {
            penalty.adapt(steps, progress, has_been_feasible);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Load;

    #[test]
    fn only_the_penalty_of_the_broken_limit_rises() {
        let total = GroupStats::unlinked(Load(10), 10);
        let mut penalties = Penalties::new(PenaltyMultipliers::INITIAL, Cost(100), total);
        for _ in 0..1000 {
            penalties.observe(GroupStats::unlinked(Load(1), 0));
            penalties.adapt(1, 0.0, false);
        }
        let PenaltyMultipliers { load, length, sites } = penalties.multipliers();
        assert_eq!([load, length, sites], [PARAMS.max, PARAMS.min, PARAMS.min]);
    }
}
