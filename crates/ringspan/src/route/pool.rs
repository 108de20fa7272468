//! Remembers the routed rings that annealing meets, and picks the cheapest set of them.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ring::{Layout, Ring};
use crate::budget::Budget;
use crate::lp::partition::{Pool, cheaper_cover};
use crate::model::{Node, Problem};

/// More rings than this would cost more memory and time than they win.
const MOST_RINGS: usize = 20_000;
/// Larger rings seldom come up in two layouts that fit together.
const MOST_SITES: usize = 40;

/// The cheapest ring met for each hub and set of sites, by a hash of those.
#[derive(Default)]
pub(super) struct RingPool(FxHashMap<u64, Ring>);

impl RingPool {
    /// `ring` must meet every rule.
    pub fn offer(&mut self, problem: &Problem, ring: &Ring) {
        if !(1..=MOST_SITES).contains(&ring.sites().len()) {
            return;
        }
        // Squaring keeps the sums of different sets apart; a clash would only lose a ring.
        let hash = |&node: &Node| FxBuildHasher.hash_one(node + 1).wrapping_pow(2);
        let key = ring.sites().iter().chain([&ring.hub]).map(hash).fold(0, u64::wrapping_add);
        if self.wants(problem, key, ring) {
            self.0.insert(key, ring.clone());
        }
    }

    /// Takes in the rings of a pool in another graph, by way of `translate`.
    pub fn absorb(&mut self, problem: &Problem, other: &Self, translate: impl Fn(&Ring) -> Ring) {
        for (&key, ring) in &other.0 {
            if self.wants(problem, key, ring) {
                self.0.insert(key, translate(ring));
            }
        }
    }

    fn wants(&self, problem: &Problem, key: u64, ring: &Ring) -> bool {
        let has_room = self.0.len() < MOST_RINGS;
        self.0.get(&key).map_or(has_room, |known| ring.cost(problem) < known.cost(problem))
    }

    /// A layout of pooled rings that is cheaper than `best`, if `work` nanoseconds or so find one.
    pub fn recombine(
        &self,
        problem: &Problem,
        best: &Layout,
        ports: &[usize],
        work: u64,
        budget: &Budget,
    ) -> Option<Layout> {
        let used: Vec<&Ring> = best.rings.iter().filter(|ring| !ring.is_empty()).collect();
        let sites: Vec<Node> = used.iter().flat_map(|ring| ring.sites()).copied().collect();
        if !best.absent.is_empty() || used.len() < 2 {
            return None;
        }
        let mut rows = vec![0; problem.nodes().len()];
        sites.iter().enumerate().for_each(|(row, &site)| rows[site] = row);
        let rings: Vec<&Ring> = used.iter().copied().chain(self.0.values()).collect();
        let limited: Vec<Node> = problem.hubs().filter(|&hub| ports[hub] < sites.len()).collect();
        let mut pool = Pool::new(sites.len(), limited.iter().map(|&hub| ports[hub]).collect());
        for ring in &rings {
            let quota = limited.binary_search(&ring.hub).ok();
            pool.push(ring.cost(problem).0, ring.sites().iter().map(|&site| rows[site]), quota);
        }
        let incumbent: Vec<usize> = (0..used.len()).collect();
        let chosen = cheaper_cover(&pool, &incumbent, work, &|| budget.spent())?;
        Some(Layout {
            rings: chosen.into_iter().map(|it| rings[it].clone()).collect(),
            absent: vec![],
        })
    }
}
