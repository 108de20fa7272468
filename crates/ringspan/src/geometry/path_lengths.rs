//! The shortest paths among fixed places, each found when it is first asked for.
//!
//! Solvers ask for few far pairs, and for all pairs in a neighbourhood. So a place's first paths
//! are searched for one by one, and when that keeps happening, all within a radius at once.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashSet;

use super::boxes::{Bounds, BoxTree};
use super::free_space::FreeSpace;
use super::predicates::Point;
use super::search::{Goal, Search, Spot};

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

#[derive(Debug)]
struct Place {
    at: Point,
    lifted: [f64; 3],
    triangles: Box<[u32]>,
    part: u32,
}

/// A path is always searched for from its end of lower *rank*, so its length is the same to the
/// last bit whoever asks first. Hubs rank lowest, and near sites have near ranks.
#[derive(Debug)]
pub(crate) struct PathLengths {
    space: Arc<FreeSpace>,
    hubs: usize,
    /// By place.
    ranks: Vec<u32>,
    /// By rank, as are the rows.
    places: Vec<Place>,
    rows: Vec<RwLock<Row>>,
    blocks: AtomicUsize,
    /// By triangle, the places in it.
    goals: Vec<Vec<Goal>>,
    /// The lower triangle by rank, as inverted bits; 0 where unknown.
    table: Vec<AtomicU64>,
}

impl PathLengths {
    /// All `points` are free, and the first are the `hubs`.
    pub fn new(space: Arc<FreeSpace>, points: &[Point], hubs: usize) -> Self {
        let mesh = &space.mesh;
        let sites = (hubs..points.len()).map(|site| (site, Bounds::of([points[site]])));
        let order: Vec<usize> = (0..hubs).chain(BoxTree::new(sites).ids()).collect();
        let (mut ranks, mut places) = (vec![0; points.len()], Vec::with_capacity(points.len()));
        let mut goals = vec![Vec::new(); mesh.parts.len()];
        let mut served = FxHashSet::default();
        for (number, &place) in (0..).zip(&order) {
            let (at, lifted) = (points[place], space.surface.lift(points[place]));
            // Where two borders touch, a place takes one side, or paths could pass through it.
            let mut triangles = mesh.locate(at);
            let has_hub = |triangle: &u32| served.contains(&mesh.parts[*triangle as usize]);
            let first = triangles.iter().copied().find(has_hub).unwrap_or(triangles[0]);
            triangles.retain(|&it| mesh.vertex_at(it, at) == mesh.vertex_at(first, at));
            let part = mesh.parts[first as usize];
            served.extend((place < hubs).then_some(part));
            triangles.iter().for_each(|&it| goals[it as usize].push(Goal { number, at, lifted }));
            ranks[place] = number;
            places.push(Place { at, lifted, triangles: triangles.into(), part });
        }
        let size = if points.len() <= MAX_TABULATED { points.len() } else { 0 };
        let table = (0..size * (size + 1) / 2).map(|_| AtomicU64::new(0)).collect();
        let rows = points.iter().map(|_| RwLock::default()).collect();
        Self { space, hubs, ranks, places, rows, blocks: AtomicUsize::new(0), goals, table }
    }

    /// The same number for places that a path joins.
    #[inline]
    pub fn part(&self, place: usize) -> u32 {
        self.places[self.ranks[place] as usize].part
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
        let ends = [self.places[a].at, self.places[b].at];
        if ends[0] == ends[1] || !self.space.meets_border(ends) {
            return ends.to_vec();
        }
        let mut scratch = self.space.take_scratch();
        let mut path =
            self.space.search(&mut scratch, self.spot(a.min(b))).path_to(self.spot(a.max(b)));
        self.space.return_scratch(scratch);
        if a > b {
            path.reverse();
        }
        path
    }

    /// A length that no path exceeds, if each part has a hub: two ways from there.
    pub fn longest(&self) -> f64 {
        let mut seen = FxHashSet::default();
        let firsts = (0..self.hubs).filter(|&hub| seen.insert(self.places[hub].part));
        let farthest = firsts.map(|hub| {
            let mut scratch = self.space.take_scratch();
            let mut row = self.rows[hub].write().unwrap_or_else(PoisonError::into_inner);
            let mut search = self.space.search(&mut scratch, self.spot(hub));
            self.fill(&mut row, hub, &mut search, f64::INFINITY);
            self.space.return_scratch(scratch);
            row.lengths.iter().flatten().copied().fold(0.0, f64::max)
        });
        2.0 * farthest.fold(0.0, f64::max)
    }

    fn spot(&self, rank: usize) -> Spot<'_> {
        let Place { at, lifted, ref triangles, .. } = self.places[rank];
        Spot { at, lifted, triangles }
    }

    fn straight(&self, low: usize, high: usize) -> f64 {
        self.space.surface.length(self.places[low].lifted, self.places[high].lifted)
    }

    fn look_up(&self, low: usize, high: usize) -> f64 {
        let known = self.rows[low].read().unwrap_or_else(PoisonError::into_inner).get(high);
        known.unwrap_or_else(|| {
            let ends = [self.places[low].at, self.places[high].at];
            let is_straight = ends[0] == ends[1] || !self.space.meets_border(ends);
            if is_straight { self.straight(low, high) } else { self.search_for(low, high) }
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
        let mut scratch = self.space.take_scratch();
        let mut search = self.space.search(&mut scratch, self.spot(low));
        let length = search.length_to(self.spot(high)).max(self.straight(low, high));
        self.store(&mut row, &[(high as u32, length)]);
        row.searched.push(length);
        if row.searched.len() >= SINGLE_SEARCHES {
            row.searched.sort_unstable_by(f64::total_cmp);
            let reach = ROW_REACH * std::mem::take(&mut row.searched)[SINGLE_SEARCHES / 2];
            self.fill(&mut row, low, &mut search, reach);
        }
        self.space.return_scratch(scratch);
        length
    }

    fn fill<'a>(&'a self, row: &mut Row, rank: usize, search: &mut Search<'a>, reach: f64) {
        let mut found = search.lengths_within((&self.goals, self.places.len()), rank as u32, reach);
        found.sort_unstable_by_key(|goal| goal.0);
        // A sum of legs may round to less than the straight line.
        found.iter_mut().for_each(|it| it.1 = it.1.max(self.straight(rank, it.0 as usize)));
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
