//! Along ducts: does each ring or chain keep out of its own way?

use rustc_hash::{FxHashMap, FxHashSet};

use super::design_graph::{Component, Edge};
use super::trace::must_be_disjoint;
use super::{Case, Findings, Requirement};
use crate::graph::connectivity::DepthFirst;
use crate::model::{Node, Problem};
use crate::{Disjoint, Network};

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let Case { problem, design, graph, routes, .. } = case;
    let Some(network) = problem.instance.network() else { return };
    let mut rings: Vec<Vec<(Edge, &[usize])>> = vec![Vec::new(); graph.components.len()];
    for (&edge, route) in graph.edges.iter().zip(routes) {
        if let (Ok(ducts), Some(component)) = (route, graph.component_of(edge.sorted_ends().1))
            && must_be_disjoint(problem.instance, design, edge)
        {
            rings[component].push((edge, ducts));
        }
    }
    // What is unavoidable takes a search of the whole network, so one serves all with the same ends.
    let junction_of = &problem.instance.metric().joints().junctions;
    let ends = |&index: &usize| {
        let component = &graph.components[index];
        let (a, b) = component.hub.zip(component.second_hub)?;
        let (a, b) = (junction_of[a], junction_of[b]);
        (a != b).then_some([a.min(b), a.max(b)])
    };
    let mut order = Vec::from_iter(0..rings.len());
    order.sort_by_key(ends);
    for alike in order.chunk_by(|a, b| ends(a) == ends(b)) {
        let unavoidable = unavoidable(network, ends(&alike[0]));
        for &index in alike {
            let (component, ring) = (&graph.components[index], &rings[index]);
            check_ring(case, network, component, ring, &unavoidable, findings);
        }
    }
}

fn check_ring(
    case: &Case,
    network: &Network,
    component: &Component,
    ring: &[(Edge, &[usize])],
    (is_bridge, is_cut_vertex): &(Vec<bool>, Vec<bool>),
    findings: &mut Findings,
) {
    let id = |junction: usize| &network.junctions()[junction].id;
    let beside = if component.second_hub.is_some() { " off the way between its hubs" } else { "" };
    let mut ducts: Vec<usize> = ring.iter().flat_map(|(_, ducts)| *ducts).copied().collect();
    ducts.retain(|&duct| !is_bridge[duct]);
    if let Some((duct, more)) = repeats(ducts) {
        findings.broken(Requirement::DisjointDucts, || {
            let (from, to) = (id(network.ducts()[duct].from), id(network.ducts()[duct].to));
            format!(
                "{} runs twice through the duct from `{from}` to `{to}`, which is no \
                 bridge{beside}{more}",
                case.name(component)
            )
        });
    }
    if case.problem.rules.disjoint != Some(Disjoint::Junctions) {
        return;
    }
    let mut junctions = passes(case.problem, network, component, ring);
    junctions.retain(|&junction| !is_cut_vertex[junction]);
    if let Some((junction, more)) = repeats(junctions) {
        findings.broken(Requirement::DisjointJunctions, || {
            let (name, junction) = (case.name(component), id(junction));
            format!("{name} passes `{junction}` twice, which is no cut vertex{beside}{more}")
        });
    }
}

/// Which ducts are bridges, and which junctions are cut vertices, once a duct is imagined between
/// the `ends` of a chain, which closes it to a ring.
fn unavoidable(network: &Network, ends: Option<[usize; 2]>) -> (Vec<bool>, Vec<bool>) {
    let ducts = network.ducts().iter().map(|it| [it.from, it.to]);
    let edges: Vec<[u32; 2]> = ducts.chain(ends).map(|ends| ends.map(|end| end as u32)).collect();
    let forest = DepthFirst::new(network.junctions().len(), &edges);
    let (mut is_bridge, mut hanging) =
        (vec![false; edges.len()], vec![0; network.junctions().len()]);
    for junction in forest.order() {
        forest.bridge_above(junction).into_iter().for_each(|duct| is_bridge[duct] = true);
        let parent = forest.parent(junction).filter(|_| forest.hangs_on_parent(junction));
        parent.into_iter().for_each(|parent| hanging[parent] += 1);
    }
    // All of a root's subtrees hang on it, so it takes two.
    let is_cut = |(junction, count)| count > usize::from(forest.parent(junction).is_none());
    (is_bridge, hanging.into_iter().enumerate().map(is_cut).collect())
}

/// Each junction as often as a ring comes by. Places at one junction that are linked to each other
/// on the spot make one visit, and so do the two hubs of a chain.
fn passes(
    problem: &Problem,
    network: &Network,
    component: &Component,
    ring: &[(Edge, &[usize])],
) -> Vec<usize> {
    let junction_of = &problem.instance.metric().joints().junctions;
    let places: FxHashSet<Node> = ring.iter().flat_map(|(edge, _)| edge.ends()).collect();
    let mut visits: FxHashMap<usize, isize> = FxHashMap::default();
    places.into_iter().for_each(|place| *visits.entry(junction_of[place]).or_default() += 1);
    if let Some((a, b)) = component.hub.zip(component.second_hub) {
        *visits.entry(junction_of[a]).or_default() -= isize::from(junction_of[a] == junction_of[b]);
    }
    let mut passes = Vec::new();
    for (edge, ducts) in ring {
        let mut here = junction_of[edge.ends()[0]];
        let Some((_, inner)) = ducts.split_last() else {
            *visits.entry(here).or_default() -= 1;
            continue;
        };
        for duct in inner.iter().map(|&duct| &network.ducts()[duct]) {
            here = if duct.from == here { duct.to } else { duct.from };
            passes.push(here);
        }
    }
    for (junction, count) in visits {
        passes.extend(std::iter::repeat_n(junction, count.max(1) as usize));
    }
    passes
}

/// The least item that stands twice, and words for how many others do.
fn repeats(mut items: Vec<usize>) -> Option<(usize, String)> {
    items.sort_unstable();
    let mut repeated = items.chunk_by(PartialEq::eq).filter(|same| same.len() > 1);
    let first = repeated.next()?[0];
    Some(match repeated.count() {
        0 => (first, String::new()),
        more => (first, format!(", and {more} more like it")),
    })
}
