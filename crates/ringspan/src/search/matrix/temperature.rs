//! Turns temperatures into costs, by the spacing of the sites.

use super::group::Group;
use super::region::{Local, Region};
use crate::model::Length;
use crate::params::params;

params! { const PARAMS: TemperatureParams {
    /// A site's spacing is its mean distance to this many neighbours.
    neighbours: usize = 5,
    /// The temperature follows the spacing to this power, so that dense and sparse parts settle
    /// together.
    exponent: f64 = 0.4,
    /// On a matrix, the mean link of the trees times this may stand in for the spacing,
    link_factor: f64 = 1.2,
    /// up to this many times the spacing, since a start may hold links that are ruled out.
    max_stretch: f64 = 2.5,
}}

pub(super) struct TemperatureScale {
    /// The mean spacing of the sites.
    pub typical_link: f64,
    /// What a temperature of 1 means around each node, as a cost.
    pub around: Vec<f32>,
}

impl TemperatureScale {
    /// `length` is that of all the region's groups, and `rate` what a unit of it typically costs.
    pub fn new(region: &Region, length: Length, rate: f64) -> Self {
        let spacing = |site: Local| {
            let near = region.neighbours(site).iter().take(PARAMS.neighbours + 1);
            let others = near.len().saturating_sub(1).max(1) as f64;
            near.map(|&other| f64::from(region.length(site, other.into()))).sum::<f64>() / others
        };
        let spacings: Vec<f64> = (0..region.nodes.len() as Local).map(spacing).collect();
        let sum: f64 = region.movable.iter().map(|&site| spacings[site as usize]).sum();
        let mean = sum / region.movable.len().max(1) as f64;
        // Sites stacked on a few points have no spacing, yet their grouping must still be annealed.
        let typical_link = mean.max(1e-3 * length.0.max(1) as f64 / region.site_count() as f64);
        let factor = |spacing: f64| libm::pow(0.1 + 0.9 * spacing / typical_link, PARAMS.exponent);
        let around = spacings.iter().map(|&spacing| (rate * typical_link * factor(spacing)) as f32);
        Self { typical_link, around: around.collect() }
    }

    /// Raises the temperatures where `trees` must use links far longer than the spacing. That
    /// happens on a matrix whose near sites are not near each other, if few sites fit a tree.
    pub fn follow_links(&mut self, trees: &[Group]) {
        let links = trees.iter().flat_map(|tree| tree.links.iter().skip(1));
        let sum: f64 = links.clone().map(|&link| f64::from(link)).sum();
        let stretch = PARAMS.link_factor * sum / links.count().max(1) as f64 / self.typical_link;
        self.around.iter_mut().for_each(|it| *it *= stretch.clamp(1.0, PARAMS.max_stretch) as f32);
    }
}
