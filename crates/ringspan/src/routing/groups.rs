//! Groups of any topology with their routes, and shortest paths for the links that have none yet.

use rayon::prelude::*;

use super::earlier::EarlierRoutes;
use super::graph::RoutingGraph;
use super::memory::RouteMemory;
use super::ring::{Route, RoutedRing, ports};
use super::ring_router::RingRouter;
use crate::Error;
use crate::construct::tree_group;
use crate::model::{Cost, DraftGroup, Ends, Feature, Length, Node, Problem};

/// A group, and the routes of its last links. The links before those take shortest paths.
pub(crate) struct RoutedGroup {
    pub group: DraftGroup,
    pub routes: Vec<Route>,
}

impl RoutedGroup {
    pub fn unrouted(group: DraftGroup) -> Self {
        Self { group, routes: Vec::new() }
    }

    pub fn ring(problem: &Problem, mut ring: RoutedRing) -> Self {
        if ring.stops[0] != ring.hub {
            let gateway = ring.gateway(problem, ring.hub).0;
            ring.stops.rotate_left(gateway);
            ring.routes.rotate_left(gateway);
        }
        let mut links: Vec<_> = (0..ring.routes.len()).map(|link| ring.ends(link).into()).collect();
        let sites = ring.sites().to_vec();
        if ring.has_one_link(problem) {
            (links, ring.routes) = (Vec::new(), Vec::new());
        }
        if links.first().is_none_or(|link: &(Node, Node)| link.0 != ring.hub) {
            links.insert(0, (ring.hub, sites[0]));
        }
        Self {
            group: DraftGroup { hub: ring.hub, second_hub: ring.second_port, sites, links },
            routes: ring.routes,
        }
    }

    pub fn length(&self) -> Length {
        self.routes.iter().map(|route| route.length).sum()
    }

    pub fn cost(&self, problem: &Problem) -> Cost {
        self.length().cable_cost() + problem.group_cost
    }

    /// Fills in the missing routes. An earlier route stays if it is kept, or as short as any.
    fn complete(
        &mut self,
        router: &mut RingRouter,
        earlier: Option<&EarlierRoutes>,
    ) -> Result<(), Error> {
        let (plain, kept) = (router.problem, earlier.filter(|earlier| earlier.keep));
        if let Some(earlier) = kept.filter(|_| !plain.topology.has_rings()) {
            earlier.restore_tree(&mut self.group);
        }
        let route = |&(from, to): &(Node, Node)| {
            let shortest = router.shortest(from, to)?;
            let built = earlier.and_then(|earlier| earlier.route(from, to));
            Some(
                built
                    .filter(|built| kept.is_some() || built.length <= shortest.length)
                    .unwrap_or(shortest),
            )
        };
        let missing = &self.group.links[..self.group.links.len() - self.routes.len()];
        let routes: Vec<Route> = missing.iter().map(route).collect::<Option<_>>().ok_or_else(|| {
            Error::NotFound(format!(
                "the group with `{}` would span pieces of the network that no duct joins; allow \
                 more groups at each hub",
                plain.id(self.group.sites[0])
            ))
        })?;
        self.routes.splice(..0, routes);
        Ok(())
    }

    /// Two unrouted groups in place of this one; the second takes half of the sites that may move.
    fn split(&self, plain: &Problem, earlier: Option<&EarlierRoutes>) -> Option<[Self; 2]> {
        let (sites, ends) = (&self.group.sites, self.group.ends());
        let is_kept = |site: &Node| earlier.is_some_and(|it| it.keeps(*site));
        let movable: Vec<Node> = sites.iter().copied().filter(|it| !is_kept(it)).collect();
        let moved = movable[movable.len() / 2..].to_vec();
        let staying: Vec<Node> = sites.iter().copied().filter(|it| !moved.contains(it)).collect();
        let nearest_hub = plain.nearest_hub(*moved.first()?).0;
        let new_ends = if ends.second_hub().is_some() { ends } else { Ends::at(nearest_hub) };
        let group = |ends: Ends, sites| match plain.topology.has_rings() {
            true if ends.second_hub().is_some() => DraftGroup::chain(plain, ends, sites),
            true => DraftGroup::ring(plain, ends.first, sites),
            false => tree_group(plain, ends.first, sites),
        };
        let may_share = !plain.topology.has_rings() || plain.features.has(Feature::Mesh);
        (may_share && !staying.is_empty())
            .then(|| [group(ends, staying), group(new_ends, moved)].map(Self::unrouted))
    }
}

/// Gives every link that has no route yet a shortest path, or its built route. A group that then
/// is too long, as its routes are longer than planned, is split.
pub(crate) fn complete_routes(
    plain: &Problem,
    graph: &RoutingGraph,
    earlier: Option<&EarlierRoutes>,
    mut groups: Vec<RoutedGroup>,
) -> Result<Vec<RoutedGroup>, Error> {
    let memory = RouteMemory::default();
    let share = groups.len().div_ceil(rayon::current_num_threads()).max(1);
    let complete = |router: &mut RingRouter, routed: &mut RoutedGroup| {
        routed
            .complete(router, earlier)
            .and_then(|()| memory.add(graph.duct_count(&routed.routes)))
            .err()
    };
    let faults = (groups.par_iter_mut().with_min_len(share))
        .map_init(|| RingRouter::new(plain, graph), complete);
    faults.find_map_first(|fault| fault).map_or(Ok(()), Err)?;

    let is_too_long = |it: &mut RoutedGroup| !plain.limits.allow_length(it.length());
    let mut too_long: Vec<RoutedGroup> = groups.extract_if(.., is_too_long).collect();
    let (mut router, mut free_ports) = (None, ports(plain));
    let hubs = |routed: &RoutedGroup| routed.group.ends().hubs();
    groups.iter().chain(&too_long).flat_map(hubs).for_each(|hub| free_ports[hub] -= 1);
    while let Some(routed) = too_long.pop() {
        let halves = routed.split(plain, earlier);
        let Some(halves) = halves.filter(|[_, new]| hubs(new).all(|hub| free_ports[hub] > 0))
        else {
            return Err(Error::NotFound(format!(
                "the group with `{}` is {} long on its routes; raise --max-length, allow more \
                 groups or more time, or leave out any --keep",
                plain.id(routed.group.sites[0]),
                plain.real_length(routed.length())
            )));
        };
        hubs(&halves[1]).for_each(|hub| free_ports[hub] -= 1);
        for mut half in halves {
            half.complete(router.get_or_insert_with(|| RingRouter::new(plain, graph)), earlier)?;
            if is_too_long(&mut half) { too_long.push(half) } else { groups.push(half) }
        }
    }
    Ok(groups)
}
