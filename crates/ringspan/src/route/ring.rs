//! A ring with its routes, and a layout of such rings.

use std::sync::Arc as Shared;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::shortest::{Arc, Graph, UNREACHED, reversed};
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

/// What `keep` holds of a ring: a link between the same two stops stays on its built route.
#[derive(Debug, Default)]
pub(super) struct Built {
    /// By their ends, in the ring's direction.
    pub legs: FxHashMap<[Node; 2], Leg>,
    pub sites: FxHashSet<Node>,
    /// The site that the spoke leads to, and the spoke's length.
    pub spoke: Option<(Node, Cost)>,
}

/// Its legs form a closed walk that obeys the rule on disjointness.
#[derive(Clone, Debug, Default)]
pub(super) struct Ring {
    pub hub: Node,
    /// The sites in order, after the hub if the ring runs through it. Empty in a ring not in use.
    pub stops: Vec<Node>,
    /// Leg `i` leads from stop `i` to the next, and the last one back to the first.
    pub legs: Vec<Leg>,
    pub built: Option<Shared<Built>>,
    /// This and the next two follow from the rest; see [`measure`](Self::measure).
    pub load: Load,
    /// The length of all legs.
    pub around: Cost,
    /// The length of the link from the hub to the [`gateway`](Self::gateway).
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
        self.gateway(problem, hub).1
    }

    /// The position among the sites of the one with the shortest spoke from `hub`, and that spoke.
    /// A built spoke gives way only to one to a new site.
    pub fn gateway(&self, problem: &Problem, hub: Node) -> (usize, Cost) {
        let built = self.built.as_deref().and_then(|built| Some((built, built.spoke?)));
        let spoke = |&site: &Node| match built {
            Some((_, (gateway, length))) if site == gateway => length,
            Some((built, _)) if built.sites.contains(&site) => UNREACHED,
            _ => problem.cost(hub, site),
        };
        self.sites().iter().map(spoke).enumerate().min_by_key(|it| it.1).unwrap_or_default()
    }

    /// The route that `leg` must take, if it is a built link.
    pub fn built_leg(&self, leg: usize) -> Option<&Leg> {
        self.built.as_ref()?.legs.get(&self.ends(leg))
    }

    /// Its legs, and the built ones that it may return to.
    pub fn all_legs(&self) -> impl Iterator<Item = &Leg> {
        self.legs.iter().chain(self.built.iter().flat_map(|built| built.legs.values()))
    }

    /// Puts the built links on their routes, where the other legs may be in their way.
    pub fn restore_built(&mut self) {
        for leg in 0..self.built.as_ref().map_or(0, |_| self.legs.len()) {
            if let Some(built) = self.built_leg(leg) {
                self.legs[leg] = built.clone();
            }
        }
    }

    /// Takes the built links off their routes until [`restore_built`](Self::restore_built). A link
    /// that gets a new site in the meantime was then in no other's way.
    pub fn lift_built(&mut self) {
        for leg in 0..self.legs.len() {
            if self.built_leg(leg).is_some() {
                self.legs[leg].arcs = Shared::default();
            }
        }
    }

    /// Whether the legs obey the rule on disjointness.
    pub fn is_disjoint(&self, graph: &Graph) -> bool {
        let (mut edges, mut vertices) = (FxHashSet::default(), FxHashSet::default());
        self.legs.iter().flat_map(|leg| leg.arcs.iter()).all(|&arc| {
            let head = graph.head(arc);
            (graph.edge(arc).reusable || edges.insert(arc / 2))
                && (graph.repassable[head as usize] || vertices.insert(head))
        })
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
        let translate = |leg: &Leg| Leg::new(graph, &translate(&leg.arcs));
        let built = self.built.as_ref().map(|built| {
            let legs = built.legs.iter().map(|(&ends, leg)| (ends, translate(leg))).collect();
            Shared::new(Built { legs, sites: built.sites.clone(), ..**built })
        });
        let legs = self.legs.iter().map(translate).collect();
        let mut ring = Self { legs, stops: self.stops.clone(), built, ..*self };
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
