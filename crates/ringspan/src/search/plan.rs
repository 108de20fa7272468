//! How the effort is shared out among runs of annealing and polishing.

use std::marker::PhantomData;

use rayon::prelude::*;

use super::anneal::{Cooling, Severity, Spell};
use super::candidate::Candidate;
use super::dice::Dice;
use super::polish::{SHORTEST_POLISHED, polish};
use super::pool::Pool;
use super::quota::{Meter, Quota};
use super::recombine::recombine;
use super::region::Region;
use super::shape::Shape;
use super::sweep::{Setting, sweep};
use super::{Settings, tune};
use crate::Phase;
use crate::graph::Survey;
use crate::graph::triangle::Triangle;
use crate::model::{Draft, Topology};

struct Plan<'a, S> {
    setting: Setting<'a>,
    meter: Meter,
    /// What each thread can expect to do in all, for each site.
    steps_per_site: f64,
    metric: bool,
    dice: Dice,
    pool: Pool,
    best: Candidate,
    shape: PhantomData<fn() -> S>,
}

pub(super) fn run<S: Shape>(
    survey: &Survey,
    setting: Setting,
    settings: &Settings,
    start: Candidate,
) -> Candidate {
    let problem = setting.problem;
    let sites = problem.sites().len() as f64;
    // The size of the group that a random site is in.
    let sizes = start.draft.groups.iter().map(|group| (group.sites.len() as f64).powi(2));
    let group_size = sizes.sum::<f64>() / sites;
    let step_work = S::step_work(group_size.min(Region::MAX_SITES as f64));
    let mut quota = Quota {
        steps: settings.iterations.map(|steps| steps as f64),
        time: setting.budget.remaining(),
    };
    if quota.steps.is_none() && quota.time.is_none() {
        quota.steps = Some(default_steps(sites) / step_work);
    }
    let metric = problem.points().is_some()
        || !matches!(survey.triangle(&setting.budget.share(0.1)), Triangle::Broken { .. });
    let mut plan = Plan::<S> {
        setting,
        meter: quota.start(),
        steps_per_site: quota.expected_steps(step_work) / sites,
        metric,
        dice: Dice::new(settings.seed),
        pool: Pool::default(),
        best: start,
        shape: PhantomData,
    };
    plan.report();
    let polishes = problem.topology != Topology::Tree && !settings.keep;
    if !polishes || group_size < SHORTEST_POLISHED as f64 {
        plan.anneal(1.0, if settings.resumed { 0.3 } else { 1.0 });
    } else if group_size < 300.0 {
        plan.polish(0.02);
        plan.anneal(0.95, 1.0);
        plan.polish(1.0);
    } else {
        for _ in 0..4 {
            plan.polish(0.15);
            if group_size < 1500.0 || !plan.best.is_valid() {
                plan.anneal(0.05, 0.1);
            }
        }
        plan.polish(1.0);
    }
    plan.best
}

/// Half a second at 100 sites, five at 1,000, and a minute at a million.
fn default_steps(sites: f64) -> f64 {
    (2500.0 * sites).min(2.2e6 * libm::cbrt(sites / 1000.0))
}

impl<S: Shape> Plan<'_, S> {
    fn report(&self) {
        let cost = self.best.is_valid().then(|| self.setting.problem.real_cost(self.best.cost));
        self.setting.budget.report(Phase::Search, self.meter.used(), cost, None);
    }

    fn offer(&mut self, draft: Draft) {
        let candidate = Candidate::new(self.setting.problem, draft);
        if tune!("LOG", 0.0) > 0.0 {
            eprintln!(
                "{:.3} {} {} pool {}",
                self.meter.used(),
                candidate.cost.0,
                candidate.is_valid(),
                self.pool.entries.len()
            );
        }
        if candidate.beats(&self.best) {
            self.best = candidate;
        }
        self.report();
    }

    fn polish(&mut self, share: f64) {
        let quota = self.meter.take(share);
        if !self.setting.budget.spent() {
            let draft = polish(&self.setting, self.best.draft.clone(), quota, &mut self.dice);
            self.offer(draft);
        }
    }

    fn spell(&self, steps_per_site: f64, heat: f64) -> Spell {
        let to = tune!("TF", 0.05);
        let from = heat
            * tune!("T0", 2.5)
            * libm::pow((steps_per_site / 5000.0).min(1.0), tune!("TPOW", 0.4));
        Spell {
            cooling: Cooling { from: from.max(to), to },
            severity: Severity::default(),
            goes_on: false,
            metric: self.metric,
            pool_below: tune!("POOLT", 0.0),
        }
    }

    fn anneal(&mut self, share: f64, heat: f64) {
        let sp = tune!("SP", 0.0);
        let last = tune!("LAST", 0.0);
        let main = share * (1.0 - sp - last);
        let threads = self.setting.threads as f64;
        let together = self.setting.region_count(&self.best.draft) > 1
            && self.setting.problem.sites().len() as f64 >= tune!("TOGETHER", 300.0);
        let rounds = (main * self.steps_per_site * if together { threads } else { 1.0 }
            / tune!("RUN", 10000.0))
        .floor()
        .max(1.0);
        for round in 0..rounds as usize {
            let heat = if round > 0 { heat * tune!("AGAIN", 1.0) } else { heat };
            if together {
                self.run_together(main / rounds, heat);
            } else {
                self.run_apart(main / rounds, heat);
            }
        }
        if sp > 0.0 {
            for _ in 0..3 {
                self.recombine(share * sp / 4.0);
            }
        }
        if last > 0.0 {
            if together {
                self.run_together(share * last, tune!("LASTT", 0.2));
            } else {
                self.run_apart(share * last, tune!("LASTT", 0.2));
            }
        }
        if sp > 0.0 {
            self.recombine(share * sp / 4.0);
        }
    }

    fn recombine(&mut self, share: f64) {
        let quota = self.meter.take(share);
        if self.best.is_valid() && !self.setting.budget.spent() {
            let draft = self.best.draft.clone();
            let draft = recombine(&self.setting, draft, &self.pool, quota, &mut self.dice);
            self.offer(draft);
        }
    }

    /// Each thread anneals the whole design on its own.
    fn run_apart(&mut self, share: f64, heat: f64) {
        let (quota, spell) =
            (self.meter.take(share), self.spell(share * self.steps_per_site, heat));
        let alone = Setting { threads: 1, ..self.setting };
        let all_dice: Vec<Dice> = (0..self.setting.threads).map(|_| self.dice.fork()).collect();
        let start = &self.best.draft;
        let run = |mut dice: Dice| {
            let (mut pool, mut spell) = (Pool::default(), spell);
            (sweep::<S>(&alone, start.clone(), 1, &mut spell, quota, &mut dice, &mut pool), pool)
        };
        for (draft, pool) in all_dice.into_par_iter().map(run).collect::<Vec<_>>() {
            self.pool.absorb(pool);
            self.offer(draft);
        }
    }

    /// The threads anneal one design, carved anew for each sweep.
    fn run_together(&mut self, share: f64, heat: f64) {
        let steps_per_site = share * self.steps_per_site * self.setting.threads as f64;
        let mut spell = self.spell(steps_per_site, heat);
        let cooling = spell.cooling;
        let sweeps = (steps_per_site / tune!("SWEEP", 100.0)).ceil().max(2.0);
        let begun = self.meter.used();
        let share = share.min(1.0 - begun);
        let mut current = self.best.draft.clone();
        loop {
            let progress = (self.meter.used() - begun) / share;
            if !(progress < 1.0 - 0.2 / sweeps) || self.setting.budget.spent() {
                break;
            }
            let until = if progress + 1.5 / sweeps > 1.0 { 1.0 } else { progress + 1.0 / sweeps };
            spell.cooling = Cooling { from: cooling.at(progress), to: cooling.at(until) };
            spell.goes_on = until < tune!("GREEDY", 0.95);
            let quota = self.meter.take(share * (until - progress));
            let regions = self.setting.region_count(&current);
            current = sweep::<S>(
                &self.setting,
                current,
                regions,
                &mut spell,
                quota,
                &mut self.dice,
                &mut self.pool,
            );
            self.offer(current.clone());
        }
    }
}
