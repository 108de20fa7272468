//! Along ducts: does each link follow them, and does each ring keep out of its own way?

use rustc_hash::{FxHashMap, FxHashSet};

use super::wiring::Wire;
use super::{Case, Findings, Requirement};
use crate::graph::connectivity::DepthFirst;
use crate::model::{Cost, Node, Problem};
use crate::{Design, Disjoint, Instance, Link, Network, Topology};

/// A faulty route may go round and round; its cost stops here.
const DEAREST: i64 = 1 << 60;

/// The ducts of a wire in order, or what is wrong with its route.
pub(crate) type Route = Result<Vec<usize>, String>;

/// The route of each wire; none at all for an instance without ducts.
pub(crate) fn trace(instance: &Instance, design: &Design, wires: &[Wire]) -> Vec<Route> {
    let Some(network) = instance.network() else { return Vec::new() };
    let mut routes = Vec::with_capacity(wires.len());
    for of_one_group in wires.chunk_by(|a, b| a.entry == b.entry) {
        let mut taken = FxHashSet::default();
        for &wire in of_one_group {
            let ends = wire.ends().map(|end| instance.metric().joints().junctions[end]);
            let shares = !must_be_disjoint(instance, design, wire);
            let avoided = if shares { &FxHashSet::default() } else { &taken };
            let route = ducts_of(network, wire.link(design), ends, avoided);
            taken.extend(route.iter().flatten().filter(|_| !shares));
            routes.push(route);
        }
    }
    routes
}

fn must_be_disjoint(instance: &Instance, design: &Design, wire: Wire) -> bool {
    let is_spoke = wire.sorted_ends().0 < instance.hubs().len();
    design.rules.disjoint != Some(Disjoint::None)
        && match design.rules.topology {
            Topology::HubRing => true,
            Topology::SpokedRing => !is_spoke,
            Topology::Tree => false,
        }
}

/// Where the link does not choose between parallel ducts, it gets the one that fits its stated cost,
/// or else the shortest that is not `avoided`.
fn ducts_of(network: &Network, link: &Link, ends: [usize; 2], avoided: &FxHashSet<usize>) -> Route {
    let id = |junction: usize| &network.junctions()[junction].id;
    let route = match link.route.as_deref() {
        None | Some([]) if ends[0] == ends[1] => return Ok(Vec::new()),
        None | Some([]) => return Err("has no route".into()),
        Some(route) => route,
    };
    let find = |id: &String| {
        network.index_of(id).ok_or_else(|| format!("passes `{id}`, which is no junction"))
    };
    let junctions = route.iter().map(find).collect::<Result<Vec<usize>, String>>()?;
    if [junctions[0], junctions[route.len() - 1]] != ends {
        let (first, last, from, to) =
            (&route[0], &route[route.len() - 1], id(ends[0]), id(ends[1]));
        return Err(format!(
            "runs from `{first}` to `{last}`, but must run from `{from}` to `{to}`"
        ));
    }
    if let Some(named) = link.ducts.as_ref().filter(|named| named.len() + 1 != route.len()) {
        return Err(format!(
            "names {} ducts for a route of {} steps",
            named.len(),
            route.len() - 1
        ));
    }
    let choices = |step: usize| {
        let named = link.ducts.as_ref().map(|named| &named[step]);
        (network.ducts_between(junctions[step], junctions[step + 1]))
            .filter(move |&duct| named.is_none_or(|id| *id == network.ducts()[duct].id))
    };
    let choose = |step: usize| {
        choices(step).min_by_key(|duct| avoided.contains(duct)).ok_or_else(|| {
            let named = link.ducts.as_ref().map_or(String::new(), |it| format!(" `{}`", it[step]));
            format!(
                "steps from `{}` to `{}`, where there is no duct{named}",
                route[step],
                route[step + 1]
            )
        })
    };
    let mut ducts = (0..route.len() - 1).map(choose).collect::<Result<Vec<usize>, String>>()?;
    let length = |duct: usize| network.ducts()[duct].length;
    let mut missing = link.cost - ducts.iter().map(|&duct| length(duct)).sum::<f64>();
    for (step, duct) in ducts.iter_mut().enumerate() {
        for other in choices(step) {
            let change = length(other) - length(*duct);
            if (missing - change).abs() < 0.5 * missing.abs() {
                (*duct, missing) = (other, missing - change);
            }
        }
    }
    Ok(ducts)
}

/// What each wire costs. One without a sound route is taken at its word, since that fault is named.
pub(super) fn costs(
    problem: &Problem,
    design: &Design,
    wires: &[Wire],
    routes: &[Route],
) -> Vec<Cost> {
    let ducts = problem.instance.network().map_or(&[][..], Network::ducts);
    let add =
        |sum: i64, &duct: &usize| (sum + problem.scale_cost(ducts[duct].length).0).min(DEAREST);
    let cost = |(wire, route): (&Wire, &Route)| match route {
        Ok(route) => Cost(route.iter().fold(0, add)),
        Err(_) => Cost(problem.scale_cost(wire.link(design).cost).0.clamp(0, DEAREST)),
    };
    wires.iter().zip(routes).map(cost).collect()
}

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let Case { problem, design, wiring, routes, .. } = case;
    let Some(network) = problem.instance.network() else { return };
    let mut rings: Vec<Vec<(Wire, &[usize])>> = vec![Vec::new(); wiring.pieces.len()];
    for (&wire, route) in wiring.wires.iter().zip(routes) {
        match (route, wiring.piece_of(wire.sorted_ends().1)) {
            (Err(fault), _) => findings.broken(Requirement::Routes, || {
                let Link { from, to, .. } = wire.link(design);
                format!("the link from `{from}` to `{to}` {fault}")
            }),
            (Ok(ducts), Some(piece)) if must_be_disjoint(problem.instance, design, wire) => {
                rings[piece].push((wire, ducts));
            }
            _ => {}
        }
    }
    let (is_bridge, is_cut_vertex) = unavoidable(network);
    let id = |junction: usize| &network.junctions()[junction].id;
    for (piece, ring) in wiring.pieces.iter().zip(&rings) {
        let mut ducts: Vec<usize> = ring.iter().flat_map(|(_, ducts)| *ducts).copied().collect();
        ducts.retain(|&duct| !is_bridge[duct]);
        if let Some((duct, more)) = repeats(ducts) {
            findings.broken(Requirement::DisjointDucts, || {
                let (from, to) = (id(network.ducts()[duct].from), id(network.ducts()[duct].to));
                let name = case.name(piece);
                format!("{name} runs twice through the duct from `{from}` to `{to}`, which is no bridge{more}")
            });
        }
        if problem.rules.disjoint != Some(Disjoint::Junctions) {
            continue;
        }
        let mut junctions = passes(problem, network, ring);
        junctions.retain(|&junction| !is_cut_vertex[junction]);
        if let Some((junction, more)) = repeats(junctions) {
            findings.broken(Requirement::DisjointJunctions, || {
                let (name, junction) = (case.name(piece), id(junction));
                format!("{name} passes `{junction}` twice, which is no cut vertex{more}")
            });
        }
    }
}

/// Which ducts are bridges, and which junctions are cut vertices.
fn unavoidable(network: &Network) -> (Vec<bool>, Vec<bool>) {
    let edges: Vec<[u32; 2]> =
        network.ducts().iter().map(|it| [it.from as u32, it.to as u32]).collect();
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
/// on the spot make one visit.
fn passes(problem: &Problem, network: &Network, ring: &[(Wire, &[usize])]) -> Vec<usize> {
    let junction_of = &problem.instance.metric().joints().junctions;
    let places: FxHashSet<Node> = ring.iter().flat_map(|(wire, _)| wire.ends()).collect();
    let mut visits: FxHashMap<usize, isize> = FxHashMap::default();
    places.into_iter().for_each(|place| *visits.entry(junction_of[place]).or_default() += 1);
    let mut passes = Vec::new();
    for (wire, ducts) in ring {
        let mut here = junction_of[wire.ends()[0]];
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
