//! Along ducts: does the design announce each site that one dig or one shared risk cuts off?

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::digs::GroupDucts;
use super::paths::spell;
use super::{Case, Findings, Requirement};
use crate::model::{Feature, Node};

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let Case { problem, design, graph, routes, .. } = case;
    let width = problem.rules.separation;
    if width.is_none() && !problem.features.has(Feature::Separation) {
        return;
    }
    let causes = |group: &GroupDucts| {
        let digs = width.into_iter().flat_map(|width| group.digs(width));
        let digs = digs.map(|dig| (format!("one dig at {}", spell(dig.at)), dig.sites));
        let risks = group.risks().map(|(name, sites)| (format!("the shared risk `{name}`"), sites));
        digs.chain(risks).collect::<Vec<(String, Vec<Node>)>>()
    };
    let groups = GroupDucts::all_of(problem.instance, design, graph, routes);
    let causes: Vec<_> = groups.par_iter().flat_map_iter(causes).collect();
    let announced: FxHashSet<&str> =
        design.exposed.iter().flat_map(|it| &it.sites).map(String::as_str).collect();
    let mut at_risk = BTreeSet::new();
    for (cause, mut sites) in causes {
        at_risk.extend(sites.iter().copied());
        sites.retain(|&site| !announced.contains(problem.id(site)));
        if !sites.is_empty() {
            findings.broken(Requirement::Separation, || {
                format!("{cause} cuts off {}, and `exposed` does not say so", case.list(sites))
            });
        }
    }
    if !at_risk.is_empty() {
        let (count, all) = (at_risk.len(), problem.sites().len());
        findings.notes.push(format!(
            "one dig or shared risk can cut off {count} of the {all} sites: {}",
            case.list(at_risk)
        ));
    }
    let junctions = problem.instance.network().map_or(&[][..], |network| network.junctions());
    let unplaced = junctions.iter().filter(|junction| junction.position.is_none()).count();
    if width.is_some() && unplaced > 0 {
        findings.notes.push(format!(
            "{unplaced} of the {} junctions have no position, so their ducts are judged by their \
             shared risks alone",
            junctions.len()
        ));
    }
}
