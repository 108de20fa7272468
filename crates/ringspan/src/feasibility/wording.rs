//! What the messages of this module share.

use crate::model::{Length, Node, Problem};

/// Whether the input limits the groups at `hub`, in place of `--max-groups`.
pub(super) fn has_own_limit(problem: &Problem, hub: Node) -> bool {
    problem.instance.places()[hub].max_groups.is_some()
}

/// A `--max-length` that admits `length`, rounded up to six digits unless lengths are exact.
pub(super) fn admitting(problem: &Problem, length: Length) -> f64 {
    const DIGITS: u32 = 6;
    let digits = length.0.checked_ilog10().map_or(0, |log| log + 1);
    let step = if problem.exact_costs { 1 } else { 10i64.pow(digits.saturating_sub(DIGITS)) };
    problem.real_length(Length((length.0 + step - 1) / step * step))
}

pub(super) fn named(problem: &Problem, sites: &[Node]) -> String {
    problem.names(sites.iter().copied())
}
