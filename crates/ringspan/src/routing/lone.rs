//! The safest ring or chain that holds one site alone.
//!
//! Each side in turn is routed anew round the other. Where that is stuck, the edges at fault get a
//! lasting toll and Suurballe's method gives a new pair to start from, as in negotiated congestion
//! routing (McMurchie and Ebeling, 1995).

use rustc_hash::FxHashMap;

use super::graph::RoutingGraph;
use super::ring::{Route, RoutedRing};
use super::separation::{Assessor, Circuit, Tolled, whole_edges};
use crate::graph::disjoint::{PathFinder, PathLimit};
use crate::graph::shortest::{Arc, UNREACHED};
use crate::model::{Cost, Length, Problem};
use crate::params::params;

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

/// The parts of a ring's router that this search borrows.
pub(super) struct LoneRouter<'r, 'a> {
    pub problem: &'a Problem<'a>,
    pub graph: &'a RoutingGraph,
    pub paths: &'r mut PathFinder<'a>,
    pub assessor: &'r mut Assessor,
}

impl LoneRouter<'_, '_> {
    /// The best ring found in place of the `shortest`, with its penalty.
    pub fn safest(mut self, shortest: RoutedRing, is_hurried: bool) -> RoutedRing {
        let baseline = self.assessor.separation.baseline(shortest.sites()[0]);
        let known =
            baseline.and_then(|it| it.ring.as_ref()).filter(|it| it.hubs() == shortest.hubs());
        let Some(known) = known.and_then(|ring| self.graph.ring_from_whole(ring)) else {
            let rounds = if is_hurried { 1 } else { PARAMS.quick_rounds };
            return self.search(shortest, LoneEffort { rounds, work: u64::MAX });
        };
        let mut rings = [shortest, known];
        rings.iter_mut().for_each(|ring| self.assess(ring));
        rings.into_iter().min_by_key(|ring| ring.penalised(self.problem)).expect("two rings")
    }

    fn assess(&mut self, ring: &mut RoutedRing) {
        ring.penalty = self.assessor.penalty(&Circuit::of(self.problem, ring));
    }

    fn work(&self) -> u64 {
        self.paths.work + self.assessor.work()
    }

    /// Only rings within the limit on length replace the `shortest`.
    pub fn search(mut self, mut shortest: RoutedRing, effort: LoneEffort) -> RoutedRing {
        self.assess(&mut shortest);
        if shortest.penalty <= Cost::ZERO {
            return shortest;
        }
        let began = self.work();
        let is_forced = self.assessor.separation.is_forced(shortest.sites()[0])
            || self.assessor.is_exposed_on_bridge(&Circuit::of(self.problem, &shortest));
        let length = shortest.cycle_length.max(Length(1));
        let fee = Length(length.0.saturating_mul(PARAMS.fee_rings)).min(PARAMS.max_fee);
        let fees: &[Length] = if is_forced { &[Length::ZERO] } else { &[fee, Length::ZERO] };
        let rounds =
            if is_forced { effort.rounds.min(PARAMS.forced_rounds) } else { effort.rounds };
        let mut search =
            LoneSearch { router: self, best: shortest.clone(), history: FxHashMap::default() };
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
}

struct LoneSearch<'r, 'a> {
    router: LoneRouter<'r, 'a>,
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
        let LoneRouter { graph, paths, assessor, .. } = &mut self.router;
        let (ends, site) = (ring.hubs(), ring.sites()[0]);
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
        let runs = &self.router.assessor.runs;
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
        for edge in self.router.assessor.exposed_edges(&circuit) {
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
