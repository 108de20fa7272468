//! A ring or chain with its routes, and a draft of such rings.

use std::sync::Arc as Shared;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::shortest::{Arc, Graph, UNREACHED, reversed};
use crate::model::{Cost, Ends, GroupStats, Length, Load, Node, Problem};

/// The route of one link of a ring.
#[derive(Clone, Debug, Default)]
pub(crate) struct Route {
    pub arcs: Shared<[Arc]>,
    pub length: Length,
}

impl Route {
    pub fn new(graph: &Graph, arcs: &[Arc]) -> Self {
        Self { arcs: arcs.into(), length: graph.length(arcs) }
    }

    pub fn backwards(graph: &Graph, arcs: &[Arc]) -> Self {
        Self { arcs: reversed(arcs).collect(), length: graph.length(arcs) }
    }
}

/// What `keep` holds of a ring: a link between the same two stops stays on its built route.
#[derive(Debug, Default)]
pub(crate) struct BuiltRing {
    /// By their ends, in the ring's direction.
    pub routes: FxHashMap<[Node; 2], Route>,
    pub sites: FxHashSet<Node>,
    /// The site that the spoke leads to, and the spoke's length.
    pub spoke: Option<(Node, Length)>,
}

/// A ring, or a chain between two hubs. Its routes form a walk that obeys the rule on disjointness.
#[derive(Clone, Debug, Default)]
pub(crate) struct RoutedRing {
    pub hub: Node,
    /// Where a chain ends; never `hub`.
    pub second_hub: Option<Node>,
    /// The sites in order, after the hub if the ring runs through it. Empty in a ring not in use.
    pub stops: Vec<Node>,
    /// Route `i` leads from stop `i` to the next, and the last one to the second hub, or else
    /// back to the first stop.
    pub routes: Vec<Route>,
    pub built: Option<Shared<BuiltRing>>,
    /// This and the next three follow from the rest; see [`measure`](Self::measure).
    pub load: Load,
    /// The length of all routes.
    pub cycle_length: Length,
    /// The length of the link from the hub to the [`gateway`](Self::gateway).
    pub spoke: Length,
    /// The second hub, unless it [has one link](Self::has_one_link).
    pub second_port: Option<Node>,
    /// For sites that are more exposed than they need be. The router keeps it up to date.
    pub penalty: Cost,
}

impl RoutedRing {
    pub fn new(problem: &Problem, ends: Ends, stops: Vec<Node>, routes: Vec<Route>) -> Self {
        let (hub, second_hub) = (ends.first, ends.second_hub());
        let mut ring = Self { hub, second_hub, stops, routes, ..Self::default() };
        ring.measure(problem);
        ring
    }

    pub fn measure(&mut self, problem: &Problem) {
        self.load = problem.load(self.sites());
        self.cycle_length = self.routes.iter().map(|route| route.length).sum();
        self.spoke = self.gateway(problem, self.hub).1;
        self.second_port = self.second_hub.filter(|_| !self.has_one_link(problem));
    }

    /// The position among the sites of the one with the shortest spoke from `hub`, and that spoke.
    /// A built spoke gives way only to one to a new site.
    pub fn gateway(&self, problem: &Problem, hub: Node) -> (usize, Length) {
        let built = self.built.as_deref().and_then(|built| Some((built, built.spoke?)));
        let spoke = |&site: &Node| match built {
            Some((_, (gateway, length))) if site == gateway => length,
            Some((built, _)) if built.sites.contains(&site) => UNREACHED,
            _ => problem.length(hub, site),
        };
        self.sites().iter().map(spoke).enumerate().min_by_key(|it| it.1).unwrap_or_default()
    }

    /// The route that `link` must take, if it is a built link.
    pub fn built_route(&self, link: usize) -> Option<&Route> {
        self.built.as_ref()?.routes.get(&self.ends(link))
    }

    /// Its routes, and the built ones that it may return to.
    pub fn all_routes(&self) -> impl Iterator<Item = &Route> {
        self.routes.iter().chain(self.built.iter().flat_map(|built| built.routes.values()))
    }

    /// Puts the built links on their routes, where the other routes may be in their way.
    pub fn restore_built(&mut self) {
        for link in 0..self.built.as_ref().map_or(0, |_| self.routes.len()) {
            if let Some(built) = self.built_route(link) {
                self.routes[link] = built.clone();
            }
        }
    }

    /// Takes the built links off their routes until [`restore_built`](Self::restore_built). New sites
    /// may then use those ducts, which is valid if each link that ran there gains a site too.
    pub fn lift_built(&mut self) {
        for link in 0..self.routes.len() {
            if self.built_route(link).is_some() {
                self.routes[link].arcs = Shared::default();
            }
        }
    }

    /// Where its routes begin and end.
    #[inline]
    pub fn hubs(&self) -> Ends {
        Ends { first: self.hub, last: self.second_hub.unwrap_or(self.hub) }
    }

    /// Whether it holds one site, on one link. Its routes then are only those that it would grow on.
    #[inline]
    pub fn has_one_link(&self, problem: &Problem) -> bool {
        self.sites().len() == 1 && problem.lone_spokes() == 1
    }

    /// The hubs at which it takes a port.
    #[inline]
    pub fn ports(&self) -> impl Iterator<Item = Node> + use<> {
        (!self.is_empty()).then_some(self.hub).into_iter().chain(self.second_port)
    }

    pub fn sites(&self) -> &[Node] {
        self.stops.strip_prefix(&[self.hub]).unwrap_or(&self.stops)
    }

    pub fn is_empty(&self) -> bool {
        self.stops.is_empty()
    }

    /// The places at both ends of a link.
    #[inline]
    pub fn ends(&self, link: usize) -> [Node; 2] {
        let next = self.stops.get(link + 1).copied().or(self.second_hub);
        [self.stops[link], next.unwrap_or(self.stops[0])]
    }

    /// The sum of the links.
    pub fn length(&self, problem: &Problem) -> Length {
        if self.has_one_link(problem) {
            self.spoke
        } else if problem.topology.through_hub() {
            self.cycle_length
        } else {
            self.cycle_length + self.spoke
        }
    }

    pub fn cost(&self, problem: &Problem) -> Cost {
        let cable = self.length(problem).cable_cost();
        if self.is_empty() { Cost::ZERO } else { cable + problem.group_cost }
    }

    /// What the search minimises.
    pub fn penalised(&self, problem: &Problem) -> Cost {
        self.cost(problem) + self.penalty
    }

    #[inline]
    pub fn stats(&self, problem: &Problem) -> GroupStats {
        GroupStats::unlinked(self.load, self.sites().len()).with_length(self.length(problem))
    }

    pub fn is_within_limits(&self, problem: &Problem) -> bool {
        problem.limits.allow(self.stats(problem))
    }

    /// Whether the limits leave room for `site`, whatever its routes.
    #[inline]
    pub fn has_room_for(&self, problem: &Problem, site: Node) -> bool {
        let (load, sites) = (self.load + problem.demand(site), self.sites().len() + 1);
        problem.limits.allow(GroupStats::unlinked(load, sites))
    }

    /// The same ring in another graph.
    pub fn translated(&self, translate: impl Fn(&[Arc]) -> Vec<Arc>, graph: &Graph) -> Self {
        let translate = |route: &Route| Route::new(graph, &translate(&route.arcs));
        let built = self.built.as_ref().map(|built| {
            let routes =
                built.routes.iter().map(|(&ends, route)| (ends, translate(route))).collect();
            Shared::new(BuiltRing { routes, sites: built.sites.clone(), ..**built })
        });
        let routes = self.routes.iter().map(translate).collect();
        Self { routes, stops: self.stops.clone(), built, ..*self }
    }
}

/// Rings that meet every rule, and the sites that have no place in one yet.
#[derive(Clone, Debug, Default)]
pub(crate) struct RoutedDraft {
    pub rings: Vec<RoutedRing>,
    pub absent: Vec<Node>,
}

impl RoutedDraft {
    /// Of two drafts, the one with the lower score is better.
    pub fn score(&self, problem: &Problem) -> (usize, Cost) {
        (self.absent.len(), self.rings.iter().map(|ring| ring.penalised(problem)).sum())
    }

    pub fn cost(&self, problem: &Problem) -> Cost {
        self.rings.iter().map(|ring| ring.cost(problem)).sum()
    }

    pub fn map_rings(&self, change: impl Fn(&RoutedRing) -> RoutedRing) -> Self {
        Self { rings: self.rings.iter().map(change).collect(), absent: self.absent.clone() }
    }
}

/// Joins drafts, and drops the rings that are not in use.
impl FromIterator<RoutedDraft> for RoutedDraft {
    fn from_iter<I: IntoIterator<Item = RoutedDraft>>(parts: I) -> Self {
        let mut whole = Self::default();
        for part in parts {
            whole.rings.extend(part.rings.into_iter().filter(|ring| !ring.is_empty()));
            whole.absent.extend(part.absent);
        }
        whole
    }
}

/// The most rings at each hub.
pub(crate) fn ports(problem: &Problem) -> Vec<usize> {
    // More than any region could use, even after they are shared out.
    let plenty = problem.sites().len().pow(2);
    problem.hubs().map(|hub| problem.max_groups(hub).map_or(plenty, |it| it.min(plenty))).collect()
}
