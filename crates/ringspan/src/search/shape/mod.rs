//! All that differs between the topologies, as far as the search is concerned.

mod ring;
mod tree;

pub(super) use ring::{HubRing, SpokedRing};
pub(super) use tree::Tree;

use super::dice::Dice;
use super::limits::Amounts;
use super::region::{Local, Region};
use crate::model::DraftGroup;

/// A group while it is being changed. Without sites it costs nothing.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Group {
    /// In ring order, or in a tree each after its parent.
    pub sites: Vec<Local>,
    /// For each site, the cost of the link that leads to it.
    pub links: Vec<i32>,
    /// For each site of a tree, its parent's position.
    pub parents: Vec<u32>,
    pub hub: Local,
    /// The cost of the spoke that `links` leaves out.
    pub spoke: i32,
    pub load: i64,
    pub length: i64,
}

impl Group {
    #[inline]
    pub fn amounts(&self) -> Amounts {
        [self.load, self.length, self.sites.len() as i64]
    }

    /// Copies without allocating, once the buffers have grown.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.sites.clone_from(&other.sites);
        self.links.clone_from(&other.links);
        if !other.parents.is_empty() {
            self.parents.clone_from(&other.parents);
        }
        (self.hub, self.spoke) = (other.hub, other.spoke);
        (self.load, self.length) = (other.load, other.length);
    }

    #[inline]
    pub fn position(&self, site: Local) -> usize {
        self.sites.iter().position(|&other| other == site).unwrap_or(0)
    }

    fn nearest_spoke(&self, region: &Region) -> i32 {
        let row = region.row(self.hub);
        self.sites.iter().map(|&site| row[site as usize]).min().unwrap_or(0)
    }
}

/// Where a site could join a group, and by how much that would lengthen it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Offer {
    pub growth: i32,
    pub place: u32,
}

/// Keeps a group's links, spoke and length true to its sites. The load is the caller's to keep.
pub(super) trait Shape {
    /// Whether a group runs out from the hub and back, so that two groups can swap tails.
    const HAS_TAILS: bool = false;

    /// Whether a group is a tree, whose sites hang off each other, and which a site may shorten.
    const HAS_BRANCHES: bool = false;

    /// The share of a run that recombining its groups is worth.
    const RECOMBINING: f64;
    /// Groups met at higher temperatures than this are too poor to recombine.
    const POOL_BELOW: f64;

    /// How long a step takes among groups of this size, where 1 is typical of short rings.
    fn step_work(group_size: f64) -> f64;

    /// Works everything out from `sites` and `hub`.
    fn rebuild(region: &Region, group: &mut Group);

    /// Moves a group that has sites to another hub.
    fn move_to_hub(region: &Region, group: &mut Group, hub: Local) {
        group.hub = hub;
        Self::rebuild(region, group);
    }

    /// The best place for `site` in a group that has sites.
    fn offer(region: &Region, group: &Group, site: Local) -> Offer;

    /// The best place other than `place`, if there is one.
    fn second_offer(region: &Region, group: &Group, site: Local, place: u32) -> Option<Offer>;

    fn insert(region: &Region, group: &mut Group, site: Local, offer: Offer);

    /// Adds to `picked` about `count` sites that hang together, around `site`.
    fn pick(
        region: &Region,
        group: &Group,
        site: Local,
        count: usize,
        dice: &mut Dice,
        picked: &mut Vec<Local>,
    );

    /// Takes out the sites that are `gone`, and links up the rest.
    fn remove(region: &Region, group: &mut Group, gone: impl Fn(Local) -> bool);

    fn to_draft(region: &Region, group: &Group) -> DraftGroup;
}
