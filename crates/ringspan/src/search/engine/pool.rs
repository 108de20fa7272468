//! The feasible groups that annealing has met, and their recombination by set partitioning.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::lp::partition::{Pool, cheaper_cover};
use crate::model::{Cost, Node};

pub(crate) struct PoolParams {
    /// A pool of this many groups takes no new ones.
    pub max_groups: usize,
    /// A pool whose groups hold more sites than this drops its less visited half.
    pub max_sites: usize,
    /// List the groups in the order of their hashes, which mixes early and late ones.
    pub shuffled: bool,
}

/// A group as an annealer stores it in the pool.
pub(crate) trait Pooled {
    const PARAMS: PoolParams;

    /// Sums of these identify a hub with a set of sites. A collision only loses a group.
    fn hash(node: Node) -> u64;

    fn hub(&self) -> Node;

    /// Where a chain ends.
    fn second_port(&self) -> Option<Node> {
        None
    }

    fn sites(&self) -> impl ExactSizeIterator<Item = Node>;
}

struct Entry<G> {
    group: G,
    cost: Cost,
    /// How often the search came to this hub and set of sites.
    visits: u32,
    key: u64,
}

/// The cheapest known group for each hub and set of sites.
pub(crate) struct GroupPool<G> {
    entries: Vec<Entry<G>>,
    by_key: FxHashMap<u64, u32>,
    site_count: usize,
}

impl<G: Pooled> GroupPool<G> {
    pub fn new() -> Self {
        Self { entries: Vec::new(), by_key: FxHashMap::default(), site_count: 0 }
    }

    /// `nodes` are the group's hubs and sites. Most groups are known, so it is built only if needed.
    #[inline]
    pub fn offer(
        &mut self,
        nodes: impl Iterator<Item = Node>,
        cost: Cost,
        group: impl FnOnce() -> G,
    ) {
        self.add(nodes.map(G::hash).fold(0, u64::wrapping_add), cost, 1, group);
    }

    /// Takes in the groups of another pool, each by way of `copy`.
    pub fn absorb(&mut self, other: &Self, copy: impl Fn(&G) -> G) {
        for entry in other.listed() {
            self.add(entry.key, entry.cost, entry.visits, || copy(&entry.group));
        }
    }

    /// A pool of those groups of `pools` that are `wanted`.
    pub fn among(pools: &[&Self], wanted: impl Fn(&G) -> bool) -> Self
    where
        G: Clone,
    {
        let mut pool = Self::new();
        for entry in pools.iter().flat_map(|it| it.listed()).filter(|it| wanted(&it.group)) {
            pool.add(entry.key, entry.cost, entry.visits, || entry.group.clone());
        }
        pool
    }

    /// Each group with its cost: in order of arrival, unless sorted since or `shuffled`.
    pub fn columns(&self) -> impl Iterator<Item = (&G, Cost)> {
        self.listed().map(|entry| (&entry.group, entry.cost))
    }

    /// Also sorts the groups by their visits, most first.
    pub fn keep_most_visited(&mut self, count: usize) {
        self.entries.sort_by_key(|entry| Reverse(entry.visits));
        self.entries.truncate(count);
        self.by_key = self.entries.iter().map(|entry| entry.key).zip(0..).collect();
        self.site_count = self.entries.iter().map(|entry| entry.group.sites().len()).sum();
    }

    fn listed(&self) -> impl Iterator<Item = &Entry<G>> {
        let places = self.by_key.values().enumerate();
        places.map(|(turn, &at)| &self.entries[if G::PARAMS.shuffled { at as usize } else { turn }])
    }

    fn add(&mut self, key: u64, cost: Cost, visits: u32, group: impl FnOnce() -> G) {
        let index = self.by_key.get(&key).map_or(self.entries.len(), |&index| index as usize);
        if let Some(known) = self.entries.get_mut(index) {
            known.visits = known.visits.saturating_add(visits);
            if cost >= known.cost {
                return;
            }
            (known.group, known.cost) = (group(), cost);
        } else if index < G::PARAMS.max_groups {
            self.entries.push(Entry { group: group(), cost, visits, key });
            self.site_count += self.entries[index].group.sites().len();
        } else {
            return;
        }
        self.by_key.insert(key, index as u32);
        if self.site_count > G::PARAMS.max_sites {
            self.keep_most_visited(self.entries.len() / 2);
        }
    }
}

/// The indices of `columns` that serve each of `sites` once, for less than the first `incumbent`
/// columns do. `ports` lists the hubs that take a limited number of groups, in ascending order.
/// It gives up after about `work` nanoseconds, counted without a clock, or at `stop`.
pub(crate) fn set_partitioning<G: Pooled>(
    columns: &[(&G, Cost)],
    incumbent: usize,
    sites: &[Node],
    ports: &[(Node, usize)],
    work: u64,
    stop: impl Fn() -> bool + Sync,
) -> Option<Vec<usize>> {
    let mut row_of = vec![0; sites.iter().max()? + 1];
    sites.iter().enumerate().for_each(|(row, &site)| row_of[site] = row);
    let mut program = Pool::new(sites.len(), ports.iter().map(|&(_, count)| count).collect());
    for (group, cost) in columns {
        let hubs = [group.hub()].into_iter().chain(group.second_port());
        let limits = hubs.filter_map(|hub| ports.binary_search_by_key(&hub, |it| it.0).ok());
        program.push(cost.0, group.sites().map(|site| row_of[site]), limits);
    }
    cheaper_cover(&program, &Vec::from_iter(0..incumbent), work, &stop)
}
