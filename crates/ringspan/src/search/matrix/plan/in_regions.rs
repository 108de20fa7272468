//! One design for all threads, which share out its regions.

use super::progress::Plan;
use super::settings::PARAMS;
use crate::model::Draft;
use crate::schedule;
use crate::search::engine::Cooling;
use crate::search::matrix::annealer::AnnealParams;
use crate::search::matrix::candidate::Candidate;
use crate::search::matrix::multilevel::{self, MULTILEVEL};
use crate::search::matrix::recombination::Pool;
use crate::search::matrix::reheating::{REHEATING, reheat};
use crate::search::matrix::shape::Shape;
use crate::search::matrix::sweep::{Sweeps, cool};

impl<S: Shape> Plan<'_, S> {
    pub fn anneal_in_regions(&mut self, share: f64, scale: f64) {
        let steps_per_site = share * self.steps_per_site * self.context.threads as f64;
        // Spoked rings are compact, so that few of the groups met reach across a region's border.
        let reheats = !(S::THROUGH_HUB || S::IS_TREE)
            && steps_per_site >= PARAMS.reheating_run
            && self.group_size < PARAMS.short_ring
            && self.context.ground.is_none()
            && self.best.is_feasible();
        let (part, end) = (
            if reheats { schedule::REHEATING.fraction() } else { 0.0 },
            self.meter.progress() + share,
        );
        self.cool_once((1.0 - part) * share, scale);
        let mut params = self.anneal_params(0.0, 1.0);
        params.cooling.from = REHEATING.temperature;
        for left in (1..=(part * steps_per_site / REHEATING.steps).round() as u32).rev() {
            if self.is_over() {
                return;
            }
            let effort = self.meter.take((end - self.meter.progress()).max(0.0) / f64::from(left));
            let (draft, effort) =
                (self.best.draft.clone(), (effort, effort.expected_steps(PARAMS.step_rate)));
            let draft =
                reheat::<S>(&self.context, draft, &params, effort, &mut self.pool, &mut self.rng);
            self.offer(draft);
        }
    }

    fn cool_once(&mut self, share: f64, scale: f64) {
        let (context, end) = (self.context, self.meter.progress() + share);
        let steps_per_site = share * self.steps_per_site * context.threads as f64;
        let mut params = self.anneal_params(steps_per_site, scale);
        let per_sweep =
            PARAMS.steps_per_sweep * (PARAMS.short_ring / self.group_size).clamp(0.5, 1.0);
        let (mut count, mut draft) = (steps_per_site / per_sweep, self.start(share, scale).clone());
        let mut rng = self.rng.fork();
        if let Some(factor) =
            multilevel::factor(&context, self.group_size, steps_per_site).filter(|_| scale >= 1.0)
        {
            let (part, to) = (schedule::COARSE_LEVELS.fraction(), params.cooling.to);
            let (effort, levels) = (self.meter.take(part * share), (factor, part * count));
            draft = multilevel::anneal::<S>(&context, draft, levels, &mut params, effort, &mut rng);
            params.cooling = Cooling { from: MULTILEVEL.fine_from, to };
            count *= 1.0 - part;
        } else if !S::THROUGH_HUB
            && params.granular
            && scale >= 1.0
            && context.problem.sites().len() <= PARAMS.max_hot_whole
        {
            let part = schedule::HOT_WHOLE.fraction();
            draft = self.begin_whole(draft, part * share, part, &mut params);
            count *= 1.0 - part;
        }
        for (cooling, part) in stages(&params, count) {
            if self.meets_bound() {
                return;
            }
            let effort = self.meter.take(part * (end - self.meter.progress()).max(0.0));
            let sweeps = Sweeps { count: part * count, effort };
            (params.cooling, count) = (cooling, (1.0 - part) * count);
            draft = cool::<S>(&context, draft, &mut params, sweeps, &mut rng, |draft| {
                self.offer(draft.clone());
                !self.meets_bound()
            });
        }
    }

    /// Runs the first `part` of a cooling on the whole design, and leaves the rest in `params`. A spoked
    /// ring closes only if the others have room for all its sites, and each region has just some of that.
    fn begin_whole(
        &mut self,
        start: Draft,
        share: f64,
        part: f64,
        params: &mut AnnealParams,
    ) -> Draft {
        let (cooling, effort) = (params.cooling, self.meter.take(share));
        params.cooling.to = cooling.at(part);
        let starts = vec![start; self.context.threads];
        let drafts = self.run_on_each_thread(starts, params, effort, &mut Pool::new());
        params.cooling = Cooling { from: cooling.at(part), ..cooling };
        let candidates = drafts.into_iter().map(|draft| Candidate::new(&self.context, draft));
        let best = candidates.reduce(|best, other| if other.beats(&best) { other } else { best });
        best.map(|best| best.draft).unwrap_or_default()
    }
}

/// The stages of a cooling in so many `sweeps`, each with its part of the effort that is then left.
/// Rings freeze well above the last temperature, and what then remains needs only a quench.
fn stages(params: &AnnealParams, sweeps: f64) -> Vec<(Cooling, f64)> {
    let Cooling { from, to } = params.cooling;
    let frozen = PARAMS.frozen_factor * to;
    if !params.granular || sweeps < PARAMS.min_sweeps_for_quench || from < 2.0 * frozen {
        return vec![(params.cooling, 1.0)];
    }
    let slow = schedule::QUENCH.rest().fraction();
    vec![(Cooling { from, to: frozen }, slow), (Cooling { from: frozen, to }, 1.0)]
}
