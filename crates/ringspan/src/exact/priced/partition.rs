//! Divides the new sites among new groups and held ones, and says how long that takes.

use super::links::Links;
use super::rings::cheapest_rings;
use super::trees::{self, cheapest_trees, is_spanning_tree};
use crate::budget::Budget;
use crate::exact::subset_dp::{GroupCount, SubsetDp, TieBreak, Unfinished};
use crate::graph::bits::members;
use crate::model::{Cost, Draft, DraftGroup, Feature, Node, Problem, Support};

/// The most new sites. Time triples with each, and this many take seconds for each hub.
pub(crate) const MAX_SITES: usize = trees::MAX_SITES;
/// So many steps take some tenths of a second at most, and serve twelve sites of any kind.
const QUICK_STEPS: f64 = 1e8;
/// Under a limit on length, a front has about this many labels.
const LABELS_PER_FRONT: f64 = 2.0;

pub(crate) fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | SiteLimit | LengthLimit | GroupLimit | GroupPrice | SeveralHubs | Cables
        | BuiltLinks | FreeCable | MissingLinks | Keep => Support::Exact,
        Ducts | DisjointRoutes | Trenches => Support::Relaxation,
        Mesh => Support::Unsupported,
        Chains | DualHoming => Support::Unsupported,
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
    let stop = || budget.spent();
    let cheapest = |(hub, held): (Node, &[Node]), new: &[Node]| {
        let shapes = if problem.topology.has_rings() { cheapest_rings } else { cheapest_trees };
        shapes(&Links::new(problem, hub, held, new)?, &stop)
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

/// The cost. Where no link costs anything, a group's price outweighs the length of any design, so
/// adding the length only breaks ties.
fn objective(problem: &Problem, group: &DraftGroup) -> Cost {
    let is_free = problem.prices.highest_rate().0 == 0.0;
    group.cost(problem) + if is_free { group.cable_cost(problem) } else { Cost::ZERO }
}

fn new_sites(problem: &Problem, held: &Draft) -> Vec<Node> {
    let mut is_new = vec![true; problem.nodes().len()];
    held.groups.iter().flat_map(|group| &group.sites).for_each(|&site| is_new[site] = false);
    problem.sites().filter(|&site| is_new[site]).collect()
}

/// Whether [`solve`] is worth trying whatever the method.
pub(crate) fn is_quick(problem: &Problem, held: &Draft) -> bool {
    let new = new_sites(problem, held).len();
    if new > MAX_SITES {
        return false;
    }
    let sizes = problem.hubs().map(|_| 0).chain(held.groups.iter().map(|group| group.sites.len()));
    let limits = problem.hubs().filter_map(|hub| problem.max_groups(hub));
    let layers =
        problem.hubs().len() + held.groups.len() + limits.filter(|&max| max < new).sum::<usize>();
    let labels = if problem.limits.length().is_some() { LABELS_PER_FRONT } else { 1.0 };
    let shaping: f64 = sizes.map(|held| steps_for_home(problem, held, new)).sum();
    labels * shaping + layers as f64 * libm::pow(3.0, new as f64) / 4.0 <= QUICK_STEPS
}

/// Roughly the steps, of a few nanoseconds each, to find the groups of `held` and some of `new` sites.
fn steps_for_home(problem: &Problem, held: usize, new: usize) -> f64 {
    // Building a group and pricing it takes this many steps for each site.
    const STEPS_PER_SITE: f64 = 20.0;
    let cables = problem.prices.catalogue().len();
    let sum = |sites: usize, taken: usize, steps: &dyn Fn(f64) -> f64| {
        let (mut sets, mut sum) = (1.0, 0.0);
        for size in 0..=sites.min(problem.max_group_sites().saturating_sub(taken)) {
            sum += sets * steps(size as f64);
            sets *= (sites - size) as f64 / (size + 1) as f64;
        }
        sum
    };
    let stops = held as f64 + 1.0;
    let tables = STEPS_PER_SITE
        * ((cables * (held + new).pow(2)) as f64 + sum(new, held, &|size| size + stops));
    tables
        + if problem.topology.has_rings() {
            let gateways = |size: f64| match problem.topology.through_hub() {
                true => 1.0,
                false => stops * (size / 2.0 + 1.0),
            };
            let paths = |size: f64| gateways(size) * stops * (size + 1.0).powi(2);
            let loads = if cables == 1 { 1.0 } else { problem.limits.max.load.0 as f64 };
            let each_alone = sum(new, held, &|size| libm::exp2(size - 2.0) * paths(size));
            each_alone.min(loads * sum(new, held, &paths))
        } else if is_spanning_tree(problem) {
            sum(new, held, &|size| (size + stops).powi(2))
        } else if held + new <= trees::MAX_SITES {
            sum(held + new, 0, &|size| size * (libm::exp2(size - 2.0) + (held + new) as f64))
        } else {
            f64::INFINITY
        }
}
