use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustworkx_core::max_weight_matching::max_weight_matching;
use rustworkx_core::petgraph::graph::UnGraph;

use super::*;
use crate::Options;
use crate::model::Problem;
use crate::testing::shapes::{self, SHAPES};

type Edge = (usize, usize, i64);

/// The library maximises what pairs save over staying alone.
fn cheapest_by_rustworkx(lone: &[i64], edges: &[Edge]) -> i64 {
    let mut graph = UnGraph::<(), i64>::default();
    let nodes: Vec<_> = lone.iter().map(|_| graph.add_node(())).collect();
    for &(a, b, cost) in edges {
        graph.add_edge(nodes[a], nodes[b], lone[a] + lone[b] - cost);
    }
    let saving = |edge: rustworkx_core::petgraph::graph::EdgeReference<i64>| {
        Ok::<_, ()>(i128::from(*edge.weight()))
    };
    let pairs = max_weight_matching(&graph, false, saving, false).unwrap();
    let saved = |&(a, b): &(usize, usize)| graph[graph.find_edge(nodes[a], nodes[b]).unwrap()];
    lone.iter().sum::<i64>() - pairs.iter().map(saved).sum::<i64>()
}

#[test]
fn blossom_agrees_with_rustworkx_on_thousands_of_graphs() {
    let options = Options::default();
    for seed in 0..4000 {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let size = rng.random_range(0..if seed % 20 == 0 { 90 } else { 24 });
        let largest = [1, 4, 30, 1_000_000_000][rng.random_range(0..4)];
        let density = [0.08, 0.2, 0.5, 1.0][rng.random_range(0..4)];
        // Dear lone vertices ask for a perfect matching, where there is one.
        let dearest_lone = [largest, 100 * largest][rng.random_range(0..2)];
        let lone: Vec<i64> = (0..size).map(|_| rng.random_range(0..=dearest_lone)).collect();
        let pairs = (0..size).flat_map(|a| (0..a).map(move |b| (a, b)));
        let mut edges: Vec<Edge> = Vec::new();
        for (a, b) in pairs {
            if rng.random_bool(density) {
                let edge = (a, b, rng.random_range(-largest / 4..=largest));
                edges.insert(rng.random_range(0..=edges.len()), edge);
            }
        }

        // Edges come in up to four batches, which tests the repair between runs.
        let mut blossom = Blossom::new(&lone);
        for batch in edges.chunks(edges.len() / rng.random_range(1..=4) + 1) {
            batch.iter().for_each(|&(a, b, cost)| blossom.add_edge(a, b, cost));
            assert!(blossom.run(&Budget::new(&options)));
        }
        let duals = Duals::new(blossom.nested());
        assert!(edges.iter().all(|&(a, b, cost)| !duals.undercut_by(a, duals.span(b), cost)));
        let mut unpaid = lone.clone();
        let mut total = 0;
        for (a, b) in blossom.into_pairs() {
            total += edges.iter().find(|edge| (edge.1, edge.0) == (a, b)).unwrap().2;
            assert!(unpaid[a] >= 0 && unpaid[b] >= 0, "seed {seed}: matched twice");
            (unpaid[a], unpaid[b]) = (-1, -1);
        }
        total += unpaid.iter().filter(|&&price| price >= 0).sum::<i64>();
        assert_eq!(total, cheapest_by_rustworkx(&lone, &edges), "seed {seed}");
    }
}

#[test]
fn pricing_finds_the_optimum_of_the_complete_graph() {
    let options = Options::default();
    for seed in 0..4 * SHAPES {
        let instance = shapes::instance(seed, 101 + seed as usize, 1);
        let problem = Problem::new(&instance, &options.rules).unwrap();
        let prices = Links(&problem);
        let space = SpatialIndex::new(&problem, problem.sites().collect());
        let matching = minimum_matching(&space, &prices, &Budget::new(&options));
        assert!(matching.optimal);
        assert_eq!(2 * matching.pairs.len() + matching.lone.len(), problem.sites().len());
        let paired: Cost = matching.pairs.iter().map(|&(a, b)| problem.cost(a, b)).sum();
        let total = paired + matching.lone.iter().map(|&site| prices.lone(site)).sum();

        let sites = space.nodes();
        let lone: Vec<i64> = sites.iter().map(|&site| prices.lone(site).0).collect();
        let pairs = (0..sites.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let edges: Vec<Edge> =
            pairs.map(|(a, b)| (a, b, problem.cost(sites[a], sites[b]).0)).collect();
        assert_eq!(total.0, cheapest_by_rustworkx(&lone, &edges), "seed {seed}");
    }
}
