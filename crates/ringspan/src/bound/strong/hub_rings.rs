//! Prices hub rings as q-routes: closed walks within the capacity that never turn straight back.

use super::model::{Model, Walk};
use super::paths::{Ground, Paths, Start};
use super::prices::{Offer, Offers, Prices};
use crate::budget::Budget;

/// One offer for each site: the best ring that has its median weight there.
pub(super) fn hub_rings(model: &Model, prices: &Prices, budget: &Budget) -> Option<Offers> {
    let sites: Vec<u16> = (0..model.len() as u16).collect();
    let (links, links_sound) = prices.ring_links(model.format, &sites, &[]);
    let capacity = model.weights.capacity;
    let ground = Ground { format: model.format, links: &links, weights: &model.weights.of };
    let costs = model.spokes.iter().zip(&prices.half_prizes).map(|(spoke, prize)| spoke - prize);
    let start = Start { level: 0, costs: costs.collect() };
    let paths = Paths::new(ground, &[start], capacity / 2, budget)?;
    let offer = |site| {
        let lone = prices.lone(model, site);
        let Some(meeting) = paths.meeting(site, capacity) else { return lone };
        let reduced_cost = i64::from(meeting.value + prices.group);
        let walk = paths.sites(&meeting).map(|sites| Walk::along(&sites));
        if lone.reduced_cost < reduced_cost { lone } else { Offer { reduced_cost, walk } }
    };
    let offers = (0..model.len()).map(offer).collect();
    Some(Offers { offers, complete: links_sound && paths.sound, work: paths.work })
}
