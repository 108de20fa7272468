//! A node's linear relaxation, and how cuts, fixing and branches tighten it.

use std::sync::Arc;

use super::capacity_cuts;
use super::context::Context;
use super::cut_states::MAX_CUTS;
use super::graph::Graph;
use super::master::{Master, Row};
use super::memories::Memories;
use super::pool::Pool;
use super::pricer::Pricer;
use super::rank_one::{Memory, Separator};
use super::reduced_costs::ReducedCosts;
use crate::exact::edges::Constraint;
use crate::lp::Limits;
use crate::lp::branch_and_bound::{NodeLimits, Stop};
use crate::params::params;

params! { const PARAMS: CutParams {
    /// Cuts added in one round. More would mostly cut off the same point, and slow the program.
    capacity_cuts: usize = 20,
    rank_one_cuts: usize = 50,
    /// At first each site's dual stays within this fraction of a guess at it.
    box_width: f64 = 0.4,
}}

#[derive(Clone)]
pub(super) struct Relaxation {
    pub master: Master,
    pub graph: Graph,
    memories: Arc<Memories>,
    /// Once it exists, it has all the columns.
    pub pool: Option<Pool>,
    /// No design of interest costs less.
    pub bound: i64,
}

impl Relaxation {
    pub fn root(context: &Context, cutoff: i64) -> Self {
        let model = context.model;
        let quotas = model.rules().into_iter().skip(model.table.sites);
        let mut master =
            Master::new(model, quotas.map(|it| Arc::new(Row::Edges(it))).collect(), false);
        let shares = context.cost_shares();
        // A cutoff far above the guess comes from no design, and says nothing.
        let scale = (cutoff as f64 / (shares.iter().sum::<f64>() + 1.0)).min(2.0);
        let guesses = shares.iter().map(|share| share * scale / f64::from(model.degree()));
        master.close_box(
            guesses.map(|it| ((1.0 - PARAMS.box_width) * it, (1.0 + PARAMS.box_width) * it)),
        );
        let (graph, memories) = (Graph::new(model), Arc::new(Memories::new(context)));
        Self { master, graph, memories, pool: None, bound: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.master.lp.bytes() + self.graph.bytes() + self.pool.as_ref().map_or(0, Pool::bytes)
    }

    pub fn reduced_costs(&self, context: &Context, duals: &[f64], cutoff: i64) -> ReducedCosts {
        ReducedCosts::new(context.model, &self.graph.edges, &self.master, duals, cutoff)
    }

    pub fn pricer<'a>(
        &'a self,
        context: &'a Context,
        costs: &'a ReducedCosts,
        stop: Stop<'a>,
    ) -> Pricer<'a> {
        let (graph, ng_sets, max_work) =
            (&self.graph, self.memories.sets(), context.max_pricing_work);
        Pricer { context, costs, master: &self.master, graph, ng_sets, max_work, stop }
    }

    /// Cuts off the solution, whose edges are `point`, if it can: by larger ng-sets, capacity cuts,
    /// and rank-1 cuts if they are given a `memory`. Slack cuts go first if `drops_slack`.
    pub fn cut(
        &mut self,
        context: &Context,
        point: &[(u32, f64)],
        memory: Option<Memory>,
        drops_slack: bool,
        work: &mut u64,
    ) -> bool {
        let model = context.model;
        if drops_slack {
            self.master.drop_slack_cuts();
        }
        let mut memories = Memories::clone(&self.memories);
        let mut grew = false;
        for (column, _) in self.master.support() {
            grew |= memories.grow(column);
        }
        let mut rows =
            capacity_cuts::separate(model, &self.master, point, PARAMS.capacity_cuts, work);
        let known = self.master.rank_one_cuts();
        rows.truncate(MAX_CUTS.saturating_sub(self.master.rows.len() - known.len()));
        if let Some(memory) = memory {
            let mut separator = Separator::new(model.table.sites, self.master.support());
            let most = PARAMS.rank_one_cuts.min(context.max_rank_one_cuts - known.len());
            rows.extend(separator.separate(most, memory, &known).into_iter().map(Row::RankOne));
            *work += separator.work;
        }
        let is_cut_off = grew || !rows.is_empty();
        *work += (40 * rows.len() * self.master.lp.column_count()) as u64;
        rows.into_iter().for_each(|row| self.master.add_row(model, Arc::new(row)));
        if grew {
            self.master.forbid(|column| !memories.allow(column));
            self.memories = Arc::new(memories);
        }
        is_cut_off
    }

    /// Reduced-cost fixing, given that every group of interest is under `threshold`. Returns false if
    /// that is too hard.
    pub fn fix(
        &mut self,
        context: &Context,
        costs: &ReducedCosts,
        threshold: i64,
        stop: Stop,
        work: &mut u64,
    ) -> bool {
        let Some(graph) = self.pricer(context, costs, stop).fix(threshold, work) else {
            return false;
        };
        self.master.forbid(|column| !graph.allows(column));
        self.graph = graph;
        true
    }

    /// Puts all groups under `threshold` into a pool, and lifts the cuts. Returns false if there are
    /// too many, or that takes more than the work of `limits`.
    pub fn enumerate(
        &mut self,
        context: &Context,
        costs: &ReducedCosts,
        threshold: i64,
        limits: NodeLimits,
        work: &mut u64,
    ) -> bool {
        let model = context.model;
        let pricer = Pricer { max_work: limits.work, ..self.pricer(context, costs, limits.stop) };
        let Some(columns) = pricer.enumerate(threshold, work) else {
            return false;
        };
        *work += 400 * columns.len() as u64;
        let mut pool = Pool::new(columns);
        self.master.drop_slack_cuts();
        let (duals, wanted) = (self.master.duals(), (self.master.kept_columns(), i64::MAX));
        self.master = Master::new(model, self.master.rows.clone(), true);
        self.master.set_cutoff(limits.cutoff);
        let costs = self.reduced_costs(context, &duals, limits.cutoff);
        let (_, first) = pool.price(model, &costs, wanted, limits.cutoff);
        first.into_iter().for_each(|column| _ = self.master.add_column(model, column));
        self.pool = Some(pool);
        true
    }

    /// Rolls back what makes pricing hard: some rank-1 cuts, or else the ng-sets. Returns false if
    /// nothing is left of that.
    pub fn roll_back(&mut self, context: &Context, stop: Stop) -> bool {
        if self.master.relax_rank_one_cuts() {
            self.master.lp.solve(Limits::NONE, stop);
            self.master.drop_slack_cuts();
            return true;
        }
        self.memories.smaller(context).map(|smaller| self.memories = Arc::new(smaller)).is_some()
    }

    /// Adds one side of a branch.
    pub fn restrict(&mut self, context: &Context, side: Constraint) {
        let model = context.model;
        // Ruling edges out also speeds up pricing, which a row would not.
        if side.upper == 0.0 {
            self.graph.edges.retain(|&edge| model.coefficient(&side.sum, edge) == 0);
            self.master.forbid(|column| column.sum(model, &side.sum) != 0);
            self.pool.iter_mut().for_each(|pool| pool.retain(|it| it.sum(model, &side.sum) == 0));
        } else {
            self.master.add_row(model, Arc::new(Row::Edges(side)));
        }
    }
}
