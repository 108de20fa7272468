//! Prices hub rings as q-routes: closed walks within the capacity without 2-cycles.

use super::model::{Model, Walk};
use super::q_paths::{QPaths, Start, Subgraph};
use super::reduced_costs::{PricedColumn, PricingResult, ReducedCosts};
use crate::budget::Budget;

/// One column for each site: the best ring that has its median weight there.
pub(super) fn hub_rings(
    model: &Model,
    costs: &ReducedCosts,
    budget: &Budget,
) -> Option<PricingResult> {
    let sites: Vec<u16> = (0..model.len() as u16).collect();
    let (links, links_valid) = costs.ring_links(model.format, &sites, &[]);
    let capacity = model.weights.capacity;
    let subgraph = Subgraph { format: model.format, links: &links, weights: &model.weights.of };
    let start = Start { level: 0, costs: costs.ends(model) };
    let paths = QPaths::new(subgraph, &[start], capacity / 2, budget)?;
    let column = |site| {
        let lone = costs.lone(model, site);
        let Some(meeting) = paths.meeting(site, capacity) else { return lone };
        let reduced_cost = i64::from(meeting.value + costs.group);
        let walk = paths.sites(&meeting).map(|sites| Walk::along(&sites));
        if lone.reduced_cost < reduced_cost { lone } else { PricedColumn { reduced_cost, walk } }
    };
    let columns = (0..model.len()).map(column).collect();
    Some(PricingResult { columns, complete: links_valid && paths.valid, work: paths.work })
}
