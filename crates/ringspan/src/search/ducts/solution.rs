//! The annealer's state: rings, their cost and the hubs' ports, with an undo log for one step.

use super::context::Context;
use crate::graph::shortest::NONE;
use crate::model::{Cost, Ends, Length, Node};
use crate::routing::ring::{RoutedDraft, RoutedRing};
use crate::routing::ring_router::RingRouter;

pub(super) struct RoutedSolution<'a> {
    pub router: RingRouter<'a>,
    pub draft: RoutedDraft,
    /// By node, whether it must stay in its ring and order.
    pub kept: &'a [bool],
    /// With the rings' penalties.
    pub cost: Cost,
    /// For each site in a ring, that ring.
    pub ring_of: Vec<Option<usize>>,
    /// The most rings at each hub, and how many it has.
    ports: &'a [usize],
    used_ports: Vec<usize>,
    /// The rings changed since the last [`commit`](Self::commit), as they were.
    pub changed: Vec<(usize, RoutedRing)>,
}

impl<'a> RoutedSolution<'a> {
    pub fn new(context: Context<'a>, draft: RoutedDraft, ports: &'a [usize]) -> Self {
        let Context { problem, graph, kept } = context;
        let mut solution = Self {
            router: RingRouter::new(problem, graph),
            draft: RoutedDraft {
                rings: vec![RoutedRing::default(); draft.rings.len()],
                absent: draft.absent,
            },
            kept,
            cost: Cost::ZERO,
            ring_of: vec![None; problem.nodes().len()],
            ports,
            used_ports: vec![0; ports.len()],
            changed: Vec::new(),
        };
        for (index, ring) in draft.rings.into_iter().enumerate() {
            solution.swap(index, ring);
        }
        solution
    }

    /// Changes one ring in a way that [`rollback`](Self::rollback) can undo.
    pub fn change(&mut self, index: usize, change: impl FnOnce(&mut RingRouter, &mut RoutedRing)) {
        let mut ring = self.swap(index, RoutedRing::default());
        if self.changed.iter().all(|&(other, _)| other != index) {
            self.changed.push((index, ring.clone()));
        }
        change(&mut self.router, &mut ring);
        self.swap(index, ring);
    }

    /// Adds a ring, as a change that can be undone.
    pub fn add(&mut self, new: RoutedRing) {
        let rings = &mut self.draft.rings;
        let index = rings.iter().position(RoutedRing::is_empty).unwrap_or(rings.len());
        rings.resize(rings.len().max(index + 1), RoutedRing::default());
        self.change(index, |_, ring| *ring = new);
    }

    pub fn commit(&mut self) {
        self.changed.clear();
    }

    pub fn rollback(&mut self) {
        // All go out before any comes back, as sites have moved between them.
        for at in 0..self.changed.len() {
            self.swap(self.changed[at].0, RoutedRing::default());
        }
        while let Some((index, ring)) = self.changed.pop() {
            self.swap(index, ring);
        }
    }

    /// Moves a spoked ring to the nearest hub that has a port for it.
    pub fn reassign_hub(&mut self, index: usize) {
        let (problem, ring) = (self.router.problem, &self.draft.rings[index]);
        let Some(&site) = ring.sites().first() else { return };
        let spokes = self.open_hubs(site).map(|hub| (ring.gateway(problem, hub).1, hub));
        if let Some((spoke, hub)) = spokes.min().filter(|&(spoke, _)| spoke < ring.spoke) {
            self.change(index, |router, ring| {
                (ring.hub, ring.spoke) = (hub, spoke);
                router.assess(ring);
            });
        }
    }

    /// How much the spokes of the changed rings have grown. Reinserting a gateway wins that back.
    pub fn spoke_growth(&self) -> Length {
        let is_spoked = self.router.problem.topology.closes_at_gateway();
        let before = self.changed.iter().filter(|(_, old)| is_spoked && !old.is_empty());
        before.map(|(index, old)| self.draft.rings[*index].spoke.max(old.spoke) - old.spoke).sum()
    }

    /// The hubs that have a free port and that `site` can reach in this graph.
    pub fn open_hubs(&self, site: Node) -> impl Iterator<Item = Node> {
        let (problem, graph) = (self.router.problem, self.router.graph);
        let joints = problem.instance.metric().joints();
        problem.hubs().filter(move |&hub| {
            self.used_ports[hub] < self.ports[hub]
                && joints.are_joined(hub, site)
                && (!problem.topology.through_hub() || graph.vertex(hub) != NONE)
        })
    }

    /// Whether the homing and the ports let `ring` have these ends once it has two links.
    pub fn admits(&self, ring: &RoutedRing, ends: Ends) -> bool {
        let has_port =
            |hub| self.used_ports[hub] < self.ports[hub] || ring.ports().any(|it| it == hub);
        self.router.problem.allows(ends) && ends.hubs().all(has_port)
    }

    /// Puts `ring` at `index`, and returns the one that was there.
    fn swap(&mut self, index: usize, ring: RoutedRing) -> RoutedRing {
        let problem = self.router.problem;
        let old = std::mem::replace(&mut self.draft.rings[index], ring);
        let new = &self.draft.rings[index];
        self.cost += new.penalised(problem) - old.penalised(problem);
        old.ports().for_each(|hub| self.used_ports[hub] -= 1);
        new.ports().for_each(|hub| self.used_ports[hub] += 1);
        old.sites().iter().for_each(|&site| self.ring_of[site] = None);
        new.sites().iter().for_each(|&site| self.ring_of[site] = Some(index));
        old
    }
}
