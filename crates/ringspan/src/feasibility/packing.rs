//! Do the demands fit into as many groups as the hubs allow?

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::wording::{has_own_limit, named};
use crate::bound::packing::max_total_groups;
use crate::model::{Feature, Load, Node, Problem, Support};

/// Rounding demands to finer fractions of the capacity than this adds nothing to the plain sum.
const MAX_ROUNDING_PARTS: i128 = 8;

/// No site exceeds the capacity.
pub(super) fn check(problem: &Problem) -> Result<(), String> {
    let Some(allowed) = max_total_groups(problem) else {
        return Ok(());
    };
    let mut sites: Vec<Node> = problem.sites().collect();
    sites.sort_by_key(|&site| Reverse(problem.demand(site)));
    let demands: Vec<i64> = sites.iter().map(|&site| problem.demand(site).0).collect();
    let (needed, reason) = least_groups(problem, &sites, &demands);
    if needed <= allowed {
        return Ok(());
    }
    let limit = match problem.rules.max_groups {
        Some(most) if !problem.hubs().any(|hub| has_own_limit(problem, hub)) => {
            format!("--max-groups {most} allows")
        }
        _ => "the hubs' max_groups allow".to_owned(),
    };
    let remedy = remedy(problem, &demands, needed, allowed);
    Err(format!(
        "{limit} {allowed} in all, but the groups number at least {needed}: {reason}; {remedy}"
    ))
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
        Chains | DualHoming => Support::Unsupported,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// A value that would work comes from a real packing.
fn remedy(problem: &Problem, demands: &[i64], needed: usize, allowed: usize) -> String {
    let sharing = problem.hubs().filter(|&hub| !has_own_limit(problem, hub)).count();
    let allow = |groups: usize| match problem.rules.max_groups {
        Some(most) if sharing > 0 => {
            format!("--max-groups {}", most + (groups - allowed).div_ceil(sharing))
        }
        _ => format!("max_groups that sum to {groups}"),
    };
    if problem.features.support(packing_support) != Support::Exact {
        return format!("it takes at least {}, or larger groups", allow(needed));
    }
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
