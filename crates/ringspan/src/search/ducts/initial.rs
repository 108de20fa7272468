//! The initial solution: planned groups as rings on disjoint routes.
//!
//! An order of sites may have no such routes at all. Sites that do not fit where they were planned
//! are placed by greedy insertion.

use std::cmp::Reverse;

use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::context::Context;
use super::insertion::{Inserter, Speed, Target};
use super::solution::RoutedSolution;
use crate::Error;
use crate::budget::Budget;
use crate::graph::shortest::UNREACHED;
use crate::model::{Cost, Draft, DraftGroup, Ends, Node};
use crate::params::params;
use crate::routing::earlier::EarlierRoutes;
use crate::routing::laying::{Order, add_passed_sites, bisection_order, in_order, with_new_sites};
use crate::routing::memory::RouteMemory;
use crate::routing::ring::{RoutedDraft, RoutedRing, ports};
use crate::routing::ring_router::RingRouter;
use crate::routing::survey::survey;
use crate::schedule;
use crate::search::engine::Rng;

params! {
    const PARAMS: InitialParams {
        /// The insertion sequences that are tried for a ring whose order must stay.
        max_attempts: usize = 200,
        /// After this many, or one for each site, the shortest ring so far is taken.
        enough_attempts: usize = 10,
        /// A router costs a pass over the graph, so each thread makes only so many.
        routers_per_thread: usize = 4,
    }
}

/// Routes the groups of `plan`, on their `earlier` routes where it can. The plan may miss sites and
/// break limits; the result breaks none.
pub(crate) fn lay(
    context: Context,
    plan: &Draft,
    earlier: Option<&EarlierRoutes>,
    budget: &Budget,
) -> Result<RoutedDraft, Error> {
    let careful = &budget.take(schedule::CAREFUL_LAYING);
    let builder = Builder { context, earlier, budget: careful };
    let (memory, problem) = (RouteMemory::default(), context.problem);
    let mut rings = builder.rings(plan, &memory)?;
    if context.graph.separation.is_none() {
        return builder.complete(rings, &memory);
    }
    survey(problem, context.graph, &rings, &budget.take(schedule::BASELINES));
    let builder = Builder { budget: &budget.take(schedule::CAREFUL_LAYING), ..builder };
    let share = task_size(rings.len());
    rings.par_iter_mut().with_min_len(share).for_each_init(
        || RingRouter::new(problem, context.graph),
        |router, ring| builder.separate(router, ring),
    );
    builder.complete(rings, &memory)
}

/// The fewest of `count` rings that one router serves.
fn task_size(count: usize) -> usize {
    count.div_ceil(PARAMS.routers_per_thread * rayon::current_num_threads()).max(1)
}

struct Builder<'a> {
    context: Context<'a>,
    earlier: Option<&'a EarlierRoutes<'a>>,
    budget: &'a Budget<'a>,
}

impl Builder<'_> {
    fn rings(&self, plan: &Draft, memory: &RouteMemory) -> Result<Vec<RoutedRing>, Error> {
        let problem = self.context.problem;
        (plan.groups.par_iter().with_min_len(task_size(plan.groups.len())))
            .map_init(
                || RingRouter::new(problem, self.context.graph),
                |router, group| {
                    let ring = self.ring(router, group)?;
                    memory.add(self.context.graph.duct_count(&ring.routes)).map(|()| ring)
                },
            )
            .collect()
    }

    /// Reroutes a ring that has a penalty, and takes out the sites that are still at risk and need
    /// not be.
    fn separate(&self, router: &mut RingRouter, ring: &mut RoutedRing) {
        let Some(separation) = &self.context.graph.separation else { return };
        router.assess(ring);
        if ring.penalty > Cost::ZERO && !self.budget.spent() {
            router.reroute(ring);
            let mut leaving = router.exposures(ring);
            leaving.retain(|&(site, exposure)| {
                !self.context.kept[site]
                    && separation.sites_in(separation.penalty(site, exposure)) > 0
            });
            let mut rest = ring.clone();
            router.remove(&mut rest, |site| leaving.iter().any(|it| it.0 == site));
            if !leaving.is_empty() && (rest.is_empty() || self.trim(router, &mut rest)) {
                *ring = rest;
            }
        }
    }

    /// Keeps the rings that have ports, and places the sites that they lack.
    fn complete(
        &self,
        mut rings: Vec<RoutedRing>,
        memory: &RouteMemory,
    ) -> Result<RoutedDraft, Error> {
        let (problem, ports) = (self.context.problem, ports(self.context.problem));
        let mut free = ports.clone();
        rings.retain(|ring| {
            let is_allowed = problem.allows(ring.hubs()) || ring.has_one_link(problem);
            let stays = is_allowed && !ring.is_empty() && ring.ports().all(|hub| free[hub] > 0);
            ring.ports().for_each(|hub| free[hub] -= usize::from(stays));
            stays
        });
        let mut solution =
            RoutedSolution::new(self.context, RoutedDraft { rings, absent: vec![] }, &ports);
        let (mut inserter, mut rng) = (Inserter::default(), Rng::new(0));
        let mut left: Vec<Node> =
            problem.sites().filter(|&it| solution.ring_of[it].is_none()).collect();
        left.sort_by_key(|&site| -problem.demand(site).0);
        for site in left {
            let mut place = |speed| {
                inserter.place(
                    &mut solution,
                    site,
                    UNREACHED.cable_cost(),
                    (Target::Any, speed),
                    &mut rng,
                )
            };
            let is_placed = (self.budget.spent() && place(Speed::Fast)) || place(Speed::Thorough);
            if !is_placed {
                solution.draft.absent.push(site);
            }
            for (index, _) in solution.changed.iter().filter(|(_, old)| old.is_empty()) {
                memory.add(self.context.graph.duct_count(&solution.draft.rings[*index].routes))?;
            }
            solution.commit();
        }
        let RoutedSolution { mut router, mut draft, .. } = solution;
        draft.rings.iter_mut().for_each(|ring| router.assess_one_link(ring));
        Ok(RoutedDraft::from_iter([draft]))
    }

    /// The ring of as many of the group's sites as have routes and fit within the limits.
    fn ring(&self, router: &mut RingRouter, group: &DraftGroup) -> Result<RoutedRing, Error> {
        let (problem, ends, sites) = (self.context.problem, group.ends(), &group.sites);
        let kept: Vec<Node> =
            sites.iter().copied().filter(|&site| self.context.kept[site]).collect();
        let earlier = self.earlier.and_then(|earlier| earlier.ring(ends, sites));
        router.hurried = kept.is_empty() && self.budget.spent();
        let Some(held) = self.earlier.filter(|_| !kept.is_empty()) else {
            let mut ring = match earlier {
                Some(ring) => with_new_sites(router, ring, sites),
                None => {
                    in_order(router, ends, sites, &bisection_order(sites.len()), Order::Planned)
                }
            };
            // Under a deadline, the sites that are left out may get only a hurried insertion.
            if self.budget.spent() || self.budget.remaining().is_some() {
                add_passed_sites(router, &mut ring, sites);
            }
            if !self.budget.spent() {
                router.reroute(&mut ring);
            }
            self.trim(router, &mut ring);
            return Ok(ring);
        };
        let on_built_routes = earlier.is_some();
        let mut built = earlier.map_or_else(|| self.kept_in_order(router, ends, &kept), Ok)?;
        held.hold(&mut built, on_built_routes);
        let mut grown = vec![with_new_sites(router, built.clone(), sites)];
        // A built link that is in one new site's way may be about to get another, and so to move.
        if kept.len() < sites.len() && !self.budget.spent() {
            let mut anew =
                in_order(router, ends, sites, &bisection_order(sites.len()), Order::Fixed);
            if anew.sites().len() == sites.len() {
                anew.built.clone_from(&built.built);
                anew.restore_built();
                anew.measure(problem);
                grown.push(anew);
            }
        }
        let length = problem.real_length(built.length(problem));
        grown.push(built);
        grown.retain_mut(|ring| self.trim(router, ring));
        grown.iter_mut().for_each(|ring| router.assess(ring));
        let rank = |ring: &RoutedRing| (Reverse(ring.stops.len()), ring.penalised(problem));
        grown.into_iter().min_by_key(rank).ok_or_else(|| {
            Error::NotFound(format!(
                "the ring with `{}` that --keep holds is {length} long on its routes; it takes at \
                 least that --max-length, or leave out --keep",
                problem.id(kept[0]),
            ))
        })
    }

    /// Takes sites out until `ring` meets every rule, and tells whether that could be done.
    fn trim(&self, router: &mut RingRouter, ring: &mut RoutedRing) -> bool {
        while !(ring.is_within_limits(self.context.problem)
            && (ring.built.is_none() || self.context.graph.allows(ring)))
        {
            let Some(&last) = ring.sites().iter().rfind(|&&site| !self.context.kept[site]) else {
                return false;
            };
            router.remove(ring, |site| site == last);
        }
        true
    }

    /// The shortest ring found through all `sites` in their order.
    fn kept_in_order(
        &self,
        router: &mut RingRouter,
        ends: Ends,
        sites: &[Node],
    ) -> Result<RoutedRing, Error> {
        let mut rng = Rng::new(sites[0] as u64);
        let (mut sequence, mut best) = (bisection_order(sites.len()), None::<RoutedRing>);
        for attempt in 0..PARAMS.max_attempts {
            let mut ring = in_order(router, ends, sites, &sequence, Order::Fixed);
            router.reroute(&mut ring);
            if ring.sites().len() == sites.len()
                && best.as_ref().is_none_or(|it| ring.cycle_length < it.cycle_length)
            {
                best = Some(ring);
            }
            let is_good = best.as_ref().is_some_and(|it| {
                self.context.problem.limits.allow_length(it.length(self.context.problem))
            });
            if (is_good && attempt >= sites.len().min(PARAMS.enough_attempts))
                || self.budget.spent()
            {
                break;
            }
            sequence.shuffle(&mut rng);
        }
        best.ok_or_else(|| {
            Error::NotFound(format!(
                "no disjoint routes visit the sites of the ring with `{}` in the order that --keep \
                 holds; leave out --keep so that they can be reordered, or give --disjoint none",
                self.context.problem.id(sites[0])
            ))
        })
    }
}
