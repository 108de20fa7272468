//! Prices groups and moves the multipliers in turn, in rounds of ever more and shorter steps.

use super::effort::Effort;
use super::hub_rings::hub_rings;
use super::master::Master;
use super::model::Model;
use super::prices::{Offer, Offers, Prices};
use super::spoked_rings::SpokedRings;
use super::start::start;
use super::trees::{stars, trees};
use crate::Phase;
use crate::budget::Budget;
use crate::model::{Cost, Draft, Topology};

/// The steps of each round. Every round ends on a good bound, so little is lost to an interrupt.
const ROUNDS: [usize; 4] = [60, 150, 400, 1000];
/// A round aims to use this part of what is left at most, and keeps the rest for its last steps.
const ROUND_SHARE: f64 = 0.8;
/// The strides of a round's first and last step. Relaxed trees repeat sites more freely than
/// rings, so they punish long steps harder.
const RING_STRIDES: (f64, f64) = (1.5, 0.06);
const TREE_STRIDES: (f64, f64) = (0.4, 0.015);
/// After a round that used more than this part of what was left, the next would not pass it.
const LAST_ROUND_SHARE: f64 = 0.6;
/// The steps that close a round, at its shortest stride and with every group priced.
const CLOSING_STEPS: usize = 3;
/// Cuts set the pace of the ascent, but finding them takes as long as a step.
const STEPS_PER_CUTS: usize = 2;

enum Pricer<'a> {
    HubRings(&'a Model<'a>),
    SpokedRings(SpokedRings<'a>),
    Trees(&'a Model<'a>),
}

impl<'a> Pricer<'a> {
    fn new(model: &'a Model, budget: &Budget) -> Self {
        match model.topology {
            Topology::HubRing => Self::HubRings(model),
            Topology::SpokedRing => Self::SpokedRings(SpokedRings::new(model, budget)),
            Topology::Tree => Self::Trees(model),
        }
    }

    /// The offers may be partial unless `in_full`. `None` if the budget runs out.
    fn price(&mut self, prices: &Prices, budget: &Budget, in_full: bool) -> Option<Offers> {
        match self {
            Self::HubRings(model) => hub_rings(model, prices, budget),
            Self::SpokedRings(rings) => rings.price(prices, budget, in_full),
            Self::Trees(model) => trees(model, prices, budget),
        }
    }
}

pub(super) struct Ascent<'a> {
    model: &'a Model<'a>,
    budget: &'a Budget<'a>,
    master: Master<'a>,
    pricer: Pricer<'a>,
    /// Taken off the multipliers for each unit of weight. Every group that gains lowers the bound,
    /// and this keeps them few.
    toll: f64,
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
            pricer: Pricer::new(model, budget),
            toll: 0.0,
            best: None,
            goal: model.problem.proving_bound(incumbent.cost(model.problem)),
            steps: 0,
            pricing_work: 0,
        }
    }

    /// The best bound proved when it stops rising or the effort or the budget runs out.
    pub fn climb(mut self, effort: &Effort) -> Option<Cost> {
        for steps in ROUNDS {
            let before = self.best.unwrap_or_default();
            let Some(used) = self.round(steps, effort) else { break };
            let gain = (self.best.unwrap_or_default() - before).0 as f64;
            if used > LAST_ROUND_SHARE || gain <= effort.least_gain * before.0 as f64 {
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
            let by_work = (ascent.work() as f64 - work) / (effort.most_work - work);
            let left = ascent.budget.remaining().zip(time);
            by_work.max(left.map_or(0.0, |(now, then)| 1.0 - now.div_duration_f64(then)))
        };
        let (longest, shortest) = match self.model.topology {
            Topology::Tree => TREE_STRIDES,
            _ => RING_STRIDES,
        };
        for step in 0..steps {
            let done = (step as f64 / steps as f64).max(used(self) / ROUND_SHARE);
            if done >= 1.0 {
                break;
            }
            self.step(longest * libm::pow(shortest / longest, done), false)?;
            if self.steps.is_multiple_of(STEPS_PER_CUTS) {
                self.master.renew_cuts(self.steps / STEPS_PER_CUTS, self.budget);
            }
            let bound = self.best.map(|bound| self.model.problem.real_cost(bound));
            self.budget.report(Phase::Bound, done, None, bound);
        }
        for _ in 0..CLOSING_STEPS {
            self.step(shortest, true)?;
        }
        Some(used(self))
    }

    /// `None` if the budget is spent or the goal is reached.
    fn step(&mut self, stride: f64, in_full: bool) -> Option<()> {
        let model = self.model;
        let mut multipliers = self.master.multipliers();
        for (multiplier, &weight) in multipliers.sites.iter_mut().zip(&model.weights.of) {
            *multiplier -= self.toll * weight as f64;
        }
        let prices = Prices::new(model, &multipliers, self.budget)?;
        let Offers { offers, complete, work } = self.pricer.price(&prices, self.budget, in_full)?;
        self.pricing_work += work + 2 * model.len().pow(2) as u64;
        if complete {
            self.best = self.best.max(Some(model.unscale(prices.bound(&offers))));
        }
        if self.best >= Some(self.goal) || self.budget.spent() {
            return None;
        }
        let next_toll = best_toll(model, &offers, self.toll);
        let stars =
            if model.topology == Topology::Tree { stars(model, &prices) } else { Vec::new() };
        for Offer { reduced_cost, walk } in offers.into_iter().chain(stars) {
            let gains = |walk: &_| (reduced_cost as f64) < self.toll * model.weight(walk) as f64;
            if let Some(walk) = walk.filter(gains) {
                self.master.add(walk);
            }
        }
        self.toll = next_toll;
        self.master.step(stride as f32, self.budget);
        self.steps += 1;
        Some(())
    }
}

/// The toll that would have made the bound from these offers highest: the one at which the offers
/// that still gain just hold all sites.
fn best_toll(model: &Model, offers: &[Offer], toll: f64) -> f64 {
    let break_even = |offer: &Offer| {
        let weight = model.weight(offer.walk.as_ref()?);
        Some((toll - offer.reduced_cost as f64 / weight as f64, weight))
    };
    let mut tolls: Vec<(f64, usize)> = offers.iter().filter_map(break_even).collect();
    tolls.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut left = model.weights.total();
    let last = tolls.into_iter().find(|&(_, weight)| {
        left = left.saturating_sub(weight);
        left == 0
    });
    last.map_or(0.0, |(toll, _)| toll.max(0.0))
}
