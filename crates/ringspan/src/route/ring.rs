//! A ring with its routes, and a layout of such rings.

use std::sync::Arc as Shared;

use crate::graph::shortest::{Arc, Graph, reversed};
use crate::model::{Cost, Load, Node, Problem, Topology};

/// The route of one link of a ring.
#[derive(Clone, Debug, Default)]
pub(super) struct Leg {
    pub arcs: Shared<[Arc]>,
    pub length: Cost,
}

impl Leg {
    pub fn new(graph: &Graph, arcs: &[Arc]) -> Self {
        Self { arcs: arcs.into(), length: graph.length(arcs) }
    }

    pub fn backwards(graph: &Graph, arcs: &[Arc]) -> Self {
        Self { arcs: reversed(arcs).collect(), length: graph.length(arcs) }
    }
}

/// Its legs form a closed walk that obeys the rule on disjointness.
#[derive(Clone, Debug, Default)]
pub(super) struct Ring {
    pub hub: Node,
    /// The sites in order, after the hub if the ring runs through it. Empty in a ring not in use.
    pub stops: Vec<Node>,
    /// Leg `i` leads from stop `i` to the next, and the last one back to the first.
    pub legs: Vec<Leg>,
    /// This and the next two follow from the rest; see [`measure`](Self::measure).
    pub load: Load,
    /// The length of all legs.
    pub around: Cost,
    /// The shortest path from the hub to its nearest site.
    pub spoke: Cost,
}

impl Ring {
    pub fn new(problem: &Problem, hub: Node, stops: Vec<Node>, legs: Vec<Leg>) -> Self {
        let mut ring = Self { hub, stops, legs, ..Self::default() };
        ring.measure(problem);
        ring
    }

    pub fn measure(&mut self, problem: &Problem) {
        self.load = problem.load(self.sites());
        self.around = self.legs.iter().map(|leg| leg.length).sum();
        self.spoke = self.spoke_from(problem, self.hub);
    }

    pub fn spoke_from(&self, problem: &Problem, hub: Node) -> Cost {
        self.sites().iter().map(|&site| problem.cost(hub, site)).min().unwrap_or_default()
    }

    pub fn sites(&self) -> &[Node] {
        self.stops.strip_prefix(&[self.hub]).unwrap_or(&self.stops)
    }

    pub fn is_empty(&self) -> bool {
        self.stops.is_empty()
    }

    /// The places at both ends of a leg.
    #[inline]
    pub fn ends(&self, leg: usize) -> [Node; 2] {
        [self.stops[leg], *self.stops.get(leg + 1).unwrap_or(&self.stops[0])]
    }

    /// The sum of the links.
    pub fn length(&self, problem: &Problem) -> Cost {
        match (problem.topology, self.sites().len()) {
            (_, 1) if problem.lone_spokes() == 1 => self.spoke,
            (Topology::HubRing, _) => self.around,
            _ => self.around + self.spoke,
        }
    }

    pub fn cost(&self, problem: &Problem) -> Cost {
        if self.is_empty() { Cost::ZERO } else { self.length(problem) + problem.group_cost }
    }

    pub fn is_too_long(&self, problem: &Problem) -> bool {
        problem.max_length.is_some_and(|most| self.length(problem) > most)
    }

    /// Whether it keeps within the limits on load, size and length.
    pub fn meets_limits(&self, problem: &Problem) -> bool {
        self.load <= problem.capacity
            && problem.rules.max_sites.is_none_or(|most| self.sites().len() <= most)
            && !self.is_too_long(problem)
    }

    /// Whether the limits on load and size leave room for `site`.
    #[inline]
    pub fn has_room_for(&self, problem: &Problem, site: Node) -> bool {
        self.load + problem.demand(site) <= problem.capacity
            && problem.rules.max_sites.is_none_or(|most| self.sites().len() < most)
    }

    /// The same ring in another graph.
    pub fn translated(&self, translate: impl Fn(&[Arc]) -> Vec<Arc>, graph: &Graph) -> Self {
        let legs = self.legs.iter().map(|leg| Leg::new(graph, &translate(&leg.arcs))).collect();
        let mut ring = Self { legs, stops: self.stops.clone(), ..*self };
        ring.around = ring.legs.iter().map(|leg| leg.length).sum();
        ring
    }
}

/// Rings that meet every rule, and the sites that have no place in one yet.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub rings: Vec<Ring>,
    pub absent: Vec<Node>,
}

impl Layout {
    /// Of two layouts, the one with the lower score is better.
    pub fn score(&self, problem: &Problem) -> (usize, Cost) {
        (self.absent.len(), self.rings.iter().map(|ring| ring.cost(problem)).sum())
    }

    pub fn map_rings(&self, change: impl Fn(&Ring) -> Ring) -> Self {
        Self { rings: self.rings.iter().map(change).collect(), absent: self.absent.clone() }
    }
}

/// Joins layouts, and drops the rings that are not in use.
impl FromIterator<Layout> for Layout {
    fn from_iter<I: IntoIterator<Item = Layout>>(parts: I) -> Self {
        let mut whole = Self::default();
        for part in parts {
            whole.rings.extend(part.rings.into_iter().filter(|ring| !ring.is_empty()));
            whole.absent.extend(part.absent);
        }
        whole
    }
}

/// The most rings at each hub.
pub(super) fn ports(problem: &Problem) -> Vec<usize> {
    // More than any region could use, even after they are shared out.
    let plenty = problem.sites().len().pow(2);
    problem.hubs().map(|hub| problem.max_groups(hub).map_or(plenty, |it| it.min(plenty))).collect()
}
