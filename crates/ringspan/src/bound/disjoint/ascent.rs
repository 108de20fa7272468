//! Column generation: prices walks, moves the duals and widens the memory in turn.

use super::labelling::{Labelling, PricedWalk};
use super::master::Master;
use super::memory::Memory;
use super::model::{LIMIT, Model, Move};
use crate::BoundEffort;
use crate::budget::Budget;
use crate::model::Cost;
use crate::options::Phase;
use crate::params::params;

params! { const PARAMS: AscentParams {
    /// Work is counted in comparisons of two labels, of which one core does this many in a second.
    work_per_second: f64 = 8e8,
    /// Seconds where no time limit ends it sooner, steps, and the items that a vertex may remember.
    auto: (f64, usize, usize) = (2.5, 50, 12),
    strong: (f64, usize, usize) = (30.0, 100, 16),
    /// With less time, `strong` remembers no more than `auto`.
    seconds_for_more_items: f64 = 8.0,
    /// The work of a first step for each edge, level and set of hubs.
    first_step_work: f64 = 500.0,
    /// With work for fewer first steps than this, it would not pass the bound on shortest paths.
    min_steps: f64 = 100.0,
    /// The vertices at which a site is remembered at first, and when the rest of a walk is bounded.
    site_reach: [usize; 2] = [4, 8],
    /// The step size at the start and at the end.
    step_sizes: (f64, f64) = (0.5, 0.08),
    /// A walk becomes a column once its reduced cost is under this part of a step.
    margin: f64 = 0.2,
    /// The memory grows from this step on, up to this part of the ascent,
    first_growth: usize = 3,
    last_growth: f64 = 0.85,
    /// and only while a step takes less than this part of all work.
    max_step_work: f64 = 0.04,
}}

pub(super) struct Effort {
    pub steps: usize,
    pub max_work: f64,
    /// What one vertex may remember. Each item can double its labels.
    pub max_items: usize,
}

impl Effort {
    /// `None` if no such bound is wanted.
    pub fn new(effort: BoundEffort, budget: &Budget) -> Option<Self> {
        let (seconds, steps, max_items) = match effort {
            BoundEffort::Quick => return None,
            BoundEffort::Auto => PARAMS.auto,
            BoundEffort::Strong => PARAMS.strong,
        };
        let seconds = budget.remaining().map_or(seconds, |left| left.as_secs_f64().min(seconds));
        let is_long = seconds >= PARAMS.seconds_for_more_items;
        let max_items = if is_long { max_items } else { PARAMS.auto.2 };
        Some(Self { steps, max_work: seconds * PARAMS.work_per_second, max_items })
    }
}

pub(super) struct Ascent<'a> {
    model: &'a Model<'a>,
    budget: &'a Budget<'a>,
    memory: Memory<'a>,
    /// A smaller one that never grows, for bounds on the rest of a walk.
    outline: Memory<'a>,
    master: Master,
    /// The unit of the steps: what a site costs beyond its part of the way to the hub.
    unit: f64,
    /// Taken off the duals for each unit of weight. Every walk of negative
    /// reduced cost lowers the bound, and this keeps them few.
    offset: f64,
    best: Option<Cost>,
    work: u64,
    effort: Effort,
}

impl<'a> Ascent<'a> {
    pub fn new(model: &'a Model, known: Cost, effort: Effort, budget: &'a Budget) -> Option<Self> {
        let (count, weights) = (model.len() as f64, &model.weights);
        let states =
            (model.graph.edges.len() * model.origins.len()) as f64 * weights.capacity as f64;
        if PARAMS.min_steps * PARAMS.first_step_work * states > effort.max_work || budget.spent() {
            return None;
        }
        let radial = |site: usize| {
            let share = weights.of[site] as f64 / weights.capacity as f64;
            share * (model.problem.lone_spokes() * model.spoke(site) + model.group_cost) as f64
        };
        let known = model.scale(known) as f64;
        let local = known - (0..model.len()).map(radial).sum::<f64>();
        let unit = (local.max(0.1 * known) / count).max(1.0);
        let master =
            Master::new(model, (0..model.len()).map(|it| radial(it) + 0.3 * unit).collect());
        let [memory, outline] =
            PARAMS.site_reach.map(|it| Memory::new(model, it, effort.max_items));
        Some(Self {
            model,
            budget,
            memory,
            outline,
            master,
            unit,
            offset: 0.0,
            best: None,
            work: 0,
            effort,
        })
    }

    /// The best bound proved when the steps, the work or the budget run out.
    pub fn run(mut self) -> Option<Cost> {
        let steps = self.effort.steps;
        let (long, short) = PARAMS.step_sizes;
        let time = self.budget.remaining();
        for step in 0..steps {
            let left = self.budget.remaining().zip(time);
            let by_time = left.map_or(0.0, |(now, then)| 1.0 - now.div_duration_f64(then));
            let done = (step as f64 / steps as f64)
                .max(self.work as f64 / self.effort.max_work)
                .max(by_time);
            let (size, before) = (long * libm::pow(short / long, done) * self.unit, self.work);
            if self.price(size).is_none() {
                break;
            }
            self.work += self.master.step(size);
            let is_affordable =
                (self.work - before) as f64 <= PARAMS.max_step_work * self.effort.max_work;
            if step >= PARAMS.first_growth && done < PARAMS.last_growth && is_affordable {
                self.master.teach(&mut self.memory);
            }
            let bound = self.best.map(|bound| self.model.problem.real_cost(bound));
            self.budget.report(Phase::Bound, done, None, bound);
        }
        self.best
    }

    /// Gives the master new walks, and proves a bound. `None` if the effort runs out.
    fn price(&mut self, size: f64) -> Option<()> {
        let (model, weights) = (self.model, &self.model.weights.of);
        let offset = self.offset;
        let whole = |dual: f64| (dual as i64).clamp(-LIMIT, LIMIT);
        let duals = self.master.duals.iter().zip(weights);
        let duals: Vec<i64> = duals.map(|(dual, &it)| whole(dual - offset * it as f64)).collect();
        let per_group = whole(self.master.duals[model.len()]).max(0);
        let fixed = model.group_cost - per_group;
        let mut labelling = Labelling::new(model, &self.memory, &duals, model.weights.capacity / 2);
        let outline = Labelling::new(model, &self.outline, &duals, model.weights.capacity);
        let margin = whole(PARAMS.margin * size + offset * model.weights.capacity as f64).max(0);
        let work_left = (self.effort.max_work as u64).saturating_sub(self.work);
        let walks = labelling.price(margin - fixed, outline, work_left, self.budget);
        self.work += labelling.work;
        let mut bound = i128::from(per_group) * model.min_groups as i128;
        let mut offsets = Vec::new();
        for (site, walk) in walks?.into_iter().enumerate() {
            let mut least = 0;
            if model.problem.lone_spokes() == 1 {
                least = least.min(model.spoke(site) + fixed - duals[site]);
                offsets.push(offset - least as f64 / weights[site] as f64);
                self.master.add(vec![site as u32], model.spoke(site) + model.group_cost, Vec::new);
            }
            if let Some(PricedWalk { reduced_cost, moves }) = walk {
                least = least.min(reduced_cost + fixed);
                let served =
                    |step: &Move| if let Move::Serve(site) = *step { Some(site) } else { None };
                let sites: Vec<u32> = moves.iter().filter_map(served).collect();
                let paid: i64 = sites.iter().map(|&site| duals[site as usize]).sum();
                let weight: usize = sites.iter().map(|&site| weights[site as usize]).sum();
                offsets.push(offset - (reduced_cost + fixed) as f64 / weight as f64);
                let cost = reduced_cost + paid + model.group_cost;
                self.master.add(sites, cost, || self.memory.repeats(&moves));
            }
            bound += i128::from(duals[site] + least);
        }
        // The best offset leaves about as many walks negative as a design has groups.
        offsets.sort_by(|a, b| b.total_cmp(a));
        self.offset = offsets.get(model.min_groups).map_or(0.0, |offset| offset.max(0.0));
        self.best = self.best.max(Some(model.unscale(bound)));
        Some(())
    }
}
