//! How a design differs from the one that it started from.

use rustc_hash::FxHashMap;

use super::earlier::{EarlierGroup, EarlierHub, earlier_groups};
use crate::geometry::{Bounds, gap};
use crate::model::Problem;
use crate::model::ducts::is_tap;
use crate::model::units::rounded;
use crate::{Changes, Design, Group, HeldGroup, Link};

/// Points are the same within this share of their coordinates, as after a projection and back.
const SAME_POINT: f64 = 1e-8;

/// Writes into `design` how it differs from `earlier`, and with `keep` what had to stay.
pub(crate) fn record(problem: &Problem, earlier: &Design, keep: bool, design: &mut Design) {
    let (added, removed) = (missing_from(earlier, design), missing_from(design, earlier));
    let links: usize = design.groups.iter().map(|group| group.links.len()).sum();
    let costs = added.iter().map(|link| link.cost);
    let new_cable = match problem.prices.is_money {
        true => rounded(costs.sum()),
        false => problem.real_length(costs.map(|cost| problem.scale_length(cost)).sum()),
    };
    let name = |hub: EarlierHub| hub.map_or_else(|gone| gone, |hub| problem.id(hub).to_owned());
    let held = |group: EarlierGroup| HeldGroup {
        hub: name(group.hub),
        second_hub: group.second_hub.map(name),
        sites: group.sites.iter().map(|&site| problem.id(site).to_owned()).collect(),
        ordered: group.was_ring,
    };
    let groups = keep.then(|| earlier_groups(problem, earlier).unwrap_or_default());
    design.changes = Some(Changes {
        kept: links - added.len(),
        added,
        removed,
        new_cable,
        held: groups.map(|groups| groups.into_iter().map(held).collect()),
    });
    // With its spokes, a ring has one link more than it has sites.
    let is_mesh =
        |group: &Group| (1..group.links.len().saturating_sub(1)).contains(&group.sites.len());
    if earlier.groups.iter().any(is_mesh) && !problem.rules.mesh && problem.topology.has_rings() {
        design.warnings.push(
            "the --start design has meshes, which were turned into rings; give --mesh to \
             keep them"
                .into(),
        );
    }
}

/// The links of `design` that `other` lacks. A doubled link counts twice. A link that takes
/// another route or path, or has another type where both designs have a catalogue, is another cable.
fn missing_from<'a>(other: &'a Design, design: &'a Design) -> Vec<Link> {
    let has_types = !other.rules.cables.is_empty() && !design.rules.cables.is_empty();
    let cable = |link: &'a Link| -> (&str, &str, Vec<&String>, Option<&String>) {
        let route = link.route.iter().flatten().filter(|id| !is_tap(id));
        let kind = link.cable.as_ref().filter(|_| has_types);
        match link.from <= link.to {
            true => (&link.from, &link.to, route.collect(), kind),
            false => (&link.to, &link.from, route.rev().collect(), kind),
        }
    };
    let mut spare: FxHashMap<_, Vec<&Link>> = FxHashMap::default();
    for link in other.groups.iter().flat_map(|group| &group.links) {
        spare.entry(cable(link)).or_default().push(link);
    }
    let mut missing = Vec::new();
    for link in design.groups.iter().flat_map(|group| &group.links) {
        let take = |like: &mut Vec<&'a Link>| {
            let index = like.iter().position(|other| has_same_bends(link, other))?;
            Some(like.swap_remove(index))
        };
        match spare.get_mut(&cable(link)).and_then(take) {
            Some(_) => {}
            None => missing.push(Link {
                cost: if link.cost.is_nan() { 0.0 } else { link.cost },
                ..link.clone()
            }),
        }
    }
    missing
}

fn has_same_bends(link: &Link, other: &Link) -> bool {
    let [mut own, others] =
        [link, other].map(|it| it.path.clone().filter(|path| path.len() > 2).unwrap_or_default());
    if link.from != other.from {
        own.reverse();
    }
    let tolerance = SAME_POINT * Bounds::of(own.iter().copied()).magnitude();
    own.len() == others.len() && own.iter().zip(others).all(|(&a, b)| gap(a, b) <= tolerance)
}
