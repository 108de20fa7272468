//! What to tell the user about sites that no routed ring could take.

use rustc_hash::FxHashMap;

use super::graph::RoutingGraph;
use super::homing::{by_distance, lone_ends, lone_length};
use super::ring_router::RingRouter;
use crate::Error;
use crate::graph::shortest::UNREACHED;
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
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// Refuses dual homing where the ducts lead from a site to one hub only.
pub(crate) fn check_second_hubs(problem: &Problem) -> Result<(), Error> {
    if !problem.features.has(Feature::DualHoming) || problem.lone_spokes() == 1 {
        return Ok(());
    }
    let pieces = &problem.instance.metric().joints().pieces;
    let mut hubs_in: FxHashMap<usize, usize> = FxHashMap::default();
    problem.hubs().for_each(|hub| *hubs_in.entry(pieces[hub]).or_default() += 1);
    let stranded: Vec<Node> = problem.sites().filter(|&it| hubs_in[&pieces[it]] < 2).collect();
    if stranded.is_empty() {
        return Ok(());
    }
    let is_their_hub = |&hub: &Node| stranded.iter().any(|&site| pieces[site] == pieces[hub]);
    Err(Error::Impossible(format!(
        "--homing dual needs two hubs for each site, but the ducts lead from {} to no second hub \
         beside {}; add the missing ducts, name another hub there with --hub, or give --homing any",
        problem.names(stranded.iter().copied()),
        problem.names(problem.hubs().filter(is_their_hub))
    )))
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
        let mut all = lone_ends(plain, &by_distance(plain, site, plain.hubs()));
        all.sort_by_key(|&ends| lone_length(plain, ends, site));
        let mut least = UNREACHED;
        for ends in all {
            if lone_length(plain, ends, site) < least {
                least = least.min(router.shortest_lone(ends, site)?.length(plain));
            }
        }
        (least > limit && least < UNREACHED).then_some((least, site))
    };
    let too_far: Vec<(Length, Node)> = sites.iter().filter_map(least).collect();
    let Some(&(needed, _)) = too_far.iter().max() else { return Ok(()) };
    Err(Error::Impossible(format!(
        "no {} on disjoint routes reaches {} within --max-length {}; it takes at least \
         --max-length {}",
        if plain.features.has(Feature::DualHoming) { "chain" } else { "ring" },
        plain.names(too_far.iter().map(|&(_, site)| site)),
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
        plain.names(absent.iter().copied()),
        absent.len()
    )
}
