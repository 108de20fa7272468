//! Proofs of optimality. `docs/exact.md` explains the methods and why their pruning is safe.
//!
//! Capacity cuts and pricing here keep true demands and search far harder than those of
//! `bound::strong`, which they can afford because a set of sites is a single word.

mod cover;
mod cutting;
pub(crate) mod kept;
mod listed;
pub(crate) mod mesh;
mod pieces;
mod pricing;
mod prover;
mod rounds;
mod set;
mod subsets;
mod table;
#[cfg(test)]
mod tests;

use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::{Cost, Draft, Problem};
use prover::Prover;
pub(crate) use set::MOST_SITES;
use table::Table;

/// Steps of the subset method that pass unnoticed: some ten milliseconds.
const QUICK_STEPS: f64 = 2e7;
/// Beyond this many spokes, tabling them alone would be slow.
const MOST_SPOKES: usize = 200_000;

/// The budget ran out, or the problem is too large to try.
#[derive(Debug)]
pub(crate) struct Unfinished;

/// What exact solving established.
pub(crate) struct Proof {
    /// The cheapest design known, the incumbent included.
    pub best: Option<Draft>,
    /// No design costs less.
    pub lower_bound: Cost,
    /// Whether `best` is optimal or, if there is none, no design exists.
    pub complete: bool,
}

/// Whether [`prove`] is sure to finish within milliseconds.
pub(crate) fn is_quick(problem: &Problem) -> bool {
    subsets::steps(problem) <= QUICK_STEPS
}

/// Whether [`prove`] attempts the problem; otherwise it returns at once with a bound of zero.
pub(crate) fn is_within_reach(problem: &Problem) -> bool {
    let sites = problem.sites().len();
    sites <= MOST_SITES && sites * problem.hubs().len() <= MOST_SPOKES
}

/// Finds the cheapest rings or trees under all rules, given a valid `incumbent` if one is known.
/// Without a deadline it runs until it has a proof or is interrupted.
pub(crate) fn prove(survey: &Survey, incumbent: Option<Draft>, budget: &Budget) -> Proof {
    let problem = survey.problem;
    let mut proof = Proof { best: incumbent, lower_bound: Cost::ZERO, complete: false };
    if !is_within_reach(problem) {
        return proof;
    }
    Prover::new(problem, &Table::new(problem), budget, &mut proof).run();
    proof
}
