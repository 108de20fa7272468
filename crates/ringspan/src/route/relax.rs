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

pub(super) struct Relaxed {
    pub instance: Instance,
    /// Whether every entry is a shortest path.
    pub is_exact: bool,
}

/// The places nearest to one, with their distances.
struct Ball {
    members: Vec<(Node, Cost)>,
    /// No other place is nearer; `UNREACHED` if no other can be reached at all.
    radius: Cost,
}

/// With `insist`, only the clock keeps it from finding every shortest path.
pub(super) fn relax(problem: &Problem, area: &Area, insist: bool, budget: &Budget) -> Relaxed {
    let size = problem.nodes().len();
    let balls = balls(problem, area, insist, budget);
    let is_exact = balls.iter().flatten().all(|ball| ball.radius == UNREACHED);
    let pieces = &problem.instance.metric().joints().pieces;
    let no_way = problem.scale_cost(problem.instance.metric().longest());
    let radii: Vec<Cost> = (balls.iter())
        .map(|ball| ball.as_ref().map_or(UNREACHED, |ball| ball.radius).min(no_way))
        .collect();
    let bearings: Vec<_> = (problem.nodes())
        .filter_map(|node| area.goal(node).bearings.get(area.vertex(node) as usize).copied())
        .collect();
    // Each ball also tells its members of its centre, which keeps the matrix symmetric.
    let mut known: Vec<Vec<(Node, Cost)>> = vec![Vec::new(); size];
    for (centre, ball) in balls.iter().enumerate().filter(|_| !is_exact) {
        let members = ball.iter().flat_map(|ball| &ball.members);
        members.for_each(|&(member, distance)| known[member].push((centre, distance)));
    }
    let guided: Vec<(Node, &[Cost])> =
        problem.nodes().filter_map(|node| Some((node, area.goal(node).distances?))).collect();

    let mut entries = vec![0.0; size * size];
    entries.par_chunks_mut(size).enumerate().for_each(|(a, row)| {
        let mut set = |b: Node, cost: Cost| row[b] = problem.real_cost(cost);
        let capped = |cost: Cost| if cost == UNREACHED { no_way } else { cost };
        let Some(ball) = &balls[a] else {
            let goal = area.goal(a);
            return problem.nodes().for_each(|b| set(b, capped(goal.estimate(area.vertex(b)))));
        };
        for b in problem.nodes() {
            let least = radii[a].max(radii[b]).max(bearings[a].gap(&bearings[b]));
            set(b, if pieces[a] == pieces[b] { least } else { no_way });
        }
        ball.members.iter().chain(&known[a]).for_each(|&(b, distance)| set(b, distance));
        guided.iter().for_each(|&(b, row)| set(b, capped(row[area.vertex(a) as usize])));
    });
    Relaxed { instance: problem.instance.with_trusted_matrix(entries), is_exact }
}

/// `None` for a place whose distances the area holds already.
fn balls(problem: &Problem, area: &Area, insist: bool, budget: &Budget) -> Vec<Option<Ball>> {
    let (graph, size) = (area.graph(), problem.nodes().len());
    let mut places_at: Vec<Vec<Node>> = vec![Vec::new(); graph.vertex_count()];
    problem.nodes().for_each(|node| places_at[area.vertex(node) as usize].push(node));
    let wanted =
        if insist || size * graph.vertex_count() <= MOST_EXACT_WORK { size } else { NEAR_PLACES };
    let ball = |sweep: &mut Sweep, centre: Node| {
        if area.goal(centre).distances.is_some() {
            return None;
        }
        let wanted = match budget.spent() {
            _ if problem.hubs().contains(&centre) => size,
            true => NEAREST_PLACES,
            false => wanted,
        };
        let mut ball = Ball { members: Vec::new(), radius: UNREACHED };
        sweep.run([area.vertex(centre)], |vertex, distance| {
            ball.members.extend(places_at[vertex as usize].iter().map(|&node| (node, distance)));
            if ball.members.len() >= wanted && ball.members.len() < size {
                ball.radius = distance;
            }
            ball.members.len() < wanted
        });
        Some(ball)
    };
    // Each share of the work gets a sweep of its own, which costs a pass over the vertices.
    problem.nodes().into_par_iter().with_min_len(64).map_init(|| Sweep::new(graph), ball).collect()
}
