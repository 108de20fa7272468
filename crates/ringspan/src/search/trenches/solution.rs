//! The design that is being changed, with its cost and a journal to undo the changes.

use super::group::{Group, Link};
use super::network::PricedNetwork;
use super::usage::Usage;
use crate::graph::shortest::{Arc, Vertex};
use crate::model::{Cost, Node};

pub(super) struct PricedSolution<'a> {
    pub network: &'a PricedNetwork<'a>,
    pub usage: Usage,
    /// Links handled so far, in the unit of expanded vertices.
    pub work: u64,
    groups: Vec<Group>,
    /// By node.
    group_of: Vec<Option<usize>>,
    /// By hub, how many more groups it takes.
    free_ports: Vec<i64>,
    groups_cost: Cost,
    /// The part of the cost that is the groups' penalties.
    pub penalty: Cost,
    /// By edge, the group of each cable in it, as of the last commit.
    users: Vec<Vec<u32>>,
    /// The groups that were replaced since then, oldest first.
    journal: Vec<(usize, Group)>,
}

impl<'a> PricedSolution<'a> {
    /// `digging` prices each edge, and `ports` holds the most groups at each hub.
    pub fn new(
        network: &'a PricedNetwork,
        digging: &[Cost],
        groups: &[Group],
        ports: &[i64],
    ) -> Self {
        let mut solution = Self {
            network,
            usage: Usage::new(network, digging),
            work: 0,
            groups: vec![Group::default(); groups.len()],
            group_of: vec![None; network.problem.nodes().len()],
            free_ports: ports.to_vec(),
            groups_cost: Cost::ZERO,
            penalty: Cost::ZERO,
            users: vec![Vec::new(); digging.len()],
            journal: Vec::new(),
        };
        for (index, group) in groups.iter().enumerate() {
            solution.replace(index, group.clone());
            solution.commit();
        }
        solution
    }

    #[inline]
    pub fn cost(&self) -> Cost {
        self.groups_cost + self.usage.cost
    }

    /// Some may be empty.
    #[inline]
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    #[inline]
    pub fn group_of(&self, node: Node) -> Option<usize> {
        self.group_of[node]
    }

    #[inline]
    pub fn has_free_port(&self, node: Node) -> bool {
        self.free_ports.get(node).is_some_and(|&free| free > 0)
    }

    /// The index of a group that is not in use.
    pub fn vacancy(&mut self) -> usize {
        self.groups.iter().position(Group::is_empty).unwrap_or_else(|| {
            self.groups.push(Group::default());
            self.groups.len() - 1
        })
    }

    /// The groups in an edge at the last commit, once for each cable.
    #[inline]
    pub fn users(&self, arc: Arc) -> impl Iterator<Item = usize> {
        self.users[arc as usize / 2].iter().map(|&index| index as usize)
    }

    /// The groups that changed since the last commit; some more than once.
    pub fn changed(&self) -> impl Iterator<Item = usize> {
        self.journal.iter().map(|entry| entry.0)
    }

    /// In ascending order, every group that passes one of `vertices`, and some that did so before.
    pub fn groups_near(&self, vertices: &[Vertex]) -> Vec<usize> {
        let mut bits = vec![0u64; self.groups.len().div_ceil(64)];
        let mut add = |index: usize| bits[index / 64] |= 1 << (index % 64);
        self.changed().for_each(&mut add);
        for &vertex in vertices {
            let steps = self.network.graph.steps(vertex).iter();
            steps.for_each(|step| self.users(step.arc).for_each(&mut add));
            let places = self.network.places_at(vertex).iter();
            places.filter_map(|&place| self.group_of[place]).for_each(&mut add);
        }
        (0..self.groups.len()).filter(|index| bits[index / 64] >> (index % 64) & 1 == 1).collect()
    }

    /// `group` must be measured.
    pub fn replace(&mut self, index: usize, group: Group) {
        let old = self.exchange(index, group);
        self.journal.push((index, old));
    }

    /// Measures `group`, and puts it in if it keeps within the limits.
    pub fn try_replace(&mut self, index: usize, group: Group) -> bool {
        let group = group.measured(self.network);
        let is_allowed = self.network.problem.limits.allow(group.stats);
        if is_allowed {
            self.replace(index, group);
        }
        is_allowed
    }

    /// What the design would cost with a measured `group` at `index`.
    pub fn cost_with(&mut self, index: usize, group: &Group) -> Cost {
        let (old, usage) = (&self.groups[index], &mut self.usage);
        usage.exchange(old, group);
        self.work += group.links.len() as u64;
        let cost = self.groups_cost - old.penalised() + group.penalised() + usage.cost;
        usage.exchange(group, old);
        cost
    }

    /// A point to [`roll_back`](Self::roll_back) to; the last commit is 0.
    pub fn savepoint(&self) -> usize {
        self.journal.len()
    }

    pub fn roll_back(&mut self, savepoint: usize) {
        while self.journal.len() > savepoint {
            let (index, group) = self.journal.pop().expect("a change after the savepoint");
            self.exchange(index, group);
        }
    }

    pub fn commit(&mut self) {
        self.journal.sort_by_key(|entry| entry.0);
        self.journal.dedup_by_key(|entry| entry.0);
        for (index, old) in self.journal.drain(..) {
            old.compare_routes(&self.groups[index], |arcs, is_added| {
                for &arc in arcs {
                    let users = &mut self.users[arc as usize / 2];
                    if is_added {
                        users.push(index as u32);
                    } else if let Some(at) = users.iter().position(|&it| it as usize == index) {
                        users.swap_remove(at);
                    }
                }
            });
        }
    }

    /// Whether the tracked cost is the true one at these prices, and every group is sound.
    pub fn is_consistent(&self, digging: &[Cost]) -> bool {
        let network = self.network;
        let mut usage = Usage::new(network, digging);
        let mut cost = Cost::ZERO;
        for group in &self.groups {
            group.links.iter().for_each(|link| usage.lay(&link.route.arcs));
            cost += group.clone().measured(network).penalised();
        }
        let is_sound = |group: &Group| {
            let ends = |link: &Link| {
                link.vertex_at(network, link.route.arcs.len()) == network.vertex(link.to)
            };
            group.is_disjoint(network)
                && network.problem.limits.allow(group.stats)
                && group.links.iter().all(ends)
        };
        cost + usage.cost == self.cost() && self.groups.iter().all(is_sound)
    }

    fn exchange(&mut self, index: usize, group: Group) -> Group {
        let old = std::mem::replace(&mut self.groups[index], group);
        let (new, usage) = (&self.groups[index], &mut self.usage);
        usage.exchange(&old, new);
        self.work += new.links.len() as u64 / 2;
        self.groups_cost += new.penalised() - old.penalised();
        self.penalty += new.penalty - old.penalty;
        old.sites.iter().for_each(|&site| self.group_of[site] = None);
        new.sites.iter().for_each(|&site| self.group_of[site] = Some(index));
        old.ports().for_each(|hub| self.free_ports[hub] += 1);
        new.ports().for_each(|hub| self.free_ports[hub] -= 1);
        old
    }
}
