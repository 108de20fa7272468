//! One pass of annealing over a design: as a whole, or region by region on all threads.

use rayon::prelude::*;

use super::annealer::{AnnealParams, Annealer};
use super::context::Context;
use super::crossings::Crossings;
use super::decomposition::{decompose, region_count};
use super::recombination::{Pool, RECOMBINATION};
use super::region::{REGION, Region};
use super::shape::Shape;
use super::state::State;
use crate::model::{Draft, DraftGroup, Node};
use crate::search::drafts::{free_ports, site_count};
use crate::search::engine::{Effort, PenaltyMultipliers, Rng};
use crate::search::planar::Drawing;

/// Each thread spends `effort`. The multipliers in `params` are updated for the next sweep.
pub(super) fn sweep<S: Shape>(
    context: &Context,
    draft: Draft,
    params: &mut AnnealParams,
    effort: Effort,
    rng: &mut Rng,
) -> Draft {
    let (ports, count) = (free_ports(context.problem, &draft), region_count(context, &draft));
    let drawing = context.draw(&draft);
    let parts = decompose(context.problem, draft.groups, count, rng);
    let count = parts.len();
    let effort = effort.times(1.0 / count.div_ceil(context.threads) as f64);
    let turns = (rng.below(count)..).map(|turn| (turn % count) as i64);
    let jobs: Vec<_> = parts.into_iter().zip(turns).map(|job| (job, rng.fork())).collect();
    let work = |((groups, turn), rng): ((Vec<DraftGroup>, i64), Rng)| {
        if context.budget.spent() || site_count(&groups) > REGION.max_sites {
            return (groups, params.multipliers);
        }
        // The regions divide the free ports, so that together they overfill no hub.
        let own_ports = |hub: Node| (ports[hub] + turn).div_euclid(count as i64);
        anneal_region::<S>(
            context,
            (&groups, drawing.as_ref()),
            &own_ports,
            params,
            effort,
            rng,
            None,
        )
    };
    let (parts, multipliers): (Vec<_>, Vec<_>) =
        jobs.into_par_iter().with_max_len(1).map(work).unzip();
    params.multipliers = PenaltyMultipliers::geometric_mean(&multipliers);
    parts.into_iter().flatten().collect()
}

/// Anneals `draft` as a single region, and pools the groups that it meets.
pub(super) fn anneal_whole<S: Shape>(
    context: &Context,
    draft: &Draft,
    params: &AnnealParams,
    effort: Effort,
    rng: Rng,
) -> (Draft, Pool) {
    let (ports, mut pool) = (free_ports(context.problem, draft), Pool::new());
    let pooling = (context.problem.sites().len() <= RECOMBINATION.max_sites).then_some(&mut pool);
    let drawing = context.draw(draft);
    let whole = (&draft.groups[..], drawing.as_ref());
    let (groups, _) =
        anneal_region::<S>(context, whole, &|hub| ports[hub], params, effort, rng, pooling);
    (Draft { groups }, pool)
}

/// `drawing` has the whole design, of which `drafts` are a part, if links may not cross.
pub(super) fn anneal_region<S: Shape>(
    context: &Context,
    (drafts, drawing): (&[DraftGroup], Option<&Drawing>),
    ports: &dyn Fn(Node) -> i64,
    params: &AnnealParams,
    effort: Effort,
    mut rng: Rng,
    pool: Option<&mut Pool>,
) -> (Vec<DraftGroup>, PenaltyMultipliers) {
    let meter = effort.start();
    let mut region = Region::new(context.problem, drafts, context.pinned);
    region.limits.max.load = params.capacity;
    if let Some(ground) = context.ground {
        region.lengthen(ground.surcharges());
    }
    let state = State::new(&region, drafts, ports);
    let crossings = (context.ground.zip(drawing))
        .map(|(ground, drawing)| Crossings::new(ground, drawing.clone(), drafts, &state));
    let annealer = Annealer::<S>::new(state, crossings, params);
    annealer.run(meter, context.budget, &mut rng, pool)
}
