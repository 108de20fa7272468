//! What all nodes of branch, cut and price share.

use std::sync::atomic::{AtomicBool, Ordering};

use super::completion::LoadLevels;
use super::cut_states::MAX_CUTS;
use super::edge_index::EdgeIndex;
use crate::exact::edges::EdgeModel;
use crate::exact::set::{Set, has, set_of};
use crate::exact::table::Table;
use crate::model::{GroupLimits, GroupStats, Length, Load};
use crate::params::params;

params! { const PARAMS: ContextParams {
    /// Enumerating this many labels takes a few seconds and 250 MB.
    max_enumerated: usize = 1_000_000,
    /// Cuts that make one round of pricing take more work than this are taken back.
    max_pricing_work: u64 = 1_500_000_000,
    /// Heuristic pricing keeps a spoked ring among this many times its likely number of sites.
    locality: f64 = 3.0,
    /// Trees of more sites than this have too many labels.
    max_tree_size: f64 = 14.0,
    /// The sites in a first ng-set.
    ng_size: usize = 8,
}}

/// The limit that fills groups first. Labels are ordered by it, and meet where it is half used.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Resource {
    Load,
    Sites,
    Length,
}

pub(crate) struct Context<'a> {
    pub(super) model: &'a EdgeModel<'a>,
    pub(super) index: EdgeIndex,
    pub(super) levels: LoadLevels,
    /// The limits on a label. It counts its sites if that is a rule, or if the capacity is too
    /// loose to end it.
    pub(super) limits: GroupLimits,
    resource: Resource,
    /// By site, all others from the nearest on.
    pub(super) neighbours: Vec<Vec<usize>>,
    /// By root, the sites that heuristic pricing tries.
    pub(super) vicinities: Vec<Set>,
    /// The likely number of sites in a group.
    group_size: f64,
    /// About the length of a link in a good design.
    pub(super) typical_link: f64,
    pub ng_size: usize,
    /// The most labels that enumerating a node's groups may take.
    pub max_enumerated: usize,
    pub max_pricing_work: u64,
    pub max_rank_one_cuts: usize,
    given_up: AtomicBool,
}

impl<'a> Context<'a> {
    pub fn new(model: &'a EdgeModel) -> Self {
        let table = model.table;
        let sites = table.limits.sites().or(table.fills_by_count.then_some(table.sites));
        let neighbours = |site| {
            let mut others: Vec<usize> = (0..table.sites).filter(|&other| other != site).collect();
            others.sort_by_key(|&other| table.link(site, other));
            others
        };
        let neighbours: Vec<Vec<usize>> = (0..table.sites).map(neighbours).collect();
        let (resource, group_size) = binding_resource(table, &neighbours);
        let vicinities = model.roots.iter().map(|root| {
            let Some(gateway) = root.gateway else { return root.reachable };
            let near = neighbours[gateway].iter().filter(|&&site| has(&root.reachable, site));
            set_of(near.copied().take((PARAMS.locality * (group_size + 2.0)) as usize))
        });
        let links = neighbours.iter().enumerate().map(|(site, all)| typical_link(table, site, all));
        let mut links: Vec<f64> = links.collect();
        links.sort_by(f64::total_cmp);
        Self {
            model,
            typical_link: links.get(links.len() / 2).map_or(1.0, |median| median.max(1.0)),
            index: EdgeIndex::new(model),
            levels: LoadLevels::new(table),
            limits: GroupLimits::new(table.limits.max.load, table.limits.length(), sites),
            resource,
            vicinities: vicinities.collect(),
            neighbours,
            group_size,
            ng_size: PARAMS.ng_size,
            max_enumerated: PARAMS.max_enumerated,
            max_pricing_work: PARAMS.max_pricing_work,
            max_rank_one_cuts: MAX_CUTS,
            given_up: AtomicBool::new(false),
        }
    }

    /// Whether groups are small enough for pricing to be worth a try.
    pub fn is_promising(&self) -> bool {
        self.model.table.topology.has_rings() || self.group_size <= PARAMS.max_tree_size
    }

    /// Whether some node can make no progress, so that the search cannot finish.
    pub fn has_given_up(&self) -> bool {
        self.given_up.load(Ordering::Relaxed)
    }

    pub(super) fn give_up(&self) {
        self.given_up.store(true, Ordering::Relaxed);
    }

    pub(super) fn limits_only_load(&self) -> bool {
        self.limits.length().is_none() && self.limits.sites().is_none()
    }

    /// What a link adds to a label. Whatever has no limit stays zero, so as not to hinder dominance.
    #[inline]
    pub(super) fn link_stats(&self, length: i64) -> GroupStats {
        GroupStats::ZERO.with_length(Length(self.limits.length().map_or(0, |_| length)))
    }

    #[inline]
    pub(super) fn site_stats(&self, site: usize) -> GroupStats {
        let demand = Load(self.model.table.demands[site]);
        GroupStats::unlinked(demand, self.limits.sites().is_some().into())
    }

    /// How much of the binding resource `stats` hold.
    #[inline]
    pub(super) fn fill(&self, stats: GroupStats) -> i64 {
        match self.resource {
            Resource::Load => stats.load.0,
            Resource::Sites => stats.sites,
            Resource::Length => stats.length.0,
        }
    }

    /// By site, a guess at its share of a design's cost: a link, and its part of a group's spokes.
    pub(super) fn cost_shares(&self) -> Vec<f64> {
        let table = self.model.table;
        let mean_demand = table.load(table.all()) as f64 / table.sites as f64;
        let share = |site: usize| {
            let weight = match self.resource {
                Resource::Load => table.demands[site] as f64 / mean_demand,
                _ => 1.0,
            };
            let fixed = spokes_of(table, site) + table.group_cost as f64;
            typical_link(table, site, &self.neighbours[site]) + fixed * weight / self.group_size
        };
        (0..table.sites).map(share).collect()
    }
}

/// The resource that allows a group the fewest sites, and about how many.
fn binding_resource(table: &Table, neighbours: &[Vec<usize>]) -> (Resource, f64) {
    let sites = table.sites as f64;
    let (resource, size) = match table.fills_by_count {
        true => (Resource::Sites, table.max_sites() as f64),
        false => (Resource::Load, sites * table.capacity() as f64 / table.load(table.all()) as f64),
    };
    let by_length = table.limits.length().map_or(f64::INFINITY, |limit| {
        let spare = |site| (limit.0 as f64 - spokes_of(table, site)).max(0.0);
        let link = |site: usize| typical_link(table, site, &neighbours[site]);
        let [spare, links]: [f64; 2] =
            [(0..table.sites).map(spare).sum(), (0..table.sites).map(link).sum()];
        1.0 + spare / (links + 1.0)
    });
    if by_length < size { (Resource::Length, by_length) } else { (resource, size) }
}

/// The length of the spokes of a group at `site`.
fn spokes_of(table: &Table, site: usize) -> f64 {
    let spoke = table.hubs().map(|hub| table.spoke(hub, site)).min().unwrap_or(0);
    spoke as f64 * table.topology.spokes() as f64
}

/// The mean length of the site's three shortest links.
fn typical_link(table: &Table, site: usize, neighbours: &[usize]) -> f64 {
    neighbours.iter().take(3).map(|&other| table.link(site, other) as f64 / 3.0).sum()
}
