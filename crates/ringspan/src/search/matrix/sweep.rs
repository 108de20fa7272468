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
use crate::search::engine::{Cooling, Effort, PenaltyMultipliers, Rng};
use crate::search::planar::Drawing;

/// About how many sweeps share an effort.
#[derive(Clone, Copy)]
pub(super) struct Sweeps {
    pub count: f64,
    pub effort: Effort,
}

/// One cooling of one design, which is decomposed anew for each sweep. `goes_on` sees each result.
pub(super) fn cool<S: Shape>(
    context: &Context,
    mut draft: Draft,
    params: &mut AnnealParams,
    sweeps: Sweeps,
    rng: &mut Rng,
    mut goes_on: impl FnMut(&Draft) -> bool,
) -> Draft {
    let (cooling, mut meter) = (params.cooling, sweeps.effort.start());
    let step_size = 1.0 / sweeps.count.ceil().max(2.0);
    loop {
        let progress = meter.progress();
        if progress > 1.0 - 0.2 * step_size || context.budget.spent() {
            return draft;
        }
        let until = if progress + 1.5 * step_size > 1.0 { 1.0 } else { progress + step_size };
        params.cooling = Cooling { from: cooling.at(progress), to: cooling.at(until) };
        // Near the end, a region does better to return its best state than its last.
        params.returns_last = until < 0.95;
        draft = sweep::<S>(context, draft, params, meter.take(until - progress), rng);
        if !goes_on(&draft) {
            return draft;
        }
    }
}

/// Each thread spends `effort`. The multipliers in `params` are updated for the next sweep.
fn sweep<S: Shape>(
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
    let turns = (rng.below(count)..).map(|turn| turn % count);
    let jobs: Vec<_> = parts.into_iter().zip(turns).map(|job| (job, rng.fork())).collect();
    let work = |((groups, turn), rng): ((Vec<DraftGroup>, usize), Rng)| {
        if context.budget.spent() || site_count(&groups) > REGION.max_sites {
            return (groups, params.multipliers);
        }
        let own_ports = share_of_ports(&ports, turn, count);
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
    if let Some(demands) = context.demands {
        region.demands = region.nodes.iter().map(|&node| demands[node]).collect();
    }
    if let Some(ground) = context.ground {
        region.lengthen(ground.surcharges());
    }
    let state = State::new(&region, drafts, ports);
    let crossings = (context.ground.zip(drawing))
        .map(|(ground, drawing)| Crossings::new(ground, drawing.clone(), drafts, &state));
    let annealer = Annealer::<S>::new(state, crossings, params);
    annealer.run(meter, context.budget, &mut rng, pool)
}

/// The free ports of one of `count` regions. They divide them, so that together they overfill no hub.
pub(super) fn share_of_ports(ports: &[i64], turn: usize, count: usize) -> impl Fn(Node) -> i64 {
    move |hub| (ports[hub] + turn as i64).div_euclid(count as i64)
}
