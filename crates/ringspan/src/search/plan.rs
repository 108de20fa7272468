//! How the effort is shared out among annealing, recombining and polishing.

use std::marker::PhantomData;
use std::time::Duration;

use rayon::prelude::*;

use super::anneal::{Cooling, Severity, Spell};
use super::candidate::Candidate;
use super::{Context, Settings, start};

use super::dice::Dice;
use super::polish::{SHORTEST_POLISHED, polish};
use super::pool::Pool;
use super::quota::{Meter, Quota};
use super::recombine::recombine;
use super::region::Region;

use super::shape::Shape;
use super::sweep::{anneal_whole, region_count, sweep};
use crate::Phase;
use crate::graph::Survey;
use crate::graph::triangle::Triangle;
use crate::model::{Cost, Draft, Topology};

/// The first temperature of a long run, in typical links; shorter runs start colder.
const HOTTEST: f64 = 2.5;
/// The last temperature of every run.
const COLDEST: f64 = 0.045;
/// From this many steps for each site on, a run starts at its hottest.
const LONG_RUN: f64 = 5000.0;
/// Past this many steps for each site, two runs and their recombination beat one of twice the length.
const LONGEST_RUN: f64 = 12_000.0;
/// From this many steps for each site on, a run does best from a loose start.
const LOOSE_RUN: f64 = 600.0;
/// Up to this many sites, each thread anneals the whole design: such runs can be recombined.
const MOST_APART: usize = Pool::MOST_ROWS;
/// Up to this many, a first valid design is sought in one piece, since spare room may lie anywhere.
const MOST_MENDED_WHOLE: usize = 2000;
/// A first run of this many steps for each site gives an early design that is worth interrupting.
const FIRST_RUN: f64 = 100.0;

/// Regions are carved anew after this many steps for each site; building one costs about five.
const STEPS_PER_SWEEP: f64 = 100.0;
/// Carving, copying and judging a design cannot be cut short, and take this long for each group.
const SWEEP_TIME: Duration = Duration::from_micros(6);
/// The share of the heat that is left when the start is already good.
const GENTLE: f64 = 0.15;
/// Longer hub rings than this need more heat, and fresh neighbours more often, to change shape.
const SUPPLE_RING: f64 = 33.0;
/// From this many sites in a ring on, annealing adds little to polishing.
const LONG_RING: f64 = 300.0;

struct Plan<'a, S> {
    context: Context<'a>,
    meter: Meter,
    /// What each thread can expect to do in all, for each site.
    steps_per_site: f64,
    /// The size of the group that a random site is in.
    group_size: f64,
    metric: bool,
    lower_bound: Cost,
    dice: Dice,
    best: Candidate,
    /// Where hot runs begin, if not from the best design.
    loose: Option<Draft>,
    shape: PhantomData<fn() -> S>,
}

pub(super) fn run<S: Shape>(
    survey: &Survey,
    context: Context,
    settings: &Settings,
    start: Candidate,
) -> Candidate {
    let problem = context.problem;
    let sites = problem.sites().len() as f64;
    let sizes = start.draft.groups.iter().map(|group| (group.sites.len() as f64).powi(2));
    let group_size = sizes.sum::<f64>() / sites;
    let step_work = S::step_work(group_size.min(Region::MAX_SITES as f64));
    let metric = problem.points().is_some()
        || !matches!(survey.triangle(&context.budget.share(0.1)), Triangle::Broken { .. });
    let time = context.budget.less(SWEEP_TIME * start.draft.groups.len() as u32).remaining();
    let own_choice = time.is_none().then(|| default_steps(sites) / step_work);
    let quota = Quota { steps: settings.iterations.map(|steps| steps as f64).or(own_choice), time };
    let mut plan = Plan::<S> {
        context,
        meter: quota.start(),
        steps_per_site: quota.expected_steps(step_work) / sites,
        group_size,
        metric,
        lower_bound: settings.lower_bound,
        dice: Dice::new(settings.seed),
        best: start,
        loose: None,
        shape: PhantomData,
    };
    plan.report();

    if !settings.resumed
        && plan.steps_per_site >= LOOSE_RUN
        && group_size < SHORTEST_POLISHED as f64
    {
        plan.loose = start::loose(survey, &context);
    }
    let heat = if settings.resumed && plan.steps_per_site < LONG_RUN { GENTLE } else { 1.0 };
    if problem.topology == Topology::Tree
        || settings.held.is_some()
        || group_size < SHORTEST_POLISHED as f64
    {
        plan.anneal(1.0, heat);
    } else if group_size < LONG_RING {
        plan.polish(0.02);
        plan.anneal(0.96, heat);
        plan.polish(1.0);
    } else {
        for _ in 0..4 {
            plan.polish(0.12);
            if group_size < Region::MAX_SITES as f64 / 2.0 || !plan.best.is_valid() {
                plan.anneal(0.08, GENTLE);
            }
        }
        plan.polish(1.0);
    }
    plan.best
}

/// Half a second at 100 sites, five at 1,000, and under a minute at a million.
fn default_steps(sites: f64) -> f64 {
    (2200.0 * sites).min(2e6 * libm::cbrt(sites / 1000.0))
}

impl<S: Shape> Plan<'_, S> {
    fn report(&self) {
        let cost = self.best.is_valid().then(|| self.context.problem.real_cost(self.best.cost));
        self.context.budget.report(Phase::Search, self.meter.used(), cost, None);
    }

    fn offer(&mut self, draft: Draft) {
        let candidate = Candidate::new(self.context.problem, draft);
        if candidate.beats(&self.best) {
            self.best = candidate;
        }
        self.report();
    }

    fn is_over(&self) -> bool {
        let is_optimal = self.best.is_valid()
            && self.context.problem.proving_bound(self.best.cost) <= self.lower_bound;
        is_optimal || self.meter.used() >= 1.0 || self.context.budget.spent()
    }

    fn polish(&mut self, share: f64) {
        if !self.is_over() {
            let quota = self.meter.take(share);
            let draft = polish(&self.context, self.best.draft.clone(), quota, &mut self.dice);
            self.offer(draft);
        }
    }

    fn spell(&self, steps_per_site: f64, heat: f64) -> Spell {
        let is_stiff = S::HAS_TAILS && self.group_size < LONG_RING;
        let stiffness =
            if is_stiff { (self.group_size / SUPPLE_RING).clamp(1.0, 4.0) } else { 1.0 };
        let from =
            heat * stiffness * HOTTEST * libm::pow((steps_per_site / LONG_RUN).min(1.0), 0.4);
        let to = stiffness.sqrt() * COLDEST;
        Spell {
            cooling: Cooling { from: from.max(to), to },
            severity: Severity::default(),
            goes_on: false,
            metric: self.metric,
        }
    }

    fn start(&self, share: f64, heat: f64) -> &Draft {
        let is_thorough = heat >= 1.0 && share * self.steps_per_site >= 0.5 * LOOSE_RUN;
        self.loose.as_ref().filter(|_| is_thorough).unwrap_or(&self.best.draft)
    }

    /// Spends `share` of the whole quota.
    fn anneal(&mut self, share: f64, heat: f64) {
        let end = (self.meter.used() + share).min(1.0);
        let sites = self.context.problem.sites().len();
        let apart = sites <= MOST_APART || region_count(&self.context, &self.best.draft) == 1;
        while !self.best.is_valid()
            && sites <= MOST_MENDED_WHOLE
            && !self.is_over()
            && self.meter.used() < end - 0.2 * share
        {
            let steps = self.steps_per_site * share;
            self.run_apart(
                share * (FIRST_RUN / steps).clamp(0.05, 0.4),
                GENTLE,
                &mut Pool::default(),
            );
        }
        let first_share = FIRST_RUN / self.steps_per_site;
        if first_share < 0.03 * share {
            self.run_together(first_share, heat);
        }
        if !apart {
            return self.run_together(end - self.meter.used(), heat);
        }
        let mut pool = Pool::default();
        let mut rounds = (share * self.steps_per_site / LONGEST_RUN).floor().max(1.0);
        while rounds > 0.0 && !self.is_over() {
            let share = 0.97 * (end - self.meter.used()) / rounds;
            let recombining = if sites <= Pool::MOST_ROWS { S::RECOMBINING * share } else { 0.0 };
            self.run_apart(share - recombining, heat, &mut pool);
            if self.best.is_valid() && recombining > 0.0 {
                let quota = self.meter.take(recombining);
                let draft = recombine(&self.context, &self.best.draft, &mut pool, quota);
                draft.into_iter().for_each(|draft| self.offer(draft));
            }
            rounds -= 1.0;
        }
        self.run_apart(end - self.meter.used(), GENTLE * heat, &mut pool);
    }

    /// Each thread anneals the whole design on its own.
    fn run_apart(&mut self, share: f64, heat: f64, pool: &mut Pool) {
        if self.is_over() {
            return;
        }
        let (quota, spell) =
            (self.meter.take(share), self.spell(share * self.steps_per_site, heat));

        let all_dice: Vec<Dice> = (0..self.context.threads).map(|_| self.dice.fork()).collect();
        let start = self.start(share, heat);
        let run =
            |mut dice: Dice| anneal_whole::<S>(&self.context, start, &spell, quota, &mut dice);
        for (draft, found) in all_dice.into_par_iter().map(run).collect::<Vec<_>>() {
            pool.absorb(found);
            self.offer(draft);
        }
    }

    /// The threads anneal one design, carved anew for each sweep.
    fn run_together(&mut self, share: f64, heat: f64) {
        let steps_per_site = share * self.steps_per_site * self.context.threads as f64;
        let mut spell = self.spell(steps_per_site, heat);
        let cooling = spell.cooling;
        let per_sweep = STEPS_PER_SWEEP * (SUPPLE_RING / self.group_size).clamp(0.3, 1.0);
        let stride = 1.0 / (steps_per_site / per_sweep).ceil().max(2.0);
        let begun = self.meter.used();
        let mut current = self.start(share, heat).clone();
        while share > 0.0 && !self.is_over() {
            let progress = (self.meter.used() - begun) / share;
            if progress > 1.0 - 0.2 * stride {
                break;
            }
            let until = if progress + 1.5 * stride > 1.0 { 1.0 } else { progress + stride };
            spell.cooling = Cooling { from: cooling.at(progress), to: cooling.at(until) };
            // Near the end, a region does better to return its best state than its last.
            spell.goes_on = until < 0.95;
            let quota = self.meter.take(share * (until - progress));
            current = sweep::<S>(&self.context, current, &mut spell, quota, &mut self.dice);
            self.offer(current.clone());
        }
    }
}
