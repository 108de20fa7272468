//! Which method suits which topology, demands and rules.

use crate::model::{Draft, Feature, Problem, Support, Topology};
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
    if method == Method::Matching && problem.max_group_sites() > 2 {
        let most = problem.max_group_sites();
        return Some(format!("needs groups of at most 2 sites, and {most} fit into one here"));
    }
    let feature = problem.features.unsupported(|feature| support(method, feature))?;
    Some(format!("cannot honour {feature}"))
}

/// Whether a published method gives a valid design under `feature`.
pub(super) fn support(method: Method, feature: Feature) -> Support {
    use Feature::*;
    use Method::{Capminspanet, DoubledTree};
    match feature {
        GroupLimit | Keep => Support::Unsupported,
        SiteLimit if method == Capminspanet => Support::Unsupported,
        LengthLimit if matches!(method, Capminspanet | DoubledTree) => Support::Unsupported,
        OneLoneLink | SiteLimit | LengthLimit | GroupPrice | SeveralHubs | MissingLinks | Mesh => {
            Support::Exact
        }
        // Its groups are routed afterwards.
        Ducts | DisjointRoutes => Support::Relaxation,
        // It minimises length, and its design is priced afterwards.
        Cables | Trenches | BuiltLinks | FreeCable => Support::Relaxation,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// The methods leave a site alone where it fits nowhere else, even if its spokes are too long.
pub(super) fn check_lengths(problem: &Problem, method: Method, draft: &Draft) -> Result<(), Error> {
    let too_long = draft.groups.iter().filter(|group| !problem.limits.allow(group.stats(problem)));
    match problem.names(too_long.map(|group| group.sites[0])) {
        sites if sites.is_empty() => Ok(()),
        sites => Err(Error::NotFound(format!(
            "`{method}` found no group within --max-length for {sites}; raise the limit, or try \
             `search`"
        ))),
    }
}
