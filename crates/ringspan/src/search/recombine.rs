//! Picks the cheapest set of pooled groups that serves each site once, region by region.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::candidate::group_of;
use super::carve::{carve, site_count};
use super::dice::Dice;
use super::limits::free_slots;
use super::pool::Pool;
use super::quota::Quota;
use super::sweep::Setting;
use super::tune;
use crate::lp::partition::{self, cheaper_cover};
use crate::model::{Draft, DraftGroup, Node};

/// Units of the linear program's work in one step of annealing.
const WORK_PER_STEP: f64 = 2000.0;

/// `draft` is valid, and so is the result. Each thread spends at most `quota`.
pub(super) fn recombine(
    setting: &Setting,
    draft: Draft,
    pool: &Pool,
    quota: Quota,
    dice: &mut Dice,
) -> Draft {
    let problem = setting.problem;
    let slots = free_slots(problem, &draft);
    let count = problem.sites().len().div_ceil(tune!("SPROWS", 300.0) as usize);
    let count = if count > 1 { count.next_multiple_of(setting.threads) } else { 1 };
    let parts = carve(problem, draft.groups, count, dice);
    // Each site's part, and its row there.
    let mut place = vec![(0, 0); problem.nodes().len()];
    for (part, groups) in parts.iter().enumerate() {
        let sites = groups.iter().flat_map(|group| &group.sites);
        sites.enumerate().for_each(|(row, &site)| place[site] = (part, row));
    }
    let mut inside = vec![Vec::new(); parts.len()];
    for entry in &pool.entries {
        let part = place[entry.sites[0] as usize].0;
        if entry.sites.iter().all(|&site| place[site as usize].0 == part) {
            inside[part].push(entry);
        }
    }
    let quota = quota.times(1.0 / parts.len().div_ceil(setting.threads) as f64);
    let count = parts.len() as i64;
    let jobs = parts.into_par_iter().zip(inside).with_max_len(1);
    let improved = jobs.flat_map_iter(|(groups, mut entries)| {
        let (meter, rows) = (quota.start(), site_count(&groups));
        entries.sort_by_key(|entry| Reverse(entry.visits));
        entries.truncate(rows * tune!("SPCOLS", 30.0) as usize);
        let mut quotas: Vec<usize> = slots.iter().map(|&free| (free / count) as usize).collect();
        groups.iter().for_each(|group| quotas[group.hub] += 1);
        let is_limited = problem.hubs().any(|hub| problem.max_groups(hub).is_some());
        let mut columns = partition::Pool::new(rows, if is_limited { quotas } else { Vec::new() });
        for group in &groups {
            let cost = group.length(problem) + problem.group_cost;
            let rows = group.sites.iter().map(|&site| place[site].1);
            columns.push(cost.0, rows, is_limited.then_some(group.hub));
        }
        for entry in &entries {
            let rows = entry.sites.iter().map(|&site| place[site as usize].1);
            columns.push(
                (entry.length + problem.group_cost).0,
                rows,
                is_limited.then_some(entry.hub),
            );
        }
        let incumbent: Vec<usize> = (0..groups.len()).collect();
        let work = quota.steps.map_or(u64::MAX, |steps| (steps * WORK_PER_STEP) as u64);
        let stop = || setting.budget.spent() || meter.used() >= 1.0;
        let t = std::time::Instant::now();
        let cover = cheaper_cover(&columns, &incumbent, work, &stop);
        if tune!("LOG", 0.0) > 0.0 {
            eprintln!(
                "sp rows {rows} cols {} {:?} {}",
                entries.len(),
                t.elapsed(),
                cover.is_some()
            );
        }
        let group = |column: usize| -> DraftGroup {
            groups.get(column).cloned().unwrap_or_else(|| {
                let entry = entries[column - groups.len()];
                group_of(problem, entry.hub, entry.sites.iter().map(|&site| site as Node).collect())
            })
        };
        cover.unwrap_or(incumbent).into_iter().map(group).collect::<Vec<_>>()
    });
    Draft { groups: improved.collect() }
}
