//! Reads the routes of an earlier design back into the network, whose places may have changed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::network::RoutingNetwork;
use super::ring::{BuiltRing, Route, RoutedRing};
use crate::graph::shortest::Arc;
use crate::model::ducts::is_tap;
use crate::model::{DraftGroup, Ends, Length, Node, Problem};
use crate::union_find::UnionFind;
use crate::{Design, Disjoint, Group, Link};

/// A junction on a route, and the id of the duct that leads there if the route names it.
type Waypoint<'a> = (&'a str, Option<&'a str>);

/// The length and the ducts of a way between two junctions.
type Way = (f64, Vec<Arc>);

/// What a stated length may be off by, as a share.
const LENGTH_TOLERANCE: f64 = 1e-6;

pub(crate) struct EarlierRoutes<'a> {
    problem: &'a Problem<'a>,
    network: &'a RoutingNetwork<'a>,
    /// Whether what is built must stay.
    pub keep: bool,
    /// For each site, the group that held it.
    group_of: Vec<Option<&'a Group>>,
    /// For each place, the links that it had.
    links_at: Vec<Vec<&'a Link>>,
}

impl<'a> EarlierRoutes<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        network: &'a RoutingNetwork<'a>,
        design: &'a Design,
        keep: bool,
    ) -> Self {
        let mut group_of = vec![None; problem.nodes().len()];
        let mut links_at = vec![Vec::new(); problem.nodes().len()];
        for group in &design.groups {
            for link in &group.links {
                let ends = [&link.from, &link.to].map(|id| problem.instance.index_of(id));
                for node in ends.into_iter().flatten() {
                    group_of[node] = Some(group);
                    links_at[node].push(link);
                }
            }
        }
        Self { problem, network, keep, group_of, links_at }
    }

    /// Whether `node` is a site that must stay in its group and order.
    pub fn keeps(&self, node: Node) -> bool {
        self.keep && self.problem.sites().contains(&node) && self.held(node)
    }

    /// Whether the earlier design served `site`.
    fn held(&self, site: Node) -> bool {
        self.group_of[site].is_some()
    }

    /// The route that a link between these places took, if it still exists.
    pub fn route(&self, from: Node, to: Node) -> Option<Route> {
        let (start, end) = (self.problem.id(from), self.problem.id(to));
        let joins = |link: &&&Link| far_end(link, start) == Some(end);
        // The two links of a doubled one differ in their direction.
        let links = self.links_at[from.max(to)].iter().filter(joins);
        let link = links.min_by_key(|link| link.from != start)?;
        let length = link.length.unwrap_or(link.cost);
        self.resolve(&waypoints(link, start)?, [from, to], length, &mut FxHashSet::default())
    }

    /// The earlier ring or chain of these sites on its earlier routes, stopping only at those of
    /// them that it held. `None` if it was no ring, or its routes are gone or break today's rule.
    pub fn ring(&self, hubs: Ends, sites: &[Node]) -> Option<RoutedRing> {
        let (problem, hub) = (self.problem, hubs.first);
        let (first_site, group) = sites.iter().find_map(|&it| Some((it, self.group_of[it]?)))?;
        let through_hub = problem.topology.through_hub();
        let is_in_ring = |link: &&Link| through_hub || far_end(link, problem.id(hub)).is_none();
        let mut links: Vec<&Link> = group.links.iter().filter(is_in_ring).collect();
        let wanted: FxHashSet<Node> = sites.iter().copied().collect();

        let first = if through_hub { hub } else { first_site };
        let last = hubs.second_hub().unwrap_or(first);
        let (mut stops, mut routes) = (vec![first], Vec::new());
        let (mut here, mut passed, mut used) =
            (problem.id(first), Vec::new(), FxHashSet::default());
        let mut length = 0.0;
        while let Some(index) = links.iter().position(|link| far_end(link, here).is_some()) {
            let link = links.remove(index);
            passed.extend(waypoints(link, here)?);
            length += link.length.unwrap_or(link.cost);
            here = far_end(link, here)?;
            let node = problem.instance.index_of(here);
            if let Some(node) = node.filter(|node| *node == last || wanted.contains(node)) {
                let ends = [stops[routes.len()], node];
                routes.push(self.resolve(&passed, ends, std::mem::take(&mut length), &mut used)?);
                stops.push(node);
                passed.clear();
            }
        }
        let is_closed = links.is_empty() && stops.pop() == Some(last) && !routes.is_empty();
        let stops_once = stops.iter().collect::<FxHashSet<_>>().len() == stops.len();
        let ring = (is_closed && stops_once).then(|| RoutedRing::new(problem, hubs, stops, routes));
        ring.filter(|ring| self.network.graph.allows(ring))
    }

    /// Marks the links of `ring` that were built, so that they stay on their routes. It holds only
    /// built sites. Unless it is `on_built_routes`, each link returns to its route if it can.
    pub fn hold(&self, ring: &mut RoutedRing, on_built_routes: bool) {
        let mut built =
            BuiltRing { sites: ring.sites().iter().copied().collect(), ..BuiltRing::default() };
        for link in 0..ring.routes.len() {
            let [from, to] = ring.ends(link);
            let Some(route) = self.route(from, to) else { continue };
            if !on_built_routes {
                let before = std::mem::replace(&mut ring.routes[link], route);
                if !self.network.graph.allows(ring) {
                    ring.routes[link] = before;
                    continue;
                }
            }
            built.routes.insert([from, to], ring.routes[link].clone());
        }
        built.spoke = self.spoke(ring.hub, ring.sites());
        ring.built = Some(built.into());
        ring.measure(self.problem);
    }

    /// Relinks a planned tree so that its built links stay, unless links to new sites replace them.
    pub fn restore_tree(&self, tree: &mut DraftGroup) {
        let (problem, DraftGroup { hub, sites, links, .. }) = (self.problem, tree);
        let position: FxHashMap<Node, usize> = sites.iter().copied().zip(0..).collect();
        // Kruskal's method, in which a new link between built sites only joins what is left apart.
        let planned = |&(a, b): &(Node, Node)| {
            (self.held(a) && self.held(b), problem.length(a, b), true, (a, b))
        };
        let mut candidates: Vec<_> = links[1..].iter().map(planned).collect();
        for &site in sites.iter() {
            let onwards = self.links_at[site].iter().filter(|link| link.from == problem.id(site));
            let others = onwards.filter_map(|link| problem.instance.index_of(&link.to));
            let built =
                |other| Some((false, self.route(site, other)?.length, false, (site, other)));
            candidates.extend(others.filter(|it| position.contains_key(it)).filter_map(built));
        }
        candidates.sort_unstable();
        let (planned_gateway, mut parts) = (sites[0], UnionFind::new(sites.len()));
        let gateway = match self.spoke(*hub, sites) {
            Some((built, _)) if self.held(planned_gateway) => built,
            _ => planned_gateway,
        };
        let joins = |&(a, b): &(Node, Node)| parts.join(position[&a], position[&b]);
        links.splice(1.., candidates.into_iter().map(|candidate| candidate.3).filter(joins));
        links[0].1 = gateway;
        sites.rotate_left(position[&gateway]);
    }

    /// The first of `sites` that had a link to `hub`, and the length of its route.
    fn spoke(&self, hub: Node, sites: &[Node]) -> Option<(Node, Length)> {
        sites.iter().find_map(|&site| Some((site, self.route(hub, site)?.length)))
    }

    /// The route between two places along these waypoints. `used` gathers the ducts of a ring, so
    /// that of two parallel ones it takes each once. Where a new duct runs beside a built one,
    /// the route's stated `length` tells them apart.
    fn resolve(
        &self,
        waypoints: &[Waypoint],
        ends: [Node; 2],
        length: f64,
        used: &mut FxHashSet<Arc>,
    ) -> Option<Route> {
        let (network, graph) = (self.network.input, &self.network.graph);
        let mut here = self.problem.instance.metric().joints().junctions[ends[0]];
        let mut steps = Vec::new();
        for &(id, duct) in waypoints {
            // A tap goes when its site does, and the duct closes up again.
            let Some(next) = network.index_of(id) else {
                if is_tap(id) { continue } else { return None }
            };
            if here != next {
                steps.push(self.ways(std::mem::replace(&mut here, next), next, duct)?);
            }
        }
        let shortest: f64 = steps.iter().map(|ways| ways[0].0).sum();
        let (mut slack, mut ducts) = (length * (1.0 + LENGTH_TOLERANCE) - shortest, Vec::new());
        let shares = self.problem.rules.disjoint == Some(Disjoint::None);
        for ways in steps {
            let extra = |way: &Way| way.0 - ways[0].0;
            let fitting = ways.iter().rev().filter(|way| extra(way) <= slack);
            let is_free = |way: &&Way| shares || !used.contains(&(way.1[0] / 2));
            let way = fitting.chain(&ways).find(is_free).unwrap_or(&ways[0]);
            slack -= extra(way);
            for &arc in &way.1 {
                // A way to a site that is gone leaves only a trip there and back.
                if ducts.pop_if(|last| *last == arc ^ 1).is_none() {
                    ducts.push(arc);
                }
                used.insert(arc / 2);
            }
        }
        let arcs = graph.reduction.contract(&ducts);
        let follow = |at, &arc: &Arc| (graph.tail(arc) == at).then(|| graph.head(arc));
        let end = arcs.iter().try_fold(graph.vertex(ends[0]), follow)?;
        (end == graph.vertex(ends[1])).then(|| Route::new(graph, &arcs))
    }

    /// The ways between two junctions that were neighbours, shortest first. Each is a duct, or its
    /// parts between new taps. `None` if there is none.
    fn ways(&self, from: usize, to: usize, id: Option<&str>) -> Option<Vec<Way>> {
        let network = self.network.input;
        let follow = |(mut junction, mut duct): (usize, usize)| {
            let mut arcs = Vec::new();
            while arcs.len() <= self.problem.nodes().len() {
                arcs.push(2 * duct as Arc + Arc::from(network.ducts()[duct].from == junction));
                if junction == to {
                    return Some(arcs);
                }
                let onwards = network.ducts_at(junction).find(|&(_, other)| other != duct);
                (junction, duct) = onwards.filter(|_| is_tap(&network.junctions()[junction].id))?;
            }
            None
        };
        let is_named =
            |&(_, duct): &(usize, usize)| id.is_none_or(|id| id == network.ducts()[duct].id);
        let ways = network.ducts_at(from).filter(is_named).filter_map(follow);
        let length = |arcs: &[Arc]| arcs.iter().map(|&arc| self.network.duct(arc).length).sum();
        let mut ways: Vec<Way> = ways.map(|arcs| (length(&arcs), arcs)).collect();
        // Of equal ways the last is taken first, and that is to be the one with the fewest taps.
        ways.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.len().cmp(&a.1.len())));
        (!ways.is_empty()).then_some(ways)
    }
}

/// The other end of `link`, if one of its ends is `id`.
fn far_end<'a>(link: &'a Link, id: &str) -> Option<&'a str> {
    let ends = [(&link.from, &link.to), (&link.to, &link.from)];
    ends.into_iter().find(|(near, _)| *near == id).map(|(_, far)| far.as_str())
}

/// The route of `link`, starting from its end `start`.
fn waypoints<'a>(link: &'a Link, start: &str) -> Option<Vec<Waypoint<'a>>> {
    let route = link.route.as_ref()?;
    let duct = |step: Option<usize>| Some(link.ducts.as_ref()?.get(step?)?.as_str());
    let junctions = route.iter().map(String::as_str).enumerate();
    Some(match link.from == start {
        true => junctions.map(|(at, id)| (id, duct(at.checked_sub(1)))).collect(),
        false => junctions.rev().map(|(at, id)| (id, duct(Some(at)))).collect(),
    })
}
