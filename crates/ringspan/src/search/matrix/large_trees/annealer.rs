//! Simulated annealing of a forest, on one thread. No step breaks a limit any further.

use super::edge_exchange::edge_exchange;
use super::forest::Forest;
use super::splice::splice;
use crate::graph::ProblemCache;
use crate::graph::neighbours::Neighbours;
use crate::model::{Cost, Draft, Load, Node};
use crate::params::params;
use crate::schedule;
use crate::search::engine::{Cooling, Effort, Rng};
use crate::search::matrix::candidate::Candidate;
use crate::search::matrix::context::Context;

params! { const PARAMS: LargeTreeParams {
    /// A tree's share of this search rises from none at this size, to all at that.
    min_sites: usize = 200,
    full_sites: usize = 800,
    /// A smaller share, for this search or for the regions, would not repay their setup.
    min_share: f64 = 0.05,
    /// In units of a site's spacing. A run with less than `long_run` of work for each site is cooler.
    cooling: Cooling = Cooling { from: 0.3, to: 0.015 },
    long_run: f64 = 200.0,
    /// Steps between two looks at the clock.
    batch: u32 = 64,
    /// The work of a step, and of each link that it walks, where 1 is a step among short rings.
    step_work: f64 = 0.1,
    link_work: f64 = 0.008,
    /// The work of a second, roughly.
    work_rate: f64 = 500_000.0,
    /// Under `--iterations`, each of them stands for this much work.
    work_per_iteration: f64 = 20.0,
    /// A site's spacing is its distance to the neighbour of this rank.
    spacing_rank: usize = 3,
    /// The probability that a step begins near a recent change,
    recent_rate: f64 = 0.2,
    recent_changes: usize = 64,
    /// or else at a gateway.
    gateway_rate: f64 = 0.005,
    /// The probability that it tries a new spoke,
    spoke_rate: f64 = 0.03,
    /// or else a splice.
    splice_rate: f64 = 0.1,
}}

/// The part of a search's effort that `best` should get here, if it has large trees. The rest is for
/// the regions. Crossings and bends are unknown here, so open ground gets none.
pub(in crate::search::matrix) fn share(context: &Context, best: &Candidate) -> Option<f64> {
    let problem = context.problem;
    if problem.topology.has_rings() || context.ground.is_some() {
        return None;
    }
    let (least, full) = (PARAMS.min_sites as f64, PARAMS.full_sites as f64);
    let weighted = |size: f64| size * ((size - least) / (full - least)).clamp(0.0, 1.0);
    let sum: f64 = best.draft.groups.iter().map(|tree| weighted(tree.sites.len() as f64)).sum();
    let share = sum / problem.sites().len() as f64;
    // Only regions may break a limit further in order to mend it.
    let share = if best.is_feasible() { share } else { share / 2.0 };
    (share > 0.0)
        .then(|| if share > 1.0 - PARAMS.min_share { 1.0 } else { share.max(PARAMS.min_share) })
}

/// Returns nothing worse than `draft`, which has a [`share`]. A step of `effort` is worth
/// `step_work` steps among short rings.
pub(in crate::search::matrix) fn anneal(
    cache: &ProblemCache,
    context: &Context,
    draft: &Draft,
    (effort, step_work): (Effort, f64),
    rng: &mut Rng,
) -> Draft {
    let Context { problem, params, budget, pinned, .. } = *context;
    let reserve = schedule::FOREST_PER_SITE.times(problem.sites().len());
    if effort.time.is_some_and(|time| time < 3 * reserve) {
        return draft.clone();
    }
    let work = params.iterations.map_or(step_work, |_| step_work.min(PARAMS.work_per_iteration));
    let effort = Effort {
        steps: effort.steps.map(|steps| steps * work),
        time: effort.time.map(|time| time - reserve),
    };
    let mut meter = effort.start();
    let mut annealer =
        Annealer::new(Forest::new(problem, draft, pinned), cache.neighbours(), draft);
    let work_per_site = effort.expected_steps(PARAMS.work_rate) / annealer.seeds.len() as f64;
    let warmth = (work_per_site / PARAMS.long_run).min(1.0).sqrt();
    while !budget.spent() {
        let progress = meter.progress();
        if progress >= 1.0 {
            break;
        }
        let temperature = warmth * PARAMS.cooling.at(progress);
        (0..PARAMS.batch).for_each(|_| annealer.step(temperature, rng));
        let links = std::mem::take(&mut annealer.forest.work) as f64;
        meter.count(f64::from(PARAMS.batch) * PARAMS.step_work + links * PARAMS.link_work);
    }
    annealer.forest.saved_draft()
}

struct Annealer<'a> {
    forest: Forest<'a>,
    neighbours: &'a Neighbours,
    /// The sites that began in large trees.
    seeds: Vec<u32>,
    /// Sites at recent changes.
    recent: Vec<Node>,
    /// What a unit of length costs at the end of a branch.
    rate: f64,
    /// The rank of the saved forest.
    best: (f64, Cost),
}

impl<'a> Annealer<'a> {
    fn new(forest: Forest<'a>, neighbours: &'a Neighbours, draft: &Draft) -> Self {
        let prices = &forest.problem.prices;
        let rate =
            if forest.is_priced { prices.cable(Load::ZERO).0 + prices.new_link.0 } else { 1.0 };
        let large = draft.groups.iter().filter(|tree| tree.sites.len() > PARAMS.min_sites);
        let seeds = large.flat_map(|tree| &tree.sites).map(|&site| site as u32).collect();
        Self { best: rank(&forest), forest, neighbours, seeds, recent: Vec::new(), rate }
    }

    #[inline]
    fn step(&mut self, temperature: f64, rng: &mut Rng) {
        let site = self.seed(rng);
        let (problem, near) = (self.forest.problem, self.neighbours.of(site));
        let spacing = problem.length(site, near[PARAMS.spacing_rank] as Node);
        let allowance =
            temperature * self.rate * spacing.0 as f64 * f64::from(rng.exponential_f32());
        // Nearer neighbours are likelier.
        let other = near[rng.below(near.len()).min(rng.below(near.len()))] as Node;
        let forest = &mut self.forest;
        let changed = if rng.chance(PARAMS.spoke_rate) {
            let (nearest, any) = (problem.nearest_hub(site).0, rng.below(problem.hubs().len()));
            let hub = if rng.chance(0.5) { nearest } else { any };
            edge_exchange(forest, site, hub, allowance, rng)
        } else if rng.chance(PARAMS.splice_rate) {
            let other = rng.pick(near) as Node;
            splice(forest, self.neighbours, other, site, allowance).map(|()| other)
        } else {
            edge_exchange(forest, site, other, allowance, rng)
        };
        let Some(changed) = changed else { return forest.roll_back() };
        forest.commit();
        if rank(forest) < self.best {
            self.best = rank(forest);
            forest.save();
        }
        for site in [site, changed] {
            match self.recent.get_mut(rng.below(PARAMS.recent_changes)) {
                Some(entry) => *entry = site,
                None => self.recent.push(site),
            }
        }
    }

    #[inline]
    fn seed(&mut self, rng: &mut Rng) -> Node {
        if !self.recent.is_empty() && rng.chance(PARAMS.recent_rate) {
            let site = rng.pick(&self.recent);
            return if rng.chance(0.5) { site } else { rng.pick(self.neighbours.of(site)) as Node };
        }
        let site = rng.pick(&self.seeds) as Node;
        if rng.chance(PARAMS.gateway_rate) { self.forest.gateway(site) } else { site }
    }
}

/// The violation and the cost; less is better.
#[inline]
fn rank(forest: &Forest) -> (f64, Cost) {
    (forest.problem.limits.violation(forest.score.excess), forest.score.cost)
}
