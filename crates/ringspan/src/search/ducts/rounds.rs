//! Improves routed rings in rounds. Each round anneals its regions in parallel, and then recombines
//! the rings met in each.

use std::sync::Mutex;

use rayon::prelude::*;

use super::annealer::Annealer;
use super::context::Context;
use super::decomposition::{Region, corridor, decompose};
use super::recombination::{RingPool, recombine};
use super::solution::RoutedSolution;
use crate::budget::Budget;
use crate::options::Phase;
use crate::params::params;
use crate::routing::ring::{RoutedDraft, RoutedRing};
use crate::schedule::{self, Share};
use crate::search::engine::{Cooling, Effort, Rng};

params! {
    const PARAMS: RoundParams {
        /// The regions are drawn anew this many times, so that each border is inside one at times.
        rounds: usize = 4,
        cooling: Cooling = Cooling { from: 0.5, to: 0.02 },
        /// For later rounds of a region that holds every site. It has no new borders, so at the
        /// first round's temperature it would not change.
        reheating: Cooling = Cooling { from: 1.5, to: 0.02 },
        /// The effort without any limit, in expanded vertices: about a second for 100 sites.
        work_per_site: u64 = 250_000,
        /// The most of that for each thread: about ten seconds.
        max_work: u64 = 200_000_000,
        /// A step here takes as long as this many on a matrix, which `iterations` counts.
        matrix_steps_per_step: u64 = 20,
        /// Nanoseconds of set partitioning for each step, or else for each expanded vertex.
        recombining_per_step: u64 = 20_000,
        recombining_per_work: u64 = 6,
    }
}

/// Leaves it to the clock to end set partitioning.
const UNLIMITED_WORK: u64 = u64::MAX / 2;

/// Returns a draft that is no worse.
pub(crate) fn improve(
    context: Context,
    mut draft: RoutedDraft,
    seed: u64,
    iterations: Option<u64>,
    budget: &Budget,
) -> RoutedDraft {
    let (round, problem, mut rng) =
        (Round { context, iterations }, context.problem, Rng::new(seed));
    // Rings met where one region held every site still fit together in later rounds.
    let mut whole_pool = RingPool::new();
    for number in (0..PARAMS.rounds).take_while(|_| !budget.spent()) {
        let budget = budget.take(Share::one_of(PARAMS.rounds - number));
        draft = match &decompose(problem, draft, &mut rng)[..] {
            [whole] => {
                let cooling = if number == 0 { PARAMS.cooling } else { PARAMS.reheating };
                round.improve_region(whole, 1, cooling, Some(&mut whole_pool), &budget)
            }
            regions => round.improve_regions(regions, &budget),
        };
        let cost = draft.absent.is_empty().then(|| problem.real_cost(draft.cost(problem)));
        budget.report(Phase::Search, (number + 1) as f64 / PARAMS.rounds as f64, cost, None);
    }
    draft
}

struct Round<'a> {
    context: Context<'a>,
    iterations: Option<u64>,
}

impl Round<'_> {
    /// Threads take the regions in turn, each with an equal part of the time that is then left.
    fn improve_regions(&self, regions: &[Region], budget: &Budget) -> RoutedDraft {
        let (count, threads) = (regions.len(), rayon::current_num_threads());
        let waiting = Mutex::new(regions.iter().enumerate());
        let work = |_| {
            let mut done = Vec::new();
            while let Some((index, region)) = waiting.lock().ok().and_then(|mut it| it.next()) {
                let budget = budget.take(Share::one_of((count - index).div_ceil(threads)));
                done.push((
                    index,
                    self.improve_region(region, count, PARAMS.cooling, None, &budget),
                ));
            }
            done
        };
        let mut done: Vec<_> =
            (0..threads.min(count)).into_par_iter().flat_map_iter(work).collect();
        done.sort_unstable_by_key(|&(index, _)| index);
        done.into_iter().map(|(_, part)| part).collect()
    }

    /// Improves one of `count` regions; spare threads each anneal a copy. Rings met join `pool`,
    /// if there is one that outlasts the region.
    fn improve_region(
        &self,
        region: &Region,
        count: usize,
        cooling: Cooling,
        pool: Option<&mut RingPool>,
        budget: &Budget,
    ) -> RoutedDraft {
        if budget.spent() {
            return region.draft.clone();
        }
        let (Context { problem, graph: whole, .. }, threads) =
            (self.context, rayon::current_num_threads());
        let copies = (threads / count).max(1);
        let runs = ((count * copies).div_ceil(threads) * PARAMS.rounds) as u64;
        let steps = self.iterations.map(|it| it.div_ceil(PARAMS.matrix_steps_per_step * runs));
        let work =
            (PARAMS.work_per_site * problem.sites().len() as u64).min(PARAMS.max_work) / runs;
        let max_work = (steps.is_none() && budget.remaining().is_none()).then_some(work.max(1));

        let graph = &corridor(problem, whole, &region.draft, budget);
        let inward = |ring: &RoutedRing| ring.translated(|it| graph.reduction.contract(it), graph);
        let outward = |ring: &RoutedRing| ring.translated(|it| graph.reduction.expand(it), whole);
        let (context, start) = (Context { graph, ..self.context }, region.draft.map_rings(inward));
        let anneal = |copy: usize| {
            let time = budget.take(schedule::DUCT_ANNEALING).remaining();
            // A step is counted before it is taken.
            let effort = Effort { steps: steps.map(|steps| (steps + 1) as f64), time };
            let solution = RoutedSolution::new(context, start.clone(), &region.ports);
            Annealer::new(solution, region.seed.wrapping_add(copy as u64))
                .run(effort, max_work, cooling, budget)
        };
        let mut results: Vec<_> = (0..copies).into_par_iter().map(anneal).collect();
        results.sort_by_key(|(draft, _)| draft.score(problem));

        let work = match steps {
            Some(steps) => steps.saturating_mul(PARAMS.recombining_per_step),
            None => max_work.map_or(UNLIMITED_WORK, |work| work * PARAMS.recombining_per_work),
        };
        let recombined = |pool: &mut RingPool, translate: &dyn Fn(&RoutedRing) -> RoutedRing| {
            let best = RoutedDraft::from_iter([results[0].0.map_rings(translate)]);
            for (_, met) in results.iter().take_while(|_| !budget.spent()) {
                pool.absorb(met, translate);
            }
            recombine(pool, problem, &best, &region.ports, work, budget).unwrap_or(best)
        };
        // Routes take much less memory in the corridor than in the whole network.
        match pool {
            Some(pool) => recombined(pool, &outward),
            None => recombined(&mut RingPool::new(), &RoutedRing::clone).map_rings(outward),
        }
    }
}
