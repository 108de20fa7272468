//! A group of any topology with the routes of its links, and a design made of such groups.

use std::ops::Range;
use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use super::network::PricedNetwork;
use crate::graph::shortest::{Arc, Vertex};
use crate::model::{Cost, Ends, GroupStats, Length, Load, Node};
use crate::routing::ring::Route;
use crate::routing::separation::Circuit;

#[derive(Clone, Debug)]
pub(super) struct Link {
    pub from: Node,
    pub to: Node,
    pub route: Route,
    /// The most that it carries. It is measured only where it sets the price.
    pub load: Load,
}

impl Link {
    pub fn new(from: Node, to: Node, route: Route) -> Self {
        Self { from, to, route, load: Load::ZERO }
    }

    /// The vertex after so many arcs.
    #[inline]
    pub fn vertex_at(&self, network: &PricedNetwork, position: usize) -> Vertex {
        match position.checked_sub(1) {
            Some(last) => network.graph.head(self.route.arcs[last]),
            None => network.vertex(self.from),
        }
    }

    /// The arcs between two positions, and `margin` more on each side.
    pub fn window(&self, first: usize, last: usize, margin: usize) -> Range<usize> {
        first.saturating_sub(margin)..(last + margin).min(self.route.arcs.len())
    }

    /// Whether `--keep` holds it on its route.
    pub fn is_built(&self, network: &PricedNetwork) -> bool {
        network.built_route(self.from, self.to).is_some_and(|built| built.arcs == self.route.arcs)
    }
}

/// Link `i` leads to site `i`, and link 0 comes from the hub. A ring has one more link, which
/// closes it or leads to its second hub; that of a spoked ring of one site is empty, and a hub ring
/// with one lone link has none. In a tree, a site stands after its parent. A mesh has its links in
/// any order.
#[derive(Clone, Debug, Default)]
pub(super) struct Group {
    pub hub: Node,
    /// Where a chain ends; never `hub`.
    pub second_hub: Option<Node>,
    /// Empty in a group that is not in use.
    pub sites: Vec<Node>,
    pub links: Vec<Link>,
    /// A mesh keeps its links, and only their routes change.
    pub is_mesh: bool,
    /// This and the next two follow from the rest; see [`measured`](Self::measured).
    pub stats: GroupStats,
    /// The cable and the group's price, without digging.
    pub cost: Cost,
    /// For sites that are more exposed than they need be.
    pub penalty: Cost,
}

impl Group {
    pub fn new(ends: Ends, sites: Vec<Node>, links: Vec<Link>) -> Self {
        Self { hub: ends.first, second_hub: ends.second_hub(), sites, links, ..Self::default() }
    }

    #[inline]
    pub fn ends(&self) -> Ends {
        Ends { first: self.hub, last: self.second_hub.unwrap_or(self.hub) }
    }

    /// The hubs at which it takes a port.
    pub fn ports(&self) -> impl Iterator<Item = Node> + use<> {
        let is_used = !self.is_empty();
        self.ends().hubs().filter(move |_| is_used)
    }

    pub fn is_empty(&self) -> bool {
        self.sites.is_empty()
    }

    /// Brings the loads, the stats and the cost up to date.
    pub fn measured(mut self, network: &PricedNetwork) -> Self {
        let problem = network.problem;
        let length = self.links.iter().map(|link| link.route.length).sum();
        self.stats = problem.stats(&self.sites).with_length(length);
        if network.has_catalogue() {
            self.measure_loads(network);
        }
        let cable = |link: &Link| network.rate(link.load).of(link.route.length);
        let price = if self.is_empty() { Cost::ZERO } else { problem.group_cost };
        self.cost = self.links.iter().map(cable).sum::<Cost>() + price;
        if let Some(mut assessor) = network.assessor() {
            self.penalty = assessor.penalty(&self.circuit(network));
        }
        self
    }

    /// The ring without any spoke.
    pub fn circuit(&self, network: &PricedNetwork) -> Circuit<'_> {
        let links = self.links.get(self.disjoint_links(network)).unwrap_or_default();
        Circuit::new(links.iter().map(|link| ([link.from, link.to], &*link.route.arcs)))
    }

    /// What the search minimises, without digging.
    #[inline]
    pub fn penalised(&self) -> Cost {
        self.cost + self.penalty
    }

    fn measure_loads(&mut self, network: &PricedNetwork) {
        let (problem, all) = (network.problem, self.stats.load);
        if !problem.topology.has_rings() {
            let mut behind: FxHashMap<Node, Load> = FxHashMap::default();
            for link in self.links.iter_mut().rev() {
                link.load = problem.demand(link.to) + behind.remove(&link.to).unwrap_or_default();
                *behind.entry(link.from).or_default() += link.load;
            }
            return;
        }
        // The gateway of a spoked ring is to its ring what the hub is to a hub ring.
        let first = usize::from(problem.topology.closes_at_gateway()).min(self.links.len());
        let (spoke, ring) = self.links.split_at_mut(first);
        spoke.iter_mut().for_each(|link| link.load = all);
        let (mut before, mut after) = (Load::ZERO, problem.load(&self.sites[first..]));
        for (index, link) in ring.iter_mut().enumerate() {
            link.load = before.max(after);
            let demand = self.sites.get(first + index).map_or(Load::ZERO, |&it| problem.demand(it));
            (before, after) = (before + demand, after - demand);
        }
    }

    /// The links that must keep out of each other's way.
    #[inline]
    pub fn disjoint_links(&self, network: &PricedNetwork) -> Range<usize> {
        match network.is_disjoint {
            true => usize::from(network.problem.topology.closes_at_gateway())..self.links.len(),
            false => 0..0,
        }
    }

    pub fn is_disjoint(&self, network: &PricedNetwork) -> bool {
        let links = self.links.get(self.disjoint_links(network)).unwrap_or_default();
        let arcs = links.iter().flat_map(|link| link.route.arcs.iter().copied());
        network.graph.is_disjoint(network.end_vertices(self.ends()), arcs)
    }

    pub fn arcs(&self) -> impl Iterator<Item = Arc> {
        self.links.iter().flat_map(|link| link.route.arcs.iter().copied())
    }

    /// Calls `change` with the routes that `new` lacks and `false`, and with those that it adds and
    /// `true`. It may also report a route that merely moved to another index.
    pub fn compare_routes(&self, new: &Self, mut change: impl FnMut(&[Arc], bool)) {
        let same = |a: &Link, b: &Link| Shared::ptr_eq(&a.route.arcs, &b.route.arcs);
        let (old, new) = (&self.links, &new.links);
        let tail = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| same(a, b)).count();
        let (old, new) = (&old[..old.len() - tail], &new[..new.len() - tail]);
        for (links, others, is_added) in [(new, old, true), (old, new, false)] {
            for (index, link) in links.iter().enumerate() {
                if !others.get(index).is_some_and(|other| same(link, other)) {
                    change(&link.route.arcs, is_added);
                }
            }
        }
    }
}

/// Groups that meet every rule, and the sites that have no place in one yet.
#[derive(Clone, Debug, Default)]
pub(super) struct PricedDraft {
    pub groups: Vec<Group>,
    pub absent: Vec<Node>,
}

impl PricedDraft {
    /// By edge, whether any link runs through it.
    pub fn used_edges(&self, network: &PricedNetwork) -> Vec<bool> {
        let mut used = vec![false; network.digging.len()];
        self.groups.iter().flat_map(Group::arcs).for_each(|arc| used[arc as usize / 2] = true);
        used
    }

    /// Of two drafts, the one with the lower score is better.
    pub fn score(&self, network: &PricedNetwork) -> Score {
        let (problem, links) = (network.problem, || self.groups.iter().flat_map(|it| &it.links));
        let dug = network.digging.iter().zip(self.used_edges(network)).filter(|it| it.1);
        let cable = links().map(|link| problem.prices.cable(link.load).of(link.route.length));
        let cost = cable.chain(dug.map(|it| *it.0)).sum::<Cost>()
            + problem.group_cost * self.groups.len() as i64;
        Score {
            absent: self.absent.len(),
            penalised: cost + self.groups.iter().map(|group| group.penalty).sum(),
            cost,
            length: links().map(|link| link.route.length).sum(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    pub absent: usize,
    pub penalised: Cost,
    /// At the true prices, where free cable is free.
    pub cost: Cost,
    pub length: Length,
}
