//! How the effort is divided among annealing, set partitioning and Lin-Kernighan.

use std::marker::PhantomData;

use rayon::prelude::*;

use super::annealer::AnnealParams;
use super::candidate::Candidate;
use super::context::Context;
use super::decomposition::region_count;
use super::large_trees;
use super::polish::{POLISH, polish};
use super::recombination::{Pool, RECOMBINATION, recombine};
use super::region::REGION;
use super::shape::Shape;
use super::start;
use super::sweep::{anneal_whole, sweep};
use crate::Phase;
use crate::graph::ProblemCache;
use crate::graph::triangle::Triangle;
use crate::model::{Draft, Load};
use crate::params::params;
use crate::schedule::{self, Share};
use crate::search::engine::{Cooling, Effort, Meter, PenaltyMultipliers, Rng};

params! { const PARAMS: PlanParams {
    /// Steps a second on one thread, roughly, among short rings.
    step_rate: f64 = 500_000.0,
    /// The first temperature of a long run, in typical links; shorter runs start colder.
    first_temperature: f64 = 2.5,
    last_temperature: f64 = 0.045,
    /// The highest first temperature on open ground. Hotter states are full of detours, which are
    /// slow to measure and push groups into merging.
    open_ground_temperature: f64 = 1.0,
    /// The factor on the first temperature when the start is already good.
    warm_start: f64 = 0.15,
    /// Steps for each site of a first run, which gives an early design in case of an interrupt.
    first_run: f64 = 100.0,
    /// From this many steps for each site on, a run does best from a loose start.
    loose_run: f64 = 600.0,
    /// From this many on, it starts at the full temperature.
    long_run: f64 = 5000.0,
    /// Past this many, two runs and their recombination beat one of twice the length.
    max_run: f64 = 12_000.0,
    /// The same on open ground, where runs differ more from each other.
    max_open_ground_run: f64 = 5000.0,
    /// The same for other trees, whose set partitioning gains more from unlike runs.
    max_tree_run: f64 = 3500.0,
    /// The design is decomposed anew after this many; building a region costs about five.
    steps_per_sweep: f64 = 100.0,
    /// Up to this many sites, feasibility is sought without decomposition, since spare capacity
    /// may lie anywhere.
    max_repaired_whole: usize = 2000,
    /// Longer hub rings need a higher temperature, and new regions more often, to change shape.
    short_ring: f64 = 33.0,
    /// From this many sites in a ring on, annealing adds little to Lin-Kernighan.
    long_ring: f64 = 300.0,
}}

struct Plan<'a, S> {
    context: Context<'a>,
    meter: Meter,
    /// What each thread can expect to do in all, for each site.
    steps_per_site: f64,
    /// The size of the group that a random site is in.
    group_size: f64,
    metric: bool,
    rng: Rng,
    best: Candidate,
    /// Where long, hot runs begin, if not from the best design.
    loose: Option<Draft>,
    /// The capacities of thinner cables that get runs of their own, each with its start.
    thinner: Vec<(Load, Draft)>,
    shape: PhantomData<fn() -> S>,
}

pub(super) fn run<S: Shape>(cache: &ProblemCache, context: Context, start: Candidate) -> Candidate {
    let Context { problem, params, budget, .. } = context;
    let sites = problem.sites().len() as f64;
    let sizes = start.draft.groups.iter().map(|group| (group.sites.len() as f64).powi(2));
    let group_size = sizes.sum::<f64>() / sites;
    let step_work = S::step_work(group_size.min(REGION.max_sites as f64));
    let triangle = || cache.triangle(&budget.take(schedule::TRIANGLE_CHECK_FOR_SEARCH));
    // A detour over built links may cost less than a new link, and Lin-Kernighan is blind to them.
    let digs = problem.prices.new_link.0 > 0.0;
    let metric =
        !digs && (problem.points().is_some() || !matches!(triangle(), Triangle::Broken { .. }));
    let time = budget.reserving(schedule::SWEEP_PER_GROUP, start.draft.groups.len()).remaining();
    let by_size = time.is_none().then(|| default_steps(sites) / step_work);
    let effort = Effort { steps: params.iterations.map(|steps| steps as f64).or(by_size), time };
    let mut plan = Plan::<S> {
        context,
        meter: effort.start(),
        steps_per_site: effort.expected_steps(PARAMS.step_rate / step_work) / sites,
        group_size,
        metric,
        rng: Rng::new(params.seed),
        best: start,
        loose: None,
        thinner: Vec::new(),
        shape: PhantomData,
    };
    plan.report();
    if let Some(share) = large_trees::share(&context, &plan.best).filter(|_| !plan.is_over()) {
        let effort = (plan.meter.take(share), step_work);
        let draft = large_trees::anneal(cache, &context, &plan.best.draft, effort, &mut plan.rng);
        plan.offer(draft);
        if share == 1.0 {
            return plan.best;
        }
    }

    let has_short_groups = group_size < POLISH.min_sites as f64;
    if !params.resumed && plan.steps_per_site >= PARAMS.loose_run && has_short_groups {
        plan.loose = start::loose(cache, &context);
        if problem.sites().len() <= RECOMBINATION.max_sites {
            plan.thinner = start::thinner(cache, &context);
        }
    }
    let is_warm = params.resumed && plan.steps_per_site < PARAMS.long_run;
    let scale = if is_warm { PARAMS.warm_start } else { 1.0 };
    if S::IS_TREE || digs || params.held.is_some() || has_short_groups {
        plan.anneal(schedule::ALL, scale);
    } else if group_size < PARAMS.long_ring {
        plan.polish(schedule::FIRST_POLISH);
        plan.anneal(schedule::ANNEALING_BETWEEN_POLISHES, scale);
        plan.polish(schedule::ALL);
    } else {
        for _ in 0..4 {
            plan.polish(schedule::LONG_RING_POLISH);
            if group_size < REGION.max_sites as f64 / 2.0 || !plan.best.is_feasible() {
                plan.anneal(schedule::LONG_RING_ANNEALING, PARAMS.warm_start);
            }
        }
        plan.polish(schedule::ALL);
    }
    plan.best
}

/// Half a second at 100 sites, five at 1,000, and under a minute at a million.
fn default_steps(sites: f64) -> f64 {
    (2200.0 * sites).min(2e6 * libm::cbrt(sites / 1000.0))
}

/// Each `share` here is of the whole effort, and `scale` multiplies a run's first temperature.
impl<S: Shape> Plan<'_, S> {
    fn report(&self) {
        let cost = self.best.is_feasible().then(|| self.context.problem.real_cost(self.best.cost));
        self.context.budget.report(Phase::Search, self.meter.progress(), cost, None);
    }

    fn offer(&mut self, draft: Draft) {
        let candidate = Candidate::new(&self.context, draft);
        if candidate.beats(&self.best) {
            self.best = candidate;
        }
        self.report();
    }

    fn is_over(&self) -> bool {
        let Context { problem, params, budget, .. } = self.context;
        let meets_bound = problem.proving_bound(self.best.cost) <= params.lower_bound;
        (self.best.is_feasible() && meets_bound) || self.meter.progress() >= 1.0 || budget.spent()
    }

    fn polish(&mut self, share: Share) {
        if !self.is_over() {
            let effort = self.meter.take(share.fraction());
            let draft = polish(&self.context, self.best.draft.clone(), effort, &mut self.rng);
            self.offer(draft);
        }
    }

    fn anneal_params(&self, steps_per_site: f64, scale: f64) -> AnnealParams {
        let by_ring_size = match S::THROUGH_HUB && self.group_size < PARAMS.long_ring {
            true => (self.group_size / PARAMS.short_ring).clamp(1.0, 4.0),
            false => 1.0,
        };
        let by_steps = libm::pow((steps_per_site / PARAMS.long_run).min(1.0), 0.4);
        let mut from = scale * by_ring_size * PARAMS.first_temperature * by_steps;
        if self.context.ground.is_some() {
            from = from.min(by_ring_size * PARAMS.open_ground_temperature * by_steps);
        }
        let to = by_ring_size.sqrt() * PARAMS.last_temperature;
        AnnealParams {
            cooling: Cooling { from: from.max(to), to },
            multipliers: PenaltyMultipliers::INITIAL,
            returns_last: false,
            metric: self.metric,
            capacity: self.context.problem.limits.max.load,
        }
    }

    fn start(&self, share: f64, scale: f64) -> &Draft {
        let is_thorough = scale >= 1.0 && share * self.steps_per_site >= 0.5 * PARAMS.loose_run;
        self.loose.as_ref().filter(|_| is_thorough).unwrap_or(&self.best.draft)
    }

    fn anneal(&mut self, share: Share, scale: f64) {
        let share = share.fraction();
        let end = (self.meter.progress() + share).min(1.0);
        let sites = self.context.problem.sites().len();
        let recombines = sites <= RECOMBINATION.max_sites;
        let decomposes = !recombines && region_count(&self.context, &self.best.draft) > 1;
        while !self.best.is_feasible()
            && sites <= PARAMS.max_repaired_whole
            && !self.is_over()
            && self.meter.progress() < end - schedule::AFTER_REPAIR.fraction() * share
        {
            let part = (PARAMS.first_run / (self.steps_per_site * share)).clamp(0.05, 0.4);
            self.run_independently(share * part, PARAMS.warm_start, &mut Pool::new());
        }
        let first_share = PARAMS.first_run / self.steps_per_site;
        if first_share < schedule::MAX_FIRST_RUN.fraction() * share {
            self.run_decomposed(first_share, scale);
        }
        if decomposes {
            return self.run_decomposed(end - self.meter.progress(), scale);
        }
        let mut pool = Pool::new();
        for (capacity, start) in std::mem::take(&mut self.thinner) {
            let share = schedule::THINNER_CABLE_RUN.fraction() * share;
            self.run_with_thinner_cable(share, capacity, &start, &mut pool);
        }
        let max_run = if S::IS_TREE { PARAMS.max_tree_run } else { PARAMS.max_run };
        let max_run = self.context.ground.map_or(max_run, |_| PARAMS.max_open_ground_run);
        let mut rounds = (share * self.steps_per_site / max_run).floor().max(1.0);
        while rounds > 0.0 && !self.is_over() {
            let left = end - self.meter.progress();
            let share = schedule::INDEPENDENT_RUNS.fraction() * left / rounds;
            let recombining = if recombines { S::SET_PARTITIONING.fraction() * share } else { 0.0 };
            self.run_independently(share - recombining, scale, &mut pool);
            if self.best.is_feasible() && recombining > 0.0 {
                let effort = self.meter.take(recombining);
                let steps = effort.expected_steps(PARAMS.step_rate);
                let drafts = recombine(&self.context, &self.best.draft, &mut pool, effort, steps);
                drafts.into_iter().for_each(|draft| self.offer(draft));
            }
            rounds -= 1.0;
        }
        self.run_independently(end - self.meter.progress(), PARAMS.warm_start * scale, &mut pool);
    }

    /// Each thread anneals the whole design on its own.
    fn run_independently(&mut self, share: f64, scale: f64, pool: &mut Pool) {
        if self.is_over() {
            return;
        }
        let effort = self.meter.take(share);
        let params = self.anneal_params(share * self.steps_per_site, scale);
        let start = self.start(share, scale).clone();
        self.run_on_each_thread(vec![start; self.context.threads], &params, effort, pool);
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
    fn run_on_each_thread(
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

    /// The threads anneal one design, which is decomposed anew for each sweep.
    fn run_decomposed(&mut self, share: f64, scale: f64) {
        let steps_per_site = share * self.steps_per_site * self.context.threads as f64;
        let mut params = self.anneal_params(steps_per_site, scale);
        let cooling = params.cooling;
        let per_sweep =
            PARAMS.steps_per_sweep * (PARAMS.short_ring / self.group_size).clamp(0.3, 1.0);
        let step_size = 1.0 / (steps_per_site / per_sweep).ceil().max(2.0);
        let begun = self.meter.progress();
        let mut current = self.start(share, scale).clone();
        while share > 0.0 && !self.is_over() {
            let progress = (self.meter.progress() - begun) / share;
            if progress > 1.0 - 0.2 * step_size {
                break;
            }
            let until = if progress + 1.5 * step_size > 1.0 { 1.0 } else { progress + step_size };
            params.cooling = Cooling { from: cooling.at(progress), to: cooling.at(until) };
            // Near the end, a region does better to return its best state than its last.
            params.returns_last = until < 0.95;
            let effort = self.meter.take(share * (until - progress));
            current = sweep::<S>(&self.context, current, &mut params, effort, &mut self.rng);
            self.offer(current.clone());
        }
    }
}
