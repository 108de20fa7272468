//! Who loses the hub when one link, site, hub or duct fails.

mod dependence;
mod digs;
mod ducts;
mod hubs;
mod report;
#[cfg(test)]
mod tests;

pub use report::{Element, Failure, Failures, Takeover};

use rayon::prelude::*;

use crate::error::list_some;
use crate::model::Problem;
use crate::model::place::LARGEST_NUMBER;
use crate::verify::design_graph::{DesignGraph, Edge};
use crate::verify::trace::trace;
use crate::{Design, Error, Instance, Rules};
use dependence::Dependence;

/// Fails each link, site and hub of `design` in turn, in near-linear time in all. Along ducts,
/// it also cuts each duct that holds a link, and each shared [risk](crate::Duct::risks). Under the
/// design's [`separation`](Rules::separation), it lists a dig for each stretch where one cuts sites
/// off.
///
/// It looks at the links alone, so the design need not meet its rules.
///
/// # Errors
///
/// [`Error::Input`] if a link names a place that the instance lacks, or has no route through
/// its ducts.
pub fn failures(instance: &Instance, design: &Design) -> Result<Failures, Error> {
    // The demands do not depend on the rules, and only the separation has to fit the instance.
    let separation = design.rules.separation;
    let rules = Rules { capacity: Some(LARGEST_NUMBER), separation, ..Rules::default() };
    let problem = Problem::new(instance, &rules)?;
    let edges = Edge::all_of(instance, design);
    check_ids(instance, design, &edges)?;
    let dependence = Dependence::new(&problem, &edges);

    let id = |node| problem.id(node).to_owned();
    let of_hub = |(hub, takeovers)| Failure {
        takeovers,
        ..dependence.failure(Element::Hub { id: id(hub) }, [dependence.on_place(hub)])
    };
    let of_site =
        |site| dependence.failure(Element::Site { id: id(site) }, [dependence.on_place(site)]);
    let of_link = |(index, edge): (usize, &Edge)| {
        let [from, to] = edge.ends().map(id);
        dependence.failure(Element::Link { from, to }, [dependence.on_edge(index)])
    };
    let mut failures: Vec<Failure> =
        (hubs::takeovers(&problem, &edges).into_par_iter().enumerate().map(of_hub))
            .chain(edges.par_iter().enumerate().map(of_link))
            .chain(problem.sites().into_par_iter().map(of_site))
            .collect();
    if let Some(network) = instance.network() {
        let graph = &DesignGraph::new(instance, design, design.rules.topology);
        let routes = &trace(instance, design, &graph.edges);
        failures.extend(ducts::cuts(instance, network, design, graph, routes, &dependence)?);
        failures.extend(digs::failures(instance, network, design, graph, routes, &dependence));
    }
    failures.par_sort_by(|a, b| b.demand.total_cmp(&a.demand).then(b.sites.cmp(&a.sites)));
    Ok(Failures {
        failures,
        order: dependence.order().iter().map(|&site| id(site)).collect(),
        unserved: problem.sites().filter(|&site| !dependence.serves(site)).map(id).collect(),
    })
}

fn check_ids(instance: &Instance, design: &Design, edges: &[Edge]) -> Result<(), Error> {
    let links = || design.groups.iter().flat_map(|group| &group.links);
    if links().count() == edges.len() {
        return Ok(());
    }
    let ids = links().flat_map(|link| [&link.from, &link.to]);
    let mut unknown: Vec<&String> = ids.filter(|id| instance.index_of(id).is_none()).collect();
    unknown.sort_unstable();
    unknown.dedup();
    if unknown.is_empty() {
        return Ok(());
    }
    Err(Error::Input(format!(
        "the design links {}, which the input lacks; give the input that it was made for",
        list_some(unknown.iter().map(|id| format!("`{id}`")))
    )))
}
