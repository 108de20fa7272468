//! What every way to divide the new sites needs: who they are, what a group costs, and how long it
//! takes to find the groups of one home.

use super::trees::{self, is_spanning_tree};
use crate::model::{Cost, Draft, DraftGroup, Node, Problem};

/// So many steps take some tenths of a second at most, and serve twelve sites of any kind.
pub(super) const QUICK_STEPS: f64 = 1e8;
/// Under a limit on length, a front has about this many labels.
const LABELS_PER_FRONT: f64 = 2.0;

/// The cost. Where no link costs anything, a group's price outweighs the length of any design, so
/// adding the length only breaks ties.
pub(super) fn objective(problem: &Problem, group: &DraftGroup) -> Cost {
    let is_free = problem.prices.highest_rate().0 == 0.0;
    group.cost(problem) + if is_free { group.cable_cost(problem) } else { Cost::ZERO }
}

pub(super) fn new_sites(problem: &Problem, held: &Draft) -> Vec<Node> {
    let mut is_new = vec![true; problem.nodes().len()];
    held.groups.iter().flat_map(|group| &group.sites).for_each(|&site| is_new[site] = false);
    problem.sites().filter(|&site| is_new[site]).collect()
}

/// Roughly the steps, of a few nanoseconds each, to find the groups of `held` and some of `new` sites.
pub(super) fn steps_for_home(problem: &Problem, held: usize, new: usize) -> f64 {
    // Building a group and pricing it takes this many steps for each site.
    const STEPS_PER_SITE: f64 = 20.0;
    let cables = problem.prices.catalogue().len();
    let sum = |sites: usize, taken: usize, steps: &dyn Fn(f64) -> f64| {
        let (mut sets, mut sum) = (1.0, 0.0);
        for size in 0..=sites.min(problem.max_group_sites().saturating_sub(taken)) {
            sum += sets * steps(size as f64);
            sets *= (sites - size) as f64 / (size + 1) as f64;
        }
        sum
    };
    let stops = held as f64 + 1.0;
    let tables = STEPS_PER_SITE
        * ((cables * (held + new).pow(2)) as f64 + sum(new, held, &|size| size + stops));
    let labels = if problem.limits.length().is_some() { LABELS_PER_FRONT } else { 1.0 };
    let shapes = if problem.topology.has_rings() {
        let gateways = |size: f64| match problem.topology.through_hub() {
            true => 1.0,
            false => stops * (size / 2.0 + 1.0),
        };
        let paths = |size: f64| gateways(size) * stops * (size + 1.0).powi(2);
        let loads = if cables == 1 { 1.0 } else { problem.limits.max.load.0 as f64 };
        let each_alone = sum(new, held, &|size| libm::exp2(size - 2.0) * paths(size));
        each_alone.min(loads * sum(new, held, &paths))
    } else if is_spanning_tree(problem) {
        sum(new, held, &|size| (size + stops).powi(2))
    } else if held + new <= trees::MAX_SITES {
        sum(held + new, 0, &|size| size * (libm::exp2(size - 2.0) + (held + new) as f64))
    } else {
        f64::INFINITY
    };
    labels * (tables + shapes)
}
