//! What each topology is. Solvers ask these questions instead of comparing topologies.

use super::named::named_enum;

named_enum! {
    /// The shape of each group.
    Topology, "topology" {
        /// A ring of sites, with one spoke to the hub.
        #[default]
        SpokedRing = "spoked-ring" | "cmsn",
        /// A ring through the hub.
        HubRing = "hub-ring" | "2vc-cmsn",
        /// A tree of sites, with one spoke to the hub.
        Tree = "tree" | "cmst",
    }
}

impl Topology {
    /// Whether a group is a ring, or a mesh where the rules allow one. Otherwise it is a tree.
    #[inline]
    pub(crate) const fn has_rings(self) -> bool {
        match self {
            Self::SpokedRing | Self::HubRing => true,
            Self::Tree => false,
        }
    }

    /// Whether the hub is a vertex of the ring. Otherwise one spoke joins the group to its hub.
    #[inline]
    pub(crate) const fn through_hub(self) -> bool {
        match self {
            Self::HubRing => true,
            Self::SpokedRing | Self::Tree => false,
        }
    }

    /// Whether a group is a ring of sites alone, which closes at its gateway.
    #[inline]
    pub(crate) const fn closes_at_gateway(self) -> bool {
        self.has_rings() && !self.through_hub()
    }

    /// The spokes of a group of two or more sites.
    #[inline]
    pub(crate) const fn spokes(self) -> i64 {
        if self.through_hub() { 2 } else { 1 }
    }

    /// The links for each site that cross any cut between it and the rest of its group.
    #[inline]
    pub(crate) const fn connectivity(self) -> i64 {
        if self.has_rings() { 2 } else { 1 }
    }
}
