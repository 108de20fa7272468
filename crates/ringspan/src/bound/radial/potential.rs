//! A potential on the sites, which moves cost from links onto sites by how full each link is.
//!
//! Give each link a fill `t`. In a tree it is the share of a group that hangs behind the link. On a
//! ring it starts at the ring's share and falls by twice that of each site passed. Give each site
//! the function `F(t) = slope · radius · t − curvature · (t − tⁿ)`. Taking the rise of `F` off
//! every link and charging it to the sites leaves a design's cost as it is. The first term collects
//! the distance to the hub. The second records that few links of a group can be nearly full.

use super::curve::Curve;
use super::neighbour_graph::{NeighbourGraph, Site};
use crate::model::{Feature, Topology};

/// Two shares that sum to more than this cannot fit one group, whatever their rounding.
const OVERFULL: f64 = 1.0 + 1e-9;
/// The sites between two questions whether to stop: a millisecond or two.
const STOP_INTERVAL: usize = 4096;

/// What a potential leaves on the links.
pub(super) struct ReducedCosts {
    /// The links to each site's neighbours, laid out like [`NeighbourGraph::neighbours`].
    pub links: Vec<f64>,
    /// By site, the least that it pays for each link that is not listed. Its dual may be no more.
    pub dual_caps: Vec<f64>,
}

pub(super) struct Potential<'a> {
    graph: &'a NeighbourGraph<'a>,
    topology: Topology,
    slope: f64,
    pub curvature: f64,
    curve: Curve,
    /// A link's fill is at most 1 less this many times the share of its inner site.
    headroom: f64,
}

impl<'a> Potential<'a> {
    /// `radial_weight`, from 0 to 1, is the part of the spoke bound to collect; `curvature` ≥ 0.
    pub fn new(
        graph: &'a NeighbourGraph,
        radial_weight: f64,
        curvature: f64,
        curve: Curve,
    ) -> Self {
        let problem = graph.problem;
        let topology = problem.topology;
        let headroom = topology.spokes() as f64;
        let slope = radial_weight * headroom / topology.connectivity() as f64;
        if problem.features.has(Feature::Mesh) {
            // A mesh has no order of sites, so any link may be full. A lone site on one link must
            // not be charged more than that link.
            let slope =
                if problem.features.has(Feature::OneLoneLink) { 0.5 * slope } else { slope };
            return Self { graph, topology, slope, curvature: 0.0, curve, headroom: 0.0 };
        }
        Self { graph, topology, slope, curvature, curve, headroom }
    }

    /// Turns the lengths of the listed `links` into reduced costs. `None` if `stop` says so.
    pub fn reduce(&self, mut links: Vec<f64>, stop: impl Fn() -> bool) -> Option<ReducedCosts> {
        let NeighbourGraph { sites, neighbours, .. } = self.graph;
        let mut dual_caps = vec![f64::INFINITY; sites.len()];
        for (index, site) in sites.iter().enumerate() {
            if index % STOP_INTERVAL == 0 && stop() {
                return None;
            }
            dual_caps[index] = dual_caps[index].min(self.dual_cap(site));
            for entry in self.graph.entries(index) {
                let other = neighbours[entry] as usize;
                links[entry] = self.link(site, &sites[other], links[entry]);
                if let Some(half) = self.pair_cap(site, &sites[other], links[entry]) {
                    dual_caps[index] = dual_caps[index].min(half);
                    dual_caps[other] = dual_caps[other].min(half);
                }
            }
        }
        Some(ReducedCosts { links, dual_caps })
    }

    /// What `site` is charged in any design.
    pub fn charge(&self, site: &Site) -> f64 {
        let linear = site.share * (self.slope * site.radius - self.curvature);
        match self.topology.has_rings() {
            false => linear,
            true => 2.0 * linear - self.curvature * self.curve.trapezoid_error(site.share),
        }
    }

    /// The least reduced cost of a link of this length. In a tree, `other` is the parent.
    pub fn link(&self, site: &Site, other: &Site, length: f64) -> f64 {
        if site.share + other.share > OVERFULL {
            return f64::INFINITY;
        }
        let rise = self.slope * (site.radius - other.radius);
        if !self.topology.has_rings() {
            return length + self.tree_discount(site, rise, other.share);
        }
        let inner = if rise > 0.0 { other } else { site };
        length + self.ring_discount(site.share + other.share, rise.abs(), inner.share)
    }

    /// The least that `site` pays for a link to a hub or to a site that is no neighbour, or for
    /// being alone. A link between two sites of a ring is paid from both ends.
    pub fn dual_cap(&self, site: &Site) -> f64 {
        let (share, spoke) = (site.share, self.spoke(site));
        let alone = 0.5 * (site.spoke - self.charge(site));
        let to_hub = match self.topology.closes_at_gateway() {
            true => alone,
            false if self.graph.problem.lone_spokes() < self.topology.spokes() => spoke.min(alone),
            false => spoke,
        };
        let Some(omitted) = site.omitted else { return to_hub };
        // What is left of a link grows with its length, even if it points straight at the hub.
        let rise = self.slope * (omitted + self.graph.slack);
        let min_share = self.graph.min_share;
        to_hub.min(match self.topology.has_rings() {
            false => omitted + self.tree_discount(site, rise, min_share),
            true => 0.5 * (omitted + self.ring_discount(2.0 * share, rise, min_share)),
        })
    }

    /// A spoked ring of two sites has its link twice. Each end then pays this for the second copy,
    /// which also bears the part of the spoke that the two sites leave empty.
    fn pair_cap(&self, site: &Site, other: &Site, link: f64) -> Option<f64> {
        let empty = (1.0 - site.share - other.share) * site.spoke.min(other.spoke);
        self.topology.closes_at_gateway().then_some(0.5 * (link + empty))
    }

    /// The least reduced cost of a link to a hub.
    fn spoke(&self, site: &Site) -> f64 {
        let (share, height, curve) = (site.share, self.slope * site.radius, self.curve);
        if self.topology.has_rings() {
            // What is left at any fill lies above the line between these two.
            let full = site.spoke - height + self.curvature * (share * curve.slope(1.0)).min(1.0);
            return full.min(site.spoke);
        }
        let at = |t: f64| {
            let curved = t - curve.value(t) + share * curve.slope(t - 0.5 * share);
            site.spoke - height * t + self.curvature * curved
        };
        // Concave in the fill, so least at an end.
        at(share).min(at(1.0))
    }

    /// The curve's rise over the site's own share is at least its slope halfway, times that share.
    fn tree_discount(&self, site: &Site, rise: f64, parent_share: f64) -> f64 {
        let half = 0.5 * site.share;
        let fullest = (1.0 - parent_share).max(site.share);
        self.curve.least(self.curvature * site.share, rise, half, fullest - half) - rise * half
    }

    fn ring_discount(&self, shares: f64, rise: f64, inner_share: f64) -> f64 {
        let fullest = (1.0 - self.headroom * inner_share).max(0.0);
        self.curve.least(self.curvature * shares, rise, 0.0, fullest)
    }
}
