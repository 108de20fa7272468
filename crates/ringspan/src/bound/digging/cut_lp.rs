//! The cut relaxation for two disjoint ways: each edge is bought to a fraction between 0 and 1,
//! and every cut between terminals holds two edges in all.
//!
//! Cuts are added as they are violated. The linear program is solved roughly, by primal-dual hybrid
//! gradient steps with Halpern's anchor (Lu and Yang), which need no factorisation. Floating point
//! only chooses the duals: any that are not negative give a bound, which is summed in integers.

use std::hash::BuildHasher;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::separation::violated_cuts;
use crate::budget::Budget;
use crate::graph::steiner::SteinerGraph;
use crate::model::Cost;
use crate::params::params;

params! {
    const PARAMS: CutLpParams {
        /// Gradient steps between two searches for cuts.
        steps: usize = 30,
        /// Dual steps against primal ones, for duals in units of their cut's share of the costs.
        dual_weight: f64 = 1.5,
        /// Arcs that one terminal's flow may scan. Near cuts are cheap and do most of the good, so
        /// this is low, and doubles with each round that gains nothing.
        flow_work: u64 = 20_000,
        /// A cut goes after this many rounds in a row without a dual.
        max_age: u8 = 3,
        /// The most edges in all cuts together, which limits memory.
        max_entries: usize = 8_000_000,
        /// Without a deadline, rounds end after visiting this many entries and arcs.
        work: u64 = 500_000_000,
        /// Rounds end after this many in a row that raise the bound too little.
        patience: usize = 30,
        /// The least gain that counts, as a fraction of the bound.
        min_gain: f64 = 1e-4,
    }
}

/// Duals are rounded down to multiples of one unit of cost over this.
const DUAL_SCALE: i128 = 1 << 20;

/// The graph needs two terminals, and two disjoint ways between any two of them.
pub(super) fn bound(graph: &SteinerGraph, budget: &Budget) -> Cost {
    let mut program = Program::new(graph);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut terminals = graph.terminals.clone();
    let max_work = if budget.remaining().is_some() { u64::MAX } else { PARAMS.work };
    let (mut best, mut milestone, mut idle, mut work) = (Cost::ZERO, 0.0, 0, 0);
    while !budget.spent() && idle < PARAMS.patience && work < max_work {
        terminals.shuffle(&mut rng);
        let flow_work = PARAMS.flow_work << idle;
        let (cuts, scanned) = violated_cuts(graph, &program.values, &terminals, flow_work, budget);
        cuts.into_iter().for_each(|edges| program.add(edges));
        program.descend(budget);
        work += scanned + (PARAMS.steps * (program.entries + graph.edge_count())) as u64;
        best = best.max(program.certified_bound());
        program.drop_idle_cuts();
        idle += 1;
        if best.0 as f64 > milestone {
            (milestone, idle) = (best.0 as f64 * (1.0 + PARAMS.min_gain), 0);
        }
    }
    best
}

struct Cut {
    edges: Vec<u32>,
    dual: f64,
    age: u8,
}

struct Program<'a> {
    graph: &'a SteinerGraph,
    /// The fraction of each edge.
    values: Vec<f64>,
    cuts: Vec<Cut>,
    hashes: FxHashSet<u64>,
    entries: usize,
}

impl<'a> Program<'a> {
    fn new(graph: &'a SteinerGraph) -> Self {
        let values = graph.costs.iter().map(|&cost| f64::from(cost == Cost::ZERO)).collect();
        Self { graph, values, cuts: Vec::new(), hashes: FxHashSet::default(), entries: 0 }
    }

    fn add(&mut self, edges: Vec<u32>) {
        let fits = !edges.is_empty() && self.entries + edges.len() <= PARAMS.max_entries;
        if fits && self.hashes.insert(FxBuildHasher.hash_one(&edges)) {
            self.entries += edges.len();
            self.cuts.push(Cut { edges, dual: 0.0, age: 0 });
        }
    }

    fn drop_idle_cuts(&mut self) {
        self.cuts.retain_mut(|cut| {
            cut.age = if cut.dual > 0.0 { 0 } else { cut.age + 1 };
            if cut.age == PARAMS.max_age {
                self.entries -= cut.edges.len();
                self.hashes.remove(&FxBuildHasher.hash_one(&cut.edges));
            }
            cut.age < PARAMS.max_age
        });
    }

    /// The step size for each edge and for each cut: Pock and Chambolle's diagonal scaling, with
    /// each cut weighted by the dual that it would have if edges shared their costs out evenly.
    fn step_sizes(&self, costs: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut counts = vec![0.0; costs.len()];
        self.cuts.iter().flat_map(|cut| &cut.edges).for_each(|&edge| counts[edge as usize] += 1.0);
        let mut sums = vec![0.0; costs.len()];
        let dual_step = |cut: &Cut| {
            let size = cut.edges.len() as f64;
            let shares = cut.edges.iter().map(|&edge| costs[edge as usize] / counts[edge as usize]);
            let weight = PARAMS.dual_weight * shares.sum::<f64>() / size;
            cut.edges.iter().for_each(|&edge| sums[edge as usize] += weight);
            weight / size
        };
        let dual_steps = self.cuts.iter().map(dual_step).collect();
        (sums.iter().map(|&sum| if sum > 0.0 { 1.0 / sum } else { 1.0 }).collect(), dual_steps)
    }

    /// Moves the values and the duals towards an optimum for the present cuts.
    fn descend(&mut self, budget: &Budget) {
        let costs: Vec<f64> = self.graph.costs.iter().map(|cost| cost.0 as f64).collect();
        let (primal_steps, dual_steps) = self.step_sizes(&costs);
        let first_values = self.values.clone();
        let first_duals: Vec<f64> = self.cuts.iter().map(|cut| cut.dual).collect();
        let (mut values, mut duals) = (first_values.clone(), first_duals.clone());
        let (mut reflected, mut reduced) = (values.clone(), costs.clone());
        for cut in &self.cuts {
            cut.edges.iter().for_each(|&edge| reduced[edge as usize] -= cut.dual);
        }
        for step in (0..PARAMS.steps).take_while(|_| !budget.spent()) {
            let anchor = 1.0 / (step + 2) as f64;
            for edge in 0..costs.len() {
                let value = (values[edge] - primal_steps[edge] * reduced[edge]).clamp(0.0, 1.0);
                self.values[edge] = value;
                reflected[edge] = 2.0 * value - values[edge];
                values[edge] = reflected[edge] + anchor * (first_values[edge] - reflected[edge]);
            }
            reduced.copy_from_slice(&costs);
            for (row, cut) in self.cuts.iter_mut().enumerate() {
                let crossing: f64 = cut.edges.iter().map(|&edge| reflected[edge as usize]).sum();
                cut.dual = (duals[row] + dual_steps[row] * (2.0 - crossing)).max(0.0);
                let dual =
                    (1.0 - anchor) * (2.0 * cut.dual - duals[row]) + anchor * first_duals[row];
                duals[row] = dual;
                if dual != 0.0 {
                    cut.edges.iter().for_each(|&edge| reduced[edge as usize] -= dual);
                }
            }
        }
    }

    /// Twice the duals, less what they charge each edge beyond its cost. Costs are whole, so the
    /// result is rounded up.
    fn certified_bound(&self) -> Cost {
        let mut reduced: Vec<i128> =
            self.graph.costs.iter().map(|cost| i128::from(cost.0) * DUAL_SCALE).collect();
        let mut total = 0;
        for cut in &self.cuts {
            let dual = (cut.dual.clamp(0.0, i64::MAX as f64) * DUAL_SCALE as f64) as i128;
            total += 2 * dual;
            cut.edges.iter().for_each(|&edge| reduced[edge as usize] -= dual);
        }
        total += reduced.iter().map(|&reduced| reduced.min(0)).sum::<i128>();
        Cost(((total.max(0) + DUAL_SCALE - 1) / DUAL_SCALE) as i64)
    }
}
