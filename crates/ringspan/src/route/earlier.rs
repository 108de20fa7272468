//! Reads the routes of an earlier design back into the network, whose places may have changed.

use rustc_hash::FxHashSet;

use super::ground::Ground;
use super::ring::{Leg, Ring};
use crate::graph::shortest::Arc;
use crate::model::ducts::is_tap;
use crate::model::{Node, Problem, Topology};
use crate::{Design, Group, Link};

/// A junction on a route, and the id of the duct that leads there if the route names it.
type Waypoint<'a> = (&'a str, Option<&'a str>);

pub(super) struct Earlier<'a> {
    problem: &'a Problem<'a>,
    ground: &'a Ground<'a>,
    /// For each site, the group that held it.
    group_of: Vec<Option<&'a Group>>,
    /// For each place, the links that it had.
    links_at: Vec<Vec<&'a Link>>,
}

impl<'a> Earlier<'a> {
    pub fn new(problem: &'a Problem<'a>, ground: &'a Ground<'a>, design: &'a Design) -> Self {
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
        Self { problem, ground, group_of, links_at }
    }

    /// Whether the earlier design served `site`.
    pub fn held(&self, site: Node) -> bool {
        self.group_of[site].is_some()
    }

    /// The route that a link between these places took, if it still exists.
    pub fn leg(&self, from: Node, to: Node) -> Option<Leg> {
        let (start, end) = (self.problem.id(from), self.problem.id(to));
        let joins = |link: &&&Link| far_end(link, start) == Some(end);
        let link = self.links_at[from.max(to)].iter().find(joins)?;
        self.resolve(&waypoints(link, start)?, [from, to], &mut FxHashSet::default())
    }

    /// The earlier ring of these sites on its earlier routes, stopping only at those of them that
    /// it held. `None` if it was no ring, or its routes are gone or break today's rule.
    pub fn ring(&self, hub: Node, sites: &[Node]) -> Option<Ring> {
        let problem = self.problem;
        let (first_site, group) = sites.iter().find_map(|&it| Some((it, self.group_of[it]?)))?;
        let through_hub = problem.topology == Topology::HubRing;
        let is_in_ring = |link: &&Link| through_hub || far_end(link, problem.id(hub)).is_none();
        let mut links: Vec<&Link> = group.links.iter().filter(is_in_ring).collect();
        let wanted: FxHashSet<Node> = sites.iter().copied().collect();

        let first = if through_hub { hub } else { first_site };
        let (mut stops, mut legs) = (vec![first], Vec::new());
        let (mut here, mut passed, mut used) =
            (problem.id(first), Vec::new(), FxHashSet::default());
        while let Some(index) = links.iter().position(|link| far_end(link, here).is_some()) {
            let link = links.remove(index);
            passed.extend(waypoints(link, here)?);
            here = far_end(link, here)?;
            let node = problem.instance.index_of(here);
            if let Some(node) = node.filter(|node| *node == first || wanted.contains(node)) {
                legs.push(self.resolve(&passed, [stops[legs.len()], node], &mut used)?);
                stops.push(node);
                passed.clear();
            }
        }
        let is_closed = links.is_empty() && stops.pop() == Some(first) && !legs.is_empty();
        let stops_once = stops.iter().collect::<FxHashSet<_>>().len() == stops.len();
        (is_closed && stops_once && self.is_disjoint(&legs))
            .then(|| Ring::new(problem, hub, stops, legs))
    }

    /// The leg between two places along these waypoints. `used` gathers the ducts of a ring, so
    /// that of two parallel ones it takes each once.
    fn resolve(
        &self,
        waypoints: &[Waypoint],
        ends: [Node; 2],
        used: &mut FxHashSet<Arc>,
    ) -> Option<Leg> {
        let (network, area) = (self.ground.network, &self.ground.area);
        let mut here = self.problem.instance.metric().joints().junctions[ends[0]];
        let mut ducts: Vec<Arc> = Vec::new();
        for &(id, duct) in waypoints {
            // A tap goes when its site does, and the duct closes up again.
            let Some(next) = network.index_of(id) else {
                if is_tap(id) { continue } else { return None }
            };
            for arc in self.step(std::mem::replace(&mut here, next), next, duct, used)? {
                // A way to a site that is gone leaves only a trip there and back.
                if ducts.pop_if(|last| *last == arc ^ 1).is_none() {
                    ducts.push(arc);
                }
                used.insert(arc / 2);
            }
        }
        let (graph, arcs) = (area.graph(), area.reduction.contract(&ducts));
        let follow = |at, &arc: &Arc| (graph.tail(arc) == at).then(|| graph.head(arc));
        let end = arcs.iter().try_fold(area.vertex(ends[0]), follow)?;
        (end == area.vertex(ends[1])).then(|| Leg::new(graph, &arcs))
    }

    /// The ducts between two junctions that were neighbours: one, or its parts between new taps.
    fn step(
        &self,
        from: usize,
        to: usize,
        id: Option<&str>,
        used: &FxHashSet<Arc>,
    ) -> Option<Vec<Arc>> {
        let network = self.ground.network;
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
        if from == to {
            return Some(Vec::new());
        }
        let is_named =
            |&(_, duct): &(usize, usize)| id.is_none_or(|id| id == network.ducts()[duct].id);
        let ways = network.ducts_at(from).filter(is_named).filter_map(follow);
        ways.min_by_key(|arcs| (used.contains(&(arcs[0] / 2)), arcs.len()))
    }

    fn is_disjoint(&self, legs: &[Leg]) -> bool {
        let graph = self.ground.area.graph();
        let (mut edges, mut vertices) = (FxHashSet::default(), FxHashSet::default());
        legs.iter().flat_map(|leg| leg.arcs.iter()).all(|&arc| {
            let head = graph.head(arc);
            (graph.edge(arc).reusable || edges.insert(arc / 2))
                && (graph.repassable[head as usize] || vertices.insert(head))
        })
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
