//! A tree of bounding boxes, built once.

use super::predicates::{Point, Segment, gap};

const LEAF_SIZE: usize = 4;
/// Widens a box by this share of its size and of the way to it, which covers all rounding.
const SLACK: f64 = 1e-12;

/// A box along the axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    const EMPTY: Self = Self { low: [f64::INFINITY; 2], high: [f64::NEG_INFINITY; 2] };

    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().map(|at| Self { low: at, high: at }).fold(Self::EMPTY, Self::join)
    }

    fn join(self, other: Self) -> Self {
        Self {
            low: [0, 1].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1].map(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    pub fn diagonal(&self) -> f64 {
        gap(self.low, self.high)
    }

    /// The largest coordinate, without its sign: what rounding grows with.
    pub fn magnitude(&self) -> f64 {
        self.low.into_iter().chain(self.high).fold(0.0, |most, value| value.abs().max(most))
    }

    /// True at least if `segment` comes within `margin` of the box.
    #[inline]
    pub fn is_near(&self, [a, b]: Segment, margin: f64) -> bool {
        let (low, high) = (self.low, self.high);
        let is_beside = |axis: usize| {
            (a[axis] - high[axis] > margin && b[axis] - high[axis] > margin)
                || (low[axis] - a[axis] > margin && low[axis] - b[axis] > margin)
        };
        if is_beside(0) || is_beside(1) {
            return false;
        }
        // Twice the way to the middle, and twice the half sizes.
        let [x, y] = [(low[0] - a[0]) + (high[0] - a[0]), (low[1] - a[1]) + (high[1] - a[1])];
        let slack = 2.0 * margin + SLACK * (x.abs() + y.abs());
        let [width, height] = [high[0] - low[0] + slack, high[1] - low[1] + slack];
        let [east, north] = [b[0] - a[0], b[1] - a[1]];
        (east * y - north * x).abs() <= (1.0 + SLACK) * (east.abs() * height + north.abs() * width)
    }
}

/// Cell 1 holds all items, and cells `2c` and `2c + 1` the halves of cell `c`.
#[derive(Clone, Debug, Default)]
pub(super) struct BoxTree {
    cells: Vec<Bounds>,
    items: Vec<(u32, Bounds)>,
}

impl BoxTree {
    pub fn new(items: impl IntoIterator<Item = (usize, Bounds)>) -> Self {
        let mut items: Vec<_> = items.into_iter().map(|(id, bounds)| (id as u32, bounds)).collect();
        let leaves = items.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut cells = vec![Bounds::EMPTY; 2 * leaves];
        split(&mut cells, 1, &mut items);
        Self { cells, items }
    }

    /// The ids, near ones mostly together.
    pub fn ids(&self) -> impl Iterator<Item = usize> {
        self.items.iter().map(|item| item.0 as usize)
    }

    /// Shows `test` the items that may lie within `margin` of `segment`, until it accepts one.
    pub fn any_near(
        &self,
        segment: Segment,
        margin: f64,
        test: &mut impl FnMut(usize) -> bool,
    ) -> bool {
        !self.items.is_empty() && self.any_in(1, &self.items, &(segment, margin), test)
    }

    fn any_in(
        &self,
        cell: usize,
        items: &[(u32, Bounds)],
        query: &(Segment, f64),
        test: &mut impl FnMut(usize) -> bool,
    ) -> bool {
        if !self.cells[cell].is_near(query.0, query.1) {
            return false;
        }
        if items.len() <= LEAF_SIZE {
            return items.iter().any(|it| it.1.is_near(query.0, query.1) && test(it.0 as usize));
        }
        let (first, second) = items.split_at(items.len() / 2);
        self.any_in(2 * cell, first, query, test) || self.any_in(2 * cell + 1, second, query, test)
    }
}

fn split(cells: &mut [Bounds], cell: usize, items: &mut [(u32, Bounds)]) {
    cells[cell] = items.iter().map(|item| item.1).fold(Bounds::EMPTY, Bounds::join);
    if items.len() > LEAF_SIZE {
        let middle = |item: &(u32, Bounds)| [0, 1].map(|axis| item.1.low[axis] + item.1.high[axis]);
        let Bounds { low, high } = Bounds::of(items.iter().map(middle));
        let (axis, half) = (usize::from(high[1] - low[1] > high[0] - low[0]), items.len() / 2);
        items.select_nth_unstable_by(half, |a, b| middle(a)[axis].total_cmp(&middle(b)[axis]));
        let (first, second) = items.split_at_mut(half);
        split(cells, 2 * cell, first);
        split(cells, 2 * cell + 1, second);
    }
}
