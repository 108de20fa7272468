//! Puts a site where it adds least: into a link, on a site of a tree, or into a group of its own.
//!
//! A ball grows around the site under marginal weights. It ranks the links that pass through it,
//! and guides the search for the true detours of the best few.

use std::ops::Range;

use super::group::{Group, Link};
use super::rehoming::closing_hub;
use super::router::{PricedRouter, Window};
use super::solution::PricedSolution;
use crate::graph::shortest::{OutArc, UNREACHED, Vertex};
use crate::model::{Cost, Ends, Length, Load, Node};
use crate::params::params;
use crate::routing::ring::Route;
use crate::search::engine::Rng;

params! {
    const PARAMS: InsertionParams {
        /// The vertices of the first ball that is more than the site's own.
        ball: usize = 32,
        /// A ball without a place for the site grows by this factor.
        growth: usize = 4,
        /// Up to this size, under a ceiling. A place further off is seldom worth its search.
        max_ball: usize = 128,
        /// The same for the way to a hub.
        max_hub_ball: usize = 1_000,
        /// Detours that are routed, once one has been found, and at most.
        tries: usize = 3,
        max_tries: usize = 8,
        /// Arcs by which a detour may leave its link outside the ball.
        margin: usize = 2,
        /// The chance to overlook a place, which varies the result.
        blink_probability: f64 = 0.03,
        /// The chance to pass over a hub, as the best one for a group need not be so for one site.
        other_hub_probability: f64 = 0.2,
    }
}

/// A cost that no design reaches. Under it, a site is placed however far that takes.
pub(super) const NO_CEILING: Cost = Cost(UNREACHED.0 * 2);

/// A group with the site in it, and what the whole design then costs.
struct Insertion {
    cost: Cost,
    index: usize,
    group: Group,
}

pub(super) struct Inserter<'s, 'a> {
    solution: &'s mut PricedSolution<'a>,
    router: &'s mut PricedRouter<'a>,
    rng: &'s mut Rng,
    site: Node,
    /// The design must cost less than this with the site in it.
    ceiling: Cost,
    best: Option<Insertion>,
    /// Whether the search gives up far from the site.
    is_local: bool,
}

impl<'s, 'a> Inserter<'s, 'a> {
    pub fn new(
        solution: &'s mut PricedSolution<'a>,
        router: &'s mut PricedRouter<'a>,
        rng: &'s mut Rng,
        site: Node,
        ceiling: Cost,
    ) -> Self {
        Self { solution, router, rng, site, ceiling, best: None, is_local: ceiling < NO_CEILING }
    }

    /// Inserts the site, into none of the `busy` groups. Returns whether it found a place.
    pub fn anywhere(mut self, busy: &[usize], may_open: bool) -> bool {
        let (centre, before) = (self.solution.network.vertex(self.site), self.solution.cost());
        let mut size = 1;
        loop {
            let weights = self.router.weights(&self.solution.usage, Load::ZERO);
            let weight = |step: &OutArc| weights.of(step.arc, step.length);
            let has_more = self.router.ball.grow_to(size, centre, weight);
            self.try_groups(busy);
            // A cable that passes the site takes it for nothing, unless it needs a thicker type.
            let is_done = match &self.best {
                Some(best) => size > 1 || best.cost <= before + Cost(1),
                None => {
                    size > 1
                        && (self.router.ball.radius > self.room()
                            || (self.is_local && size >= PARAMS.max_ball))
                }
            };
            if is_done || !has_more {
                break;
            }
            size = (size * PARAMS.growth).max(PARAMS.ball);
        }
        if may_open || self.best.is_none() {
            self.try_new_group();
        }
        self.apply()
    }

    /// Gives the site a group of its own, if a hub has room for it.
    pub fn alone(mut self) -> bool {
        self.is_local = false;
        self.try_new_group();
        self.apply()
    }

    fn apply(self) -> bool {
        let Some(Insertion { cost, index, group }) = self.best else { return false };
        self.solution.replace(index, group);
        debug_assert_eq!(self.solution.cost(), cost);
        true
    }

    /// The weight that a better insertion may add.
    fn room(&self) -> Length {
        let room = (self.ceiling - self.solution.cost()).cable_length();
        let noise = Length((room.0.max(0) as f64 * f64::from(self.router.bias.noise)) as i64);
        (room + noise).min(UNREACHED)
    }

    fn offer(&mut self, index: usize, group: Group) {
        let group = group.measured(self.solution.network);
        if self.solution.network.problem.limits.allow(group.stats) {
            let cost = self.solution.cost_with(index, &group);
            if cost < self.ceiling {
                (self.ceiling, self.best) = (cost, Some(Insertion { cost, index, group }));
            }
        }
    }

    fn try_groups(&mut self, busy: &[usize]) {
        let problem = self.solution.network.problem;
        let added = problem.stats(&[self.site]);
        let mut groups = self.solution.groups_near(&self.router.ball.vertices);
        groups.retain(|index| {
            let group = &self.solution.groups()[*index];
            let is_open = !group.is_empty() && !group.is_mesh && !busy.contains(index);
            is_open && problem.limits.allow(group.stats.with_length(Length::ZERO) + added)
        });
        if !problem.topology.has_rings() {
            self.try_leaves(&groups);
        } else if problem.topology.through_hub() && self.router.ball.vertices.len() > 1 {
            let is_lone = |index: &mut usize| self.solution.groups()[*index].links.len() == 1;
            let mut lone: Vec<usize> = groups.extract_if(.., is_lone).collect();
            let distance = |index: usize| {
                self.router
                    .ball
                    .estimate(self.solution.network.vertex(self.solution.groups()[index].sites[0]))
            };
            lone.sort_by_key(|&index| distance(index));
            lone.into_iter().take(PARAMS.tries).for_each(|index| self.try_lone_link(index));
        }
        self.try_links(&groups);
    }

    fn try_links(&mut self, groups: &[usize]) {
        let network = self.solution.network;
        let mut ranked = Vec::new();
        for &index in groups {
            let links = &self.solution.groups()[index].links;
            if network.problem.topology.through_hub() && links.len() == 1 {
                continue;
            }
            let first = usize::from(network.problem.topology.closes_at_gateway());
            for (position, link) in links.iter().enumerate().skip(first) {
                if let Some((estimate, arcs)) = self.estimate(link) {
                    ranked.push((
                        estimate,
                        self.rng.word(),
                        Window { group: index, link: position, arcs },
                    ));
                }
            }
        }
        ranked.sort_unstable_by_key(|it| (it.0, it.1));
        for (tried, (estimate, _, window)) in ranked.iter().enumerate().take(PARAMS.max_tries) {
            let is_enough = self.best.is_some() && tried >= PARAMS.tries;
            if is_enough || (*estimate >= self.room() && !network.has_catalogue()) {
                break;
            }
            if self.rng.chance(PARAMS.blink_probability) {
                continue;
            }
            let (room, mut group) = (self.room(), self.solution.groups()[window.group].clone());
            let usage = &mut self.solution.usage;
            if let Some(links) = self.router.detour(usage, &group, window, self.site, room) {
                group.sites.insert(window.link, self.site);
                group.links.splice(window.link..=window.link, links);
                self.offer(window.group, group);
            }
        }
    }

    /// For a link through the ball: the least that a detour from it adds, and the arcs to give up.
    fn estimate(&self, link: &Link) -> Option<(Length, Range<usize>)> {
        let (network, ball) = (self.solution.network, &self.router.ball);
        let inside = |&at: &usize| ball.distance(link.vertex_at(network, at)).is_some();
        let first = (0..=link.route.arcs.len()).find(inside)?;
        let last = (first..=link.route.arcs.len()).rfind(inside)?;
        let weights = self.router.weights(&self.solution.usage, link.load);
        // `leaving` is the least of a way to the site from an earlier vertex, less the arcs since.
        let (mut leaving, mut least) = (UNREACHED, UNREACHED);
        for at in first..=last {
            if at > first {
                let arc = link.route.arcs[at - 1];
                leaving -= weights.beside(1, arc, network.graph.edge(arc).length);
            }
            let distance = ball.estimate(link.vertex_at(network, at));
            leaving = leaving.min(distance);
            // Where links may share a trench, the way back is dug already.
            least = least.min(leaving + if network.is_disjoint { distance } else { Length::ZERO });
        }
        Some((least.max(Length::ZERO), link.window(first, last, PARAMS.margin)))
    }

    /// Closes a hub ring that has one lone link, to try the site in it.
    fn try_lone_link(&mut self, index: usize) {
        let mut group = self.solution.groups()[index].clone();
        let Some(hub) = closing_hub(self.solution, &group, self.site, self.rng) else { return };
        let Some(link) = self.router.closing_link(&self.solution.usage, &group, hub) else {
            return;
        };
        group.links.push(link);
        group.second_hub = Some(hub).filter(|&it| it != group.hub);
        let savepoint = self.solution.savepoint();
        if self.solution.try_replace(index, group) {
            // The new link made some edges lighter, so the ball's distances no longer bound them.
            let (size, centre) = (self.router.ball.vertices.len(), self.router.ball.vertices[0]);
            let weights = self.router.weights(&self.solution.usage, Load::ZERO);
            self.router.ball.grow_to(size, centre, |step| weights.of(step.arc, step.length));
            self.try_links(&[index]);
            self.solution.roll_back(savepoint);
        }
    }

    /// Hangs the site on the nearest sites of these trees.
    fn try_leaves(&mut self, groups: &[usize]) {
        let network = self.solution.network;
        let places = self.router.ball.vertices.iter().flat_map(|&vertex| network.places_at(vertex));
        let with_group = |&place: &Node| Some((place, self.solution.group_of(place)?));
        let parents =
            places.filter_map(with_group).filter(|it| groups.binary_search(&it.1).is_ok());
        for (parent, index) in parents.take(PARAMS.tries).collect::<Vec<_>>() {
            let mut group = self.solution.groups()[index].clone();
            group.sites.push(self.site);
            group.links.push(Link::new(parent, self.site, self.route_from(network.vertex(parent))));
            self.offer(index, group);
        }
    }

    fn route_from(&self, vertex: Vertex) -> Route {
        let weights = self.router.weights(&self.solution.usage, Load::ZERO);
        let arcs = self.router.ball.path_from(vertex, |step| weights.of(step.arc, step.length));
        Route::new(self.solution.network.graph, &arcs)
    }

    /// Tries the nearest hub with a free port, and a few further ones.
    fn try_new_group(&mut self) {
        let (network, site) = (self.solution.network, self.site);
        let problem = network.problem;
        let spokes = problem.lone_spokes();
        let least =
            network.rate(Load::ZERO).of(problem.nearest_hub(site).1.cable_length()) * spokes;
        let mut tried = Vec::new();
        while tried.len() < PARAMS.tries.min(problem.hubs().len()) {
            let room = self.room() - problem.group_cost.cable_length();
            let is_open = |hub: &Node| self.solution.has_free_port(*hub) && !tried.contains(hub);
            if least.cable_length() >= room || !problem.hubs().any(|hub| is_open(&hub)) {
                return;
            }
            let hub_at = |vertex| network.places_at(vertex).iter().copied().find(is_open);
            let weights = self.router.weights(&self.solution.usage, Load::ZERO);
            let weight = |step: &OutArc| weights.of(step.arc, step.length);
            let mut left = if self.is_local { PARAMS.max_hub_ball } else { usize::MAX };
            let is_last = |vertex, distance| {
                left -= 1;
                distance >= room || left == 0 || hub_at(vertex).is_some()
            };
            let last = self.router.ball.grow([network.vertex(site)], weight, is_last);
            let Some(hub) = last.and_then(hub_at) else { return };
            tried.push(hub);
            if self.best.is_none()
                && tried.len() < problem.hubs().len()
                && self.rng.chance(PARAMS.other_hub_probability)
            {
                continue;
            }
            if spokes == 2 {
                // The ball holds the hubs that were tried before, so a chain may begin at those.
                let pairs = tried.iter().map(|&first| Ends { first, last: hub });
                for ends in pairs.filter(|&ends| problem.allows(ends)) {
                    let usage = &mut self.solution.usage;
                    if let Some(links) = self.router.lone_ring(usage, ends, site, room) {
                        self.offer_alone(ends, links.into());
                    }
                }
            } else {
                let mut links = vec![Link::new(hub, site, self.route_from(network.vertex(hub)))];
                if problem.topology.closes_at_gateway() {
                    links.push(Link::new(site, site, Route::default()));
                }
                self.offer_alone(Ends::at(hub), links);
            }
        }
    }

    fn offer_alone(&mut self, ends: Ends, links: Vec<Link>) {
        let index = self.solution.vacancy();
        self.offer(index, Group::new(ends, vec![self.site], links));
    }
}
