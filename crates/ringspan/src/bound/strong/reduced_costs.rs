//! Duals rounded to integers, and the reduced costs that they leave. All from here on is exact.

use super::cuts::Cut;
use super::label::LabelFormat;
use super::minplus::Links;
use super::model::{Model, Walk};
use super::packing_cuts::PackingCut;
use crate::budget::Budget;

/// The duals of all cuts sum to this at most, which keeps every sum below within 32 bits.
const MAX_CUT_DUALS: i32 = 1 << 28;

/// A group enters a set once for each visit to it, less once for each link inside it. So a cut's
/// dual is added to the dual of each of its sites, and to each link between two of them.
pub(super) struct ReducedCosts {
    /// The duals times their right-hand sides.
    dual_objective: i64,
    /// Half of each site's dual, cuts included: a ring has two link ends for each visit.
    pub half_duals: Vec<i32>,
    /// The duals of the cuts that hold each site.
    pub cut_duals: Vec<i32>,
    /// What every group pays besides its links.
    pub group: i32,
    /// By hub, the dual of its limit on groups. It is even.
    pub tolls: Vec<i32>,
    /// Those that have a dual, and that dual. Pricing that leaves them out only lowers the bound.
    pub packing_cuts: Vec<(PackingCut, i32)>,
    /// The cuts that have a dual: whether each site is inside, and that dual.
    cuts: Vec<(Vec<bool>, i32)>,
    links: Vec<i32>,
}

/// For each of some sites, half of a cut's dual if it lies outside the cut, and otherwise 0.
pub(super) type CutCorrection = Vec<i32>;

/// The least reduced cost among the groups with one *key*: a site in a role that each group has
/// once, such as its gateway.
pub(super) struct PricedColumn {
    pub reduced_cost: i64,
    /// `None` where the cost rests on a label that stands for no walk.
    pub walk: Option<Walk>,
}

/// What one round of pricing found.
#[derive(Default)]
pub(super) struct PricingResult {
    /// One for each key, though a key whose groups all have a positive reduced cost may be left out.
    pub columns: Vec<PricedColumn>,
    /// Further columns for the master problem.
    pub spare: Vec<PricedColumn>,
    /// Whether every group was considered, so that the columns yield a bound.
    pub complete: bool,
    /// In steps of the inner loop, or their equal in time.
    pub work: u64,
}

impl FromIterator<PricingResult> for PricingResult {
    fn from_iter<I: IntoIterator<Item = PricingResult>>(parts: I) -> Self {
        let mut all = Self { complete: true, ..Self::default() };
        for part in parts {
            all.columns.extend(part.columns);
            all.spare.extend(part.spare);
            all.complete &= part.complete;
            all.work += part.work;
        }
        all
    }
}

/// Duals for the sites, the cuts, and the limits on groups.
pub(super) struct Duals<'a> {
    pub sites: Vec<f64>,
    pub cuts: Vec<(&'a Cut, f64)>,
    pub packing_cuts: Vec<(&'a PackingCut, f64)>,
    pub groups: f64,
    /// For each of [`Model::hub_limits`].
    pub hubs: Vec<f64>,
}

impl ReducedCosts {
    /// `None` if the budget runs out.
    pub fn new(model: &Model, duals: &Duals, budget: &Budget) -> Option<Self> {
        let (count, limit) = (model.len(), model.format.limit());
        let not_negative = |dual: f64| 2 * ((0.5 * dual + 0.5) as i32).clamp(0, limit / 2);
        let mut links = Vec::with_capacity(count * count);
        (0..count).for_each(|site| links.extend_from_slice(model.links_of(site)));
        let (mut dual_objective, mut cut_duals, mut total) = (0, vec![0; count], 0);
        let mut cuts = Vec::new();
        for &(cut, dual) in &duals.cuts {
            let dual = not_negative(dual).min(MAX_CUT_DUALS - total);
            if dual > 0 {
                if budget.spent() {
                    return None;
                }
                total += dual;
                dual_objective += i64::from(dual) * cut.groups as i64;
                let mut inside = vec![false; count];
                for &site in &cut.sites {
                    cut_duals[usize::from(site)] += dual;
                    inside[usize::from(site)] = true;
                }
                cuts.push((inside, dual));
                add_inside(&mut links, count, &cut.sites, dual);
            }
        }
        let mut half_duals = Vec::with_capacity(count);
        for (dual, &from_cuts) in duals.sites.iter().zip(&cut_duals) {
            let half = ((0.5 * dual).round() as i32).clamp(-limit, limit);
            dual_objective += 2 * i64::from(half);
            half_duals.push(half + from_cuts / 2);
        }
        let mut group = model.group_cost;
        if let Some(most) = model.max_total_groups {
            let dual = not_negative(duals.groups);
            group += dual;
            dual_objective -= i64::from(dual) * most as i64;
        }
        let mut tolls = vec![0; model.problem.hubs().len()];
        for (&(hub, most), &dual) in model.hub_limits().iter().zip(&duals.hubs) {
            tolls[hub] = not_negative(dual);
            dual_objective -= i64::from(tolls[hub]) * most as i64;
        }
        let rounded = duals.packing_cuts.iter().map(|&(cut, dual)| (cut, not_negative(dual)));
        let packing_cuts =
            Vec::from_iter(rounded.filter(|it| it.1 > 0).map(|it| (it.0.clone(), it.1)));
        dual_objective -= packing_cuts.iter().map(|it| i64::from(it.1)).sum::<i64>();
        Some(Self {
            dual_objective,
            half_duals,
            cut_duals,
            group,
            tolls,
            packing_cuts,
            cuts,
            links,
        })
    }

    /// By site, the reduced cost of a hub ring's link from there to the nearest hub.
    pub fn ends(&self, model: &Model) -> Vec<i32> {
        model.spokes.iter().zip(&self.half_duals).map(|(spoke, dual)| spoke - dual).collect()
    }

    /// The links of a site with the duals of cuts, but without those of sites.
    pub fn links_of(&self, site: usize) -> &[i32] {
        let count = self.half_duals.len();
        &self.links[site * count..][..count]
    }

    /// The reduced costs of the links among `sites`, and whether all could be packed safely. A link
    /// that crosses the border of a cut among `corrections` earns nothing from that cut.
    pub fn ring_links(
        &self,
        format: LabelFormat,
        sites: &[u16],
        corrections: &[CutCorrection],
    ) -> (Links, bool) {
        let duals: Vec<i32> = sites.iter().map(|&to| self.half_duals[usize::from(to)]).collect();
        let mut lowest = 0;
        let links = Links::new(sites.len(), |from, row| {
            let links = self.links_of(sites[from].into());
            row.iter_mut().zip(sites).for_each(|(slot, &to)| *slot = links[usize::from(to)]);
            for correction in corrections {
                row.iter_mut()
                    .zip(correction)
                    .for_each(|(slot, to)| *slot += (to - correction[from]).abs());
            }
            row[from] = format.limit() + 2 * duals[from];
            for (slot, dual) in row.iter_mut().zip(&duals) {
                let link = *slot - dual - duals[from];
                lowest = lowest.min(link);
                *slot = format.pack(link, 0);
            }
        });
        (links, !format.underflows(lowest))
    }

    /// A spoked ring counts once in a cut that holds its gateway, however often it enters. These
    /// are the corrections for such cuts, unless they hold all of `sites`.
    pub fn corrections(&self, gateway: u16, sites: &[u16]) -> Vec<CutCorrection> {
        let mut corrections = Vec::new();
        for (inside, dual) in self.cuts.iter().filter(|cut| cut.0[usize::from(gateway)]) {
            let outside = sites.iter().map(|&site| !inside[usize::from(site)]);
            if outside.clone().any(|outside| outside) {
                corrections.push(outside.map(|outside| i32::from(outside) * (dual / 2)).collect());
            }
        }
        corrections
    }

    /// The group that holds `site` alone.
    pub fn lone(&self, model: &Model, site: usize) -> PricedColumn {
        let spokes = model.problem.lone_spokes();
        let surcharge = spokes * model.spoke_surcharge(site, model.weights.of[site]);
        let walk = Walk { surcharge, ..Walk::along(&[site as u16]) };
        let added = self.group - model.group_cost - 2 * self.half_duals[site];
        PricedColumn { reduced_cost: model.cost(&walk) + i64::from(added), walk: Some(walk) }
    }

    /// The Lagrangian bound, given complete pricing: a design has at most one group of each key.
    pub fn bound(&self, columns: &[PricedColumn]) -> i64 {
        self.dual_objective + columns.iter().map(|column| column.reduced_cost.min(0)).sum::<i64>()
    }
}

fn add_inside(links: &mut [i32], count: usize, sites: &[u16], dual: i32) {
    // Whole rows vectorise, which wins once a set holds an eighth of all sites.
    let whole_row = (sites.len() * 8 > count).then(|| {
        let mut row = vec![0; count];
        sites.iter().for_each(|&site| row[usize::from(site)] = dual);
        row
    });
    for &site in sites {
        let links = &mut links[usize::from(site) * count..][..count];
        match &whole_row {
            Some(row) => links.iter_mut().zip(row).for_each(|(link, dual)| *link += dual),
            None => sites.iter().for_each(|&other| links[usize::from(other)] += dual),
        }
    }
}
