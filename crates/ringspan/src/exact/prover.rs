//! Shares the work among the methods, since which is fastest depends on the input.

use super::cutting::CutNode;
use super::pieces::Pieces;
use super::pricing::{Context, PriceNode};
use super::table::{Group, Table};
use super::{Proof, is_quick, subsets};
use crate::budget::Budget;
use crate::lp::tree::{Branch, Strategy, Tree};
use crate::model::{Cost, Problem, Topology};
use crate::options::Phase;

pub(super) const CUTTING: Strategy = Strategy { batch: 8, best_first_bytes: 200 << 20 };
/// Pricing nodes are slow, and a design found in one may close the others.
pub(super) const PRICING: Strategy = Strategy { batch: 2, best_first_bytes: 100 << 20 };
/// A node pauses after this much work, so that the other method gets its turn.
const TURN: u64 = 100_000_000;
/// Branch and cut works alone for this long, which settles easy problems.
const HEAD_START: u64 = 50_000_000;
/// The method with the higher bound gets this many times the other's work.
const LEADER_SHARE: u64 = 6;
/// The subset method's tables take some 100 MB at this many sites.
const MOST_SUBSET_SITES: usize = 19;

pub(super) struct Prover<'a> {
    problem: &'a Problem<'a>,
    table: &'a Table,
    budget: &'a Budget<'a>,
    proof: &'a mut Proof,
}

impl<'a> Prover<'a> {
    pub fn new(
        problem: &'a Problem,
        table: &'a Table,
        budget: &'a Budget<'a>,
        proof: &'a mut Proof,
    ) -> Self {
        Self { problem, table, budget, proof }
    }

    pub fn run(&mut self) {
        if is_quick(self.problem) {
            return self.try_subsets(&|| false);
        }
        let budget = self.budget;
        let stop = &|| budget.spent();
        let Some(pieces) = Pieces::new(self.table) else { return };
        let context = Context::new(&pieces);
        let mut cutting = Tree::new(CutNode::root(&pieces), self.cutoff(), CUTTING);
        let mut pricing = Tree::new(PriceNode::root(&context), self.cutoff(), PRICING);
        while !self.proof.complete && !stop() {
            let can_price = self.table.topology != Topology::Tree && !context.has_given_up();
            let (cutting_share, pricing_share) = match pricing.bound() > cutting.bound() {
                true => (1, LEADER_SHARE),
                false if pricing.has_branched => (LEADER_SHARE, 1),
                false => (1, 2),
            };
            if self.table.sites <= MOST_SUBSET_SITES
                && (cutting.work + pricing.work) as f64 > subsets::steps(self.problem)
            {
                self.try_subsets(stop);
            } else if can_price
                && pricing.work / pricing_share < cutting.work / cutting_share
                && cutting.work > HEAD_START
            {
                pricing.step(&context, TURN, stop);
                self.record(&mut pricing);
            } else {
                cutting.step(&pieces, TURN, stop);
                self.record(&mut cutting);
            }
            cutting.lower_cutoff(self.cutoff());
            pricing.lower_cutoff(self.cutoff());
        }
    }

    /// Only designs under this cost are of interest.
    fn cutoff(&self) -> i64 {
        self.best_cost()
            .map_or_else(|| self.table.ceiling(), |cost| self.problem.proving_bound(cost).0)
    }

    fn best_cost(&self) -> Option<Cost> {
        self.proof.best.as_ref().map(|best| best.cost(self.problem))
    }

    fn try_subsets(&mut self, stop: &(dyn Fn() -> bool + Sync)) {
        if let Ok(groups) = subsets::solve(self.table, stop) {
            self.proof.best = groups.map(|groups| self.table.draft_of(self.problem, &groups));
            self.proof.lower_bound = self.best_cost().unwrap_or(Cost::ZERO);
            self.proof.complete = true;
        }
    }

    fn record<N: Branch<Solution = Vec<Group>>>(&mut self, tree: &mut Tree<N>) {
        if let Some((_, groups)) = tree.best.take() {
            self.proof.best = Some(self.table.draft_of(self.problem, &groups));
        }
        let cutoff = self.cutoff();
        self.proof.lower_bound = self.proof.lower_bound.max(Cost(tree.bound())).min(Cost(cutoff));
        self.proof.complete = self.proof.lower_bound.0 == cutoff;
        let real = |cost| self.problem.real_cost(cost);
        let done = self.proof.lower_bound.0 as f64 / cutoff.max(1) as f64;
        self.budget.report(
            Phase::Bound,
            done,
            self.best_cost().map(real),
            Some(real(self.proof.lower_bound)),
        );
    }
}
