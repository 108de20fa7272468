//! Strong branching in two phases: a few simplex iterations rank many candidates, and heuristic
//! column generation decides among the best.

use rayon::prelude::*;

use super::context::Context;
use super::generation::{Generation, Halt};
use super::pricer::Level;
use super::relaxation::Relaxation;
use crate::exact::edges::{Constraint, rank_branches};
use crate::lp::branch_and_bound::NodeLimits;
use crate::params::params;

params! { const PARAMS: BranchingParams {
    /// Candidates in each phase. A good choice saves far more than the trials cost.
    candidates: usize = 24,
    finalists: usize = 3,
    /// The most work for one child of a finalist.
    trial_work: u64 = 150_000_000,
    /// Least gain of a child, as a fraction of the gap.
    least_gain: f64 = 1e-3,
}}

/// The two children of a solved relaxation whose edges are `point`, the more promising last. `None`
/// if there is nothing to branch on, or no time.
pub(super) fn branch(
    parent: &Relaxation,
    context: &Context,
    point: &[(u32, f64)],
    limits: NodeLimits,
    work: &mut u64,
) -> Option<[Relaxation; 2]> {
    let (model, master) = (context.model, &parent.master);
    let candidates = model.candidates(point, PARAMS.candidates);
    let mut ranked =
        rank_branches(&master.lp, &candidates, |sum| master.row_of(model, sum), limits, work);
    ranked.truncate(PARAMS.finalists);
    let objective = master.lp.objective();
    let gap = (limits.cutoff as f64 - objective).max(1.0);
    let trial = |side: Constraint| {
        let (mut child, mut work) = (parent.clone(), 0);
        child.restrict(context, side);
        let limits = NodeLimits { work: PARAMS.trial_work, ..limits };
        let gain = match Generation::new(context).run(
            &mut child,
            context,
            Level::Greedy,
            limits,
            &mut work,
        ) {
            Err(Halt::Pruned) => gap,
            _ => child.master.lp.objective() - objective,
        };
        (gain.max(PARAMS.least_gain * gap.min(objective)).min(gap), child, work)
    };
    let mut tried = ranked
        .into_flattened()
        .into_par_iter()
        .with_max_len(1)
        .map(trial)
        .collect::<Vec<_>>()
        .into_iter();
    let mut best: Option<(f64, [Relaxation; 2])> = None;
    while let (Some(a), Some(b)) = (tried.next(), tried.next()) {
        *work += a.2 + b.2;
        if best.as_ref().is_none_or(|best| a.0 * b.0 > best.0) {
            best = Some((a.0 * b.0, if a.0 < b.0 { [b.1, a.1] } else { [a.1, b.1] }));
        }
    }
    best.map(|best| best.1)
}
