//! Simulated annealing over groups, orders and routes together.

use std::cmp::Reverse;

use rand::seq::SliceRandom;

use super::group::{Group, PricedDraft};
use super::insertion::{Inserter, NO_CEILING};
use super::network::PricedNetwork;
use super::rehoming::move_end;
use super::relinking::{move_spoke, move_subtree};
use super::removal::remove;
use super::rerouting::{lift, relay, windows, windows_through};
use super::router::{PricedRouter, Window};
use super::ruin;
use super::solution::PricedSolution;
use super::weights::Bias;
use crate::budget::Budget;
use crate::graph::shortest::{Arc, UNREACHED, Vertex};
use crate::model::{Cost, Feature, Node};
use crate::params::params;
use crate::search::engine::{Cooling, Effort, Rng, Snapshot};

params! {
    const PARAMS: AnnealParams {
        /// The most sites that a step takes out around its centre,
        removed: usize = 6,
        /// or the most groups that lose a string, among those of so many sites.
        strings: usize = 4,
        neighbours: usize = 24,
        /// How often strings are taken, where a step leaves other cables alone.
        strings_probability: f64 = 0.7,
        /// The most absent sites that a step tries to place.
        absent: usize = 4,
        /// The most arcs by which a window reaches past the place of a change.
        margin: usize = 18,
        /// The most links that a step lifts. Near a hub there may be hundreds.
        windows: usize = 60,
        /// The most vertices around a centre in which all cables are lifted.
        cleared: usize = 120,
        /// How often a step moves a spoke or subtree, where the topology has them.
        relink_probability: f64 = 0.2,
        /// How often a step leads a chain to another hub, by itself or before its sites return.
        rehome_probability: f64 = 0.08,
        /// How often a whole group is taken out, a new one is forced, or new ones are avoided.
        dissolve_probability: f64 = 0.03,
        open_probability: f64 = 0.03,
        close_probability: f64 = 0.2,
        /// How often digging is discounted, and how often it is blurred, by at most `noise`.
        discount_probability: f64 = 0.3,
        noise_probability: f64 = 0.3,
        noise: f32 = 1.0,
        /// The charge for a trench that is to be emptied, in costs for each site.
        ban: f32 = 100.0,
        /// What a step costs beside its searches, in expanded vertices.
        work_per_step: f64 = 50.0,
    }
}

/// How one run anneals.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    /// In multiples of the design's cost for each site.
    pub cooling: Cooling,
    /// How often a step sets out to change the trenches, and not only the groups in them.
    pub trench_probability: f64,
}

pub(super) struct Annealer<'a> {
    solution: PricedSolution<'a>,
    router: PricedRouter<'a>,
    rng: Rng,
    digging: &'a [Cost],
    /// All that this annealer may place.
    sites: Vec<Node>,
    absent: Vec<Node>,
}

impl<'a> Annealer<'a> {
    /// `digging` prices each edge, and `ports` holds the most groups at each hub.
    pub fn new(
        network: &'a PricedNetwork,
        digging: &'a [Cost],
        start: &PricedDraft,
        ports: &[i64],
        rng: Rng,
    ) -> Self {
        let placed = start.groups.iter().flat_map(|group| &group.sites);
        Self {
            solution: PricedSolution::new(network, digging, &start.groups, ports),
            router: PricedRouter::new(network),
            rng,
            digging,
            sites: placed.chain(&start.absent).copied().collect(),
            absent: start.absent.clone(),
        }
    }

    /// Makes every site absent that may move.
    pub fn take_out_all(&mut self, budget: &Budget) {
        let (network, solution) = (self.solution.network, &mut self.solution);
        for index in (0..solution.groups().len()).take_while(|_| !budget.spent()) {
            let sites = solution.groups()[index].sites.clone();
            if sites.iter().any(|&site| network.is_kept(site)) {
                for &site in sites.iter().rev() {
                    remove(solution, &mut self.router, site, &mut self.absent, &mut Vec::new());
                }
            } else {
                self.absent.extend(sites);
                solution.replace(index, Group::default());
            }
            solution.commit();
        }
    }

    /// Inserts the absent sites, from the farthest to the nearest.
    pub fn place_absent(&mut self, budget: &Budget) {
        let (network, solution) = (self.solution.network, &mut self.solution);
        let mut waiting = std::mem::take(&mut self.absent);
        waiting.sort_by_key(|&site| Reverse(network.problem.nearest_hub(site).1));
        for site in waiting {
            let inserter =
                Inserter::new(solution, &mut self.router, &mut self.rng, site, NO_CEILING);
            if budget.spent() || !inserter.anywhere(&[], true) {
                self.absent.push(site);
            }
            solution.commit();
        }
    }

    /// Returns the best draft met.
    pub fn run(mut self, effort: Effort, stage: Stage, budget: &Budget) -> PricedDraft {
        let Stage { cooling, trench_probability } = stage;
        let (mut meter, mut best) = (effort.start(), Snapshot::new(self.solution.groups()));
        let (mut best_cost, mut best_absent) = (self.solution.cost(), self.absent.clone());
        let mut best_penalty = self.solution.penalty;
        while meter.progress() < 1.0 && !budget.spent() && !self.sites.is_empty() {
            let (cost, work) = (self.solution.cost(), self.work());
            let temperature = cooling.at(meter.progress()) * (best_cost - best_penalty).0 as f64
                / self.sites.len() as f64;
            // The Metropolis threshold is drawn first, so that the repair can stop early.
            let threshold = cost + Cost((temperature * self.rng.exponential()) as i64 + 1);
            let absent = self.step(threshold, trench_probability);
            meter.count((self.work() - work) as f64 + PARAMS.work_per_step);
            let score = |absent: &Vec<Node>| (absent.len(), self.solution.cost());
            match absent.filter(|it| score(it) < (self.absent.len(), threshold)) {
                Some(absent) => {
                    self.solution.changed().for_each(|index| best.note_change(index));
                    if score(&absent) < (best_absent.len(), best_cost) {
                        best.update(self.solution.groups());
                        (best_cost, best_absent) = (self.solution.cost(), absent.clone());
                        best_penalty = self.solution.penalty;
                    }
                    self.absent = absent;
                    self.solution.commit();
                    debug_assert!(self.solution.is_consistent(self.digging));
                }
                None => {
                    self.solution.roll_back(0);
                    debug_assert_eq!(self.solution.cost(), cost);
                }
            }
        }
        best.groups.retain(|group| !group.is_empty());
        PricedDraft { groups: best.groups, absent: best_absent }
    }

    fn work(&self) -> u64 {
        let assessing = self.solution.network.assessor().map_or(0, |it| it.work());
        self.router.work() + self.solution.work + assessing
    }

    /// Makes one change, and returns the sites that are then absent. `None` if it failed.
    fn step(&mut self, threshold: Cost, trench_probability: f64) -> Option<Vec<Node>> {
        let (network, site) = (self.solution.network, self.rng.pick(&self.sites));
        let changes_trenches = self.rng.chance(trench_probability);
        self.router.bias = self.draw_bias(changes_trenches);
        if !self.absent.is_empty() {
            let site = if self.rng.chance(0.5) { self.rng.pick(&self.absent) } else { site };
            return self.ruin_and_recreate(site, false, NO_CEILING);
        }
        if !network.problem.topology.through_hub() && self.rng.chance(PARAMS.relink_probability) {
            return self.relink(site).then(Vec::new);
        }
        if self.rehomes() {
            return self.move_end(site).then(Vec::new);
        }
        match self.rng.below(3) {
            0 if changes_trenches => self.empty_trench(site),
            1 if changes_trenches => self.reroute_area(site),
            _ => return self.ruin_and_recreate(site, changes_trenches, threshold),
        }
        Some(Vec::new())
    }

    fn draw_bias(&mut self, changes_trenches: bool) -> Bias {
        let rng = &mut self.rng;
        let mut bias = Bias { seed: rng.word() as u32, ..Bias::NONE };
        // Under a limit on length, the cheapest route may be too long.
        let may_discount =
            changes_trenches || self.solution.network.problem.limits.length().is_some();
        if may_discount && rng.chance(PARAMS.discount_probability) {
            bias.digging = (rng.uniform() * rng.uniform()) as f32;
            let is_by_length = rng.chance(PARAMS.discount_probability / 2.0);
            bias.digging *= f32::from(u8::from(!is_by_length));
        }
        if rng.chance(PARAMS.noise_probability) {
            bias.noise = PARAMS.noise * rng.uniform() as f32;
        }
        bias
    }

    /// A random arc of the group of `site`.
    fn arc_near(&mut self, site: Node) -> Option<Arc> {
        let group = &self.solution.groups()[self.solution.group_of(site)?];
        let arcs = &group.links[self.rng.below(group.links.len())].route.arcs;
        (!arcs.is_empty()).then(|| self.rng.pick(arcs))
    }

    /// Reroutes every cable in one trench around it.
    fn empty_trench(&mut self, site: Node) {
        let Some(arc) = self.arc_near(site) else { return };
        let windows = windows_through(&self.solution, arc, 1 + self.rng.below(PARAMS.margin));
        let cost = self.solution.cost() - self.solution.penalty;
        let charge = cost.0 as f32 / self.sites.len() as f32 * PARAMS.ban;
        self.router.bias.banned = Some((arc, charge.min(UNREACHED.0 as f32 / 8.0)));
        self.reroute(windows);
    }

    /// Reroutes every cable near a point.
    fn reroute_area(&mut self, site: Node) {
        let Some(arc) = self.arc_near(site) else { return };
        let graph = self.solution.network.graph;
        let (centre, size) =
            (graph.head(arc), 1 + self.rng.below(PARAMS.cleared.min(graph.vertex_count() / 8 + 4)));
        self.router.ball.grow_to(size, centre, |step| step.length);
        let margin = 1 + self.rng.below(PARAMS.margin);
        let windows = self.windows_in_ball(margin);
        self.reroute(windows);
    }

    fn windows_in_ball(&self, margin: usize) -> Vec<Window> {
        let is_inside = |vertex| self.router.ball.distance(vertex).is_some();
        let groups = self.solution.groups_near(&self.router.ball.vertices).into_iter();
        groups
            .flat_map(|group| windows(&self.solution, group, |_| true, is_inside, margin))
            .collect()
    }

    fn reroute(&mut self, mut windows: Vec<Window>) {
        windows.shuffle(&mut self.rng);
        windows.truncate(PARAMS.windows);
        lift(&mut self.solution, &windows);
        relay(&mut self.solution, Some(&mut self.router), &windows);
    }

    fn relink(&mut self, site: Node) -> bool {
        let (solution, rng) = (&mut self.solution, &mut self.rng);
        if solution.network.problem.topology.has_rings() {
            let Some(index) = solution.group_of(site) else { return false };
            move_spoke(solution, &mut self.router, index, rng.chance(0.5).then_some(site));
            return true;
        }
        let skipped = rng.exponential() as usize;
        let pick = |count| if rng.chance(0.5) { 0 } else { rng.below(count) };
        move_subtree(solution, &mut self.router, site, pick, skipped)
    }

    fn rehomes(&mut self) -> bool {
        self.solution.network.problem.features.has(Feature::Chains)
            && self.rng.chance(PARAMS.rehome_probability)
    }

    fn move_end(&mut self, site: Node) -> bool {
        (self.solution.group_of(site)).is_some_and(|index| {
            move_end(&mut self.solution, &mut self.router, index, &mut self.rng)
        })
    }

    /// Takes out sites near `centre`, reroutes their links, and inserts them again. If it `clears`
    /// the place, the cables that merely pass there are lifted too.
    fn ruin_and_recreate(
        &mut self,
        centre: Node,
        clears: bool,
        ceiling: Cost,
    ) -> Option<Vec<Node>> {
        let network = self.solution.network;
        let (mut removed, mut joined) = (Vec::new(), Vec::new());
        for site in self.choose_sites(centre, clears) {
            remove(&mut self.solution, &mut self.router, site, &mut removed, &mut joined);
        }
        let margin = PARAMS.margin / 4 + self.rng.below(PARAMS.margin);
        let mut ruined: Vec<usize> = self.solution.changed().collect();
        ruined.sort_unstable();
        ruined.dedup();
        for &index in &ruined {
            if self.rehomes() {
                move_end(&mut self.solution, &mut self.router, index, &mut self.rng);
            }
        }
        let mut lifted = match clears {
            true => self.windows_in_ball(margin),
            false => {
                let vertices: Vec<Vertex> =
                    removed.iter().map(|&site| network.vertex(site)).collect();
                let of_group = |&group: &usize| {
                    let is_joined = |link: usize| {
                        joined.contains(&self.solution.groups()[group].links[link].to)
                    };
                    windows(
                        &self.solution,
                        group,
                        is_joined,
                        |vertex| vertices.contains(&vertex),
                        margin,
                    )
                };
                ruined.iter().flat_map(of_group).collect()
            }
        };
        lifted.shuffle(&mut self.rng);
        lifted.truncate(PARAMS.windows);
        lift(&mut self.solution, &lifted);
        // Cables that only pass may wait, to follow the trenches that the sites will need.
        let others_wait = self.rng.chance(0.5);
        let waiting: Vec<Window> =
            lifted.extract_if(.., |it| others_wait && !ruined.contains(&it.group)).collect();
        relay(&mut self.solution, Some(&mut self.router), &lifted);

        let busy: Vec<usize> = waiting.iter().map(|window| window.group).collect();
        if network.problem.limits.length().is_none() {
            self.router.bias.digging = 1.0;
        }
        let absent = self.recreate(removed, &busy, ceiling);
        relay(&mut self.solution, absent.is_some().then_some(&mut self.router), &waiting);
        if absent.is_some() && network.problem.topology.closes_at_gateway() {
            self.improve_spokes();
        }
        absent
    }

    fn choose_sites(&mut self, centre: Node, clears: bool) -> Vec<Node> {
        let (solution, rng) = (&self.solution, &mut self.rng);
        let (vertex, ball) = (solution.network.vertex(centre), &mut self.router.ball);
        if clears || !rng.chance(PARAMS.strings_probability) {
            return ruin::nearest(solution, ball, vertex, 1 + rng.below(PARAMS.removed));
        }
        let near = ruin::nearest(solution, ball, vertex, PARAMS.neighbours);
        let count = 1 + rng.below(PARAMS.strings);
        let mut sites = ruin::strings(solution, rng, &near, count);
        if let Some(index) =
            solution.group_of(centre).filter(|_| rng.chance(PARAMS.dissolve_probability))
        {
            sites.extend(solution.groups()[index].sites.iter().take(PARAMS.neighbours));
        }
        sites
    }

    /// Inserts the removed sites and some absent ones, and returns those that are then absent.
    fn recreate(
        &mut self,
        mut sites: Vec<Node>,
        busy: &[usize],
        ceiling: Cost,
    ) -> Option<Vec<Node>> {
        let (problem, rng) = (self.solution.network.problem, &mut self.rng);
        let mut absent = self.absent.clone();
        absent.shuffle(rng);
        sites.extend(absent.drain(absent.len().saturating_sub(PARAMS.absent)..));
        sites.shuffle(rng);
        match rng.below(8) {
            0..3 => sites.sort_by_key(|&site| Reverse(problem.demand(site))),
            3..5 => sites.sort_by_key(|&site| Reverse(problem.nearest_hub(site).1)),
            5 => sites.sort_by_key(|&site| problem.nearest_hub(site).1),
            _ => {}
        }
        // Greedy insertion seldom opens a group that pays only later, or closes one.
        let (opens, may_open) =
            (rng.chance(PARAMS.open_probability), !rng.chance(PARAMS.close_probability));
        for (rank, site) in sites.into_iter().enumerate() {
            let (solution, router) = (&mut self.solution, &mut self.router);
            let is_placed =
                (opens && rank == 0 && Inserter::new(solution, router, rng, site, ceiling).alone())
                    || Inserter::new(solution, router, rng, site, ceiling).anywhere(busy, may_open);
            if !is_placed {
                absent.push(site);
                if absent.len() > self.absent.len() {
                    return None;
                }
            }
        }
        Some(absent)
    }

    /// Lets each spoked ring that changed take its best gateway.
    fn improve_spokes(&mut self) {
        let mut changed: Vec<usize> = self.solution.changed().collect();
        changed.sort_unstable();
        changed.dedup();
        changed.retain(|&index| self.solution.groups()[index].sites.len() > 1);
        for index in changed {
            let (savepoint, cost) = (self.solution.savepoint(), self.solution.cost());
            move_spoke(&mut self.solution, &mut self.router, index, None);
            if self.solution.cost() >= cost {
                self.solution.roll_back(savepoint);
            }
        }
    }
}
