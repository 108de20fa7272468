//! Chooses the pricing that fits the model.

use super::chains::chains;
use super::hub_rings::{hub_rings, labelled_hub_rings};
use super::labelling::{self, Round};
use super::model::Model;
use super::ng_trees::{MAX_ROWS, NgTrees};
use super::priced_rings;
use super::reduced_costs::{PricingResult, ReducedCosts};
use super::spoked_rings::SpokedRings;
use super::trees::trees;
use crate::budget::Budget;
use crate::model::Topology;

/// Prices the groups, by labelling if it is given a round of that, and perhaps only partly unless
/// its flag is set. `None` if the budget runs out, or the round gives up.
pub(super) type Pricer<'a> =
    Box<dyn FnMut(&ReducedCosts, Option<&Round>, bool) -> Option<PricingResult> + 'a>;

/// Labels know one cable, and all hubs as one.
pub(super) fn can_label(model: &Model) -> bool {
    model.hub_sets.is_none() && model.surcharges.is_empty()
}

pub(super) fn pricer<'a>(model: &'a Model, budget: &'a Budget) -> Pricer<'a> {
    if let Some(hubs) = &model.hub_sets {
        return Box::new(|costs, _, _| chains(model, hubs, costs, budget));
    }
    let by_load = !model.surcharges.is_empty();
    match model.topology {
        Topology::HubRing if by_load => {
            Box::new(|costs, _, _| priced_rings::hub_rings(model, costs, budget))
        }
        Topology::SpokedRing if by_load => {
            Box::new(|costs, _, _| priced_rings::spoked_rings(model, costs, budget))
        }
        Topology::HubRing => Box::new(|costs, round, _| {
            round.map_or_else(|| hub_rings(model, costs, budget), labelled_hub_rings)
        }),
        Topology::SpokedRing => {
            let mut rings = SpokedRings::new(model, budget);
            Box::new(move |costs, round, in_full| rings.price(costs, round, in_full))
        }
        Topology::Tree => {
            let fits = !by_load && model.len() * model.weights.capacity <= MAX_ROWS;
            let mut tables = fits.then(|| NgTrees::new(model, budget));
            Box::new(move |costs, round, in_full| match (round, &mut tables) {
                (Some(round), _) => labelling::trees(round),
                (None, Some(tables)) => tables.price(costs, in_full),
                (None, None) => trees(model, costs, budget),
            })
        }
    }
}
