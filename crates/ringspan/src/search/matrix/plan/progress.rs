//! How far a search has come, and what it has found.

use std::marker::PhantomData;
use std::ops::Range;

use super::settings::PARAMS;
use crate::Phase;
use crate::model::{Draft, Load};
use crate::search::engine::{Cooling, Meter, PenaltyMultipliers, Rng};
use crate::search::matrix::annealer::AnnealParams;
use crate::search::matrix::candidate::Candidate;
use crate::search::matrix::context::Context;
use crate::search::matrix::recombination::Pool;
use crate::search::matrix::shape::Shape;

/// In its methods each `share` is of the turn's effort, and `scale` multiplies a run's first
/// temperature.
pub(super) struct Plan<'a, S> {
    pub context: Context<'a>,
    /// Of the present turn, and the part of the whole effort that this is.
    pub meter: Meter,
    pub span: Range<f64>,
    /// What each thread can expect to do in this turn, for each site.
    pub steps_per_site: f64,
    /// The size of the group that a random site is in.
    pub group_size: f64,
    pub step_work: f64,
    pub metric: bool,
    pub granular: bool,
    pub rng: Rng,
    pub pool: Pool,
    pub best: Candidate,
    /// Where long, hot runs begin, if not from the best design.
    pub loose: Option<Draft>,
    /// The capacities of thinner cables that get runs of their own, each with its start.
    pub thinner: Vec<(Load, Draft)>,
    pub shape: PhantomData<fn() -> S>,
}

impl<S: Shape> Plan<'_, S> {
    pub fn report(&self) {
        let cost = self.best.is_feasible().then(|| self.context.problem.real_cost(self.best.cost));
        let done = self.span.start + (self.span.end - self.span.start) * self.meter.progress();
        self.context.budget.report(Phase::Search, done, cost, None);
    }

    pub fn offer(&mut self, draft: Draft) {
        let candidate = Candidate::new(&self.context, draft);
        if candidate.beats(&self.best) {
            self.best = candidate;
        }
        self.report();
    }

    pub fn meets_bound(&self) -> bool {
        let Context { problem, params, .. } = self.context;
        self.best.is_feasible() && problem.proving_bound(self.best.cost) <= params.lower_bound
    }

    pub fn is_over(&self) -> bool {
        self.meets_bound() || self.meter.progress() >= 1.0 || self.context.budget.spent()
    }

    pub fn anneal_params(&self, steps_per_site: f64, scale: f64) -> AnnealParams {
        let by_ring_size = match S::THROUGH_HUB && self.group_size < PARAMS.long_ring {
            true => (self.group_size / PARAMS.short_ring).clamp(1.0, 4.0),
            false => 1.0,
        };
        let by_steps = libm::pow((steps_per_site / PARAMS.long_run).min(1.0), 0.4);
        let mut from = scale * by_ring_size * PARAMS.first_temperature * by_steps;
        if self.context.ground.is_some() {
            from = from.min(by_ring_size * PARAMS.open_ground_temperature * by_steps);
        }
        let to = PARAMS.last_temperature / libm::cbrt(by_ring_size);
        // Room for a site may lie in any group, which only a full step sees.
        let granular = self.granular && self.best.is_feasible();
        AnnealParams {
            cooling: Cooling { from: from.max(to), to },
            multipliers: PenaltyMultipliers::INITIAL,
            returns_last: false,
            metric: self.metric,
            granular,
            capacity: self.context.problem.limits.max.load,
        }
    }

    pub fn start(&self, share: f64, scale: f64) -> &Draft {
        let is_thorough = scale >= 1.0 && share * self.steps_per_site >= 0.5 * PARAMS.loose_run;
        self.loose.as_ref().filter(|_| is_thorough).unwrap_or(&self.best.draft)
    }
}
