//! Growing a network: from an earlier design to a draft, and from the result to its changes.

mod earlier;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::feasibility::{Account, breaches};
use crate::graph::spanning::spanning_links;
use crate::model::ducts::is_tap;
use crate::model::{Cost, Draft, DraftGroup, Problem};
use crate::{Changes, Design, Distance, Error, Group, HeldGroup, Link, Topology, mesh};
use earlier::{EarlierGroup, earlier_groups};

/// The groups of `earlier`, matched by id and in their order, without the sites that are gone.
///
/// New sites are missing from the draft, and without `keep` it may break any limit. A group is a
/// mesh only if the rules allow one.
///
/// # Errors
///
/// [`Error::Input`] if the design does not belong to the input, and [`Error::Impossible`] if a
/// group that must be kept breaks a limit that no new site can mend.
pub(crate) fn carry_over(problem: &Problem, earlier: &Design, keep: bool) -> Result<Draft, Error> {
    let groups = earlier_groups(problem, earlier)?;
    if groups.is_empty() && !earlier.groups.is_empty() && !problem.sites().is_empty() {
        return Err(Error::Input(
            "the --start design links none of the input's sites; they are matched by id, so check \
             that both have the same ids"
                .into(),
        ));
    }
    if let Some(hub) = groups.iter().find_map(|group| group.hub.as_ref().err()).filter(|_| keep) {
        return Err(Error::Input(format!(
            "--keep holds groups at `{hub}`, which is no hub of the input; make it one, or leave \
             out --keep"
        )));
    }
    let all_rings = groups.iter().all(|group| group.was_ring);
    let draft =
        Draft { groups: groups.into_par_iter().map(|group| relink(problem, group)).collect() };
    if keep {
        check_held(problem, &draft, all_rings)?;
    }
    Ok(draft)
}

/// Whether `keep` leaves no choice but where the new sites go: every held group is a tree, or a
/// ring with an order.
pub(crate) fn fixes_every_shape(problem: &Problem, earlier: &Design) -> bool {
    problem.topology == Topology::Tree
        || earlier_groups(problem, earlier).is_ok_and(|all| all.iter().all(|group| group.was_ring))
}

fn relink(problem: &Problem, group: EarlierGroup) -> DraftGroup {
    let EarlierGroup { hub, sites, mesh_links, .. } = group;
    let nearest = sites.iter().map(|&site| problem.nearest_hub(site));
    let hub =
        hub.unwrap_or_else(|_| nearest.min_by_key(|&(_, cost)| cost).map_or(0, |(hub, _)| hub));
    if problem.topology == Topology::Tree {
        let links = spanning_links(problem, &sites);
        return DraftGroup::spoked(problem, hub, sites, links);
    }
    mesh::from_links(problem, hub, &sites, &mesh_links)
        .unwrap_or_else(|| DraftGroup::ring(problem, hub, sites))
}

fn check_held(problem: &Problem, draft: &Draft, all_rings: bool) -> Result<(), Error> {
    let held: Vec<&DraftGroup> = draft.groups.iter().collect();
    let grows = held.iter().map(|group| group.sites.len()).sum::<usize>() < problem.sites().len();
    // A new site can shorten a group: as a nearer gateway, as a fork in a tree, or where a detour
    // is cheaper than the direct link. So can a new order, where none is held.
    let never_shorter = match (problem.topology, problem.instance.distance()) {
        (Topology::Tree, _) => !grows,
        (Topology::HubRing, Distance::Straight) => all_rings,
        _ => all_rings && !grows,
    };
    let breaches = breaches(problem, &held, never_shorter);
    if breaches.is_empty() {
        return Ok(());
    }
    let Account { faults, values } = Account::of(&breaches);
    Err(Error::Impossible(format!(
        "the groups that --keep holds break {faults}; it takes at least {values}, or leave out \
         --keep"
    )))
}

/// Writes into `design` how it differs from `earlier`, and with `keep` what had to stay.
pub(crate) fn record(problem: &Problem, earlier: &Design, keep: bool, design: &mut Design) {
    let (added, removed) = (missing_from(earlier, design), missing_from(design, earlier));
    let links: usize = design.groups.iter().map(|group| group.links.len()).sum();
    let new_cable: Cost = added.iter().map(|link| problem.scale_cost(link.cost)).sum();
    let held = |group: EarlierGroup| HeldGroup {
        hub: group.hub.map_or_else(|gone| gone, |hub| problem.id(hub).to_owned()),
        sites: group.sites.iter().map(|&site| problem.id(site).to_owned()).collect(),
        ordered: group.was_ring,
    };
    let groups = keep.then(|| earlier_groups(problem, earlier).unwrap_or_default());
    design.changes = Some(Changes {
        kept: links - added.len(),
        added,
        removed,
        new_cable: problem.real_cost(new_cable),
        held: groups.map(|groups| groups.into_iter().map(held).collect()),
    });
    let is_mesh =
        |group: &Group| (1..group.links.len().saturating_sub(1)).contains(&group.sites.len());
    if earlier.groups.iter().any(is_mesh)
        && !problem.rules.mesh
        && problem.topology != Topology::Tree
    {
        design.warnings.push(
            "the --start design has meshes, which were turned into rings; give --mesh to \
             keep them"
                .into(),
        );
    }
}

/// The links of `design` that `other` lacks. A doubled link counts twice, and along ducts a link
/// that takes another route is another cable.
fn missing_from(other: &Design, design: &Design) -> Vec<Link> {
    fn cable(link: &Link) -> (&str, &str, Vec<&String>) {
        let route = link.route.iter().flatten().filter(|id| !is_tap(id));
        match link.from <= link.to {
            true => (&link.from, &link.to, route.collect()),
            false => (&link.to, &link.from, route.rev().collect()),
        }
    }
    let mut spare: FxHashMap<_, usize> = FxHashMap::default();
    for link in other.groups.iter().flat_map(|group| &group.links) {
        *spare.entry(cable(link)).or_default() += 1;
    }
    let mut missing = Vec::new();
    for link in design.groups.iter().flat_map(|group| &group.links) {
        match spare.get_mut(&cable(link)) {
            Some(count @ 1..) => *count -= 1,
            _ => missing.push(Link {
                cost: if link.cost.is_nan() { 0.0 } else { link.cost },
                ..link.clone()
            }),
        }
    }
    missing
}
