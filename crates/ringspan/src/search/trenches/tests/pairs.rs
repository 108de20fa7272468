//! Suurballe and Tarjan's method against one search for each pair.

use rand::RngExt;

use crate::graph::disjoint::{PathFinder, PathLimit};
use crate::graph::landmarks::Goal;
use crate::graph::shortest::{Edge, Graph, OutArc, UNREACHED};
use crate::model::Length;
use crate::search::trenches::plan::PairDistances;
use crate::testing::seeded;

#[test]
fn all_pairs_at_once_are_as_short_as_each_alone() {
    let mut without_pair = 0;
    for seed in 0..200 {
        let random = &mut seeded(seed);
        let count = random.random_range(2..25);
        let mut ends: Vec<[u32; 2]> =
            (1..count).map(|it| [random.random_range(0..it), it]).collect();
        ends.extend(
            (0..random.random_range(0..count))
                .map(|_| [0; 2].map(|_| random.random_range(0..count))),
        );
        ends.retain(|[a, b]| a != b);
        let edge = |ends| Edge { ends, length: Length(random.random_range(0..9)), reusable: false };
        let mut edges: Vec<Edge> = ends.into_iter().map(edge).collect();
        // Only a bridge may be used twice.
        for index in (0..edges.len()).filter(|_| seed % 2 == 0) {
            let others = [&edges[..index], &edges[index + 1..]].concat();
            let distances = Graph::new(others, vec![true; count as usize]).distances([0]);
            edges[index].reusable = distances.contains(&UNREACHED);
        }
        let graph = Graph::new(edges, vec![true; count as usize]);
        let steps: Vec<Vec<OutArc>> =
            (0..count).map(|vertex| graph.steps(vertex).to_vec()).collect();
        let (mut all, mut finder) = (PairDistances::new(&graph), PathFinder::new(&graph));
        all.find_paths(&steps, 0);
        all.find_pairs(&steps, 0);
        let distances = graph.distances([0]);
        let goal = Goal { vertex: 0, distances: Some(&distances), landmarks: &[] };
        for vertex in 1..count {
            let pair = finder.pair(
                [vertex; 2],
                &goal,
                PathLimit { length: UNREACHED, expansions: usize::MAX },
            );
            let length = pair.map(|paths| graph.length(&paths.concat()));
            assert_eq!(
                (all.path(vertex), all.pair(vertex)),
                (Some(distances[vertex as usize]), length),
                "seed {seed}"
            );
            without_pair += usize::from(length.is_none());
        }
    }
    assert!(without_pair > 100);
}
