//! Finds new routes for part of a link, at marginal cost and out of the way of the rest of its ring.

use std::ops::Range;

use super::ball::Ball;
use super::group::{Group, Link};
use super::network::PricedNetwork;
use super::usage::Usage;
use super::weights::{Bias, Towards, Weights};
use crate::graph::disjoint::{PathFinder, PathLimit};
use crate::graph::landmarks::Guide;
use crate::graph::shortest::{Arc, NONE, OutArc, UNREACHED, Vertex, reversed};
use crate::model::{Cost, Ends, Length, Load, Node};
use crate::params::params;
use crate::routing::ring::Route;
use crate::routing::separation::{Circuit, Gap};

params! {
    const PARAMS: RouterParams {
        /// A search that may fail gives up after this many vertices,
        expansions: usize = 300,
        /// and so many more for each arc that it is to replace.
        expansions_per_arc: usize = 30,
        /// A new route stays within so many times the old one's length of its end. Dug trenches are
        /// so cheap that a search would otherwise follow them through the whole network.
        reach: i64 = 3,
    }
}

/// Some arcs in a row of one link of one group.
#[derive(Clone, Debug)]
pub(super) struct Window {
    pub group: usize,
    pub link: usize,
    pub arcs: Range<usize>,
}

pub(super) struct PricedRouter<'a> {
    network: &'a PricedNetwork<'a>,
    pub bias: Bias,
    pub ball: Ball<'a>,
    paths: PathFinder<'a>,
    /// By vertex, where it stands in the route that is being joined.
    positions: Vec<u32>,
}

impl<'a> PricedRouter<'a> {
    pub fn new(network: &'a PricedNetwork) -> Self {
        let graph = network.graph;
        let positions = vec![NONE; graph.vertex_count()];
        Self {
            network,
            bias: Bias::NONE,
            ball: Ball::new(graph),
            paths: PathFinder::new(graph),
            positions,
        }
    }

    /// Vertices expanded so far.
    pub fn work(&self) -> u64 {
        self.paths.work + self.ball.work
    }

    /// For a cable that carries `load`.
    pub fn weights<'u>(&self, usage: &'u Usage, load: Load) -> Weights<'u> {
        Weights { usage, rate: self.network.rate(load), bias: self.bias }
    }

    /// The route along these paths in turn, without the loops that they make.
    pub fn join(&mut self, paths: &[&[Arc]]) -> Route {
        let graph = self.network.graph;
        let mut arcs: Vec<Arc> = Vec::with_capacity(paths.iter().map(|path| path.len()).sum());
        for &arc in paths.iter().copied().flatten() {
            self.positions[graph.tail(arc) as usize] = arcs.len() as u32;
            arcs.push(arc);
            // Positions are never cleared, so one counts only if the route bears it out.
            let (head, earlier) =
                (graph.head(arc), self.positions[graph.head(arc) as usize] as usize);
            if arcs.get(earlier).is_some_and(|&onwards| graph.tail(onwards) == head) {
                arcs.truncate(earlier);
            }
        }
        Route::new(graph, &arcs)
    }

    /// A lighter route for the link, which differs only within the window. Its arcs are lifted.
    pub fn reroute(&mut self, usage: &Usage, group: &Group, window: &Window) -> Option<Route> {
        let (network, link) = (self.network, &group.links[window.link]);
        let (graph, weights) = (network.graph, self.weights(usage, link.load));
        let old = &link.route.arcs[window.arcs.clone()];
        let weight = old.iter().map(|&arc| weights.of(arc, graph.edge(arc).length)).sum();
        let [start, end] = self.close_all_but(group, window);
        let (goal, reach) = (&network.landmarks[end as usize], graph.length(old) * PARAMS.reach);
        let is_local = graph.vertex_count() > PARAMS.expansions;
        let guide = Towards {
            vertex: end,
            weight: |step: &OutArc| weights.of(step.arc, step.length),
            estimate: |vertex: Vertex| match network.landmarks[vertex as usize].gap(goal) {
                gap if is_local && gap > reach => UNREACHED,
                gap => Length((gap.0 as f64 * weights.rate.0) as i64),
            },
        };
        let (limit, arcs) = (limit(weight, old.len()), &link.route.arcs);
        let mut path = self.paths.path(start, &guide, limit)?;
        if let Some(mut assessor) = network.assessor()
            && let Some(leg) = leg_of(network, group, window)
        {
            let rest = [&arcs[..window.arcs.start], &arcs[window.arcs.end..]].concat();
            let (mut circuit, penalty) = (group.circuit(network), group.penalty);
            circuit.legs[leg] = &rest;
            let gap = Gap { circuit, legs: [leg], starts: [start], replaced: old.into(), penalty };
            let close = |paths: &mut PathFinder| close_others(paths, network, group, window);
            let steered = assessor.steer(&mut self.paths, close, &gap, &guide, limit, [path]);
            [path] = (steered.1 <= penalty).then_some(steered.0)?;
        }
        Some(self.join(&[&arcs[..window.arcs.start], &path, &arcs[window.arcs.end..]]))
    }

    /// The two links that would take the place of one to bring in `site`, at the centre of the
    /// ball. They leave the old route only within the window, and add less than `room` to its weight.
    pub fn detour(
        &mut self,
        usage: &mut Usage,
        group: &Group,
        window: &Window,
        site: Node,
        room: Length,
    ) -> Option<[Link; 2]> {
        let (network, link) = (self.network, &group.links[window.link]);
        let (arcs, vertex) = (&link.route.arcs, network.vertex(site));
        let passed =
            (window.arcs.start..=window.arcs.end).find(|&at| link.vertex_at(network, at) == vertex);
        let routes = match passed {
            Some(at) => [&arcs[..at], &arcs[at..]].map(|arcs| Route::new(network.graph, arcs)),
            None => {
                let old = &arcs[window.arcs.clone()];
                usage.lift(old);
                let weights = self.weights(usage, link.load);
                let weight: Length =
                    old.iter().map(|&arc| weights.of(arc, network.graph.edge(arc).length)).sum();
                let limit = limit(weight + room, old.len() + self.ball.vertices.len() / 8);
                let ends = self.close_all_but(group, window);
                let passes_twice = network.is_disjoint
                    && ends[0] == ends[1]
                    && !self.paths.is_reusable(ends[0])
                    && group.links[group.disjoint_links(network)]
                        .iter()
                        .any(|it| !it.route.arcs.is_empty());
                let mut paths =
                    if passes_twice { None } else { self.two_paths(usage, link.load, ends, limit) };
                if !network.assessors.is_empty()
                    && let Some(leg) = leg_of(network, group, window)
                {
                    let (mut circuit, penalty) = (group.circuit(network), group.penalty);
                    circuit.sites.insert(leg, site);
                    let rest = [&arcs[..window.arcs.start], &arcs[window.arcs.end..]];
                    circuit.legs.splice(leg..=leg, rest);
                    let legs = [leg, leg + 1];
                    let gap = Gap { circuit, legs, starts: ends, replaced: old.into(), penalty };
                    let close =
                        |paths: &mut PathFinder| close_others(paths, network, group, window);
                    let weights = self.weights(usage, link.load);
                    paths = paths.map(|it| self.steer(weights, close, &gap, limit, it));
                }
                usage.lay(old);
                let [there, back] = paths?;
                let back: Vec<Arc> = reversed(&back).collect();
                [
                    self.join(&[&arcs[..window.arcs.start], &there]),
                    self.join(&[&back, &arcs[window.arcs.end..]]),
                ]
            }
        };
        let [there, back] = routes;
        Some([Link::new(link.from, site, there), Link::new(site, link.to, back)])
    }

    /// The links of a ring or chain through `site`, at the centre of the ball.
    pub fn lone_ring(
        &mut self,
        usage: &mut Usage,
        ends: Ends,
        site: Node,
        room: Length,
    ) -> Option<[Link; 2]> {
        let (network, limit) = (self.network, PathLimit { length: room, expansions: usize::MAX });
        let (starts, centre) = (network.end_vertices(ends), network.vertex(site));
        let (graph, load) = (network.graph, network.problem.demand(site));
        self.paths.open_for(starts);
        let [there, back] = if starts.contains(&centre) {
            let weights = self.weights(usage, load);
            let mut path = |start| match start == centre {
                true => Some(Vec::new()),
                false => self.unguided_path(weights, [start, centre], limit),
            };
            [path(starts[0])?, path(starts[1])?]
        } else {
            let shortest = self.two_paths(usage, load, starts, limit)?;
            let circuit = Circuit::lone(ends, site, [&[]; 2]);
            let gap = Gap { circuit, legs: [0, 1], starts, replaced: vec![], penalty: Cost::ZERO };
            self.steer(
                self.weights(usage, load),
                |paths| paths.open_for(starts),
                &gap,
                limit,
                shortest,
            )
        };
        Some([
            Link::new(ends.first, site, Route::new(graph, &there)),
            Link::new(site, ends.last, Route::backwards(graph, &back)),
        ])
    }

    /// The link to `hub` that closes a hub ring which so far has one lone link.
    pub fn closing_link(&mut self, usage: &Usage, group: &Group, hub: Node) -> Option<Link> {
        let (network, lone) = (self.network, &group.links[0]);
        self.paths.open_for(network.end_vertices(Ends { first: lone.from, last: hub }));
        if network.is_disjoint {
            self.paths.close(&lone.route.arcs);
        }
        let limit = limit(UNREACHED, lone.route.arcs.len());
        let ends = [lone.to, hub].map(|end| network.vertex(end));
        let path = self.unguided_path(self.weights(usage, lone.load), ends, limit)?;
        Some(Link::new(lone.to, hub, Route::new(network.graph, &path)))
    }

    /// The lightest route for a link that has none yet. It takes the place of so many `arcs`.
    pub fn new_route(
        &mut self,
        usage: &Usage,
        group: &Group,
        link: usize,
        arcs: usize,
    ) -> Option<Route> {
        let (network, Link { from, to, load, .. }) = (self.network, &group.links[link]);
        let window = Window { group: 0, link, arcs: 0..0 };
        self.close_all_but(group, &window);
        let (weights, end) = (self.weights(usage, *load), network.vertex(*to));
        let gap = |vertex: Vertex| {
            network.landmarks[vertex as usize].gap(&network.landmarks[end as usize])
        };
        let guide = Towards {
            vertex: end,
            weight: |step: &OutArc| weights.of(step.arc, step.length),
            estimate: |vertex| Length((gap(vertex).0 as f64 * weights.rate.0) as i64),
        };
        let (start, limit) = (network.vertex(*from), limit(UNREACHED, 2 * arcs));
        let mut path = self.paths.path(start, &guide, limit)?;
        if let Some(mut assessor) = network.assessor() {
            let (circuit, penalty) = (group.circuit(network), Cost::ZERO);
            let gap = Gap { circuit, legs: [link], starts: [start], replaced: vec![], penalty };
            let close = |paths: &mut PathFinder| close_others(paths, network, group, &window);
            [path] = assessor.steer(&mut self.paths, close, &gap, &guide, limit, [path]).0;
        }
        Some(Route::new(network.graph, &path))
    }

    /// Paths from both starts to the centre of the ball; disjoint ones if the rules ask for it.
    fn two_paths(
        &mut self,
        usage: &mut Usage,
        load: Load,
        starts: [Vertex; 2],
        limit: PathLimit,
    ) -> Option<[Vec<Arc>; 2]> {
        let guide = to_centre(&self.ball, self.weights(usage, load));
        if self.network.is_disjoint {
            return self.paths.pair(starts, &guide, limit);
        }
        // The second path may share the trench of the first.
        let (first, centre) = ((self.bias.seed & 1) as usize, guide.vertex());
        let mut paths = [Vec::new(), Vec::new()];
        paths[first] = self.paths.path(starts[first], &guide, limit)?;
        drop(guide);
        usage.lay(&paths[first]);
        let second =
            self.unguided_path(self.weights(usage, load), [starts[1 - first], centre], limit);
        usage.lift(&paths[first]);
        paths[1 - first] = second?;
        Some(paths)
    }

    /// The `shortest` paths to the centre of the ball, or ones that keep more distance.
    fn steer(
        &mut self,
        weights: Weights,
        close: impl Fn(&mut PathFinder),
        gap: &Gap<2>,
        limit: PathLimit,
        shortest: [Vec<Arc>; 2],
    ) -> [Vec<Arc>; 2] {
        let Some(mut assessor) = self.network.assessor() else { return shortest };
        assessor
            .steer(&mut self.paths, close, gap, &to_centre(&self.ball, weights), limit, shortest)
            .0
    }

    fn unguided_path(
        &mut self,
        weights: Weights,
        [start, vertex]: [Vertex; 2],
        limit: PathLimit,
    ) -> Option<Vec<Arc>> {
        let weight = |step: &OutArc| weights.of(step.arc, step.length);
        self.paths.path(start, &Towards { vertex, weight, estimate: |_| Length::ZERO }, limit)
    }

    /// Closes what a route in the window's place may not use, and returns the window's ends.
    fn close_all_but(&mut self, group: &Group, window: &Window) -> [Vertex; 2] {
        close_others(&mut self.paths, self.network, group, window);
        let link = &group.links[window.link];
        [window.arcs.start, window.arcs.end].map(|at| link.vertex_at(self.network, at))
    }
}

fn close_others(paths: &mut PathFinder, network: &PricedNetwork, group: &Group, window: &Window) {
    let (link, ring) = (&group.links[window.link], group.disjoint_links(network));
    paths.open_for(network.end_vertices(group.ends()));
    if ring.contains(&window.link) {
        ring.filter(|&it| it != window.link)
            .for_each(|it| paths.close(&group.links[it].route.arcs));
        paths.close(&link.route.arcs[..window.arcs.start]);
        paths.close(&link.route.arcs[window.arcs.end..]);
    }
}

/// The window's leg in the group's circuit, unless it lies in a spoke or a lone link.
fn leg_of(network: &PricedNetwork, group: &Group, window: &Window) -> Option<usize> {
    window.link.checked_sub(group.disjoint_links(network).start).filter(|_| group.links.len() > 1)
}

fn to_centre<'g>(ball: &'g Ball, weights: Weights<'g>) -> impl Guide + 'g {
    Towards {
        vertex: ball.vertices[0],
        weight: move |step: &OutArc| weights.of(step.arc, step.length),
        estimate: |vertex| ball.estimate(vertex),
    }
}

fn limit(length: Length, arcs: usize) -> PathLimit {
    PathLimit { length, expansions: PARAMS.expansions + PARAMS.expansions_per_arc * arcs }
}
