//! How much work a strong bound gets, and how finely it can then weigh the sites.
//!
//! Work is counted in steps of the pricing's inner loop.

use super::weights::Weights;
use crate::BoundEffort;
use crate::budget::Budget;
use crate::model::{Node, Problem, Topology};

/// Beyond this, the tables of all links take hundreds of megabytes and labels get too coarse.
pub(crate) const MOST_SITES: usize = 4000;
/// What one core does in a second, with vector instructions.
const WORK_PER_SECOND: f64 = 4e8;
/// Finer weights than this gain nothing that the cuts do not.
const MOST_LEVELS: usize = 1024;
/// Weights are made coarser to afford so many steps, down to so many levels for the mean site.
/// Rounding loses half a level a site, so few levels cost more than few steps.
const STEPS_AND_LEVELS: [(f64, usize); 2] = [(150.0, 64), (40.0, 24)];
/// Fewer steps do not reliably pass the near-linear bound.
const FEWEST_STEPS: f64 = 18.0;
/// `auto` stays a small part of a default run: seconds for any size, sites for one more second,
/// and seconds at most.
const AUTO_BASE_SECONDS: f64 = 0.2;
const AUTO_SITES_PER_SECOND: f64 = 400.0;
const AUTO_MOST_SECONDS: f64 = 2.5;
/// Ends `strong` where no time limit does.
const STRONG_SECONDS: f64 = 60.0;
/// A gain under the first hardly shows in a printed gap; `strong` goes on to the second.
const AUTO_LEAST_GAIN: f64 = 2e-3;
const STRONG_LEAST_GAIN: f64 = 1e-4;
/// Only spoked rings are priced in parallel. Two cores are assumed rather than counted, so that
/// the bound does not depend on the machine.
const SPOKED_SPEEDUP: f64 = 1.6;

pub(super) struct Effort {
    pub most_work: f64,
    /// A round that raises the bound by less than this part is the last.
    pub least_gain: f64,
}

impl Effort {
    pub fn new(problem: &Problem, effort: BoundEffort) -> Option<Self> {
        let count = problem.sites().len();
        let (seconds, least_gain) = match effort {
            _ if !(1..=MOST_SITES).contains(&count) => return None,
            BoundEffort::Quick => return None,
            BoundEffort::Auto => {
                let seconds = AUTO_BASE_SECONDS + count as f64 / AUTO_SITES_PER_SECOND;
                (seconds.min(AUTO_MOST_SECONDS), AUTO_LEAST_GAIN)
            }
            BoundEffort::Strong => (STRONG_SECONDS, STRONG_LEAST_GAIN),
        };
        let cores = if problem.topology == Topology::SpokedRing { SPOKED_SPEEDUP } else { 1.0 };
        Some(Self { most_work: seconds * cores * WORK_PER_SECOND, least_gain })
    }

    /// The finest weights that leave time for enough steps, if any do.
    pub fn weights(&self, problem: &Problem, sites: &[Node], budget: &Budget) -> Option<Weights> {
        let cores =
            if problem.topology == Topology::SpokedRing { rayon::current_num_threads() } else { 1 };
        let in_time =
            budget.remaining().map(|left| left.as_secs_f64() * WORK_PER_SECOND * cores as f64);
        let work = self.most_work.min(in_time.unwrap_or(f64::INFINITY));
        let steps = |capacity| work / work_per_step(problem.topology, sites.len(), capacity);
        if steps(1) < FEWEST_STEPS {
            return None;
        }
        let mut weights = Weights::new(problem, sites, MOST_LEVELS);
        let mut levels = weights.capacity.min(MOST_LEVELS);
        for (wanted_steps, levels_per_site) in STEPS_AND_LEVELS {
            let fewest = levels_per_site * weights.capacity * sites.len() / weights.total();
            while levels > fewest && steps(levels) < wanted_steps {
                levels = (levels * 7 / 8).max(fewest);
            }
        }
        if levels < weights.capacity.min(MOST_LEVELS) {
            weights = Weights::new(problem, sites, levels);
        }
        (steps(weights.capacity) >= FEWEST_STEPS).then_some(weights)
    }
}

/// Fitted to the X instances; it only has to be right within a factor of two.
fn work_per_step(topology: Topology, sites: usize, capacity: usize) -> f64 {
    let (sites, levels) = (sites as f64, capacity as f64);
    let one_table = levels * sites * (sites / 24.0 + 3.0);
    let pricing = match topology {
        Topology::HubRing => one_table / 2.0,
        Topology::Tree => one_table + levels * levels * sites / 16.0,
        Topology::SpokedRing => one_table * (3.0 + sites / 150.0),
    };
    pricing + sites * (2.0 * sites + 1000.0)
}
