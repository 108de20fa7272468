//! Divides the new sites among new groups and held ones, and says how long that takes.

use super::chains;
use super::groups::{QUICK_STEPS, new_sites, objective, steps_for_home};
use super::links::Links;
use super::rings::cheapest_rings;
use super::trees::{self, cheapest_trees};
use crate::budget::Budget;
use crate::exact::subset_dp::{GroupCount, SubsetDp, TieBreak, Unfinished};
use crate::graph::bits::members;
use crate::model::{Draft, Ends, Feature, Node, Problem, Support};

/// The most new sites. Time triples with each, and this many take seconds for each hub.
pub(crate) const MAX_SITES: usize = trees::MAX_SITES;

pub(crate) fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | SiteLimit | LengthLimit | GroupLimit | GroupPrice | SeveralHubs | Cables
        | BuiltLinks | FreeCable | MissingLinks | Keep => Support::Exact,
        Ducts | DisjointRoutes | Trenches => Support::Relaxation,
        Mesh => Support::Unsupported,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// The optimum among the designs that keep the groups of `held`, each a tree or a ring in its
/// order; `None` if none of them meets the rules.
pub(crate) fn solve(
    problem: &Problem,
    held: &Draft,
    budget: &Budget,
) -> Result<Option<Draft>, Unfinished> {
    let new = new_sites(problem, held);
    if new.len() > MAX_SITES || problem.features.support(support) == Support::Unsupported {
        return Err(Unfinished);
    }
    if problem.features.has(Feature::Chains) {
        return chains::solve(problem, held, budget);
    }
    let stop = || budget.spent();
    let cheapest = |(hub, held): (Node, &[Node]), new: &[Node]| {
        let shapes = if problem.topology.has_rings() { cheapest_rings } else { cheapest_trees };
        shapes(&Links::new(problem, Ends::at(hub), held, new)?, &stop)
    };
    let room = |hub: Node| {
        let taken = held.groups.iter().filter(|group| group.hub == hub).count();
        let room = problem.max_groups(hub).map(|max| max.saturating_sub(taken));
        room.filter(|&room| room < new.len()).map_or(GroupCount::Any, GroupCount::AtMost)
    };
    let at_hubs = problem.hubs().map(|hub| ((hub, &[][..]), room(hub)));
    let in_held = held.groups.iter().map(|it| ((it.hub, &it.sites[..]), GroupCount::ExactlyOne));
    let mut dp = SubsetDp::new(new.len(), &stop);
    let (mut homes, mut chosen) = (Vec::new(), Vec::new());
    for (home, count) in at_hubs.chain(in_held) {
        let groups = cheapest(home, &new)?;
        let cost = |set: usize| Some(objective(problem, groups[set].as_ref()?));
        dp.add_home(homes.len(), count, TieBreak::Smallest, cost)?;
        homes.push(home);
        chosen.push(groups.into_iter().next().flatten());
    }
    let Some(sets) = dp.cheapest() else { return Ok(None) };
    for (home, set) in sets {
        let sites: Vec<Node> = members(set).map(|bit| new[bit]).collect();
        chosen[home] = None;
        chosen.extend(cheapest(homes[home], &sites)?.pop());
    }
    Ok(Some(chosen.into_iter().flatten().collect()))
}

/// Whether [`solve`] is worth trying whatever the method.
pub(crate) fn is_quick(problem: &Problem, held: &Draft) -> bool {
    let new = new_sites(problem, held).len();
    if new > MAX_SITES {
        return false;
    }
    if problem.features.has(Feature::Chains) {
        return chains::is_quick(problem, held);
    }
    let sizes = problem.hubs().map(|_| 0).chain(held.groups.iter().map(|group| group.sites.len()));
    let limits = problem.hubs().filter_map(|hub| problem.max_groups(hub));
    let layers =
        problem.hubs().len() + held.groups.len() + limits.filter(|&max| max < new).sum::<usize>();
    let shaping: f64 = sizes.map(|held| steps_for_home(problem, held, new)).sum();
    shaping + layers as f64 * libm::pow(3.0, new as f64) / 4.0 <= QUICK_STEPS
}
