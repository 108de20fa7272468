//! Moves cost from links onto sites, by how full each link is.
//!
//! Give each link a fill `t`. In a tree it is the share of a group that hangs behind the link. On
//! a ring it starts at the ring's share and falls by twice that of each site passed. Give each site
//! the function `F(t) = height · t − bend · (t − t³)`. Taking the rise of `F` off every link and
//! charging it to the sites leaves a design's cost as it is. The height collects the distance to
//! the hub. The bend records that few links of a group can be nearly full.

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
    /// A link is this many times the share of its inner site short of full.
    headroom: f64,
}

impl<'a> Potential<'a> {
    /// `pull`, from 0 to 1, is the part of the spoke bound to collect; `bend` is not negative.
    pub fn new(terrain: &'a Terrain, pull: f64, bend: f64) -> Self {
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
            return Self { terrain, topology, slope, bend: 0.0, headroom: 0.0 };
        }
        Self { terrain, topology, slope, bend, headroom }
    }

    /// What `site` is charged in any design.
    pub fn charge(&self, site: &Site) -> f64 {
        let linear = site.share * (self.slope * site.radius - self.bend);
        let cubic = self.bend * site.share * site.share * site.share;
        if self.topology == Topology::Tree { linear + cubic } else { 2.0 * linear - 4.0 * cubic }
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
        let (share, bend) = (site.share, self.bend);
        let height = self.slope * site.radius;
        let offset = if self.topology == Topology::Tree { share } else { 0.0 };
        let spoke_at = |t: f64| {
            site.spoke - height * t + bend * (t - t * t * t) + 3.0 * bend * share * t * (t - offset)
        };
        // Concave in the fill, so least at an end.
        let spoke = spoke_at(share).min(spoke_at(1.0));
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

    fn tree_discount(&self, site: &Site, rise: f64, parent_share: f64) -> f64 {
        let curve = 3.0 * self.bend * site.share;
        let fullest = (1.0 - parent_share).max(site.share);
        parabola_minimum(curve, rise + curve * site.share, site.share, fullest)
    }

    fn ring_discount(&self, shares: f64, rise: f64, inner_share: f64) -> f64 {
        let fullest = (1.0 - self.headroom * inner_share).max(0.0);
        parabola_minimum(3.0 * self.bend * shares, rise, 0.0, fullest)
    }
}

/// The least of `curve · t² − fall · t` from `low` to `high`; `curve` is not negative.
fn parabola_minimum(curve: f64, fall: f64, low: f64, high: f64) -> f64 {
    // The ends are told without dividing, since the curve may be a zero of either sign.
    let t = if fall >= 2.0 * curve * high {
        high
    } else if fall <= 2.0 * curve * low {
        low
    } else {
        fall / (2.0 * curve)
    };
    t * (curve * t - fall)
}
