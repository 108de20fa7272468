//! Moves cost from links onto sites, by how full each link is.
//!
//! Give each link a fill `t`. In a tree it is the share of a group that hangs behind the link. On
//! a ring it starts at the ring's share and falls by twice that of each site passed. Give each site
//! the function `F(t) = height · t − bend · (t − tⁿ)`. Taking the rise of `F` off every link and
//! charging it to the sites leaves a design's cost as it is. The height collects the distance to
//! the hub. The bend records that few links of a group can be nearly full.

use super::curve::Curve;
use super::terrain::{Site, Terrain};
use crate::model::Topology;

/// Two shares that sum to more than this cannot fit one group, whatever their rounding.
const OVERFULL: f64 = 1.0 + 1e-9;

pub(super) struct Potential<'a> {
    terrain: &'a Terrain<'a>,
    topology: Topology,
    /// A site's height for each unit of its radius.
    slope: f64,
    pub bend: f64,
    curve: Curve,
    /// A link is this many times the share of its inner site short of full.
    headroom: f64,
}

impl<'a> Potential<'a> {
    /// `pull`, from 0 to 1, is the part of the spoke bound to collect; `bend` is not negative.
    pub fn new(terrain: &'a Terrain, pull: f64, bend: f64, curve: Curve) -> Self {
        let problem = terrain.problem;
        let topology = problem.topology;
        let (slope, headroom) = match topology {
            Topology::Tree => (pull, 1.0),
            Topology::HubRing => (pull, 2.0),
            Topology::SpokedRing => (0.5 * pull, 1.0),
        };
        if problem.rules.mesh && topology != Topology::Tree {
            // A mesh has no order of sites, so any link may be full. A lone site on one link must
            // not be charged more than that link.
            let one_link = topology == Topology::HubRing && problem.lone_spokes() == 1;
            let slope = if one_link { 0.5 * slope } else { slope };
            return Self { terrain, topology, slope, bend: 0.0, curve, headroom: 0.0 };
        }
        Self { terrain, topology, slope, bend, curve, headroom }
    }

    /// What `site` is charged in any design.
    pub fn charge(&self, site: &Site) -> f64 {
        let linear = site.share * (self.slope * site.radius - self.bend);
        match self.topology {
            Topology::Tree => linear,
            _ => 2.0 * linear - self.bend * self.curve.trapezoid_error(site.share),
        }
    }

    /// The least that is left of a link of this length. In a tree, `other` is the parent.
    pub fn link(&self, site: &Site, other: &Site, length: f64) -> f64 {
        if site.share + other.share > OVERFULL {
            return f64::INFINITY;
        }
        let rise = self.slope * (site.radius - other.radius);
        if self.topology == Topology::Tree {
            return length + self.tree_discount(site, rise, other.share);
        }
        let inner = if rise > 0.0 { other } else { site };
        length + self.ring_discount(site.share + other.share, rise.abs(), inner.share)
    }

    /// The least that `site` pays for a link to a hub or beyond its horizon, or for being alone.
    /// A link between two sites of a ring is paid from both ends.
    pub fn escape(&self, site: &Site) -> f64 {
        let (share, spoke) = (site.share, self.spoke(site));
        let alone = 0.5 * (site.spoke - self.charge(site));
        let to_hub = match self.topology {
            Topology::SpokedRing => alone,
            Topology::HubRing if self.terrain.problem.lone_spokes() == 1 => spoke.min(alone),
            _ => spoke,
        };
        let Some(horizon) = site.horizon else { return to_hub };
        // What is left of a link grows with its length, even if it points straight at the hub.
        let rise = self.slope * (horizon + self.terrain.slack);
        let least_share = self.terrain.least_share;
        to_hub.min(match self.topology {
            Topology::Tree => horizon + self.tree_discount(site, rise, least_share),
            _ => 0.5 * (horizon + self.ring_discount(2.0 * share, rise, least_share)),
        })
    }

    /// A spoked ring of two sites has its link twice. Each end then pays this for the second copy,
    /// which also bears the part of the spoke that the two sites leave empty.
    pub fn pair_escape(&self, site: &Site, other: &Site, link: f64) -> Option<f64> {
        let empty = (1.0 - site.share - other.share) * site.spoke.min(other.spoke);
        (self.topology == Topology::SpokedRing).then_some(0.5 * (link + empty))
    }

    /// The least that is left of a link to a hub.
    fn spoke(&self, site: &Site) -> f64 {
        let (share, height, curve) = (site.share, self.slope * site.radius, self.curve);
        if self.topology != Topology::Tree {
            // What is left at any fill lies above the line between these two.
            let full = site.spoke - height + self.bend * (share * curve.slope(1.0)).min(1.0);
            return full.min(site.spoke);
        }
        let at = |t: f64| {
            let bent = t - curve.value(t) + share * curve.slope(t - 0.5 * share);
            site.spoke - height * t + self.bend * bent
        };
        // Concave in the fill, so least at an end.
        at(share).min(at(1.0))
    }

    /// The curve's rise over the site's own share is at least its slope halfway, times that share.
    fn tree_discount(&self, site: &Site, rise: f64, parent_share: f64) -> f64 {
        let half = 0.5 * site.share;
        let fullest = (1.0 - parent_share).max(site.share);
        self.curve.least(self.bend * site.share, rise, half, fullest - half) - rise * half
    }

    fn ring_discount(&self, shares: f64, rise: f64, inner_share: f64) -> f64 {
        let fullest = (1.0 - self.headroom * inner_share).max(0.0);
        self.curve.least(self.bend * shares, rise, 0.0, fullest)
    }
}
