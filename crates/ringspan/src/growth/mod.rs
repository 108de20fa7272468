//! Growing a network: from an earlier design to a draft, and from the result to its changes.

mod built_shape;
mod changes;
mod earlier;
#[cfg(test)]
mod tests;

pub(crate) use changes::record;

use rayon::prelude::*;

use crate::construct::{nearest_hub_of, tree_group};
use crate::feasibility::{Account, breaches};
use crate::model::homing::{cheapest_chain, needs_two_hubs};
use crate::model::{Draft, DraftGroup, Ends, Feature, Problem};
use crate::search::mesh;
use crate::{Design, Distance, Error};
use built_shape::cheaper_shape;
use earlier::{EarlierGroup, earlier_groups};

/// The groups of `earlier`, matched by id and in their order, without the sites that are gone.
///
/// New sites are missing from the draft, and without `keep` it may break any limit. A group is a
/// mesh only if the rules allow one, and gets new ends if the homing forbids its own.
///
/// # Errors
///
/// [`Error::Input`] if the design does not belong to the input, and [`Error::Impossible`] if a
/// group that must be kept breaks the homing, or a limit that no new site can mend.
pub(crate) fn carry_over(problem: &Problem, earlier: &Design, keep: bool) -> Result<Draft, Error> {
    let groups = earlier_groups(problem, earlier)?;
    if groups.is_empty() && !earlier.groups.is_empty() && !problem.sites().is_empty() {
        return Err(Error::Input(
            "the --start design links none of the input's sites; they are matched by id, so check \
             that both have the same ids"
                .into(),
        ));
    }
    let hubs = groups.iter().flat_map(|group| [&group.hub].into_iter().chain(&group.second_hub));
    if let Some(hub) = hubs.filter(|_| keep).find_map(|hub| hub.as_ref().err()) {
        return Err(Error::Input(format!(
            "--keep holds groups at `{hub}`, which is no hub of the input; make it one, or leave \
             out --keep"
        )));
    }
    if keep {
        check_homing(problem, &groups)?;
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
    !problem.topology.has_rings()
        || earlier_groups(problem, earlier).is_ok_and(|all| all.iter().all(|group| group.was_ring))
}

fn relink(problem: &Problem, group: EarlierGroup) -> DraftGroup {
    let fits_homing = fits_homing(problem, &group);
    let EarlierGroup { hub, second_hub, sites, mesh_links, links, .. } = group;
    if problem.features.has(Feature::Chains) {
        let ends =
            hub.clone().and_then(|first| Ok(Ends { first, last: second_hub.unwrap_or(hub)? }));
        return match ends.ok().filter(|_| fits_homing) {
            Some(ends) => mesh::from_links(problem, ends, &sites, &mesh_links)
                .unwrap_or_else(|| DraftGroup::chain(problem, ends, sites)),
            None => cheapest_chain(problem, sites),
        };
    }
    let hub = hub.unwrap_or_else(|_| nearest_hub_of(problem, &sites));
    let cheaper = |shortest| match problem.prices.vary_by_link() && !problem.topology.through_hub()
    {
        true => cheaper_shape(problem, shortest, &links),
        false => shortest,
    };
    if !problem.topology.has_rings() {
        return cheaper(tree_group(problem, hub, sites));
    }
    mesh::from_links(problem, Ends::at(hub), &sites, &mesh_links)
        .filter(|_| fits_homing)
        .unwrap_or_else(|| cheaper(DraftGroup::ring(problem, hub, sites)))
}

/// Whether today's homing allows `group` as many hubs as it has.
fn fits_homing(problem: &Problem, group: &EarlierGroup) -> bool {
    match group.second_hub {
        Some(_) => problem.features.has(Feature::Chains),
        None => !needs_two_hubs(problem, group.sites.len()),
    }
}

fn check_homing(problem: &Problem, groups: &[EarlierGroup]) -> Result<(), Error> {
    let misfits = || groups.iter().filter(|group| !fits_homing(problem, group));
    let Some(first) = misfits().next() else { return Ok(()) };
    let sites = problem.names(misfits().map(|group| group.sites[0]));
    let fault = match first.second_hub {
        Some(_) => "run between two hubs, which these rules forbid; give --topology hub-ring with",
        None => "have one hub each, and --homing dual needs two; give",
    };
    Err(Error::Impossible(format!(
        "the groups that --keep holds at {sites} {fault} --homing any, or leave out --keep"
    )))
}

fn check_held(problem: &Problem, draft: &Draft, all_rings: bool) -> Result<(), Error> {
    let held: Vec<&DraftGroup> = draft.groups.iter().collect();
    let grows = held.iter().map(|group| group.sites.len()).sum::<usize>() < problem.sites().len();
    // A new site can shorten a group: as a nearer gateway, as a fork in a tree, or where a detour
    // is cheaper than the direct link. So can a new order, where none is held.
    let ordered = all_rings || !problem.topology.has_rings();
    let only_longer =
        problem.topology.through_hub() && *problem.instance.distance() == Distance::Straight;
    let never_shorter = ordered && (!grows || only_longer);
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
