//! Which method suits which topology, demands and rules.

use crate::error::list_some;
use crate::model::{Draft, Problem, Topology};
use crate::{Error, Method};

/// Refuses a method that does not fit, and names those that do.
pub(crate) fn check(problem: &Problem, method: Method) -> Result<(), Error> {
    let Some(objection) = objection(problem, method) else { return Ok(()) };
    let fitting = Method::ALL.iter().filter(|&&other| self::objection(problem, other).is_none());
    let names: Vec<&str> = fitting.map(|other| other.name()).collect();
    Err(Error::Input(format!(
        "the method `{method}` {objection}; the methods that fit this {} problem are {}",
        problem.topology,
        names.join(", ")
    )))
}

fn objection(problem: &Problem, method: Method) -> Option<String> {
    use Topology::{HubRing, SpokedRing, Tree};
    let topologies: &[Topology] = match method {
        Method::Search | Method::Exact => return None,
        Method::Capminspanet | Method::DoubledTree => &[SpokedRing],
        Method::Christofides => &[HubRing],
        Method::TourPartition => &[HubRing, Tree],
        Method::EsauWilliams => &[Tree],
        Method::Matching => Topology::ALL,
    };
    if !topologies.contains(&problem.topology) {
        let names: Vec<&str> = topologies.iter().map(|topology| topology.name()).collect();
        return Some(format!("is for --topology {}", names.join(" or ")));
    }
    if method == Method::Matching && problem.most_sites() > 2 {
        let most = problem.most_sites();
        return Some(format!("needs groups of at most 2 sites, and {most} fit into one here"));
    }
    let rule = match method {
        _ if limits_groups(problem) => "--max-groups",
        Method::Capminspanet if problem.rules.max_sites.is_some() => "--max-sites",
        Method::Capminspanet | Method::DoubledTree if problem.max_length.is_some() => {
            "--max-length"
        }
        _ => return None,
    };
    Some(format!("cannot honour {rule}"))
}

pub(super) fn limits_groups(problem: &Problem) -> bool {
    problem.hubs().any(|hub| problem.max_groups(hub).is_some())
}

/// The methods leave a site alone where it fits nowhere else, even if its spokes are too long.
pub(super) fn check_lengths(problem: &Problem, method: Method, draft: &Draft) -> Result<(), Error> {
    let Some(limit) = problem.max_length else { return Ok(()) };
    let too_long = draft.groups.iter().filter(|group| group.length(problem) > limit);
    match list_some(too_long.map(|group| format!("`{}`", problem.id(group.sites[0])))) {
        sites if sites.is_empty() => Ok(()),
        sites => Err(Error::NotFound(format!(
            "`{method}` found no group within --max-length for {sites}; raise the limit, or try \
             `search`"
        ))),
    }
}
