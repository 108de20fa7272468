//! Trees and bounds against the recursion of Dreyfus and Wagner.

use std::time::Duration;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::dual_ascent::DualAscent;
use super::graph::{SteinerGraph, UNREACHED};
use super::local_search::improve;
use super::multistart::{SteinerTree, solve};
use super::reduction::Reduction;
use super::tree::Tree;
use crate::Options;
use crate::budget::Budget;
use crate::model::Cost;
use crate::testing::seeded;
use crate::union_find::UnionFind;

/// Connected, with loops, parallel edges, ties and free edges.
fn random_graph(seed: u64, max_vertices: u32, max_terminals: usize) -> SteinerGraph {
    let random = &mut seeded(seed);
    let count = random.random_range(1..=max_vertices);
    let mut ends: Vec<[u32; 2]> = (1..count).map(|it| [random.random_range(0..it), it]).collect();
    for _ in 0..random.random_range(0..=2 * count) {
        ends.push([0; 2].map(|_| random.random_range(0..count)));
    }
    let prices: &[i64] =
        [&[0, 1, 1, 2, 3][..], &[1], &[7, 8, 9, 10, 11], &[2, 3, 5, 8, 13, 21]][seed as usize % 4];
    let costs = ends.iter().map(|_| Cost(*prices.choose(random).unwrap())).collect();
    let mut is_terminal = vec![false; count as usize];
    for _ in 0..max_terminals {
        is_terminal[random.random_range(0..count) as usize] = true;
    }
    SteinerGraph::new(ends, costs, is_terminal)
}

fn optimum(graph: &SteinerGraph) -> Cost {
    let sets = 1 << (graph.terminals.len() - 1);
    let mut best = vec![vec![Cost::ZERO; graph.vertex_count()]; sets];
    for set in 1..sets {
        let mut row = vec![UNREACHED; graph.vertex_count()];
        if set.is_power_of_two() {
            row[graph.terminals[set.ilog2() as usize + 1]] = Cost::ZERO;
        }
        for part in (1..set).filter(|part| part & set == *part) {
            for (vertex, cost) in row.iter_mut().enumerate() {
                *cost = (*cost).min(best[part][vertex] + best[set ^ part][vertex]);
            }
        }
        let arcs = 0..2 * graph.edge_count();
        while row != best[set] {
            best[set].clone_from(&row);
            for (arc, head) in arcs.clone().map(|arc| (arc, graph.tail(arc ^ 1))) {
                row[head] = row[head].min(row[graph.tail(arc)] + graph.cost(arc));
            }
        }
    }
    best[sets - 1][graph.terminals[0]]
}

#[track_caller]
fn assert_is_tree(graph: &SteinerGraph, tree: &SteinerTree) {
    let (mut parts, mut degrees) =
        (UnionFind::new(graph.vertex_count()), vec![0; graph.vertex_count()]);
    for [a, b] in tree.edges.iter().map(|&edge| graph.ends[edge].map(|end| end as usize)) {
        assert!(parts.join(a, b), "a cycle");
        (degrees[a], degrees[b]) = (degrees[a] + 1, degrees[b] + 1);
    }
    assert!(graph.terminals.iter().all(|&it| parts.find(it) == parts.find(graph.terminals[0])));
    assert!((0..graph.vertex_count()).all(|it| degrees[it] != 1 || graph.is_terminal[it]));
}

fn cost(graph: &SteinerGraph, tree: &SteinerTree) -> Cost {
    tree.edges.iter().map(|&edge| graph.costs[edge]).sum()
}

#[test]
fn small_graphs_get_a_cheapest_tree_and_a_valid_bound() {
    let options = Options::default();
    let mut proved = 0;
    for seed in 0..3000 {
        let graph = random_graph(seed, 40, 7);
        let (tree, optimum) = (solve(&graph, seed, &Budget::new(&options)), optimum(&graph));
        assert_is_tree(&graph, &tree);
        assert!(tree.lower_bound <= optimum, "seed {seed}");
        assert_eq!(cost(&graph, &tree), optimum, "seed {seed}");
        proved += usize::from(tree.lower_bound == optimum);
    }
    assert!(proved >= 2970, "{proved}");
}

#[test]
fn reductions_keep_the_optimum() {
    let options = Options::default();
    for seed in 0..3000 {
        let graph = random_graph(seed, 20, 7);
        let mut reduction = Reduction::new(&graph);
        reduction.reduce(&Budget::new(&options));
        assert_eq!(
            reduction.fixed_cost + optimum(&reduction.graph()),
            optimum(&graph),
            "seed {seed}"
        );
    }
}

/// Apart from the search, whose good trees would hide a false bound.
#[test]
fn no_tree_undercuts_the_dual_ascent_or_the_bound_of_one_of_its_edges() {
    let options = Options::default();
    for seed in 0..2000 {
        let graph = random_graph(seed, 25, 6);
        let ascent = DualAscent::run(&graph, &graph.terminals, &Budget::new(&options));
        assert!(ascent.lower_bound <= optimum(&graph), "seed {seed}");
        let (bounds, random) = (ascent.edge_bounds(&graph), &mut seeded(seed));
        for _ in 0..10 {
            let weights: Vec<Cost> =
                graph.costs.iter().map(|&it| it * random.random_range(1..4)).collect();
            let tree = Tree::by_shortest_paths(&graph, ascent.root, &graph.is_terminal, |arc| {
                weights[arc / 2]
            });
            assert!(tree.edges.iter().all(|&edge| bounds[edge] <= tree.cost), "seed {seed}");
        }
    }
}

#[test]
fn local_search_inserts_and_eliminates_a_branching_vertex() {
    let options = Options::default();
    let ends = vec![[0, 1], [1, 2], [0, 3], [1, 3], [2, 3]];
    for (spoke, start, best) in [(6, 0..2, 18), (7, 2..5, 20)] {
        let costs = [10, 10, spoke, spoke, spoke].map(Cost).to_vec();
        let graph = SteinerGraph::new(ends.clone(), costs, vec![true, true, true, false]);
        let tree = improve(&graph, Tree::spanning(&graph, start), &Budget::new(&options));
        assert_eq!(tree.cost, Cost(best));
    }
}

#[test]
fn a_spent_budget_still_gives_a_tree() {
    let options = Options { time_limit: Some(Duration::ZERO), ..Options::default() };
    for seed in 0..300 {
        let graph = random_graph(seed, 40, 6);
        let tree = solve(&graph, seed, &Budget::new(&options));
        assert_is_tree(&graph, &tree);
        assert!(tree.lower_bound <= optimum(&graph), "seed {seed}");
    }
}

#[test]
fn large_graphs_get_a_small_gap_and_the_same_tree_on_any_number_of_threads() {
    let options = Options::default();
    for seed in 0..8 {
        let graph = random_graph(seed, 1000, 150);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve(&graph, seed, &Budget::new(&options)))
        });
        assert_is_tree(&graph, &one);
        assert_eq!((&one.edges, one.lower_bound), (&three.edges, three.lower_bound));
        assert!(
            one.lower_bound <= cost(&graph, &one)
                && cost(&graph, &one) * 98 <= one.lower_bound * 100,
            "seed {seed}"
        );
    }
}
