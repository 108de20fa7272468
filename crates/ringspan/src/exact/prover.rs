//! Shares the work among the methods, since which is fastest depends on the input.

use super::cutting::CutNode;
use super::listed::Listed;
use super::pieces::Pieces;
use super::pricing::{Context, PriceNode};
use super::table::{Group, Table};
use super::{Proof, is_quick, subsets};
use crate::budget::Budget;
use crate::lp::partition;
use crate::lp::tree::{Branch, Stop, Strategy, Tree};
use crate::model::{Cost, Problem, Topology};
use crate::options::Phase;

/// Nodes over pieces are quick, so a batch holds enough to keep several threads busy.
pub(super) const CUTTING: Strategy = Strategy { batch: 8, best_first_bytes: 200 << 20 };
/// Nodes over whole groups are slow, and a design found in one may close the others.
pub(super) const BY_GROUPS: Strategy = Strategy { batch: 2, best_first_bytes: 100 << 20 };
/// A node pauses after this much work, so that the other method gets its turn.
const TURN: u64 = 100_000_000;
/// Branch and cut works alone for this long, which settles easy problems.
const HEAD_START: u64 = 50_000_000;
/// The method with the higher bound gets this many times the other's work.
const LEADER_SHARE: u64 = 6;
/// And a rival that is still at its root, this many.
const NEWCOMER_SHARE: u64 = 3;
/// The subset method's tables take some 100 MB at this many sites.
const MOST_SUBSET_SITES: usize = 19;

/// How far a method has got.
#[derive(Default)]
struct Standing {
    bound: i64,
    work: u64,
    has_branched: bool,
}

impl Standing {
    fn of<N: Branch>(tree: &Tree<N>) -> Self {
        Self { bound: tree.bound(), work: tree.work, has_branched: tree.has_branched }
    }
}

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
        let Some(pieces) = Pieces::new(self.table, stop) else { return };
        let Some(root) = CutNode::root(&pieces, stop) else { return };
        let mut cutting = Tree::new(root, self.cutoff(), CUTTING);
        while !self.proof.complete && !stop() && cutting.work < HEAD_START {
            self.take_turn(&mut cutting, &pieces, |groups| groups);
        }
        if self.proof.complete || stop() {
            return;
        }
        if self.table.topology != Topology::Tree {
            let context = Context::new(&pieces);
            let mut pricing = Tree::new(PriceNode::root(&context), self.cutoff(), BY_GROUPS);
            self.race(&mut cutting, &pieces, |prover| {
                prover.take_turn(&mut pricing, &context, |groups| groups);
                (!context.has_given_up()).then(|| Standing::of(&pricing))
            });
        } else if self.table.max_length.is_some()
            && let Some(trees) = Listed::all_trees(&pieces, stop)
        {
            // Cuts over pieces hardly see a limit on length, but it often leaves few trees.
            let mut choosing =
                partition::search(&trees.pool, Vec::new(), self.cutoff(), BY_GROUPS, stop);
            self.race(&mut cutting, &pieces, |prover| {
                prover.take_turn(&mut choosing, &trees.pool, |columns| trees.groups(&columns));
                Some(Standing::of(&choosing))
            });
        } else {
            self.race(&mut cutting, &pieces, |_| None);
        }
    }

    /// Gives turns to `cutting` and to a rival, until the rival returns `None` to give up.
    fn race(
        &mut self,
        cutting: &mut Tree<CutNode>,
        pieces: &Pieces,
        mut rival_turn: impl FnMut(&mut Self) -> Option<Standing>,
    ) {
        let budget = self.budget;
        let (mut rival, mut rival_work) = (Some(Standing::default()), 0);
        while !self.proof.complete && !budget.spent() {
            let is_due =
                |rival: &Standing| match (rival.bound > cutting.bound(), rival.has_branched) {
                    (true, _) => rival.work / LEADER_SHARE < cutting.work,
                    (false, true) => rival.work < cutting.work / LEADER_SHARE,
                    // Its first bound is still to come.
                    (false, false) => rival.work / NEWCOMER_SHARE < cutting.work,
                };
            let done = (cutting.work + rival_work) as f64;
            if self.table.sites <= MOST_SUBSET_SITES && done > subsets::steps(self.problem) {
                self.try_subsets(&|| budget.spent());
            } else if rival.as_ref().is_some_and(is_due) {
                rival = rival_turn(self);
                rival_work = rival.as_ref().map_or(rival_work, |rival| rival.work);
            } else {
                self.take_turn(cutting, pieces, |groups| groups);
            }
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

    fn try_subsets(&mut self, stop: Stop) {
        if let Ok(groups) = subsets::solve(self.table, stop) {
            self.proof.best = groups.map(|groups| self.table.draft_of(self.problem, &groups));
            self.proof.lower_bound = self.best_cost().unwrap_or(Cost::ZERO);
            self.proof.complete = true;
        }
    }

    fn take_turn<N: Branch>(
        &mut self,
        tree: &mut Tree<N>,
        shared: &N::Shared<'_>,
        groups_of: impl Fn(N::Solution) -> Vec<Group>,
    ) {
        let budget = self.budget;
        tree.lower_cutoff(self.cutoff());
        tree.step(shared, TURN, &|| budget.spent());
        if let Some((_, solution)) = tree.best.take() {
            self.proof.best = Some(self.table.draft_of(self.problem, &groups_of(solution)));
        }
        let cutoff = self.cutoff();
        self.proof.lower_bound = self.proof.lower_bound.max(Cost(tree.bound())).min(Cost(cutoff));
        self.proof.complete = self.proof.lower_bound.0 == cutoff;
        let real = |cost| self.problem.real_cost(cost);
        let done = self.proof.lower_bound.0 as f64 / cutoff.max(1) as f64;
        self.budget.report(
            Phase::Prove,
            done,
            self.best_cost().map(real),
            Some(real(self.proof.lower_bound)),
        );
    }
}
