//! Multipliers rounded to integers, and the costs that they leave. All from here on is exact.

use super::cuts::Cut;
use super::label::LabelFormat;
use super::minplus::Links;
use super::model::{Model, Walk};
use crate::budget::Budget;

/// Cuts are priced until their prices sum to this, which keeps every sum below within 32 bits.
const MOST_CUT_PRICES: i32 = 1 << 28;

/// A group enters a set once for each visit to it, less once for each link inside it. So a cut's
/// price is added to the prize of each of its sites, and to each link between two of them.
pub(super) struct Prices {
    /// What the multipliers earn from any design.
    earned: i64,
    /// Half of what a visit earns: a ring has two link ends for each.
    pub half_prizes: Vec<i32>,
    /// The prices of the cuts that hold each site.
    pub cut_prizes: Vec<i32>,
    /// What every group pays besides its links.
    pub group: i32,
    /// The cuts that have a price: whether each site is inside, and that price.
    cuts: Vec<(Vec<bool>, i32)>,
    links: Vec<i32>,
}

/// For each of some sites, half of a cut's price if it lies outside the cut, and otherwise 0.
pub(super) type Waiver = Vec<i32>;

/// The least reduced cost among the groups with one *key*: a site in a role that each group has
/// once, such as its gateway.
pub(super) struct Offer {
    pub reduced_cost: i64,
    /// `None` where the cost rests on a label that stands for no walk.
    pub walk: Option<Walk>,
}

/// What one round of pricing found.
pub(super) struct Offers {
    pub offers: Vec<Offer>,
    /// Whether every group was considered, so that the offers yield a bound.
    pub complete: bool,
    /// In steps of the inner loop, or their equal in time.
    pub work: u64,
}

impl FromIterator<Offers> for Offers {
    fn from_iter<I: IntoIterator<Item = Offers>>(parts: I) -> Self {
        let mut all = Self { offers: Vec::new(), complete: true, work: 0 };
        for part in parts {
            all.offers.extend(part.offers);
            all.complete &= part.complete;
            all.work += part.work;
        }
        all
    }
}

/// Multipliers for the sites, the cuts, and the limit on groups.
pub(super) struct Multipliers<'a> {
    pub sites: Vec<f64>,
    pub cuts: Vec<(&'a Cut, f64)>,
    pub groups: f64,
}

impl Prices {
    /// `None` if the budget runs out.
    pub fn new(model: &Model, multipliers: &Multipliers, budget: &Budget) -> Option<Self> {
        let (count, limit) = (model.len(), model.format.limit());
        let not_negative = |price: f64| 2 * ((0.5 * price + 0.5) as i32).clamp(0, limit / 2);
        let mut links = Vec::with_capacity(count * count);
        (0..count).for_each(|site| links.extend_from_slice(model.links_of(site)));
        let (mut earned, mut cut_prizes, mut total) = (0, vec![0; count], 0);
        let mut cuts = Vec::new();
        for &(cut, price) in &multipliers.cuts {
            let price = not_negative(price).min(MOST_CUT_PRICES - total);
            if price > 0 {
                if budget.spent() {
                    return None;
                }
                total += price;
                earned += i64::from(price) * cut.groups as i64;
                let mut inside = vec![false; count];
                for &site in &cut.sites {
                    cut_prizes[usize::from(site)] += price;
                    inside[usize::from(site)] = true;
                }
                cuts.push((inside, price));
                add_inside(&mut links, count, &cut.sites, price);
            }
        }
        let mut half_prizes = Vec::with_capacity(count);
        for (price, &from_cuts) in multipliers.sites.iter().zip(&cut_prizes) {
            let half = ((0.5 * price).round() as i32).clamp(-limit, limit);
            earned += 2 * i64::from(half);
            half_prizes.push(half + from_cuts / 2);
        }
        let mut group = model.group_cost;
        if let Some(most) = model.most_groups {
            let price = not_negative(multipliers.groups);
            group += price;
            earned -= i64::from(price) * most as i64;
        }
        Some(Self { earned, half_prizes, cut_prizes, group, cuts, links })
    }

    /// The links of a site with the prices of cuts, but without prizes.
    pub fn links_of(&self, site: usize) -> &[i32] {
        let count = self.half_prizes.len();
        &self.links[site * count..][..count]
    }

    /// The links among `sites` less half of the prize at each end, and whether all could be packed
    /// safely. A link that crosses the border of one of `waived` earns nothing from that cut.
    pub fn ring_links(
        &self,
        format: LabelFormat,
        sites: &[u16],
        waived: &[Waiver],
    ) -> (Links, bool) {
        let prizes: Vec<i32> = sites.iter().map(|&to| self.half_prizes[usize::from(to)]).collect();
        let mut lowest = 0;
        let links = Links::new(sites.len(), |from, row| {
            let links = self.links_of(sites[from].into());
            row.iter_mut().zip(sites).for_each(|(slot, &to)| *slot = links[usize::from(to)]);
            for waiver in waived {
                row.iter_mut()
                    .zip(waiver)
                    .for_each(|(slot, to)| *slot += (to - waiver[from]).abs());
            }
            row[from] = format.limit() + 2 * prizes[from];
            for (slot, prize) in row.iter_mut().zip(&prizes) {
                let link = *slot - prize - prizes[from];
                lowest = lowest.min(link);
                *slot = format.pack(link, 0);
            }
        });
        (links, !format.underflows(lowest))
    }

    /// The cuts that hold `gateway` but not all of `sites`.
    pub fn waivers(&self, gateway: u16, sites: &[u16]) -> Vec<Waiver> {
        let mut waivers = Vec::new();
        for (inside, price) in self.cuts.iter().filter(|cut| cut.0[usize::from(gateway)]) {
            let outside = sites.iter().map(|&site| !inside[usize::from(site)]);
            if outside.clone().any(|outside| outside) {
                waivers.push(outside.map(|outside| i32::from(outside) * (price / 2)).collect());
            }
        }
        waivers
    }

    /// The group that holds `site` alone.
    pub fn lone(&self, model: &Model, site: usize) -> Offer {
        let walk = Walk::along(&[site as u16]);
        let added = self.group - model.group_cost - 2 * self.half_prizes[site];
        Offer { reduced_cost: model.cost(&walk) + i64::from(added), walk: Some(walk) }
    }

    /// The Lagrangian bound, given complete offers: a design takes each at most once.
    pub fn bound(&self, offers: &[Offer]) -> i64 {
        self.earned + offers.iter().map(|offer| offer.reduced_cost.min(0)).sum::<i64>()
    }
}

fn add_inside(links: &mut [i32], count: usize, sites: &[u16], price: i32) {
    // Whole rows vectorise, which wins once a set holds an eighth of all sites.
    let whole_row = (sites.len() * 8 > count).then(|| {
        let mut row = vec![0; count];
        sites.iter().for_each(|&site| row[usize::from(site)] = price);
        row
    });
    for &site in sites {
        let links = &mut links[usize::from(site) * count..][..count];
        match &whole_row {
            Some(row) => links.iter_mut().zip(row).for_each(|(link, price)| *link += price),
            None => sites.iter().for_each(|&other| links[usize::from(other)] += price),
        }
    }
}
