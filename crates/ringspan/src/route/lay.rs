//! Turns planned groups into rings with disjoint routes.
//!
//! An order of sites may have no such routes at all. Sites that do not fit where they were planned
//! go wherever they then cost least.

use std::cmp::Reverse;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::area::Area;
use super::earlier::Earlier;
use super::insertion::{Care, Inserter, Target};
use super::memory::RouteMemory;
use super::ring::{Layout, Ring, ports};
use super::splice::Splicer;
use super::workshop::Workshop;
use crate::Error;
use crate::budget::Budget;
use crate::graph::shortest::UNREACHED;
use crate::model::{Cost, Draft, DraftGroup, Node, Problem};

/// A ring whose order must stay is routed in this many sequences before giving up.
const MOST_ATTEMPTS: usize = 200;
/// After this many, or one for each site, the shortest that worked is taken.
const ENOUGH_ATTEMPTS: usize = 10;
/// A splicer costs a pass over the graph, so each thread makes only so many.
const SPLICERS_PER_THREAD: usize = 4;
/// A new site of a built ring is tried in this many of its legs.
const LEGS_TRIED: usize = 4;

pub(super) struct Layer<'a> {
    pub problem: &'a Problem<'a>,
    pub area: &'a Area,
    /// For each node, whether it must stay in its ring and order.
    pub kept: &'a [bool],
    /// The design whose routes to reuse.
    pub earlier: Option<&'a Earlier<'a>>,
    pub budget: &'a Budget<'a>,
}

impl Layer<'_> {
    /// `draft` may miss sites and break limits; the layout breaks none.
    pub fn lay(&self, draft: &Draft) -> Result<Layout, Error> {
        let (problem, ports) = (self.problem, ports(self.problem));
        let memory = RouteMemory::default();
        let share =
            draft.groups.len().div_ceil(SPLICERS_PER_THREAD * rayon::current_num_threads()).max(1);
        let mut rings = (draft.groups.par_iter().with_min_len(share))
            .map_init(
                || Splicer::new(problem, self.area),
                |splicer, group| {
                    let ring = self.ring(splicer, group)?;
                    memory.add(self.area.steps(&ring.legs)).map(|()| ring)
                },
            )
            .collect::<Result<Vec<Ring>, Error>>()?;
        let mut free = ports.clone();
        rings.retain(|ring| {
            let has_port = !ring.is_empty() && free[ring.hub] > 0;
            free[ring.hub] -= usize::from(has_port);
            has_port
        });
        let mut shop = Workshop::new(problem, self.area, Layout { rings, absent: vec![] }, &ports);
        let (mut inserter, mut rng) = (Inserter::default(), Xoshiro256PlusPlus::seed_from_u64(0));
        let mut left: Vec<Node> =
            problem.sites().filter(|&it| shop.ring_of[it].is_none()).collect();
        left.sort_by_key(|&site| -problem.demand(site).0);
        for site in left {
            let mut place =
                |care| inserter.place(&mut shop, site, UNREACHED, (Target::Any, care), &mut rng);
            let is_placed = (self.budget.spent() && place(Care::Hasty)) || place(Care::Thorough);
            if !is_placed {
                shop.layout.absent.push(site);
            }
            shop.commit();
        }
        Ok(Layout::from_iter([shop.layout]))
    }

    /// The ring of as many of the group's sites as have routes and fit within the limits.
    fn ring(&self, splicer: &mut Splicer, group: &DraftGroup) -> Result<Ring, Error> {
        let (problem, DraftGroup { hub, sites, .. }) = (self.problem, group);
        let kept: Vec<Node> = sites.iter().copied().filter(|&site| self.kept[site]).collect();
        let earlier = self.earlier.and_then(|earlier| earlier.ring(*hub, sites));
        let Some(held) = self.earlier.filter(|_| !kept.is_empty()) else {
            let mut ring = match earlier {
                Some(ring) => with_new_sites(splicer, ring, sites),
                None => in_order(splicer, *hub, sites, &halving(sites.len())),
            };
            if !self.budget.spent() {
                splicer.tighten(&mut ring);
            }
            self.trim(splicer, &mut ring);
            return Ok(ring);
        };
        let on_built_routes = earlier.is_some();
        let mut built = earlier.map_or_else(|| self.kept_in_order(splicer, *hub, &kept), Ok)?;
        held.hold(&mut built, on_built_routes);
        let mut grown = vec![with_new_sites(splicer, built.clone(), sites)];
        // A built link that is in one new site's way may be about to get another, and so to move.
        if kept.len() < sites.len() && !self.budget.spent() {
            let mut anew = in_order(splicer, *hub, sites, &halving(sites.len()));
            if anew.sites().len() == sites.len() {
                anew.built.clone_from(&built.built);
                anew.restore_built();
                anew.measure(problem);
                grown.push(anew);
            }
        }
        let length = problem.real_cost(built.length(problem));
        grown.push(built);
        grown.retain_mut(|ring| self.trim(splicer, ring));
        let rank = |ring: &Ring| (Reverse(ring.stops.len()), ring.length(problem));
        grown.into_iter().min_by_key(rank).ok_or_else(|| {
            Error::NotFound(format!(
                "the ring with `{}` that --keep holds is {length} long on its routes; it takes at \
                 least that --max-length, or leave out --keep",
                problem.id(kept[0]),
            ))
        })
    }

    /// Takes sites out until `ring` meets every rule, and tells whether that could be done.
    fn trim(&self, splicer: &mut Splicer, ring: &mut Ring) -> bool {
        while !(ring.meets_limits(self.problem)
            && (ring.built.is_none() || ring.is_disjoint(self.area.graph())))
        {
            let Some(&last) = ring.sites().iter().rfind(|&&site| !self.kept[site]) else {
                return false;
            };
            splicer.remove(ring, |site| site == last);
        }
        true
    }

    /// The shortest ring found through all `sites` in their order.
    fn kept_in_order(
        &self,
        splicer: &mut Splicer,
        hub: Node,
        sites: &[Node],
    ) -> Result<Ring, Error> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(sites[0] as u64);
        let (mut turns, mut best) = (halving(sites.len()), None::<Ring>);
        for attempt in 0..MOST_ATTEMPTS {
            let mut ring = in_order(splicer, hub, sites, &turns);
            splicer.tighten(&mut ring);
            if ring.sites().len() == sites.len()
                && best.as_ref().is_none_or(|it| ring.around < it.around)
            {
                best = Some(ring);
            }
            let is_good = best.as_ref().is_some_and(|it| !it.is_too_long(self.problem));
            if (is_good && attempt >= sites.len().min(ENOUGH_ATTEMPTS)) || self.budget.spent() {
                break;
            }
            turns.shuffle(&mut rng);
        }
        best.ok_or_else(|| {
            Error::NotFound(format!(
                "no disjoint routes visit the sites of the ring with `{}` in the order that --keep \
                 holds; leave out --keep so that they can be reordered, or give --disjoint none",
                self.problem.id(sites[0])
            ))
        })
    }
}

/// A ring through as many of `sites` as fit in that order. They are brought in by `turns`, which
/// lists their positions.
fn in_order(splicer: &mut Splicer, hub: Node, sites: &[Node], turns: &[usize]) -> Ring {
    let Some(mut ring) = splicer.lone(hub, sites[turns[0]]) else { return Ring::default() };
    // Without a hub to count from, the order is counted from the first site brought in.
    let hubs = ring.stops.len() - 1;
    let rank = |position: usize| (position + (1 - hubs) * (sites.len() - turns[0])) % sites.len();
    let (mut placed, mut waiting) = (vec![rank(turns[0])], turns[1..].to_vec());
    // A leg that was in the way may have moved by the next pass.
    loop {
        let before = waiting.len();
        waiting.retain(|&position| {
            let earlier = placed.partition_point(|&other| other < rank(position));
            let leg = earlier + hubs - 1;
            let Some(legs) = splicer.detour(&ring, leg, sites[position], UNREACHED) else {
                return true;
            };
            splicer.insert(&mut ring, leg, sites[position], legs);
            placed.insert(earlier, rank(position));
            false
        });
        if waiting.len() == before {
            return ring;
        }
    }
}

/// The first position, the last, and then ever the middle of what is left, so that all but a few
/// searches are short.
fn halving(count: usize) -> Vec<usize> {
    let mut turns: Vec<usize> = (0..count).collect();
    turns.sort_by_key(|&position| {
        Reverse(if position + 1 == count { u32::BITS } else { position.trailing_zeros() })
    });
    turns
}

/// Adds those of `sites` that `ring` lacks, where they fit.
fn with_new_sites(splicer: &mut Splicer, mut ring: Ring, sites: &[Node]) -> Ring {
    let problem = splicer.problem;
    let new: Vec<Node> = sites.iter().copied().filter(|site| !ring.stops.contains(site)).collect();
    for site in new {
        let added = |leg: usize, length: Cost| length - ring.legs[leg].length;
        let mut legs: Vec<usize> = (0..ring.legs.len()).collect();
        legs.sort_by_key(|&leg| {
            added(leg, ring.ends(leg).map(|end| problem.cost(site, end)).into_iter().sum())
        });
        let route = |&leg: &usize| Some((leg, splicer.detour(&ring, leg, site, UNREACHED)?));
        let routed = legs.iter().take(LEGS_TRIED).filter_map(route);
        if let Some((leg, legs)) =
            routed.min_by_key(|(leg, [a, b])| added(*leg, a.length + b.length))
        {
            splicer.insert(&mut ring, leg, site, legs);
        }
    }
    ring
}
