//! The safest ring or chain that holds one site alone.
//!
//! Each side in turn is routed anew round the other. Where that is stuck, the edges at fault get a
//! lasting toll and Suurballe's method gives a new pair to start from, as in negotiated congestion
//! routing (McMurchie and Ebeling, 1995).

use rustc_hash::FxHashMap;

use super::assessor::whole_edges;
use super::circuit::Circuit;
use super::steering::Tolled;
use crate::graph::disjoint::PathLimit;
use crate::graph::shortest::{Arc, UNREACHED};
use crate::model::{Cost, Length};
use crate::params::params;
use crate::routing::ring::{Route, RoutedRing};
use crate::routing::ring_router::RingRouter;

params! {
    const PARAMS: LoneParams {
        /// The pairs to start from, for a baseline and within a search.
        thorough_rounds: usize = 16,
        quick_rounds: usize = 2,
        /// The same for a site that is known to be at risk in any ring.
        forced_rounds: usize = 3,
        /// How often the sides take turns.
        turns: usize = 4,
        /// An edge at fault gets this share of the shortest ring as a toll, times the round.
        history_share: f64 = 0.05,
        /// The toll for putting the site at risk, in shortest rings, and at most.
        fee_rings: i64 = 1000,
        max_fee: Length = Length(1 << 52),
        /// The vertices after which a path search gives up, and so many more for each arc.
        expansions: usize = 10_000,
        expansions_per_arc: usize = 100,
    }
}

#[derive(Clone, Copy)]
pub(super) struct LoneEffort {
    rounds: usize,
    /// The expanded vertices after which no further round begins.
    work: u64,
}

impl LoneEffort {
    pub fn thorough(work: u64) -> Self {
        Self { rounds: PARAMS.thorough_rounds, work }
    }
}

/// The best ring found in place of the `shortest`, with its penalty.
pub(crate) fn safest_lone(router: &mut RingRouter, shortest: RoutedRing) -> RoutedRing {
    let (problem, graph) = (router.problem, router.graph);
    let baseline = graph.separation.as_deref().and_then(|it| it.baseline(shortest.sites()[0]));
    let known = baseline.and_then(|it| it.ring.as_ref()).filter(|it| it.hubs() == shortest.hubs());
    match known.and_then(|ring| graph.ring_from_whole(ring)) {
        Some(known) => {
            let mut rings = [shortest, known];
            rings.iter_mut().for_each(|ring| router.assess(ring));
            rings.into_iter().min_by_key(|ring| ring.penalised(problem)).expect("two rings")
        }
        None => {
            let rounds = if router.hurried { 1 } else { PARAMS.quick_rounds };
            search_lone(router, shortest, LoneEffort { rounds, work: u64::MAX })
        }
    }
}

/// Only rings within the limit on length replace the `shortest`.
pub(super) fn search_lone(
    router: &mut RingRouter,
    mut shortest: RoutedRing,
    effort: LoneEffort,
) -> RoutedRing {
    router.assess(&mut shortest);
    let (problem, site, began) = (router.problem, shortest.sites()[0], router.work());
    let Some(assessor) = router.assessor.as_mut() else { return shortest };
    if shortest.penalty <= Cost::ZERO {
        return shortest;
    }
    let is_forced = assessor.separation.is_forced(site)
        || assessor.is_exposed_on_bridge(&Circuit::of(problem, &shortest));
    let length = shortest.cycle_length.max(Length(1));
    let fee = Length(length.0.saturating_mul(PARAMS.fee_rings)).min(PARAMS.max_fee);
    let fees: &[Length] = if is_forced { &[Length::ZERO] } else { &[fee, Length::ZERO] };
    let rounds = if is_forced { effort.rounds.min(PARAMS.forced_rounds) } else { effort.rounds };
    let mut search = LoneSearch { router, best: shortest.clone(), history: FxHashMap::default() };
    let mut start = Some(shortest);
    for round in 1..=rounds {
        let Some(ring) = start.take().or_else(|| search.fresh_pair()) else { break };
        let toll = Length((PARAMS.history_share * length.0 as f64) as i64 * round as i64 + 1);
        for &fee in fees {
            for side in [0, 1] {
                let stuck = search.take_turns(ring.clone(), side, fee);
                search.blame(&stuck, toll);
            }
            if search.best.penalty <= Cost::ZERO {
                return search.best;
            }
        }
        if search.router.work() - began > effort.work {
            break;
        }
    }
    search.best
}

struct LoneSearch<'r, 'a> {
    router: &'r mut RingRouter<'a>,
    best: RoutedRing,
    /// By edge of the whole network.
    history: FxHashMap<u32, Length>,
}

impl LoneSearch<'_, '_> {
    /// Reroutes one side after the other, and returns the ring at which that ends.
    fn take_turns(&mut self, mut ring: RoutedRing, first: usize, fee: Length) -> RoutedRing {
        for turn in 0..PARAMS.turns {
            let side = (first + turn) % 2;
            let Some(route) = self.around_other_side(&ring, side, fee) else { break };
            if turn > 0 && route.arcs == ring.routes[side].arcs {
                break;
            }
            ring.routes[side] = route;
            self.offer(&mut ring);
        }
        ring
    }

    /// Searches from the site, as a toll near the goal is paid only after all else is explored.
    fn around_other_side(&mut self, ring: &RoutedRing, side: usize, fee: Length) -> Option<Route> {
        let RingRouter { graph, paths, assessor, .. } = &mut *self.router;
        let (assessor, ends, site) = (assessor.as_mut()?, ring.hubs(), ring.sites()[0]);
        let mut legs: [&[Arc]; 2] = [&ring.routes[0].arcs, &ring.routes[1].arcs];
        legs[side] = &[];
        assessor.load(&Circuit::lone(ends, site, legs));
        paths.open_for(graph.end_vertices(ends));
        paths.close(legs[1 - side]);
        let goal = graph.goal([ends.first, ends.last][side]);
        let guide = assessor.tolled(&goal, side, fee, |_| false);
        let arcs = paths.path(graph.vertex(site), &guide, limit(ring))?;
        Some(if side == 0 { Route::backwards(graph, &arcs) } else { Route::new(graph, &arcs) })
    }

    /// The shortest disjoint pair under the tolls so far.
    fn fresh_pair(&mut self) -> Option<RoutedRing> {
        let (graph, mut ring) = (self.router.graph, self.best.clone());
        let (ends, site) = (graph.end_vertices(ring.hubs()), ring.sites()[0]);
        if ends.contains(&graph.vertex(site)) {
            return None;
        }
        let runs = &self.router.assessor.as_ref()?.runs;
        let toll = |arc: Arc| {
            whole_edges(runs, &arc).filter_map(|it| self.history.get(&it)).copied().sum()
        };
        let (paths, is_ring) = (&mut self.router.paths, ends[0] == ends[1]);
        let (starts, goal) =
            if is_ring { ([graph.vertex(site); 2], ring.hub) } else { (ends, site) };
        paths.open_for(ends);
        let [out, back] =
            paths.pair(starts, &Tolled { guide: &graph.goal(goal), toll }, limit(&ring))?;
        ring.routes = match is_ring {
            true => vec![Route::backwards(graph, &out), Route::new(graph, &back)],
            false => vec![Route::new(graph, &out), Route::backwards(graph, &back)],
        };
        self.offer(&mut ring);
        Some(ring)
    }

    fn offer(&mut self, ring: &mut RoutedRing) {
        let problem = self.router.problem;
        ring.measure(problem);
        self.router.assess(ring);
        let score = |ring: &RoutedRing| -> Cost { ring.penalty + ring.cycle_length.cable_cost() };
        if score(ring) < score(&self.best) && problem.limits.allow_length(ring.cycle_length) {
            self.best.clone_from(ring);
        }
    }

    fn blame(&mut self, ring: &RoutedRing, toll: Length) {
        let circuit = Circuit::of(self.router.problem, ring);
        for edge in self.router.assessor.iter_mut().flat_map(|it| it.exposed_edges(&circuit)) {
            *self.history.entry(edge).or_default() += toll;
        }
    }
}

fn limit(ring: &RoutedRing) -> PathLimit {
    let arcs: usize = ring.routes.iter().map(|route| route.arcs.len()).sum();
    PathLimit {
        length: UNREACHED,
        expansions: PARAMS.expansions + PARAMS.expansions_per_arc * arcs,
    }
}
