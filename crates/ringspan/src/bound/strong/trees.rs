//! Prices trees as q-arborescences: trees within the capacity in which a site may stand many times.

use super::minplus::{Arrivals, Departure, LANES, Links, extend};
use super::model::{Model, Walk};
use super::prices::{Offer, Offers, Prices};
use crate::budget::Budget;

/// By weight and then by site. A site's own weight and prize are not part of its entry.
struct Table {
    width: usize,
    /// The best single branch that hangs off the site, packed with the branch's top.
    branches: Vec<Arrivals>,
    /// The best set of branches, which may be empty.
    crowns: Vec<i32>,
}

/// One offer for each site: the best tree that has it as gateway.
pub(super) fn trees(model: &Model, prices: &Prices, budget: &Budget) -> Option<Offers> {
    let (format, weights, count) = (model.format, &model.weights, model.len());
    let links = Links::new(count, |from, row| {
        let links = row.iter_mut().zip(prices.links_of(from));
        links.for_each(|(slot, &link)| *slot = format.pack(link, 0));
    });
    let (strips, none) = (count.div_ceil(LANES), [format.none(); LANES]);
    let width = strips * LANES;
    let branches = vec![Arrivals { best: none, second: none }; strips];
    let mut table = Table { width, branches, crowns: vec![0; width] };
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
            let value = table.crown(below, site) - 2 * prices.half_prizes[site];
            if std::mem::replace(departed, value) != value {
                complete &= !format.underflows(value);
                let best = format.pack(value, site);
                departures.push(Departure { site: site as u32, best, back: -1, second: best });
            }
        }
        table.branches.extend_from_within((level - 1) * strips..);
        extend(&links, &departures, format.mask(), &mut table.branches[level * strips..]);
        let singles = table.branches[level * strips..].iter().flat_map(|arrivals| arrivals.best);
        table.crowns.extend(singles.map(|label| format.value(label).min(0)));
        let (lighter, crowns) = table.crowns.split_at_mut(level * width);
        for part in 1..=level / 2 {
            let pairs = lighter[part * width..].iter().zip(&lighter[(level - part) * width..]);
            crowns.iter_mut().zip(pairs).for_each(|(crown, (a, b))| *crown = (a + b).min(*crown));
        }
        for crown in crowns {
            complete &= !format.underflows(*crown);
            *crown = (*crown).max(-format.limit());
        }
        work += ((departures.len() + 2 * level) * strips + 3 * count) as u64;
    }
    let offer = |site: usize| {
        let room = weights.capacity - weights.of[site];
        let own = model.spokes[site] + prices.group - 2 * prices.half_prizes[site];
        let reduced_cost = i64::from(own + table.crown(room, site));
        Offer { reduced_cost, walk: table.tree(model, site, room) }
    };
    Some(Offers { offers: (0..count).map(offer).collect(), complete, work })
}

/// For each site, the best gateway that has nothing but that site, over and over, for children.
///
/// The offers of all gateways tend to exploit the same few sites. These show up the others in the
/// same step.
pub(super) fn stars(model: &Model, prices: &Prices) -> Vec<Offer> {
    let weights = &model.weights;
    let star = |leaf: usize| {
        let links = prices.links_of(leaf).iter().enumerate();
        let (gateway, &link) = links.filter(|link| link.0 != leaf).min_by_key(|link| link.1)?;
        let times = (weights.capacity - weights.of[gateway]) / weights.of[leaf];
        let each = i64::from(link - 2 * prices.half_prizes[leaf]);
        let reduced_cost = prices.lone(model, gateway).reduced_cost + each * times as i64;
        let steps = vec![(gateway as u16, leaf as u16); times];
        Some(Offer { reduced_cost, walk: Some(Walk { first: gateway as u16, steps }) })
    };
    (0..model.len()).filter_map(star).collect()
}

impl Table {
    fn crown(&self, level: usize, site: usize) -> i32 {
        self.crowns[level * self.width + site]
    }

    /// The tree behind a crown. `None` if it rests on a label that stands for no branch.
    fn tree(&self, model: &Model, gateway: usize, level: usize) -> Option<Walk> {
        let mut walk = Walk { first: gateway as u16, steps: Vec::new() };
        let mut open = vec![(gateway, level)];
        while let Some((site, level)) = open.pop() {
            let crown = self.crown(level, site);
            if crown == 0 {
                continue;
            }
            let branch = self.branches[(level * self.width + site) / LANES].best[site % LANES];
            if model.format.value(branch) <= crown {
                let top = model.format.origin(branch);
                open.push((top, level.checked_sub(*model.weights.of.get(top)?)?));
                walk.steps.push((site as u16, top as u16));
            } else {
                let fits = |&part: &usize| {
                    self.crown(part, site) + self.crown(level - part, site) <= crown
                };
                let part = (1..=level / 2).find(fits)?;
                open.extend([(site, part), (site, level - part)]);
            }
        }
        Some(walk)
    }
}
