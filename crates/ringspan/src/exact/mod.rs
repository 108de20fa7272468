//! Proofs of optimality. `docs/exact.md` explains the methods and why their pruning is safe.

mod cover;
mod cutting;
pub(crate) mod kept;
pub(crate) mod mesh;
mod pieces;
mod subsets;
mod table;
#[cfg(test)]
mod tests;

use crate::budget::Budget;
use crate::graph::Survey;
use crate::lp::tree::{Strategy, Tree};
use crate::model::{Cost, Draft, Problem};
use crate::options::Phase;
use cutting::CutNode;
use pieces::Pieces;
pub(crate) use table::MOST_SITES;
use table::{Group, Table};

/// Steps of the subset method that pass unnoticed: some ten milliseconds.
const QUICK_STEPS: f64 = 2e7;
/// Beyond this many spokes, tabling them alone would be slow.
const MOST_SPOKES: usize = 200_000;
const STRATEGY: Strategy = Strategy { batch: 8, best_first_bytes: 200 << 20 };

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
    let table = Table::new(problem);
    let stop = || budget.spent();
    if is_quick(problem) {
        if let Ok(groups) = subsets::solve(&table, &|| false) {
            proof.best = groups.map(|groups| table.draft_of(problem, &groups));
            proof.lower_bound = proof.best.as_ref().map_or(Cost::ZERO, |best| best.cost(problem));
            proof.complete = true;
        }
        return proof;
    }
    let Some(pieces) = Pieces::new(&table) else { return proof };
    let cutoff = |best: &Option<Draft>| {
        best.as_ref().map_or(table.ceiling(), |best| problem.proving_bound(best.cost(problem)).0)
    };
    let mut tree = Tree::new(CutNode::root(&pieces), cutoff(&proof.best), STRATEGY);
    while !tree.is_complete() && !stop() {
        tree.step(&pieces, 100_000_000, &stop);
        if let Some((_, groups)) = tree.best.take() {
            proof.best = Some(table.draft_of(problem, &groups));
            tree.lower_cutoff(cutoff(&proof.best));
        }
    }
    proof.lower_bound = Cost(tree.bound());
    proof.complete = tree.is_complete();
    proof
}
