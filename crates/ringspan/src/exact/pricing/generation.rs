//! Column generation, with heuristic pricing first and smoothed duals.

use std::sync::Arc;

use super::context::Context;
use super::pricer::Level;
use super::reduced_costs::ReducedCosts;
use super::relaxation::Relaxation;
use crate::lp::branch_and_bound::NodeLimits;
use crate::lp::dual_bound::DualBound;
use crate::params::params;

params! { const PARAMS: GenerationParams {
    /// Heuristic pricing uses this share of the duals that it last used, and the rest from the
    /// program, which damps their swings.
    smoothing: f64 = 0.7,
    /// The share falls by this whenever such duals give no column that the program wants.
    smoothing_step: f64 = 0.35,
    /// A heuristic that finds fewer columns than this gives way to the next.
    few_columns: usize = 8,
    /// New columns in one round from a pool.
    pool_columns: usize = 100,
    /// Work for each column that a pool prices.
    pool_work: u64 = 300,
}}

/// Columns are dropped only after the objective has fallen by this fraction, against cycling.
const MIN_DECREASE: f64 = 1e-7;
/// A reduced cost within this fraction of the objective is the simplex's rounding.
const TOLERANCE: f64 = 1e-10;

/// Why generation ended before it had converged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Halt {
    /// The bound has reached the cutoff.
    Pruned,
    /// Work or time ran out.
    Paused,
    /// Exact pricing takes too long.
    TooHard,
    /// The simplex method failed.
    Stuck,
}

/// The last round of exact pricing, which found nothing to add.
pub(super) struct Converged {
    pub costs: ReducedCosts,
    pub bound: DualBound,
    pub work: u64,
}

/// The state of one run, which can pause and resume.
#[derive(Clone)]
pub(super) struct Generation {
    level: Level,
    smoothing: f64,
    /// The duals last priced; empty at first.
    centre: Vec<f64>,
    /// By root, whether it gave a column when last priced.
    is_hot: Vec<bool>,
    trimmed_at: f64,
}

impl Generation {
    pub fn new(context: &Context) -> Self {
        let is_hot = vec![true; context.model.roots.len()];
        Self {
            level: Level::Greedy,
            smoothing: PARAMS.smoothing,
            centre: Vec::new(),
            is_hot,
            trimmed_at: f64::INFINITY,
        }
    }

    /// Generates columns until pricing at the level `last` finds none. A pool is always priced exactly,
    /// and so is a program that seems to reach the cutoff.
    pub fn run(
        &mut self,
        relaxation: &mut Relaxation,
        context: &Context,
        last: Level,
        limits: NodeLimits,
        work: &mut u64,
    ) -> Result<Option<Converged>, Halt> {
        let model = context.model;
        let or_paused = |halt| if (limits.stop)() { Halt::Paused } else { halt };
        let mut is_solved = false;
        loop {
            let master = &mut relaxation.master;
            if *work >= limits.work {
                return Err(Halt::Paused);
            } else if self.centre.is_empty() && !master.rows.is_empty() {
                self.centre = master.duals();
            }
            if !is_solved {
                let is_optimal = master.lp.optimise(limits.stop);
                *work += master.lp.take_work();
                if !is_optimal {
                    return Err(or_paused(Halt::Stuck));
                }
            }
            let objective = master.lp.objective();
            if master.needs_trimming() && objective < self.trimmed_at * (1.0 - MIN_DECREASE) {
                master.trim_columns();
                self.trimmed_at = objective;
            }
            let is_exact = self.level == Level::Exact || relaxation.pool.is_some();
            let smoothing = if is_exact { 0.0 } else { self.smoothing };
            let mut duals = master.duals();
            duals.iter_mut().zip(&self.centre).for_each(|(it, old)| *it += smoothing * (old - *it));
            let costs = relaxation.reduced_costs(context, &duals, limits.cutoff);
            let (tolerance, start) = (costs.tolerance(objective), *work);
            *work +=
                (30 * relaxation.graph.edges.len() + 1000 * costs.penalties.duals.len()) as u64;
            self.centre = duals;
            let (bound, columns) = if let Some(pool) = &mut relaxation.pool {
                *work += PARAMS.pool_work * pool.len() as u64;
                let (bound, columns) =
                    pool.price(model, &costs, (PARAMS.pool_columns, tolerance), limits.cutoff);
                (Some(bound), columns)
            } else {
                let pricer = relaxation.pricer(context, &costs, limits.stop);
                let priced = pricer.price(self.level, tolerance, &mut self.is_hot, work);
                let priced = priced.ok_or_else(|| or_paused(Halt::TooHard))?;
                (priced.bound, priced.columns.into_iter().map(Arc::new).collect())
            };
            relaxation.bound = relaxation.bound.max(bound.map_or(0, DualBound::value));
            if relaxation.bound >= limits.cutoff {
                return Err(Halt::Pruned);
            }
            let pricing_work = *work - start;
            *work += (20 * columns.len() * relaxation.master.lp.row_count()) as u64;
            let added =
                columns.into_iter().filter_map(|it| relaxation.master.add_column(model, it));
            let wanted = added.filter(|&reduced| reduced < -TOLERANCE * objective.abs()).count();
            is_solved = wanted == 0;
            if is_exact {
                match bound {
                    Some(bound) if wanted == 0 => {
                        return Ok(Some(Converged { costs, bound, work: pricing_work }));
                    }
                    None if wanted == 0 => self.is_hot.fill(true),
                    _ if wanted >= PARAMS.few_columns => self.level = Level::Beam,
                    _ => {}
                }
            } else if smoothing > 0.0 {
                self.smoothing =
                    (smoothing - if wanted == 0 { PARAMS.smoothing_step } else { 0.0 }).max(0.0);
            } else if wanted < PARAMS.few_columns {
                if relaxation.master.open_box() {
                    (self.smoothing, self.trimmed_at, is_solved) =
                        (PARAMS.smoothing, f64::INFINITY, false);
                } else if self.level < last
                    || objective > limits.cutoff as f64 - 1.0 && last > Level::Greedy
                {
                    self.level =
                        if self.level == Level::Greedy { Level::Beam } else { Level::Exact };
                    self.is_hot.fill(true);
                } else {
                    let is_optimal = relaxation.master.lp.optimise(limits.stop);
                    return is_optimal.then_some(None).ok_or_else(|| or_paused(Halt::Stuck));
                }
            }
        }
    }
}
