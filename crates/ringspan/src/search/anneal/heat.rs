//! Temperatures, and the costs that they are measured in.

use crate::search::region::{Local, Region};

/// A site's spacing is its mean cost to this many neighbours.
const SPACING_NEIGHBOURS: usize = 5;
/// How closely the temperature follows the spacing, so that town and country freeze together.
const LOCAL_WARMTH: f64 = 0.4;

/// Temperatures at the start and the end, as multiples of a typical link's cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cooling {
    pub from: f64,
    pub to: f64,
}

impl Cooling {
    pub fn at(self, progress: f64) -> f64 {
        self.from * libm::pow(self.to / self.from, progress)
    }
}

pub(super) struct Heat {
    /// The mean spacing of the sites.
    pub typical_link: f64,
    /// What a temperature of 1 means around each node, as a cost.
    pub around: Vec<f32>,
}

impl Heat {
    /// `length` is that of all the region's groups.
    pub fn new(region: &Region, length: i64) -> Self {
        let spacing = |site: Local| {
            let near = region.neighbours(site).iter().take(SPACING_NEIGHBOURS + 1);
            let others = near.len().saturating_sub(1).max(1);
            near.map(|&other| f64::from(region.cost(site, other.into()))).sum::<f64>()
                / others as f64
        };
        let spacings: Vec<f64> = (0..region.nodes.len() as Local).map(spacing).collect();
        let sum: f64 = region.movable.iter().map(|&site| spacings[site as usize]).sum();
        let mean = sum / region.movable.len().max(1) as f64;
        // Sites stacked on a few spots have no spacing, yet their grouping still needs some heat.
        let typical_link = mean.max(1e-3 * length.max(1) as f64 / region.site_count() as f64);
        let warmth = |spacing: f64| libm::pow(0.1 + 0.9 * spacing / typical_link, LOCAL_WARMTH);
        let around = spacings.iter().map(|&spacing| (typical_link * warmth(spacing)) as f32);
        Self { typical_link, around: around.collect() }
    }
}
