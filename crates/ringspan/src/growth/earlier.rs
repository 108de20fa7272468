//! The groups of an earlier design, read from its links and matched to today's places by id.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Node, Problem};
use crate::verify::design_graph::{Component, DesignGraph};
use crate::{Design, Distance, Error, Homing, Instance, Place, Position};

/// Today's node of a hub, or its id if it is no longer one.
pub(super) type EarlierHub = Result<Node, String>;

/// What is left of an earlier group.
pub(super) struct EarlierGroup {
    pub hub: EarlierHub,
    /// Where a chain ends, unless all that is left is a lone site with one link.
    pub second_hub: Option<EarlierHub>,
    /// Never empty. In ring order if it was a ring, and from `hub` on if it was a chain.
    pub sites: Vec<Node>,
    /// Whether it was a ring or chain under today's topology.
    pub was_ring: bool,
    /// The links of a group that was no ring, if all its places are left.
    pub mesh_links: Vec<(Node, Node)>,
    /// Its links whose ends are left, each with the lesser first, if links are not priced alike.
    pub links: Vec<(Node, Node)>,
}

pub(super) fn earlier_groups(
    problem: &Problem,
    design: &Design,
) -> Result<Vec<EarlierGroup>, Error> {
    let (today, topology) = (problem.instance, design.rules.topology);
    let graph = DesignGraph::new(today, design, topology);
    let links: usize = design.groups.iter().map(|group| group.links.len()).sum();
    // Today's places serve as they are unless one is gone or has changed its role.
    let has_its_hubs = |component: &Component| {
        let entry = &design.groups[component.entry];
        let found = [component.hub, component.second_hub];
        let is_found = |id: &String| today.index_of(id).is_some_and(|it| found.contains(&Some(it)));
        match &entry.second_hub {
            Some(second_hub) => is_found(&entry.hub) && is_found(second_hub),
            None => matches!(found, [Some(_), None]),
        }
    };
    if graph.edges.len() == links && graph.components.iter().all(has_its_hubs) {
        return Ok(match_up(problem, design, today, &graph));
    }
    let then = places_then(today, design)?;
    Ok(match_up(problem, design, &then, &DesignGraph::new(&then, design, topology)))
}

/// The places that the design names, in the roles that it gives them.
fn places_then(today: &Instance, design: &Design) -> Result<Instance, Error> {
    let named_hubs: FxHashSet<&str> = (design.groups.iter())
        .flat_map(|group| [&*group.hub].into_iter().chain(group.second_hub.as_deref()))
        .collect();
    let is_hub_today = |id| today.index_of(id).is_some_and(|node| node < today.hubs().len());
    let mut places = Vec::new();
    let mut seen = FxHashSet::default();
    for group in &design.groups {
        for id in group.links.iter().flat_map(|link| [&*link.from, &*link.to]) {
            if seen.insert(id) {
                let is_hub = named_hubs.contains(id) || group.hub.is_empty() && is_hub_today(id);
                let place = if is_hub { Place::hub(id) } else { Place::site(id, 0.0) };
                places.push(place.at(Position::Plane { x: 0.0, y: 0.0 }));
            }
        }
    }
    if !places.iter().any(|place| place.is_hub) {
        return Err(Error::Input(
            "no link of the --start design reaches a hub; give a design for this input".into(),
        ));
    }
    Instance::new(places, Distance::Straight)
}

/// Carries the components of `graph`, whose nodes are those of `then`, over to today's nodes.
fn match_up(
    problem: &Problem,
    design: &Design,
    then: &Instance,
    graph: &DesignGraph,
) -> Vec<EarlierGroup> {
    let id = |node: Node| then.places()[node].id.as_str();
    let unchanged = std::ptr::eq(then, problem.instance);
    let now = |node: Node| if unchanged { Some(node) } else { problem.instance.index_of(id(node)) };
    let same_topology = design.rules.topology == problem.topology;
    let has_chains = design.rules.homing != Homing::Single;
    let mut links: FxHashMap<usize, Vec<(Node, Node)>> = FxHashMap::default();
    for edge in graph.edges.iter().filter(|_| problem.rules.mesh && same_topology) {
        let (a, b) = edge.sorted_ends();
        let component =
            graph.component_of(b).filter(|&at| !graph.components[at].is_ring(problem.topology));
        if let Some((component, ends)) = component.zip(now(a).zip(now(b))) {
            links.entry(component).or_default().push(ends);
        }
    }
    let mut links_left: FxHashMap<usize, Vec<(Node, Node)>> = FxHashMap::default();
    for edge in graph.edges.iter().filter(|_| problem.prices.vary_by_link()) {
        let (a, b) = edge.sorted_ends();
        if let Some((component, (a, b))) = graph.component_of(b).zip(now(a).zip(now(b))) {
            links_left.entry(component).or_default().push((a.min(b), a.max(b)));
        }
    }
    let hub_now = |hub: Node| {
        now(hub).filter(|hub| problem.hubs().contains(hub)).ok_or_else(|| id(hub).to_owned())
    };
    let group = |(index, component): (usize, &Component)| {
        let left = graph.sites(component).iter().filter_map(|&site| now(site));
        let sites: Vec<Node> = left.filter(|site| problem.sites().contains(site)).collect();
        let stated = || Err(design.groups[component.entry].hub.clone());
        let mut hub = component.hub.map_or_else(stated, hub_now);
        let mut second_hub = component.second_hub.filter(|_| has_chains).map(hub_now);
        if let [site] = sites[..]
            && problem.lone_spokes() == 1
            && let Some(other) = second_hub.take()
        {
            let spoke = |hub: &EarlierHub| hub.as_ref().ok().map(|&it| problem.cost(it, site));
            hub = std::cmp::min_by_key(hub, other, |hub| (hub.is_err(), spoke(hub)));
        }
        let whole = hub.is_ok()
            && second_hub.as_ref().is_none_or(Result::is_ok)
            && sites.len() == graph.sites(component).len();
        (!sites.is_empty()).then(|| EarlierGroup {
            hub,
            second_hub,
            sites,
            was_ring: same_topology && component.is_ring(problem.topology),
            links: links_left.remove(&index).unwrap_or_default(),
            mesh_links: links.remove(&index).filter(|_| whole).unwrap_or_default(),
        })
    };
    graph.components.iter().enumerate().filter_map(group).collect()
}
