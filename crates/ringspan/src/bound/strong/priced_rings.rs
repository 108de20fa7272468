//! Prices rings whose cables depend on their load, as q-routes.
//!
//! A link carries the greater of the weight before it and after it. On the way to the ring's median
//! that is its total less the weight so far, so each range of totals has a table of its own. A spoked
//! ring's gateway may be any of its sites, so each gateway has such tables too.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::minplus::Links;
use super::model::{Model, Walk};
use super::q_paths::{QPaths, Start, Subgraph};
use super::reduced_costs::{CutCorrection, PricedColumn, PricingResult, ReducedCosts};
use crate::budget::Budget;

/// Totals are split into this many ranges at most. Cables are chosen for the least of a range.
pub(super) const MAX_RANGES: usize = 12;

/// One column for each site: the best hub ring that has its median weight there.
pub(super) fn hub_rings(
    model: &Model,
    costs: &ReducedCosts,
    budget: &Budget,
) -> Option<PricingResult> {
    let rings = Rings::new(model, costs, (0..model.len() as u16).collect(), &[]);
    let ends = costs.ends(model);
    let mut result = rings.without_columns();
    result.columns = (0..model.len()).map(|site| costs.lone(model, site)).collect();
    for totals in ranges(model, 0) {
        let start =
            ends.iter().zip(&model.cable(*totals.start()).spokes).map(|(end, more)| end + more);
        let paths = rings.paths(&totals, start.collect(), budget)?;
        rings.account(&paths, &totals, &mut result);
        for (site, column) in result.columns.iter_mut().enumerate() {
            rings.improve(column, &paths, site, *totals.end(), &ends, [costs.group, 0], None);
        }
    }
    Some(result)
}

/// One column for each site: the best spoked ring that has it as gateway.
pub(super) fn spoked_rings(
    model: &Model,
    costs: &ReducedCosts,
    budget: &Budget,
) -> Option<PricingResult> {
    let results = (0..model.len()).into_par_iter().map(|it| through(model, costs, it, budget));
    Some(results.collect::<Option<Vec<_>>>()?.into_iter().collect())
}

fn through(
    model: &Model,
    costs: &ReducedCosts,
    gateway: usize,
    budget: &Budget,
) -> Option<PricingResult> {
    let sites: Vec<u16> = (0..model.len() as u16).filter(|&site| site != gateway as u16).collect();
    let corrections = costs.corrections(gateway as u16, &sites);
    let rings = Rings::new(model, costs, sites, &corrections);
    let end = |(index, &site): (usize, &u16)| {
        let duals = costs.half_duals[usize::from(site)] + costs.half_duals[gateway];
        let corrected: i32 = corrections.iter().map(|correction| correction[index]).sum();
        costs.links_of(gateway)[usize::from(site)] - duals + corrected
    };
    let ends: Vec<i32> = rings.sites.iter().enumerate().map(end).collect();
    let spoke = model.spokes[gateway] + costs.group - costs.cut_duals[gateway];
    let (mut result, mut column) = (rings.without_columns(), costs.lone(model, gateway));
    let own = model.weights.of[gateway];
    for totals in ranges(model, own) {
        let more = model.cable(*totals.start()).links_of(gateway);
        let start = ends.iter().zip(&rings.sites).map(|(end, &site)| end + more[usize::from(site)]);
        let paths = rings.paths(&totals, start.collect(), budget)?;
        rings.account(&paths, &totals, &mut result);
        let spoke = [spoke, model.cable(own + totals.start()).spokes[gateway]];
        for middle in 0..rings.sites.len() {
            rings.improve(
                &mut column,
                &paths,
                middle,
                *totals.end(),
                &ends,
                spoke,
                Some(gateway as u16),
            );
        }
    }
    result.columns.push(column);
    Some(result)
}

/// The weights that a ring may have besides `taken`. The thinnest cable serves all of the first range.
pub(super) fn ranges(model: &Model, taken: usize) -> impl Iterator<Item = RangeInclusive<usize>> {
    let thinnest = model.surcharges.first().map_or(model.weights.capacity, |it| it.max_weight);
    let thin = thinnest.saturating_sub(taken);
    let span = model.weights.capacity - taken - thin;
    let count = span.min(MAX_RANGES - 1);
    let end = move |range: usize| thin + span * range / count.max(1);
    [0..=thin].into_iter().chain((0..count).map(move |range| end(range) + 1..=end(range + 1)))
}

/// The sites that rings may visit, with the reduced costs of their links for each cable.
pub(super) struct Rings<'a> {
    model: &'a Model<'a>,
    sites: Vec<u16>,
    weights: Vec<usize>,
    /// Without a surcharge.
    plain: Links,
    by_cable: Vec<Links>,
    valid: bool,
    work: u64,
}

impl<'a> Rings<'a> {
    pub fn new(
        model: &'a Model,
        costs: &ReducedCosts,
        sites: Vec<u16>,
        corrections: &[CutCorrection],
    ) -> Self {
        let (plain, valid) = costs.ring_links(model.format, &sites, corrections);
        let by_cable = model.surcharges.iter().map(|cable| {
            Links::new(sites.len(), |from, row| {
                let more = cable.links_of(sites[from].into());
                for (to, (slot, &site)) in row.iter_mut().zip(&sites).enumerate() {
                    let link = model.format.value(plain.between(from, to));
                    *slot = model.format.pack(link + more[usize::from(site)], 0);
                }
            })
        });
        let by_cable: Vec<Links> = by_cable.collect();
        let work = (sites.len().pow(2) * (8 + 4 * by_cable.len() + corrections.len()) / 8) as u64;
        let weights = sites.iter().map(|&site| model.weights.of[usize::from(site)]).collect();
        Self { model, sites, weights, plain, by_cable, valid, work }
    }

    pub fn without_columns(&self) -> PricingResult {
        PricingResult { complete: self.valid, work: self.work, ..PricingResult::default() }
    }

    /// The halves of the rings whose weight is among `totals`.
    pub fn paths(
        &self,
        totals: &RangeInclusive<usize>,
        costs: Vec<i32>,
        budget: &Budget,
    ) -> Option<QPaths<'_>> {
        let (model, least) = (self.model, *totals.start());
        let subgraph =
            Subgraph { format: model.format, links: &self.plain, weights: &self.weights };
        let links = |before: usize| {
            let cable = model.cable_index(least - before.min(least / 2));
            self.by_cable.get(cable).unwrap_or(&self.plain)
        };
        let starts = [Start { level: 0, costs }];
        QPaths::by_level(subgraph, links, &starts, totals.end() / 2, budget)
    }

    /// Adds the work on `paths` to `result`, and notes if they cannot be relied on.
    pub fn account(
        &self,
        paths: &QPaths,
        totals: &RangeInclusive<usize>,
        result: &mut PricingResult,
    ) {
        result.complete &= paths.valid;
        result.work += paths.work + (self.sites.len() * totals.end() / 2) as u64;
    }

    /// Replaces `column` if a ring of at most `weight` with its median at `middle` is cheaper. `ends`
    /// are the reduced costs of its first and last link, and `fixed` what it pays besides its links,
    /// without a surcharge and as one.
    #[expect(clippy::too_many_arguments)]
    fn improve(
        &self,
        column: &mut PricedColumn,
        paths: &QPaths,
        middle: usize,
        weight: usize,
        ends: &[i32],
        fixed: [i32; 2],
        gateway: Option<u16>,
    ) {
        let Some(meeting) = paths.meeting(middle, weight) else { return };
        let reduced_cost = i64::from(meeting.value + fixed[0] + fixed[1]);
        if reduced_cost >= column.reduced_cost {
            return;
        }
        let walk = |ring: Vec<u16>| self.walk(&ring, reduced_cost, ends, fixed[0], gateway);
        *column = PricedColumn { reduced_cost, walk: paths.sites(&meeting).map(walk) };
    }

    /// The walk along `ring`. Its surcharge is what `reduced_cost` has beyond its plain links, its
    /// `ends` and what is `fixed`.
    pub fn walk(
        &self,
        ring: &[u16],
        reduced_cost: i64,
        ends: &[i32],
        fixed: i32,
        gateway: Option<u16>,
    ) -> Walk {
        let link = |pair: &[u16]| self.plain.between(pair[0].into(), pair[1].into());
        let links = ring.windows(2).map(|pair| self.model.format.value(link(pair)));
        let ends = [ring[0], ring[ring.len() - 1]].map(|end| ends[usize::from(end)]);
        let plain: i64 = links.chain(ends).chain([fixed]).map(i64::from).sum();
        let sites = ring.iter().map(|&index| self.sites[usize::from(index)]);
        let walk = Walk::along(&Vec::from_iter(gateway.into_iter().chain(sites)));
        Walk { surcharge: reduced_cost - plain, ..walk }
    }
}
