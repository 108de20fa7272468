//! Shortens long rings and chains by Lin-Kernighan, where the order in a ring matters more than the grouping.

mod lin_kernighan;
mod tour;

use rayon::prelude::*;

use super::context::Context;
use crate::model::{Draft, DraftGroup, Node};
use crate::params::params;
use crate::search::engine::{Effort, Rng};

params! { pub(super) const POLISH: PolishParams {
    /// Annealing alone orders shorter rings well.
    min_sites: usize = 60,
    /// A longer ring is polished in segments, which keeps reversals short and threads busy.
    max_segment: usize = 12_000,
}}

/// Each thread spends `effort`. No ring gets longer, and no valid one dearer.
pub(super) fn polish(context: &Context, draft: Draft, effort: Effort, rng: &mut Rng) -> Draft {
    let problem = context.problem;
    let through_hub = problem.topology.through_hub();
    let (long, mut groups): (Vec<_>, Vec<_>) =
        draft.groups.into_iter().partition(|group| group.sites.len() >= POLISH.min_sites);
    let mut tours: Vec<Vec<Node>> = Vec::new();
    for group in &long {
        let mut tour = [&[group.hub][..usize::from(through_hub)], &group.sites].concat();
        match group.second_hub {
            Some(hub) => tour.push(hub),
            // Other segments each time, so that no joint stays fixed.
            None => tour.rotate_left(rng.below(group.sites.len())),
        }
        tours.push(tour);
    }
    let total: usize = tours.iter().map(Vec::len).sum();
    let mut jobs = Vec::new();
    for (group, tour) in long.iter().zip(&mut tours) {
        let (size, is_chain) = (tour.len(), group.second_hub.is_some());
        let is_cut = is_chain && size > POLISH.max_segment;
        // A chain cannot be rotated, so its first segment varies in size.
        let first = if is_cut { POLISH.min_sites + rng.below(POLISH.max_segment / 2) } else { 0 };
        let (head, rest) = tour.split_at_mut(first);
        let segment = rest.len().div_ceil(rest.len().div_ceil(POLISH.max_segment));
        let segments = is_cut.then_some(head).into_iter().chain(rest.chunks_mut(segment));
        jobs.extend(segments.map(|nodes| (is_chain || nodes.len() < size, nodes, rng.fork())));
    }
    let busy = context.threads.min(jobs.len());
    jobs.into_par_iter().with_max_len(1).for_each(|(as_path, nodes, mut rng)| {
        if !context.budget.spent() {
            let meter = effort.times(((busy * nodes.len()) as f64 / total as f64).min(1.0)).start();
            let order =
                lin_kernighan::shorten(problem, nodes, as_path, meter, context.budget, &mut rng);
            nodes.copy_from_slice(&order);
        }
    });
    groups.extend(long.iter().zip(tours).map(|(group, mut tour)| {
        if let Some(place) = tour.iter().position(|&node| node == group.hub) {
            tour.rotate_left(place);
            tour.remove(0);
        }
        tour.truncate(group.sites.len());
        let polished = DraftGroup::in_order_between(problem, group.ends(), tour);
        let is_dearer = problem.prices.vary_by_link()
            && polished.cost(problem) > group.cost(problem)
            && problem.limits.allow(group.stats(problem));
        if is_dearer { group.clone() } else { polished }
    }));
    Draft { groups }
}
