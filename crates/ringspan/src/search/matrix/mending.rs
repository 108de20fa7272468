//! Anneals the groups around the few places where a large design breaks the rule of open ground.

use super::annealer::AnnealParams;
use super::context::Context;
use super::shape::Shape;
use super::sweep::anneal_region;
use crate::graph::ProblemCache;
use crate::model::{Draft, DraftGroup, Node};
use crate::params::params;
use crate::search::drafts::{free_ports, site_count};
use crate::search::engine::{Cooling, Effort, PenaltyMultipliers, Rng};

params! { const PARAMS: MendingParams {
    /// The groups around one fault hold about this many sites,
    sites: usize = 60,
    /// and those of one region this many.
    region_sites: usize = 600,
    /// In the first round; each further one has twice as many.
    steps_per_site: f64 = 20.0,
    /// Low at first, so that what is sound stays.
    cooling: Cooling = Cooling { from: 0.1, to: 0.04 },
}}

/// One region after another, so that none draws a link across what another has just drawn.
pub(super) fn mend<S: Shape>(
    cache: &ProblemCache,
    context: &Context,
    mut draft: Draft,
    mut faults: Vec<Node>,
    round: u32,
) -> Draft {
    let (problem, rng) = (context.problem, &mut Rng::new(context.params.seed ^ u64::from(round)));
    let intensity = f64::from(1 << round);
    let params = AnnealParams {
        cooling: Cooling { from: intensity.sqrt() * PARAMS.cooling.from, ..PARAMS.cooling },
        multipliers: PenaltyMultipliers::INITIAL,
        returns_last: false,
        granular: false,
        metric: false,
        capacity: problem.limits.max.load,
    };
    // A region measures all its pairs before it looks at the clock. Round obstacles that takes
    // seconds if its faults lie far apart, so each gets a region of its own.
    let is_wide = context.ground.is_some_and(|ground| !ground.lays_often());
    let region_sites =
        if is_wide && problem.instance.area().is_some() { 1 } else { PARAMS.region_sites };
    while !faults.is_empty() && !context.budget.spent() {
        let drawing = context.draw(&draft);
        let ports = free_ports(problem, &draft);
        let groups = take_groups_around(cache, &mut draft, &mut faults, region_sites);
        let steps = intensity * PARAMS.steps_per_site * site_count(&groups) as f64;
        let effort = Effort { steps: Some(steps), time: None };
        let part = (&groups[..], drawing.as_ref());
        let (groups, _) =
            anneal_region::<S>(context, part, &|hub| ports[hub], &params, effort, rng.fork(), None);
        draft.groups.extend(groups);
    }
    draft
}

/// Takes enough `faults` for `region_sites`, and out of `draft` their groups and those beside them.
fn take_groups_around(
    cache: &ProblemCache,
    draft: &mut Draft,
    faults: &mut Vec<Node>,
    region_sites: usize,
) -> Vec<DraftGroup> {
    let mut group_of = vec![0; cache.problem.nodes().len()];
    for (index, group) in draft.groups.iter().enumerate() {
        group.sites.iter().for_each(|&site| group_of[site] = index);
    }
    let (mut is_taken, mut taken_sites) = (vec![false; draft.groups.len()], 0);
    while let Some(fault) = faults.pop_if(|_| taken_sites < region_sites) {
        let (mut near, mut next, mut sites) = (vec![fault], 0, 0);
        while let Some(&site) = near.get(next).filter(|_| sites < PARAMS.sites || next <= 10) {
            let group = &draft.groups[group_of[site]];
            if !std::mem::replace(&mut is_taken[group_of[site]], true) {
                sites += group.sites.len();
                let around = [&site].into_iter().chain(&group.sites);
                near.extend(around.flat_map(|&it| cache.neighbours().of(it)).map(|&it| it as Node));
            }
            next += 1;
        }
        taken_sites += sites;
    }
    let mut is_taken = is_taken.into_iter();
    draft.groups.extract_if(.., |_| is_taken.next() == Some(true)).collect()
}
