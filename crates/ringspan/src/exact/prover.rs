//! The entry point for rings and trees. Its methods take turns, since which is fastest depends on
//! the input.

use super::branch_and_cut::CutNode;
use super::edges::EdgeModel;
use super::group_list::GroupList;
use super::held_karp;
use super::priced::chains;
use super::pricing::{Context, PriceNode};
use super::set::MAX_SITES;
use super::table::{Group, Table};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::lp::branch_and_bound::{SearchNode, Stop, Tree, TreeParams};
use crate::lp::partition;
use crate::model::{Cost, Draft, Feature, Problem, Support};
use crate::options::Phase;
use crate::params::params;

/// Steps of the subset recursion that pass unnoticed: some ten milliseconds.
const QUICK_STEPS: f64 = 2e7;
/// The recursion for chains counts longer steps.
const NANOSECONDS_PER_CHAIN_STEP: f64 = 3.0;
/// Its tables take some 100 MB at this many sites.
const MAX_SUBSET_SITES: usize = 19;
/// Beyond this many spokes, tabling them alone would be slow.
const MAX_SPOKES: usize = 200_000;
/// Nodes over edges are quick, so a batch holds enough to keep several threads busy.
pub(super) const EDGE_TREE: TreeParams = TreeParams { batch: 8, best_first_bytes: 200 << 20 };
/// Nodes over whole groups are slow, and a design found in one may prune the others.
pub(super) const GROUP_TREE: TreeParams = TreeParams { batch: 2, best_first_bytes: 100 << 20 };

// How branch and cut and its rival divide the work.
params! { const PARAMS: TurnParams {
    /// A node pauses after this much work, so that the other method gets its turn.
    turn: u64 = 100_000_000,
    /// Branch and cut works alone for this long, which settles easy problems.
    head_start: u64 = 50_000_000,
    /// The method with the higher bound gets this many times the other's work,
    leader: u64 = 6,
    /// and a rival that is still at its root, with its first bound to come, this many.
    at_root: u64 = 3,
}}

pub(crate) fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | SiteLimit | LengthLimit | GroupLimit | GroupPrice | SeveralHubs
        | MissingLinks => Support::Exact,
        Ducts | DisjointRoutes => Support::Relaxation,
        Mesh | Keep => Support::Unsupported,
        Cables | Trenches | BuiltLinks => Support::Relaxation,
        FreeCable => Support::Unsupported,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// What exact solving established. A design is optimal only if it is valid and meets the bound, so
/// a [`Support::Relaxation`] cannot claim too much.
pub(crate) struct Proof {
    /// The cheapest design known, the incumbent included.
    pub best: Option<Draft>,
    /// No design costs less.
    pub lower_bound: Cost,
    /// Whether the search ran to its end. If there is no `best`, no design exists.
    pub complete: bool,
}

/// Whether [`prove`] is sure to finish within milliseconds.
pub(crate) fn is_quick(problem: &Problem) -> bool {
    subset_steps(problem) <= QUICK_STEPS
}

/// Roughly the steps of the recursion over subsets, each about a nanosecond.
fn subset_steps(problem: &Problem) -> f64 {
    match problem.features.has(Feature::Chains) {
        true => NANOSECONDS_PER_CHAIN_STEP * chains::steps(problem, &Draft::default()),
        false => held_karp::steps(problem),
    }
}

/// Whether [`prove`] attempts the problem; otherwise it returns at once with a bound of zero.
pub(crate) fn is_within_reach(problem: &Problem) -> bool {
    let sites = problem.sites().len();
    let supported =
        problem.features.support(support) != Support::Unsupported && problem.prices.is_uniform();
    supported && sites <= MAX_SITES && sites * problem.hubs().len() <= MAX_SPOKES
}

/// Finds the cheapest rings or trees under all rules, given a valid `incumbent` if one is known.
/// Without a deadline it runs until it has a proof or is interrupted.
pub(crate) fn prove(cache: &ProblemCache, incumbent: Option<Draft>, budget: &Budget) -> Proof {
    let problem = cache.problem;
    let mut proof = Proof { best: incumbent, lower_bound: Cost::ZERO, complete: false };
    if is_within_reach(problem) {
        Prover { problem, table: &Table::new(problem), budget, proof: &mut proof }.run();
    }
    proof
}

/// How far a search tree has got.
#[derive(Default)]
struct TreeStats {
    bound: i64,
    work: u64,
    has_branched: bool,
}

struct Prover<'a> {
    problem: &'a Problem<'a>,
    table: &'a Table,
    budget: &'a Budget<'a>,
    proof: &'a mut Proof,
}

impl Prover<'_> {
    fn run(&mut self) {
        if is_quick(self.problem) {
            return self.try_subsets(&|| false);
        }
        let budget = self.budget;
        let stop = &|| budget.spent();
        let Some(model) = EdgeModel::new(self.table, stop) else { return };
        let Some(root) = CutNode::root(&model, stop) else { return };
        let mut cutting = Tree::new(root, self.cutoff(), EDGE_TREE);
        while !self.proof.complete && !stop() && cutting.work < PARAMS.head_start {
            self.take_turn(&mut cutting, &model, |groups| groups);
        }
        if self.proof.complete || stop() {
            return;
        }
        if self.table.topology.has_rings() {
            let context = Context::new(&model);
            let mut pricing = Tree::new(PriceNode::root(&context), self.cutoff(), GROUP_TREE);
            self.alternate(&mut cutting, &model, |prover| {
                let stats = prover.take_turn(&mut pricing, &context, |groups| groups);
                (!context.has_given_up()).then_some(stats)
            });
        } else if self.table.limits.length().is_some()
            && let Some(trees) = GroupList::all_trees(&model, stop)
        {
            // Cuts over edges hardly see a limit on length, but it often leaves few trees.
            let mut tree = partition::search(&trees.pool, vec![], self.cutoff(), GROUP_TREE, stop);
            self.alternate(&mut cutting, &model, |prover| {
                Some(prover.take_turn(&mut tree, &trees.pool, |columns| trees.groups(&columns)))
            });
        } else {
            self.alternate(&mut cutting, &model, |_| None);
        }
    }

    /// Gives turns to `cutting` and to a rival, until the rival returns `None` to give up.
    fn alternate(
        &mut self,
        cutting: &mut Tree<CutNode>,
        model: &EdgeModel,
        mut rival_turn: impl FnMut(&mut Self) -> Option<TreeStats>,
    ) {
        let budget = self.budget;
        let mut subset_steps =
            (self.table.sites <= MAX_SUBSET_SITES).then(|| subset_steps(self.problem));
        let (mut rival, mut rival_work) = (Some(TreeStats::default()), 0);
        while !self.proof.complete && !budget.spent() {
            let is_due = |rival: &TreeStats| match rival.has_branched {
                _ if rival.bound > cutting.bound() => rival.work / PARAMS.leader < cutting.work,
                true => rival.work < cutting.work / PARAMS.leader,
                false => rival.work / PARAMS.at_root < cutting.work,
            };
            let done = (cutting.work + rival_work) as f64;
            if subset_steps.take_if(|steps| done > *steps).is_some() {
                self.try_subsets(&|| budget.spent());
            } else if rival.as_ref().is_some_and(is_due) {
                rival = rival_turn(self);
                rival_work = rival.as_ref().map_or(rival_work, |rival| rival.work);
            } else {
                self.take_turn(cutting, model, |groups| groups);
            }
        }
    }

    /// Only designs under this cost are of interest.
    fn cutoff(&self) -> i64 {
        let proving = |cost| self.problem.proving_bound(cost).0;
        self.best_cost().map_or_else(|| self.table.ceiling(), proving)
    }

    fn best_cost(&self) -> Option<Cost> {
        self.proof.best.as_ref().map(|best| best.cost(self.problem))
    }

    fn try_subsets(&mut self, stop: Stop) {
        let draft_of = |groups: Vec<Group>| self.table.draft_of(self.problem, &groups);
        let best = match self.problem.features.has(Feature::Chains) {
            true => chains::solve(self.problem, &Draft::default(), self.budget),
            false => held_karp::solve(self.table, stop).map(|groups| groups.map(draft_of)),
        };
        if let Ok(best) = best {
            self.proof.best = best;
            self.proof.lower_bound = self.best_cost().unwrap_or(Cost::ZERO);
            self.proof.complete = true;
        }
    }

    fn take_turn<N: SearchNode>(
        &mut self,
        tree: &mut Tree<N>,
        shared: &N::Shared<'_>,
        groups_of: impl Fn(N::Solution) -> Vec<Group>,
    ) -> TreeStats {
        let budget = self.budget;
        tree.lower_cutoff(self.cutoff());
        tree.step(shared, PARAMS.turn, &|| budget.spent());
        if let Some((_, solution)) = tree.best.take() {
            self.proof.best = Some(self.table.draft_of(self.problem, &groups_of(solution)));
        }
        let cutoff = self.cutoff();
        let bound = self.proof.lower_bound.max(Cost(tree.bound())).min(Cost(cutoff));
        (self.proof.lower_bound, self.proof.complete) = (bound, bound.0 == cutoff);
        let real = |cost| self.problem.real_cost(cost);
        let done = bound.0 as f64 / cutoff.max(1) as f64;
        budget.report(Phase::Prove, done, self.best_cost().map(real), Some(real(bound)));
        TreeStats { bound: tree.bound(), work: tree.work, has_branched: tree.has_branched }
    }
}
