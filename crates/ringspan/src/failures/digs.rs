//! Digs and shared risks. Each cuts several ducts at once.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::dependence::Dependence;
use super::{Element, Failure};
use crate::model::Node;
use crate::verify::design_graph::DesignGraph;
use crate::verify::digs::{Dig, GroupDucts};
use crate::verify::trace::Route;
use crate::{Design, Instance, Network};

/// The failure of each shared risk that a group runs through; and under a separation, one dig for
/// each stretch where it cuts sites off.
pub(super) fn failures(
    instance: &Instance,
    network: &Network,
    design: &Design,
    graph: &DesignGraph,
    routes: &[Route],
    dependence: &Dependence,
) -> Vec<Failure> {
    let width = design.rules.separation;
    if width.is_none() && !network.has_risks() {
        return Vec::new();
    }
    let groups = GroupDucts::all_of(instance, design, graph, routes);
    let failure = |element, sites: Vec<Node>| {
        let mut positions: Vec<usize> =
            sites.into_iter().filter_map(|site| dependence.position(site)).collect();
        positions.sort_unstable();
        let runs = positions.chunk_by(|a, b| a + 1 == *b);
        dependence.failure(element, runs.map(|run| run[0]..run[0] + run.len()))
    };

    let mut by_risk: BTreeMap<&str, Vec<Node>> = BTreeMap::new();
    for (name, sites) in groups.iter().flat_map(GroupDucts::risks) {
        by_risk.entry(name).or_default().extend(sites);
    }
    let of_risk = |(name, sites): (&str, _)| failure(Element::Risk { name: name.into() }, sites);
    let mut failures: Vec<Failure> = by_risk.into_iter().map(of_risk).collect();

    let Some(width) = width else { return failures };
    // A dig that parts one group may part others that run by.
    let of_dig = |own: usize, Dig { at, duct, mut sites }| {
        let mut ducts = vec![duct];
        for (index, group) in groups.iter().enumerate() {
            let (cut, lost) = group.dig_at(at, width);
            ducts.extend(cut);
            sites.extend(lost.into_iter().filter(|_| index != own));
        }
        let mut ducts: Vec<String> =
            ducts.iter().map(|&it| network.ducts()[it].id.clone()).collect();
        ducts.sort_unstable();
        ducts.dedup();
        let near = network.junctions()[network.ducts()[duct].from].id.clone();
        Failure { at: Some(at.east_north()), ..failure(Element::Dig { near, ducts }, sites) }
    };
    let of_group = |(own, group): (usize, &GroupDucts)| {
        group.digs(width).into_iter().map(|dig| of_dig(own, dig)).collect::<Vec<Failure>>()
    };
    failures.par_extend(groups.par_iter().enumerate().flat_map_iter(of_group));
    failures.dedup_by(|a, b| a.element == b.element && a.ranges == b.ranges);
    failures
}
