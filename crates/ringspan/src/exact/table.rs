//! A small problem as dense tables, with sites numbered from 0.

use super::set::{MAX_SITES, Set, members, set_of};
use crate::Homing;
use crate::bound::packing::BindingLimit;
use crate::construct::tree_group;
use crate::graph::spanning::prim;
use crate::model::homing::cheapest_chain;
use crate::model::{
    Cost, Draft, DraftGroup, Ends, Feature, GroupLimits, GroupStats, Load, Problem, Topology,
};

/// A ring's sites are in order. Spokes and a tree's links follow from the sites.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub ends: Ends,
    pub sites: Vec<usize>,
}

pub(crate) struct Table {
    pub topology: Topology,
    pub sites: usize,
    pub demands: Vec<i64>,
    pub limits: GroupLimits,
    /// Whether the limit on sites fills groups sooner than the capacity does.
    pub fills_by_count: bool,
    pub group_cost: i64,
    pub lone_spokes: i64,
    pub homing: Homing,
    /// Whether one hub stands for all. It does where each end of a group may take its nearest.
    merges_hubs: bool,
    /// For each hub, the most groups, where that could bind.
    pub quotas: Vec<Option<usize>>,
    links: Vec<i64>,
    spokes: Vec<i64>,
    /// The sites of which no two fit into one group.
    heavy: Set,
}

impl Table {
    pub fn new(problem: &Problem) -> Self {
        let sites = problem.sites().len();
        let row = |from| {
            problem.sites().map(move |to| if from == to { 0 } else { problem.cost(from, to).0 })
        };
        let demands: Vec<i64> = problem.sites().map(|site| problem.demand(site).0).collect();
        let quota = |hub| problem.max_groups(hub).filter(|&most| most < sites);
        let merges_hubs = problem.features.has(Feature::Chains)
            && problem.rules.homing == Homing::Any
            && problem.hubs().all(|hub| quota(hub).is_none());
        let (quotas, spokes) = match merges_hubs {
            true => {
                (vec![None], problem.sites().map(|site| problem.nearest_hub(site).1.0).collect())
            }
            false => (problem.hubs().map(quota).collect(), problem.hubs().flat_map(row).collect()),
        };
        Self {
            homing: problem.rules.homing,
            merges_hubs,
            topology: problem.topology,
            sites,
            limits: problem.limits,
            fills_by_count: BindingLimit::new(problem).counts_sites,
            group_cost: problem.group_cost.0,
            lone_spokes: problem.lone_spokes(),
            quotas,
            links: problem.sites().flat_map(row).collect(),
            spokes,
            heavy: set_of((0..sites).filter(|&site| 2 * demands[site] > problem.limits.max.load.0)),
            demands,
        }
    }

    pub fn hubs(&self) -> std::ops::Range<usize> {
        0..self.quotas.len()
    }

    #[inline]
    pub fn capacity(&self) -> i64 {
        self.limits.max.load.0
    }

    #[inline]
    pub fn max_sites(&self) -> usize {
        self.limits.sites().unwrap_or(self.sites)
    }

    pub fn all(&self) -> Set {
        set_of(0..self.sites)
    }

    #[inline]
    pub fn link(&self, a: usize, b: usize) -> i64 {
        self.links[a * self.sites + b]
    }

    #[inline]
    pub fn spoke(&self, hub: usize, site: usize) -> i64 {
        self.spokes[hub * self.sites + site]
    }

    pub fn load(&self, set: Set) -> i64 {
        members(set).map(|site| self.demands[site]).sum()
    }

    /// Whether the sites may share a group, as far as demand and their number go.
    pub fn fits(&self, set: Set) -> bool {
        self.limits.allow(GroupStats::unlinked(Load(self.load(set)), set.count() as usize))
    }

    /// Whether a group's links may cost so much. Here a link's cost is its length.
    #[inline]
    pub fn allows_length(&self, cost: i64) -> bool {
        self.limits.allow_length(Cost(cost).cable_length())
    }

    /// The fewest groups that serve a set that is not empty and has this load.
    #[inline]
    pub fn groups_needed(&self, set: Set, load: i64) -> i32 {
        let by_load = (load as u64).div_ceil(self.capacity() as u64).min(MAX_SITES as u64 + 1);
        let by_count = set.count().div_ceil(self.max_sites() as u32);
        (by_load as u32).max(by_count).max((set & self.heavy).count()) as i32
    }

    /// More than any design costs.
    pub fn ceiling(&self) -> i64 {
        let longest = self.links.iter().chain(&self.spokes).max().unwrap_or(&0);
        self.sites as i64 * (2 * longest + self.group_cost) + 1
    }

    /// The sum of a group's links, without its price.
    pub fn length(&self, Group { ends, sites }: &Group) -> i64 {
        let hub = &ends.first;
        let (first, last) = (sites[0], sites[sites.len() - 1]);
        let path = || sites.windows(2).map(|pair| self.link(pair[0], pair[1])).sum::<i64>();
        let spoke = || sites.iter().map(|&site| self.spoke(*hub, site)).min().unwrap_or(0);
        match self.topology {
            _ if first == last && ends.second_hub().is_none() => self.lone_spokes * spoke(),
            Topology::HubRing => self.spoke(*hub, first) + path() + self.spoke(ends.last, last),
            Topology::SpokedRing => spoke() + path() + self.link(last, first),
            Topology::Tree => spoke() + self.spanning_length(sites),
        }
    }

    /// The length of the minimum spanning tree.
    fn spanning_length(&self, sites: &[usize]) -> i64 {
        let link = |a: usize, b: usize| self.link(sites[a], sites[b]);
        prim(sites.len(), link).into_iter().map(|(a, b)| link(a, b)).sum()
    }

    pub fn allows(&self, group: &Group) -> bool {
        let is_homed = match group.ends.second_hub() {
            _ if group.sites.len() == 1 && self.lone_spokes == 1 => {
                group.ends.second_hub().is_none()
            }
            Some(_) => self.homing != Homing::Single,
            None => self.homing != Homing::Dual,
        };
        is_homed
            && self.fits(set_of(group.sites.iter().copied()))
            && self.allows_length(self.length(group))
    }

    /// The cost of a design, unless it breaks a rule or does not serve each site once.
    pub fn cost_if_valid(&self, groups: &[Group]) -> Option<i64> {
        let served = || groups.iter().flat_map(|group| group.sites.iter().copied());
        let within_quota = |hub: usize| {
            let count = groups.iter().filter(|group| group.ends.hubs().any(|it| it == hub)).count();
            self.quotas[hub].is_none_or(|most| count <= most)
        };
        let valid = served().count() == self.sites
            && set_of(served()) == self.all()
            && groups.iter().all(|group| self.allows(group) && group.ends.hubs().all(within_quota));
        valid.then(|| groups.iter().map(|group| self.length(group) + self.group_cost).sum())
    }

    pub fn draft_of(&self, problem: &Problem, groups: &[Group]) -> Draft {
        let convert = |group: &Group| {
            let sites: Vec<usize> =
                group.sites.iter().map(|site| site + problem.sites().start).collect();
            match group.ends.second_hub() {
                _ if self.merges_hubs => cheapest_chain(problem, sites),
                Some(_) => DraftGroup::chain(problem, group.ends, sites),
                None if self.topology.has_rings() => {
                    DraftGroup::ring(problem, group.ends.first, sites)
                }
                None => tree_group(problem, group.ends.first, sites),
            }
        };
        groups.iter().map(convert).collect()
    }
}
