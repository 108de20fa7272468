//! Decomposition: splits a design into compact sets of whole groups, differently each time.

use super::context::Context;
use super::region::REGION;
use crate::model::{Draft, DraftGroup, Node, Problem};
use crate::params::params;
use crate::search::drafts::site_count;
use crate::search::engine::Rng;

params! { const PARAMS: DecompositionParams {
    /// A region of this many sites has its matrix in the second-level cache.
    sites: usize = 500,
    /// The same in an area with more sites than `max_measured`. Each pair in a region takes a search
    /// for its path, so that larger regions would leave no time to anneal.
    sites_in_area: usize = 125,
    max_measured: usize = 2500,
    /// A region with fewer groups has too few ways to exchange sites.
    min_groups: usize = 6,
    /// The probability that hub rings are split by their angle at the hub.
    sector_rate: f64 = 0.5,
}}

/// How many regions suit the cache, hold enough groups each, and keep the threads busy.
pub(super) fn region_count(context: &Context, draft: &Draft) -> usize {
    let (sites, threads) = (site_count(&draft.groups), context.threads);
    let has_slow_lengths = context.problem.instance.area().is_some() && sites > PARAMS.max_measured;
    let size = if has_slow_lengths { PARAMS.sites_in_area } else { PARAMS.sites };
    let by_size = (sites / size).max(1).next_multiple_of(threads);
    let by_groups = (draft.groups.len() / PARAMS.min_groups).max(1);
    let count = by_size.min(by_groups).max(sites.div_ceil(REGION.max_sites / 2));
    if count > threads { count - count % threads } else { count }
}

/// About `count` parts of similar size, by recursive bisection. None has more sites than a region holds, unless it is a
/// single group.
pub(super) fn decompose(
    problem: &Problem,
    groups: Vec<DraftGroup>,
    count: usize,
    rng: &mut Rng,
) -> Vec<Vec<DraftGroup>> {
    let mut parts = Vec::with_capacity(count);
    let mut pending = vec![(groups, count)];
    while let Some((mut groups, count)) = pending.pop() {
        let sites = site_count(&groups);
        let count = count.max(sites.div_ceil(REGION.max_sites)).min(groups.len());
        if count <= 1 {
            parts.push(groups);
            continue;
        }
        sort_along_a_random_axis(problem, &mut groups, rng);
        let mut wanted = (sites * (count / 2) / count) as i64;
        let is_past = |group: &DraftGroup| {
            let size = group.sites.len() as i64;
            wanted -= size;
            wanted + size / 2 < 0
        };
        let cut = groups.iter().position(is_past).unwrap_or(1).clamp(1, groups.len() - 1);
        pending.push((groups.split_off(cut), count - count / 2));
        groups.shrink_to_fit();
        pending.push((groups, count / 2));
    }
    parts
}

/// Works from costs alone, so that it serves matrices as well as coordinates.
fn sort_along_a_random_axis(problem: &Problem, groups: &mut [DraftGroup], rng: &mut Rng) {
    let mut any_site = || -> Node {
        let group = &groups[rng.below(groups.len())];
        rng.pick(&group.sites)
    };
    // The farther of two candidates favours cuts across the long side.
    let (a, others) = (any_site(), [any_site(), any_site()]);
    let b = std::cmp::max_by_key(others[0], others[1], |&other| problem.cost(a, other));
    let squared = |from: Node, to: Node| (problem.cost(from, to).0 as f64).powi(2);
    let to_hub = |site: Node| (problem.nearest_hub(site).1.0 as f64).max(1.0);
    // Hub rings pass the sites between them and the hub, which a sector keeps within reach.
    let by_angle = problem.topology.through_hub() && rng.chance(PARAMS.sector_rate);
    let coordinate = |site: Node| match by_angle {
        true => (to_hub(site).powi(2) + to_hub(a).powi(2) - squared(site, a)) / to_hub(site),
        false => squared(site, a) - squared(site, b),
    };
    groups.sort_by_cached_key(|group| {
        let mean = (0..3).map(|_| coordinate(rng.pick(&group.sites))).sum::<f64>() / 3.0;
        mean as i128
    });
}
