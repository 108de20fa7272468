//! Reprices a design in money from its rules and links, and checks the bill that it states.

use rustc_hash::FxHashMap;

use super::case::Case;
use super::loads::link_loads;
use super::stated::differs;
use super::verdict::{Findings, Requirement};
use crate::model::units::rounded;
use crate::{Cable, Costs, Trench};

/// What a priced design costs.
pub(super) struct Bill {
    /// By edge.
    pub links: Vec<f64>,
    pub costs: Costs,
}

/// What is dug as one piece: a duct, or without ducts a link.
struct Segment {
    length: f64,
    price: f64,
    cables: usize,
    existing: bool,
}

pub(super) fn reprice(case: &Case, findings: &mut Findings) -> Bill {
    let Case { problem, design, graph, .. } = case;
    let links = price_links(case, findings);
    let mut segments = segments(case);
    check_trenches(case, &mut segments, findings);
    let used = segments.iter().filter(|segment| segment.cables > 0);
    let costs = Costs {
        cable: rounded(links.iter().sum()),
        digging: rounded(used.map(|segment| segment.length * segment.price).sum()),
        groups: rounded(problem.rules.group_cost * graph.components.len() as f64),
    };
    let length = case.real_length(case.component_lengths.iter().sum());
    let stated = design.costs.unwrap_or(costs);
    for (what, stated, actual) in [
        ("a length", design.length.unwrap_or(length), length),
        ("cable at a cost", stated.cable, costs.cable),
        ("digging at a cost", stated.digging, costs.digging),
        ("groups at a cost", stated.groups, costs.groups),
    ] {
        if case.has_every_link() && differs(stated, actual) {
            findings.broken(Requirement::StatedCost, || {
                format!("the design states {what} of {stated}, but that comes to {actual}")
            });
        }
    }
    Bill { links, costs }
}

/// A link may name a dearer cable than it needs, and then pays for that.
fn price_links(case: &Case, findings: &mut Findings) -> Vec<f64> {
    let Case { problem, design, graph, .. } = case;
    let catalogue = &problem.rules.cables;
    let loads = if catalogue.is_empty() { Vec::new() } else { link_loads(case) };
    let mut costs = Vec::with_capacity(graph.edges.len());
    for (index, edge) in graph.edges.iter().enumerate() {
        let (link, length) = (edge.link(design), problem.real_length(case.lengths[index]));
        let mut broken = |rule, fault: String| {
            findings
                .broken(rule, || format!("the link from `{}` to `{}` {fault}", link.from, link.to));
        };
        if let Some(stated) = link.length.filter(|&stated| differs(stated, length)) {
            broken(
                Requirement::StatedCost,
                format!("states a length of {stated}, but has {length}"),
            );
        }
        let Some(&load) = loads.get(index) else {
            costs.push(length * problem.rules.cable_price.unwrap_or(1.0));
            continue;
        };
        let carries = |cable: &&Cable| problem.scale_load(cable.capacity) >= load;
        let load = problem.real_load(load);
        if let Some(stated) = link.load.filter(|&stated| differs(stated, load)) {
            broken(
                Requirement::StatedLoad,
                format!("states a load of {stated}, but must carry {load}"),
            );
        }
        let named =
            link.cable.as_ref().map(|name| (name, catalogue.iter().find(|it| it.name == *name)));
        match named {
            Some((name, None)) => {
                broken(
                    Requirement::Cable,
                    format!("has the cable `{name}`, which the catalogue lacks"),
                );
            }
            Some((name, Some(cable))) if !carries(&cable) => {
                let fault = format!("must carry {load}, but `{name}` carries {}", cable.capacity);
                broken(Requirement::Cable, fault);
            }
            _ => {}
        }
        // A load that no cable carries is over the capacity, and that fault is named.
        let cheapest = catalogue.iter().filter(carries).min_by(|a, b| a.price.total_cmp(&b.price));
        let largest = catalogue.iter().max_by(|a, b| a.capacity.total_cmp(&b.capacity));
        let cable = named.and_then(|(_, cable)| cable).or(cheapest).or(largest);
        costs.push(length * cable.map_or(0.0, |cable| cable.price));
    }
    costs
}

/// By duct, or without ducts by edge.
fn segments(case: &Case) -> Vec<Segment> {
    let usual = case.problem.rules.dig_price.unwrap_or(0.0);
    let Some(network) = case.problem.instance.network() else {
        let lengths = case.lengths.iter().map(|&length| case.problem.real_length(length));
        return lengths
            .map(|length| Segment { length, price: usual, cables: 1, existing: false })
            .collect();
    };
    let mut segments: Vec<Segment> = (network.ducts().iter())
        .map(|duct| Segment {
            length: duct.length,
            price: if duct.existing { 0.0 } else { duct.dig_price.unwrap_or(usual) },
            cables: 0,
            existing: duct.existing,
        })
        .collect();
    case.routes.iter().flatten().flatten().for_each(|&duct| segments[duct].cables += 1);
    segments
}

/// Holds the stated trenches against the `segments`, and makes those free that a grown design
/// states as built: the earlier design is not at hand.
fn check_trenches(case: &Case, segments: &mut [Segment], findings: &mut Findings) {
    let Case { problem, design, graph, .. } = case;
    let mut edges: FxHashMap<[&str; 2], Vec<usize>> = FxHashMap::default();
    if problem.instance.network().is_none() && !design.trenches.is_empty() {
        for (index, edge) in graph.edges.iter().enumerate() {
            let [from, to] = edge.ends().map(|end| problem.id(end));
            edges.entry([from.min(to), from.max(to)]).or_default().push(index);
        }
    }
    let (mut listed, mut built) = (vec![false; segments.len()], 0.0);
    for (number, trench) in (1..).zip(&design.trenches) {
        let parts = match (problem.instance.network(), &trench.route[..]) {
            (Some(network), route) => network.ducts_along(route, trench.ducts.as_deref()),
            (None, [from, to]) => edges
                .get_mut(&[from.min(to).as_str(), from.max(to)])
                .and_then(|twins| {
                    // The two links of a doubled pair may take paths of different lengths.
                    let alike = |&it: &usize| !differs(segments[it].length, trench.length);
                    twins.iter().rposition(alike).map(|at| twins.remove(at)).or_else(|| twins.pop())
                })
                .map(|it| vec![it]),
            (None, _) => None,
        };
        let fault = match parts {
            None => Some("follows no duct or link".to_owned()),
            Some(parts) if parts.iter().any(|&part| std::mem::replace(&mut listed[part], true)) => {
                Some("is listed twice".to_owned())
            }
            Some(_) if trench.built && design.changes.is_none() => {
                Some("is stated as built, but the design grew from no other".to_owned())
            }
            Some(parts) => {
                if trench.built {
                    parts.iter().for_each(|&part| segments[part].price = 0.0);
                    built += trench.length;
                }
                misstatement(trench, parts.iter().map(|&part| &segments[part]))
            }
        };
        if let Some(fault) = fault {
            findings.broken(Requirement::StatedTrenches, || format!("trench {number} {fault}"));
        }
    }
    let missing =
        segments.iter().zip(listed).filter(|(it, listed)| it.cables > 0 && !listed).count();
    if missing > 0 && !design.trenches.is_empty() {
        findings.broken(Requirement::StatedTrenches, || {
            format!("the trenches leave out {missing} of the ducts or links that hold cable")
        });
    }
    if built > 0.0 {
        let built = rounded(built);
        findings
            .notes
            .push(format!("a length of {built} is taken as dug already, as the design states"));
    }
}

fn misstatement<'a>(trench: &Trench, parts: impl Iterator<Item = &'a Segment>) -> Option<String> {
    let mut length = 0.0;
    for Segment { length: more, price, cables, existing } in parts {
        length += more;
        if *cables != trench.cables {
            return Some(format!("states {} cables, but holds {cables}", trench.cables));
        } else if differs(trench.price, *price) {
            return Some(format!("states a price of {}, but has {price}", trench.price));
        } else if *existing != trench.existing {
            return Some("and the input differ on whether it exists".to_owned());
        }
    }
    let cost = length * trench.price;
    (differs(trench.length, length) || differs(trench.cost, cost)).then(|| {
        let stated = format!("a length of {} and a cost of {}", trench.length, trench.cost);
        format!("states {stated}, but has {length} and {cost}")
    })
}
