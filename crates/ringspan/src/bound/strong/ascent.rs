//! Column generation: prices groups and moves the duals in turn, in rounds of shrinking steps.

use super::chains::chains;
use super::effort::Effort;
use super::hub_rings::hub_rings;
use super::master::Master;
use super::model::Model;
use super::priced_rings;
use super::reduced_costs::{PricedColumn, PricingResult, ReducedCosts};
use super::spoked_rings::SpokedRings;
use super::start::start;
use super::trees::{stars, trees};
use crate::budget::Budget;
use crate::model::{Cost, Draft, Topology};
use crate::options::Phase;
use crate::params::params;
use crate::schedule::{ASCENT_ROUND, LAST_ASCENT_ROUND};

params! { const PARAMS: AscentParams {
    /// The steps of each round. Every round ends on a good bound, so an interrupt loses little.
    rounds: [usize; 4] = [60, 150, 400, 1000],
    /// The step size at a round's start and at its end.
    ring_steps: (f64, f64) = (1.5, 0.06),
    /// Smaller, since q-arborescences repeat sites more freely than q-routes do.
    tree_steps: (f64, f64) = (0.4, 0.015),
    /// The steps that end a round, at its least step size and with full pricing.
    closing_steps: usize = 3,
    /// Steps between two separations, each of which takes as long as a step.
    cut_interval: usize = 2,
}}

/// Prices the groups, perhaps only partly unless its flag is set. `None` if the budget runs out.
type Pricer<'a> = Box<dyn FnMut(&ReducedCosts, bool) -> Option<PricingResult> + 'a>;

pub(super) fn pricer<'a>(model: &'a Model, budget: &'a Budget) -> Pricer<'a> {
    if let Some(hubs) = &model.hub_sets {
        return Box::new(|costs, _| chains(model, hubs, costs, budget));
    }
    let by_load = !model.surcharges.is_empty();
    match model.topology {
        Topology::HubRing if by_load => {
            Box::new(|costs, _| priced_rings::hub_rings(model, costs, budget))
        }
        Topology::SpokedRing if by_load => {
            Box::new(|costs, _| priced_rings::spoked_rings(model, costs, budget))
        }
        Topology::HubRing => Box::new(|costs, _| hub_rings(model, costs, budget)),
        Topology::Tree => Box::new(|costs, _| trees(model, costs, budget)),
        Topology::SpokedRing => {
            let mut rings = SpokedRings::new(model, budget);
            Box::new(move |costs, in_full| rings.price(costs, in_full))
        }
    }
}

pub(super) struct Ascent<'a> {
    model: &'a Model<'a>,
    budget: &'a Budget<'a>,
    master: Master<'a>,
    pricer: Pricer<'a>,
    /// Taken off the duals for each unit of weight. Every column of negative reduced cost lowers
    /// the bound, and this keeps them few.
    offset: f64,
    best: Option<Cost>,
    /// The bound that proves the incumbent optimal.
    goal: Cost,
    steps: usize,
    pricing_work: u64,
}

impl<'a> Ascent<'a> {
    pub fn new(model: &'a Model, incumbent: &Draft, budget: &'a Budget) -> Self {
        let design = model.walks_of(incumbent);
        let start = start(model, &design);
        Self {
            model,
            budget,
            master: Master::new(model, design, &start),
            pricer: pricer(model, budget),
            offset: 0.0,
            best: None,
            goal: model.problem.proving_bound(incumbent.cost(model.problem)),
            steps: 0,
            pricing_work: 0,
        }
    }

    /// The best bound proved when it stops rising or the effort or the budget runs out.
    pub fn run(mut self, effort: &Effort) -> Option<Cost> {
        for steps in PARAMS.rounds {
            let before = self.best.unwrap_or_default();
            let Some(used) = self.round(steps, effort) else { break };
            let gain = (self.best.unwrap_or_default() - before).0 as f64;
            if used > LAST_ASCENT_ROUND.fraction() || gain <= effort.min_gain * before.0 as f64 {
                break;
            }
        }
        self.best
    }

    fn work(&self) -> u64 {
        self.pricing_work + self.master.work
    }

    /// The part of the remaining work or time that the round took; `None` if the ascent is over.
    fn round(&mut self, steps: usize, effort: &Effort) -> Option<f64> {
        let (work, time) = (self.work() as f64, self.budget.remaining());
        let used = |ascent: &Self| {
            let by_work = (ascent.work() as f64 - work) / (effort.max_work - work);
            let left = ascent.budget.remaining().zip(time);
            by_work.max(left.map_or(0.0, |(now, then)| 1.0 - now.div_duration_f64(then)))
        };
        let rings = self.model.topology.has_rings();
        let (longest, shortest) = if rings { PARAMS.ring_steps } else { PARAMS.tree_steps };
        for step in 0..steps {
            let done = (step as f64 / steps as f64).max(used(self) / ASCENT_ROUND.fraction());
            if done >= 1.0 {
                break;
            }
            self.step(longest * libm::pow(shortest / longest, done), false)?;
            if self.steps.is_multiple_of(PARAMS.cut_interval) {
                self.master.renew_cuts(self.steps / PARAMS.cut_interval, self.budget);
            }
            let bound = self.best.map(|bound| self.model.problem.real_cost(bound));
            self.budget.report(Phase::Bound, done, None, bound);
        }
        for _ in 0..PARAMS.closing_steps {
            self.step(shortest, true)?;
        }
        Some(used(self))
    }

    /// `None` if the budget is spent or the goal is reached.
    fn step(&mut self, step_size: f64, in_full: bool) -> Option<()> {
        let model = self.model;
        let mut duals = self.master.duals();
        for (dual, &weight) in duals.sites.iter_mut().zip(&model.weights.of) {
            *dual -= self.offset * weight as f64;
        }
        let costs = ReducedCosts::new(model, &duals, self.budget)?;
        let PricingResult { columns, complete, work } = (self.pricer)(&costs, in_full)?;
        self.pricing_work += work + 2 * model.len().pow(2) as u64;
        if complete {
            self.best = self.best.max(Some(model.unscale(costs.bound(&columns))));
        }
        if self.best >= Some(self.goal) || self.budget.spent() {
            return None;
        }
        let next_offset = best_offset(model, &columns, self.offset);
        let stars = if model.topology.has_rings() { Vec::new() } else { stars(model, &costs) };
        for PricedColumn { reduced_cost, walk } in columns.into_iter().chain(stars) {
            let gains = |walk: &_| (reduced_cost as f64) < self.offset * model.weight(walk) as f64;
            if let Some(walk) = walk.filter(gains) {
                self.master.add(walk);
            }
        }
        self.offset = next_offset;
        self.master.step(step_size as f32, self.budget);
        self.steps += 1;
        Some(())
    }
}

/// The offset that would have made the bound from these columns highest: the one at which those of
/// negative reduced cost just hold all sites.
fn best_offset(model: &Model, columns: &[PricedColumn], offset: f64) -> f64 {
    let break_even = |column: &PricedColumn| {
        let weight = model.weight(column.walk.as_ref()?);
        Some((offset - column.reduced_cost as f64 / weight as f64, weight))
    };
    let mut offsets: Vec<(f64, usize)> = columns.iter().filter_map(break_even).collect();
    offsets.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut left = model.weights.total();
    let last = offsets.into_iter().find(|&(_, weight)| {
        left = left.saturating_sub(weight);
        left == 0
    });
    last.map_or(0.0, |(offset, _)| offset.max(0.0))
}
