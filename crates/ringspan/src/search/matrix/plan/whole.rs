//! Independent runs on the whole design, one for each thread, and their recombination.

use rayon::prelude::*;

use super::progress::Plan;
use super::settings::PARAMS;
use crate::model::{Draft, Load};
use crate::schedule;
use crate::search::drafts::free_ports;
use crate::search::engine::Effort;
use crate::search::matrix::annealer::AnnealParams;
use crate::search::matrix::recombination::{Pool, RECOMBINATION, recombine};
use crate::search::matrix::shape::Shape;
use crate::search::matrix::sweep::anneal_whole;

impl<S: Shape> Plan<'_, S> {
    /// Spends what is left of `share`, which is used up at the progress `end`.
    pub fn anneal_whole(&mut self, share: f64, end: f64, scale: f64) {
        let recombines = self.context.problem.sites().len() <= RECOMBINATION.max_sites;
        let mut pool = std::mem::replace(&mut self.pool, Pool::new());
        for (capacity, start) in std::mem::take(&mut self.thinner) {
            let share = schedule::THINNER_CABLE_RUN.fraction() * share;
            self.run_with_thinner_cable(share, capacity, &start, &mut pool);
        }
        let max_run = if S::IS_TREE { PARAMS.max_tree_run } else { PARAMS.max_run };
        let mut max_run = self.context.ground.map_or(max_run, |_| PARAMS.max_open_ground_run);
        let mut rounds = (share * self.steps_per_site / max_run).floor().max(1.0);
        while rounds > 0.0 && !self.is_over() {
            let left = end - self.meter.progress();
            let share = schedule::INDEPENDENT_RUNS.fraction() * left / rounds;
            let recombining = if recombines { S::SET_PARTITIONING.fraction() * share } else { 0.0 };
            let known = self.best.draft.cost(self.context.problem);
            let drafts = self.run_independently(share - recombining, scale, &mut pool);
            if self.best.is_feasible() && recombining > 0.0 {
                let effort = self.meter.take(recombining);
                let steps = effort.expected_steps(PARAMS.step_rate);
                let ports = free_ports(self.context.problem, &self.best.draft);
                let drafts = recombine(
                    &self.context,
                    (&self.best.draft, &|hub| ports[hub]),
                    &mut pool,
                    effort,
                    steps,
                );
                drafts.into_iter().for_each(|draft| self.offer(draft));
            }
            rounds -= 1.0;
            // Long runs from a fresh start end in the same design again. Shorter ones differ more.
            let repeats = drafts.iter().any(|it| it.cost(self.context.problem) == known);
            if repeats && self.loose.is_some() && max_run >= PARAMS.shortening * PARAMS.min_run {
                (max_run, rounds) = (max_run / PARAMS.shortening, rounds * PARAMS.shortening);
            }
        }
        self.run_independently(end - self.meter.progress(), PARAMS.warm_start * scale, &mut pool);
        self.pool = pool;
    }

    /// Each thread anneals the whole design on its own. Returns what they end with.
    pub fn run_independently(&mut self, share: f64, scale: f64, pool: &mut Pool) -> Vec<Draft> {
        if self.is_over() {
            return Vec::new();
        }
        let effort = self.meter.take(share);
        let params = self.anneal_params(share * self.steps_per_site, scale);
        let start = self.start(share, scale).clone();
        self.run_on_each_thread(vec![start; self.context.threads], &params, effort, pool)
    }

    /// A hot run merges groups, and none of its steps pays for a thinner cable's whole capacity, so
    /// this one holds groups to that `capacity`. A cool run without the limit follows.
    fn run_with_thinner_cable(
        &mut self,
        share: f64,
        capacity: Load,
        start: &Draft,
        pool: &mut Pool,
    ) {
        let mut drafts = vec![start.clone(); self.context.threads];
        let (share, full) = (share / 2.0, self.context.problem.limits.max.load);
        for (scale, capacity) in [(1.0, capacity), (PARAMS.warm_start, full)] {
            if !self.is_over() {
                let params = AnnealParams {
                    capacity,
                    ..self.anneal_params(share * self.steps_per_site, scale)
                };
                let effort = self.meter.take(share);
                drafts = self.run_on_each_thread(drafts, &params, effort, pool);
            }
        }
    }

    /// Anneals each of `starts` as a whole. The results are offered, and returned.
    pub fn run_on_each_thread(
        &mut self,
        starts: Vec<Draft>,
        params: &AnnealParams,
        effort: Effort,
        pool: &mut Pool,
    ) -> Vec<Draft> {
        let jobs: Vec<_> = starts.into_iter().map(|start| (start, self.rng.fork())).collect();
        let run = |(start, rng)| anneal_whole::<S>(&self.context, &start, params, effort, rng);
        let (drafts, pools): (Vec<Draft>, Vec<Pool>) = jobs.into_par_iter().map(run).unzip();
        for (draft, met) in drafts.iter().zip(pools) {
            pool.absorb(&met, Clone::clone);
            self.offer(draft.clone());
        }
        drafts
    }
}
