//! Do the links serve every site, in groups of the topology's shape?

use rayon::prelude::*;

use super::design_graph::Component;
use super::{Case, Findings, Requirement};
use crate::Topology;
use crate::model::Node;

pub(super) fn check(case: &Case, findings: &mut Findings) {
    check_ends(case, findings);
    check_repeats(case, findings);
    let unlinked = || case.problem.sites().filter(|&site| case.graph.component_of(site).is_none());
    if unlinked().next().is_some() {
        findings
            .broken(Requirement::Served, || format!("no link reaches {}", case.list(unlinked())));
    }
    for component in &case.graph.components {
        check_spoke(case, component, findings);
        match case.problem.topology {
            Topology::SpokedRing => check_bridges(case, component, findings),
            Topology::HubRing if component.hub.is_some() => {
                check_hub_ring(case, component, findings)
            }
            Topology::HubRing => {}
            Topology::Tree => check_tree(case, component, findings),
        }
    }
}

/// Says what is wrong with each link that did not become an edge.
fn check_ends(case: &Case, findings: &mut Findings) {
    let mut edges = case.graph.edges.iter().peekable();
    for (entry, group) in case.design.groups.iter().enumerate() {
        for (index, link) in group.links.iter().enumerate() {
            if edges
                .next_if(|edge| (edge.entry, edge.index) == (entry as u32, index as u32))
                .is_some()
            {
                continue;
            }
            let (from, to) = (&link.from, &link.to);
            let unknown =
                [from, to].into_iter().find(|id| case.problem.instance.index_of(id).is_none());
            let (rule, fault) = match unknown {
                Some(id) => (Requirement::KnownIds, format!("the input has no `{id}`")),
                None if from == to => (Requirement::ProperLinks, "a link has two ends".into()),
                None => (Requirement::ProperLinks, "both are hubs".into()),
            };
            let message = || format!("group {} links `{from}` to `{to}`, but {fault}", entry + 1);
            findings.broken(rule, message);
        }
    }
}

fn check_repeats(case: &Case, findings: &mut Findings) {
    let Case { problem, graph, .. } = case;
    let mut pairs: Vec<(Node, Node)> = graph.edges.iter().map(|edge| edge.sorted_ends()).collect();
    pairs.par_sort_unstable();
    for copies in pairs.chunk_by(PartialEq::eq).filter(|copies| copies.len() > 1) {
        let (other, site) = copies[0];
        let component = graph.component_of(site).map(|component| &graph.components[component]);
        let size = component.map_or(0, |component| graph.sites(component).len());
        let is_whole_ring = match problem.topology {
            Topology::SpokedRing => size == 2 && problem.sites().contains(&other),
            Topology::HubRing => size == 1 && component.is_some_and(|it| it.second_hub.is_none()),
            Topology::Tree => false,
        };
        let (count, allowed) = (copies.len(), if is_whole_ring { 2 } else { 1 });
        if count > allowed {
            findings.broken(Requirement::SingleLinks, || {
                let (a, b) = (problem.id(other), problem.id(site));
                format!("`{a}` and `{b}` have {count} links between them, and may have {allowed}")
            });
        }
    }
}

fn check_spoke(case: &Case, component: &Component, findings: &mut Findings) {
    if component.hub.is_none() {
        findings.broken(Requirement::Served, || {
            let sites = case.list(case.graph.sites(component).iter().copied());
            format!("no spoke joins a hub to {sites} in group {}", component.entry + 1)
        });
    }
}

fn check_bridges(case: &Case, component: &Component, findings: &mut Findings) {
    let sites = case.graph.sites(component).iter();
    for bridge in sites.filter_map(|&site| case.graph.forest.bridge_above(site)) {
        findings.broken(Requirement::NoBridge, || {
            let link = case.graph.edges[bridge].link(case.design);
            format!(
                "the link from `{}` to `{}` is a bridge: one cut there splits group {}",
                link.from,
                link.to,
                component.entry + 1
            )
        });
    }
}

fn check_hub_ring(case: &Case, component: &Component, findings: &mut Findings) {
    let (sites, forest) = (case.graph.sites(component), &case.graph.forest);
    if sites.len() > 1 || case.problem.rules.lone_links == 2 {
        check_bridges(case, component, findings);
    }
    // The first site's parent is the hub, and the component holds together without that.
    let hanging = sites[1..].iter().filter(|&&site| forest.hangs_on_parent(site));
    let mut cuts: Vec<(Node, Node)> =
        hanging.filter_map(|&site| Some((forest.parent(site)?, site))).collect();
    cuts.sort_unstable();
    cuts.dedup_by_key(|&mut (cut, _)| cut);
    for (cut, behind) in cuts {
        findings.broken(Requirement::NoCutSite, || {
            format!(
                "`{}` is a cut vertex of group {}: if it fails, `{}` loses the hub",
                case.problem.id(cut),
                component.entry + 1,
                case.problem.id(behind)
            )
        });
    }
}

fn check_tree(case: &Case, component: &Component, findings: &mut Findings) {
    let (sites, inner) = (case.graph.sites(component).len(), component.links - component.spokes);
    if inner >= sites {
        findings.broken(Requirement::Tree, || {
            format!("{} has a cycle: {inner} links join its {sites} sites", case.name(component))
        });
    }
    if component.spokes > 1 {
        findings.broken(Requirement::Tree, || {
            format!("{} has {} spokes, and a tree has one", case.name(component), component.spokes)
        });
    }
}
