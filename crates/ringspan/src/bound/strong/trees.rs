//! Prices trees as q-arborescences: trees within the capacity in which a site may stand many times.
//! [`ng_trees`](super::ng_trees) is tighter, but knows one cable only.

use super::minplus::{Arrivals, Departure, LANES, Links, extend};
use super::model::{Model, Walk};
use super::reduced_costs::{PricedColumn, PricingResult, ReducedCosts};
use crate::budget::Budget;

/// By weight and then by site. A site's own weight and dual are not part of its entry.
struct Table {
    width: usize,
    /// The best single branch that hangs off the site, packed with the branch's top.
    branches: Vec<Arrivals>,
    /// The best set of branches, which may be empty.
    forests: Vec<i32>,
}

/// One column for each site: the best tree that has it as gateway.
pub(super) fn trees(model: &Model, costs: &ReducedCosts, budget: &Budget) -> Option<PricingResult> {
    let (format, weights, count) = (model.format, &model.weights, model.len());
    let links_with = |cable: usize| {
        Links::new(count, |from, row| {
            row.copy_from_slice(costs.links_of(from));
            if let Some(cable) = model.surcharges.get(cable) {
                row.iter_mut().zip(cable.links_of(from)).for_each(|(slot, more)| *slot += more);
            }
            row.iter_mut().for_each(|slot| *slot = format.pack(*slot, 0));
        })
    };
    let (mut cable, mut links) = (0, links_with(0));
    let (strips, none) = (count.div_ceil(LANES), [format.none(); LANES]);
    let width = strips * LANES;
    let branches = vec![Arrivals { best: none, second: none }; strips];
    let mut table = Table { width, branches, forests: vec![0; width] };
    let (mut complete, mut work) = (true, 0);
    let mut departed = vec![i32::MAX; count];
    let mut departures = Vec::with_capacity(count);
    for level in 1..weights.capacity {
        if budget.spent() {
            return None;
        }
        // A branch's link carries the whole branch. Lighter ones have had their cheaper cable.
        if model.cable_index(level) > cable {
            cable = model.cable_index(level);
            links = links_with(cable);
            work += count.pow(2) as u64 / 2;
        }
        departures.clear();
        for (site, departed) in departed.iter_mut().enumerate() {
            let Some(below) = level.checked_sub(weights.of[site]) else { continue };
            let value = table.forest(below, site) - 2 * costs.half_duals[site];
            if std::mem::replace(departed, value) != value {
                complete &= !format.underflows(value);
                let best = format.pack(value, site);
                departures.push(Departure { site: site as u32, best, back: -1, second: best });
            }
        }
        table.branches.extend_from_within((level - 1) * strips..);
        extend(&links, &departures, format.mask(), &mut table.branches[level * strips..]);
        let singles = table.branches[level * strips..].iter().flat_map(|arrivals| arrivals.best);
        table.forests.extend(singles.map(|label| format.value(label).min(0)));
        let (lighter, forests) = table.forests.split_at_mut(level * width);
        for part in 1..=level / 2 {
            let pairs = lighter[part * width..].iter().zip(&lighter[(level - part) * width..]);
            forests
                .iter_mut()
                .zip(pairs)
                .for_each(|(forest, (a, b))| *forest = (a + b).min(*forest));
        }
        for forest in forests {
            complete &= !format.underflows(*forest);
            *forest = (*forest).max(-format.limit());
        }
        work += ((departures.len() + 2 * level) * strips + 3 * count) as u64;
    }
    let column = |site: usize| {
        let own = model.spokes[site] + costs.group - 2 * costs.half_duals[site];
        let with_spoke_for = |weight: usize| {
            let room = weight.checked_sub(weights.of[site])?;
            Some((
                i64::from(own + table.forest(room, site)) + model.spoke_surcharge(site, weight),
                room,
            ))
        };
        let cables = model.surcharges.iter().map(|cable| cable.max_weight);
        let best = cables.chain([weights.capacity]).filter_map(with_spoke_for).min();
        let (reduced_cost, room) = best.unwrap_or_default();
        let mut walk = table.tree(model, site, room);
        if let Some(walk) = walk.as_mut().filter(|_| !model.surcharges.is_empty()) {
            let step = |&(from, to): &(u16, u16)| {
                costs.links_of(from.into())[usize::from(to)] - 2 * costs.half_duals[usize::from(to)]
            };
            let plain: i64 = walk.steps.iter().map(step).chain([own]).map(i64::from).sum();
            walk.surcharge = reduced_cost - plain;
        }
        PricedColumn { reduced_cost, walk }
    };
    let spare = stars(model, costs, |_, _| true);
    Some(PricingResult { columns: (0..count).map(column).collect(), spare, complete, work })
}

/// For each site, the best gateway that has nothing but that site, over and over, for children.
/// Only pairs of gateway and leaf that `repeats` accepts are tried.
///
/// The best trees of all gateways tend to repeat the same few sites. These columns correct the
/// duals of the others in the same step.
pub(super) fn stars(
    model: &Model,
    costs: &ReducedCosts,
    repeats: impl Fn(u16, u16) -> bool,
) -> Vec<PricedColumn> {
    let weights = &model.weights;
    let star = |leaf: usize| {
        let mut nearest = (None, i32::MAX);
        for (gateway, &link) in costs.links_of(leaf).iter().enumerate() {
            if link < nearest.1 && gateway != leaf && repeats(gateway as u16, leaf as u16) {
                nearest = (Some(gateway), link);
            }
        }
        let (gateway, link) = (nearest.0?, nearest.1);
        let times = (weights.capacity - weights.of[gateway]) / weights.of[leaf];
        let each = i64::from(link - 2 * costs.half_duals[leaf]);
        let leaf_cable = model.surcharges.get(model.cable_index(weights.of[leaf]));
        let on_links = leaf_cable.map_or(0, |cable| cable.links_of(leaf)[gateway]);
        let on_spoke = |leaves| {
            model.spoke_surcharge(gateway, weights.of[gateway] + leaves * weights.of[leaf])
        };
        let surcharge = i64::from(on_links) * times as i64 + on_spoke(times);
        let lone = costs.lone(model, gateway).reduced_cost - on_spoke(0);
        let walk = Walk::new(gateway as u16, vec![(gateway as u16, leaf as u16); times]);
        let reduced_cost = lone + each * times as i64 + surcharge;
        Some(PricedColumn { reduced_cost, walk: Some(Walk { surcharge, ..walk }) })
    };
    (0..model.len()).filter_map(star).collect()
}

impl Table {
    fn forest(&self, level: usize, site: usize) -> i32 {
        self.forests[level * self.width + site]
    }

    /// The tree behind a forest. `None` if it rests on a label that stands for no branch.
    fn tree(&self, model: &Model, gateway: usize, level: usize) -> Option<Walk> {
        let mut walk = Walk::new(gateway as u16, Vec::new());
        let mut open = vec![(gateway, level)];
        while let Some((site, level)) = open.pop() {
            let forest = self.forest(level, site);
            if forest == 0 {
                continue;
            }
            let branch_at = |level: usize| {
                self.branches[(level * self.width + site) / LANES].best[site % LANES]
            };
            let branch = branch_at(level);
            if model.format.value(branch) <= forest {
                // With more room it would have taken a thicker cable.
                let is_same =
                    |&lower: &usize| !model.surcharges.is_empty() && branch_at(lower) == branch;
                let level = (0..level).rev().take_while(is_same).last().unwrap_or(level);
                let top = model.format.origin(branch);
                open.push((top, level.checked_sub(*model.weights.of.get(top)?)?));
                walk.steps.push((site as u16, top as u16));
            } else {
                let fits = |&part: &usize| {
                    self.forest(part, site) + self.forest(level - part, site) <= forest
                };
                let part = (1..=level / 2).find(fits)?;
                open.extend([(site, part), (site, level - part)]);
            }
        }
        Some(walk)
    }
}
