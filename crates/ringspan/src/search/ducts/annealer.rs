//! Simulated annealing of one region. While sites are absent, SISR's fleet minimisation accepts a
//! step by its sum of absences instead of its cost.

use rand::RngExt;

use super::insertion::Target;
use super::recombination::{RingPool, offer};
use super::recreate::recreate;
use super::reroute::{lift_built_links, reroute};
use super::ruin::StringRemoval;
use super::solution::RoutedSolution;
use crate::budget::Budget;
use crate::model::{Cost, Length, Node};
use crate::params::params;
use crate::routing::ring::{RoutedDraft, RoutedRing};
use crate::search::engine::{Cooling, Effort, Rng};

params! {
    const PARAMS: AnnealParams {
        /// The most rings that a step ruins: fewer than on a matrix, as every insertion is routed.
        max_ruined_rings: usize = 3,
        /// How far insertions may pass the threshold, in typical links. Rerouting may win it back.
        reroute_allowance: f64 = 0.3,
        /// The probability that a step begins by opening a ring, which greedy insertion seldom does.
        new_ring_rate: f64 = 0.03,
        /// The probability that a step around a lone site avoids new rings. A lone site may hang on
        /// one link, so a second pays for a whole ring, and only a third or fourth wins that back.
        merge_rate: f64 = 0.25,
        /// The most rings that such a step ruins.
        max_merged_rings: usize = 8,
        /// The typical link where no ring links two sites, as a fraction of the cost for each site.
        fallback_link: f64 = 0.1,
        /// While sites are absent, the probability that one of them is the seed of a step.
        absent_seed_rate: f64 = 0.5,
        /// What a step costs besides its path searches, in expanded vertices.
        work_per_step: u64 = 200,
    }
}

pub(super) struct Annealer<'a> {
    solution: RoutedSolution<'a>,
    removal: StringRemoval,
    rng: Rng,
    /// By node, the steps after which it was absent. Sites that are hard to place come to go first.
    absences: Vec<u64>,
    pool: RingPool,
}

impl<'a> Annealer<'a> {
    pub fn new(solution: RoutedSolution<'a>, seed: u64) -> Self {
        let (removal, absences) = (StringRemoval::new(&solution), vec![0; solution.kept.len()]);
        Self { solution, removal, rng: Rng::new(seed), absences, pool: RingPool::new() }
    }

    /// Anneals until `effort` is used up, or `max_work` vertices are expanded. Returns the best
    /// draft met, which is no worse than the first, and the rings met on the way.
    pub fn run(
        mut self,
        effort: Effort,
        max_work: Option<u64>,
        cooling: Cooling,
        budget: &Budget,
    ) -> (RoutedDraft, RingPool) {
        let mut best = self.solution.draft.clone();
        let mut best_score = (best.absent.len(), self.solution.cost);
        let (mut meter, typical_link) = (effort.start(), self.typical_link());
        for step in (0..).take_while(|_| !budget.spent()) {
            meter.count(1.0);
            let work = self.solution.router.work() + step * PARAMS.work_per_step;
            let progress =
                meter.progress().max(max_work.map_or(0.0, |max| work as f64 / max as f64));
            if progress >= 1.0 || self.removal.movable.is_empty() {
                break;
            }
            self.step(typical_link * cooling.at(progress), typical_link);
            let score = (self.solution.draft.absent.len(), self.solution.cost);
            if score < best_score {
                (best, best_score) = (self.solution.draft.clone(), score);
            }
        }
        debug_assert_eq!(best.score(self.solution.router.problem), best_score);
        (best, self.pool)
    }

    /// The mean cost of a link between sites, which is the unit of temperature.
    fn typical_link(&self) -> f64 {
        let (mut sum, mut count) = (0.0, 0);
        for ring in &self.solution.draft.rings {
            let is_spoke = |link| ring.hubs().hubs().any(|hub| ring.ends(link).contains(&hub));
            for link in (0..ring.routes.len()).filter(|&it| !is_spoke(it)) {
                (sum, count) = (sum + ring.routes[link].length.cable_cost().0 as f64, count + 1);
            }
        }
        let cost = self.solution.draft.cost(self.solution.router.problem);
        let per_site = cost.0 as f64 / self.removal.movable.len().max(1) as f64;
        if sum > 0.0 { sum / f64::from(count) } else { PARAMS.fallback_link * per_site }
    }

    fn step(&mut self, temperature: f64, typical_link: f64) {
        let was_absent = std::mem::take(&mut self.solution.draft.absent);
        // The Metropolis threshold is drawn first, so that recreating can stop early.
        let threshold = self.solution.cost + Cost((temperature * self.rng.exponential()) as i64);
        let ceiling = threshold + Cost((PARAMS.reroute_allowance * typical_link) as i64 + 1);
        let seed = self.pick_seed(&was_absent);
        let (target, max_rings) = self.pick_target(seed);
        let Self { solution, removal, rng, absences, .. } = self;
        let mut removed = removal.apply(solution, seed, max_rings, rng);
        lift_built_links(solution, seed, rng);
        removed.extend(&was_absent);
        let accepted = if was_absent.is_empty() {
            recreate(solution, removed, target, Some(ceiling), rng)
                && self.reroute_changed()
                && self.solution.cost <= threshold
        } else {
            recreate(solution, removed, target, None, rng);
            let weight = |sites: &[Node]| sites.iter().map(|&it| absences[it] + 1).sum::<u64>();
            let absent = &solution.draft.absent;
            (absent.len() < was_absent.len() || weight(absent) <= weight(&was_absent))
                && self.reroute_changed()
        };
        if accepted {
            self.solution.commit();
        } else {
            self.solution.rollback();
            self.solution.draft.absent = was_absent;
        }
        self.solution.draft.absent.iter().for_each(|&site| self.absences[site] += 1);
    }

    fn pick_seed(&mut self, absent: &[Node]) -> Node {
        let is_absent = !absent.is_empty() && self.rng.random_bool(PARAMS.absent_seed_rate);
        let among = if is_absent { absent } else { &self.removal.movable };
        among[self.rng.random_range(0..among.len())]
    }

    /// The rings that may take the removed sites, and how many to ruin at most.
    fn pick_target(&mut self, seed: Node) -> (Target, usize) {
        // Sites at one junction are as cheap as a lone one.
        let is_lone =
            |ring: &RoutedRing| ring.sites().len() == 1 || ring.cycle_length == Length::ZERO;
        let ring = self.solution.ring_of[seed].map(|index| &self.solution.draft.rings[index]);
        if ring.is_some_and(is_lone) && self.rng.random_bool(PARAMS.merge_rate) {
            return (Target::Existing, PARAMS.max_merged_rings);
        }
        let opens_ring = self.rng.random_bool(PARAMS.new_ring_rate);
        (if opens_ring { Target::New } else { Target::Any }, PARAMS.max_ruined_rings)
    }

    /// Reroutes and pools the changed rings, and tells whether all of them meet the rules.
    fn reroute_changed(&mut self) -> bool {
        let Self { solution, pool, .. } = self;
        (0..solution.changed.len()).all(|at| {
            let index = solution.changed[at].0;
            let is_valid = reroute(solution, index);
            if is_valid {
                offer(pool, solution.router.problem, &solution.draft.rings[index]);
            }
            is_valid
        })
    }
}
