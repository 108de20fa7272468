//! Chained Lin-Kernighan for one long ring: variable-depth chains of 2-opt moves (Lin and
//! Kernighan, 1973), with a double-bridge kick among nearby points at each local optimum.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::tour::Tour;
use crate::budget::Budget;
use crate::graph::spanning::spanning_links;
use crate::graph::spatial_index::SpatialIndex;
use crate::model::{Node, Problem};
use crate::params::params;
use crate::search::engine::{Meter, Rng};

params! { const PARAMS: LinKernighanParams {
    neighbours: usize = 7,
    /// How many moves are tried at each depth of a chain; deeper ones follow the best alone.
    breadth: [usize; 2] = [5, 3],
    max_depth: usize = 12,
    /// The cuts of a kick lie this many random steps between neighbours apart, at most.
    kick_walk: usize = 30,
    /// Moving this many points takes about as long as one step of annealing,
    moves_per_step: f64 = 1000.0,
    /// and so do this many scans of a candidate list.
    scans_per_step: f64 = 20.0,
}}

/// A shorter tour through `nodes`, from the same first node. With `as_path` the last node stays
/// last too.
pub(super) fn shorten(
    problem: &Problem,
    nodes: &[Node],
    as_path: bool,
    mut meter: Meter,
    budget: &Budget,
    rng: &mut Rng,
) -> Vec<Node> {
    let mut search = LinKernighan::new(problem, nodes, as_path);
    let mut may_go_on = |search: &mut LinKernighan| {
        let moves = std::mem::take(&mut search.tour.work) as f64;
        meter.count(
            moves / PARAMS.moves_per_step
                + std::mem::take(&mut search.scans) / PARAMS.scans_per_step,
        );
        meter.progress() < 1.0 && !budget.spent()
    };
    // Short chains first, so that a small effort is spread over the whole ring.
    for max_depth in [2, PARAMS.max_depth] {
        search.max_depth = max_depth;
        (0..nodes.len() as u32).for_each(|point| search.activate(point));
        while !search.active.is_empty() && may_go_on(&mut search) {
            search.descend(64);
            search.tour.forget();
        }
    }
    while may_go_on(&mut search) {
        search.scans += 1.0;
        if search.kick(rng) + search.descend(usize::MAX) < 0 {
            search.tour.undo_to(0);
        }
        search.tour.forget();
    }
    let forward = search.tour.beside(0, true) != nodes.len() as u32 - 1;
    let order = std::iter::successors(Some(0), |&point| Some(search.tour.beside(point, forward)));
    order.take(nodes.len()).map(|point| nodes[point as usize]).collect()
}

struct LinKernighan<'a> {
    problem: &'a Problem<'a>,
    nodes: &'a [Node],
    tour: Tour,
    /// For each point, the points that it may be linked to, with costs, cheapest first.
    candidates: Vec<Vec<(i64, u32)>>,
    /// The link that closes a path.
    fixed: Option<(u32, u32)>,
    /// The points to start chains from: those whose don't-look bits are off.
    active: VecDeque<u32>,
    is_active: Vec<bool>,
    /// The links that the current chain has added, and may not remove.
    added: Vec<(u32, u32)>,
    /// The current chain's best gain, and the tour's mark there.
    best: (i64, usize),
    max_depth: usize,
    scans: f64,
}

impl<'a> LinKernighan<'a> {
    fn new(problem: &'a Problem<'a>, nodes: &'a [Node], as_path: bool) -> Self {
        let size = nodes.len() as u32;
        Self {
            problem,
            nodes,
            tour: Tour::new((0..size).collect()),
            candidates: candidates(problem, nodes),
            fixed: as_path.then_some((0, size - 1)),
            active: VecDeque::new(),
            is_active: vec![false; nodes.len()],
            added: Vec::new(),
            best: (0, 0),
            max_depth: PARAMS.max_depth,
            scans: 0.0,
        }
    }

    #[inline]
    fn cost(&self, a: u32, b: u32) -> i64 {
        self.problem.cost(self.nodes[a as usize], self.nodes[b as usize]).0
    }

    fn may_remove(&self, a: u32, b: u32) -> bool {
        let link = (a.min(b), a.max(b));
        self.fixed != Some(link) && !self.added.contains(&link)
    }

    fn activate(&mut self, point: u32) {
        if !std::mem::replace(&mut self.is_active[point as usize], true) {
            self.active.push_back(point);
        }
    }

    fn activate_since(&mut self, mark: usize) {
        for entry in 0..self.tour.ends_since(mark).len() {
            self.activate(self.tour.ends_since(mark)[entry]);
        }
    }

    /// Starts chains from up to `max` active points, and returns the gain.
    fn descend(&mut self, max: usize) -> i64 {
        let mut gain = 0;
        for _ in 0..max {
            let Some(base) = self.active.pop_front() else { break };
            self.is_active[base as usize] = false;
            for forward in [true, false] {
                let (loose, mark) = (self.tour.beside(base, forward), self.tour.mark());
                self.best = (0, mark);
                if self.may_remove(base, loose) {
                    self.extend(base, loose, self.cost(base, loose));
                    self.tour.undo_to(self.best.1);
                    self.activate_since(mark);
                    gain += self.best.0;
                }
            }
        }
        gain
    }

    /// Goes on with a chain that has gained `gain` if the link from `base` to `loose` is left out.
    fn extend(&mut self, base: u32, loose: u32, gain: i64) {
        self.scans += 1.0;
        let (depth, forward) = (self.added.len(), self.tour.beside(base, true) == loose);
        let breadth = PARAMS.breadth.get(depth).copied().unwrap_or(1);
        let mut options = [(i64::MIN, 0, 0); PARAMS.breadth[0]];
        for &(cost, target) in &self.candidates[loose as usize] {
            if gain - cost <= self.best.0 {
                break;
            }
            let freed = self.tour.beside(target, !forward);
            if target != base && freed != loose && self.may_remove(target, freed) {
                let mut option = (gain - cost + self.cost(target, freed), target, freed);
                for slot in &mut options[..breadth] {
                    if option.0 > slot.0 {
                        std::mem::swap(slot, &mut option);
                    }
                }
            }
        }
        for (gain, target, freed) in options.into_iter().take_while(|option| option.0 > i64::MIN) {
            let (closed, mark) = (gain - self.cost(freed, base), self.tour.mark());
            let goes_deeper = depth + 1 < self.max_depth
                && gain - self.candidates[freed as usize][0].0 > self.best.0;
            if closed <= self.best.0 && !goes_deeper {
                continue;
            }
            self.tour.two_opt([base, loose, freed, target]);
            if closed > self.best.0 {
                self.best = (closed, self.tour.mark());
            }
            if goes_deeper {
                self.added.push((loose.min(target), loose.max(target)));
                self.extend(base, freed, gain);
                self.added.pop();
            }
            if self.best.0 > 0 {
                return;
            }
            self.tour.undo_to(mark);
        }
    }

    /// A double bridge: cuts four nearby links and swaps two of the segments. Returns the gain.
    fn kick(&mut self, rng: &mut Rng) -> i64 {
        let mut point = rng.below(self.nodes.len()) as u32;
        let walk = 2 + rng.below(PARAMS.kick_walk);
        let mut cuts = [(); 4].map(|()| {
            (0..walk).for_each(|_| point = rng.pick(&self.candidates[point as usize]).1);
            (point, self.tour.beside(point, true))
        });
        cuts.sort_unstable_by_key(|cut| self.tour.position(cut.0));
        let [(a, b0), (b, c0), (c, d0), (d, a0)] = cuts;
        let repeats = a == b || b == c || c == d || a0 == a;
        if repeats || cuts.iter().any(|&(from, to)| !self.may_remove(from, to)) {
            return 0;
        }
        for ends in [[a, b0, d, a0], [a, d, d0, c], [d, c, c0, b], [c, b, b0, a0]] {
            self.tour.two_opt(ends);
        }
        self.activate_since(0);
        let length = |links: [(u32, u32); 4]| -> i64 {
            links.iter().map(|&(from, to)| self.cost(from, to)).sum()
        };
        length(cuts) - length([(a, d0), (d, c0), (c, b0), (b, a0)])
    }
}

/// Nearest neighbours, and the links of the spanning tree and of the ring, which join clusters.
fn candidates(problem: &Problem, nodes: &[Node]) -> Vec<Vec<(i64, u32)>> {
    let point_of: FxHashMap<Node, u32> = nodes.iter().copied().zip(0..).collect();
    let space = SpatialIndex::new(problem, nodes.to_vec());
    let nearest = space.nearest_slots(PARAMS.neighbours).into_iter().enumerate();
    let links = nearest
        .map(|(entry, slot)| {
            (space.nodes()[entry / PARAMS.neighbours], space.nodes()[slot as usize])
        })
        .chain(spanning_links(problem, nodes))
        .chain(nodes.windows(2).map(|pair| (pair[0], pair[1])));
    let mut candidates = vec![Vec::new(); nodes.len()];
    for (a, b) in links {
        let (cost, a, b) = (problem.cost(a, b).0, point_of[&a], point_of[&b]);
        candidates[a as usize].push((cost, b));
        candidates[b as usize].push((cost, a));
    }
    for list in &mut candidates {
        list.sort_unstable();
        list.dedup();
    }
    candidates
}
