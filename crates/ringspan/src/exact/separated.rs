//! The optimum under a rule on separation. Which sites a dig cuts off depends on the order of a
//! ring's ducts, so every walk is tried, and not only every set of edges.
//!
//! How exposed a site is depends on the walk and on where it stops there, but not on the other sites.

use std::collections::BTreeMap;

use super::ports::cheapest;
use super::routed::{SiteSet, SizeLimits, group_cost, sites_of};
use crate::budget::Budget;
use crate::graph::bits::{members, subsets};
use crate::graph::shortest::{Arc, UNREACHED, Vertex};
use crate::model::{Cost, Ends, Feature, Length, Node, Problem, Support};
use crate::routing::graph::RoutingGraph;
use crate::routing::homing::allowed_ends;
use crate::routing::ring::{BuiltRing, Route, RoutedDraft, RoutedRing, ports};
use crate::routing::ring_router::RingRouter;
use crate::routing::separation::{Assessor, Circuit, Separation, SiteExposure};

/// What assessing a walk takes for each of its arcs, in steps.
const STEPS_PER_ARC: u64 = 10;
/// The steps between two looks at the clock.
const STOP_INTERVAL: u64 = 1 << 16;

pub(crate) fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts
        | DisjointRoutes
        | SiteLimit
        | LengthLimit
        | GroupLimit
        | GroupPrice
        | SeveralHubs
        | MissingLinks
        | Chains
        | DualHoming
        | Feature::Separation
        | Area => Support::Exact,
        // A lone link takes a shortest path, where a longer one might avoid a shared risk.
        OneLoneLink => Support::Relaxation,
        Cables | Trenches | BuiltLinks | Clearance | NoCrossings => Support::Relaxation,
        Mesh | Keep | FreeCable => Support::Unsupported,
    }
}

/// The design with the least cost and penalty, and whether none with as few sites at risk is
/// cheaper. `None` if there is no design, or the walks are beyond `limits`, or time runs out.
pub(crate) fn enumerate(
    problem: &Problem,
    graph: &RoutingGraph,
    limits: SizeLimits,
    budget: &Budget,
) -> Option<(RoutedDraft, bool)> {
    let mut homes: Vec<Ends> = problem.hubs().map(Ends::at).collect();
    let chains = allowed_ends(problem, &Vec::from_iter(problem.hubs())).into_iter();
    homes.extend(chains.filter(|ends| ends.second_hub().is_some()));
    let starts: Vec<Ends> = match problem.topology.through_hub() {
        true => homes.clone(),
        false => problem.sites().map(Ends::at).collect(),
    };
    let mut effort = Effort { steps: limits.walk_steps, budget };
    let mut assessor = graph.assessor()?;
    let walks = |&ends: &Ends| Walker::new(problem, graph, ends, &mut assessor, &mut effort).all();
    let walks: Vec<Vec<Walk>> = starts.iter().map(walks).collect::<Option<_>>()?;

    let separation = &*assessor.separation;
    let mut chooser = Chooser { problem, graph, separation, homes, starts, walks, effort };
    let best = chooser.best(true)?;
    let is_safe = chooser.walks.iter().flatten().all(|walk| walk.at_risk() == 0);
    let is_cheapest = is_safe || chooser.best(false)?.cost(problem) == best.cost(problem);
    Some((best, is_cheapest))
}

struct Effort<'a> {
    steps: u64,
    budget: &'a Budget<'a>,
}

impl Effort<'_> {
    /// `None` once the steps or the time are used up.
    fn spend(&mut self, steps: u64) -> Option<()> {
        let left = self.steps.checked_sub(steps)?;
        let is_due = left / STOP_INTERVAL != self.steps / STOP_INTERVAL;
        self.steps = left;
        (!is_due || !self.budget.spent()).then_some(())
    }
}

struct Walk {
    arcs: Vec<Arc>,
    length: Length,
    /// By site, if the walk passes it: its least exposure, and after how many arcs it has that.
    stops: Vec<Option<(SiteExposure, usize)>>,
}

impl Walk {
    fn sites_where(&self, test: impl Fn(SiteExposure) -> bool) -> SiteSet {
        let is_in = |stop: &Option<(SiteExposure, usize)>| stop.is_some_and(|it| test(it.0));
        self.stops.iter().rev().fold(0, |set, stop| set << 1 | usize::from(is_in(stop)))
    }

    fn at_risk(&self) -> SiteSet {
        self.sites_where(|exposure| exposure.is_at_risk)
    }
}

/// A depth-first search through the walks between two places.
struct Walker<'w, 'a, 'e> {
    problem: &'a Problem<'a>,
    graph: &'a RoutingGraph,
    ends: Ends,
    assessor: &'w mut Assessor,
    effort: &'w mut Effort<'e>,
    /// By edge and by vertex, how often the walk may still pass.
    edge_uses: Vec<u8>,
    vertex_uses: Vec<u8>,
    /// By vertex.
    sites_at: Vec<Vec<Node>>,
    arcs: Vec<Arc>,
    /// By the exposures of its sites, the shortest walk.
    found: BTreeMap<Vec<Option<SiteExposure>>, Walk>,
}

impl<'w, 'a, 'e> Walker<'w, 'a, 'e> {
    fn new(
        problem: &'a Problem,
        graph: &'a RoutingGraph,
        ends: Ends,
        assessor: &'w mut Assessor,
        effort: &'w mut Effort<'e>,
    ) -> Self {
        let [first, last] = graph.end_vertices(ends);
        let mut edge_uses: Vec<u8> =
            graph.edges.iter().map(|it| 1 + u8::from(it.reusable)).collect();
        let mut vertex_uses: Vec<u8> =
            graph.reusable_vertices.iter().map(|&it| if it { u8::MAX } else { 1 }).collect();
        let [edges, vertices] = graph.separators.between([first, last]);
        edges.into_iter().for_each(|edge| edge_uses[edge as usize] = 1);
        vertices.into_iter().for_each(|vertex| vertex_uses[vertex as usize] = 1);
        vertex_uses[first as usize] -= u8::from(first != last);
        let mut sites_at = vec![Vec::new(); graph.vertex_count()];
        problem.sites().for_each(|site| sites_at[graph.vertex(site) as usize].push(site));
        let (arcs, found) = Default::default();
        Self {
            problem,
            graph,
            ends,
            assessor,
            effort,
            edge_uses,
            vertex_uses,
            sites_at,
            arcs,
            found,
        }
    }

    fn all(mut self) -> Option<Vec<Walk>> {
        let start = self.graph.vertex(self.ends.first);
        self.visit(start, Length::ZERO, 0)?;
        Some(self.found.into_values().collect())
    }

    /// The walk has passed no site since it had `barren_from` arcs.
    fn visit(&mut self, here: Vertex, length: Length, barren_from: usize) -> Option<()> {
        let (graph, [first, last]) = (self.graph, self.graph.end_vertices(self.ends));
        // A ring is the same in both directions.
        let is_reversed =
            first == last && self.arcs.first() > self.arcs.last().map(|it| it ^ 1).as_ref();
        if here == last && !is_reversed {
            self.record(length)?;
        }
        if here == last && self.vertex_uses[here as usize] == 0 {
            return Some(());
        }
        for step in graph.steps(here) {
            self.effort.spend(1)?;
            let (edge, to, length) =
                (step.arc as usize / 2, step.to as usize, length + step.length);
            // A loop without a site only adds length and risk.
            let is_loop = self.arcs[barren_from..].iter().any(|&arc| graph.tail(arc) == step.to);
            if self.edge_uses[edge] == 0
                || self.vertex_uses[to] == 0
                || is_loop
                || !self.problem.limits.allow_length(length)
            {
                continue;
            }
            self.edge_uses[edge] -= 1;
            self.vertex_uses[to] -= 1;
            self.arcs.push(step.arc);
            let has_site = !self.sites_at[to].is_empty();
            self.visit(step.to, length, if has_site { self.arcs.len() } else { barren_from })?;
            self.arcs.pop();
            self.edge_uses[edge] += 1;
            self.vertex_uses[to] += 1;
        }
        Some(())
    }

    /// Assesses the walk as if it stopped wherever it can.
    fn record(&mut self, length: Length) -> Option<()> {
        self.effort.spend(STEPS_PER_ARC * self.arcs.len() as u64)?;
        let (graph, arcs, first_site) = (self.graph, &self.arcs, self.problem.sites().start);
        let passed = [graph.vertex(self.ends.first)].into_iter();
        let passed = passed.chain(arcs.iter().map(|&arc| graph.head(arc)));
        let (mut sites, mut cuts) = (Vec::new(), vec![0]);
        for (position, vertex) in passed.enumerate() {
            sites.extend(&self.sites_at[vertex as usize]);
            cuts.resize(sites.len() + 1, position);
        }
        cuts.push(arcs.len());
        let legs = cuts.windows(2).map(|cut| &arcs[cut[0]..cut[1]]).collect();
        let circuit = Circuit { ends: self.ends, sites, legs };
        let mut stops = vec![None; self.problem.sites().len()];
        for (index, exposure) in self.assessor.exposures(&circuit).into_iter().enumerate() {
            let (stop, best) =
                ((exposure, cuts[index + 1]), &mut stops[circuit.sites[index] - first_site]);
            *best = Some(best.map_or(stop, |best| stop.min(best)));
        }
        let key = stops.iter().map(|stop| stop.map(|it| it.0)).collect();
        if self.found.get(&key).is_none_or(|known| length < known.length) {
            self.found.insert(key, Walk { arcs: arcs.clone(), length, stops });
        }
        Some(())
    }
}

/// For one set of sites: a length with its penalty, that penalty's walk by its start and its number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    penalised: Cost,
    start: u32,
    walk: u32,
}

const NO_CHOICE: Choice = Choice { penalised: Cost(UNREACHED.0), start: 0, walk: 0 };

/// Picks a walk for each set of sites, and then the sets.
struct Chooser<'a> {
    problem: &'a Problem<'a>,
    graph: &'a RoutingGraph,
    separation: &'a Separation,
    homes: Vec<Ends>,
    /// The ends of the walks: the homes, or the gateways of spoked rings.
    starts: Vec<Ends>,
    walks: Vec<Vec<Walk>>,
    effort: Effort<'a>,
}

impl Chooser<'_> {
    /// Unless it `weighs_lengths`, only the number of sites at risk comes before the cost.
    fn best(&mut self, weighs_lengths: bool) -> Option<RoutedDraft> {
        let (problem, separation, budget) = (self.problem, self.separation, self.effort.budget);
        let weigh = |site: Node, exposure: SiteExposure| {
            let length = if weighs_lengths { exposure.length } else { Length::ZERO };
            separation.penalty(site, SiteExposure { length, ..exposure })
                - separation.penalty(site, SiteExposure::default())
        };
        let choices: Vec<Vec<Choice>> =
            (0..self.homes.len()).map(|home| self.choices(home, weigh)).collect::<Option<_>>()?;
        let mut router = RingRouter::new(problem, self.graph);
        let mut lone_penalty = |ends: Ends, site: Node| {
            let route = router.shortest(ends.first, site)?;
            let circuit = Circuit::lone(Ends::at(ends.first), site, [&route.arcs; 2]);
            Some(weigh(site, router.assessor.as_mut()?.exposures(&circuit)[0]))
        };
        let has_lone_links = problem.features.has(Feature::OneLoneLink);
        let lone_penalties: Vec<Vec<Option<Cost>>> = (self.homes.iter().filter(|_| has_lone_links))
            .map(|&ends| problem.sites().map(|site| lone_penalty(ends, site)).collect())
            .collect();
        let is_lone = |set: SiteSet| has_lone_links && set.is_power_of_two();
        let cost = |home: usize, set: SiteSet| {
            let ends = self.homes[home];
            if is_lone(set) {
                let penalty = lone_penalties[home][set.trailing_zeros() as usize]?;
                return Some(group_cost(problem, ends, set, Length::ZERO)? + penalty);
            }
            let choice = Some(choices[home][set]).filter(|&it| it != NO_CHOICE)?;
            // The length is within its limit, so only the other rules are left to check.
            group_cost(problem, ends, set, Length::ZERO)?;
            Some(choice.penalised + problem.group_cost)
        };
        let (sites, stop) = (problem.sites().len(), || budget.spent());
        let groups = cheapest(sites, &self.homes, 0, &ports(problem), cost, &stop).ok()??;
        let ring = |(home, set): (usize, SiteSet)| {
            let mut ring = match is_lone(set) {
                true => router.shortest_lone(self.homes[home], sites_of(problem, set)[0])?,
                false => self.ring(home, set, choices[home][set]),
            };
            router.assess(&mut ring);
            router.assess_one_link(&mut ring);
            Some(ring)
        };
        Some(RoutedDraft {
            rings: groups.into_iter().map(ring).collect::<Option<_>>()?,
            absent: vec![],
        })
    }

    /// By set of sites, the best walk of one home.
    fn choices(
        &mut self,
        home: usize,
        weigh: impl Fn(Node, SiteExposure) -> Cost,
    ) -> Option<Vec<Choice>> {
        let (problem, first_site) = (self.problem, self.problem.sites().start);
        let through_hub = problem.topology.through_hub();
        let mut all = vec![NO_CHOICE; 1 << problem.sites().len()];
        for start in if through_hub { home..home + 1 } else { 0..self.starts.len() } {
            let spoke = problem.length(self.homes[home].first, self.starts[start].first);
            let mut choices = vec![NO_CHOICE; all.len()];
            for (number, walk) in self.walks[start].iter().enumerate() {
                let length = walk.length + if through_hub { Length::ZERO } else { spoke };
                if !problem.limits.allow_length(length) {
                    continue;
                }
                let (passed, at_risk) = (walk.sites_where(|_| true), walk.at_risk());
                self.effort.spend(1 << at_risk.count_ones())?;
                let penalty = |bit: usize| walk.stops[bit].map(|it| weigh(first_site + bit, it.0));
                let penalties: Vec<Cost> =
                    (0..walk.stops.len()).map(|it| penalty(it).unwrap_or_default()).collect();
                for served in subsets(at_risk) {
                    let penalised =
                        length.cable_cost() + members(served).map(|it| penalties[it]).sum();
                    let choice = &mut choices[passed & !at_risk | served];
                    *choice =
                        Choice { penalised, start: start as u32, walk: number as u32 }.min(*choice);
                }
            }
            // A ring need not stop at every site that it passes, but at its gateway.
            for set in (0..all.len()).rev().filter(|set| through_hub || set >> start & 1 == 1) {
                for fewer in members(set).map(|bit| set ^ (1 << bit)) {
                    choices[fewer] = choices[fewer].min(choices[set]);
                }
                all[set] = all[set].min(choices[set]);
            }
        }
        Some(all)
    }

    fn ring(&self, home: usize, set: SiteSet, choice: Choice) -> RoutedRing {
        let (problem, ends) = (self.problem, self.homes[home]);
        let walk = &self.walks[choice.start as usize][choice.walk as usize];
        let first = self.starts[choice.start as usize].first;
        let position = |&stop: &Node| {
            let bit = stop.checked_sub(problem.sites().start).filter(|_| stop != first);
            bit.and_then(|bit| walk.stops[bit]).map_or(0, |it| it.1)
        };
        let mut stops = sites_of(problem, set);
        stops.retain(|&site| site != first);
        stops.sort_by_key(position);
        stops.insert(0, first);
        let cuts: Vec<usize> = stops.iter().map(position).chain([walk.arcs.len()]).collect();
        let routes = cuts.windows(2).map(|cut| Route::new(self.graph, &walk.arcs[cut[0]..cut[1]]));
        // The safest gateway need not be the nearest, so it is held like a built one.
        let built = problem.topology.closes_at_gateway().then(|| {
            let spoke = Some((first, problem.length(ends.first, first)));
            BuiltRing { sites: stops.iter().copied().collect(), spoke, ..BuiltRing::default() }
                .into()
        });
        let mut ring =
            RoutedRing { built, ..RoutedRing::new(problem, ends, stops, routes.collect()) };
        ring.measure(problem);
        ring
    }
}
