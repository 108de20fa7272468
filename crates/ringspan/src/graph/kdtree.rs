//! A balanced k-d tree over points in space.
//!
//! Cells split at the median by count, so duplicates and lines cannot unbalance the tree, and
//! recursion never goes deeper than log n.

use std::ops::Range;

use crate::model::point::squared_gap;

type Point = [f64; 3];

/// Scanning this many points is cheaper than testing two more boxes.
const LEAF_SIZE: usize = 12;
/// Smaller cells are not worth handing to another thread.
const PARALLEL_SIZE: usize = 8192;

/// The tree keeps its points in an order of its own, in which near points mostly stand together.
/// A *slot* is a position in that order, and an *item* an index into the points as given.
pub(crate) struct KdTree {
    entries: Vec<Entry>,
    /// Cell 1 is the root, and cell `c` has the children `2c` and `2c + 1`.
    boxes: Vec<Bounds>,
    /// Every leaf lies at this depth.
    depth: u32,
}

#[derive(Clone, Copy)]
struct Entry {
    point: Point,
    item: u32,
}

#[derive(Clone, Copy, Default)]
struct Bounds {
    low: Point,
    high: Point,
}

/// What a visit comes upon; `squared` is the squared gap to it.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// The visitor answers whether to look inside. `cell` indexes [`KdTree::summarise`]'s result.
    Cell { cell: usize, squared: f64 },
    /// The visitor's answer is ignored.
    Point { slot: usize, squared: f64 },
}

impl KdTree {
    pub fn new(points: &[Point]) -> Self {
        let mut entries: Vec<Entry> =
            points.iter().zip(0..).map(|(&point, item)| Entry { point, item }).collect();
        let depth = points.len().div_ceil(LEAF_SIZE).next_power_of_two().ilog2();
        arrange(&mut entries, 1, depth, points.len());
        let mut tree = Self { entries, boxes: Vec::new(), depth };
        tree.boxes = tree.summarise(|slot| Bounds::at(tree.entries[slot].point), Bounds::join);
        tree
    }

    /// The index, among the points as given, of the one in `slot`.
    #[inline]
    pub fn item(&self, slot: usize) -> usize {
        self.entries[slot].item as usize
    }

    /// The slots inside `cell`.
    #[inline]
    pub fn slots(&self, cell: usize) -> Range<usize> {
        slots(cell, self.entries.len())
    }

    #[inline]
    pub fn point(&self, slot: usize) -> Point {
        self.entries[slot].point
    }

    /// A slot near the middle of `cell`, and a distance from it that covers the cell.
    pub fn middle(&self, cell: usize) -> (usize, f64) {
        let (slots, Bounds { low, high }) = (self.slots(cell), self.boxes[cell]);
        let slot = slots.start.midpoint(slots.end);
        let point = self.point(slot);
        let reach =
            [0, 1, 2].map(|axis| greater(point[axis] - low[axis], high[axis] - point[axis]));
        (slot, squared_gap(reach, [0.0; 3]).sqrt())
    }

    /// One value for each cell, merged from those of its slots, for visitors to prune with.
    pub fn summarise<T: Copy + Default>(
        &self,
        of_slot: impl Fn(usize) -> T,
        merge: impl Fn(T, T) -> T,
    ) -> Vec<T> {
        let first_leaf = 1 << self.depth;
        let mut values = vec![T::default(); 2 * first_leaf];
        for cell in (1..2 * first_leaf).rev() {
            values[cell] = if cell >= first_leaf {
                self.slots(cell).map(&of_slot).reduce(&merge).unwrap_or_default()
            } else {
                merge(values[2 * cell], values[2 * cell + 1])
            };
        }
        values
    }

    /// Shows `visitor` the cells around the point in `slot`, nearer ones first, and the other points
    /// in those that it opens. Starting from the point's own leaf is faster than from the root, and
    /// spreads ties so that duplicates do not all pick the same few.
    pub fn visit_from(&self, slot: usize, mut visitor: impl FnMut(Step) -> bool) {
        let point = self.entries[slot].point;
        let first_leaf = 1usize << self.depth;
        let leaf = ((slot as u64 + 1) << self.depth).div_ceil(self.entries.len() as u64) - 1;
        let mut cell = first_leaf + leaf as usize;
        let own = self.slots(cell);
        for other in (slot + 1..own.end).chain(own.start..slot) {
            let squared = squared_gap(point, self.entries[other].point);
            visitor(Step::Point { slot: other, squared });
        }
        while cell > 1 {
            self.offer(cell ^ 1, self.boxes[cell ^ 1].squared_gap(point), point, &mut visitor);
            cell /= 2;
        }
    }

    #[inline]
    fn offer(
        &self,
        cell: usize,
        squared: f64,
        point: Point,
        visitor: &mut impl FnMut(Step) -> bool,
    ) {
        if visitor(Step::Cell { cell, squared }) {
            self.open(cell, point, visitor);
        }
    }

    fn open(&self, cell: usize, point: Point, visitor: &mut impl FnMut(Step) -> bool) {
        if cell >> self.depth != 0 {
            for slot in self.slots(cell) {
                let squared = squared_gap(point, self.entries[slot].point);
                visitor(Step::Point { slot, squared });
            }
            return;
        }
        let gaps = [0, 1].map(|side| self.boxes[2 * cell + side].squared_gap(point));
        let near = usize::from(gaps[1] < gaps[0]);
        self.offer(2 * cell + near, gaps[near], point, visitor);
        self.offer(2 * cell + 1 - near, gaps[1 - near], point, visitor);
    }
}

/// A visitor that keeps the few nearest points.
pub(crate) struct Nearest {
    found: Vec<(f64, usize)>,
    count: usize,
    limit: f64,
}

impl Nearest {
    pub fn new(count: usize) -> Self {
        let mut nearest = Self { found: Vec::with_capacity(count), count, limit: 0.0 };
        nearest.clear();
        nearest
    }

    pub fn clear(&mut self) {
        self.found.clear();
        self.limit = if self.count == 0 { 0.0 } else { f64::INFINITY };
    }

    #[inline]
    pub fn consider(&mut self, step: Step) -> bool {
        match step {
            Step::Cell { squared, .. } => return squared < self.limit,
            Step::Point { slot, squared } if squared < self.limit => self.insert(slot, squared),
            Step::Point { .. } => {}
        }
        true
    }

    /// Nearest first.
    pub fn slots(&self) -> impl Iterator<Item = usize> {
        self.found.iter().map(|&(_, slot)| slot)
    }

    fn insert(&mut self, slot: usize, squared: f64) {
        if self.found.len() < self.count {
            self.found.push((squared, slot));
        }
        let mut position = self.found.len() - 1;
        while position > 0 && self.found[position - 1].0 > squared {
            self.found[position] = self.found[position - 1];
            position -= 1;
        }
        self.found[position] = (squared, slot);
        if self.found.len() == self.count {
            self.limit = self.found[self.count - 1].0;
        }
    }
}

impl Bounds {
    fn at(point: Point) -> Self {
        Self { low: point, high: point }
    }

    #[inline]
    fn join(self, other: Self) -> Self {
        Self {
            low: [0, 1, 2].map(|axis| lesser(self.low[axis], other.low[axis])),
            high: [0, 1, 2].map(|axis| greater(self.high[axis], other.high[axis])),
        }
    }

    #[inline]
    fn squared_gap(&self, point: Point) -> f64 {
        let inside = |axis: usize| lesser(greater(point[axis], self.low[axis]), self.high[axis]);
        squared_gap(point, [inside(0), inside(1), inside(2)])
    }
}

/// One instruction, where `f64::min` spends several on the NaN that no position holds.
#[inline]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline]
fn slots(cell: usize, total: usize) -> Range<usize> {
    let level = cell.ilog2();
    let edge = |rank: usize| ((rank as u64 * total as u64) >> level) as usize;
    let rank = cell - (1 << level);
    edge(rank)..edge(rank + 1)
}

/// Splits the `entries` of `cell` across their widest axis, down to the leaves.
fn arrange(entries: &mut [Entry], cell: usize, depth: u32, total: usize) {
    if cell >> depth != 0 {
        return;
    }
    let boxes = entries.iter().map(|entry| Bounds::at(entry.point));
    let Bounds { low, high } = boxes.reduce(Bounds::join).unwrap_or_default();
    let width = |axis: &usize| high[*axis] - low[*axis];
    let axis = (0..3).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
    let middle = slots(2 * cell, total).len();
    entries.select_nth_unstable_by(middle, |a, b| a.point[axis].total_cmp(&b.point[axis]));
    let (left, right) = entries.split_at_mut(middle);
    if middle < PARALLEL_SIZE {
        arrange(left, 2 * cell, depth, total);
        arrange(right, 2 * cell + 1, depth, total);
    } else {
        rayon::join(
            || arrange(left, 2 * cell, depth, total),
            || arrange(right, 2 * cell + 1, depth, total),
        );
    }
}
