//! The root node of branch, cut and price, as a lower bound on its own.

use super::edges::EdgeModel;
use super::pricing::{Context, PriceNode};
use super::prover::{GROUP_TREE, is_within_reach};
use super::table::Table;
use crate::budget::Budget;
use crate::lp::branch_and_bound::Tree;
use crate::model::{Cost, Draft, Problem};

/// A round of pricing cannot pause, so it may take only one part in so many of the work.
const PRICING_ROUNDS: u64 = 3;

/// A bound under the rules that [`support`](super::support) names, given a valid `incumbent`. It
/// takes about `work` nanoseconds at most, and repeats exactly unless `budget` ends first. `None`
/// if the problem is out of reach, or no bound was found in that time.
#[allow(dead_code)]
pub(crate) fn root_bound(
    problem: &Problem,
    incumbent: &Draft,
    work: u64,
    budget: &Budget,
) -> Option<Cost> {
    if !is_within_reach(problem) || problem.sites().is_empty() {
        return None;
    }
    let (table, stop) = (Table::new(problem), &|| budget.spent());
    let model = EdgeModel::new(&table, stop)?;
    let mut context = Some(Context::new(&model)).filter(Context::is_promising)?;
    context.is_root_only = true;
    context.max_pricing_work = context.max_pricing_work.min(work / PRICING_ROUNDS);
    let cutoff = problem.proving_bound(incumbent.cost(problem)).0;
    let mut tree = Tree::new(PriceNode::root(&context, cutoff), cutoff, GROUP_TREE);
    while !tree.is_complete() && !context.has_given_up() && tree.work < work && !stop() {
        tree.step(&context, work - tree.work, stop);
    }
    (tree.bound() > 0).then(|| Cost(tree.bound()))
}
