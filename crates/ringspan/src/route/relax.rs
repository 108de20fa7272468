//! The plain instance behind one along ducts: the same places, with shortest paths as their costs.
//!
//! No route is shorter than its entry, so whatever bounds the plain instance bounds the real one.
//! That stays true where all shortest paths would take too much time or memory, and far pairs get
//! only a lower bound from a [`PathTable`].

use std::time::Instant;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::area::{Area, MAX_DENSE_PLACES};
use crate::Instance;
use crate::budget::Budget;
use crate::graph::shortest::{Sweep, UNREACHED};
use crate::model::ducts::paths::{PathTable, Row};
use crate::model::{Cost, Node, Problem};

/// Up to this many places times vertices, every shortest path is found: about two seconds' work.
const MAX_EXACT_WORK: usize = 30_000_000;
/// Beyond that, each site learns the way to this many places; good links are among them.
const NEAR_PLACES: usize = 200;
/// The places that each site learns even when time is up.
const MIN_NEAR_PLACES: usize = 8;
/// The most entries in the full rows of hubs: 128 MB.
const MAX_HUB_ENTRIES: usize = 16_000_000;
/// The fewest rows for one task, whose search state costs a pass over the vertices.
const MIN_ROWS_PER_TASK: usize = 64;

pub(super) struct Relaxed {
    pub instance: Instance,
    /// Whether every entry is a shortest path.
    pub is_exact: bool,
}

/// With `insist`, only the clock and memory keep it from finding every shortest path.
pub(super) fn relax(problem: &Problem, area: &Area, insist: bool, budget: &Budget) -> Relaxed {
    let finder = RowFinder::new(problem, area);
    let (graph, size) = (area.graph(), problem.nodes().len());
    let mut rows: Vec<Option<Row>> = vec![None; size];
    // Leaves the rows as they are where `count` gives `None`.
    let mut find = |count: &(dyn Fn(Node) -> Option<usize> + Sync)| {
        let tasks = rows.par_iter_mut().enumerate().with_min_len(MIN_ROWS_PER_TASK);
        tasks.for_each_init(
            || Sweep::new(graph),
            |sweep, (node, row)| {
                if let Some(count) = count(node).filter(|_| !matches!(row, Some(Row::Full(_)))) {
                    *row = Some(finder.row(sweep, node, count));
                }
            },
        );
    };
    let began = Instant::now();
    find(&|_| Some(MIN_NEAR_PLACES));
    let pass_time = began.elapsed();
    let full_hubs = problem.hubs().end.min(MAX_HUB_ENTRIES / size);
    find(&|node| (node < full_hubs && !budget.spent()).then_some(size));
    let is_dense =
        size <= MAX_DENSE_PLACES && (insist || size * graph.vertex_count() <= MAX_EXACT_WORK);
    // The first pass tells how many places for each site the time allows.
    let passes = budget.remaining().map_or(f64::INFINITY, |left| left.div_duration_f64(pass_time));
    let affordable = (passes * MIN_NEAR_PLACES as f64) as usize;
    let count = if is_dense && affordable >= size / 2 { size } else { NEAR_PLACES.min(affordable) };
    find(&|_| (count > MIN_NEAR_PLACES && !budget.spent()).then_some(count));

    let rows: Vec<Row> = rows.into_iter().flatten().collect();
    let is_exact = rows.iter().all(|row| matches!(row, Row::Full(_)));
    let instance = if is_exact {
        let mut entries = Vec::with_capacity(size * size);
        for row in rows {
            let Row::Full(paths) = row else { continue };
            entries.extend(paths.into_iter().map(|path| problem.real_cost(path)));
        }
        problem.instance.with_metric(problem.instance.metric().with_trusted_matrix(entries))
    } else {
        problem.instance.with_metric(problem.instance.metric().with_paths(finder.table(rows)))
    };
    Relaxed { instance, is_exact }
}

struct RowFinder<'a> {
    problem: &'a Problem<'a>,
    area: &'a Area,
    /// For each vertex.
    places_at: Vec<Vec<u32>>,
    no_path: Cost,
}

impl<'a> RowFinder<'a> {
    fn new(problem: &'a Problem<'a>, area: &'a Area) -> Self {
        let mut places_at = vec![Vec::new(); area.graph().vertex_count()];
        problem.nodes().for_each(|node| places_at[area.vertex(node) as usize].push(node as u32));
        let no_path = problem.scale_cost(problem.instance.metric().longest());
        Self { problem, area, places_at, no_path }
    }

    /// The paths from `centre` to its `count` nearest places, or to all if those are known.
    fn row(&self, sweep: &mut Sweep, centre: Node, count: usize) -> Row {
        let (area, nodes) = (self.area, self.problem.nodes());
        let full = |distances: &[Cost]| {
            let paths = nodes.clone().map(|node| distances[area.vertex(node) as usize]);
            Row::Full(paths.map(|it| if it < UNREACHED { it } else { self.no_path }).collect())
        };
        let known = area.goal(centre).distances;
        if let Some(distances) = known.filter(|_| (centre + 1) * nodes.len() <= MAX_HUB_ENTRIES) {
            return full(distances);
        }
        if count >= nodes.len() {
            sweep.run([area.vertex(centre)], |_, _| true);
            return full(sweep.distances());
        }
        let mut paths = FxHashMap::with_capacity_and_hasher(count, Default::default());
        let mut radius = Cost::ZERO;
        paths.insert(centre as u32, radius);
        sweep.run([area.vertex(centre)], |vertex, distance| {
            let places = self.places_at[vertex as usize].iter().take(count - paths.len());
            paths.extend(places.map(|&node| (node, distance)));
            radius = distance;
            paths.len() < count
        });
        Row::Near { paths, radius }
    }

    fn table(&self, rows: Vec<Row>) -> PathTable {
        let Self { problem, area, no_path, .. } = *self;
        let hubs: Vec<_> = problem.hubs().map(|hub| area.vertex(hub)).collect();
        let nearest = area.graph().nearest_sources(&hubs);
        let of_node = |node: Node| area.vertex(node) as usize;
        let nearest_hubs: Vec<_> = problem.nodes().map(|node| nearest[of_node(node)]).collect();
        let landmarks = problem.nodes().map(|it| area.goal(it).landmarks[of_node(it)]).collect();
        PathTable { rows, landmarks, nearest_hubs, no_path, unit: problem.real_cost(Cost(1)) }
    }
}
