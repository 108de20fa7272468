//! Improves a layout in rounds. Each round anneals its regions side by side, and then recombines
//! the rings met in each.

use std::sync::Mutex;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::anneal::{Annealer, Effort};
use super::area::Area;
use super::pool::RingPool;
use super::regions::{Region, corridor, deal};
use super::ring::{Layout, Ring};
use super::workshop::Workshop;
use crate::budget::Budget;
use crate::model::Problem;
use crate::options::Phase;
use crate::search::engine::Cooling;

/// Regions are dealt anew this many times, so that every border is inside one at some time.
const ROUNDS: usize = 4;
/// The temperatures at the start and the end of a round.
const COOLING: Cooling = Cooling { from: 0.5, to: 0.02 };
/// A region that holds every site has no new borders to work on in later rounds, and at the first
/// round's heat it would stay as it is.
const REHEATING: Cooling = Cooling { from: 1.5, to: 0.02 };
/// The effort without any limit, in expanded vertices: for each site, and at most for each thread.
/// That is about a second for 100 sites and ten for 1,000 and more.
const WORK_PER_SITE: u64 = 250_000;
const MOST_WORK: u64 = 200_000_000;
/// A step here takes as long as this many of the plain search, which `iterations` counts.
const PLAIN_STEPS_PER_STEP: u64 = 20;
/// The share of a region's time for annealing; the rest may go into recombining its rings.
const ANNEALING_SHARE: f64 = 0.85;
/// About the same share without a clock, in nanoseconds for each step or expanded vertex.
const RECOMBINING_PER_STEP: u64 = 20_000;
const RECOMBINING_PER_WORK: u64 = 6;
/// Leaves it to the clock to end the recombining.
const UNLIMITED_WORK: u64 = u64::MAX / 2;

pub(super) struct Improver<'a> {
    pub problem: &'a Problem<'a>,
    pub area: &'a Area,
    /// For each node, whether it must stay in its ring and order.
    pub kept: &'a [bool],
    pub seed: u64,
    pub iterations: Option<u64>,
}

impl Improver<'_> {
    /// Returns a layout that is no worse.
    pub fn improve(&self, mut layout: Layout, budget: &Budget) -> Layout {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        // Rings met where one region held every site still fit together in later rounds.
        let mut whole_pool = RingPool::default();
        for round in (0..ROUNDS).take_while(|_| !budget.spent()) {
            let budget = budget.share(1.0 / (ROUNDS - round) as f64);
            let regions = deal(self.problem, layout, &mut rng);
            layout = match &regions[..] {
                [whole] => {
                    let cooling = if round == 0 { COOLING } else { REHEATING };
                    self.improve_region(whole, 1, cooling, Some(&mut whole_pool), &budget)
                }
                _ => self.side_by_side(&regions, &budget),
            };
            let (absent, cost) = layout.score(self.problem);
            let cost = (absent == 0).then(|| self.problem.real_cost(cost));
            budget.report(Phase::Search, (round + 1) as f64 / ROUNDS as f64, cost, None);
        }
        layout
    }

    /// Threads take the regions in turn, each with a fair share of the time that is then left.
    fn side_by_side(&self, regions: &[Region], budget: &Budget) -> Layout {
        let (count, threads) = (regions.len(), rayon::current_num_threads());
        let waiting = Mutex::new(regions.iter().enumerate());
        let work = |_| {
            let mut done = Vec::new();
            while let Some((index, region)) = waiting.lock().ok().and_then(|mut it| it.next()) {
                let turns_left = (count - index).div_ceil(threads);
                let budget = budget.share(1.0 / turns_left as f64);
                done.push((index, self.improve_region(region, count, COOLING, None, &budget)));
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
    ) -> Layout {
        if budget.spent() {
            return region.layout.clone();
        }
        let (problem, threads) = (self.problem, rayon::current_num_threads());
        let copies = (threads / count).max(1);
        let effort = self.effort((count * copies).div_ceil(threads) as u64);
        let area = corridor(problem, self.area, &region.layout, budget);
        let inward = |ring: &Ring| ring.translated(|it| area.reduction.contract(it), area.graph());
        let outward =
            |ring: &Ring| ring.translated(|it| area.reduction.expand(it), self.area.graph());
        let start = region.layout.map_rings(inward);
        let anneal = |copy: usize| {
            let time = budget.share(ANNEALING_SHARE).remaining();
            let effort = Effort { time, work: effort.work.filter(|_| time.is_none()), ..effort };
            let shop = Workshop::new(problem, &area, start.clone(), &region.ports);
            Annealer::new(shop, self.kept, region.seed.wrapping_add(copy as u64))
                .run(effort, cooling, budget)
        };
        let mut results: Vec<_> = (0..copies).into_par_iter().map(anneal).collect();
        results.sort_by_key(|(layout, _)| layout.score(problem));
        let work = match (budget.remaining(), effort.steps) {
            (_, Some(steps)) => steps.saturating_mul(RECOMBINING_PER_STEP),
            (Some(_), None) => UNLIMITED_WORK,
            (None, None) => effort.work.unwrap_or(0) * RECOMBINING_PER_WORK,
        };
        let recombine = |pool: &mut RingPool, translate: &dyn Fn(&Ring) -> Ring| {
            let best = Layout::from_iter([results[0].0.map_rings(translate)]);
            for (_, met) in results.iter().take_while(|_| !budget.spent()) {
                pool.absorb(problem, met, translate);
            }
            pool.recombine(problem, &best, &region.ports, work, budget).unwrap_or(best)
        };
        // Routes take much less memory in the corridor than in the whole network.
        match pool {
            Some(pool) => recombine(pool, &outward),
            None => recombine(&mut RingPool::default(), &Ring::clone).map_rings(outward),
        }
    }

    /// The effort for one region, when each thread has `turns` of them in a round.
    fn effort(&self, turns: u64) -> Effort {
        let runs = turns * ROUNDS as u64;
        let work = (WORK_PER_SITE * self.problem.sites().len() as u64).min(MOST_WORK) / runs;
        let steps = self.iterations.map(|steps| steps.div_ceil(PLAIN_STEPS_PER_STEP * runs));
        Effort { steps, work: steps.is_none().then_some(work.max(1)), time: None }
    }
}
