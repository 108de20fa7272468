//! A small problem as dense tables, with sites numbered from 0.

use super::set::{MAX_SITES, Set, members, set_of};
use crate::bound::packing::BindingLimit;
use crate::construct::tree_group;
use crate::model::{Cost, Draft, DraftGroup, GroupLimits, GroupStats, Load, Problem, Topology};

/// A ring's sites are in order. Spokes and a tree's links follow from the sites.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub hub: usize,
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
        Self {
            topology: problem.topology,
            sites,
            limits: problem.limits,
            fills_by_count: BindingLimit::new(problem).counts_sites,
            group_cost: problem.group_cost.0,
            lone_spokes: problem.lone_spokes(),
            quotas: problem
                .hubs()
                .map(|hub| problem.max_groups(hub).filter(|&most| most < sites))
                .collect(),
            links: problem.sites().flat_map(row).collect(),
            spokes: problem.hubs().flat_map(row).collect(),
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
        self.limits.allow(GroupStats::unlinked(Load(self.load(set)), set.count_ones() as usize))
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
        let by_count = set.count_ones().div_ceil(self.max_sites() as u32);
        (by_load as u32).max(by_count).max((set & self.heavy).count_ones()) as i32
    }

    /// More than any design costs.
    pub fn ceiling(&self) -> i64 {
        let longest = self.links.iter().chain(&self.spokes).max().unwrap_or(&0);
        self.sites as i64 * (2 * longest + self.group_cost) + 1
    }

    /// The sum of a group's links, without its price.
    pub fn length(&self, Group { hub, sites }: &Group) -> i64 {
        let (first, last) = (sites[0], sites[sites.len() - 1]);
        let path = || sites.windows(2).map(|pair| self.link(pair[0], pair[1])).sum::<i64>();
        let spoke = || sites.iter().map(|&site| self.spoke(*hub, site)).min().unwrap_or(0);
        match self.topology {
            _ if first == last => self.lone_spokes * spoke(),
            Topology::HubRing => self.spoke(*hub, first) + path() + self.spoke(*hub, last),
            Topology::SpokedRing => spoke() + path() + self.link(last, first),
            Topology::Tree => spoke() + self.spanning_length(sites),
        }
    }

    /// The length of the minimum spanning tree, by Prim's method.
    fn spanning_length(&self, sites: &[usize]) -> i64 {
        let mut waiting: Vec<(i64, usize)> =
            sites[1..].iter().map(|&site| (self.link(sites[0], site), site)).collect();
        let mut length = 0;
        while let Some(nearest) = (0..waiting.len()).min_by_key(|&at| waiting[at].0) {
            let (link, joined) = waiting.swap_remove(nearest);
            length += link;
            for (link, site) in &mut waiting {
                *link = self.link(joined, *site).min(*link);
            }
        }
        length
    }

    pub fn allows(&self, group: &Group) -> bool {
        self.fits(set_of(group.sites.iter().copied())) && self.allows_length(self.length(group))
    }

    /// The cost of a design, unless it breaks a rule or does not serve each site once.
    pub fn cost_if_valid(&self, groups: &[Group]) -> Option<i64> {
        let served = || groups.iter().flat_map(|group| group.sites.iter().copied());
        let within_quota = |hub: usize| {
            let count = groups.iter().filter(|group| group.hub == hub).count();
            self.quotas[hub].is_none_or(|most| count <= most)
        };
        let valid = served().count() == self.sites
            && set_of(served()) == self.all()
            && groups.iter().all(|group| self.allows(group) && within_quota(group.hub));
        valid.then(|| groups.iter().map(|group| self.length(group) + self.group_cost).sum())
    }

    pub fn draft_of(&self, problem: &Problem, groups: &[Group]) -> Draft {
        let convert = |group: &Group| {
            let sites: Vec<usize> =
                group.sites.iter().map(|site| site + problem.sites().start).collect();
            let build = if self.topology.has_rings() { DraftGroup::ring } else { tree_group };
            build(problem, group.hub, sites)
        };
        groups.iter().map(convert).collect()
    }
}
