//! Growing a network: from an earlier design to a draft, and from the result to its changes.

mod built_shape;
mod changes;
mod earlier;
#[cfg(test)]
mod tests;

pub(crate) use changes::record;

use rayon::prelude::*;

use crate::construct::tree_group;
use crate::feasibility::{Account, breaches};
use crate::model::{Draft, DraftGroup, Problem};
use crate::search::mesh;
use crate::{Design, Distance, Error};
use built_shape::cheaper_shape;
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
    !problem.topology.has_rings()
        || earlier_groups(problem, earlier).is_ok_and(|all| all.iter().all(|group| group.was_ring))
}

fn relink(problem: &Problem, group: EarlierGroup) -> DraftGroup {
    let EarlierGroup { hub, sites, mesh_links, links, .. } = group;
    let nearest = sites.iter().map(|&site| problem.nearest_hub(site));
    let hub =
        hub.unwrap_or_else(|_| nearest.min_by_key(|&(_, cost)| cost).map_or(0, |(hub, _)| hub));
    let cheaper = |shortest| match problem.prices.vary_by_link() && !problem.topology.through_hub()
    {
        true => cheaper_shape(problem, shortest, &links),
        false => shortest,
    };
    if !problem.topology.has_rings() {
        return cheaper(tree_group(problem, hub, sites));
    }
    mesh::from_links(problem, hub, &sites, &mesh_links)
        .unwrap_or_else(|| cheaper(DraftGroup::ring(problem, hub, sites)))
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
