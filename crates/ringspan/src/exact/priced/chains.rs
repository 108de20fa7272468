//! The optimum of a tiny problem whose groups may end at another hub. Every set of new sites is priced
//! between every pair of hubs that an optimum may need, and in every held group.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::groups::{QUICK_STEPS, new_sites, objective, steps_for_home};
use super::links::Links;
use super::rings::cheapest_rings;
use crate::budget::Budget;
use crate::exact::ports;
use crate::exact::subset_dp::{Unfinished, tabulate};
use crate::graph::bits::members;
use crate::graph::ears::Ears;
use crate::model::homing::is_homed;
use crate::model::{Cost, Draft, DraftGroup, Ends, Feature, Node, Problem};

/// Up to this many sites the optimum is worth [`PROMISED_STEPS`], which take some seconds.
const PROMISED_SITES: usize = 10;
const PROMISED_STEPS: f64 = 3e9;
/// The most prices of sets that are kept, at all homes together. Each takes up to 40 bytes.
const MAX_PRICES: usize = 10_000_000;
/// The clock is ignored for this many looks at it, some milliseconds, so the tiniest always finish.
const FREE_LOOKS: u64 = 20_000;

/// What a set of sites costs at one home, and between which hubs; `None` if it may not go there.
type Price = Option<(Cost, Ends)>;

/// The optimum among the designs that keep the groups of `held`, each in its order between its hubs;
/// `None` if none of them meets the rules. Meshes are priced by their length alone.
pub(crate) fn solve(
    problem: &Problem,
    held: &Draft,
    budget: &Budget,
) -> Result<Option<Draft>, Unfinished> {
    let (new, ports) = (new_sites(problem, held), free_ports(problem, held));
    let hubs = useful_hubs(problem, &new, &ports);
    if (hubs.len().pow(2) / 2 + held.groups.len()) << new.len() > MAX_PRICES {
        return Err(Unfinished);
    }
    let looks = AtomicU64::new(0);
    let stop = || looks.fetch_add(1, Ordering::Relaxed) > FREE_LOOKS && budget.spent();
    let cheapest = |ends: Ends, held: &[Node], new: &[Node]| {
        let mut groups = match problem.features.has(Feature::Mesh) && held.is_empty() {
            true => cheapest_meshes(problem, ends, new, budget)?,
            false => cheapest_rings(&Links::new(problem, ends, held, new)?, &stop)?,
        };
        groups.iter_mut().for_each(|group| {
            drop(group.take_if(|it| it.ends() != ends || !is_homed(problem, it)))
        });
        Ok(groups)
    };
    let prices = |ends: Ends, held: &[Node]| -> Result<Vec<_>, Unfinished> {
        let price = |group: Option<DraftGroup>| Some((objective(problem, &group?), ends));
        Ok(cheapest(ends, held, &new)?.into_iter().map(price).collect())
    };
    // Pairs that draw on the same limited hubs make one home, where each set takes the best of them.
    let mut alike: BTreeMap<Vec<Node>, Vec<Ends>> = BTreeMap::new();
    for ends in pairs(problem, &hubs) {
        alike
            .entry(ends.hubs().filter(|&hub| ports[hub] < new.len()).collect())
            .or_default()
            .push(ends);
    }
    let best_of = |pairs: &Vec<Ends>| {
        let lesser = |(a, b): (Price, Price)| a.into_iter().chain(b).min();
        let tables = pairs.par_iter().map(|&ends| prices(ends, &[]));
        tables.try_reduce(
            || vec![None; 1 << new.len()],
            |a, b| Ok(a.into_iter().zip(b).map(lesser).collect()),
        )
    };
    let tables: Vec<Vec<_>> = (alike.par_iter().map(|(_, pairs)| best_of(pairs)))
        .chain(held.groups.par_iter().map(|group| prices(group.ends(), &group.sites)))
        .collect::<Result<_, _>>()?;
    // A home's ports are those of its limited hubs, or of any pair if it has none.
    let home = |(limited, pairs): (&Vec<Node>, &Vec<Ends>)| match limited[..] {
        [only] => Ends::at(only),
        _ => pairs[0],
    };
    let homes: Vec<Ends> = alike.iter().map(home).collect();
    let cost = |home: usize, set: usize| Some(tables[home][set]?.0);
    let Some(sets) = ports::cheapest(new.len(), &homes, held.groups.len(), &ports, cost, &stop)?
    else {
        return Ok(None);
    };
    let mut draft = held.clone();
    for (home, set) in sets {
        let (ends, sites) =
            (tables[home][set].ok_or(Unfinished)?.1, members(set).map(|bit| new[bit]));
        let grown = home.checked_sub(homes.len());
        let kept = grown.map_or(&[][..], |index| &held.groups[index].sites);
        let group =
            cheapest(ends, kept, &Vec::from_iter(sites))?.pop().flatten().ok_or(Unfinished)?;
        match grown {
            Some(index) => draft.groups[index] = group,
            None => draft.groups.push(group),
        }
    }
    Ok(Some(draft))
}

/// By hub, how many more groups it takes.
fn free_ports(problem: &Problem, held: &Draft) -> Vec<usize> {
    let most = |hub| problem.max_groups(hub).unwrap_or(usize::MAX);
    let mut ports: Vec<usize> = problem.hubs().map(most).collect();
    for hub in held.groups.iter().flat_map(|group| group.ends().hubs()) {
        ports[hub] = ports[hub].saturating_sub(1);
    }
    ports
}

/// The hubs that new groups need. The end of a chain can move to a nearer hub that has a port and is
/// not its other end. So a site needs only its nearest hubs, up to two that cannot run out or more
/// than all other ends could take, and those to which it has a built link. A mesh may need any.
fn useful_hubs(problem: &Problem, new: &[Node], ports: &[usize]) -> Vec<Node> {
    let mut open: Vec<Node> = problem.hubs().filter(|&hub| ports[hub] > 0).collect();
    if problem.features.has(Feature::Mesh) {
        return open;
    }
    let mut useful = Vec::new();
    for &site in new {
        open.sort_by_cached_key(|&hub| (problem.length(hub, site), hub));
        let mut unlimited = 0;
        for (rank, &hub) in open.iter().enumerate() {
            let is_near = unlimited < 2 && rank < 2 * new.len();
            useful.extend(
                (is_near || problem.prices.built.links_between(hub, site) > 0).then_some(hub),
            );
            unlimited += usize::from(ports[hub] >= new.len());
        }
    }
    useful.sort_unstable();
    useful.dedup();
    useful
}

/// The ends that a group may have among `hubs`. A lone site on one link needs no second.
fn pairs(problem: &Problem, hubs: &[Node]) -> impl Iterator<Item = Ends> {
    let from = move |at: usize| hubs[at..].iter().map(move |&last| Ends { first: hubs[at], last });
    (0..hubs.len())
        .flat_map(from)
        .filter(|&ends| problem.allows(ends) || problem.lone_spokes() == 1)
}

/// By set of `sites`, its shortest valid group of any shape between `ends`.
fn cheapest_meshes(
    problem: &Problem,
    ends: Ends,
    sites: &[Node],
    budget: &Budget,
) -> Result<Vec<Option<DraftGroup>>, Unfinished> {
    let ears = Ears::between(problem, sites, ends, budget).ok_or(Unfinished)?;
    tabulate(sites.len(), &|| budget.spent(), |set| {
        let cost = (set > 0).then(|| ears.cable_cost(ends.first, set))??;
        problem.limits.allow_length(cost.cable_length()).then(|| ears.group(ends.first, set))
    })
}

/// Whether [`solve`] is worth trying whatever the method.
pub(crate) fn is_quick(problem: &Problem, held: &Draft) -> bool {
    let is_promised = problem.sites().len() <= PROMISED_SITES;
    steps(problem, held) <= if is_promised { PROMISED_STEPS } else { QUICK_STEPS }
}

/// Roughly the steps that [`solve`] takes, of a few nanoseconds each.
pub(crate) fn steps(problem: &Problem, held: &Draft) -> f64 {
    let (new, ports) = (new_sites(problem, held), free_ports(problem, held));
    if new.len() > super::trees::MAX_SITES {
        return f64::INFINITY;
    }
    let hubs = useful_hubs(problem, &new, &ports);
    let (count, splits) = (new.len() as f64, libm::pow(3.0, new.len() as f64));
    let pairs = (hubs.len() * (hubs.len() + 1) / 2) as f64;
    let ears = if problem.features.has(Feature::Mesh) { splits * count * count / 8.0 } else { 0.0 };
    let grown =
        held.groups.iter().map(|it| steps_for_home(problem, it.sites.len(), new.len()) + splits);
    // Branching on limited ports revisits a set for about each of them.
    let limited: usize = hubs.iter().map(|&hub| ports[hub]).filter(|&it| it < new.len()).sum();
    pairs * (steps_for_home(problem, 0, new.len()) + ears)
        + grown.sum::<f64>()
        + splits * (1 + limited) as f64
}
