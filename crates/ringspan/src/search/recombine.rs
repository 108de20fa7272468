//! Picks the cheapest set of pooled groups that serves each site once.

use rayon::prelude::*;

use super::Context;
use super::candidate::group_of;
use super::pool::Pool;
use super::quota::Quota;
use crate::lp::partition::{self, cheaper_cover};
use crate::model::{Draft, Node};

/// Units of the linear program's work in one step of annealing.
const WORK_PER_STEP: f64 = 2000.0;
/// The first thread chooses among this many groups for each site.
const GROUPS_PER_SITE: usize = 300;
/// And among no more than one for this many steps of the quota, or it would not get to branching.
const STEPS_PER_GROUP: f64 = 10.0;
/// Each further thread takes this many times fewer, and so searches them deeper.
const NARROWING: usize = 6;

/// Valid designs that are cheaper than `draft`, which is valid. Each thread spends at most `quota`.
pub(super) fn recombine(
    context: &Context,
    draft: &Draft,
    pool: &mut Pool,
    quota: Quota,
) -> Vec<Draft> {
    let problem = context.problem;
    let (meter, sites) = (quota.start(), problem.sites());
    let affordable = (quota.expected_steps(1.0) / STEPS_PER_GROUP) as usize;
    let widest = affordable.min(GROUPS_PER_SITE * sites.len());
    pool.keep_most_visited(widest);
    let is_limited = problem.hubs().any(|hub| problem.max_groups(hub).is_some());
    let limited_hubs = problem.hubs().filter(|_| is_limited);
    let slots: Vec<usize> =
        limited_hubs.map(|hub| problem.max_groups(hub).unwrap_or(sites.len())).collect();
    let attempt = |turn: usize| {
        let width = widest / NARROWING.pow(turn as u32);
        let mut columns = partition::Pool::new(sites.len(), slots.clone());
        for group in &draft.groups {
            let rows = group.sites.iter().map(|&site| site - sites.start);
            let cost = group.length(problem) + problem.group_cost;
            columns.push(cost.0, rows, is_limited.then_some(group.hub));
        }
        for entry in pool.entries().iter().take(width) {
            let rows = entry.sites.iter().map(|&site| site as Node - sites.start);
            columns.push(
                (entry.length + problem.group_cost).0,
                rows,
                is_limited.then_some(entry.hub),
            );
        }
        let incumbent: Vec<usize> = (0..draft.groups.len()).collect();
        let work = quota.steps.map_or(u64::MAX, |steps| (steps * WORK_PER_STEP) as u64);
        let stop = || context.budget.spent() || meter.used() >= 1.0;
        let group = |column: usize| {
            draft.groups.get(column).cloned().unwrap_or_else(|| {
                let entry = &pool.entries()[column - draft.groups.len()];
                group_of(problem, entry.hub, entry.sites.iter().map(|&site| site as Node).collect())
            })
        };
        Some(cheaper_cover(&columns, &incumbent, work, &stop)?.into_iter().map(group).collect())
    };
    (0..context.threads.min(3)).into_par_iter().filter_map(attempt).collect()
}
