//! One pass over a design: carve it into regions, and anneal each on a thread of its own.

use rayon::prelude::*;

use super::Context;
use super::anneal::{Severity, Spell, anneal};
use super::carve::{carve, site_count};
use super::dice::Dice;
use super::limits::free_slots;
use super::pool::Pool;
use super::quota::Quota;
use super::region::{Local, Region};
use super::shape::{Group, Shape};
use crate::model::{Draft, DraftGroup, Node};

/// A region of this many sites has its matrix in the second-level cache.
const REGION_SITES: usize = 500;
/// A region with fewer groups has too few ways to trade sites.
const FEWEST_GROUPS: usize = 6;

/// Regions small enough to stay in the cache, with enough groups each to trade sites, and as many as
/// keep the threads busy.
pub(super) fn region_count(context: &Context, draft: &Draft) -> usize {
    let (sites, threads) = (context.problem.sites().len(), context.threads);
    let by_size = (sites / REGION_SITES).max(1).next_multiple_of(threads);
    let by_groups = (draft.groups.len() / FEWEST_GROUPS).max(1);
    let count = by_size.min(by_groups).max(sites.div_ceil(Region::MAX_SITES / 2));
    if count > threads { count - count % threads } else { count }
}

/// Each thread spends `quota`. The spell's severity is updated for the next sweep.
pub(super) fn sweep<S: Shape>(
    context: &Context,
    draft: Draft,
    spell: &mut Spell,
    quota: Quota,
    dice: &mut Dice,
) -> Draft {
    let (slots, count) = (free_slots(context.problem, &draft), region_count(context, &draft));
    let parts = carve(context.problem, draft.groups, count, dice);
    let count = parts.len();
    let quota = quota.times(1.0 / count.div_ceil(context.threads) as f64);
    let turns = (dice.below(count)..).map(|turn| (turn % count) as i64);
    let jobs: Vec<_> = parts.into_iter().zip(turns).map(|job| (job, dice.fork())).collect();
    let work = |((groups, turn), mut dice): ((Vec<DraftGroup>, i64), Dice)| {
        if context.budget.spent() || site_count(&groups) > Region::MAX_SITES {
            return (groups, spell.severity);
        }
        // The regions share out the free slots, so that together they overfill no hub.
        let share = |hub: Node| (slots[hub] + turn).div_euclid(count as i64);
        anneal_part::<S>(context, &groups, &share, spell, quota, &mut dice, None)
    };
    let (parts, severities): (Vec<_>, Vec<_>) =
        jobs.into_par_iter().with_max_len(1).map(work).unzip();
    spell.severity = Severity::mean(&severities);
    parts.into_iter().flatten().collect()
}

/// Anneals `draft` as a single region, and pools the groups that it meets.
pub(super) fn anneal_whole<S: Shape>(
    context: &Context,
    draft: &Draft,
    spell: &Spell,
    quota: Quota,
    dice: &mut Dice,
) -> (Draft, Pool) {
    let (slots, mut pool) = (free_slots(context.problem, draft), Pool::default());
    let pooling = (context.problem.sites().len() <= Pool::MOST_ROWS).then_some(&mut pool);
    let (groups, _) =
        anneal_part::<S>(context, &draft.groups, &|hub| slots[hub], spell, quota, dice, pooling);
    (Draft { groups }, pool)
}

fn anneal_part<S: Shape>(
    context: &Context,
    drafts: &[DraftGroup],
    free_slots: &dyn Fn(Node) -> i64,
    spell: &Spell,
    quota: Quota,
    dice: &mut Dice,
    pool: Option<&mut Pool>,
) -> (Vec<DraftGroup>, Severity) {
    let meter = quota.start();
    let region = Region::new(context.problem, drafts, context.pinned);
    let mut locals = region.hub_count as Local..;
    let localise = |draft: &DraftGroup| Group {
        hub: region.local_hub(draft.hub),
        sites: locals.by_ref().take(draft.sites.len()).collect(),
        ..Group::default()
    };
    let groups = drafts.iter().map(localise).collect();
    let slots = region.nodes[..region.hub_count].iter().map(|&hub| free_slots(hub)).collect();
    let (groups, severity) =
        anneal::<S>(&region, (groups, slots), spell, (meter, context.budget), dice, pool);
    (groups.iter().map(|group| S::to_draft(&region, group)).collect(), severity)
}
