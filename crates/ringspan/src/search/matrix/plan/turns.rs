//! The turns of a search. Each is a whole search that builds on those before, and ends so soon after
//! them that a run has a well cooled design whenever it is stopped.

use std::marker::PhantomData;

use super::progress::Plan;
use super::settings::PARAMS;
use crate::graph::ProblemCache;
use crate::graph::triangle::Triangle;
use crate::model::Feature;
use crate::schedule::{self, Share};
use crate::search::engine::{Effort, Rng};
use crate::search::matrix::candidate::Candidate;
use crate::search::matrix::context::Context;
use crate::search::matrix::decomposition::region_count;
use crate::search::matrix::polish::{POLISH, polish};
use crate::search::matrix::recombination::{Pool, RECOMBINATION};
use crate::search::matrix::region::REGION;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::{large_trees, start};

pub(in crate::search::matrix) fn run<S: Shape>(
    cache: &ProblemCache,
    context: Context,
    start: Candidate,
) -> Candidate {
    let Context { problem, params, budget, .. } = context;
    let sites = problem.sites().len() as f64;
    let sizes = start.draft.groups.iter().map(|group| (group.sites.len() as f64).powi(2));
    let group_size = sizes.sum::<f64>() / sites;
    let needs_full_steps = S::IS_TREE
        || S::IS_PRICED
        || context.ground.is_some()
        || params.held.is_some()
        || problem.features.has(Feature::OneLoneLink);
    let granular = !needs_full_steps
        && problem.sites().len() >= PARAMS.min_granular_sites
        && group_size >= PARAMS.min_granular_group;
    let size = group_size.min(REGION.max_sites as f64);
    // A granular step grows only by the few that are accepted.
    let step_work =
        if granular { PARAMS.granular_work * S::step_work(size / 4.0) } else { S::step_work(size) };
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
        span: 0.0..1.0,
        steps_per_site: effort.expected_steps(PARAMS.step_rate / step_work) / sites,
        group_size,
        step_work,
        metric,
        granular,
        pool: Pool::new(),
        rng: Rng::new(params.seed),
        best: start,
        loose: None,
        thinner: Vec::new(),
        shape: PhantomData,
    };
    plan.report();
    let mut whole = std::mem::replace(&mut plan.meter, effort.start());
    let steps_per_site = plan.steps_per_site;
    let first = (PARAMS.first_turn / context.threads as f64).max(PARAMS.min_turn / sites);
    for share in schedule::growing_turns(first / steps_per_site) {
        let begun = whole.progress();
        let part = share.fraction() * (1.0 - begun);
        (plan.meter, plan.span) = (whole.take(part).start(), begun..begun + part);
        plan.steps_per_site = part * steps_per_site;
        if !plan.is_over() {
            plan.turn(cache);
        }
    }
    plan.best
}

/// Half a second at 100 sites, five at 1,000, and under a minute at a million.
fn default_steps(sites: f64) -> f64 {
    (2200.0 * sites).min(2e6 * libm::cbrt(sites / 1000.0))
}

impl<S: Shape> Plan<'_, S> {
    fn turn(&mut self, cache: &ProblemCache) {
        let Context { problem, params, .. } = self.context;
        if let Some(share) = large_trees::share(&self.context, &self.best) {
            let effort = (self.meter.take(share), self.step_work);
            let draft =
                large_trees::anneal(cache, &self.context, &self.best.draft, effort, &mut self.rng);
            self.offer(draft);
            if share == 1.0 {
                return;
            }
        }
        let has_short_groups = self.group_size < POLISH.min_sites as f64;
        if !params.resumed && self.steps_per_site >= PARAMS.loose_run && has_short_groups {
            self.loose = self.loose.take().or_else(|| start::loose(cache, &self.context));
            if problem.sites().len() <= RECOMBINATION.max_sites {
                self.thinner = start::thinner(cache, &self.context);
            }
        }
        let is_warm = params.resumed && self.steps_per_site < PARAMS.long_run;
        let scale = if is_warm { PARAMS.warm_start } else { 1.0 };
        let digs = problem.prices.new_link.0 > 0.0;
        if S::IS_TREE || digs || params.held.is_some() || has_short_groups {
            self.anneal(schedule::ALL, scale);
        } else if self.group_size < PARAMS.long_ring {
            self.polish(schedule::FIRST_POLISH);
            self.anneal(schedule::ANNEALING_BETWEEN_POLISHES, scale);
            self.polish(schedule::ALL);
        } else {
            for _ in 0..4 {
                self.polish(schedule::LONG_RING_POLISH);
                if self.group_size < REGION.max_sites as f64 / 2.0 || !self.best.is_feasible() {
                    self.anneal(schedule::LONG_RING_ANNEALING, PARAMS.warm_start);
                }
            }
            self.polish(schedule::ALL);
        }
    }

    fn polish(&mut self, share: Share) {
        if !self.is_over() {
            let effort = self.meter.take(share.fraction());
            let draft = polish(&self.context, self.best.draft.clone(), effort, &mut self.rng);
            self.offer(draft);
        }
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
            let part = (PARAMS.repair_run / (self.steps_per_site * share)).clamp(0.05, 0.4);
            self.run_independently(share * part, PARAMS.warm_start, &mut Pool::new());
        }
        if decomposes {
            return self.anneal_in_regions(end - self.meter.progress(), scale);
        }
        self.anneal_whole(share, end, scale);
    }
}
