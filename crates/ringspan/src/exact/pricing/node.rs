//! One node: columns and cuts in turn, with fixing and enumeration as the gap closes; then a branch.

use std::sync::Arc;

use super::branching::branch;
use super::context::Context;
use super::generation::{Converged, Generation, Halt};
use super::master::Row;
use super::pricer::Level;
use super::rank_one::Memory;
use super::relaxation::Relaxation;
use crate::exact::edges::Decoded;
use crate::exact::table::Group;
use crate::exact::tailing_off::TailingOff;
use crate::lp::branch_and_bound::{NodeLimits, Outcome, SearchNode, Visit};
use crate::params::params;

params! { const PARAMS: NodeParams {
    /// Fixing or enumeration is tried again once the gap has shrunk to this fraction,
    retry_gap: f64 = 0.8,
    /// and fixing only after other work has been this many times its own.
    fixing_interval: u64 = 2,
    /// With a gap of more than this many typical links, fixing is slow and removes little.
    max_fixing_gap: f64 = 4.0,
    /// Enumeration is tried within this many,
    max_enumeration_gap: f64 = 1.5,
    /// and within this many before a branch, after which each child would repeat it.
    max_last_enumeration_gap: f64 = 3.5,
    /// Where it succeeds, it seldom takes more than this many times the work of fixing.
    enumeration_effort: u64 = 24,
    /// It gets that much within these limits, but while cuts go on no more than all work so far.
    min_enumeration_work: u64 = 20_000_000,
    max_enumeration_work: u64 = 4_000_000_000,
    /// Whatever the gap, both are tried where fixing takes no more work than this.
    quick_labelling: u64 = 30_000_000,
    /// Rank-1 cuts remember whole sites while pricing takes less than this share of its limit,
    site_memory_share: f64 = 0.02,
    /// and none are added while it takes more than this.
    max_pricing_share: f64 = 0.15,
    /// While only robust cuts are added, exact pricing gets one part in so many of the work,
    exact_interval: u64 = 3,
    /// and waits for at least this much.
    min_exact_interval: u64 = 50_000_000,
    /// Cutting goes on while two rounds close this fraction of the gap: with robust cuts,
    robust_progress: f64 = 0.05,
    /// with rank-1 cuts at the root,
    root_progress: f64 = 0.04,
    /// and at other nodes.
    node_progress: f64 = 0.15,
}}

/// Among so few sites, fixing and enumeration are quick whatever the gap.
const FEW_SITES: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Only cuts that leave pricing as easy as it is. They can be found without exact pricing.
    RobustCuts,
    AllCuts,
    Branching,
}

/// The last try at fixing or at enumeration.
#[derive(Clone, Copy)]
struct Attempt {
    gap: f64,
    work: u64,
    /// All work up to its end.
    ended: u64,
}

impl Attempt {
    const NONE: Self = Self { gap: f64::INFINITY, work: 0, ended: 0 };
}

pub(crate) struct PriceNode {
    relaxation: Relaxation,
    generation: Generation,
    stage: Stage,
    tailing: TailingOff,
    fixing: Attempt,
    enumeration: Attempt,
    /// Of all earlier visits, to this node and those above it.
    work: u64,
    /// The work of the last exact pricing, and of all else since.
    pricing_work: u64,
    work_since: u64,
}

/// An error is the outcome of a node that stops short of branching.
type Step<T> = Result<T, Outcome<PriceNode>>;

/// Pricing is too hard, or the program gives nothing to branch on.
fn give_up(context: &Context) -> Outcome<PriceNode> {
    context.give_up();
    Outcome::Paused
}

impl PriceNode {
    pub fn root(context: &Context, cutoff: i64) -> Self {
        Self {
            relaxation: Relaxation::root(context, cutoff),
            generation: Generation::new(context),
            stage: Stage::RobustCuts,
            tailing: TailingOff::new(2, PARAMS.robust_progress),
            fixing: Attempt::NONE,
            enumeration: Attempt::NONE,
            work: 0,
            pricing_work: 0,
            work_since: 0,
        }
    }

    fn enter(&mut self, stage: Stage, min_progress: f64) {
        (self.stage, self.tailing) = (stage, TailingOff::new(2, min_progress));
    }

    /// Column generation. Where that is too hard, the relaxation is weakened until it is not.
    fn generate(&mut self, context: &Context, visit: &mut Visit<Self>) -> Step<Option<Converged>> {
        loop {
            let is_due = self.work_since > PARAMS.exact_interval * self.pricing_work
                && self.work_since > PARAMS.min_exact_interval;
            let last =
                if self.stage == Stage::RobustCuts && !is_due { Level::Beam } else { Level::Exact };
            let start = visit.work;
            let result = self.generation.run(
                &mut self.relaxation,
                context,
                last,
                visit.limits,
                &mut visit.work,
            );
            self.work_since += visit.work - start;
            if result.as_ref().err() != Some(&Halt::Paused) {
                self.generation = Generation::new(context);
            }
            match result {
                Ok(converged) => {
                    if let Some(converged) = &converged {
                        (self.pricing_work, self.work_since) = (converged.work, 0);
                    }
                    return Ok(converged);
                }
                Err(Halt::Pruned) => return Err(Outcome::Pruned),
                Err(Halt::Paused) => return Err(Outcome::Paused),
                Err(Halt::TooHard) if self.relaxation.roll_back(context, visit.limits.stop) => {
                    if self.stage == Stage::AllCuts {
                        self.stage = Stage::Branching;
                    }
                }
                Err(Halt::TooHard | Halt::Stuck) => return Err(give_up(context)),
            }
        }
    }

    /// Rules out what the gap allows. Returns whether that has left a pool of columns.
    fn reduce(
        &mut self,
        context: &Context,
        converged: &Converged,
        visit: &mut Visit<Self>,
    ) -> bool {
        let (relaxation, limits, costs) = (&mut self.relaxation, visit.limits, &converged.costs);
        let threshold = costs.threshold(converged.bound, limits.cutoff);
        let gap = (limits.cutoff - converged.bound.value()) as f64;
        if relaxation.pool.is_some() {
            relaxation.master.forbid(|column| costs.of_lifted(context.model, column) >= threshold);
            return false;
        }
        let is_within = |links: f64, work: u64| {
            gap <= links * context.typical_link
                || work <= PARAMS.quick_labelling
                || context.model.table.sites <= FEW_SITES
        };
        let (now, is_last) = (self.work + visit.work, self.stage == Stage::Branching);
        let has_shrunk = |attempt: Attempt| gap < PARAMS.retry_gap * attempt.gap;
        let may_enumerate =
            has_shrunk(self.enumeration) || now - self.enumeration.ended > self.enumeration.work;
        let is_last_chance = is_last
            && may_enumerate
            && gap <= PARAMS.max_last_enumeration_gap * context.typical_link;
        let is_due =
            now - self.fixing.ended > PARAMS.fixing_interval * self.fixing.work.max(converged.work);
        let is_worth_fixing = has_shrunk(self.fixing)
            && is_within(PARAMS.max_fixing_gap, 4 * converged.work)
            && (is_due || is_last);
        if !is_worth_fixing && !is_last_chance {
            return false;
        }
        let is_fixed = relaxation.fix(context, costs, threshold, limits.stop, &mut visit.work);
        let fixed_at = self.work + visit.work;
        self.fixing = Attempt { gap, work: fixed_at - now, ended: fixed_at };
        let is_worth_listing = is_last_chance
            || may_enumerate && is_within(PARAMS.max_enumeration_gap, self.fixing.work);
        if !is_fixed || !is_worth_listing {
            return false;
        }
        let work = PARAMS.enumeration_effort * self.fixing.work;
        let work = if is_last { work } else { work.min(fixed_at) };
        let work = work.clamp(PARAMS.min_enumeration_work, PARAMS.max_enumeration_work);
        let limits = NodeLimits { work, ..limits };
        let is_listed = relaxation.enumerate(context, costs, threshold, limits, &mut visit.work);
        let ended = self.work + visit.work;
        self.enumeration = Attempt { gap, work: ended - fixed_at, ended };
        is_listed
    }

    /// That of new rank-1 cuts, if there are to be any.
    fn cut_memory(&self, context: &Context) -> Option<Memory> {
        let share = self.pricing_work as f64 / context.max_pricing_work as f64;
        match self.stage {
            Stage::AllCuts if self.relaxation.pool.is_some() => Some(Memory::Links),
            Stage::AllCuts if share < PARAMS.site_memory_share => Some(Memory::Sites),
            Stage::AllCuts if share < PARAMS.max_pricing_share => Some(Memory::Links),
            _ => None,
        }
    }

    fn children(&mut self, context: &Context, visit: &mut Visit<Self>) -> Step<Vec<Self>> {
        let (model, limits) = (context.model, visit.limits);
        self.relaxation.master.set_cutoff(limits.cutoff);
        let point = loop {
            let converged = self.generate(context, visit)?;
            let master = &mut self.relaxation.master;
            let (point, objective) = (master.point(model), master.lp.objective());
            match model.decode(&point) {
                Decoded::Design(cost, groups) if cost < limits.cutoff => {
                    visit.found = Some((cost, groups));
                    return Err(Outcome::Paused);
                }
                Decoded::Infeasible(cuts) if !cuts.is_empty() && !master.is_artificial() => {
                    cuts.into_iter()
                        .for_each(|cut| master.add_row(model, Arc::new(Row::Edges(cut))));
                    continue;
                }
                _ => {}
            }
            let goes_on = self.tailing.goes_on(objective, limits.cutoff);
            if !goes_on && self.stage == Stage::AllCuts {
                self.stage = Stage::Branching;
            }
            if converged.is_some_and(|converged| self.reduce(context, &converged, visit)) {
                self.enter(Stage::AllCuts, self.tailing.min_progress.min(PARAMS.node_progress));
                continue;
            }
            let (memory, rose) = (self.cut_memory(context), self.tailing.rose());
            let is_cut_off = goes_on
                && self.stage != Stage::Branching
                && self.relaxation.cut(context, &point, memory, rose, &mut visit.work);
            match self.stage {
                _ if is_cut_off => {}
                Stage::RobustCuts => self.enter(Stage::AllCuts, PARAMS.root_progress),
                _ => break point,
            }
        };
        if self.relaxation.master.is_artificial() {
            return Err(give_up(context));
        }
        self.relaxation.master.drop_slack_cuts();
        let children = branch(&self.relaxation, context, &point, limits, &mut visit.work);
        let children = children
            .ok_or_else(|| if (limits.stop)() { Outcome::Paused } else { give_up(context) })?;
        let child = |relaxation| Self {
            relaxation,
            generation: Generation::new(context),
            stage: Stage::AllCuts,
            tailing: TailingOff::new(2, PARAMS.node_progress),
            work: self.work + visit.work,
            ..*self
        };
        Ok(children.map(child).into())
    }
}

impl SearchNode for PriceNode {
    type Shared<'a> = Context<'a>;
    type Solution = Vec<Group>;

    fn bound(&self) -> i64 {
        self.relaxation.bound
    }

    fn bytes(&self) -> usize {
        self.relaxation.bytes()
    }

    fn process(&mut self, context: &Context, visit: &mut Visit<Self>) -> Outcome<Self> {
        let children = self.children(context, visit);
        self.work += visit.work;
        children.map_or_else(|outcome| outcome, Outcome::Branched)
    }
}
