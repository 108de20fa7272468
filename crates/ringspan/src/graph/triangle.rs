//! Whether costs keep the triangle inequality, which every ratio of the paper needs.

use rayon::prelude::*;

use crate::Distance;
use crate::budget::Budget;
use crate::model::{Length, Node, Problem};

/// The check takes n³/6 steps: about a second at this size.
const MAX_CHECKED_PLACES: usize = 2500;
/// Decimals that could not be held exactly are taken to be right to this share of the longest link.
const DECIMAL_ERROR: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Triangle {
    Holds,
    /// No detour over one place saves more than one unit of the last decimal.
    UpToRounding,
    /// Going from `from` to `to` by way of `via` saves more than that.
    Broken {
        from: Node,
        via: Node,
        to: Node,
    },
    /// The matrix was too large for the time.
    Unchecked,
}

pub(super) fn check(problem: &Problem, budget: &Budget) -> Triangle {
    match problem.instance.distance() {
        Distance::Matrix(entries) => check_matrix(problem, entries, budget),
        Distance::Rounded => Triangle::UpToRounding,
        _ if problem.instance.area().is_some() => check_hubs(problem, budget),
        _ => Triangle::Holds,
    }
}

/// Shortest paths keep it, except by way of a hub where borders touch, which no path may pass.
fn check_hubs(problem: &Problem, budget: &Budget) -> Triangle {
    let has_sides = |&hub: &Node| problem.ground().is_some_and(|it| !it.has_one_side(hub));
    for via in problem.hubs().filter(has_sides) {
        for from in problem.nodes() {
            if from > 0 && (problem.nodes().len() > MAX_CHECKED_PLACES || budget.spent()) {
                return Triangle::Unchecked;
            }
            let by_hub = |to| problem.length(from, via) + problem.length(via, to) + Length(2);
            if let Some(to) = problem.nodes().find(|&to| problem.length(from, to) > by_hub(to)) {
                return Triangle::Broken { from, via, to };
            }
        }
    }
    Triangle::Holds
}

fn check_matrix(problem: &Problem, entries: &[f64], budget: &Budget) -> Triangle {
    let size = problem.nodes().len();
    let row = |node: Node| &entries[node * size..][..size];
    // Counting the decimals of computed entries, as along ducts, takes seconds and tells nothing.
    let is_written = problem.exact_costs && problem.rules.disjoint.is_none();
    // Savings are whole steps, so half a step lies safely between none and one.
    let (noise, rounding) = match is_written.then(|| problem.instance.metric().decimals()) {
        Some(Some(decimals)) => {
            let step = libm::exp10(f64::from(-decimals));
            (0.5 * step, 1.5 * step)
        }
        _ => (problem.real_length(Length(1)), DECIMAL_ERROR * problem.instance.metric().longest()),
    };
    let mut worst = 0.0;
    for a in 0..size {
        // Even on a matrix too large to finish, the first row mostly shows a broken one.
        if a > 0 && (size > MAX_CHECKED_PLACES || budget.spent()) {
            return Triangle::Unchecked;
        }
        let savings = (a + 1..size).into_par_iter().with_min_len(128);
        let savings = savings.map(|b| (best_saving(row(a)[b], &row(a)[b..], &row(b)[b..]), b));
        let largest = savings.max_by(|x, y| x.0.total_cmp(&y.0).then(x.1.cmp(&y.1)));
        let Some((saving, b)) = largest else { break };
        if saving > rounding {
            let detours = (b..size).flat_map(|c| [[a, c, b], [a, b, c], [b, a, c]]);
            let saved = |&[from, via, to]: &[Node; 3]| {
                problem.cost(from, to) - problem.cost(from, via) - problem.cost(via, to)
            };
            let [from, via, to] = detours.max_by_key(saved).unwrap_or_default();
            return Triangle::Broken { from, via, to };
        }
        worst = saving.max(worst);
    }
    if worst > noise { Triangle::UpToRounding } else { Triangle::Holds }
}

/// The most by which one side exceeds the other two, over the triangles that stand on `base`.
fn best_saving(base: f64, lefts: &[f64], rights: &[f64]) -> f64 {
    // Separate lanes and plain comparisons let the compiler use vector instructions.
    const LANES: usize = 8;
    let greater = |a: f64, b: f64| if a > b { a } else { b };
    let saving = |left: f64, right: f64| greater((left - right).abs() - base, base - left - right);
    let ((lefts, last_lefts), (rights, last_rights)) =
        (lefts.as_chunks::<LANES>(), rights.as_chunks::<LANES>());
    let mut best = [0.0; LANES];
    for (left, right) in lefts.iter().zip(rights) {
        for lane in 0..LANES {
            best[lane] = greater(best[lane], saving(left[lane], right[lane]));
        }
    }
    let last = last_lefts.iter().zip(last_rights).map(|(&left, &right)| saving(left, right));
    last.chain(best).fold(0.0, greater)
}
