//! The plain instance behind one along ducts: the same places, with shortest paths as their costs.
//!
//! No route is shorter than its entry, so whatever bounds the plain instance bounds the real one.
//! That stays true where all shortest paths would take too much time or memory, and far pairs get
//! only a lower bound from a [`PathTable`].

use std::time::Instant;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::graph::{self, RoutingGraph};
use crate::Instance;
use crate::budget::Budget;
use crate::graph::shortest::{Dijkstra, UNREACHED};
use crate::model::ducts::paths::{PathTable, Row};
use crate::model::{Length, Node, Problem};
use crate::params::params;

params! {
    const PARAMS: RelaxationParams {
        /// Up to this many places times vertices, every shortest path is found: two seconds' work.
        max_exact_work: usize = 30_000_000,
        /// Beyond that, the nearest places to which each site gets paths. Good links are among them.
        near_places: usize = 200,
        /// The same when time is up.
        min_near_places: usize = 8,
        /// The most entries in the full rows of hubs: 128 MB.
        max_hub_entries: usize = 16_000_000,
        /// The fewest rows for one task, whose search state costs a pass over the vertices.
        min_rows_per_task: usize = 64,
    }
}

pub(crate) struct Relaxation {
    pub instance: Instance,
    /// Whether every entry is a shortest path.
    pub is_exact: bool,
}

/// With `prefer_exact`, only the clock and memory keep it from finding every shortest path.
pub(crate) fn relax(
    problem: &Problem,
    graph: &RoutingGraph,
    prefer_exact: bool,
    budget: &Budget,
) -> Relaxation {
    let finder = RowFinder::new(problem, graph);
    let size = problem.nodes().len();
    let mut rows: Vec<Option<Row>> = vec![None; size];
    // Leaves the rows as they are where `count` gives `None`.
    let mut find = |count: &(dyn Fn(Node) -> Option<usize> + Sync)| {
        let tasks = rows.par_iter_mut().enumerate().with_min_len(PARAMS.min_rows_per_task);
        tasks.for_each_init(
            || Dijkstra::new(graph),
            |dijkstra, (node, row)| {
                if let Some(count) = count(node).filter(|_| !matches!(row, Some(Row::Full(_)))) {
                    *row = Some(finder.row(dijkstra, node, count));
                }
            },
        );
    };
    let began = Instant::now();
    find(&|_| Some(PARAMS.min_near_places));
    let pass_time = began.elapsed();
    let full_hubs = problem.hubs().end.min(PARAMS.max_hub_entries / size);
    find(&|node| (node < full_hubs && !budget.spent()).then_some(size));
    let is_dense = size <= graph::PARAMS.max_dense_places
        && (prefer_exact || size * graph.vertex_count() <= PARAMS.max_exact_work);
    // The first pass tells how many places for each site the time allows.
    let passes = budget.remaining().map_or(f64::INFINITY, |left| left.div_duration_f64(pass_time));
    let affordable = (passes * PARAMS.min_near_places as f64) as usize;
    let count =
        if is_dense && affordable >= size / 2 { size } else { PARAMS.near_places.min(affordable) };
    find(&|_| (count > PARAMS.min_near_places && !budget.spent()).then_some(count));

    let rows: Vec<Row> = rows.into_iter().flatten().collect();
    let is_exact = rows.iter().all(|row| matches!(row, Row::Full(_)));
    let instance = if is_exact {
        let mut entries = Vec::with_capacity(size * size);
        for row in rows {
            let Row::Full(paths) = row else { continue };
            entries.extend(paths.into_iter().map(|path| problem.real_length(path)));
        }
        problem.instance.with_metric(problem.instance.metric().with_trusted_matrix(entries))
    } else {
        problem.instance.with_metric(problem.instance.metric().with_paths(finder.table(rows)))
    };
    Relaxation { instance, is_exact }
}

struct RowFinder<'a> {
    problem: &'a Problem<'a>,
    graph: &'a RoutingGraph,
    /// For each vertex.
    places_at: Vec<Vec<u32>>,
    no_path: Length,
}

impl<'a> RowFinder<'a> {
    fn new(problem: &'a Problem<'a>, graph: &'a RoutingGraph) -> Self {
        let mut places_at = vec![Vec::new(); graph.vertex_count()];
        problem.nodes().for_each(|node| places_at[graph.vertex(node) as usize].push(node as u32));
        let no_path = problem.scale_length(problem.instance.metric().longest());
        Self { problem, graph, places_at, no_path }
    }

    /// The paths from `centre` to its `count` nearest places, or to all if those are known.
    fn row(&self, dijkstra: &mut Dijkstra, centre: Node, count: usize) -> Row {
        let (graph, nodes) = (self.graph, self.problem.nodes());
        let full = |distances: &[Length]| {
            let paths = nodes.clone().map(|node| distances[graph.vertex(node) as usize]);
            Row::Full(paths.map(|it| if it < UNREACHED { it } else { self.no_path }).collect())
        };
        let known = graph.goal(centre).distances;
        if let Some(distances) =
            known.filter(|_| (centre + 1) * nodes.len() <= PARAMS.max_hub_entries)
        {
            return full(distances);
        }
        if count >= nodes.len() {
            dijkstra.run([graph.vertex(centre)], |_, _| true);
            return full(dijkstra.distances());
        }
        let mut paths = FxHashMap::with_capacity_and_hasher(count, Default::default());
        let mut radius = Length::ZERO;
        paths.insert(centre as u32, radius);
        dijkstra.run([graph.vertex(centre)], |vertex, distance| {
            let places = self.places_at[vertex as usize].iter().take(count - paths.len());
            paths.extend(places.map(|&node| (node, distance)));
            radius = distance;
            paths.len() < count
        });
        Row::Near { paths, radius }
    }

    fn table(&self, rows: Vec<Row>) -> PathTable {
        let Self { problem, graph, no_path, .. } = *self;
        let hubs: Vec<_> = problem.hubs().map(|hub| graph.vertex(hub)).collect();
        let nearest = graph.nearest_sources(&hubs);
        let of_node = |node: Node| graph.vertex(node) as usize;
        let nearest_hubs: Vec<_> = problem.nodes().map(|node| nearest[of_node(node)]).collect();
        let landmarks = problem.nodes().map(|it| graph.goal(it).landmarks[of_node(it)]).collect();
        PathTable { rows, landmarks, nearest_hubs, no_path, unit: problem.real_length(Length(1)) }
    }
}
