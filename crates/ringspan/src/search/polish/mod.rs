//! Shortens long rings one by one, where the order within a ring matters more than the grouping.

mod cycle;
mod lin_kernighan;

use rayon::prelude::*;

use super::Context;
use super::dice::Dice;
use super::quota::Quota;
use crate::model::{Draft, DraftGroup, Node, Topology};

/// Annealing alone orders shorter rings well.
pub(super) const SHORTEST_POLISHED: usize = 60;
/// A longer ring is polished in stretches, which keeps reversals short and threads busy.
const LONGEST_STRETCH: usize = 12_000;

/// Each thread spends `quota`. No ring gets longer.
pub(super) fn polish(context: &Context, draft: Draft, quota: Quota, dice: &mut Dice) -> Draft {
    let problem = context.problem;
    let through_hub = problem.topology == Topology::HubRing;
    let (long, mut groups): (Vec<_>, Vec<_>) =
        draft.groups.into_iter().partition(|group| group.sites.len() >= SHORTEST_POLISHED);
    let mut cycles: Vec<Vec<Node>> = Vec::new();
    for group in &long {
        let mut cycle = [&[group.hub][..usize::from(through_hub)], &group.sites].concat();
        // Other stretches each time, so that no joint stays fixed.
        cycle.rotate_left(dice.below(group.sites.len()));
        cycles.push(cycle);
    }
    let total: usize = cycles.iter().map(Vec::len).sum();
    let mut jobs = Vec::new();
    for cycle in &mut cycles {
        let (size, stretches) = (cycle.len(), cycle.len().div_ceil(LONGEST_STRETCH));
        let stretches = cycle.chunks_mut(size.div_ceil(stretches));
        jobs.extend(stretches.map(|nodes| (nodes.len() < size, nodes, dice.fork())));
    }
    let busy = context.threads.min(jobs.len());
    jobs.into_par_iter().with_max_len(1).for_each(|(as_path, nodes, mut dice)| {
        if !context.budget.spent() {
            let meter = quota.times(((busy * nodes.len()) as f64 / total as f64).min(1.0)).start();
            let clock = (meter, context.budget);
            let order = lin_kernighan::shorten(problem, nodes, as_path, clock, &mut dice);
            nodes.copy_from_slice(&order);
        }
    });
    groups.extend(long.iter().zip(cycles).map(|(group, mut cycle)| {
        if let Some(place) = cycle.iter().position(|&node| node == group.hub) {
            cycle.rotate_left(place);
            cycle.remove(0);
        }
        DraftGroup::ring(problem, group.hub, cycle)
    }));
    Draft { groups }
}
