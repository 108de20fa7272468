//! Column generation: prices groups and moves the duals in turn, in rounds of shrinking steps.
//!
//! The first rounds price by tables. Labelling takes over if the effort allows enough steps of it.
//! Between their steps come cheaper ones, with columns from neighbourhood search.

use super::effort::Effort;
use super::labelling::{Round, Settings};
use super::master::Master;
use super::model::Model;
use super::neighbourhoods::Neighbourhoods;
use super::pricer::{Pricer, can_label, pricer};
use super::reduced_costs::{PricedColumn, PricingResult, ReducedCosts};
use super::start::InitialDual;
use super::tightening::{Tightening, add_subset_rows};
use crate::budget::Budget;
use crate::model::{Cost, Draft};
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
    /// The duals have settled if none moves by this part of a step, for so many steps.
    still_move: f32 = 1e-3,
    settled_after: usize = 9,
    /// Steps between two separations of capacity cuts.
    cut_interval: usize = 2,
    /// The step sizes for rings under labelling, which starts from good duals.
    labelled_steps: (f64, f64) = (0.6, 0.04),
    /// The steps of tables before labelling is tried, and the most of the effort that they take.
    opening_steps: usize = 30,
    table_share: f64 = 0.2,
    /// Labelling must be able to price in full so many times.
    min_labellings: f64 = 4.0,
    /// That takes at least this many times the work of the tables.
    labelling_ratio: f64 = 1.6,
    /// One step in so many labels in full. The others yield columns but no bound.
    full_interval: usize = 6,
    /// The relaxation is tightened only while this many more steps are affordable.
    spare_steps: f64 = 20.0,
    /// A step is given up once it takes half of the work that is left, and this many times the last full one.
    max_growth: f64 = 2.5,
    /// The part of a round in which it is tightened. The duals settle in the rest.
    tightening_share: f64 = 0.7,
    /// Steps between two separations of subset-row cuts.
    subset_row_interval: usize = 4,
    /// Labelling and search also yield the groups that this part of a step could make gain.
    margin: f64 = 0.3,
    /// Steps of neighbourhood search at the start, for trees and for rings. Tables for trees are slower.
    opening_searches: [usize; 2] = [50, 30],
    /// The most that follow a step of tables or labels, likewise. They take no more work than that did.
    /// With more, the duals drift to where only tables or labels find the groups that gain.
    max_searches: [usize; 2] = [6, 3],
}}

pub(super) struct Ascent<'a> {
    model: &'a Model<'a>,
    budget: &'a Budget<'a>,
    effort: &'a Effort,
    master: Master<'a>,
    /// `None` while pricing is by tables.
    tightening: Option<Tightening>,
    pricer: Pricer<'a>,
    /// `None` among few sites, for long spoked rings, and where they would miss prices by load or by hub.
    neighbourhoods: Option<Neighbourhoods<'a>>,
    /// The steps and the work that they may take before tables or labels have the next turn.
    searches_left: (usize, f64),
    /// Taken off the duals for each unit of weight. Every column of negative reduced cost lowers
    /// the bound, and this keeps them few.
    offset: f64,
    best: Option<Cost>,
    /// The bound that proves the incumbent optimal.
    goal: Cost,
    /// The steps of tables or labels, and all steps.
    steps: usize,
    moves: usize,
    /// The steps since the duals last moved.
    still_steps: usize,
    is_first_round: bool,
    is_loosened: bool,
    pricing_work: u64,
    /// The work of a step of tables or labels, averaged over the last few.
    step_work: f64,
    /// That of the last step that proved a bound.
    full_work: f64,
}

impl<'a> Ascent<'a> {
    pub fn new(
        model: &'a Model,
        incumbent: &Draft,
        start: &[InitialDual],
        effort: &'a Effort,
        budget: &'a Budget,
    ) -> Self {
        let opening_searches = PARAMS.opening_searches[usize::from(model.topology.has_rings())];
        Self {
            model,
            budget,
            effort,
            master: Master::new(model, model.walks_of(incumbent), start),
            tightening: None,
            pricer: pricer(model, budget),
            neighbourhoods: (can_label(model) && effort.searches && !effort.has_long_rings)
                .then(|| Neighbourhoods::new(model)),
            searches_left: (opening_searches, f64::INFINITY),
            offset: 0.0,
            best: None,
            goal: model.problem.proving_bound(incumbent.cost(model.problem)),
            steps: 0,
            moves: 0,
            still_steps: 0,
            is_first_round: true,
            is_loosened: false,
            pricing_work: 0,
            step_work: 0.0,
            full_work: 0.0,
        }
    }

    /// The best bound proved when it stops rising or the effort or the budget runs out.
    pub fn run(mut self) -> Option<Cost> {
        self.ascend();
        self.best
    }

    fn ascend(&mut self) -> Option<()> {
        if can_label(self.model) {
            // The tables for trees have a memory, so labels seldom gain enough to cut them short.
            let needs_labels = self.model.topology.has_rings() || self.model.max_length.is_some();
            let share = if needs_labels { PARAMS.table_share } else { ASCENT_ROUND.fraction() };
            self.round(PARAMS.opening_steps, share)?;
            self.begin_labelling();
        }
        for (index, &steps) in PARAMS.rounds.iter().enumerate() {
            self.is_first_round = index == 0;
            self.round(steps, ASCENT_ROUND.fraction())?.then_some(())?;
        }
        None
    }

    /// Tries a step of labelling, and goes on with the tables if that is too much work.
    fn begin_labelling(&mut self) {
        let max_work = self.work_left() / PARAMS.min_labellings;
        if max_work < PARAMS.labelling_ratio * self.full_work {
            return;
        }
        self.tightening = Some(Tightening::new(self.model, &self.master));
        if self.step(PARAMS.labelled_steps.1, true, max_work).is_none() {
            self.pricing_work += max_work as u64;
            self.tightening = None;
        }
        if let Some(tightening) = &self.tightening {
            self.master.retain(|walk| tightening.allows(self.model, walk));
            self.still_steps = 0;
        }
    }

    fn work(&self) -> u64 {
        self.pricing_work + self.master.work
    }

    fn work_left(&self) -> f64 {
        self.effort.work_left(self.work(), self.budget)
    }

    /// Takes `share` of the effort that is left at most. Returns whether the bound rose enough for
    /// another round; `None` if the ascent is over.
    fn round(&mut self, steps: usize, share: f64) -> Option<bool> {
        let (work, time) = (self.work() as f64, self.budget.remaining());
        let used = |ascent: &Self| {
            let by_work = (ascent.work() as f64 - work) / (ascent.effort.max_work - work).max(1.0);
            let left = ascent.budget.remaining().zip(time);
            by_work.max(left.map_or(0.0, |(now, then)| 1.0 - now.div_duration_f64(then)))
        };
        let (longest, shortest) = match self.model.topology.has_rings() {
            true if self.tightening.is_some() => PARAMS.labelled_steps,
            true => PARAMS.ring_steps,
            false => PARAMS.tree_steps,
        };
        let (before, affordable) =
            (self.best.unwrap_or_default(), self.work_left() / PARAMS.spare_steps);
        let first_step = self.steps;
        loop {
            let done = ((self.steps - first_step) as f64 / steps as f64).max(used(self) / share);
            if done >= 1.0 || self.still_steps >= PARAMS.settled_after {
                break;
            }
            let size = longest * libm::pow(shortest / longest, done);
            let searches = self.neighbourhoods.is_some()
                && self.searches_left.0 > 0
                && self.searches_left.1 > 0.0;
            if searches {
                self.search(size)?;
            } else {
                self.step_or_loosen(size)?;
            }
            if self.moves.is_multiple_of(PARAMS.cut_interval) {
                self.master.renew_cuts(self.moves / PARAMS.cut_interval, self.budget);
            }
            let is_due = self.moves.is_multiple_of(PARAMS.subset_row_interval);
            let may_tighten =
                done < PARAMS.tightening_share && self.step_work < affordable && self.may_tighten();
            if may_tighten && (is_due || !searches) {
                let has_settled = !self.is_first_round || done > 0.3 || self.still_steps > 0;
                self.tighten(is_due && has_settled);
            }
            let bound = self.best.map(|bound| self.model.problem.real_cost(bound));
            self.budget.report(Phase::Bound, done, None, bound);
        }
        self.close(shortest, share < ASCENT_ROUND.fraction())?;
        let best = self.best.unwrap_or_default();
        let is_close = (self.goal - best).0 as f64 <= self.effort.close_gap * self.goal.0 as f64;
        let is_over = is_close || used(self) > LAST_ASCENT_ROUND.fraction();
        let has_risen = (best - before).0 as f64 > self.effort.min_gain * before.0 as f64;
        (!is_over).then_some(has_risen && self.still_steps < PARAMS.settled_after)
    }

    /// Labels with a length multiply under further cuts, so they first get a round without.
    fn may_tighten(&self) -> bool {
        let has_length = self.tightening.as_ref().is_some_and(|it| it.max_length.is_some());
        !(self.is_loosened || has_length && self.is_first_round && self.effort.searches)
    }

    /// A step of tables or labels. If tightening has made labels too slow, it is undone for good.
    fn step_or_loosen(&mut self, step_size: f64) -> Option<()> {
        let in_full = self.tightening.is_some() && self.steps.is_multiple_of(PARAMS.full_interval);
        let max_work = (0.5 * self.work_left()).max(PARAMS.max_growth * self.full_work);
        if self.step(step_size, in_full, max_work).is_some() {
            return Some(());
        }
        if self.is_loosened || self.best >= Some(self.goal) || self.budget.spent() {
            return None;
        }
        self.tightening.as_mut()?.loosen(self.model, &mut self.master);
        self.pricing_work += max_work as u64;
        self.is_loosened = true;
        Some(())
    }

    /// Ends a round on a good bound, or on any if it `is_opening`.
    fn close(&mut self, step_size: f64, is_opening: bool) -> Option<()> {
        let steps =
            if is_opening { usize::from(self.best.is_none()) } else { PARAMS.closing_steps };
        for step in 0..steps {
            if step > 0 && self.work_left() < 0.5 * self.full_work {
                break;
            }
            self.step(step_size, true, self.effort.max_work)?;
        }
        Some(())
    }

    fn tighten(&mut self, with_subset_rows: bool) {
        let Some(tightening) = &mut self.tightening else { return };
        if with_subset_rows && self.model.topology.has_rings() {
            add_subset_rows(self.model, &mut self.master);
        }
        tightening.forbid_invalid(self.model, &mut self.master);
    }

    /// A step with columns from neighbourhood search. `None` if the budget is spent.
    fn search(&mut self, step_size: f64) -> Option<()> {
        let (model, tightening, work_before) = (self.model, self.tightening.as_ref(), self.work());
        let costs = ReducedCosts::new(model, &self.master.duals(), self.budget)?;
        let columns = Vec::from_iter(self.master.used().into_iter().map(|it| it.0));
        let max_length = tightening.and_then(|it| it.max_length);
        let (walks, work) =
            self.neighbourhoods.as_ref()?.search(&columns, &costs, max_length, self.moves);
        self.pricing_work += work + model.len().pow(2) as u64 / 2;
        let margin = (PARAMS.margin * step_size) as f32 * self.master.scale();
        for walk in
            walks.into_iter().filter(|walk| tightening.is_none_or(|it| it.allows(model, walk)))
        {
            self.master.offer(walk, margin);
        }
        self.master.step(step_size as f32, self.budget);
        self.moves += 1;
        self.searches_left.0 = self.searches_left.0.saturating_sub(1);
        self.searches_left.1 -= (self.work() - work_before) as f64;
        (!self.budget.spent()).then_some(())
    }

    /// `None` if the budget is spent, the goal is reached, or labelling needs more than `max_work`.
    fn step(&mut self, step_size: f64, in_full: bool, max_work: f64) -> Option<()> {
        let (model, work_before) = (self.model, self.work());
        let mut duals = self.master.duals();
        for (dual, &weight) in duals.sites.iter_mut().zip(&model.weights.of) {
            *dual -= self.offset * weight as f64;
        }
        let costs = ReducedCosts::new(model, &duals, self.budget)?;
        let margin = self
            .tightening
            .as_ref()
            .map_or(0.0, |_| PARAMS.margin * step_size * f64::from(self.master.scale()));
        let round = self.tightening.as_ref().map(|tightening| {
            let cutoff = (self.offset * model.weights.capacity as f64 + margin) as i32;
            let (max_length, max_work) = (tightening.max_length, max_work as u64);
            let settings = Settings {
                in_full,
                max_length,
                cutoff: cutoff.clamp(0, model.format.limit() / 4),
                max_work,
            };
            Round::new(model, &costs, &tightening.ng_sets, settings, self.budget)
        });
        let PricingResult { columns, spare, complete, work } =
            (self.pricer)(&costs, round.as_ref(), in_full)?;
        self.pricing_work += round.map_or(work, |it| it.work()) + 2 * model.len().pow(2) as u64;
        if complete && (in_full || self.tightening.is_none()) {
            self.best = self.best.max(Some(model.unscale(costs.bound(&columns))));
            self.full_work = (self.work() - work_before) as f64;
        }
        if self.best >= Some(self.goal) || self.budget.spent() {
            return None;
        }
        let next_offset = best_offset(model, &columns, self.offset);
        for PricedColumn { reduced_cost, walk } in columns.into_iter().chain(spare) {
            let gains =
                |walk: &_| (reduced_cost as f64) < self.offset * model.weight(walk) as f64 + margin;
            if let Some(walk) = walk.filter(gains) {
                self.master.add(walk);
            }
        }
        self.offset = next_offset;
        let moved = self.master.step(step_size as f32, self.budget);
        self.still_steps = if moved < PARAMS.still_move { self.still_steps + 1 } else { 0 };
        (self.steps, self.moves) = (self.steps + 1, self.moves + 1);
        let work = (self.work() - work_before) as f64;
        self.searches_left = (PARAMS.max_searches[usize::from(model.topology.has_rings())], work);
        self.step_work += 0.15 * (work - self.step_work);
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
