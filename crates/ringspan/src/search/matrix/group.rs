//! A ring, chain or tree of a region, while it is being changed.

use super::region::{Hubs, Local, Region};
use crate::model::{Cost, GroupStats, Length, Load};

/// Without sites it costs nothing.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Group {
    /// In ring order, or in a tree each after its parent.
    pub sites: Vec<Local>,
    /// For each site, the length of the link that leads to it.
    pub links: Vec<i32>,
    /// For each site of a tree, its parent's position.
    pub parents: Vec<u32>,
    /// For each site of a priced tree, the load on the link that leads to it.
    pub loads: Vec<Load>,
    pub hub: Local,
    /// Where a chain ends; otherwise `hub`.
    pub last_hub: Local,
    /// The length of the spoke that `links` leaves out.
    pub spoke: i32,
    pub load: Load,
    pub length: Length,
    /// What the links cost. Only priced shapes keep it.
    pub cost: Cost,
}

/// Where a site could join a group, and by how much that would lengthen it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Insertion {
    pub growth: i32,
    pub place: u32,
}

impl Clone for Group {
    fn clone(&self) -> Self {
        Self {
            sites: self.sites.clone(),
            links: self.links.clone(),
            parents: self.parents.clone(),
            loads: self.loads.clone(),
            ..*self
        }
    }

    /// Does not allocate, once the buffers have grown.
    #[inline]
    fn clone_from(&mut self, other: &Self) {
        self.sites.clone_from(&other.sites);
        self.links.clone_from(&other.links);
        if !other.parents.is_empty() {
            self.parents.clone_from(&other.parents);
            self.loads.clone_from(&other.loads);
        }
        (self.hub, self.last_hub, self.spoke) = (other.hub, other.last_hub, other.spoke);
        (self.load, self.length, self.cost) = (other.load, other.length, other.cost);
    }
}

impl Group {
    #[inline]
    pub fn hubs(&self) -> Hubs {
        [self.hub, self.last_hub]
    }

    /// Leaves the links as they are.
    #[inline]
    pub fn set_hubs(&mut self, hubs: Hubs) {
        [self.hub, self.last_hub] = hubs;
    }

    /// Adds `change` to the `ports` of each of its hubs, if it has sites.
    #[inline]
    pub fn count(&self, ports: &mut [i64], change: i64) {
        if !self.sites.is_empty() {
            ports[self.hub as usize] += change;
            if self.last_hub != self.hub {
                ports[self.last_hub as usize] += change;
            }
        }
    }

    #[inline]
    pub fn stats(&self) -> GroupStats {
        GroupStats { load: self.load, length: self.length, sites: self.sites.len() as i64 }
    }

    #[inline]
    pub fn position(&self, site: Local) -> usize {
        self.sites.iter().position(|&other| other == site).unwrap_or(0)
    }

    /// The sum of `links` and `spoke`.
    #[inline]
    pub fn link_sum(&self) -> i64 {
        self.links.iter().map(|&link| i64::from(link)).sum::<i64>() + i64::from(self.spoke)
    }

    pub fn nearest_spoke(&self, region: &Region) -> i32 {
        let row = region.row(self.hub);
        self.sites.iter().map(|&site| row[site as usize]).min().unwrap_or(0)
    }

    /// Adds the subtree of the site at `place`, unless it has more than `max` sites.
    pub fn pick_subtree(&self, place: usize, max: usize, picked: &mut Vec<Local>) -> bool {
        let start = picked.len();
        picked.push(self.sites[place]);
        for below in place + 1..self.sites.len() {
            if picked[start..].contains(&self.sites[self.parents[below] as usize]) {
                picked.push(self.sites[below]);
                if picked.len() - start > max {
                    picked.truncate(start);
                    return false;
                }
            }
        }
        true
    }
}
