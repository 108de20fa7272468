//! The course of the priced search: attempts from fresh plans, and then rounds on the best design.

use rayon::prelude::*;

use super::annealer::{Annealer, Stage};
use super::group::{PricedDraft, Score};
use super::network::PricedNetwork;
use super::plan::{CableModel, Planner};
use super::regions::{Region, deal};
use crate::budget::Budget;
use crate::model::Cost;
use crate::options::Phase;
use crate::params::params;
use crate::routing::ring::ports;
use crate::schedule;
use crate::search::SearchParams;
use crate::search::engine::{Cooling, Effort, Meter, Rng};

params! {
    const PARAMS: RoundParams {
        /// The effort is counted in expanded vertices: so many for each of `--iterations`,
        work_per_iteration: f64 = 100.0,
        /// without any limit so many for each site and at most for each thread,
        work_per_site: f64 = 250_000.0,
        max_work: f64 = 100e6,
        /// and under a time limit about so many a second.
        work_per_second: f64 = 8e6,
        /// The work that an attempt needs at least, and can use, for each site and used edge.
        min_attempt_work: f64 = 40.0,
        attempt_work: f64 = 250.0,
        /// The most attempts of a thread.
        attempts: usize = 8,
        /// The most groups that the sites may need, if a large design is laid in the Steiner tree.
        steiner_groups: i64 = 4,
        /// Regions are dealt anew, or threads take up the best design, so many times.
        rounds: usize = 3,
        region_rounds: usize = 12,
        /// A region has at least so many sites and groups.
        region_sites: usize = 150,
        region_groups: usize = 4,
        /// The most vertices that all threads together hold labels for: 500 MB.
        max_vertices: usize = 2_000_000,
        /// Forms groups in trenches that count as dug, so that temperatures scale with the cable.
        laying: Stage = stage(0.5, 0.02, 0.05),
        /// Reshapes a design at the true prices, and refines one.
        reshaping: Stage = stage(0.3, 0.01, 0.5),
        refining: Stage = stage(0.05, 0.003, 0.5),
        /// With few steps for each site, those that change trenches gain most.
        descending: Stage = stage(0.02, 0.003, 0.9),
    }
}

const fn stage(from: f64, to: f64, trench_probability: f64) -> Stage {
    Stage { cooling: Cooling { from, to }, trench_probability }
}

pub(super) struct Rounds<'a> {
    network: &'a PricedNetwork<'a>,
    /// By edge, whether a Steiner tree of the places has it.
    steiner: Option<&'a [bool]>,
    params: &'a SearchParams<'a>,
    budget: &'a Budget<'a>,
    /// By hub, the most groups.
    ports: Vec<i64>,
    threads: usize,
}

impl<'a> Rounds<'a> {
    pub fn new(
        network: &'a PricedNetwork,
        steiner: Option<&'a [bool]>,
        params: &'a SearchParams,
        budget: &'a Budget,
    ) -> Self {
        let problem = network.problem;
        let ports = ports(problem).into_iter().map(|count| count as i64).collect();
        let affordable = (PARAMS.max_vertices / network.graph.vertex_count()).max(2);
        Self {
            network,
            steiner,
            params,
            budget,
            ports,
            threads: rayon::current_num_threads().min(affordable),
        }
    }

    /// Returns a design that is no dearer than `start`, which has no absent sites, nor than an
    /// `earlier` one that has none.
    pub fn improve(&self, start: PricedDraft, earlier: Option<PricedDraft>) -> PricedDraft {
        let (network, effort) = (self.network, self.effort());
        let (mut meter, mut rng, mut best) = (effort.start(), Rng::new(self.params.seed), start);
        if let Some(mut earlier) = earlier {
            if !earlier.absent.is_empty() {
                let mut annealer =
                    Annealer::new(network, &network.digging, &earlier, &self.ports, rng.fork());
                annealer.place_absent(&self.budget.take(schedule::EARLIER_LAYING));
                earlier = annealer.run(meter.take(0.0), PARAMS.refining, self.budget);
            }
            // Of two equal designs the earlier one stays.
            best = self.best_of(earlier, [best], &meter);
        }
        let edges = best.used_edges(network).into_iter().filter(|&is_used| is_used).count();
        let size = (edges.max(1) * network.problem.sites().len()) as f64;
        let work = effort.expected_steps(PARAMS.work_per_second)
            * schedule::TRENCH_ATTEMPTS.fraction()
            / size;
        let is_small = work >= PARAMS.min_attempt_work;

        if let Some(steiner) = self.steiner.filter(|_| is_small || self.needs_few_groups()) {
            let effort = meter.take(schedule::STEINER_LAYING.fraction());
            let laid = self.lay(&best, steiner, effort, &mut rng);
            best = self.best_of(best, [laid], &meter);
        }
        if is_small && !self.is_done(&best) {
            let attempts = ((work / PARAMS.attempt_work) as usize).clamp(1, PARAMS.attempts);
            let effort = meter.take(schedule::TRENCH_ATTEMPTS.fraction());
            let found = self.on_threads(self.threads, &mut rng, |thread, rng| {
                let mut meter = effort.start();
                let attempt = |turn: usize| {
                    self.attempt(
                        &best,
                        thread + turn * self.threads,
                        meter.take(1.0 / attempts as f64),
                        rng,
                    )
                };
                (0..attempts)
                    .take_while(|_| !self.budget.spent())
                    .map(attempt)
                    .min_by_key(|it| it.score(network))
            });
            best = self.best_of(best, found.into_iter().flatten(), &meter);
        }

        let most_regions = (network.problem.sites().len() / PARAMS.region_sites)
            .min(best.groups.len() / PARAMS.region_groups);
        let regions = most_regions.min(self.threads);
        let stage = if is_small { PARAMS.refining } else { PARAMS.descending };
        let rounds = if regions > 1 { PARAMS.region_rounds } else { PARAMS.rounds };
        for round in 0..rounds {
            if self.is_done(&best) {
                break;
            }
            let effort = meter.take((1.0 - meter.progress()) / (rounds - round) as f64);
            let found = if regions > 1 {
                let [from, to] =
                    [round, round + 1].map(|it| stage.cooling.at(it as f64 / rounds as f64));
                self.side_by_side(
                    &best,
                    regions,
                    effort,
                    Stage { cooling: Cooling { from, to }, ..stage },
                    &mut rng,
                )
            } else {
                self.on_threads(self.threads, &mut rng, |_, rng| {
                    self.anneal(&best, effort, stage, rng)
                })
            };
            best = self.best_of(best, found, &meter);
        }
        best
    }

    fn effort(&self) -> Effort {
        let (time, sites) = (self.budget.remaining(), self.network.problem.sites().len() as f64);
        let unlimited =
            time.is_none().then_some((PARAMS.work_per_site * sites).min(PARAMS.max_work));
        let steps = self.params.iterations.map(|it| it as f64 * PARAMS.work_per_iteration);
        Effort { steps: steps.or(unlimited), time }
    }

    fn is_done(&self, best: &PricedDraft) -> bool {
        let Score { cost, penalised, .. } = best.score(self.network);
        // Free cable costs nothing at any length, but is still worth shortening.
        self.budget.spent()
            || (cost > Cost::ZERO
                && penalised <= cost
                && self.params.lower_bound >= self.network.problem.proving_bound(cost))
    }

    fn needs_few_groups(&self) -> bool {
        let problem = self.network.problem;
        let (all, max) = (problem.total_stats(), problem.limits.max);
        let groups = PARAMS.steiner_groups;
        problem.limits.length().is_none()
            && all.load.0 / groups <= max.load.0
            && all.sites / groups <= max.sites
    }

    /// Of equals, the first stays.
    fn best_of(
        &self,
        first: PricedDraft,
        others: impl IntoIterator<Item = PricedDraft>,
        meter: &Meter,
    ) -> PricedDraft {
        let scored = std::iter::once(first).chain(others).map(|it| (it.score(self.network), it));
        let (score, best) = scored.min_by_key(|it| it.0).expect("the first");
        let cost = self.network.problem.real_cost(score.cost);
        self.budget.report(Phase::Search, meter.progress(), Some(cost), None);
        best
    }

    fn on_threads<T: Send>(
        &self,
        count: usize,
        rng: &mut Rng,
        job: impl Fn(usize, &mut Rng) -> T + Sync,
    ) -> Vec<T> {
        let rngs: Vec<Rng> = (0..count).map(|_| rng.fork()).collect();
        rngs.into_par_iter().enumerate().map(|(index, mut rng)| job(index, &mut rng)).collect()
    }

    /// Plans trenches, lays groups in them and anneals the result; some attempts only anneal `start`.
    fn attempt(
        &self,
        start: &PricedDraft,
        number: usize,
        effort: Effort,
        rng: &mut Rng,
    ) -> PricedDraft {
        let (network, mut meter) = (self.network, effort.start());
        // A plan knows nothing of the cycles that spoked rings need.
        let is_rough = network.is_disjoint && network.problem.topology.closes_at_gateway();
        let period = if is_rough { 2 } else { 4 };
        if number % period == period - 1 || !network.problem.prices.has_digging() {
            return self.anneal(start, effort, PARAMS.reshaping, rng);
        }
        let factor = if is_rough { 1.0 + 3.0 * rng.uniform() } else { 0.8 + 0.5 * rng.uniform() };
        let model = CableModel::new(network, start, factor);
        let none = vec![false; network.digging.len()];
        let dug = self.steiner.filter(|_| number == 0 && !model.needs_pairs()).unwrap_or(&none);
        let scale = if is_rough { 0.25 } else { 1.0 };
        let planning = meter.take(scale * schedule::TRENCH_PLAN.fraction());
        let Some(dug) = Planner::new(network, &model, dug, rng.fork()).run(planning, self.budget)
        else {
            return start.clone();
        };
        let laid =
            self.lay(start, &dug, meter.take(scale * schedule::TRENCH_LAYING.fraction()), rng);
        self.anneal(
            &laid,
            meter.take(1.0),
            if is_rough { PARAMS.reshaping } else { PARAMS.refining },
            rng,
        )
    }

    /// Forms the groups anew, as if the edges that `dug` picks were dug already.
    fn lay(&self, start: &PricedDraft, dug: &[bool], effort: Effort, rng: &mut Rng) -> PricedDraft {
        let (digging, mut meter) = (self.network.digging_beyond(dug), effort.start());
        let mut annealer = Annealer::new(self.network, &digging, start, &self.ports, rng.fork());
        annealer.take_out_all(self.budget);
        annealer.place_absent(self.budget);
        annealer.run(meter.take(1.0), PARAMS.laying, self.budget)
    }

    fn anneal(
        &self,
        start: &PricedDraft,
        effort: Effort,
        stage: Stage,
        rng: &mut Rng,
    ) -> PricedDraft {
        let annealer =
            Annealer::new(self.network, &self.network.digging, start, &self.ports, rng.fork());
        annealer.run(effort, stage, self.budget)
    }

    /// The design with all regions annealed, and with each alone: two regions may both have left a
    /// trench to the other.
    fn side_by_side(
        &self,
        draft: &PricedDraft,
        count: usize,
        effort: Effort,
        stage: Stage,
        rng: &mut Rng,
    ) -> Vec<PricedDraft> {
        let regions = deal(self.network, draft, &self.ports, count, rng);
        let parts = self.on_threads(count, rng, |index, rng| {
            let Region { draft, ports, digging } = &regions[index];
            Annealer::new(self.network, digging, draft, ports, rng.fork()).run(
                effort,
                stage,
                self.budget,
            )
        });
        let joined = |only: Option<usize>| {
            let part = |index: usize| {
                if only.is_none_or(|it| it == index) {
                    &parts[index]
                } else {
                    &regions[index].draft
                }
            };
            let groups = (0..count).flat_map(|index| part(index).groups.iter().cloned()).collect();
            PricedDraft { groups, absent: Vec::new() }
        };
        [None].into_iter().chain((0..count).map(Some)).map(joined).collect()
    }
}
