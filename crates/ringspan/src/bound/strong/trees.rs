//! Prices trees as q-arborescences: trees within the capacity in which a site may stand many times.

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
    let links = Links::new(count, |from, row| {
        let links = row.iter_mut().zip(costs.links_of(from));
        links.for_each(|(slot, &link)| *slot = format.pack(link, 0));
    });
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
        let room = weights.capacity - weights.of[site];
        let own = model.spokes[site] + costs.group - 2 * costs.half_duals[site];
        let reduced_cost = i64::from(own + table.forest(room, site));
        PricedColumn { reduced_cost, walk: table.tree(model, site, room) }
    };
    Some(PricingResult { columns: (0..count).map(column).collect(), complete, work })
}

/// For each site, the best gateway that has nothing but that site, over and over, for children.
///
/// The best trees of all gateways tend to repeat the same few sites. These columns correct the
/// duals of the others in the same step.
pub(super) fn stars(model: &Model, costs: &ReducedCosts) -> Vec<PricedColumn> {
    let weights = &model.weights;
    let star = |leaf: usize| {
        let links = costs.links_of(leaf).iter().enumerate();
        let (gateway, &link) = links.filter(|link| link.0 != leaf).min_by_key(|link| link.1)?;
        let times = (weights.capacity - weights.of[gateway]) / weights.of[leaf];
        let each = i64::from(link - 2 * costs.half_duals[leaf]);
        let reduced_cost = costs.lone(model, gateway).reduced_cost + each * times as i64;
        let steps = vec![(gateway as u16, leaf as u16); times];
        Some(PricedColumn { reduced_cost, walk: Some(Walk { first: gateway as u16, steps }) })
    };
    (0..model.len()).filter_map(star).collect()
}

impl Table {
    fn forest(&self, level: usize, site: usize) -> i32 {
        self.forests[level * self.width + site]
    }

    /// The tree behind a forest. `None` if it rests on a label that stands for no branch.
    fn tree(&self, model: &Model, gateway: usize, level: usize) -> Option<Walk> {
        let mut walk = Walk { first: gateway as u16, steps: Vec::new() };
        let mut open = vec![(gateway, level)];
        while let Some((site, level)) = open.pop() {
            let forest = self.forest(level, site);
            if forest == 0 {
                continue;
            }
            let branch = self.branches[(level * self.width + site) / LANES].best[site % LANES];
            if model.format.value(branch) <= forest {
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
