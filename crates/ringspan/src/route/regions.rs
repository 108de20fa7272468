//! Improves a layout in rounds. Each round deals the rings into regions, cuts a small graph out
//! around each, and anneals them side by side.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::anneal::{Annealer, Effort};
use super::area::Area;
use super::recreate::Workshop;
use super::reduce::Reduction;
use super::ring::{Layout, Ring};
use super::splice::Splicer;
use crate::budget::Budget;
use crate::graph::shortest::{Sweep, Vertex};
use crate::model::{Node, Problem, Topology};
use crate::options::Phase;

/// A region takes rings until it has this many sites, and three rings at least.
const REGION_SITES: usize = 100;
const REGION_RINGS: usize = 3;
/// Up to this many sites, all rings are one region, and each thread anneals a copy.
const WHOLE_SITES: usize = 200;
/// A region's graph holds the vertices nearest to its routes: so many times those on them, and
/// at least so many.
const CORRIDOR_WIDTH: usize = 4;
const SMALLEST_CORRIDOR: usize = 3_000;
/// Regions are dealt anew this many times, so that every border is inside one at some time.
const ROUNDS: usize = 4;
/// The effort without any limit, in expanded vertices: for each site, and at most for each thread.
/// That is about a second for 100 sites and ten for 1,000 and more.
const WORK_PER_SITE: u64 = 250_000;
const MOST_WORK: u64 = 200_000_000;
/// A step here takes as long as this many of the plain search, which `iterations` counts.
const PLAIN_STEPS_PER_STEP: u64 = 20;
/// The share of a region's time for annealing; the rest may go into recombining its rings.
const ANNEALING_SHARE: f64 = 0.85;
/// About the same share without a clock, in nanoseconds for each step or expanded vertex.
const RECOMBINING_PER_STEP: u64 = 20_000;
const RECOMBINING_PER_WORK: u64 = 6;

pub(super) struct Improver<'a> {
    pub problem: &'a Problem<'a>,
    pub area: &'a Area,
    /// For each node, whether it must stay in its ring and order.
    pub kept: &'a [bool],
    pub seed: u64,
    pub iterations: Option<u64>,
}

/// Some rings, and the ports that they may use at each hub.
#[derive(Clone)]
struct Region {
    layout: Layout,
    ports: Vec<usize>,
    seed: u64,
}

impl Improver<'_> {
    /// Returns a layout that is no worse.
    pub fn improve(&self, mut layout: Layout, budget: &Budget) -> Layout {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let threads = rayon::current_num_threads();
        for round in (0..ROUNDS).take_while(|_| !budget.spent()) {
            let budget = budget.share(1.0 / (ROUNDS - round) as f64);
            let regions = self.deal(layout, &mut rng);
            let copies = (threads / regions.len()).max(1);
            let effort = self.effort((regions.len() * copies).div_ceil(threads) as u64);
            let (count, waiting) =
                (regions.len(), std::sync::Mutex::new(regions.into_iter().enumerate()));
            let work = |_| {
                let mut done = Vec::new();
                while let Some((index, region)) = waiting.lock().ok().and_then(|mut it| it.next()) {
                    let turns_left = (count - index).div_ceil(threads);
                    let budget = budget.share(1.0 / turns_left as f64);
                    done.push((index, self.improve_region(region, copies, effort, &budget)));
                }
                done
            };
            let mut done: Vec<_> =
                (0..threads.min(count)).into_par_iter().flat_map_iter(work).collect();
            done.sort_unstable_by_key(|&(index, _)| index);
            layout = done.into_iter().map(|(_, part)| part).collect();
            let (absent, cost) = layout.score(self.problem);
            let cost = (absent == 0).then(|| self.problem.real_cost(cost));
            budget.report(Phase::Search, (round + 1) as f64 / ROUNDS as f64, cost, None);
        }
        layout
    }

    /// The effort for one region, when each thread has `turns` of them in a round.
    fn effort(&self, turns: u64) -> Effort {
        let runs = turns * ROUNDS as u64;
        let work = (WORK_PER_SITE * self.problem.sites().len() as u64).min(MOST_WORK) / runs;
        let steps = self.iterations.map(|steps| steps.div_ceil(PLAIN_STEPS_PER_STEP * runs));
        Effort { steps, work: steps.is_none().then_some(work.max(1)), time: None }
    }

    fn improve_region(
        &self,
        region: Region,
        copies: usize,
        effort: Effort,
        budget: &Budget,
    ) -> Layout {
        if budget.spent() {
            return region.layout;
        }
        let area = self.cut_out(&region.layout);
        let translate = |layout: &Layout, translate: &dyn Fn(&Ring) -> Ring| Layout {
            rings: layout.rings.iter().map(translate).collect(),
            absent: layout.absent.clone(),
        };
        let inward =
            |ring: &Ring| ring.translated(|arcs| area.reduction.contract(arcs), area.graph());
        let start = translate(&region.layout, &inward);
        let anneal = |copy: usize| {
            let time = budget.share(ANNEALING_SHARE).remaining();
            let effort = Effort { time, work: effort.work.filter(|_| time.is_none()), ..effort };
            let seed = region.seed.wrapping_add(copy as u64);
            let shop = Workshop::new(self.problem, &area, start.clone(), &region.ports, seed);
            Annealer::new(shop, self.kept).run(effort, budget)
        };
        let mut results: Vec<_> = (0..copies).into_par_iter().map(anneal).collect();
        results.sort_by_key(|(layout, _)| layout.score(self.problem));
        let (best, mut pool) = results.swap_remove(0);
        results.iter().for_each(|(_, other)| pool.merge(self.problem, other));
        let work = match (budget.remaining(), effort.steps) {
            (_, Some(steps)) => steps.saturating_mul(RECOMBINING_PER_STEP),
            (Some(_), None) => u64::MAX / 2,
            (None, None) => effort.work.unwrap_or(0) * RECOMBINING_PER_WORK,
        };
        let best =
            &pool.recombine(self.problem, &best, &region.ports, work, budget).unwrap_or(best);
        translate(best, &|ring| {
            ring.translated(|arcs| area.reduction.expand(arcs), self.area.graph())
        })
    }

    /// Deals out the rings, the absent sites and the free ports.
    fn deal(&self, layout: Layout, rng: &mut Xoshiro256PlusPlus) -> Vec<Region> {
        let problem = self.problem;
        let Layout { mut rings, mut absent } = layout;
        let mut free_ports = ports(problem);
        rings.iter().for_each(|ring| free_ports[ring.hub] -= 1);
        rings.shuffle(rng);
        let mut parts: Vec<Layout> = Vec::new();
        let mut sites_left = problem.sites().len();
        while sites_left > 0 {
            let wanted = if sites_left <= WHOLE_SITES { sites_left } else { REGION_SITES };
            let centre = absent.last().copied().unwrap_or_else(|| {
                let sites = rings[rng.random_range(0..rings.len())].sites();
                sites[rng.random_range(0..sites.len())]
            });
            let gap = |sites: &[Node]| sites.iter().map(|&site| problem.cost(centre, site)).min();
            rings.sort_by_cached_key(|ring| std::cmp::Reverse(gap(ring.sites())));
            let (mut part, mut size) = (Layout::default(), 0);
            while let Some(ring) =
                rings.pop_if(|_| size < wanted || part.rings.len() < REGION_RINGS)
            {
                size += ring.sites().len();
                part.rings.push(ring);
            }
            let reach = rings.last().and_then(|ring| gap(ring.sites()));
            let is_near =
                |site: &mut Node| reach.is_none_or(|it| problem.cost(centre, *site) <= it);
            part.absent = absent.extract_if(.., is_near).collect();
            sites_left -= size + part.absent.len();
            parts.push(part);
        }
        let count = parts.len();
        let region = |(index, layout): (usize, Layout)| {
            // Regions with absent sites come first, and so get the odd ports.
            let share = |&free: &usize| free / count + usize::from(index < free % count);
            let mut ports: Vec<usize> = free_ports.iter().map(share).collect();
            layout.rings.iter().for_each(|ring| ports[ring.hub] += 1);
            Region { layout, ports, seed: rng.random() }
        };
        parts.into_iter().enumerate().map(region).collect()
    }

    /// The part of the network around these rings, and around a way to each absent site.
    fn cut_out(&self, layout: &Layout) -> Area {
        let (problem, graph) = (self.problem, self.area.graph());
        let mut lone_rings = Vec::new();
        if !layout.absent.is_empty() {
            let mut splicer = Splicer::new(problem, self.area);
            let lone = |&site: &Node| {
                let nearest = [problem.nearest_hub(site).0].into_iter();
                nearest.chain(problem.hubs()).find_map(|hub| splicer.lone(hub, site))
            };
            lone_rings.extend(layout.absent.iter().filter_map(lone));
        }
        let rings = || layout.rings.iter().chain(&lone_rings);
        let arcs = rings().flat_map(|ring| &ring.legs).flat_map(|leg| leg.arcs.iter());
        let stops = rings().flat_map(|ring| &ring.stops).map(|&stop| self.area.vertex(stop));
        let mut routes: Vec<Vertex> = arcs.map(|&arc| graph.head(arc)).chain(stops).collect();
        routes.sort_unstable();
        routes.dedup();
        let wanted = (CORRIDOR_WIDTH * routes.len()).max(SMALLEST_CORRIDOR);
        let mut inside = Vec::new();
        Sweep::new(graph).run(routes, |vertex, distance| {
            inside.push(vertex);
            inside.len() < wanted || distance.0 == 0
        });
        inside.sort_unstable();

        let is_inside = |&hub: &Node| inside.binary_search(&self.area.vertex(hub)).is_ok();
        let hubs =
            problem.hubs().filter(|_| problem.topology == Topology::HubRing).filter(is_inside);
        let places = hubs.chain(rings().flat_map(|ring| ring.sites()).copied());
        let places: Vec<(Node, Vertex)> =
            places.map(|node| (node, self.area.vertex(node))).collect();
        Area::new(problem, Reduction::new(graph, &inside, places.iter().map(|it| it.1)), &places)
    }
}

/// The most rings at each hub.
pub(super) fn ports(problem: &Problem) -> Vec<usize> {
    // More than any region could use, even after they are shared out.
    let plenty = problem.sites().len().pow(2);
    problem.hubs().map(|hub| problem.max_groups(hub).map_or(plenty, |it| it.min(plenty))).collect()
}
