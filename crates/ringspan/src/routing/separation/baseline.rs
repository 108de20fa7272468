//! The exposure that the network forces on each site, and the penalty for more than that.
//!
//! No ring protects a site better than the best one that holds it alone. Subtracting that exposure
//! changes every design's penalty by the same amount, and keeps it near zero in a good design, so
//! that the searches can go on ruling moves out by their lengths.

use std::sync::OnceLock;

use super::hazards::{Conflict, Hazards};
use crate::Network;
use crate::model::{Cost, Length, Node, Problem};
use crate::params::params;
use crate::routing::reduction::Reduction;
use crate::routing::ring::RoutedRing;

params! {
    const PARAMS: PenaltyParams {
        /// A unit of exposed cable weighs as much, for each site, as so many of the dearest route.
        exposure_weight: f64 = 10.0,
        /// The penalty for all sites at risk, which leaves room to add costs.
        max_penalty: i64 = 1 << 58,
        /// The most that a site's exposed length weighs, as a share of its being at risk.
        max_exposure_share: f64 = 0.25,
        /// Ducts that only meet or cross are close for up to so many widths of a dig.
        meeting_widths: f64 = 2.01,
    }
}

/// Of two, the lesser is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SiteExposure {
    pub is_at_risk: bool,
    /// The cable, on both sides, that takes part in a failure which cuts the site off.
    pub length: Length,
}

/// The safest ring found for one site alone.
#[derive(Default)]
pub(crate) struct Baseline {
    pub exposure: SiteExposure,
    /// Where it is exposed, in ascending order.
    pub edges: Vec<u32>,
    pub ring: Option<RoutedRing>,
}

pub(crate) struct Baselines {
    pub by_node: Vec<Baseline>,
    /// Whether the time ran out, so that some sites lack theirs.
    pub is_partial: bool,
}

/// The rule on separation in one network, shared by all threads.
pub(crate) struct Separation {
    pub(crate) hazards: Hazards,
    /// All zero until they are set.
    pub baselines: OnceLock<Baselines>,
    /// The penalty for one site at risk, which outweighs any cost.
    pub risk_penalty: Cost,
    /// The penalty for a unit of exposed cable.
    pub(crate) weight: f64,
    /// The scaled length over which two ducts are close where they only meet.
    pub(crate) meeting_length: f64,
}

impl Separation {
    pub fn new(problem: &Problem, network: &Network, reduction: &Reduction) -> Self {
        // Lengths may be stated in another unit than positions.
        let (mut length, mut distance) = (0.0, 0.0);
        for duct in network.ducts() {
            let [from, to] = [duct.from, duct.to].map(|end| network.junctions()[end].position);
            if let Some(straight) = from.zip(to).and_then(|(from, to)| from.distance_to(to)) {
                length += problem.scale_length(duct.length).0 as f64;
                distance += straight;
            }
        }
        let width = problem.rules.separation.filter(|_| distance > 0.0);
        Self {
            hazards: Hazards::new(problem, network, reduction),
            baselines: OnceLock::new(),
            risk_penalty: Cost(PARAMS.max_penalty / problem.nodes().len() as i64),
            weight: PARAMS.exposure_weight * problem.prices.highest_rate().0.max(1.0),
            meeting_length: width.map_or(0.0, |it| PARAMS.meeting_widths * it * length / distance),
        }
    }

    /// Negative for a site that is safe where its baseline is not. An exposure may be longer than the
    /// baseline by what the angles of ducts make up, at no charge.
    pub fn penalty(&self, site: Node, exposure: SiteExposure) -> Cost {
        let baseline = self.baseline(site).map(|it| it.exposure).unwrap_or_default();
        let excess = (exposure.length - baseline.length).0 as f64 - self.meeting_length;
        let most = PARAMS.max_exposure_share * self.risk_penalty.0 as f64;
        self.risk_penalty * (i64::from(exposure.is_at_risk) - i64::from(baseline.is_at_risk))
            + Cost((self.weight * excess).clamp(0.0, most) as i64)
    }

    /// The toll for `length` of an edge that is exposed.
    #[inline]
    pub(crate) fn toll(&self, length: f64) -> Length {
        Length((self.weight * length).min(self.risk_penalty.0 as f64) as i64)
    }

    /// About how many sites a penalty puts at risk that need not be.
    pub fn sites_in(&self, penalty: Cost) -> i64 {
        (penalty.0 + self.risk_penalty.0 / 2).div_euclid(self.risk_penalty.0)
    }

    #[inline]
    pub(crate) fn baseline(&self, site: Node) -> Option<&Baseline> {
        self.baselines.get().map(|baselines| &baselines.by_node[site])
    }

    pub(crate) fn is_forced(&self, site: Node) -> bool {
        self.baseline(site).is_some_and(|baseline| baseline.exposure.is_at_risk)
    }

    /// Whether a conflict of `edge` lies where `site` is exposed anyway.
    pub(crate) fn excuses(&self, site: Node, edge: u32, conflict: &Conflict) -> bool {
        let is_exposed =
            |edge| self.baseline(site).is_some_and(|it| it.edges.binary_search(&edge).is_ok());
        let only_meets = conflict.span[1] - conflict.span[0] <= self.meeting_length;
        is_exposed(edge) || (only_meets && is_exposed(conflict.other))
    }
}
