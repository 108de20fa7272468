//! Anneals the set of trenches, with an estimate in place of the groups.

use rand::seq::SliceRandom;

use super::model::CableModel;
use super::pairs::PairDistances;
use super::subgraph::Subgraph;
use crate::budget::Budget;
use crate::graph::disjoint::{PathFinder, PathLimit};
use crate::graph::shortest::{Arc, OutArc, UNREACHED, Vertex};
use crate::model::{Cost, Length};
use crate::params::params;
use crate::search::engine::{Cooling, Effort, Rng};
use crate::search::trenches::ball::Ball;
use crate::search::trenches::network::PricedNetwork;
use crate::search::trenches::weights::{Bias, Towards};

params! {
    const PARAMS: PlanParams {
        /// The most vertices around a centre whose trenches are filled.
        cleared: usize = 16,
        /// How often only a few of them are, and how many at most.
        few_probability: f64 = 0.7,
        few: usize = 3,
        /// How often one filled trench may not be dug again in the same step.
        ban_probability: f64 = 0.5,
        /// How often a step opens a trench instead, and how many near ends it passes over on average.
        open_probability: f64 = 0.2,
        skipped: f64 = 2.0,
        /// A new way is weighed as if it held up to so many full cables.
        cables: f64 = 2.0,
        /// In multiples of the price of the trenches for each site.
        cooling: Cooling = Cooling { from: 0.5, to: 0.03 },
        /// Each edge's price is raised by at most this fraction when paths are sought.
        noise: f32 = 1.0,
    }
}

pub(in crate::search::trenches) struct Planner<'a> {
    network: &'a PricedNetwork<'a>,
    model: &'a CableModel,
    trenches: Subgraph<'a>,
    distances: PairDistances<'a>,
    paths: PathFinder<'a>,
    ball: Ball<'a>,
    rng: Rng,
    /// The sites that the last estimate found without their ways, each with its hub.
    unserved: Vec<[Vertex; 2]>,
}

impl<'a> Planner<'a> {
    /// It starts from the edges that `dug` picks, which need not serve any site.
    pub fn new(network: &'a PricedNetwork, model: &'a CableModel, dug: &[bool], rng: Rng) -> Self {
        let graph = network.graph;
        let edges = graph.edges.iter().zip(&network.digging);
        let prices =
            edges.map(|(edge, &digging)| digging + model.local_rate.of(edge.length)).collect();
        Self {
            network,
            model,
            trenches: Subgraph::new(network, prices, dug),
            distances: PairDistances::new(graph),
            paths: PathFinder::new(graph),
            ball: Ball::new(graph),
            rng,
            unserved: Vec::new(),
        }
    }

    /// By edge, whether the best plan met digs it. `None` if the time ends before there is any.
    pub fn run(mut self, effort: Effort, budget: &Budget) -> Option<Vec<bool>> {
        let mut meter = effort.start();
        let sites: usize = self.model.homes.iter().map(|home| home.sites.len()).sum();
        let mut cost = self.repair(Bias::NONE, budget).filter(|_| sites > 0)?;
        let (mut best, mut counted) = ((cost, self.trenches.is_dug.clone()), 0);
        while meter.progress() < 1.0 && !budget.spent() {
            self.trenches.journal.clear();
            let temperature =
                PARAMS.cooling.at(meter.progress()) * self.trenches.cost.0 as f64 / sites as f64;
            let threshold = cost + Cost((temperature * self.rng.exponential()) as i64 + 1);
            match self.step(budget).filter(|&new| new < threshold) {
                Some(new) => cost = new,
                None => self.trenches.roll_back(0),
            }
            if cost < best.0 {
                best = (cost, self.trenches.is_dug.clone());
            }
            let work = self.paths.work + self.distances.work + self.ball.work + 1;
            meter.count((work - std::mem::replace(&mut counted, work - 1)) as f64);
        }
        Some(best.1)
    }

    fn step(&mut self, budget: &Budget) -> Option<Cost> {
        let home = &self.model.homes[self.rng.below(self.model.homes.len())];
        let site = self.rng.pick(&home.sites).0;
        let noise = PARAMS.noise * self.rng.uniform() as f32;
        let mut bias = Bias { noise, seed: self.rng.word() as u32, ..Bias::NONE };
        if self.rng.chance(PARAMS.open_probability) {
            self.open(site, bias);
        } else {
            bias.banned = self.ruin(site).map(|arc| (arc, self.trenches.cost.0 as f32));
        }
        let filled = self
            .trenches
            .journal
            .iter()
            .filter(|&&arc| !self.trenches.is_dug[arc as usize / 2])
            .count();
        let cost = self.repair(bias, budget)?;
        Some(self.prune(filled, cost))
    }

    /// Fills trenches near `site`, and returns one of them that is not to be dug again.
    fn ruin(&mut self, site: Vertex) -> Option<Arc> {
        let size = 1 + self.rng.below(PARAMS.cleared);
        self.ball.grow_to(size, site, |step| step.length);
        let steps =
            self.ball.vertices.iter().flat_map(|&vertex| &self.trenches.steps[vertex as usize]);
        let mut arcs: Vec<Arc> = steps.map(|step| step.arc).collect();
        arcs.shuffle(&mut self.rng);
        if self.rng.chance(PARAMS.few_probability) {
            arcs.truncate(1 + self.rng.below(PARAMS.few));
        }
        arcs.iter().for_each(|&arc| self.trenches.fill(arc));
        arcs.first().copied().filter(|_| self.rng.chance(PARAMS.ban_probability))
    }

    /// Digs a new way from near `site` to some trench.
    fn open(&mut self, site: Vertex, bias: Bias) {
        let (trenches, rng) = (&mut self.trenches, &mut self.rng);
        self.ball.grow_to(1 + rng.below(PARAMS.cleared), site, |step| step.length);
        let start = *self
            .ball
            .vertices
            .iter()
            .rfind(|&&it| it == site || trenches.degree(it) > 0)
            .expect("the site");
        let weight = |step: &OutArc| match trenches.is_dug[step.arc as usize / 2] {
            true => UNREACHED,
            false => Length(
                bias.toll(step.arc, trenches.prices[step.arc as usize / 2].0 as f32) as i64 + 1,
            ),
        };
        let mut skipped = 1 + (rng.exponential() * PARAMS.skipped) as usize;
        let is_last = |vertex, _| {
            trenches.degree(vertex) > 0 && {
                skipped -= usize::from(vertex != start);
                skipped == 0
            }
        };
        if let Some(end) = self.ball.grow([start], weight, is_last) {
            self.ball.path_from(end, weight).into_iter().for_each(|arc| trenches.set(arc, true));
        }
    }

    /// The cost of trenches and cable, unless some sites are unserved.
    fn estimate(&mut self) -> Option<Cost> {
        let (mut cost, steps) = (self.trenches.cost, &self.trenches.steps);
        self.unserved.clear();
        for home in &self.model.homes {
            self.distances.find_paths(steps, home.hub);
            if self.model.needs_pairs {
                self.distances.find_pairs(steps, home.hub);
            }
            for &(site, rate) in &home.sites {
                match if self.model.needs_pairs {
                    self.distances.pair(site)
                } else {
                    self.distances.path(site)
                } {
                    Some(length) => cost += rate.of(length),
                    None => self.unserved.push([site, home.hub]),
                }
            }
        }
        self.unserved.is_empty().then_some(cost)
    }

    /// Gives unserved sites their lightest ways, in random order, and returns the cost.
    fn repair(&mut self, bias: Bias, budget: &Budget) -> Option<Cost> {
        let rate =
            self.model.trunk_rate.0 * self.rng.uniform() * self.rng.uniform() * PARAMS.cables;
        loop {
            if let Some(cost) = self.estimate() {
                return Some(cost);
            }
            if budget.spent() {
                return None;
            }
            let ([site, hub], trenches) = (self.rng.pick(&self.unserved), &self.trenches);
            let weight = |step: &OutArc| {
                let edge = step.arc as usize / 2;
                let toll = if trenches.is_dug[edge] {
                    0.0
                } else {
                    bias.toll(step.arc, trenches.prices[edge].0 as f32)
                };
                Length((step.length.0 as f64 * rate + f64::from(toll)) as i64)
            };
            let guide = Towards { vertex: hub, weight, estimate: |_| Length::ZERO };
            let limit = PathLimit { length: UNREACHED, expansions: usize::MAX };
            self.paths.open_all();
            let arcs = match self.model.needs_pairs {
                true => self.paths.pair([site; 2], &guide, limit)?.concat(),
                false => self.paths.path(site, &guide, limit)?,
            };
            arcs.into_iter().for_each(|arc| self.trenches.set(arc, true));
        }
    }

    /// Fills the key paths beside the new edges that do not pay, and returns the cost.
    fn prune(&mut self, filled: usize, mut cost: Cost) -> Cost {
        let (graph, needed) = (self.network.graph, 1 + usize::from(self.model.needs_pairs));
        let new = self.trenches.journal[filled..].to_vec();
        let mut forks: Vec<Vertex> = new.iter().flat_map(|&arc| graph.edge(arc).ends).collect();
        forks.retain(|&vertex| self.trenches.degree(vertex) > needed);
        forks.sort_unstable();
        forks.dedup();
        let mut steps: Vec<OutArc> =
            forks.iter().flat_map(|&it| &self.trenches.steps[it as usize]).copied().collect();
        steps.shuffle(&mut self.rng);
        // Old trenches go first, or the step would often just undo itself.
        steps.sort_by_key(|step| new.iter().any(|arc| arc / 2 == step.arc / 2));
        let mut tried = Vec::new();
        for step in steps {
            if !self.trenches.is_dug[step.arc as usize / 2] || tried.contains(&step.arc) {
                continue;
            }
            let last = self.trenches.follow(step);
            if [graph.tail(step.arc), last.to]
                .iter()
                .any(|&end| self.trenches.degree(end) <= needed)
            {
                continue;
            }
            tried.push(last.arc ^ 1);
            let savepoint = self.trenches.journal.len();
            self.trenches.fill(step.arc);
            match self.estimate().filter(|&less| less < cost) {
                Some(less) => cost = less,
                None => self.trenches.roll_back(savepoint),
            }
        }
        cost
    }
}
