//! The entry point for rings and trees. Its methods take turns, since which is fastest depends on
//! the input.

use super::branch_and_cut::CutNode;
use super::contestant::{Contestant, Turn};
use super::edges::EdgeModel;
use super::group_list::GroupList;
use super::held_karp;
use super::priced::chains;
use super::pricing::{Context, PriceNode};
use super::set::MAX_SITES;
use super::table::{Group, Table};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::lp::branch_and_bound::{NodeLimits, Stop, Tree, TreeParams};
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
pub(super) const GROUP_TREE: TreeParams = TreeParams { batch: 4, best_first_bytes: 300 << 20 };

// How branch and cut and its rival divide the work.
params! { const PARAMS: TurnParams {
    /// A node pauses after this much work, so that the other method gets its turn.
    turn: u64 = 200_000_000,
    /// Branch and cut works alone for this long, which settles easy problems.
    head_start: u64 = 50_000_000,
    /// The method with the higher bound gets this many times the other's work,
    leader: u64 = 10,
    /// or this many if it is the rival and still at its root.
    at_root: u64 = 2,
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

/// What is known from outside a proof.
pub(crate) struct Known {
    /// A valid design.
    pub best: Option<Draft>,
    /// It serves only for reports.
    pub bound: Cost,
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

/// A stretch of a proof. It ends with its budget, or after this much work.
#[derive(Clone, Copy)]
pub(crate) struct Leg<'a> {
    pub budget: Budget<'a>,
    pub work: u64,
}

/// Finds the cheapest rings or trees under all rules, given a valid `incumbent` if one is known.
/// Without a deadline it runs until it has a proof or is interrupted.
pub(crate) fn prove(cache: &ProblemCache, incumbent: Option<Draft>, budget: &Budget) -> Proof {
    let leg = Leg { budget: *budget, work: u64::MAX };
    prove_in_legs(cache, Known { best: incumbent, bound: Cost::ZERO }, leg, budget, &mut |_| None)
}

/// The same, but it pauses after each leg. `next_leg` may then improve what is known, and ends the
/// proof by returning `None`.
pub(crate) fn prove_in_legs<'a>(
    cache: &ProblemCache,
    known: Known,
    leg: Leg<'a>,
    budget: &Budget<'a>,
    next_leg: &mut dyn FnMut(&mut Known) -> Option<Leg<'a>>,
) -> Proof {
    let problem = cache.problem;
    if !is_within_reach(problem) {
        return Proof { best: known.best, lower_bound: Cost::ZERO, complete: false };
    }
    let (table, first_bound) = (&Table::new(problem), known.bound);
    let mut prover = Prover {
        problem,
        table,
        budget,
        leg,
        next_leg,
        known,
        first_bound,
        bound: 0,
        complete: false,
    };
    prover.run();
    Proof { best: prover.known.best, lower_bound: Cost(prover.bound), complete: prover.complete }
}

struct Prover<'a, 'b> {
    problem: &'a Problem<'a>,
    table: &'a Table,
    budget: &'a Budget<'b>,
    /// With the work that is left of it.
    leg: Leg<'b>,
    next_leg: &'a mut dyn FnMut(&mut Known) -> Option<Leg<'b>>,
    known: Known,
    /// Progress is the share of the gap from here that is closed.
    first_bound: Cost,
    bound: i64,
    complete: bool,
}

impl Prover<'_, '_> {
    fn run(&mut self) {
        if is_quick(self.problem) {
            return self.try_subsets(&|| false);
        }
        let budget = self.budget;
        let stop = &|| budget.spent();
        let Some(model) = EdgeModel::new(self.table, stop) else { return };
        let Some(root) = CutNode::root(&model, stop) else { return };
        let tree = Tree::new(root, self.cutoff(), EDGE_TREE);
        let mut cutting = Contestant::new(tree, &model, |groups| groups, || false);
        while cutting.work < PARAMS.head_start {
            if !self.goes_on() {
                return;
            }
            self.take_turns(&mut cutting, PARAMS.head_start, None);
        }
        if !self.goes_on() {
            return;
        }
        // Cuts over edges hardly see a limit on length, but it often leaves few trees.
        let may_list = !self.table.topology.has_rings() && self.table.limits.length().is_some();
        if let Some(trees) = may_list.then(|| GroupList::all_trees(&model, stop)).flatten() {
            let tree = partition::search(&trees.pool, self.cutoff(), GROUP_TREE, stop);
            let groups_of = |columns: Vec<usize>| trees.groups(&columns);
            self.alternate(cutting, Contestant::new(tree, &trees.pool, groups_of, || false));
        } else {
            let context = Context::new(&model);
            let tree =
                Tree::new(PriceNode::root(&context, self.cutoff()), self.cutoff(), GROUP_TREE);
            let gives_up = || context.has_given_up();
            let mut pricing = Contestant::new(tree, &context, |groups| groups, gives_up);
            pricing.has_given_up = !context.is_promising();
            self.alternate(cutting, pricing);
        }
    }

    /// Whether there is more to do, in this leg or the next.
    fn goes_on(&mut self) -> bool {
        while !self.complete && !self.budget.spent() {
            if self.leg.work > 0 && !self.leg.budget.spent() {
                return true;
            }
            let Some(leg) = (self.next_leg)(&mut self.known) else { break };
            self.leg = leg;
            self.raise(0);
        }
        false
    }

    fn alternate(&mut self, mut cutting: Contestant, mut rival: Contestant) {
        let mut subset_steps =
            (self.table.sites <= MAX_SUBSET_SITES).then(|| subset_steps(self.problem));
        while self.goes_on() {
            let (done, budget) = ((cutting.work + rival.work) as f64, self.budget);
            let (turn, rival_leads) = (PARAMS.turn, rival.bound > cutting.bound);
            let is_cutting_due = match rival.has_branched {
                true if rival_leads => cutting.work < rival.work / PARAMS.leader,
                true => cutting.work / PARAMS.leader < rival.work,
                false => !rival_leads && cutting.work < rival.work,
            };
            if subset_steps.take_if(|steps| done > *steps).is_some() {
                self.try_subsets(&|| budget.spent());
            } else if rival.has_given_up || is_cutting_due {
                self.take_turns(&mut cutting, turn, None);
            } else if rival.has_branched {
                self.take_turns(&mut rival, turn, None);
            } else {
                // Only a root of spoked rings keeps a second thread busy, with its many gateways.
                let side_turn = match rival_leads {
                    true if self.table.topology.closes_at_gateway() => turn / PARAMS.leader,
                    true => turn / PARAMS.at_root,
                    false => turn,
                };
                self.take_turns(&mut rival, turn, Some((&mut cutting, side_turn)));
            }
        }
    }

    /// Only designs under this cost are of interest.
    fn cutoff(&self) -> i64 {
        let proving = |cost| self.problem.proving_bound(cost).0;
        self.best_cost().map_or_else(|| self.table.ceiling(), proving)
    }

    fn best_cost(&self) -> Option<Cost> {
        self.known.best.as_ref().map(|best| best.cost(self.problem))
    }

    fn try_subsets(&mut self, stop: Stop) {
        let draft_of = |groups: Vec<Group>| self.table.draft_of(self.problem, &groups);
        let best = match self.problem.features.has(Feature::Chains) {
            true => chains::solve(self.problem, &Draft::default(), self.budget),
            false => held_karp::solve(self.table, stop).map(|groups| groups.map(draft_of)),
        };
        if let Ok(best) = best {
            self.known.best = best;
            (self.bound, self.complete) = (self.best_cost().map_or(0, |cost| cost.0), true);
        }
    }

    /// Gives a turn of some work to one contestant, and at the same time to another `beside` it.
    fn take_turns(
        &mut self,
        first: &mut Contestant,
        work: u64,
        beside: Option<(&mut Contestant, u64)>,
    ) {
        let (cutoff, budget) = (self.cutoff(), self.leg.budget);
        let stop = &|| budget.spent();
        let turn = |it: &mut Contestant, work| it.take_turn(NodeLimits { cutoff, work, stop });
        let (main, side) =
            rayon::join(|| turn(first, work), || beside.map(|(it, work)| turn(it, work)));
        for Turn { found, bound, work } in [main].into_iter().chain(side) {
            if let Some((_, groups)) = found.filter(|found| found.0 < self.cutoff()) {
                self.known.best = Some(self.table.draft_of(self.problem, &groups));
            }
            self.leg.work = self.leg.work.saturating_sub(work);
            self.raise(bound);
        }
    }

    /// Takes `bound` if it is higher, and reports how far the gap has closed.
    fn raise(&mut self, bound: i64) {
        let cutoff = self.cutoff();
        self.bound = self.bound.max(bound).min(cutoff);
        self.complete = self.bound == cutoff;
        let (real, shown) =
            (|cost| self.problem.real_cost(cost), self.known.bound.max(Cost(self.bound)));
        let done =
            (shown - self.first_bound).0 as f64 / (cutoff - self.first_bound.0).max(1) as f64;
        self.budget.report(Phase::Prove, done, self.best_cost().map(real), Some(real(shown)));
    }
}
