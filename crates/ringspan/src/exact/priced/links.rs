//! The links among the places of one group, at the price of each cable.

use crate::exact::subset_dp::Unfinished;
use crate::graph::bits::members;
use crate::model::{Cost, Ends, GroupStats, Length, Load, Node, Problem};

/// The most entries in a table of links or of states, each of eight bytes.
pub(super) const MAX_ENTRIES: usize = 20_000_000;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub ends: (u32, u32),
    pub cost: Cost,
    pub length: Length,
}

/// Places are numbered from 0: the new sites, then the held ones, then the hub or both hubs.
pub(super) struct Links<'a> {
    pub problem: &'a Problem<'a>,
    pub nodes: Vec<Node>,
    pub ends: Ends,
    /// How many sites are new.
    pub new: usize,
    held: GroupStats,
    lengths: Vec<Length>,
    /// By cable, and then by pair of places.
    costs: Vec<Cost>,
}

impl<'a> Links<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        ends: Ends,
        held: &[Node],
        new: &[Node],
    ) -> Result<Self, Unfinished> {
        let nodes = Vec::from_iter(new.iter().chain(held).copied().chain(ends.hubs()));
        let catalogue = problem.prices.catalogue();
        if catalogue.len() * nodes.len().pow(2) > MAX_ENTRIES {
            return Err(Unfinished);
        }
        let pairs = || nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| (a, b)));
        let costs = |load| pairs().map(move |(a, b)| problem.link_cost(a, b, load));
        Ok(Self {
            problem,
            ends,
            new: new.len(),
            held: problem.stats(held),
            lengths: pairs().map(|(a, b)| problem.length(a, b)).collect(),
            costs: catalogue.iter().flat_map(|cable| costs(cable.capacity)).collect(),
            nodes,
        })
    }

    pub fn hub(&self) -> usize {
        self.new + self.held.sites as usize
    }

    /// Where a hub ring or chain ends.
    pub fn last_hub(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn demand(&self, place: usize) -> Load {
        self.problem.demand(self.nodes[place])
    }

    /// What the limits measure of a set of places, before they are linked.
    pub fn stats(&self, set: usize) -> GroupStats {
        let load = members(set).map(|place| self.demand(place)).sum();
        GroupStats::unlinked(load, set.count_ones() as usize)
    }

    /// Whether this set of new sites may form a group with the held ones, if it is short enough.
    pub fn may_join(&self, set: usize) -> bool {
        let stats = self.held + self.stats(set);
        stats.sites > 0 && self.problem.limits.allow(stats)
    }

    /// Where the cheapest cable that carries `load` stands in the catalogue.
    #[inline]
    pub fn cable(&self, load: Load) -> usize {
        let catalogue = self.problem.prices.catalogue();
        catalogue[..catalogue.len() - 1].partition_point(|cable| cable.capacity < load)
    }

    #[inline]
    pub fn link(&self, from: usize, to: usize, cable: usize) -> Link {
        let (pair, ends) = (from * self.nodes.len() + to, (from as u32, to as u32));
        Link {
            ends,
            cost: self.costs[cable * self.lengths.len() + pair],
            length: self.lengths[pair],
        }
    }

    /// A second link between the same places.
    pub fn twin(&self, from: usize, to: usize, load: Load) -> Link {
        let cost = self.problem.nth_link_cost(self.nodes[from], self.nodes[to], load, 1);
        Link { cost, ..self.link(from, to, 0) }
    }
}
