//! The shortest paths among fixed places, each found when it is first asked for.
//!
//! Solvers ask for few far pairs, and for all pairs in a neighbourhood. So a place's first paths
//! are searched for one by one, and when that keeps happening, all within a radius at once.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashSet;

use super::boxes::{Bounds, BoxTree};
use super::free_space::FreeSpace;
use super::predicates::{Point, lies_on, orient};
use super::surface::Surface;
use super::tangent_graph::TangentGraph;

/// Up to this many places, lengths are also kept in a full table, which then takes 25 MB.
const MAX_TABULATED: usize = 2500;
/// A row holds lengths in blocks of this many neighbouring places.
const BLOCK: usize = 16;
/// When the rows hold this many blocks, some 400 MB, they are forgotten.
const MAX_BLOCKS: usize = 3_000_000;
/// After this many searches for one path each, a place's row is filled
const SINGLE_SEARCHES: usize = 8;
/// up to this many times their median length.
const ROW_REACH: f64 = 1.6;

/// The most legs of the tangent graph, which then takes 1.2 GB,
const MAX_LEGS: f64 = 1e8;
/// and the most triangles that finding them may look into, in about half a minute.
const MAX_WORK: f64 = 1e9;

/// The known lengths from one place to those of higher rank.
#[derive(Debug, Default)]
struct Row {
    /// Ascending.
    blocks: Vec<u32>,
    /// By block; NaN where unknown.
    lengths: Vec<[f64; BLOCK]>,
    /// The lengths that were searched for since the row was last filled.
    searched: Vec<f64>,
}

impl Row {
    #[inline]
    fn get(&self, rank: usize) -> Option<f64> {
        let block = self.blocks.binary_search(&((rank / BLOCK) as u32)).ok()?;
        Some(self.lengths[block][rank % BLOCK]).filter(|length| !length.is_nan())
    }

    fn extend(&mut self, found: &[(u32, f64)]) {
        let mut blocks: Vec<u32> = found.iter().map(|it| it.0 / BLOCK as u32).collect();
        blocks.dedup();
        blocks.extend(&self.blocks);
        blocks.sort_unstable();
        blocks.dedup();
        if blocks.len() > self.blocks.len() {
            blocks.shrink_to_fit();
            let known = |block| self.blocks.binary_search(block).map(|at| self.lengths[at]);
            self.lengths = blocks.iter().map(|it| known(it).unwrap_or([f64::NAN; BLOCK])).collect();
            self.blocks = blocks;
        }
        for &(rank, length) in found {
            let block = self.blocks.partition_point(|&block| block < rank / BLOCK as u32);
            self.lengths[block][rank as usize % BLOCK] = length;
        }
    }
}

/// A path is always searched for from its end of lower *rank*, so its length is the same to the
/// last bit whoever asks first. Hubs rank lowest, and near sites have near ranks.
#[derive(Debug)]
pub(crate) struct PathLengths {
    /// Its places are by rank, as are the rows.
    graph: TangentGraph,
    /// By place.
    ranks: Vec<u32>,
    rows: Vec<RwLock<Row>>,
    blocks: AtomicUsize,
    /// The lower triangle by rank, as inverted bits; 0 where unknown.
    table: Vec<AtomicU64>,
}

impl PathLengths {
    /// All `points` are free, and the first are the `hubs`.
    pub fn new(
        space: Arc<FreeSpace>,
        surface: Box<dyn Surface>,
        points: &[Point],
        hubs: usize,
    ) -> Self {
        let sites = (hubs..points.len()).map(|site| (site, Bounds::of([points[site]])));
        let order: Vec<usize> = (0..hubs).chain(BoxTree::new(sites).ids()).collect();
        let mut ranks = vec![0; points.len()];
        order.iter().zip(0..).for_each(|(&place, rank)| ranks[place] = rank);
        let graph = TangentGraph::new(space, surface, order.iter().map(|&it| points[it]), hubs);
        let size = if points.len() <= MAX_TABULATED { points.len() } else { 0 };
        let table = (0..size * (size + 1) / 2).map(|_| AtomicU64::new(0)).collect();
        let rows = points.iter().map(|_| RwLock::default()).collect();
        Self { graph, ranks, rows, blocks: AtomicUsize::new(0), table }
    }

    /// Whether the paths would take too much memory or time, judged by a sample.
    pub fn is_too_large(&self) -> bool {
        let [legs, work] = self.graph.estimate();
        legs > MAX_LEGS || work > MAX_WORK
    }

    /// The same number for places that a path joins.
    #[inline]
    pub fn part(&self, place: usize) -> u32 {
        self.graph.places[self.ranks[place] as usize].part
    }

    /// False for a hub where borders touch, which paths reach from several sides.
    pub fn has_one_side(&self, place: usize) -> bool {
        self.graph.places[self.ranks[place] as usize].has_one_side
    }

    /// Whether paths may leave a place towards `point`.
    pub fn opens_towards(&self, place: usize, point: Point) -> bool {
        let place = &self.graph.places[self.ranks[place] as usize];
        place.triangles.iter().any(|&triangle| {
            let [a, b, c] = self.graph.space.mesh.corners(triangle as usize);
            let mut sides =
                [[a, b], [b, c], [c, a]].into_iter().filter(|&it| lies_on(place.at, it));
            sides.all(|[from, to]| orient(from, to, point) >= 0.0)
        })
    }

    /// The length of the shortest path between two places of one [`part`](Self::part).
    #[inline]
    pub fn between(&self, a: usize, b: usize) -> f64 {
        let (a, b) = (self.ranks[a] as usize, self.ranks[b] as usize);
        let (low, high) = (a.min(b), a.max(b));
        let Some(slot) = self.table.get(high * (high + 1) / 2 + low) else {
            return self.look_up(low, high);
        };
        if slot.load(Ordering::Relaxed) == 0 {
            slot.store(!self.look_up(low, high).to_bits(), Ordering::Relaxed);
        }
        f64::from_bits(!slot.load(Ordering::Relaxed))
    }

    /// That path, with both its ends.
    pub fn path(&self, a: usize, b: usize) -> Vec<Point> {
        let (a, b) = (self.ranks[a] as usize, self.ranks[b] as usize);
        if self.is_straight(a, b) {
            return vec![self.graph.places[a].at, self.graph.places[b].at];
        }
        let mut path = self.graph.path(a.min(b), a.max(b));
        if a > b {
            path.reverse();
        }
        path
    }

    /// A length that no path exceeds, if each part has a hub: two ways from there.
    pub fn longest(&self) -> f64 {
        let mut seen = FxHashSet::default();
        // No way leads through a hub with several sides, so the next place is measured from too.
        let firsts = (0..self.graph.places.len()).filter(|&rank| {
            let place = &self.graph.places[rank];
            if place.has_one_side { seen.insert(place.part) } else { !seen.contains(&place.part) }
        });
        let farthest = firsts.map(|hub| {
            let mut row = self.rows[hub].write().unwrap_or_else(PoisonError::into_inner);
            self.fill(&mut row, hub, f64::INFINITY);
            row.lengths.iter().flatten().copied().fold(0.0, f64::max)
        });
        2.0 * farthest.fold(0.0, f64::max)
    }

    /// A path that touches a border may be straight too.
    fn is_straight(&self, a: usize, b: usize) -> bool {
        let ends = [self.graph.places[a].at, self.graph.places[b].at];
        ends[0] == ends[1] || !self.graph.space.meets_border(ends)
    }

    fn look_up(&self, low: usize, high: usize) -> f64 {
        let known = self.rows[low].read().unwrap_or_else(PoisonError::into_inner).get(high);
        known.unwrap_or_else(|| match self.is_straight(low, high) {
            true => self.graph.straight(low, high),
            false => self.search_for(low, high),
        })
    }

    #[cold]
    fn search_for(&self, low: usize, high: usize) -> f64 {
        if self.blocks.load(Ordering::Relaxed) > MAX_BLOCKS {
            self.forget();
        }
        let mut row = self.rows[low].write().unwrap_or_else(PoisonError::into_inner);
        if let Some(length) = row.get(high) {
            return length;
        }
        let length = self.graph.length(low, high).max(self.graph.straight(low, high));
        self.store(&mut row, &[(high as u32, length)]);
        row.searched.push(length);
        if row.searched.len() >= SINGLE_SEARCHES {
            row.searched.sort_unstable_by(f64::total_cmp);
            let reach = ROW_REACH * std::mem::take(&mut row.searched)[SINGLE_SEARCHES / 2];
            self.fill(&mut row, low, reach);
        }
        length
    }

    fn fill(&self, row: &mut Row, rank: usize, reach: f64) {
        let mut found = self.graph.lengths_within(rank, reach);
        found.sort_unstable_by_key(|goal| goal.0);
        // A sum of legs may round to less than the straight line.
        found.iter_mut().for_each(|it| it.1 = it.1.max(self.graph.straight(rank, it.0 as usize)));
        self.store(row, &found);
    }

    fn store(&self, row: &mut Row, found: &[(u32, f64)]) {
        let before = row.blocks.len();
        row.extend(found);
        self.blocks.fetch_add(row.blocks.len() - before, Ordering::Relaxed);
    }

    fn forget(&self) {
        for mut row in self.rows.iter().filter_map(|row| row.try_write().ok()) {
            self.blocks.fetch_sub(std::mem::take(&mut *row).blocks.len(), Ordering::Relaxed);
        }
    }
}
