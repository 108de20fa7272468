//! One node: generate columns and cuts, then enumerate the groups that are left, or else branch.

use std::sync::Arc;

use super::context::Context;
use super::fixing::ReducedProblem;
use super::master::{Column, Master};
use super::ng_sets::NgSets;
use super::pricer::{PricingLevel, PricingResult};
use super::reduced_costs::ReducedCosts;
use crate::exact::edges::{Constraint, Decoded, choose_branch};
use crate::exact::table::Group;
use crate::exact::tailing_off::TailingOff;
use crate::lp::branch_and_bound::{Outcome, SearchNode, Visit};
use crate::lp::{Limits, Status};

/// Cuts added in one round. More would mostly cut off the same point, and slow the program.
const CUTS_PER_ROUND: usize = 20;
/// Candidates for strong branching. A good choice saves far more than the trials cost.
const BRANCHING_CANDIDATES: usize = 20;
/// After a failed enumeration, the gap must shrink to this fraction before another try.
const RETRY_GAP: f64 = 0.7;
/// Columns are dropped only after the objective has fallen by this fraction, against cycling.
const MIN_DECREASE: f64 = 1e-7;

#[derive(Clone)]
pub(crate) struct PriceNode {
    master: Master,
    /// The edges that are not ruled out.
    usable: Vec<u32>,
    ng_sets: Arc<NgSets>,
    tailing: TailingOff,
    is_done_cutting: bool,
    bound: i64,
    /// Enumeration is tried once the gap is below this.
    enumeration_gap: f64,
}

/// An error is the outcome of a node that stops short of branching.
type Step<T> = Result<T, Outcome<PriceNode>>;

/// Pricing is too hard, or the program gives nothing to branch on.
fn give_up(context: &Context) -> Outcome<PriceNode> {
    context.give_up();
    Outcome::Paused
}

impl PriceNode {
    pub fn root(context: &Context) -> Self {
        let model = context.model;
        Self {
            master: Master::new(model),
            usable: (0..model.edges.len() as u32).collect(),
            ng_sets: Arc::new(NgSets::new(model.table)),
            tailing: TailingOff::ROOT,
            is_done_cutting: false,
            bound: 0,
            enumeration_gap: f64::INFINITY,
        }
    }

    /// Column generation. Returns the last reduced costs, and the least of any ring if the last
    /// pricing was exact.
    fn generate_columns(
        &mut self,
        context: &Context,
        visit: &mut Visit<Self>,
    ) -> Step<(ReducedCosts, Option<i64>)> {
        let (model, limits, work) = (context.model, visit.limits, &mut visit.work);
        let mut last_objective = f64::INFINITY;
        loop {
            if *work >= limits.work {
                return Err(Outcome::Paused);
            }
            let status = self.master.lp.solve(Limits::NONE, limits.stop);
            *work += self.master.lp.take_work()
                + (3 * self.master.rows.len() * self.usable.len()) as u64;
            if status != Status::Optimal {
                return Err(give_up(context));
            }
            let objective = self.master.lp.objective();
            let costs = ReducedCosts::new(model, &self.usable, &self.master.lp, &self.master.rows);
            if self.master.needs_trimming() && objective < last_objective * (1.0 - MIN_DECREASE) {
                self.master.trim_columns();
                last_objective = objective;
            }
            // Only exact pricing gives a bound, and cuts can be found without one.
            let exact = self.is_done_cutting || objective > limits.cutoff as f64 - 1.0;
            let levels = [PricingLevel::Greedy, PricingLevel::Sparse, PricingLevel::Exact];
            let (mut added, mut min_cost) = (false, None);
            for level in levels.into_iter().take(if exact { 3 } else { 2 }) {
                let (tolerance, stop) = (costs.tolerance(objective), limits.stop);
                let priced =
                    PricingResult::find(context, &costs, &self.ng_sets, level, tolerance, stop);
                let priced = priced.ok_or_else(|| give_up(context))?;
                *work += priced.work;
                min_cost = priced.min_cost;
                for (_, root, path) in priced.rings {
                    let edges = context.index.ring(root, &path);
                    added |= self.master.add_column(model, Column { edges, path });
                }
                if added {
                    break;
                }
            }
            let bound = min_cost.map_or(0, |min| costs.bound(min, model.table.sites).value());
            self.bound = self.bound.max(bound);
            if self.bound >= limits.cutoff {
                return Err(Outcome::Pruned);
            } else if !added {
                return Ok((costs, min_cost));
            }
        }
    }

    /// Forbids the cycles in the solution's ng-routes. Returns whether there were any to forbid.
    fn grow_ng_sets(&mut self) -> bool {
        let mut ng_sets = NgSets::clone(&self.ng_sets);
        let mut grew = false;
        for (column, _) in self.master.support() {
            grew |= ng_sets.grow(&column.path);
        }
        if grew {
            self.master.forbid(|column| !ng_sets.allow(&column.path));
            self.ng_sets = Arc::new(ng_sets);
        }
        grew
    }

    fn keep_usable(&mut self, context: &Context, keep: impl Fn(u32) -> bool) {
        self.usable.retain(|&edge| keep(edge));
        let mut is_usable = vec![false; context.model.edges.len()];
        self.usable.iter().for_each(|&edge| is_usable[edge as usize] = true);
        self.master.forbid(|column| column.edges.iter().any(|&edge| !is_usable[edge as usize]));
    }

    fn children(&mut self, context: &Context, visit: &mut Visit<Self>) -> Step<Vec<Self>> {
        let (model, limits) = (context.model, visit.limits);
        self.master.set_cutoff(limits.cutoff);
        let (costs, min_cost, point) = loop {
            let (costs, min_cost) = self.generate_columns(context, visit)?;
            let point = self.master.point(model);
            let goes_on = self.tailing.goes_on(self.master.lp.objective(), limits.cutoff);
            match model.decode(&point) {
                Decoded::Design(cost, groups) if cost < limits.cutoff => {
                    visit.found = Some((cost, groups));
                    return Err(Outcome::Paused);
                }
                Decoded::Infeasible(cuts) if !cuts.is_empty() && !self.master.is_artificial() => {
                    self.master.add_rows(model, cuts);
                    continue;
                }
                _ if self.is_done_cutting => {
                    break (costs, min_cost.ok_or_else(|| give_up(context))?, point);
                }
                _ => {}
            }
            let (cuts, work) = model.capacity_cuts(&point, CUTS_PER_ROUND);
            visit.work += work;
            self.is_done_cutting = !goes_on || (!self.grow_ng_sets() && cuts.is_empty());
            if self.is_done_cutting {
                continue;
            } else if self.tailing.rose() {
                self.master.trim();
            }
            self.master.add_rows(model, cuts);
        };
        self.master.trim();
        let candidates = model.candidates(&point, BRANCHING_CANDIDATES);
        let threshold = costs.threshold(min_cost, model.table.sites, limits.cutoff);
        let reduced =
            ReducedProblem::new(context, &costs, &self.ng_sets, threshold, limits, &mut visit.work);
        let gap = limits.cutoff as f64 - self.master.lp.objective();
        if let Some(reduced) = &reduced
            && (gap < self.enumeration_gap || candidates.is_empty())
        {
            let (bound, found) = reduced.solve(&self.master.rows, &mut visit.work);
            (self.bound, visit.found) = (self.bound.max(bound), found);
            self.enumeration_gap = RETRY_GAP * gap;
            let cutoff = visit.found.as_ref().map_or(limits.cutoff, |found| found.0);
            if self.bound >= cutoff {
                return Err(Outcome::Pruned);
            }
        }
        if candidates.is_empty() || self.master.is_artificial() {
            return Err(give_up(context));
        }
        let row_of = |sum: &_| self.master.row_of(model, sum);
        let sides = choose_branch(&self.master.lp, &candidates, row_of, limits, &mut visit.work);
        let sides = sides.ok_or(Outcome::Paused)?;
        if let Some(reduced) = reduced {
            self.keep_usable(context, |edge| reduced.used[edge as usize]);
        }
        (self.tailing, self.is_done_cutting) = (TailingOff::NODE, false);
        Ok(sides.map(|side| self.child(context, side)).into())
    }

    fn child(&self, context: &Context, side: Constraint) -> Self {
        let mut child = self.clone();
        // Ruling edges out also speeds up pricing, which a row would not.
        if side.upper == 0.0 {
            child.keep_usable(context, |edge| context.model.coefficient(&side.sum, edge) == 0);
        } else {
            child.master.add_rows(context.model, vec![side]);
        }
        child
    }
}

impl SearchNode for PriceNode {
    type Shared<'a> = Context<'a>;
    type Solution = Vec<Group>;

    fn bound(&self) -> i64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        self.master.lp.bytes() + 4 * self.usable.len()
    }

    fn process(&mut self, context: &Context, visit: &mut Visit<Self>) -> Outcome<Self> {
        self.children(context, visit).map_or_else(|outcome| outcome, Outcome::Branched)
    }
}
