//! Changes to one ring, each of which reroutes a leg or two around the rest of it.

use std::ops::Range;

use super::area::Area;
use super::ring::{Leg, Ring};
use crate::graph::disjoint::{Limit, Router};
use crate::graph::shortest::{Arc, UNREACHED, reversed};
use crate::model::{Cost, Node, Problem, Topology};

/// A search that may fail gives up after this many vertices, and some more for each arc that it
/// is to replace. Successful ones seldom need a tenth of that.
const PATIENCE: usize = 3_000;
const PATIENCE_PER_ARC: usize = 100;

const NO_LIMIT: Limit = Limit { length: UNREACHED, expansions: usize::MAX };

pub(super) struct Splicer<'a> {
    /// The relaxed problem, whose costs no route undercuts.
    pub problem: &'a Problem<'a>,
    pub area: &'a Area,
    pub router: Router<'a>,
}

impl<'a> Splicer<'a> {
    pub fn new(problem: &'a Problem<'a>, area: &'a Area) -> Self {
        Self { problem, area, router: Router::new(area.graph()) }
    }

    /// A shortest path, whatever else runs there.
    pub fn shortest(&mut self, from: Node, to: Node) -> Option<Leg> {
        self.router.open_all();
        self.leg(from, to, NO_LIMIT)
    }

    /// The best ring that holds `site` alone. In the whole network there is one for each hub that
    /// the site can reach.
    pub fn lone(&mut self, hub: Node, site: Node) -> Option<Ring> {
        if !self.problem.instance.metric().joints().are_joined(hub, site) {
            return None;
        }
        if self.problem.topology != Topology::HubRing {
            return Some(Ring::new(self.problem, hub, vec![site], vec![Leg::default()]));
        }
        let (graph, start) = (self.area.graph(), self.area.vertex(site));
        let mut legs = vec![Leg::default(); 2];
        if start != self.area.vertex(hub) {
            self.router.open_all();
            let [out, back] = self.router.pair([start; 2], &self.area.goal(hub), NO_LIMIT)?;
            legs = vec![Leg::backwards(graph, &out), Leg::new(graph, &back)];
        }
        Some(Ring::new(self.problem, hub, vec![hub, site], legs))
    }

    /// The two legs that would take the place of one to bring in `site`, if together they are
    /// shorter than `limit`.
    pub fn detour(&mut self, ring: &Ring, leg: usize, site: Node, limit: Cost) -> Option<[Leg; 2]> {
        let (graph, vertex, old) = (self.area.graph(), self.area.vertex(site), &ring.legs[leg]);
        let passed = match self.area.vertex(ring.stops[leg]) == vertex {
            true => Some(0),
            false => old.arcs.iter().position(|&arc| graph.head(arc) == vertex).map(|at| at + 1),
        };
        // A lifted leg has no route to split.
        let [from, to] = ring.ends(leg).map(|end| self.area.vertex(end));
        if let Some(passed) = passed.filter(|_| from == to || !old.arcs.is_empty()) {
            let (before, after) = old.arcs.split_at(passed);
            return (old.length < limit).then(|| [before, after].map(|arcs| Leg::new(graph, arcs)));
        }
        self.legs_through(ring, leg..leg + 1, site, limit)
    }

    /// Puts in the legs that [`detour`](Self::detour) found.
    pub fn insert(&self, ring: &mut Ring, leg: usize, site: Node, legs: [Leg; 2]) {
        ring.stops.insert(leg + 1, site);
        ring.legs.splice(leg..=leg, legs);
        ring.measure(self.problem);
    }

    /// Takes out the sites that `goes` picks, and lets the legs take the short cuts that opens.
    pub fn remove(&mut self, ring: &mut Ring, goes: impl Fn(Node) -> bool) {
        let stays = |stop: Node| stop == ring.hub || !goes(stop);
        let (Some(first), true) = (
            ring.stops.iter().position(|&stop| stays(stop)),
            ring.sites().iter().any(|&site| stays(site)),
        ) else {
            *ring = Ring::default();
            return;
        };
        ring.stops.rotate_left(first);
        ring.legs.rotate_left(first);
        let (mut legs, mut merged): (Vec<Leg>, _) = (Vec::with_capacity(ring.legs.len()), vec![]);
        for (&stop, leg) in ring.stops.iter().zip(ring.legs.drain(..)) {
            match legs.last_mut() {
                Some(last) if !stays(stop) => {
                    let arcs = last.arcs.iter().chain(&*leg.arcs).copied().collect();
                    *last = Leg { arcs, length: last.length + leg.length };
                    merged.push(legs.len() - 1);
                }
                _ => legs.push(leg),
            }
        }
        ring.stops.retain(|&stop| stays(stop));
        ring.legs = legs;
        ring.restore_built();
        merged.dedup();
        for leg in merged {
            self.shorten(ring, leg);
        }
        ring.measure(self.problem);
    }

    /// Reroutes both legs at each stop where one of them takes a way round. Built links stay.
    pub fn tighten(&mut self, ring: &mut Ring) {
        let count = ring.stops.len();
        for stop in (0..count).filter(|_| count > 1) {
            let before = (stop + count - 1) % count;
            let (node, [from, _], [_, to]) = (ring.stops[stop], ring.ends(before), ring.ends(stop));
            let length = ring.legs[before].length + ring.legs[stop].length;
            if length <= self.problem.cost(node, from) + self.problem.cost(node, to) {
                continue;
            }
            let is_fixed =
                |leg: usize| ring.legs[leg].arcs.is_empty() || ring.built_leg(leg).is_some();
            if is_fixed(before) || is_fixed(stop) {
                self.shorten(ring, before);
                self.shorten(ring, stop);
            } else if let Some(legs) = self.legs_through(ring, before..before + 2, node, length) {
                [ring.legs[before], ring.legs[stop]] = legs;
            }
        }
        ring.measure(self.problem);
    }

    fn shorten(&mut self, ring: &mut Ring, leg: usize) {
        if ring.built_leg(leg).is_some() {
            return;
        }
        let [from, to] = ring.ends(leg);
        if self.area.vertex(from) == self.area.vertex(to) {
            ring.legs[leg] = Leg::default();
        } else if ring.legs[leg].length > self.problem.cost(from, to) {
            let limit = self.close_all_but(ring, leg..leg + 1, ring.legs[leg].length);
            if let Some(shorter) = self.leg(from, to, limit) {
                ring.legs[leg] = shorter;
            }
        }
    }

    /// The shortest two legs through `node` that could replace the `freed` ones.
    fn legs_through(
        &mut self,
        ring: &Ring,
        freed: Range<usize>,
        node: Node,
        length: Cost,
    ) -> Option<[Leg; 2]> {
        let (graph, count) = (self.area.graph(), ring.stops.len());
        let ends = [freed.start, freed.end].map(|stop| self.area.vertex(ring.stops[stop % count]));
        let mut others = (freed.end..freed.start + count).map(|leg| &ring.legs[leg % count]);
        let would_pass_twice = ends[0] == ends[1]
            && !graph.repassable[ends[0] as usize]
            && others.any(|leg| !leg.arcs.is_empty());
        if would_pass_twice || ends.contains(&self.area.vertex(node)) {
            return None;
        }
        let limit = self.close_all_but(ring, freed, length);
        let [there, back] = self.router.pair(ends, &self.area.goal(node), limit)?;
        Some([Leg::new(graph, &there), Leg::backwards(graph, &back)])
    }

    /// Closes the ring's other legs, and returns the limit for a search that replaces these.
    /// The range may run past the last leg, on to the first.
    fn close_all_but(&mut self, ring: &Ring, freed: Range<usize>, length: Cost) -> Limit {
        let count = ring.legs.len();
        self.router.open_all();
        for leg in freed.end..freed.start + count {
            self.router.close(&ring.legs[leg % count].arcs);
        }
        let arcs: usize = freed.map(|leg| ring.legs[leg % count].arcs.len()).sum();
        Limit { length, expansions: PATIENCE + PATIENCE_PER_ARC * arcs }
    }

    /// Searches towards whichever end has the better guidance.
    fn leg(&mut self, from: Node, to: Node, limit: Limit) -> Option<Leg> {
        let (area, goal) = (self.area, self.area.goal(to));
        let arcs: Vec<Arc> = if goal.distances.is_some() {
            self.router.path(area.vertex(from), &goal, limit)?
        } else {
            reversed(&self.router.path(area.vertex(to), &area.goal(from), limit)?).collect()
        };
        Some(Leg::new(area.graph(), &arcs))
    }
}
