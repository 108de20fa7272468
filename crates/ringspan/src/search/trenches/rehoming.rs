//! Moves that choose the hubs at which a ring or chain ends.

use super::group::Group;
use super::router::PricedRouter;
use super::solution::PricedSolution;
use crate::model::{Ends, Feature, Node};
use crate::routing::homing::nearest;
use crate::routing::ring::Route;
use crate::search::engine::Rng;

/// The chance to pass over a hub for the next nearest.
const SKIP_PROBABILITY: f64 = 0.3;

/// A hub near `site` at which `group` has a port or can have one, of those that `is_wanted`.
fn draw_hub(
    solution: &PricedSolution,
    group: &Group,
    site: Node,
    is_wanted: impl Fn(Node) -> bool,
    rng: &mut Rng,
) -> Option<Node> {
    let problem = solution.network.problem;
    let has_port = |hub: Node| solution.has_free_port(hub) || group.ports().any(|it| it == hub);
    let hubs = nearest(problem, site, problem.hubs().filter(|&it| has_port(it) && is_wanted(it)));
    let skips = (1..hubs.len()).take_while(|_| rng.chance(SKIP_PROBABILITY)).count();
    hubs.get(skips).copied()
}

/// What is built keeps its hubs.
fn may_move(solution: &PricedSolution, group: &Group) -> bool {
    let network = solution.network;
    network.problem.features.has(Feature::Chains)
        && !group.sites.iter().any(|&site| network.is_kept(site))
}

/// Where a `group` of one link is to end once it gains `site`.
pub(super) fn closing_hub(
    solution: &PricedSolution,
    group: &Group,
    site: Node,
    rng: &mut Rng,
) -> Option<Node> {
    let is_allowed = |last| solution.network.problem.allows(Ends { first: group.hub, last });
    match may_move(solution, group) {
        true => draw_hub(solution, group, site, is_allowed, rng),
        false => Some(group.hub).filter(|&hub| is_allowed(hub)),
    }
}

/// Leads one end of a hub ring to another hub, and the other end too if the homing asks for it.
/// Returns whether it did.
pub(super) fn move_end(
    solution: &mut PricedSolution,
    router: &mut PricedRouter,
    index: usize,
    rng: &mut Rng,
) -> bool {
    let (network, old) = (solution.network, solution.groups()[index].clone());
    if old.links.len() < 2 || old.is_mesh || !may_move(solution, &old) {
        return false;
    }
    let sites = [old.sites[0], old.sites[old.sites.len() - 1]];
    let (mut hubs, side) = ([old.hub, old.ends().last], rng.below(2));
    let Some(hub) = draw_hub(solution, &old, sites[side], |it| it != hubs[side], rng) else {
        return false;
    };
    hubs[side] = hub;
    if !network.problem.allows(Ends::at(hub)) && hubs[1 - side] == hub {
        let Some(other) = draw_hub(solution, &old, sites[1 - side], |it| it != hub, rng) else {
            return false;
        };
        hubs[1 - side] = other;
    }

    let ends = Ends { first: hubs[0], last: hubs[1] };
    let (mut new, last) =
        (Group::new(ends, old.sites.clone(), old.links.clone()), old.links.len() - 1);
    (new.links[0].from, new.links[last].to) = (ends.first, ends.last);
    let mut moved = vec![0, last];
    moved.retain(|&at| {
        (new.links[at].from, new.links[at].to) != (old.links[at].from, old.links[at].to)
    });
    moved.iter().for_each(|&link| new.links[link].route = Route::default());
    // The old links give up their trenches while the new ones are sought.
    solution.usage.exchange(&old, &new);
    let is_routed = moved.iter().all(|&link| {
        let route = router.new_route(&solution.usage, &new, link, old.links[link].route.arcs.len());
        route
            .map(|route| {
                solution.usage.lay(&route.arcs);
                new.links[link].route = route;
            })
            .is_some()
    });
    solution.usage.exchange(&new, &old);
    is_routed && new.is_disjoint(network) && solution.try_replace(index, new)
}
