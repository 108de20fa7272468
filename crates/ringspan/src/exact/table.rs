//! A small problem as dense tables, with sites numbered from 0 and sets of them as bits.

use crate::graph::spanning::spanning_links;
use crate::model::{Draft, DraftGroup, Problem, Topology};

pub(super) type Set = u128;

pub(crate) const MOST_SITES: usize = Set::BITS as usize;

#[inline]
pub(super) fn only(site: usize) -> Set {
    1 << site
}

#[inline]
pub(super) fn has(set: Set, site: usize) -> bool {
    set >> site & 1 != 0
}

#[inline]
pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let site = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(site)
    })
}

pub(super) fn set_of(sites: impl IntoIterator<Item = usize>) -> Set {
    sites.into_iter().fold(0, |set, site| set | only(site))
}

/// A ring's sites are in order. Spokes and a tree's links follow from the sites.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub hub: usize,
    pub sites: Vec<usize>,
}

pub(super) struct Table {
    pub topology: Topology,
    pub sites: usize,
    pub demands: Vec<i64>,
    pub capacity: i64,
    /// At most `sites`.
    pub max_sites: usize,
    pub max_length: Option<i64>,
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
            capacity: problem.capacity.0,
            max_sites: problem.rules.max_sites.unwrap_or(sites).min(sites),
            max_length: problem.max_length.map(|length| length.0),
            group_cost: problem.group_cost.0,
            lone_spokes: problem.lone_spokes(),
            quotas: problem
                .hubs()
                .map(|hub| problem.max_groups(hub).filter(|&most| most < sites))
                .collect(),
            links: problem.sites().flat_map(row).collect(),
            spokes: problem.hubs().flat_map(row).collect(),
            heavy: set_of((0..sites).filter(|&site| 2 * demands[site] > problem.capacity.0)),
            demands,
        }
    }

    pub fn hubs(&self) -> std::ops::Range<usize> {
        0..self.quotas.len()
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
        self.load(set) <= self.capacity && set.count_ones() as usize <= self.max_sites
    }

    #[inline]
    pub fn is_short(&self, length: i64) -> bool {
        self.max_length.is_none_or(|most| length <= most)
    }

    /// The fewest groups that serve a set that is not empty and has this load.
    #[inline]
    pub fn groups_needed(&self, set: Set, load: i64) -> i32 {
        let by_load = (load as u64).div_ceil(self.capacity as u64).min(MOST_SITES as u64 + 1);
        let by_count = set.count_ones().div_ceil(self.max_sites as u32);
        (by_load as u32).max(by_count).max((set & self.heavy).count_ones()) as i32
    }

    /// More than any design costs.
    pub fn ceiling(&self) -> i64 {
        let longest = self.links.iter().chain(&self.spokes).max().unwrap_or(&0);
        self.sites as i64 * (2 * longest + self.group_cost) + 1
    }

    pub fn length(&self, Group { hub, sites }: &Group) -> i64 {
        let (first, last) = (sites[0], sites[sites.len() - 1]);
        let path = || sites.windows(2).map(|pair| self.link(pair[0], pair[1])).sum::<i64>();
        let spoke = || sites.iter().map(|&site| self.spoke(*hub, site)).min().unwrap_or(0);
        match self.topology {
            Topology::HubRing if first == last => self.lone_spokes * spoke(),
            Topology::HubRing => self.spoke(*hub, first) + path() + self.spoke(*hub, last),
            Topology::SpokedRing => spoke() + path() + self.link(last, first),
            Topology::Tree => {
                spoke()
                    + self.spanning_tree(sites).iter().map(|&(a, b)| self.link(a, b)).sum::<i64>()
            }
        }
    }

    /// Prim's tree from the first site, as pairs of parent and child.
    pub fn spanning_tree(&self, sites: &[usize]) -> Vec<(usize, usize)> {
        let mut waiting: Vec<(usize, usize)> =
            sites[1..].iter().map(|&site| (sites[0], site)).collect();
        let mut links = Vec::with_capacity(waiting.len());
        while let Some(next) =
            (0..waiting.len()).min_by_key(|&at| self.link(waiting[at].0, waiting[at].1))
        {
            let (parent, joined) = waiting.swap_remove(next);
            links.push((parent, joined));
            for (parent, site) in &mut waiting {
                if self.link(joined, *site) < self.link(*parent, *site) {
                    *parent = joined;
                }
            }
        }
        links
    }

    pub fn allows(&self, group: &Group) -> bool {
        self.fits(set_of(group.sites.iter().copied())) && self.is_short(self.length(group))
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
                group.sites.iter().map(|site| site + self.quotas.len()).collect();
            if self.topology == Topology::Tree {
                let links = spanning_links(problem, &sites);
                DraftGroup::spoked(problem, group.hub, sites, links)
            } else {
                DraftGroup::ring(problem, group.hub, sites)
            }
        };
        groups.iter().map(convert).collect()
    }
}
