//! A layout under change: sites leave it and go back in where their true routes cost least.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::area::Area;
use super::ring::{Layout, Leg, Ring};
use super::splice::Splicer;
use crate::graph::shortest::{NONE, UNREACHED};
use crate::model::{Cost, Node, Problem, Topology};

/// The share of places in rings that an insertion overlooks, so that it does not always agree.
const BLINK_RATE: f64 = 0.02;
/// Once a place is found, this many more are routed at most; later ones almost never win.
const MOST_RIVALS: usize = 5;
/// The most places tried for one site, found or not.
const MOST_TRIES: usize = 24;
/// In haste, only so many places are tried, in legs of up to so many arcs: long ones take most time.
const HASTY_TRIES: usize = 3;
const HASTY_ARCS: usize = 40;

/// A place for a site: in a leg of a ring, or in a new ring at a hub.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Spot {
    Leg { ring: usize, leg: usize },
    NewRing { hub: Node },
}

enum Routed {
    Leg { ring: usize, leg: usize, legs: [Leg; 2] },
    NewRing(Ring),
}

pub(super) struct Workshop<'a> {
    pub splicer: Splicer<'a>,
    pub rng: Xoshiro256PlusPlus,
    pub layout: Layout,
    pub cost: Cost,
    /// For each site in a ring, that ring.
    pub ring_of: Vec<Option<usize>>,
    /// The most rings at each hub, and how many it has.
    ports: &'a [usize],
    used_ports: Vec<usize>,
    /// The rings changed since the last [`commit`](Self::commit), as they were.
    pub changed: Vec<(usize, Ring)>,
    /// Whether to give up quality for speed, as when time is up.
    pub is_hasty: bool,
    spots: Vec<(Cost, Spot)>,
}

impl<'a> Workshop<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        area: &'a Area,
        layout: Layout,
        ports: &'a [usize],
        seed: u64,
    ) -> Self {
        let mut workshop = Self {
            splicer: Splicer::new(problem, area),
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            layout: Layout {
                rings: vec![Ring::default(); layout.rings.len()],
                absent: layout.absent,
            },
            cost: Cost::ZERO,
            ring_of: vec![None; problem.nodes().len()],
            ports,
            used_ports: vec![0; ports.len()],
            changed: Vec::new(),
            is_hasty: false,
            spots: Vec::new(),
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

    /// Puts `site` in the cheapest place that adds less than `limit`, if there is one. With
    /// `alone`, only a new ring will do.
    pub fn place(&mut self, site: Node, mut limit: Cost, alone: bool) -> bool {
        self.list_spots(site, limit, alone);
        let (mut best, mut tries) = (None, if self.is_hasty { HASTY_TRIES } else { MOST_TRIES });
        while let Some(at) = (0..self.spots.len()).min_by_key(|&at| self.spots[at]) {
            let (least, spot) = self.spots.swap_remove(at);
            if least >= limit {
                break;
            }
            if let Some((added, routed)) = self.route(site, spot, limit) {
                (best, limit, tries) = (Some(routed), added, tries.min(MOST_RIVALS + 1));
            }
            tries = tries.saturating_sub(1);
            if tries == 0 {
                self.spots.retain(|(_, spot)| matches!(spot, Spot::NewRing { .. }));
            }
        }
        match best {
            Some(Routed::Leg { ring, leg, legs }) => {
                self.change(ring, |splicer, ring| splicer.insert(ring, leg, site, legs));
            }
            Some(Routed::NewRing(new)) => {
                let rings = &mut self.layout.rings;
                let index = rings.iter().position(Ring::is_empty).unwrap_or(rings.len());
                rings.resize(rings.len().max(index + 1), Ring::default());
                self.change(index, |_, ring| *ring = new);
            }
            None => return false,
        }
        true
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

    fn hubs_open_to(&self, site: Node) -> impl Iterator<Item = Node> {
        let (problem, area) = (self.splicer.problem, self.splicer.area);
        let joints = problem.instance.metric().joints();
        problem.hubs().filter(move |&hub| {
            self.used_ports[hub] < self.ports[hub]
                && joints.are_joined(hub, site)
                && (problem.topology != Topology::HubRing || area.vertex(hub) != NONE)
        })
    }

    /// Lists the spots for `site`, each with what shortest paths would add there.
    fn list_spots(&mut self, site: Node, limit: Cost, alone: bool) {
        let problem = self.splicer.problem;
        let mut spots = std::mem::take(&mut self.spots);
        spots.clear();
        for hub in self.hubs_open_to(site) {
            let least = problem.cost(site, hub) * problem.lone_spokes() + problem.group_cost;
            spots.push((least, Spot::NewRing { hub }));
        }
        if alone {
            // A ring never changes its hub, so now and then one must start at a farther hub.
            spots.sort_unstable();
            let skipped = (1..spots.len()).take_while(|_| self.rng.random_bool(0.5)).count();
            spots.drain(..skipped);
        }
        let joints = problem.instance.metric().joints();
        for (index, ring) in self.layout.rings.iter().enumerate().filter(|_| !alone) {
            if ring.is_empty()
                || !ring.has_room_for(problem, site)
                || !joints.are_joined(ring.hub, site)
            {
                continue;
            }
            let besides = growth_besides_legs(problem, ring, site);
            let mut next = problem.cost(site, ring.stops[0]);
            for (leg, &stop) in ring.stops.iter().enumerate().rev() {
                let here = problem.cost(site, stop);
                let least = besides + here + next - ring.legs[leg].length;
                let is_slow = self.is_hasty && ring.legs[leg].arcs.len() > HASTY_ARCS;
                if least < limit && !is_slow && !self.rng.random_bool(BLINK_RATE) {
                    spots.push((least, Spot::Leg { ring: index, leg }));
                }
                next = here;
            }
        }
        self.spots = spots;
    }

    /// Routes `site` into a spot, and returns what that adds, if it is less than `limit`.
    fn route(&mut self, site: Node, spot: Spot, limit: Cost) -> Option<(Cost, Routed)> {
        let problem = self.splicer.problem;
        match spot {
            Spot::NewRing { hub } => {
                let ring = self.splicer.lone(hub, site)?;
                let added = ring.cost(problem);
                (added < limit && !ring.is_too_long(problem))
                    .then_some((added, Routed::NewRing(ring)))
            }
            Spot::Leg { ring: index, leg } => {
                let ring = &self.layout.rings[index];
                let slack = problem.max_length.map(|most| most - ring.length(problem) + Cost(1));
                let fixed = growth_besides_legs(problem, ring, site) - ring.legs[leg].length;
                let room = (limit.min(slack.unwrap_or(limit)) - fixed).min(UNREACHED);
                let legs = self.splicer.detour(ring, leg, site, room)?;
                let added = fixed + legs[0].length + legs[1].length;
                Some((added, Routed::Leg { ring: index, leg, legs }))
            }
        }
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

/// How a ring's length changes with one more site, apart from the legs that bring it in: the spoke
/// may shorten, and a lone site on one link starts to pay for its whole ring.
#[inline]
fn growth_besides_legs(problem: &Problem, ring: &Ring, site: Node) -> Cost {
    let spoke = match problem.topology {
        Topology::HubRing => Cost::ZERO,
        _ => ring.spoke.min(problem.cost(site, ring.hub)),
    };
    ring.around + spoke - ring.length(problem)
}
