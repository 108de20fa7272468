//! Do the demands fit into as many groups as the hubs allow?

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::wording::{has_own_limit, named};
use crate::model::homing::{max_chains, needs_two_hubs};
use crate::model::{Feature, Load, Node, Problem, Support};

/// Rounding demands to finer fractions of the capacity than this adds nothing to the plain sum.
const MAX_ROUNDING_PARTS: i128 = 8;

/// No site exceeds the capacity.
pub(super) fn check(problem: &Problem) -> Result<(), String> {
    let (most, is_dual) = (problem.rules.max_groups, needs_two_hubs(problem, 2));
    let multi_site = groups_allowed(problem, most, is_dual);
    if multi_site >= problem.sites().len() {
        return Ok(());
    }
    let allowed = groups_allowed(problem, most, needs_two_hubs(problem, 1));
    let mut sites: Vec<Node> = problem.sites().collect();
    sites.sort_by_key(|&site| Reverse(problem.demand(site)));
    let demands: Vec<i64> = sites.iter().map(|&site| problem.demand(site).0).collect();
    let (needed, reason) = least_groups(problem, &sites, &demands);
    if needed <= multi_site
        || (needed <= allowed && fit_with_lone_sites(problem, &demands, multi_site, allowed))
    {
        return Ok(());
    }
    let limit = match problem.rules.max_groups {
        Some(most) if !problem.hubs().any(|hub| has_own_limit(problem, hub)) => {
            format!("--max-groups {most} allows")
        }
        _ => "the hubs' max_groups allow".to_owned(),
    };
    let remedy = remedy(problem, &demands, needed);
    let counted = match is_dual {
        false => format!("{allowed} in all"),
        true if needs_two_hubs(problem, 1) => {
            format!("{allowed} in all, as a chain counts at both of its hubs")
        }
        true => format!(
            "{allowed} in all, of which each chain takes two and leaves too few for lone sites"
        ),
    };
    Err(format!("{limit} {counted}, but the groups number at least {needed}: {reason}; {remedy}"))
}

/// The most groups under `--max-groups` of `most`, if each counts at one hub or else at two. A hub
/// without a limit counts as having room for every site, in a chain or not.
fn groups_allowed(problem: &Problem, most: Option<usize>, as_chains: bool) -> usize {
    let plenty = 2 * problem.sites().len();
    let limit = |hub: Node| problem.instance.places()[hub].max_groups.or(most);
    let ports = problem.hubs().map(|hub| limit(hub).unwrap_or(plenty).min(plenty) as i64);
    if as_chains { max_chains(ports) as usize } else { ports.sum::<i64>() as usize }
}

/// Whether up to so many `chains` could hold the sites, once the heaviest stand alone on the `ports`
/// that those leave.
fn fit_with_lone_sites(problem: &Problem, demands: &[i64], chains: usize, ports: usize) -> bool {
    let (max, mut rest) = (problem.limits.max, demands);
    let mut load: i64 = demands.iter().sum();
    (0..=chains).rev().any(|count| {
        let chained = demands.len().saturating_sub(ports - 2 * count);
        let (alone, others) = rest.split_at(rest.len() - chained);
        (rest, load) = (others, load - alone.iter().sum::<i64>());
        let room = |each: i64| each.saturating_mul(count as i64);
        load <= room(max.load.0) && rest.len() as i64 <= room(max.sites)
    })
}

/// The best of several lower bounds on the number of groups, and its argument in words.
fn least_groups(problem: &Problem, sites: &[Node], demands: &[i64]) -> (usize, String) {
    let (capacity, stated) = (problem.limits.max.load.0, problem.rules.capacity.unwrap_or(0.0));
    let total: i64 = demands.iter().sum();
    let by_sum = (total as u64).div_ceil(capacity as u64) as usize;
    let total = problem.real_load(Load(total));
    let by_count = problem.limits.sites().map_or(1, |most| sites.len().div_ceil(most));
    let (by_size, blamed, together) = by_heaviest(demands, capacity);
    let by_waste = by_large_and_small(demands, capacity).max(by_rounding(demands, capacity));
    let needed = by_sum.max(by_count).max(by_size).max(by_waste);
    let reason = if needed == by_sum {
        format!("the demands sum to {total}, and the capacity is {stated}")
    } else if let Some(most) = problem.limits.sites().filter(|_| needed == by_count) {
        format!("there are {} sites, and --max-sites is {most}", sites.len())
    } else if needed == 1 {
        "every site needs a group".to_owned()
    } else if needed == by_size {
        let blamed = named(problem, &sites[..blamed]);
        format!("no {} of {blamed} fit a capacity of {stated} together", together + 1)
    } else {
        format!(
            "the heaviest sites, {}, leave room that the others cannot fill at a capacity of \
             {stated}",
            named(problem, &sites[..needed])
        )
    };
    (needed, reason)
}

/// If at most `together` of the `count` heaviest sites fit one group, they need
/// `count / together` groups. Returns the best such bound, with its `count` and `together`.
fn by_heaviest(demands: &[i64], capacity: i64) -> (usize, usize, usize) {
    let (mut first, mut load, mut best) = (0, 0, (0, 0, 0));
    for (last, demand) in demands.iter().enumerate() {
        load += demand;
        while load > capacity {
            load -= demands[first];
            first += 1;
        }
        let (count, together) = (last + 1, last + 1 - first);
        if count.div_ceil(together) > best.0 {
            best = (count.div_ceil(together), count, together);
        }
    }
    best.0 = best.0.max(1);
    best
}

/// Martello and Toth's L2: for each threshold, demands below it count as nothing, and those that
/// leave less room than it as a whole group.
fn by_large_and_small(demands: &[i64], capacity: i64) -> usize {
    let mut before = vec![0];
    demands.iter().for_each(|demand| before.push(before[before.len() - 1] + demand));
    let bound = |&threshold: &i64| {
        let whole = demands.partition_point(|&demand| demand > capacity - threshold);
        let counted = demands.partition_point(|&demand| demand >= threshold);
        whole + ((before[counted] - before[whole]) as u64).div_ceil(capacity as u64) as usize
    };
    demands.iter().filter(|&&demand| demand <= capacity / 2).map(bound).max().unwrap_or(0)
}

/// Fekete and Schepers' rounding: a demand above `j / (k + 1)` of the capacity counts as `j / k`
/// of a group, and no group then counts as more than one.
fn by_rounding(demands: &[i64], capacity: i64) -> usize {
    let bound = |k: i128| {
        let parts =
            |&demand: &i64| ((k + 1) * i128::from(demand) - 1).max(0) / i128::from(capacity);
        (demands.iter().map(parts).sum::<i128>() as usize).div_ceil(k as usize)
    };
    (1..=MAX_ROUNDING_PARTS).map(bound).max().unwrap_or(0)
}

/// Whether any packing of the demands into groups is a valid design.
fn packing_support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | SiteLimit | GroupLimit | GroupPrice | Cables | Trenches | BuiltLinks
        | FreeCable | SeveralHubs | Mesh => Support::Exact,
        Ducts | MissingLinks | DisjointRoutes | LengthLimit | Keep => Support::Relaxation,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// A value that would work comes from a real packing.
fn remedy(problem: &Problem, demands: &[i64], needed: usize) -> String {
    let allow = |groups: usize, as_chains: bool| {
        let values = Vec::from_iter(problem.rules.max_groups.map_or(0..0, |it| it..groups + 1));
        let too_low = |&most: &usize| groups_allowed(problem, Some(most), as_chains) < groups;
        match values.get(values.partition_point(too_low)) {
            Some(most) => format!("--max-groups {most}"),
            None if as_chains => format!("max_groups with room for both ends of {groups} chains"),
            None => format!("max_groups that sum to {groups}"),
        }
    };
    if problem.features.support(packing_support) != Support::Exact {
        let least = allow(needed, needs_two_hubs(problem, 1));
        return format!("it takes at least {least}, or larger groups");
    }
    let as_chains = needs_two_hubs(problem, 2);
    let allowed = groups_allowed(problem, problem.rules.max_groups, as_chains);
    let allow = |groups| allow(groups, as_chains);
    let max_group_sites = problem.limits.max.sites as usize;
    let spread_over = |groups| heaviest_when_spread(demands, groups, max_group_sites);
    let groups = match spread_over(needed) {
        Some(load) if load <= problem.limits.max.load.0 => needed,
        _ => best_fit(demands, problem.limits.max.load.0, max_group_sites),
    };
    match spread_over(allowed) {
        Some(load) => {
            format!("{} would work, or --capacity {}", allow(groups), problem.real_load(Load(load)))
        }
        None => format!("{} would work", allow(groups)),
    }
}

/// The groups used when each site, heaviest first, joins the fullest one that has room.
fn best_fit(demands: &[i64], capacity: i64, max_group_sites: usize) -> usize {
    let mut open = BTreeSet::new();
    let mut sizes = Vec::new();
    for &demand in demands {
        let (room, group) = open.range((demand, 0)..).next().copied().unwrap_or_else(|| {
            sizes.push(0);
            (capacity, sizes.len() - 1)
        });
        open.remove(&(room, group));
        sizes[group] += 1;
        if sizes[group] < max_group_sites {
            open.insert((room - demand, group));
        }
    }
    sizes.len()
}

/// The greatest load when each site, heaviest first, joins the lightest of so many groups.
fn heaviest_when_spread(demands: &[i64], groups: usize, max_group_sites: usize) -> Option<i64> {
    let mut open = BinaryHeap::from(vec![Reverse((0, 0)); groups]);
    let mut heaviest = 0;
    for demand in demands {
        let Reverse((load, size)) = open.pop()?;
        heaviest = heaviest.max(load + demand);
        if size + 1 < max_group_sites {
            open.push(Reverse((load + demand, size + 1)));
        }
    }
    Some(heaviest)
}
