//! Recombination region by region, for designs that are too large to recombine whole. Each region is
//! reheated and cooled, and keeps the cheapest partition into the groups that have been met within it.

use rayon::prelude::*;

use super::annealer::AnnealParams;
use super::context::Context;
use super::decomposition::decompose;
use super::recombination::{Pool, recombine};
use super::shape::Shape;
use super::sweep::{anneal_region, share_of_ports};
use crate::model::{Draft, DraftGroup};
use crate::params::params;
use crate::schedule;
use crate::search::drafts::free_ports;
use crate::search::engine::{Effort, Pooled, Rng};

params! { pub(super) const REHEATING: ReheatingParams {
    /// Set partitioning settles a region of this many sites in a fraction of a second.
    sites: usize = 180,
    /// With fewer groups, it has little to choose from.
    min_groups: usize = 8,
    /// Hot enough to change neighbouring groups, and too cold to melt the region.
    temperature: f64 = 0.6,
    /// What one pass over the design takes for each site.
    steps: f64 = 500.0,
}}

/// One pass over a feasible `draft`, which makes no region dearer. Each thread spends `effort`, which
/// is worth about so many `steps`.
pub(super) fn reheat<S: Shape>(
    context: &Context,
    draft: Draft,
    params: &AnnealParams,
    (effort, steps): (Effort, f64),
    pool: &mut Pool,
    rng: &mut Rng,
) -> Draft {
    let (problem, ports) = (context.problem, free_ports(context.problem, &draft));
    let count = (problem.sites().len() / REHEATING.sites).next_multiple_of(context.threads);
    let count = count.min(draft.groups.len() / REHEATING.min_groups).max(1);
    let parts = decompose(problem, draft.groups, count, rng);
    let (count, alone) = (parts.len(), &Context { threads: 1, ..*context });
    let part = 1.0 / count.div_ceil(context.threads) as f64;
    let jobs: Vec<_> = parts.into_iter().enumerate().map(|job| (job, rng.fork())).collect();
    let work = |((turn, groups), rng): ((usize, Vec<DraftGroup>), Rng)| {
        let (mut meter, mut met) = (effort.times(part).start(), Pool::new());
        if context.budget.spent() {
            return (groups, met);
        }
        let (ports, share) = (share_of_ports(&ports, turn, count), schedule::REGIONAL_PARTITIONING);
        let annealing = meter.take(share.rest().fraction());
        let (annealed, _) = anneal_region::<S>(
            alone,
            (&groups, None),
            &ports,
            params,
            annealing,
            rng,
            Some(&mut met),
        );
        let best = Draft { groups: annealed };
        let used =
            |groups: &[DraftGroup], hub| groups.iter().filter(|it| it.hub == hub).count() as i64;
        let left = |hub| ports(hub) + used(&groups, hub) - used(&best.groups, hub);
        let mut is_inside = vec![false; problem.nodes().len()];
        groups.iter().flat_map(|it| &it.sites).for_each(|&site| is_inside[site] = true);
        let mut known = Pool::among(&[pool, &met], |it| it.sites().all(|site| is_inside[site]));
        let steps = share.fraction() * part * steps;
        let cheaper = recombine(alone, (&best, &left), &mut known, meter.take(1.0), steps).pop();
        (cheaper.unwrap_or(best).groups, met)
    };
    let (parts, pools): (Vec<_>, Vec<_>) = jobs.into_par_iter().with_max_len(1).map(work).unzip();
    pools.iter().for_each(|met| pool.absorb(met, Clone::clone));
    parts.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::graph::ProblemCache;
    use crate::model::Problem;
    use crate::search::SearchParams;
    use crate::search::engine::{Cooling, PenaltyMultipliers};
    use crate::search::matrix::fixtures::scattered_among;
    use crate::search::matrix::shape::SpokedRing;
    use crate::search::matrix::start;
    use crate::testing::{assert_valid, plain_rules};
    use crate::{Options, Rules, Topology};

    #[test]
    fn each_pass_is_cheaper_and_keeps_to_the_ports() {
        let (instance, options) = (scattered_among(3, 400), Options::default());
        let rules = Rules {
            capacity: Some(50.0),
            max_groups: Some(16),
            ..plain_rules(Topology::SpokedRing)
        };
        let problem = &Problem::new(&instance, &rules).unwrap();
        let (params, budget, pinned) =
            (&SearchParams::default(), &Budget::new(&options), &[false; 403]);
        let context =
            Context { problem, params, budget, pinned, threads: 2, ground: None, demands: None };
        let mut draft =
            start::first(&ProblemCache::new(problem), &context, &Draft::default()).draft;
        let params = AnnealParams {
            cooling: Cooling { from: 0.3, to: 0.05 },
            multipliers: PenaltyMultipliers::INITIAL,
            returns_last: false,
            metric: true,
            granular: true,
            capacity: problem.limits.max.load,
        };
        let (mut pool, mut rng) = (Pool::new(), Rng::new(1));
        for _ in 0..3 {
            let (before, effort) =
                (draft.cost(problem), Effort { steps: Some(4000.0), time: None });
            draft = reheat::<SpokedRing>(
                &context,
                draft,
                &params,
                (effort, 4000.0),
                &mut pool,
                &mut rng,
            );
            assert_valid(problem, &draft);
            assert!(draft.cost(problem) < before);
        }
    }
}
