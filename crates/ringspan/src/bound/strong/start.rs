//! The first duals: each site's part of the way to the hub, and a part of the rest.

use super::model::{Model, Walk};

/// A site's spacing is the mean cost to this many nearest sites.
const NEAREST: usize = 3;
/// However little of the design's cost is local, duals may move by this part of it.
const MIN_LOCAL_FRACTION: f64 = 0.01;

pub(super) struct InitialDual {
    pub dual: f64,
    /// How far the dual may sensibly move in one step.
    pub scale: f64,
}

pub(super) fn start(model: &Model, design: &[Walk]) -> Vec<InitialDual> {
    let count = model.len() as f64;
    let ways = model.topology.spokes() as f64;
    let radial = |site: usize| {
        let share = model.weights.of[site] as f64 / model.weights.capacity as f64;
        let round_trip = model.hub_sets.as_ref().and_then(|hubs| hubs.round_trip(site));
        let spokes = round_trip.map_or(ways * f64::from(model.spokes[site]), f64::from);
        share * (spokes + f64::from(model.group_cost))
    };
    let spacing = |site: usize| {
        let mut links = model.links_of(site).to_vec();
        links[site] = model.spokes[site];
        let nearest = NEAREST.min(links.len());
        links.select_nth_unstable(nearest - 1);
        links[..nearest].iter().map(|&link| f64::from(link)).sum::<f64>() / nearest as f64
    };
    let spacings: Vec<f64> = (0..model.len()).map(spacing).collect();
    let mean_spacing = (spacings.iter().sum::<f64>() / count).max(1.0);
    let cost: f64 = design.iter().map(|walk| model.cost(walk) as f64).sum();
    let local = (cost - (0..model.len()).map(radial).sum::<f64>()).max(MIN_LOCAL_FRACTION * cost);
    let local = (local / count).max(1.0);
    let site = |(site, spacing): (usize, &f64)| InitialDual {
        dual: radial(site) + 0.5 * local.min(mean_spacing) * spacing / mean_spacing,
        scale: 0.5 * local * (1.0 + spacing / mean_spacing),
    };
    spacings.iter().enumerate().map(site).collect()
}
