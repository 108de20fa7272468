//! Strong branching: try both children of each candidate for a few simplex iterations, and choose
//! by the product of their gains in the objective.

use std::ops::RangeInclusive;

use super::branch_and_bound::Stop;
use super::program::Lp;
use super::simplex::{Limits, Status};

/// The first of the best `candidates` and the gains of its children, unless there is no time for
/// any.
///
/// `lp` is solved, and is left so. `restrict` changes its bounds to those of child 0 or 1. Each
/// gain is clamped to `gains`: a child that gains nothing must not hide its sibling, and none
/// counts for more than closing the node.
pub(crate) fn strong_branch<C>(
    lp: &mut Lp,
    candidates: impl Iterator<Item = C>,
    restrict: impl Fn(&mut Lp, &C, usize),
    trial: Limits,
    gains: RangeInclusive<f64>,
    stop: Stop,
) -> Option<(C, [f64; 2])> {
    let (start, objective, (min, max)) = (lp.now.clone(), lp.objective(), gains.into_inner());
    let mut best: Option<(C, [f64; 2])> = None;
    for candidate in candidates.take_while(|_| !stop()) {
        let [first, second] = [0, 1].map(|child| {
            restrict(lp, &candidate, child);
            let infeasible = lp.solve(trial, stop) == Status::Infeasible;
            let gain = if infeasible { max } else { lp.objective() - objective };
            lp.now.clone_from(&start);
            gain.clamp(min, max)
        });
        if best.as_ref().is_none_or(|(_, [a, b])| first * second > a * b) {
            best = Some((candidate, [first, second]));
        }
        if first.min(second) >= max {
            break;
        }
    }
    best
}
