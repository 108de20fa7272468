//! Prices hub rings as q-routes: closed walks within the capacity without 2-cycles.

use super::labelling::{self, Root, Round};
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
    let complete = links_valid && paths.valid;
    Some(PricingResult { columns, spare: Vec::new(), complete, work: paths.work })
}

/// The same by labelling.
pub(super) fn labelled_hub_rings(round: &Round) -> Option<PricingResult> {
    let Round { model, costs, .. } = round;
    let sites: Vec<u16> = (0..model.len() as u16).collect();
    let (links, links_valid) = costs.ring_links(model.format, &sites, &[]);
    let start = Start { level: 0, costs: costs.ends(model) };
    let root = Root { gateway: None, sites: &sites, links: &links, start, fixed_cost: costs.group };
    let mut priced = labelling::rings(round, &root)?;
    priced.complete &= links_valid;
    // Labels give a lone site two links. With one, it is a key of its own.
    if model.problem.lone_spokes() == 1 {
        priced.columns.extend((0..model.len()).map(|site| round.lone(site)));
    }
    Some(priced)
}
