//! The plain instance behind one along ducts: the same places, with shortest paths as a matrix.
//!
//! No route is shorter than its entry, so whatever bounds the plain instance bounds the real one.
//! That stays true where all shortest paths would take too long, and far pairs get an entry that is
//! only known not to be too high.

use rayon::prelude::*;

use super::area::Area;
use crate::Instance;
use crate::budget::Budget;
use crate::graph::shortest::{Sweep, UNREACHED};
use crate::model::{Cost, Node, Problem};

/// Up to this many places times vertices, every shortest path is found: about two seconds' work.
const MOST_EXACT_WORK: usize = 30_000_000;
/// Beyond that, each site learns the way to this many places; good links are among them.
const NEAR_PLACES: usize = 200;
/// What a site learns even when time is up.
const NEAREST_PLACES: usize = 8;
/// Each share of the rows gets a sweep of its own, which costs a pass over the vertices.
const FEWEST_ROWS: usize = 64;

pub(super) struct Relaxed {
    pub instance: Instance,
    /// Whether every entry is a shortest path.
    pub is_exact: bool,
}

/// The places nearest to one, where its search stopped before it had met all.
struct Ball {
    members: Vec<(Node, Cost)>,
    /// No other place is nearer.
    radius: Cost,
}

/// With `insist`, only the clock keeps it from finding every shortest path.
pub(super) fn relax(problem: &Problem, area: &Area, insist: bool, budget: &Budget) -> Relaxed {
    let (graph, size) = (area.graph(), problem.nodes().len());
    let mut places_at: Vec<Vec<Node>> = vec![Vec::new(); graph.vertex_count()];
    problem.nodes().for_each(|node| places_at[area.vertex(node) as usize].push(node));
    let is_small = size * graph.vertex_count() <= MOST_EXACT_WORK;
    let no_way = problem.scale_cost(problem.instance.metric().longest());
    let explore = |sweep: &mut Sweep, (centre, row): (Node, &mut [f64])| {
        if let Some(distances) = area.goal(centre).distances {
            for (node, entry) in row.iter_mut().enumerate() {
                let distance = distances[area.vertex(node) as usize];
                *entry = problem.real_cost(if distance < UNREACHED { distance } else { no_way });
            }
            return None;
        }
        let wanted = match budget.spent() {
            _ if problem.hubs().contains(&centre) => size,
            true => NEAREST_PLACES,
            false if insist || is_small => size,
            false => NEAR_PLACES,
        };
        let mut ball = Ball { members: Vec::new(), radius: Cost::ZERO };
        sweep.run([area.vertex(centre)], |vertex, distance| {
            ball.members.extend(places_at[vertex as usize].iter().map(|&node| (node, distance)));
            ball.radius = distance;
            ball.members.len() < wanted
        });
        if (wanted..size).contains(&ball.members.len()) {
            return Some(ball);
        }
        row.fill(problem.real_cost(no_way));
        ball.members.iter().for_each(|&(node, distance)| row[node] = problem.real_cost(distance));
        None
    };
    let mut entries = vec![0.0; size * size];
    let rows = entries.par_chunks_mut(size).enumerate().with_min_len(FEWEST_ROWS);
    let balls: Vec<Option<Ball>> = rows.map_init(|| Sweep::new(graph), explore).collect();
    let is_exact = balls.iter().all(Option::is_none);
    if !is_exact {
        estimate(problem, area, &balls, no_way, &mut entries);
    }
    Relaxed { instance: problem.instance.with_trusted_matrix(entries), is_exact }
}

/// Fills the rows of the places that have only a ball. The other rows are complete.
fn estimate(
    problem: &Problem,
    area: &Area,
    balls: &[Option<Ball>],
    no_way: Cost,
    entries: &mut [f64],
) {
    let (size, joints) = (balls.len(), problem.instance.metric().joints());
    let radii: Vec<Cost> =
        balls.iter().map(|it| it.as_ref().map_or(no_way, |it| it.radius)).collect();
    let bearings: Vec<_> =
        problem.nodes().map(|it| area.goal(it).bearings[area.vertex(it) as usize]).collect();
    entries.par_chunks_mut(size).enumerate().filter(|(a, _)| balls[*a].is_some()).for_each(
        |(a, row)| {
            for (b, entry) in row.iter_mut().enumerate() {
                let least = radii[a].max(radii[b]).max(bearings[a].gap(&bearings[b]));
                *entry = problem.real_cost(if joints.are_joined(a, b) { least } else { no_way });
            }
        },
    );
    let incomplete: Vec<Node> = problem.nodes().filter(|&node| balls[node].is_some()).collect();
    for (a, ball) in balls.iter().enumerate() {
        let Some(ball) = ball else {
            incomplete.iter().for_each(|&b| entries[b * size + a] = entries[a * size + b]);
            continue;
        };
        for &(b, distance) in &ball.members {
            let entry = problem.real_cost(distance);
            (entries[a * size + b], entries[b * size + a]) = (entry, entry);
        }
    }
}
