//! One design for all threads, which share out its regions.

use super::progress::Plan;
use super::settings::PARAMS;
use crate::schedule;
use crate::search::engine::Cooling;
use crate::search::matrix::multilevel::{self, MULTILEVEL};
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
        }
        let sweeps =
            Sweeps { count, effort: self.meter.take((end - self.meter.progress()).max(0.0)) };
        cool::<S>(&context, draft, &mut params, sweeps, &mut rng, |draft| {
            self.offer(draft.clone());
            !self.meets_bound()
        });
    }
}
