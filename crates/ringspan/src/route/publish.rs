//! From routed groups to a design, with the names of its routes, drops and exposed sites.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::area::Ground;
use super::earlier::Earlier;
use super::ring::{Leg, Ring};
use super::splice::Splicer;
use crate::graph::shortest::{Arc, NONE};
use crate::model::{Cost, Draft, DraftGroup, Node, Problem};
use crate::{Design, DropCable, Exposure, Link};

/// A group, and the routes of its last links. The links before those take shortest paths.
pub(super) struct Routed {
    pub group: DraftGroup,
    pub legs: Vec<Leg>,
}

impl Routed {
    pub fn ring(problem: &Problem, mut ring: Ring) -> Self {
        let group = DraftGroup::ring(problem, ring.hub, ring.sites().to_vec());
        if ring.stops[0] != ring.hub {
            let gateway = ring.stops.iter().position(|&site| site == group.sites[0]);
            ring.legs.rotate_left(gateway.unwrap_or(0));
        }
        Self { legs: if group.links.len() > 1 { ring.legs } else { Vec::new() }, group }
    }

    /// Fills in the missing routes. An earlier route stays if it is as short as any.
    pub fn complete(&mut self, splicer: &mut Splicer, earlier: Option<&Earlier>) -> Option<()> {
        let shortest = |&(from, to): &(Node, Node)| {
            let leg = splicer.shortest(from, to)?;
            let built = earlier.and_then(|earlier| earlier.leg(from, to));
            Some(built.filter(|built| built.length <= leg.length).unwrap_or(leg))
        };
        let missing = &self.group.links[..self.group.links.len() - self.legs.len()];
        let legs: Vec<Leg> = missing.iter().map(shortest).collect::<Option<_>>()?;
        self.legs.splice(..0, legs);
        Some(())
    }

    pub fn length(&self) -> Cost {
        self.legs.iter().map(|leg| leg.length).sum()
    }
}

/// The design of complete groups, and its cost. `problem` is the one along ducts, and `plain` its
/// relaxation.
pub(super) fn publish(
    problem: &Problem,
    plain: &Problem,
    ground: &Ground,
    groups: Vec<Routed>,
) -> (Design, Cost) {
    let draft: Draft = groups.iter().map(|routed| routed.group.clone()).collect();
    let mut design = Design::from_draft(plain, &draft);
    let junctions = &problem.instance.metric().joints().junctions;
    design.groups.par_iter_mut().zip(&groups).for_each(|(group, routed)| {
        group.cost = problem.real_cost(routed.length() + problem.group_cost);
        for ((link, leg), ends) in group.links.iter_mut().zip(&routed.legs).zip(&routed.group.links)
        {
            link.cost = problem.real_cost(leg.length);
            name_route(ground, link, junctions[ends.0], &leg.arcs);
        }
    });
    let cost = groups.iter().map(|routed| routed.length() + problem.group_cost).sum();
    design.cost = problem.real_cost(cost);
    design.drops = problem.nodes().filter_map(|node| drop_cable(problem, node)).collect();
    design.exposed = exposures(problem, ground, &draft);
    design.warnings.clone_from(&problem.instance.metric().joints().warnings);
    (design, cost)
}

fn name_route(ground: &Ground, link: &mut Link, start: usize, arcs: &[Arc]) {
    let network = ground.network;
    let arcs = ground.area.reduction.expand(arcs);
    let ducts = || arcs.iter().map(|&arc| &network.ducts()[arc as usize / 2]);
    link.route = Some(junction_ids(ground, start, &arcs));
    if ducts().any(|duct| network.ducts_between(duct.from, duct.to).nth(1).is_some()) {
        link.ducts = Some(ducts().map(|duct| duct.id.clone()).collect());
    }
}

/// The junction that an arc of the unreduced network leads to.
fn head(ground: &Ground, arc: Arc) -> usize {
    let duct = &ground.network.ducts()[arc as usize / 2];
    if arc.is_multiple_of(2) { duct.to } else { duct.from }
}

fn junction_ids(ground: &Ground, start: usize, arcs: &[Arc]) -> Vec<String> {
    let junctions = std::iter::once(start).chain(arcs.iter().map(|&arc| head(ground, arc)));
    junctions.map(|junction| ground.network.junctions()[junction].id.clone()).collect()
}

fn drop_cable(problem: &Problem, node: Node) -> Option<DropCable> {
    /// Under this many metres or units, a drop is the rounding of a position on the duct.
    const NEGLIGIBLE: f64 = 1e-6;
    let (place, junction) = (&problem.instance.places()[node], problem.instance.junction_of(node)?);
    let length = place.position?.distance_to(junction.position?).filter(|&it| it > NEGLIGIBLE)?;
    Some(DropCable { place: place.id.clone(), junction: junction.id.clone(), length })
}

/// Every path from a hub crosses the same bridges on its way to a site, so any tree shows them.
fn exposures(problem: &Problem, ground: &Ground, draft: &Draft) -> Vec<Exposure> {
    let (area, graph) = (&ground.area, ground.area.graph());
    let is_bridge = |arc: Arc| ground.is_bridge[area.reduction.expand(&[arc])[0] as usize / 2];
    let bridges: Vec<bool> =
        (0..graph.edges.len() as Arc).map(|edge| is_bridge(2 * edge)).collect();
    // By edge: the arc away from a hub, the sites next behind it, and the count of all behind it.
    let mut found: BTreeMap<Arc, (Arc, Vec<Node>, usize)> = BTreeMap::new();
    for hub in problem.hubs() {
        let groups = draft.groups.iter().filter(|group| group.hub == hub);
        let sites: Vec<Node> = groups.flat_map(|group| group.sites.iter().copied()).collect();
        if sites.is_empty() {
            continue;
        }
        // For each vertex reached: the last bridge on the way there, or `NONE`.
        let mut last_bridge: Vec<Option<Arc>> = vec![None; graph.vertex_count()];
        last_bridge[area.vertex(hub) as usize] = Some(NONE);
        let (mut pending, mut crossed) = (vec![area.vertex(hub)], Vec::new());
        while let Some(vertex) = pending.pop() {
            for step in graph.steps(vertex) {
                if last_bridge[step.to as usize].is_none() {
                    let bridge = bridges[step.arc as usize / 2].then_some(step.arc);
                    last_bridge[step.to as usize] = bridge.or(last_bridge[vertex as usize]);
                    crossed.extend(bridge);
                    pending.push(step.to);
                }
            }
        }
        let bridge_before = |vertex: u32| last_bridge[vertex as usize].filter(|&arc| arc != NONE);
        let mut behind: BTreeMap<Arc, usize> = BTreeMap::new();
        for site in sites {
            if let Some(arc) = bridge_before(area.vertex(site)) {
                found.entry(arc / 2).or_insert((arc, Vec::new(), 0)).1.push(site);
                *behind.entry(arc).or_default() += 1;
            }
        }
        for arc in crossed.into_iter().rev() {
            let Some(&count) = behind.get(&arc) else { continue };
            found.entry(arc / 2).or_insert((arc, Vec::new(), 0)).2 += count;
            if let Some(before) = bridge_before(graph.tail(arc)) {
                *behind.entry(before).or_default() += count;
            }
        }
    }
    let name = |(arc, mut sites, cut_off): (Arc, Vec<Node>, usize)| {
        let ducts = area.reduction.expand(&[arc]);
        sites.sort_unstable();
        Exposure {
            route: junction_ids(ground, head(ground, ducts[0] ^ 1), &ducts),
            length: problem.real_cost(graph.edge(arc).length),
            sites: sites.into_iter().map(|site| problem.id(site).to_owned()).collect(),
            cut_off,
        }
    };
    let mut exposed: Vec<Exposure> = found.into_values().map(name).collect();
    exposed.sort_by_key(|exposure| std::cmp::Reverse(exposure.cut_off));
    exposed
}
