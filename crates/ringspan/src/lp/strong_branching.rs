//! Strong branching: try both children of each candidate for a few simplex iterations, and choose
//! by the product of their gains in the objective.

use std::ops::RangeInclusive;

use super::branch_and_bound::Stop;
use super::program::Lp;
use super::simplex::{Limits, Status};

/// The `candidates` that there is time for and the gains of their children, from the best on.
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
) -> Vec<(C, [f64; 2])> {
    let (start, objective, (min, max)) = (lp.now.clone(), lp.objective(), gains.into_inner());
    let mut ranked = Vec::new();
    for candidate in candidates.take_while(|_| !stop()) {
        let [first, second] = [0, 1].map(|child| {
            restrict(lp, &candidate, child);
            let infeasible = lp.solve(trial, stop) == Status::Infeasible;
            let gain = if infeasible { max } else { lp.objective() - objective };
            lp.now.clone_from(&start);
            gain.clamp(min, max)
        });
        ranked.push((candidate, [first, second]));
        if first.min(second) >= max {
            break;
        }
    }
    ranked.sort_by(|(_, a), (_, b)| (b[0] * b[1]).total_cmp(&(a[0] * a[1])));
    ranked
}
