//! Prices variables, moves the duals and separates cuts in turn, in rounds of shrinking steps.

use super::certificate::{certify, sample};
use super::effort::Effort;
use super::links::Links;
use super::master::Master;
use super::model::Model;
use super::potentials::Potentials;
use super::pricing::{nearby, price};
use super::start::start;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Draft};
use crate::options::Phase;
use crate::params::params;

params! { const PARAMS: AscentParams {
    /// The step size at the start and at the end, in spacings. Only short steps end on feasible duals.
    step_sizes: (f64, f64) = (1.0, 0.003),
    /// With fewer rounds than this, the first steps are shorter in proportion.
    rounds_for_long_steps: f64 = 40.0,
    /// Proximal steps between two pricings. The first rounds take fewer, as they lack variables.
    steps_per_round: usize = 6,
    /// A variable is added once its reduced cost is under this part of a step.
    margin: f32 = 0.3,
    /// The first rounds have no fractional design to cut off.
    first_cut_round: usize = 3,
    /// After this part of the ascent, the steps are too short for a new cut to count.
    last_cuts: f64 = 0.9,
    /// Each round searches all links from one site in so many.
    sample_spacing: usize = 16,
    /// The parts of the ascent after which a bound is proved, so that an interrupt keeps one.
    early_checks: [f64; 3] = [0.35, 0.55, 0.75],
}}

pub(super) struct Ascent<'a> {
    model: &'a Model<'a>,
    budget: &'a Budget<'a>,
    links: Links,
    pub master: Master<'a>,
    best: Option<Cost>,
}

impl<'a> Ascent<'a> {
    pub fn new(
        cache: &ProblemCache,
        model: &'a Model,
        incumbent: &Draft,
        neighbours: usize,
        budget: &'a Budget,
    ) -> Self {
        let (links, master) = start(cache, model, incumbent, neighbours);
        Self { model, budget, links, master, best: None }
    }

    /// The best bound proved when the effort or the budget runs out.
    pub fn run(&mut self, mut effort: Effort) -> Option<Cost> {
        let (longest, shortest) = PARAMS.step_sizes;
        let longest = longest * (effort.expected_rounds / PARAMS.rounds_for_long_steps).min(1.0);
        let mut checks = PARAMS.early_checks.into_iter().peekable();
        for round in 0.. {
            let done = effort.done_after_round(self.budget);
            if done > 1.0 {
                self.check();
                break;
            }
            let size = longest * libm::pow(shortest / longest, done * done);
            let Some((mut work, check_work)) = self.round(round, size as f32, done) else { break };
            if checks.next_if(|&due| done >= due).is_some() && effort.affords_check(self.budget) {
                work += self.check().unwrap_or_default();
            }
            effort.record(work, check_work);
            let bound = self.best.map(|bound| self.model.problem.real_cost(bound));
            self.budget.report(Phase::Bound, done, None, bound);
        }
        self.best
    }

    /// Its work, and the work that it suggests for a check. `None` if the budget runs out.
    fn round(&mut self, round: usize, size: f32, done: f64) -> Option<(u64, u64)> {
        let Self { model, budget, links, master, .. } = self;
        let go_on = || (!budget.spent()).then_some(());
        let potentials =
            Potentials::new(model, &master.pool, &master.site_duals, &master.cut_duals);
        let offers = sample(&potentials, links, round, PARAMS.sample_spacing, budget)?;
        let sample_work = links.take(model, offers);
        let offers = nearby(&potentials, links, &master.variables);
        links.take(model, offers);
        go_on()?;
        let margin = if round == 0 { 1.0 } else { PARAMS.margin * size };
        let margin = |site: usize| margin * master.spacings[site];
        let mut work = sample_work + price(&potentials, links, &mut master.variables, margin);
        drop(potentials);
        go_on()?;
        work += master.improve(size, PARAMS.steps_per_round.min(1 + round), round as u64, budget);
        go_on()?;
        if round >= PARAMS.first_cut_round && done < PARAMS.last_cuts {
            work += master.renew_cuts(round);
        }
        Some((work, sample_work * PARAMS.sample_spacing as u64))
    }

    /// Proves a bound from the present duals, and returns the work.
    fn check(&mut self) -> Option<u64> {
        let Master { pool, site_duals, cut_duals, .. } = &self.master;
        let potentials = Potentials::new(self.model, pool, site_duals, cut_duals);
        let (bound, offers) = certify(potentials, &self.links, self.budget)?;
        self.best = self.best.max(Some(bound));
        Some(self.links.take(self.model, offers))
    }
}
