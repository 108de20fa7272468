//! One pass over a design: carve it into regions, and anneal each on a thread of its own.

use rayon::prelude::*;

use super::anneal::{Severity, Spell, anneal};
use super::carve::{carve, site_count};
use super::dice::Dice;
use super::limits::free_slots;
use super::pool::Pool;
use super::quota::Quota;
use super::region::{Local, Region};
use super::shape::{Group, Shape};
use super::tune;
use crate::budget::Budget;
use crate::model::{Draft, DraftGroup, Problem};

/// What every part of one search shares.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub problem: &'a Problem<'a>,
    pub budget: &'a Budget<'a>,
    /// Indexed by node; empty where no site is pinned.
    pub pinned: &'a [bool],
    pub threads: usize,
}

impl Setting<'_> {
    /// Regions small enough to stay in the cache, with enough groups each to trade sites, and as
    /// many as keep the threads busy.
    pub fn region_count(&self, draft: &Draft) -> usize {
        let sites = self.problem.sites().len();
        let by_size =
            (sites / tune!("REGION", 500.0) as usize).max(1).next_multiple_of(self.threads);
        let by_groups = (draft.groups.len() / tune!("RGROUPS", 6.0) as usize).max(1);
        let count = by_size.min(by_groups).max(sites.div_ceil(Region::MAX_SITES / 2));
        if count > self.threads { count - count % self.threads } else { count }
    }
}

/// Each thread spends `quota`, and `draft` is carved into about `regions` parts.
pub(super) fn sweep<S: Shape>(
    setting: &Setting,
    draft: Draft,
    regions: usize,
    spell: &mut Spell,
    quota: Quota,
    dice: &mut Dice,
    pool: &mut Pool,
) -> Draft {
    let slots = free_slots(setting.problem, &draft);
    let parts = carve(setting.problem, draft.groups, regions, dice);
    let count = parts.len();
    let quota = quota.times(1.0 / count.div_ceil(setting.threads) as f64);
    let lucky = dice.below(count);
    let jobs: Vec<_> = parts.into_iter().map(|groups| (groups, dice.fork())).collect();
    let work = |(index, (groups, mut dice)): (usize, (Vec<DraftGroup>, Dice))| {
        // The regions share out the free slots, so that together they overfill no hub.
        let turn = ((index + lucky) % count) as i64;
        let share = |hub: usize| (slots[hub] + turn).div_euclid(count as i64);
        let mut pool = Pool::default();
        let (groups, severity) =
            anneal_part::<S>(setting, groups, share, spell, quota, &mut dice, &mut pool);
        (groups, severity, pool)
    };
    let results: Vec<_> = match setting.threads {
        1 => jobs.into_iter().enumerate().map(work).collect(),
        _ => jobs.into_par_iter().enumerate().with_max_len(1).map(work).collect(),
    };
    spell.severity = Severity::mean(&results.iter().map(|result| result.1).collect::<Vec<_>>());
    let mut draft = Draft::default();
    for (groups, _, found) in results {
        draft.groups.extend(groups);
        pool.absorb(found);
    }
    draft
}

fn anneal_part<S: Shape>(
    setting: &Setting,
    drafts: Vec<DraftGroup>,
    free_slots: impl Fn(usize) -> i64,
    spell: &Spell,
    quota: Quota,
    dice: &mut Dice,
    pool: &mut Pool,
) -> (Vec<DraftGroup>, Severity) {
    if setting.budget.spent() || site_count(&drafts) > Region::MAX_SITES {
        return (drafts, spell.severity);
    }
    let meter = quota.start();
    let region = Region::new(setting.problem, &drafts, setting.pinned);
    let mut locals = region.hub_count as Local..;
    let localise = |draft: &DraftGroup| Group {
        hub: region.local_hub(draft.hub),
        sites: locals.by_ref().take(draft.sites.len()).collect(),
        ..Group::default()
    };
    let groups = drafts.iter().map(localise).collect();
    let slots = region.nodes[..region.hub_count].iter().map(|&hub| free_slots(hub)).collect();
    let (groups, severity) =
        anneal::<S>(&region, (groups, slots), spell, (meter, setting.budget), dice, pool);
    (groups.iter().map(|group| S::to_draft(&region, group)).collect(), severity)
}
