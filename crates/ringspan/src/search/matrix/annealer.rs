//! Simulated annealing of one region: ruin a few groups, recreate them, and accept or undo that.

use super::crossings::Crossings;
use super::granular::GranularStep;
use super::group::Group;
use super::operators::{
    CyclicExchange, GreedyInsertion, StringRemoval, change_end, change_hub, graft, merge_split,
    reconnect, split, two_opt, two_opt_star,
};
use super::recombination::{Column, Pool};
use super::region::Local;
use super::seed_site::SeedSites;
use super::shape::Shape;
use super::state::{Score, State};
use super::temperature::TemperatureScale;
use crate::budget::Budget;
use crate::model::{Cost, DraftGroup, Feature, GroupStats, Load};
use crate::params::params;
use crate::search::engine::{Cooling, Meter, Penalties, PenaltyMultipliers, Rng, Snapshot};

params! { const PARAMS: StepParams {
    /// Steps between updates of the clock, the temperature and the penalties; fewer if slow.
    batch: f64 = 64.0,
    /// The probability that a step among trees is a cyclic exchange, and the same on a matrix that
    /// is not metric, where a site that is taken out alone has few places to go.
    cyclic_rate: f64 = 0.6,
    non_metric_cyclic_rate: f64 = 0.85,
    /// The probability that any other begins by moving a group to another hub, if there are several,
    hub_change_rate: f64 = 0.1,
    /// or else by 2-opt,
    two_opt_rate: f64 = 0.15,
    /// or else by 2-opt* or a graft.
    exchange_rate: f64 = 0.35,
    /// or else, where links are priced by their load, by splitting a group.
    split_rate: f64 = 0.05,
    /// Among chains, a step may reconnect one in place of moving a group to another hub. Where
    /// ports are limited or links differ in price, this part of those steps moves an end instead,
    end_change_rate: f64 = 0.5,
    /// and in this part of all steps chains stay at their hubs, so that free ports can go to new ones.
    fixed_ends_rate: f64 = 0.25,
    /// Priced groups are relinked if the step is within this many typical links of being accepted.
    relink_margin: f64 = 1.5,
    /// Any other step is relinked with this probability, since a thinner cable can save far more.
    relink_rate: f64 = 0.05,
    /// However much is built, the temperature counts this part of the rate of a new link.
    min_new_link_rate: f64 = 0.3,
    /// From this many sites in a hub ring on, strings are too short to shape it, and 2-opt* is
    /// always tried.
    always_two_opt_star: f64 = 80.0,
    /// Where steps are granular and there are several hubs, this fraction are full steps, since only
    /// those move a group to other hubs.
    full_step_rate: f64 = 0.1,
    /// The probability that a step among spoked rings tries to merge and split two,
    merge_split_rate: f64 = 0.02,
    /// which may add this many typical links.
    merge_tolerance: f64 = 2.0,
    /// The probability that a granular step among spoked rings is an ejection chain,
    chain_rate: f64 = 0.25,
    /// below this temperature. A chain is the best of many moves, and would cool a hot search.
    chain_below: f64 = 0.85,
}}

/// The settings of one run.
#[derive(Clone, Copy)]
pub(super) struct AnnealParams {
    pub cooling: Cooling,
    pub multipliers: PenaltyMultipliers,
    /// Return the last feasible state and not the best, since a later run goes on from it.
    pub returns_last: bool,
    /// Whether lengths meet the triangle inequality, up to rounding.
    pub metric: bool,
    /// Whether most steps are to be granular.
    pub granular: bool,
    /// The most load in a group, which may be less than the rules allow.
    pub capacity: Load,
}

pub(super) struct Annealer<'a, S> {
    state: State<'a, S>,
    /// Only where links may not cross.
    crossings: Option<Crossings<'a>>,
    params: &'a AnnealParams,
    penalties: Penalties,
    scale: TemperatureScale,
    seeds: SeedSites,
    ruin: StringRemoval,
    recreate: GreedyInsertion,
    granular: Option<GranularStep<'a, S>>,
    full_step_rate: f64,
    group_size: f64,
    cyclic: CyclicExchange,
    /// Whether a chain's nearest free hubs may not be its best.
    doubts_ends: bool,
    /// The state to return, with its violation and cost.
    best: Snapshot<Group>,
    best_rank: (f64, Cost),
}

impl<'a, S: Shape> Annealer<'a, S> {
    pub fn new(
        state: State<'a, S>,
        mut crossings: Option<Crossings<'a>>,
        params: &'a AnnealParams,
    ) -> Self {
        let region = state.region;
        let total = state.groups.iter().fold(GroupStats::ZERO, |sum, group| sum + group.stats());
        let group_size = region.site_count() as f64 / state.groups.len() as f64;
        let links: Cost = state.groups.iter().map(|group| S::cost(region, group)).sum();
        let mean_rate = links.0 as f64 / total.length.0.max(1) as f64;
        let least_rate = PARAMS.min_new_link_rate * region.prices.least_for_new_link();
        let rate = if S::IS_PRICED { mean_rate.max(least_rate) } else { 1.0 };
        let mut scale = TemperatureScale::new(region, total.length, rate);
        if S::IS_TREE && region.problem.points().is_none() {
            scale.follow_links(&state.groups);
        }
        crossings.iter_mut().for_each(|it| it.set_scale(scale.typical_link));
        let granular = (!S::IS_TREE && !S::IS_PRICED && params.granular)
            .then(|| GranularStep::new(&state, scale.typical_link, params.metric));
        let mut penalties = Penalties::new(params.multipliers, state.score.cost, total);
        if S::THROUGH_HUB && params.granular {
            penalties.set_spoke_share(region.radial_cost() / state.score.cost.0.max(1) as f64);
        }
        Self {
            granular: granular.flatten(),
            full_step_rate: if region.hub_count > 1 { PARAMS.full_step_rate } else { 0.0 },
            penalties,
            best: Snapshot::new(&state.groups),
            best_rank: rank(&state, crossings.as_ref()),
            state,
            crossings,
            params,
            seeds: SeedSites::default(),
            ruin: StringRemoval::new(group_size),
            recreate: GreedyInsertion::new(region, rate * scale.typical_link),
            scale,
            group_size,
            cyclic: CyclicExchange::default(),
            doubts_ends: region.has_chains
                && (S::IS_PRICED || region.problem.features.has(Feature::GroupLimit)),
        }
    }

    /// Returns feasible groups if it met any, and else those of least violation.
    pub fn run(
        mut self,
        mut meter: Meter,
        budget: &Budget,
        rng: &mut Rng,
        mut pool: Option<&mut Pool>,
    ) -> (Vec<DraftGroup>, PenaltyMultipliers) {
        let region = self.state.region;
        let largest = self.state.groups.iter().map(|group| group.sites.len()).max().unwrap_or(0);
        let batch =
            (50.0 * PARAMS.batch / S::step_work(largest as f64)).clamp(1.0, PARAMS.batch) as u32;
        while !region.movable.is_empty() && !budget.spent() {
            let progress = meter.progress();
            if progress >= 1.0 {
                break;
            }
            let temperature = self.params.cooling.at(progress);
            let mut pool = pool.as_deref_mut().filter(|_| temperature < S::POOL_BELOW);
            for _ in 0..batch {
                self.step(temperature, rng, pool.as_deref_mut());
            }
            self.penalties.adapt(batch, progress, self.best_rank.0 == 0.0);
            self.crossings.iter_mut().for_each(Crossings::adapt);
            meter.count(f64::from(batch));
        }
        let groups = self.best.groups.iter().filter(|group| !group.sites.is_empty());
        (groups.map(|group| S::to_draft(region, group)).collect(), self.penalties.multipliers())
    }

    #[inline]
    fn step(&mut self, temperature: f64, rng: &mut Rng, pool: Option<&mut Pool>) {
        self.penalties.observe(self.state.score.excess);
        let at_fault = self.crossings.as_ref().and_then(|it| it.seed(self.state.region, rng));
        let seed = at_fault.unwrap_or_else(|| self.seeds.next(&self.state, rng));
        // The Metropolis threshold is drawn first, so that the repair can stop early.
        let increase = self.scale.around[seed as usize] * rng.exponential_f32();
        let limit = self.objective(self.state.score) + temperature * f64::from(increase);

        let merged = self.merge_split(seed, rng);
        let seed = match merged {
            Some(seed) => seed,
            None if S::IS_TREE && rng.chance(self.cyclic_rate()) => {
                return self.cyclic_step(seed, limit, rng, pool);
            }
            None if self.granular.is_some() && !rng.chance(self.full_step_rate) => {
                return self.granular_step(seed, temperature, limit, rng, pool);
            }
            None => self.perturb(seed, rng),
        };
        let perturbed = !self.state.touched.is_empty();
        self.ruin.apply(&mut self.state, seed, rng);
        // Detours are measured last, and only for a step that would pass if those nearby went.
        let relief = |it: &Crossings| it.relief(self.state.region, &self.ruin.removed);
        let threshold = limit + self.crossings.as_ref().map_or(0.0, relief);
        // Where no insertion has a negative price, a step over its threshold cannot recover.
        let allowance = match !S::IS_TREE && (S::THROUGH_HUB || !S::IS_PRICED) && self.params.metric
        {
            true => threshold - self.objective(self.state.pending_score()) + 1.0,
            false => f64::MAX,
        };
        if self.recreate.apply(&mut self.state, &self.ruin.removed, &self.penalties, allowance, rng)
        {
            let margin = PARAMS.relink_margin * f64::from(self.scale.around[seed as usize]);
            if S::IS_PRICED
                && (self.objective(self.state.pending_score()) <= threshold + margin
                    || rng.chance(PARAMS.relink_rate))
            {
                self.state.relink(seed, self.penalties.length.weight);
            }
            let score = self.state.pending_score();
            if self.objective(score) <= threshold {
                return self.settle(seed, score, limit, perturbed, pool);
            }
        }
        self.state.roll_back();
    }

    #[inline]
    fn cyclic_rate(&self) -> f64 {
        match self.params.metric || S::IS_PRICED {
            true => PARAMS.cyclic_rate,
            false => PARAMS.non_metric_cyclic_rate,
        }
    }

    /// A cyclic or path exchange, which must end within `limit`.
    fn cyclic_step(&mut self, seed: Local, limit: f64, rng: &mut Rng, pool: Option<&mut Pool>) {
        let allowance = limit - self.objective(self.state.score);
        if !self.cyclic.apply(&mut self.state, seed, &self.penalties, allowance, rng) {
            return;
        }
        self.state.relink(seed, self.penalties.length.weight);
        let score = self.state.pending_score();
        match self.objective(score) <= limit {
            true => self.settle(seed, score, limit, true, pool),
            false => self.state.roll_back(),
        }
    }

    #[inline]
    fn granular_step(
        &mut self,
        seed: Local,
        temperature: f64,
        limit: f64,
        rng: &mut Rng,
        pool: Option<&mut Pool>,
    ) {
        let allowance = limit - self.objective(self.state.score);
        // Other shapes never have one, and this spares compiling it for them.
        if let Some(granular) = self.granular.as_mut().filter(|_| !S::IS_TREE && !S::IS_PRICED) {
            let (state, penalties) = (&mut self.state, &self.penalties);
            let mut perturbed = false;
            if !S::THROUGH_HUB && temperature < PARAMS.chain_below && rng.chance(PARAMS.chain_rate)
            {
                granular.propose_chain(state, seed, penalties, allowance);
            } else {
                perturbed = granular.propose(state, seed, penalties, allowance, rng);
            }
            if !self.state.touched.is_empty() {
                self.settle(seed, self.state.pending_score(), limit, perturbed, pool);
            }
        }
    }

    /// Now and then merges and splits spoked rings. Returns the ruin's seed site if it did.
    #[inline]
    fn merge_split(&mut self, seed: Local, rng: &mut Rng) -> Option<Local> {
        if S::IS_TREE || S::IS_PRICED || S::THROUGH_HUB || !rng.chance(PARAMS.merge_split_rate) {
            return None;
        }
        let tolerance = PARAMS.merge_tolerance * self.scale.typical_link;
        merge_split(&mut self.state, seed, (self.penalties.load.weight, tolerance), rng)
    }

    /// Accepts the pending change, which has this `score`, if it ends within `limit`.
    #[inline]
    fn settle(
        &mut self,
        seed: Local,
        score: Score,
        limit: f64,
        perturbed: bool,
        pool: Option<&mut Pool>,
    ) {
        let spare = limit - self.objective(score);
        if !self.crossings.as_mut().map_or(spare >= 0.0, |it| it.admit(&self.state, spare)) {
            return self.state.roll_back();
        }
        if score != self.state.score {
            self.seeds.note_change(seed);
        }
        self.accept(score, perturbed, pool);
    }

    /// The penalised cost, counted from the present cost so that an `f64` is exact enough.
    #[inline]
    fn objective(&self, score: Score) -> f64 {
        (score.cost - self.state.score.cost).0 as f64 + self.penalties.price(score.excess)
    }

    /// Now and then makes a move that reinserting a few sites cannot. Returns the ruin's seed site.
    #[inline]
    fn perturb(&mut self, seed: Local, rng: &mut Rng) -> Local {
        let (state, link) = (&mut self.state, self.scale.typical_link);
        let by_size = self.group_size / PARAMS.always_two_opt_star;
        let tolerance = (self.group_size / 20.0).clamp(1.0, 6.0) * link;
        state.keeps_ends = self.doubts_ends && rng.chance(PARAMS.fixed_ends_rate);
        if state.region.hub_count > 1 && rng.chance(PARAMS.hub_change_rate) {
            if !(S::THROUGH_HUB && state.region.has_chains) {
                change_hub(state, seed, rng);
            } else if self.doubts_ends && rng.chance(PARAMS.end_change_rate) {
                change_end(state, seed, rng);
            } else {
                reconnect(state, seed, self.penalties.load.weight, tolerance);
            }
        } else if !S::IS_TREE && rng.chance(PARAMS.two_opt_rate) {
            two_opt(state, seed, rng.uniform() * link);
        } else if S::THROUGH_HUB && rng.chance(PARAMS.exchange_rate.max(by_size)) {
            two_opt_star(state, seed, self.penalties.load.weight, tolerance, rng);
        } else if S::IS_TREE && rng.chance(PARAMS.exchange_rate) {
            return graft(state, seed, rng).unwrap_or(seed);
        } else if S::IS_PRICED && rng.chance(PARAMS.split_rate) {
            split(state, seed, rng);
        }
        seed
    }

    fn accept(&mut self, score: Score, perturbed: bool, mut pool: Option<&mut Pool>) {
        let region = self.state.region;
        for (index, is_new) in self.state.changed() {
            self.recreate.cache.note_change(index, is_new || perturbed);
            self.granular.take_if(|it| !it.note_change(&self.state, index));
            self.best.note_change(index as usize);
            self.cyclic.note_change(index);
            let group = &self.state.groups[index as usize];
            if let Some(pool) = pool.as_deref_mut()
                && !group.sites.is_empty()
                && self.state.score_of(group).excess == GroupStats::ZERO
            {
                let (ends, sites) =
                    (region.global_ends(group.hubs()), || region.global(&group.sites));
                let detours = self.crossings.as_ref().map_or(Cost::ZERO, |it| it.cost_of(index));
                let links = S::cost(region, group) + detours;
                let cost = Cost(links.0 << region.shift) + region.problem.group_cost;
                let parents = if S::IS_PRICED && S::IS_TREE { &group.parents[..] } else { &[] };
                pool.offer(sites().chain(ends.hubs()), cost, || {
                    Column::new(ends, sites(), parents)
                });
            }
        }
        self.state.commit(score);
        let rank = rank(&self.state, self.crossings.as_ref());
        if rank < self.best_rank || (self.params.returns_last && rank.0 == 0.0) {
            self.best_rank = rank;
            self.best.update(&self.state.groups);
        }
    }
}

/// The violation and the cost as of the last accepted step; less is better.
#[inline]
fn rank<S: Shape>(state: &State<S>, crossings: Option<&Crossings>) -> (f64, Cost) {
    let (violation, cost) = state.rank();
    crossings.map(Crossings::rank).map_or((violation, cost), |it| (violation + it.0, cost + it.1))
}
