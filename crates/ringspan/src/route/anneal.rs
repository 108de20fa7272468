//! Ruin and recreate under annealing, as in the plain search, but priced by disjoint routes.

use std::time::Duration;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::insertion::{Care, Inserter, Target};
use super::pool::RingPool;
use super::ring::{Layout, Ring};
use super::workshop::Workshop;
use crate::budget::Budget;
use crate::graph::shortest::UNREACHED;
use crate::model::{Cost, Node, Topology};
use crate::search::engine::Cooling;

/// A step takes one string each from up to this many rings, of up to this many sites. That is less
/// than in the plain search, since every insertion is routed.
const MOST_RUINED_RINGS: usize = 3;
const LONGEST_STRING: usize = 6;
/// Tightening may win back this share of the usual leg, so a step goes on that far past its limit.
const HOPE: f64 = 0.3;
/// The share of steps that begin by opening a ring, which greedy insertion alone seldom does.
const NEW_RING_RATE: f64 = 0.03;
/// A lone site may hang on one link, so a second one pays for a whole ring, and only a third or
/// fourth wins that back. This share of the steps around such a site opens no ring if it can help
/// it, and ruins up to so many.
const JOINING_RATE: f64 = 0.25;
const MOST_JOINED_RINGS: usize = 8;
/// Where no ring has a leg between sites, the usual one is this share of the cost for each site.
const LEG_SHARE: f64 = 0.1;
/// The share of steps that take a whole ring out.
const WHOLE_RING_RATE: f64 = 0.02;
/// The share of steps that lift the built links of a ring off their routes.
const LIFT_RATE: f64 = 0.15;
/// While sites are absent, the share of steps that make room around one of them.
const ABSENT_CENTRE_RATE: f64 = 0.5;
/// The neighbours of a site among which rings to ruin are looked for.
const NEIGHBOURS: usize = 48;
/// What a step costs besides its searches, in expanded vertices.
const WORK_PER_STEP: u64 = 200;

/// How long one run of annealing lasts: until the first of these is reached.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub steps: Option<u64>,
    /// In expanded vertices.
    pub work: Option<u64>,
    pub time: Option<Duration>,
}

pub(super) struct Annealer<'a> {
    shop: Workshop<'a>,
    inserter: Inserter,
    rng: Xoshiro256PlusPlus,
    /// For each node, whether it must stay in its ring and order.
    kept: &'a [bool],
    movable: Vec<Node>,
    /// For each movable site, the nearest others; listed when first needed.
    neighbours: Vec<Vec<Node>>,
    /// For each site, the steps after which it had no place. Hard ones come to go first.
    absences: Vec<u64>,
    removed: Vec<Node>,
    pool: RingPool,
}

impl<'a> Annealer<'a> {
    pub fn new(shop: Workshop<'a>, kept: &'a [bool], seed: u64) -> Self {
        let sites = shop.layout.rings.iter().flat_map(|ring| ring.sites());
        let movable = sites.chain(&shop.layout.absent).copied().filter(|&it| !kept[it]).collect();
        let (neighbours, absences) = (vec![Vec::new(); kept.len()], vec![0; kept.len()]);
        Self {
            shop,
            inserter: Inserter::default(),
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            kept,
            movable,
            neighbours,
            absences,
            removed: Vec::new(),
            pool: RingPool::default(),
        }
    }

    /// Returns the best layout met, which is no worse than the one it began with, and the rings
    /// met on the way. Temperatures are shares of the usual leg.
    pub fn run(mut self, effort: Effort, cooling: Cooling, budget: &Budget) -> (Layout, RingPool) {
        let mut best = self.shop.layout.clone();
        let mut best_score = (best.absent.len(), self.shop.cost);
        let (began, usual_leg) = (budget.remaining(), self.usual_leg());
        for step in (0..).take_while(|_| !budget.spent()) {
            let work = self.shop.splicer.router.work + step * WORK_PER_STEP;
            let elapsed = began.zip(budget.remaining()).map(|(then, now)| then - now);
            let shares = [
                effort.steps.map(|steps| (step + 1) as f64 / (steps + 1) as f64),
                effort.work.map(|most| work as f64 / most as f64),
                effort.time.zip(elapsed).map(|(time, elapsed)| elapsed.div_duration_f64(time)),
            ];
            let done = shares.into_iter().flatten().fold(0.0, f64::max);
            if done >= 1.0 || self.movable.is_empty() {
                break;
            }
            let heat = usual_leg * cooling.at(done);
            self.step(heat, usual_leg);
            let score = (self.shop.layout.absent.len(), self.shop.cost);
            if score < best_score {
                (best, best_score) = (self.shop.layout.clone(), score);
            }
        }
        debug_assert_eq!(best.score(self.shop.splicer.problem), best_score);
        (best, self.pool)
    }

    /// The mean length of a leg between sites, which sets the scale of the temperature.
    fn usual_leg(&self) -> f64 {
        let (mut sum, mut count) = (0.0, 0);
        for ring in &self.shop.layout.rings {
            for leg in (0..ring.legs.len()).filter(|&leg| !ring.ends(leg).contains(&ring.hub)) {
                (sum, count) = (sum + ring.legs[leg].length.0 as f64, count + 1);
            }
        }
        let per_site = self.shop.cost.0 as f64 / self.movable.len().max(1) as f64;
        if sum > 0.0 { sum / f64::from(count) } else { LEG_SHARE * per_site }
    }

    fn step(&mut self, heat: f64, usual_leg: f64) {
        let was_absent = std::mem::take(&mut self.shop.layout.absent);
        let allowance = -heat * libm::log(1.0 - self.rng.random::<f64>());
        let threshold = self.shop.cost + Cost(allowance as i64);
        // Tightening may yet win back some of what the insertions add.
        let hope = threshold + Cost((HOPE * usual_leg) as i64 + 1);
        let centre = self.pick_centre(&was_absent);
        let target = self.pick_target(centre);
        self.ruin(
            centre,
            if target == Target::Old { MOST_JOINED_RINGS } else { MOST_RUINED_RINGS },
        );
        self.lift_built_links(centre);
        self.removed.extend(&was_absent);
        let accepted = if was_absent.is_empty() {
            self.recreate(target, Some(hope)) && self.finish() && self.shop.cost <= threshold
        } else {
            self.recreate(target, None);
            let weight =
                |sites: &[Node]| sites.iter().map(|&it| self.absences[it] + 1).sum::<u64>();
            let absent = &self.shop.layout.absent;
            (absent.len() < was_absent.len() || weight(absent) <= weight(&was_absent))
                && self.finish()
        };
        if accepted {
            self.shop.commit();
        } else {
            self.shop.roll_back();
            self.shop.layout.absent = was_absent;
        }
        self.shop.layout.absent.iter().for_each(|&site| self.absences[site] += 1);
    }

    fn pick_centre(&mut self, absent: &[Node]) -> Node {
        let rng = &mut self.rng;
        let among = if !absent.is_empty() && rng.random_bool(ABSENT_CENTRE_RATE) {
            absent
        } else {
            &self.movable
        };
        among[rng.random_range(0..among.len())]
    }

    /// Now and then a step forces what greedy insertion would not do.
    fn pick_target(&mut self, centre: Node) -> Target {
        // Sites at one junction are as cheap as a lone one.
        let is_lone = |ring: &Ring| ring.sites().len() == 1 || ring.around == Cost::ZERO;
        let ring = self.shop.ring_of[centre].map(|index| &self.shop.layout.rings[index]);
        if ring.is_some_and(is_lone) && self.rng.random_bool(JOINING_RATE) {
            Target::Old
        } else if self.rng.random_bool(NEW_RING_RATE) {
            Target::New
        } else {
            Target::Any
        }
    }

    /// Takes strings of sites out of up to `most_rings` rings around `centre`.
    fn ruin(&mut self, centre: Node, most_rings: usize) {
        let mut rings_left = self.rng.random_range(1..=most_rings);
        self.list_neighbours(centre);
        self.removed.clear();
        for &site in &self.neighbours[centre] {
            let Some(index) = self.shop.ring_of[site] else { continue };
            if self.shop.changed.iter().any(|&(other, _)| other == index) {
                continue;
            }
            let (sites, rng) = (self.shop.layout.rings[index].sites(), &mut self.rng);
            let longest = sites.len().min(LONGEST_STRING);
            let length = match rng.random_bool(WHOLE_RING_RATE) {
                true => sites.len().min(NEIGHBOURS),
                false => rng.random_range(1..=longest),
            };
            let position = sites.iter().position(|&other| other == site).unwrap_or(0);
            let first = position + sites.len() - rng.random_range(0..length);
            let string = (first..first + length).map(|at| sites[at % sites.len()]);
            let from = self.removed.len();
            self.removed.extend(string.filter(|&site| !self.kept[site]));
            let gone = &self.removed[from..];
            self.shop.change(index, |splicer, ring| splicer.remove(ring, |it| gone.contains(&it)));
            rings_left -= 1;
            if rings_left == 0 {
                break;
            }
        }
    }

    /// Now and then clears the routes of the built ring nearest to `centre`, so that new sites can
    /// enter two of its links by ways that each link's built route would bar for the other.
    fn lift_built_links(&mut self, centre: Node) {
        let (problem, rings) = (self.shop.splicer.problem, &self.shop.layout.rings);
        let built = (0..rings.len()).filter(|&index| rings[index].built.is_some());
        if built.clone().next().is_some() && self.rng.random_bool(LIFT_RATE) {
            let gap = |&index: &usize| {
                rings[index].sites().iter().map(|&site| problem.cost(centre, site)).min()
            };
            let nearest = built.min_by_key(gap);
            nearest.into_iter().for_each(|it| self.shop.change(it, |_, ring| ring.lift_built()));
        }
    }

    fn list_neighbours(&mut self, centre: Node) {
        if self.neighbours[centre].is_empty() {
            let problem = self.shop.splicer.problem;
            let key = |&site: &Node| (site != centre, problem.cost(centre, site), site);
            let mut keys: Vec<_> = self.movable.iter().map(key).collect();
            if keys.len() > NEIGHBOURS {
                keys.select_nth_unstable(NEIGHBOURS);
                keys.truncate(NEIGHBOURS);
            }
            keys.sort_unstable();
            self.neighbours[centre] = keys.into_iter().map(|key| key.2).collect();
        }
    }

    /// Puts the removed sites back, into `target` rings where it can; a new ring is forced only on
    /// the first. With a `ceiling` on the cost it gives up at a site that does not fit under it.
    /// Without, a site that has no place is left absent.
    fn recreate(&mut self, mut target: Target, ceiling: Option<Cost>) -> bool {
        let (problem, rng) = (self.shop.splicer.problem, &mut self.rng);
        self.removed.shuffle(rng);
        // The orders and their shares are those of Christiaens and Vanden Berghe.
        match rng.random_range(0..11) {
            0..4 => self.removed.sort_by_key(|&site| -problem.demand(site).0),
            4..6 => self.removed.sort_by_key(|&site| -problem.nearest_hub(site).1.0),
            6 => self.removed.sort_by_key(|&site| problem.nearest_hub(site).1),
            _ => {}
        }
        for &site in &self.removed {
            let limit = ceiling.map_or(UNREACHED, |ceiling| ceiling - self.shop.cost);
            let limit = limit + self.shop.growth_of_spokes();
            let mut place = |target| {
                self.inserter.place(&mut self.shop, site, limit, (target, Care::Thorough), rng)
            };
            let placed = place(target) || (target != Target::Any && place(Target::Any));
            if target == Target::New {
                target = Target::Any;
            }
            match (placed, ceiling) {
                (true, _) => {}
                (false, Some(_)) => return false,
                (false, None) => self.shop.layout.absent.push(site),
            }
        }
        true
    }

    /// Tightens the changed rings, and tells whether all of them are within the limit on length.
    fn finish(&mut self) -> bool {
        let (problem, graph) = (self.shop.splicer.problem, self.shop.splicer.area.graph());
        (0..self.shop.changed.len()).all(|at: usize| {
            let index = self.shop.changed[at].0;
            let is_built = self.shop.layout.rings[index].built.is_some();
            if is_built {
                self.shop.change(index, |_, ring| ring.restore_built());
                if !self.shop.layout.rings[index].is_disjoint(graph) {
                    return false;
                }
            }
            self.shop.change(index, |splicer, ring| splicer.tighten(ring));
            if problem.topology == Topology::SpokedRing && !is_built {
                self.shop.rehome(index);
            }
            let ring = &self.shop.layout.rings[index];
            let fits = !ring.is_too_long(problem);
            if fits {
                self.pool.offer(problem, ring);
            }
            fits
        })
    }
}
