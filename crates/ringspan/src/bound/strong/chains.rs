//! Prices rings and chains as q-routes between hubs that are told apart: each half of a group comes
//! from the table of one set of hubs.
//!
//! A limited hub's dual is a toll on each group that ends there. A chain pays it at both hubs. A ring
//! pays it once, so where both halves come from one table, each pays half.

use rayon::prelude::*;

use super::hub_sets::HubSets;
use super::model::{Model, Walk};
use super::priced_rings::{Rings, ranges};
use super::q_paths::Meeting;
use super::reduced_costs::{PricedColumn, PricingResult, ReducedCosts};
use crate::budget::Budget;
use crate::model::{Ends, Node};

/// One column for each site: the best group that has its median weight there.
pub(super) fn chains(
    model: &Model,
    hubs: &HubSets,
    costs: &ReducedCosts,
    budget: &Budget,
) -> Option<PricingResult> {
    let rings = Rings::new(model, costs, (0..model.len() as u16).collect(), &[]);
    let plain_ends = costs.ends(model);
    let half_toll = |hub: Node| costs.tolls[hub] / 2;
    // A chain between sets of one hub each pays its other halves where they meet.
    let is_single = hubs.sets.iter().all(|set| set.len() == 1);
    let has_rings = hubs.pairs.iter().any(|[a, b]| a == b);
    let toll = |hub: Node| if has_rings { half_toll(hub) } else { costs.tolls[hub] };
    let rest = |[a, b]: [usize; 2]| match has_rings && is_single && a != b {
        true => half_toll(hubs.sets[a][0]) + half_toll(hubs.sets[b][0]),
        false => 0,
    };
    let mut result = rings.without_columns();
    result.columns = (0..model.len()).map(|site| on_one_link(model, hubs, costs, site)).collect();
    for totals in ranges(model, 0) {
        let cable = model.cable_index(*totals.start());
        let spoke = |set: usize, site| hubs.cheapest_spoke(&hubs.sets[set], cable, site, toll);
        let table = |set: usize| {
            let start = |site| spoke(set, site).map_or(model.format.limit(), |it| it.0);
            let start = (0..model.len()).map(|site| start(site) - costs.half_duals[site]);
            rings.paths(&totals, start.collect(), budget)
        };
        let tables = (0..hubs.sets.len()).into_par_iter().map(table).collect::<Option<Vec<_>>>()?;
        tables.iter().for_each(|paths| rings.account(paths, &totals, &mut result));
        for (site, column) in result.columns.iter_mut().enumerate() {
            let meet = |[a, b]: [usize; 2]| {
                let meeting = tables[a].meeting_with(&tables[b], site, *totals.end())?;
                Some((i64::from(meeting.value + costs.group + rest([a, b])), [a, b], meeting))
            };
            let meetings = hubs.pairs.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).filter_map(meet);
            let best: Option<(i64, [usize; 2], Meeting)> = meetings.min_by_key(|it| it.0);
            let Some((reduced_cost, [a, b], meeting)) =
                best.filter(|it| it.0 < column.reduced_cost)
            else {
                continue;
            };
            let walk = tables[a].sites_with(&tables[b], &meeting).and_then(|sites| {
                let first = spoke(a, sites[0].into())?.1;
                let last = spoke(b, sites[sites.len() - 1].into())?.1;
                let tolls = toll(first) + toll(last) + rest([a, b]);
                let walk = rings.walk(&sites, reduced_cost, &plain_ends, costs.group + tolls, None);
                // A lone site is costed with one link where that would do, but this one has two.
                let spare = if sites.len() == 1 { 2 - model.problem.lone_spokes() } else { 0 };
                let surcharge = walk.surcharge + spare * i64::from(model.spokes[site]);
                let counts = if first != last && has_rings && !is_single { 0.5 } else { 1.0 };
                Some(Walk { surcharge, hubs: Some((Ends { first, last }, counts)), ..walk })
            });
            *column = PricedColumn { reduced_cost, walk };
        }
    }
    Some(result)
}

/// `site` alone, where it needs only one link. The tables hold it with two.
fn on_one_link(model: &Model, hubs: &HubSets, costs: &ReducedCosts, site: usize) -> PricedColumn {
    let cable = model.cable_index(model.weights.of[site]);
    let spoke = hubs.cheapest_spoke(&hubs.open, cable, site, |hub| costs.tolls[hub]);
    let Some((spoke, hub)) = spoke.filter(|_| model.problem.lone_spokes() == 1) else {
        return PricedColumn { reduced_cost: i64::MAX, walk: None };
    };
    let surcharge = i64::from(spoke - costs.tolls[hub] - model.spokes[site]);
    let walk = Walk { surcharge, hubs: Some((Ends::at(hub), 1.0)), ..Walk::along(&[site as u16]) };
    let reduced_cost = i64::from(spoke + costs.group - 2 * costs.half_duals[site]);
    PricedColumn { reduced_cost, walk: Some(walk) }
}
