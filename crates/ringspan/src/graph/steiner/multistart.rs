//! Rounds of dual ascent, construction, local search and recombination on a shrinking graph.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::dual_ascent::DualAscent;
use super::graph::{SteinerGraph, UNREACHED};
use super::local_search::improve;
use super::reduction::Reduction;
use super::tree::Tree;
use crate::budget::Budget;
use crate::model::Cost;
use crate::params::params;

params! {
    const PARAMS: MultistartParams {
        /// Trials in a round without a deadline, where the number of threads may not matter.
        trials: usize = 2,
        /// Without a deadline, rounds end once they have seen this many edges between them.
        work: usize = 150_000,
        /// Rounds end after this many in a row that move neither bound, without a deadline.
        patience: usize = 10,
        /// The same with a deadline.
        timed_patience: usize = 300,
        /// The most that a weight is raised at random, as a fraction of it.
        noise: f64 = 0.2,
        /// How many of the cheapest trees are kept for recombination.
        elite: usize = 10,
        /// How many of them, beside the best, are merged with a new tree.
        parents: usize = 3,
        /// Trials on the union of those trees, which reduces to very little.
        recombination_trials: usize = 6,
    }
}

/// A tree through all terminals, and how good it is.
pub(crate) struct SteinerTree {
    pub edges: Vec<usize>,
    /// No tree is cheaper.
    pub lower_bound: Cost,
}

/// A cheap tree through the terminals, which must be connected. Its leaves are terminals.
pub(crate) fn solve(graph: &SteinerGraph, seed: u64, budget: &Budget) -> SteinerTree {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut state = Multistart::new(Reduction::new(graph), budget);
    let (trials, patience, max_work) = match budget.remaining() {
        Some(_) => (rayon::current_num_threads(), PARAMS.timed_patience, usize::MAX),
        None => (PARAMS.trials, PARAMS.patience, PARAMS.work),
    };
    let (mut work, mut idle) = (0, 0);
    while !state.is_solved() && !budget.spent() && idle < patience && work < max_work {
        let gap = state.gap();
        let seeds: Vec<u64> = (0..trials).map(|_| rng.random()).collect();
        let run = |seed| {
            let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
            let mut trial = state.trial(rng, budget);
            trial.trees.extend(state.recombine(&trial.trees[0], graph.edge_count(), rng, budget));
            trial
        };
        work += state.graph.edge_count();
        state.absorb(seeds.into_par_iter().map(run).collect(), budget);
        idle = if state.gap() < gap { 0 } else { idle + 1 };
    }
    // Free edges were fixed whether or not they lead anywhere.
    let Tree { edges, .. } = Tree::spanning(graph, state.elite[0].edges.iter().copied());
    SteinerTree { edges, lower_bound: state.lower_bound }
}

/// A tree in the edges of the graph before any reduction.
struct Solution {
    cost: Cost,
    edges: Vec<usize>,
}

struct Trial {
    trees: Vec<Solution>,
    /// This and the next leave out the fixed cost.
    lower_bound: Cost,
    edge_bounds: Vec<Cost>,
}

/// If any tree beats the best one here, then a cheapest tree survives in `graph`.
struct Multistart {
    reduction: Reduction,
    graph: SteinerGraph,
    /// Cheapest first, and never empty.
    elite: Vec<Solution>,
    lower_bound: Cost,
}

impl Multistart {
    fn new(mut reduction: Reduction, budget: &Budget) -> Self {
        reduction.reduce(budget);
        let graph = reduction.graph();
        let tree = Tree::by_shortest_paths(&graph, graph.terminals[0], &graph.is_terminal, |arc| {
            graph.cost(arc)
        });
        let mut state =
            Self { lower_bound: reduction.fixed_cost, reduction, graph, elite: Vec::new() };
        state.elite.push(state.solution(tree.cost, tree.edges));
        state
    }

    fn gap(&self) -> Cost {
        self.elite[0].cost - self.lower_bound
    }

    fn is_solved(&self) -> bool {
        self.gap() == Cost::ZERO
    }

    fn solution(&self, cost: Cost, edges: Vec<usize>) -> Solution {
        Solution {
            cost: self.reduction.fixed_cost + cost,
            edges: self.reduction.expand(edges.into_iter()),
        }
    }

    /// A dual ascent from a random root, and a tree that starts on the arcs that it saturates.
    fn trial(&self, rng: &mut Xoshiro256PlusPlus, budget: &Budget) -> Trial {
        let graph = &self.graph;
        let mut terminals = graph.terminals.clone();
        terminals.shuffle(rng);
        let ascent = DualAscent::run(graph, &terminals, budget);
        let noise = PARAMS.noise * rng.random::<f64>();
        let perturb =
            |&cost: &Cost| cost + Cost((cost.0 as f64 * noise * rng.random::<f64>()) as i64);
        let weights: Vec<Cost> = graph.costs.iter().map(perturb).collect();
        let weight = |arc: usize| match ascent.reduced_costs[arc] {
            reduced if reduced > Cost::ZERO && ascent.is_complete => UNREACHED,
            reduced => weights[arc / 2] + reduced,
        };
        let mut tree = improve(
            graph,
            Tree::by_shortest_paths(graph, ascent.root, &graph.is_terminal, weight),
            budget,
        );
        // Joining the same key vertices anew exchanges key paths that lie far apart.
        if !budget.spent() {
            let keys = tree.key_vertices(graph);
            let rebuilt = Tree::by_shortest_paths(graph, ascent.root, &keys, |arc| graph.cost(arc));
            if rebuilt.cost < tree.cost {
                tree = improve(graph, rebuilt, budget);
            }
        }
        Trial {
            trees: vec![self.solution(tree.cost, tree.edges)],
            lower_bound: ascent.lower_bound,
            edge_bounds: if budget.spent() { Vec::new() } else { ascent.edge_bounds(graph) },
        }
    }

    /// The best tree that a few trials find in the union of `tree` and some elite trees.
    fn recombine(
        &self,
        tree: &Solution,
        original_edges: usize,
        rng: &mut Xoshiro256PlusPlus,
        budget: &Budget,
    ) -> Option<Solution> {
        if budget.spent() {
            return None;
        }
        let mut in_union = vec![false; original_edges];
        let parents = self.elite[1..].sample(rng, PARAMS.parents).chain([&self.elite[0], tree]);
        parents.flat_map(|parent| &parent.edges).for_each(|&edge| in_union[edge] = true);
        let mut union = Reduction::new(&self.graph);
        union.retain(|edge| in_union[self.reduction.original(edge)]);
        let mut state = Self::new(union, budget);
        for _ in 0..PARAMS.recombination_trials {
            if !state.is_solved() && !budget.spent() {
                state.absorb(vec![state.trial(rng, budget)], budget);
            }
        }
        let best = state.elite.swap_remove(0);
        Some(self.solution(best.cost, best.edges))
    }

    /// Takes in the trees and bounds, and drops the edges that no better tree can have.
    fn absorb(&mut self, mut trials: Vec<Trial>, budget: &Budget) {
        self.elite.extend(trials.iter_mut().flat_map(|trial| trial.trees.drain(..)));
        self.elite.sort_by_key(|tree| tree.cost);
        self.elite.dedup_by_key(|tree| tree.cost);
        self.elite.truncate(PARAMS.elite);
        let (best, fixed) = (self.elite[0].cost, self.reduction.fixed_cost);
        for trial in &trials {
            self.lower_bound = self.lower_bound.max(best.min(fixed + trial.lower_bound));
        }
        if self.is_solved() || budget.spent() {
            return;
        }
        let bounds = |edge| trials.iter().filter_map(move |trial| trial.edge_bounds.get(edge));
        self.reduction.retain(|edge| bounds(edge).all(|&bound: &Cost| fixed + bound < best));
        if self.reduction.joins_terminals() {
            self.reduction.reduce(budget);
            self.graph = self.reduction.graph();
        } else {
            self.lower_bound = best;
        }
    }
}
