//! Puts a site where its true routes cost least. Shortest paths rank the spots, and rule out most
//! of them before any is routed.

use rand::{Rng, RngExt};

use super::ring::{Leg, Ring};
use super::workshop::Workshop;
use crate::graph::shortest::UNREACHED;
use crate::model::{Cost, Node, Problem, Topology};

/// The share of spots in rings that an insertion overlooks, so that it does not always agree.
const BLINK_RATE: f64 = 0.02;
/// Once a spot has routes, this many more are routed at most; later ones almost never win.
const MOST_RIVALS: usize = 5;
/// The most legs tried for one site, with or without success.
const MOST_TRIES: usize = 24;
/// In haste, only so many legs are tried, of up to so many arcs: long ones take most time.
const HASTY_TRIES: usize = 3;
const HASTY_ARCS: usize = 40;
/// A hub ring never changes its hub, so a forced new ring passes over each hub at this rate.
const FARTHER_HUB_RATE: f64 = 0.5;

/// Which rings may take a site.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Any,
    New,
    Old,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Care {
    Thorough,
    /// Gives up quality for speed, as when time is up.
    Hasty,
}

/// Where a site could go: into a leg of a ring, or into a new ring at a hub.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Spot {
    Leg { ring: usize, leg: usize },
    NewRing { hub: Node },
}

/// A spot with its routes.
enum Insertion {
    Leg { ring: usize, leg: usize, legs: [Leg; 2] },
    NewRing(Ring),
}

#[derive(Default)]
pub(super) struct Inserter {
    /// The spots still to try for one site, each with what shortest paths would add there.
    spots: Vec<(Cost, Spot)>,
}

impl Inserter {
    /// Puts `site` in the cheapest spot that adds less than `limit`, if there is one.
    pub fn place(
        &mut self,
        shop: &mut Workshop,
        site: Node,
        mut limit: Cost,
        (target, care): (Target, Care),
        rng: &mut impl Rng,
    ) -> bool {
        self.spots.clear();
        if target != Target::Old {
            self.list_hubs(shop, site);
        }
        if target == Target::New {
            self.spots.sort_unstable();
            let skips = (1..self.spots.len()).take_while(|_| rng.random_bool(FARTHER_HUB_RATE));
            self.spots.drain(..skips.count());
        } else {
            self.list_legs(shop, site, limit, care, rng);
        }
        let mut tries = if care == Care::Hasty { HASTY_TRIES } else { MOST_TRIES };
        let mut best = None;
        while let Some(at) = (0..self.spots.len()).min_by_key(|&at| self.spots[at]) {
            let (least, spot) = self.spots.swap_remove(at);
            if least >= limit {
                break;
            }
            if let Some((added, insertion)) = route(shop, site, spot, limit) {
                (best, limit, tries) = (Some(insertion), added, tries.min(MOST_RIVALS + 1));
            }
            tries = tries.saturating_sub(1);
            if tries == 0 {
                self.spots.retain(|(_, spot)| matches!(spot, Spot::NewRing { .. }));
            }
        }
        match best {
            Some(Insertion::Leg { ring, leg, legs }) => {
                shop.change(ring, |splicer, ring| splicer.insert(ring, leg, site, legs));
            }
            Some(Insertion::NewRing(ring)) => shop.add(ring),
            None => return false,
        }
        true
    }

    fn list_hubs(&mut self, shop: &Workshop, site: Node) {
        let problem = shop.splicer.problem;
        for hub in shop.hubs_open_to(site) {
            let least = problem.cost(site, hub) * problem.lone_spokes() + problem.group_cost;
            self.spots.push((least, Spot::NewRing { hub }));
        }
    }

    fn list_legs(
        &mut self,
        shop: &Workshop,
        site: Node,
        limit: Cost,
        care: Care,
        rng: &mut impl Rng,
    ) {
        let problem = shop.splicer.problem;
        let joints = problem.instance.metric().joints();
        for (index, ring) in shop.layout.rings.iter().enumerate() {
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
                let is_slow = care == Care::Hasty && ring.legs[leg].arcs.len() > HASTY_ARCS;
                if least < limit && !is_slow && !rng.random_bool(BLINK_RATE) {
                    self.spots.push((least, Spot::Leg { ring: index, leg }));
                }
                next = here;
            }
        }
    }
}

/// Routes `site` into a spot, and returns what that adds, if it is less than `limit`.
fn route(shop: &mut Workshop, site: Node, spot: Spot, limit: Cost) -> Option<(Cost, Insertion)> {
    let problem = shop.splicer.problem;
    match spot {
        Spot::NewRing { hub } => {
            let ring = shop.splicer.lone(hub, site)?;
            let added = ring.cost(problem);
            (added < limit && !ring.is_too_long(problem))
                .then_some((added, Insertion::NewRing(ring)))
        }
        Spot::Leg { ring: index, leg } => {
            let ring = &shop.layout.rings[index];
            let slack = problem.max_length.map(|most| most - ring.length(problem) + Cost(1));
            let fixed = growth_besides_legs(problem, ring, site) - ring.legs[leg].length;
            let room = (limit.min(slack.unwrap_or(limit)) - fixed).min(UNREACHED);
            let legs = shop.splicer.detour(ring, leg, site, room)?;
            let added = fixed + legs[0].length + legs[1].length;
            Some((added, Insertion::Leg { ring: index, leg, legs }))
        }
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
