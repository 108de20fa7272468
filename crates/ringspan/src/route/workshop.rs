//! A layout under change, which keeps its cost and its hubs' ports up to date and can undo a step.

use super::area::Area;
use super::ring::{Layout, Ring};
use super::splice::Splicer;
use crate::graph::shortest::NONE;
use crate::model::{Cost, Node, Problem, Topology};

pub(super) struct Workshop<'a> {
    pub splicer: Splicer<'a>,
    pub layout: Layout,
    pub cost: Cost,
    /// For each site in a ring, that ring.
    pub ring_of: Vec<Option<usize>>,
    /// The most rings at each hub, and how many it has.
    ports: &'a [usize],
    used_ports: Vec<usize>,
    /// The rings changed since the last [`commit`](Self::commit), as they were.
    pub changed: Vec<(usize, Ring)>,
}

impl<'a> Workshop<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        area: &'a Area,
        layout: Layout,
        ports: &'a [usize],
    ) -> Self {
        let mut workshop = Self {
            splicer: Splicer::new(problem, area),
            layout: Layout {
                rings: vec![Ring::default(); layout.rings.len()],
                absent: layout.absent,
            },
            cost: Cost::ZERO,
            ring_of: vec![None; problem.nodes().len()],
            ports,
            used_ports: vec![0; ports.len()],
            changed: Vec::new(),
        };
        for (index, ring) in layout.rings.into_iter().enumerate() {
            workshop.swap(index, ring);
        }
        workshop
    }

    /// Changes one ring in a way that [`roll_back`](Self::roll_back) can undo.
    pub fn change(&mut self, index: usize, change: impl FnOnce(&mut Splicer, &mut Ring)) {
        let mut ring = self.swap(index, Ring::default());
        if self.changed.iter().all(|&(other, _)| other != index) {
            self.changed.push((index, ring.clone()));
        }
        change(&mut self.splicer, &mut ring);
        self.swap(index, ring);
    }

    /// Adds a ring, as a change that can be undone.
    pub fn add(&mut self, new: Ring) {
        let rings = &mut self.layout.rings;
        let index = rings.iter().position(Ring::is_empty).unwrap_or(rings.len());
        rings.resize(rings.len().max(index + 1), Ring::default());
        self.change(index, |_, ring| *ring = new);
    }

    pub fn commit(&mut self) {
        self.changed.clear();
    }

    pub fn roll_back(&mut self) {
        // All go out before any comes back, as sites have moved between them.
        for at in 0..self.changed.len() {
            self.swap(self.changed[at].0, Ring::default());
        }
        while let Some((index, ring)) = self.changed.pop() {
            self.swap(index, ring);
        }
    }

    /// Moves a spoked ring to the nearest hub that has a port for it.
    pub fn rehome(&mut self, index: usize) {
        let (problem, ring) = (self.splicer.problem, &self.layout.rings[index]);
        let Some(&site) = ring.sites().first() else { return };
        let spokes = self.hubs_open_to(site).map(|hub| (ring.spoke_from(problem, hub), hub));
        if let Some((spoke, hub)) = spokes.min().filter(|&(spoke, _)| spoke < ring.spoke) {
            self.change(index, |_, ring| (ring.hub, ring.spoke) = (hub, spoke));
        }
    }

    /// How much the spokes of the changed rings have grown; a gateway's return would undo that.
    pub fn growth_of_spokes(&self) -> Cost {
        let is_spoked = self.splicer.problem.topology == Topology::SpokedRing;
        let before = self.changed.iter().filter(|(_, old)| is_spoked && !old.is_empty());
        before.map(|(index, old)| self.layout.rings[*index].spoke.max(old.spoke) - old.spoke).sum()
    }

    /// The hubs that have a free port and that `site` can reach in this area.
    pub fn hubs_open_to(&self, site: Node) -> impl Iterator<Item = Node> {
        let (problem, area) = (self.splicer.problem, self.splicer.area);
        let joints = problem.instance.metric().joints();
        problem.hubs().filter(move |&hub| {
            self.used_ports[hub] < self.ports[hub]
                && joints.are_joined(hub, site)
                && (problem.topology != Topology::HubRing || area.vertex(hub) != NONE)
        })
    }

    /// Puts `ring` at `index`, and returns the one that was there.
    fn swap(&mut self, index: usize, ring: Ring) -> Ring {
        let problem = self.splicer.problem;
        let old = std::mem::replace(&mut self.layout.rings[index], ring);
        let new = &self.layout.rings[index];
        self.cost += new.cost(problem) - old.cost(problem);
        self.used_ports[old.hub] -= usize::from(!old.is_empty());
        self.used_ports[new.hub] += usize::from(!new.is_empty());
        old.sites().iter().for_each(|&site| self.ring_of[site] = None);
        new.sites().iter().for_each(|&site| self.ring_of[site] = Some(index));
        old
    }
}
