//! Changes to one ring, each of which reroutes a link or two around the rest of it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::graph::RoutingGraph;
use super::ring::{Route, RoutedRing};
use super::separation::{Assessor, Circuit};
use crate::graph::disjoint::{PathFinder, PathLimit};
use crate::graph::shortest::{Arc, UNREACHED, reversed};
use crate::model::{Cost, Ends, Length, Node, Problem};
use crate::params::params;

params! {
    const PARAMS: RouterParams {
        /// The vertices after which a search gives up. Successful ones seldom need a tenth of this.
        max_expansions: usize = 3_000,
        /// That limit grows by this much for each arc that the search is to replace.
        expansions_per_arc: usize = 100,
        /// In a hurry the limit is divided by this, since failed searches take most of the time.
        hurry_divisor: usize = 8,
    }
}

const NO_LIMIT: PathLimit = PathLimit { length: UNREACHED, expansions: usize::MAX };

/// Routes that would take the place of others, and the ring's penalty with them.
pub(crate) struct Rerouted<const N: usize> {
    pub routes: [Route; N],
    pub penalty: Cost,
}

/// The two routes that bring a site into a link.
pub(crate) type Detour = Rerouted<2>;

impl<const N: usize> Rerouted<N> {
    pub fn length(&self) -> Length {
        self.routes.iter().map(|route| route.length).sum()
    }

    pub fn penalised(&self) -> Cost {
        self.length().cable_cost() + self.penalty
    }
}

pub(crate) struct RingRouter<'a> {
    /// The relaxed problem, whose costs no route undercuts.
    pub problem: &'a Problem<'a>,
    pub graph: &'a RoutingGraph,
    pub paths: PathFinder<'a>,
    /// `None` without a rule on separation.
    pub assessor: Option<Assessor>,
    /// The lone rings found under that rule, which take many searches each.
    lone_rings: FxHashMap<(Ends, Node), Option<RoutedRing>>,
    /// Whether to give up sooner, as time is up.
    pub hurried: bool,
}

impl<'a> RingRouter<'a> {
    pub fn new(problem: &'a Problem<'a>, graph: &'a RoutingGraph) -> Self {
        Self {
            problem,
            graph,
            paths: PathFinder::new(graph),
            assessor: graph.assessor(),
            lone_rings: FxHashMap::default(),
            hurried: false,
        }
    }

    /// Vertices expanded so far, and other work in that unit.
    pub fn work(&self) -> u64 {
        self.paths.work + self.assessor.as_ref().map_or(0, Assessor::work)
    }

    /// A shortest path, whatever else runs there.
    pub fn shortest(&mut self, from: Node, to: Node) -> Option<Route> {
        self.paths.open_all();
        self.route(from, to, NO_LIMIT)
    }

    /// The best ring or chain that holds `site` alone. In the whole network there is one for any
    /// hubs that the site can reach.
    pub fn lone(&mut self, ends: Ends, site: Node) -> Option<RoutedRing> {
        if self.assessor.is_none() || !self.problem.topology.through_hub() {
            return self.shortest_lone(ends, site);
        }
        if !self.lone_rings.contains_key(&(ends, site)) {
            let (shortest, is_hurried) = (self.shortest_lone(ends, site), self.hurried);
            let ring = shortest.and_then(|it| Some(self.lone_router()?.safest(it, is_hurried)));
            self.lone_rings.insert((ends, site), ring);
        }
        self.lone_rings[&(ends, site)].clone()
    }

    /// The same, whatever the rule on separation.
    pub fn shortest_lone(&mut self, ends: Ends, site: Node) -> Option<RoutedRing> {
        let (problem, graph) = (self.problem, self.graph);
        if !ends.hubs().all(|hub| problem.instance.metric().joints().are_joined(hub, site)) {
            return None;
        }
        if !problem.topology.through_hub() {
            return Some(RoutedRing::new(problem, ends, vec![site], vec![Route::default()]));
        }
        let (start, [first, last]) = (graph.vertex(site), graph.end_vertices(ends));
        self.paths.open_for([first, last]);
        let routes = match (start == first, start == last) {
            (true, true) => Default::default(),
            (true, false) => [Route::default(), self.route(site, ends.last, NO_LIMIT)?],
            (false, true) => [self.route(ends.first, site, NO_LIMIT)?, Route::default()],
            _ if first == last => {
                let [out, back] = self.paths.pair([start; 2], &graph.goal(ends.first), NO_LIMIT)?;
                [Route::backwards(graph, &out), Route::new(graph, &back)]
            }
            _ => {
                let [out, back] = self.paths.pair([first, last], &graph.goal(site), NO_LIMIT)?;
                [Route::new(graph, &out), Route::backwards(graph, &back)]
            }
        };
        Some(RoutedRing::new(problem, ends, vec![ends.first, site], routes.into()))
    }

    /// A hub ring that is not built, with other hubs at its ends, if its routes are then shorter than
    /// `limit`.
    pub fn rehomed(&mut self, ring: &RoutedRing, ends: Ends, limit: Length) -> Option<RoutedRing> {
        if let [site] = *ring.sites() {
            return self.lone(ends, site).filter(|lone| lone.cycle_length < limit);
        }
        let mut new = RoutedRing { hub: ends.first, second_hub: ends.second_hub(), ..ring.clone() };
        new.stops[0] = ends.first;
        let mut moved = vec![0, ring.routes.len() - 1];
        moved.retain(|&link| new.ends(link) != ring.ends(link));
        moved.iter().for_each(|&link| new.routes[link] = Route::default());
        new.measure(self.problem);
        for link in moved {
            let room = limit - new.cycle_length;
            [new.routes[link]] = self.route_link(&new, link, room)?.routes;
            new.measure(self.problem);
        }
        // Other ends excuse other bridges, so the routes that stay may break the rule now.
        self.assess(&mut new);
        self.graph.allows(&new).then_some(new)
    }

    /// The two routes that would take the place of one to bring in `site`, if together they are
    /// shorter than `limit`.
    pub fn detour(
        &mut self,
        ring: &RoutedRing,
        link: usize,
        site: Node,
        limit: Length,
    ) -> Option<Detour> {
        let (graph, vertex, old) = (self.graph, self.graph.vertex(site), &ring.routes[link]);
        let passed = match self.graph.vertex(ring.stops[link]) == vertex {
            true => Some(0),
            false => old.arcs.iter().position(|&arc| graph.head(arc) == vertex).map(|at| at + 1),
        };
        // A lifted link has no route to split.
        let [from, to] = ring.ends(link).map(|end| self.graph.vertex(end));
        let Some(passed) = passed.filter(|_| from == to || !old.arcs.is_empty()) else {
            return self.routes_through(ring, link..link + 1, site, limit);
        };
        if old.length >= limit {
            return None;
        }
        let (before, after) = old.arcs.split_at(passed);
        let routes = [before, after].map(|arcs| Route::new(graph, arcs));
        let mut split = Detour { routes, penalty: ring.penalty };
        if let Some(assessor) = &mut self.assessor {
            let grown = with_stop(ring, link, site, split.routes.clone());
            split.penalty = assessor.penalty(&Circuit::of(self.problem, &grown));
        }
        let is_worse = split.penalty > ring.penalty;
        let other = is_worse.then(|| self.routes_through(ring, link..link + 1, site, limit));
        [split].into_iter().chain(other.flatten()).min_by_key(Detour::penalised)
    }

    /// Puts in the routes that [`detour`](Self::detour) found.
    pub fn insert(&self, ring: &mut RoutedRing, link: usize, site: Node, detour: Detour) {
        ring.stops.insert(link + 1, site);
        ring.routes.splice(link..=link, detour.routes);
        ring.penalty = detour.penalty;
        ring.measure(self.problem);
    }

    /// Removes the sites that `goes` picks, and reroutes the links that join up in their place.
    pub fn remove(&mut self, ring: &mut RoutedRing, goes: impl Fn(Node) -> bool) {
        let stays = |stop: Node| stop == ring.hub || !goes(stop);
        let (Some(first), true) = (
            ring.stops.iter().position(|&stop| stays(stop)),
            ring.sites().iter().any(|&site| stays(site)),
        ) else {
            *ring = RoutedRing::default();
            return;
        };
        ring.stops.rotate_left(first);
        ring.routes.rotate_left(first);
        let (mut routes, mut merged): (Vec<Route>, _) =
            (Vec::with_capacity(ring.routes.len()), vec![]);
        for (&stop, route) in ring.stops.iter().zip(ring.routes.drain(..)) {
            match routes.last_mut() {
                Some(last) if !stays(stop) => {
                    let arcs = last.arcs.iter().chain(&*route.arcs).copied().collect();
                    *last = Route { arcs, length: last.length + route.length };
                    merged.push(routes.len() - 1);
                }
                _ => routes.push(route),
            }
        }
        ring.stops.retain(|&stop| stays(stop));
        ring.routes = routes;
        ring.restore_built();
        self.assess(ring);
        merged.dedup();
        for link in merged {
            self.shorten(ring, link);
        }
        ring.measure(self.problem);
    }

    /// Reroutes the two links at each stop where they are longer than shortest paths, or the ring
    /// has a penalty. Built links stay.
    pub fn reroute(&mut self, ring: &mut RoutedRing) {
        self.assess(ring);
        let count = ring.stops.len();
        for stop in (usize::from(ring.second_hub.is_some())..count).filter(|_| count > 1) {
            let before = (stop + count - 1) % count;
            let (node, [from, _], [_, to]) = (ring.stops[stop], ring.ends(before), ring.ends(stop));
            let length = ring.routes[before].length + ring.routes[stop].length;
            let limit = self.worthwhile(ring, length);
            if limit <= self.problem.length(node, from) + self.problem.length(node, to) {
                continue;
            }
            let is_fixed =
                |link: usize| ring.routes[link].arcs.is_empty() || ring.built_route(link).is_some();
            if is_fixed(before) || is_fixed(stop) {
                self.shorten(ring, before);
                self.shorten(ring, stop);
            } else if let Some(new) = self.routes_through(ring, before..before + 2, node, limit)
                && new.penalised() < length.cable_cost() + ring.penalty
            {
                ring.penalty = new.penalty;
                [ring.routes[before], ring.routes[stop]] = new.routes;
            }
        }
        ring.measure(self.problem);
        self.assess_one_link(ring);
    }

    /// What routes in place of some of this `length` must stay under to be of use.
    fn worthwhile(&self, ring: &RoutedRing, length: Length) -> Length {
        if ring.penalty <= Cost::ZERO {
            return length;
        }
        let cycle: Length = ring.routes.iter().map(|route| route.length).sum();
        let spoke = if self.problem.topology.through_hub() { Length::ZERO } else { ring.spoke };
        let slack = self.problem.limits.max.length - cycle - spoke + Length(1);
        length + ring.penalty.cable_length().min(slack).max(Length::ZERO)
    }

    fn shorten(&mut self, ring: &mut RoutedRing, link: usize) {
        if ring.built_route(link).is_some() {
            return;
        }
        let ([from, to], length) = (ring.ends(link), ring.routes[link].length);
        let limit = self.worthwhile(ring, length);
        if self.graph.vertex(from) == self.graph.vertex(to) {
            if !std::mem::take(&mut ring.routes[link]).arcs.is_empty() {
                self.assess(ring);
            }
        } else if limit > self.problem.length(from, to)
            && let Some(new) = self.route_link(ring, link, limit)
            && new.penalised() < length.cable_cost() + ring.penalty
        {
            ring.penalty = new.penalty;
            [ring.routes[link]] = new.routes;
        }
    }

    /// The best route for `link` that is shorter than `length`.
    fn route_link(
        &mut self,
        ring: &RoutedRing,
        link: usize,
        length: Length,
    ) -> Option<Rerouted<1>> {
        let (graph, [from, to]) = (self.graph, ring.ends(link));
        let limit = self.close_all_but(ring, link..link + 1, length);
        let route = self.route(from, to, limit)?;
        if self.assessor.is_none() {
            return Some(Rerouted { routes: [route], penalty: Cost::ZERO });
        }
        let is_forwards = graph.goal(to).distances.is_some();
        let turn =
            |arcs: &[Arc]| if is_forwards { arcs.to_vec() } else { reversed(arcs).collect() };
        let [start, goal] = if is_forwards { [from, to] } else { [to, from] };
        let (starts, shortest) = ([graph.vertex(start)], [turn(&route.arcs)]);
        let ([arcs], penalty) = self.steer(ring, link..link + 1, starts, goal, limit, shortest);
        Some(Rerouted { routes: [Route::new(graph, &turn(&arcs))], penalty })
    }

    /// The best two routes through `node` that could replace the `freed` ones.
    fn routes_through(
        &mut self,
        ring: &RoutedRing,
        freed: Range<usize>,
        node: Node,
        length: Length,
    ) -> Option<Detour> {
        let (graph, count) = (self.graph, ring.stops.len());
        let ends = [ring.ends(freed.start)[0], ring.ends((freed.end - 1) % count)[1]];
        let ends = ends.map(|stop| graph.vertex(stop));
        self.paths.open_for(graph.end_vertices(ring.hubs()));
        let mut others = (freed.end..freed.start + count).map(|link| &ring.routes[link % count]);
        let would_pass_twice = ends[0] == ends[1]
            && !self.paths.is_reusable(ends[0])
            && others.any(|route| !route.arcs.is_empty());
        if would_pass_twice || ends.contains(&self.graph.vertex(node)) {
            return None;
        }
        let limit = self.close_all_but(ring, freed.clone(), length);
        let shortest = self.paths.pair(ends, &self.graph.goal(node), limit)?;
        let ([there, back], penalty) = self.steer(ring, freed, ends, node, limit, shortest);
        Some(Detour {
            routes: [Route::new(graph, &there), Route::backwards(graph, &back)],
            penalty,
        })
    }

    /// Closes the ring's other routes, and returns the limit for a search that replaces these.
    /// The range may run past the last link, on to the first.
    fn close_all_but(
        &mut self,
        ring: &RoutedRing,
        freed: Range<usize>,
        length: Length,
    ) -> PathLimit {
        let count = ring.routes.len();
        close_others(&mut self.paths, self.graph, ring, freed.clone());
        let arcs: usize = freed.map(|link| ring.routes[link % count].arcs.len()).sum();
        let expansions = PARAMS.max_expansions + PARAMS.expansions_per_arc * arcs;
        PathLimit {
            length,
            expansions: expansions / if self.hurried { PARAMS.hurry_divisor } else { 1 },
        }
    }

    /// Searches towards whichever end has the better heuristic.
    fn route(&mut self, from: Node, to: Node, limit: PathLimit) -> Option<Route> {
        let (graph, goal) = (self.graph, self.graph.goal(to));
        let arcs: Vec<Arc> = if goal.distances.is_some() {
            self.paths.path(graph.vertex(from), &goal, limit)?
        } else {
            reversed(&self.paths.path(graph.vertex(to), &graph.goal(from), limit)?).collect()
        };
        Some(Route::new(graph, &arcs))
    }
}

pub(super) fn close_others(
    paths: &mut PathFinder,
    graph: &RoutingGraph,
    ring: &RoutedRing,
    freed: Range<usize>,
) {
    let count = ring.routes.len();
    paths.open_for(graph.end_vertices(ring.hubs()));
    for link in freed.end..freed.start + count {
        paths.close(&ring.routes[link % count].arcs);
    }
}

/// A copy of `ring` with `site` in a link, which is not measured.
pub(super) fn with_stop(
    ring: &RoutedRing,
    link: usize,
    site: Node,
    routes: [Route; 2],
) -> RoutedRing {
    let mut grown = ring.clone();
    grown.stops.insert(link + 1, site);
    grown.routes.splice(link..=link, routes);
    grown
}
