//! What to tell the user about sites that no routed ring could take.

use super::graph::RoutingGraph;
use super::ring_router::RingRouter;
use crate::Error;
use crate::error::list_some;
use crate::model::{Feature, Length, Node, Problem, Support};

/// Whether no hub ring with a site is shorter than the shortest that holds it alone.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | LengthLimit | SeveralHubs | MissingLinks => {
            Support::Exact
        }
        SiteLimit | GroupLimit | GroupPrice | Cables | Trenches | BuiltLinks | FreeCable | Keep => {
            Support::Relaxation
        }
        Mesh => Support::Unsupported,
        Chains | DualHoming => Support::Unsupported,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// Refuses a limit on length under which one of `sites` fits in no hub ring, even alone.
pub(crate) fn check_lone_rings(
    plain: &Problem,
    graph: &RoutingGraph,
    sites: &[Node],
) -> Result<(), Error> {
    let applies =
        plain.topology.through_hub() && plain.features.support(support) != Support::Unsupported;
    let Some(limit) = plain.limits.length().filter(|_| applies) else { return Ok(()) };
    let mut router = RingRouter::new(plain, graph);
    let least = |&site: &Node| {
        let lengths = plain.hubs().filter_map(|hub| Some(router.lone(hub, site)?.length(plain)));
        Some((lengths.min().filter(|&length| length > limit)?, site))
    };
    let too_far: Vec<(Length, Node)> = sites.iter().filter_map(least).collect();
    let Some(&(needed, _)) = too_far.iter().max() else { return Ok(()) };
    Err(Error::Impossible(format!(
        "no ring on disjoint routes reaches {} within --max-length {}; it takes at least \
         --max-length {}",
        names(plain, too_far.iter().map(|&(_, site)| site)),
        plain.real_length(limit),
        plain.real_length(needed)
    )))
}

pub(crate) fn no_place_for(plain: &Problem, absent: &[Node]) -> String {
    let length = plain.stated_length_limit().map(|limit| format!(" and --max-length {limit}"));
    format!(
        "on disjoint routes, the groups that --max-groups allows within the capacity{} cannot take \
         all sites: the closest design leaves out {}; allow up to {} more groups",
        length.unwrap_or_default(),
        names(plain, absent.iter().copied()),
        absent.len()
    )
}

fn names(plain: &Problem, sites: impl Iterator<Item = Node>) -> String {
    list_some(sites.map(|site| format!("`{}`", plain.id(site))))
}
