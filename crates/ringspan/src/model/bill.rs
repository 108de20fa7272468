//! Turns the lengths of a design into money: its cables, trenches and groups.

use rustc_hash::FxHashMap;

use super::costs::{Costs, Trench};
use super::design::{Design, Group};
use super::draft::DraftGroup;
use super::ducts::network::Network;
use super::price::dig_price;
use super::problem::Problem;
use super::units::{Node, rounded};

/// Prices `design`, whose links state their lengths as their costs, if any price is given.
pub(crate) fn price(problem: &Problem, design: &mut Design) {
    if !problem.prices.is_money {
        return;
    }
    let (mut cable, mut length) = (0.0, 0.0);
    for group in &mut design.groups {
        choose_cables(problem, group);
        let links: f64 = group.links.iter().map(|link| link.cost).sum();
        group.cost = rounded(links + problem.rules.group_cost);
        cable += links;
        length += group.links.iter().filter_map(|link| link.length).sum::<f64>();
    }
    design.trenches = match problem.instance.network() {
        Some(network) => runs_of_ducts(problem, network, design),
        None if problem.rules.dig_price.is_some() => straight_trenches(problem, design),
        None => Vec::new(),
    };
    let digging = design.trenches.iter().fold(0.0, |sum, trench| sum + trench.cost);
    let groups = problem.rules.group_cost * design.groups.len() as f64;
    let [cable, digging, groups] = [cable, digging, groups].map(rounded);
    design.costs = Some(Costs { cable, digging, groups });
    design.cost = rounded(cable + digging + groups);
    design.gap = if design.cost > 0.0 { 1.0 } else { 0.0 };
    design.length = Some(rounded(length));
}

fn choose_cables(problem: &Problem, group: &mut Group) {
    let rules = &problem.rules;
    let node = |id: &String| problem.instance.index_of(id).unwrap_or_default();
    let loads = (!rules.cables.is_empty()).then(|| {
        let sites = group.sites.iter().map(node).collect();
        let links = group.links.iter().map(|link| (node(&link.from), node(&link.to))).collect();
        DraftGroup {
            hub: node(&group.hub),
            second_hub: group.second_hub.as_ref().map(node),
            sites,
            links,
        }
        .link_loads(problem)
    });
    for (index, link) in group.links.iter_mut().enumerate() {
        let load = loads.as_ref().map(|loads| loads[index]);
        let cable =
            load.and_then(|load| Some(&rules.cables[problem.prices.cable_type(load).index?]));
        let price = cable.map(|cable| cable.price).or(rules.cable_price).unwrap_or(1.0);
        (link.length, link.cost) = (Some(link.cost), rounded(link.cost * price));
        link.load = load.map(|load| problem.real_load(load));
        link.cable = cable.map(|cable| cable.name.clone());
    }
}

fn straight_trenches(problem: &Problem, design: &Design) -> Vec<Trench> {
    let mut reused: FxHashMap<(Node, Node), usize> = FxHashMap::default();
    let mut trenches = Vec::new();
    for link in design.groups.iter().flat_map(|group| &group.links) {
        let built = problem.prices.built.has_links() && {
            let ends = [&link.from, &link.to];
            let [a, b] = ends.map(|id| problem.instance.index_of(id).unwrap_or_default());
            let count = reused.entry((a.min(b), a.max(b))).or_default();
            *count += 1;
            *count <= problem.prices.built.links_between(a, b)
        };
        let price = problem.rules.dig_price.filter(|_| !built).unwrap_or(0.0);
        let length = link.length.unwrap_or_default();
        trenches.push(Trench {
            route: vec![link.from.clone(), link.to.clone()],
            ducts: None,
            length,
            price,
            cost: rounded(length * price),
            cables: 1,
            existing: false,
            built,
        });
    }
    trenches
}

fn runs_of_ducts(problem: &Problem, network: &Network, design: &Design) -> Vec<Trench> {
    let ducts = network.ducts();
    let mut cables = vec![0; ducts.len()];
    for link in design.groups.iter().flat_map(|group| &group.links) {
        network.ducts_of(link).into_iter().flatten().for_each(|duct| cables[duct] += 1);
    }
    let kind = |duct: usize| {
        let (existing, built) = (ducts[duct].existing, problem.prices.built.has_duct(duct));
        let price = if built { 0.0 } else { dig_price(&problem.rules, &ducts[duct]) };
        (cables[duct], price, existing, built && !existing)
    };
    // The run of `duct` goes on at `junction` if just one other used duct is there, and is like it.
    let next = |junction: usize, duct: usize| {
        let mut others = network.ducts_at(junction).filter(|it| it.1 != duct && cables[it.1] > 0);
        others.next().filter(|it| others.next().is_none() && kind(it.1) == kind(duct))
    };
    let mut listed = vec![false; ducts.len()];
    let mut trenches = Vec::new();
    for first in (0..ducts.len()).filter(|&duct| cables[duct] > 0) {
        if std::mem::replace(&mut listed[first], true) {
            continue;
        }
        let (mut junctions, mut run) = (vec![ducts[first].to, ducts[first].from], vec![first]);
        for end in 0..2 {
            while let Some((junction, duct)) = next(junctions[run.len()], run[run.len() - 1])
                && !std::mem::replace(&mut listed[duct], true)
            {
                junctions.push(junction);
                run.push(duct);
            }
            if end == 0 {
                junctions.reverse();
                run.reverse();
            }
        }
        let (cables, price, existing, built) = kind(first);
        let length = rounded(run.iter().map(|&duct| ducts[duct].length).sum());
        let has_parallel =
            |pair: &[usize]| network.ducts_between(pair[0], pair[1]).nth(1).is_some();
        let ids = || run.iter().map(|&duct| ducts[duct].id.clone()).collect();
        trenches.push(Trench {
            route: junctions.iter().map(|&it| network.junctions()[it].id.clone()).collect(),
            ducts: junctions.windows(2).any(has_parallel).then(ids),
            length,
            price,
            cost: rounded(length * price),
            cables,
            existing,
            built,
        });
    }
    trenches
}
