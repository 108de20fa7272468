//! How much work a strong bound gets, and how finely it can then weigh the sites.
//!
//! Work is counted in steps of the pricing's inner loop.

use super::hub_sets::HubSets;
use super::priced_rings::MAX_RANGES;
use crate::BoundEffort;
use crate::bound::packing::BindingLimit;
use crate::bound::weights::Weights;
use crate::budget::Budget;
use crate::model::{Node, Problem, Topology};
use crate::params::params;

/// Beyond this, the tables of all links take hundreds of megabytes and labels get too coarse.
pub(crate) const MAX_SITES: usize = 4000;
/// What one core does in a second, with vector instructions.
const WORK_PER_SECOND: f64 = 4e8;
/// Where pricing is parallel. Two cores are assumed rather than counted, so that the bound does not
/// depend on the machine.
pub(super) const PARALLEL_SPEEDUP: f64 = 1.6;

params! { const PARAMS: EffortParams {
    /// Finer weights than this gain nothing that the cuts do not.
    max_levels: usize = 1024,
    /// Weights are made coarser to afford so many steps, while the sites lose no more than this part
    /// of their share of a group. Fewer steps than the last do not reliably pass the near-linear bound.
    steps_and_losses: [(f64, f64); 3] = [(150.0, 0.008), (40.0, 0.02), (18.0, 0.06)],
    /// The same where neighbourhood search takes most steps, for rings and for trees.
    ring_steps_and_losses: [(f64, f64); 3] = [(150.0, 0.005), (40.0, 0.01), (10.0, 0.06)],
    tree_steps_and_losses: [(f64, f64); 3] = [(12.0, 0.003), (6.0, 0.016), (4.0, 0.06)],
    /// Among fewer sites, tables and labels get far enough without it.
    min_searched_sites: usize = 50,
    /// Spoked rings of so many sites are long, and need this many full pricings to pass the load-indexed bound.
    long_ring: f64 = 10.0,
    min_full_pricings: f64 = 10.0,
    /// `auto` stays a small part of a default run: seconds for any size, sites for one more second,
    /// and seconds at most.
    auto_seconds: [f64; 3] = [0.2, 400.0, 2.5],
    /// Without a time limit it takes nothing from the search, and the last two count this many times:
    /// for hub rings, spoked rings and trees, whose steps are slower in that order.
    unhurried: [f64; 3] = [1.25, 1.7, 2.2],
    /// Only labelling sees `--max-length`, so `auto` then has this many times as long, up to so many seconds.
    with_length: [f64; 2] = [5.0, 4.0],
    /// Ends `strong` where no time limit does.
    strong_seconds: f64 = 60.0,
    /// The least gain of a round for `auto`, which hardly shows in a printed gap, and for `strong`.
    min_gains: [f64; 2] = [2e-3, 1e-4],
    /// `auto` ends once the gap is this small.
    close_gap: f64 = 0.01,
}}

pub(super) struct Effort {
    pub max_work: f64,
    /// A round that raises the bound by less than this part is the last.
    pub min_gain: f64,
    /// So is one that leaves no more of a gap than this.
    pub close_gap: f64,
    /// Whether neighbourhood search is worth its time, where the model has one cable.
    pub searches: bool,
    /// Whether spoked rings are so long that neighbourhood search misses most walks that gain.
    pub has_long_rings: bool,
    /// How many sets of hubs have tables of their own.
    tables: usize,
    is_parallel: bool,
}

impl Effort {
    pub fn new(problem: &Problem, effort: BoundEffort, budget: &Budget) -> Option<Self> {
        let (count, [base, rate, max]) = (problem.sites().len(), PARAMS.auto_seconds);
        let usual = |times: f64| base + times * (count as f64 / rate).min(max - base);
        let (seconds, min_gain) = match effort {
            _ if !(1..=MAX_SITES).contains(&count) => return None,
            BoundEffort::Quick => return None,
            BoundEffort::Auto if problem.limits.length().is_some() => {
                let [times, most] = PARAMS.with_length;
                ((times * usual(1.0)).min(most), PARAMS.min_gains[0])
            }
            BoundEffort::Auto if budget.remaining().is_some() => (usual(1.0), PARAMS.min_gains[0]),
            BoundEffort::Auto => {
                let [hub, spoked, tree] = PARAMS.unhurried;
                let times = match problem.topology {
                    Topology::HubRing => hub,
                    Topology::SpokedRing => spoked,
                    Topology::Tree => tree,
                };
                (usual(times), PARAMS.min_gains[0])
            }
            BoundEffort::Strong => (PARAMS.strong_seconds, PARAMS.min_gains[1]),
        };
        let tables = HubSets::new(problem).map_or(1, |hubs| hubs.sets.len().max(1));
        let is_parallel = match problem.topology {
            Topology::HubRing => tables > 1,
            Topology::SpokedRing => true,
            Topology::Tree => problem.prices.catalogue().len() <= 1,
        };
        let searches = tables == 1 && count >= PARAMS.min_searched_sites;
        let cores = if is_parallel { PARALLEL_SPEEDUP } else { 1.0 };
        let close_gap = if effort == BoundEffort::Auto { PARAMS.close_gap } else { 0.0 };
        Some(Self {
            max_work: seconds * cores * WORK_PER_SECOND,
            min_gain,
            close_gap,
            searches,
            has_long_rings: problem.topology.closes_at_gateway()
                && sites_in_group(problem) >= PARAMS.long_ring,
            tables,
            is_parallel,
        })
    }

    /// What the effort and the time allow after the work that is `done`.
    pub fn work_left(&self, done: u64, budget: &Budget) -> f64 {
        let cores = if self.is_parallel { rayon::current_num_threads() } else { 1 };
        let in_time =
            budget.remaining().map(|left| left.as_secs_f64() * WORK_PER_SECOND * cores as f64);
        (self.max_work - done as f64).clamp(0.0, in_time.unwrap_or(f64::INFINITY))
    }

    /// The finest weights that leave time for enough steps among so many `cables`, if any do.
    pub fn weights(
        &self,
        problem: &Problem,
        sites: &[Node],
        cables: usize,
        budget: &Budget,
    ) -> Option<Weights> {
        let work = self.work_left(0, budget);
        let steps = |capacity| {
            work / work_per_step(problem.topology, sites.len(), capacity, cables, self.tables)
        };
        let stages = match problem.topology {
            _ if cables > 1 || !self.searches => PARAMS.steps_and_losses,
            Topology::Tree => PARAMS.tree_steps_and_losses,
            _ => PARAMS.ring_steps_and_losses,
        };
        let [.., (min_steps, _)] = stages;
        if steps(1) < min_steps || cables * sites.len().pow(2) > MAX_SITES.pow(2) {
            return None;
        }
        let mut weights = Weights::new(problem, sites, PARAMS.max_levels);
        let (mut levels, groups) = (weights.capacity.min(PARAMS.max_levels), weights.groups());
        for (wanted_steps, max_loss) in stages {
            while levels > 1 && steps(weights.capacity) < wanted_steps {
                let coarser = Weights::new(problem, sites, levels * 4 / 5);
                let is_faster = coarser.capacity < weights.capacity;
                if !is_faster || coarser.groups() < (1.0 - max_loss) * groups {
                    break;
                }
                (weights, levels) = (coarser, levels * 4 / 5);
            }
        }
        (steps(weights.capacity) >= min_steps).then_some(weights)
    }

    /// Whether spoked rings are so long that their tables can be filled in full too few times.
    pub fn is_short_of_tables(&self, problem: &Problem, budget: &Budget) -> bool {
        if !self.has_long_rings {
            return false;
        }
        let weights = Weights::new(problem, &Vec::from_iter(problem.sites()), PARAMS.max_levels);
        let (sites, in_ring) = (problem.sites().len() as f64, sites_in_group(problem));
        // Fitted like `work_per_step`: longer rings leave more sites in each gateway's table.
        let tables = (3.0 + 1.3 * in_ring) * table_work(sites, weights.capacity as f64);
        let pricings = self.work_left(0, budget) / (tables + 4.0 * in_ring * sites * sites);
        pricings < PARAMS.min_full_pricings
    }
}

/// The mean, if all groups are full.
fn sites_in_group(problem: &Problem) -> f64 {
    let limit = BindingLimit::new(problem);
    let groups: f64 = problem.sites().map(|site| limit.share(site)).sum();
    problem.sites().len() as f64 / groups.max(1.0)
}

fn table_work(sites: f64, levels: f64) -> f64 {
    levels * sites * (sites / 24.0 + 3.0)
}

/// Fitted to the X instances; it only has to be right within a factor of two.
fn work_per_step(
    topology: Topology,
    sites: usize,
    capacity: usize,
    cables: usize,
    tables: usize,
) -> f64 {
    let ranges = capacity.min(MAX_RANGES) as f64 / 2.0 + 1.0;
    let (sites, levels) = (sites as f64, capacity as f64);
    let one_table = tables as f64 * table_work(sites, levels);
    let tables_of_links = cables as f64 * sites * sites / 2.0;
    let by_load = ranges * one_table / 2.0 + tables_of_links;
    let pricing = match topology {
        Topology::HubRing if cables > 1 => by_load,
        Topology::SpokedRing if cables > 1 => sites * (by_load + 2.0 * sites * sites),
        Topology::HubRing => one_table / 2.0,
        Topology::Tree if cables > 1 => {
            one_table + levels * levels * sites / 16.0 + tables_of_links
        }
        Topology::Tree => levels * sites * (60.0 + sites / 4.0 + levels / 4.0),
        Topology::SpokedRing => one_table * (3.0 + sites / 150.0),
    };
    pricing + sites * (2.0 * sites + 1000.0)
}
