//! A uniform grid of segments, for a search that adds and removes them at every step.

use crate::geometry::{Point, Segment};

#[derive(Clone)]
pub(super) struct Grid<T> {
    origin: Point,
    per_unit: f64,
    size: [usize; 2],
    cells: Vec<Vec<T>>,
}

impl<T: Copy + PartialEq> Grid<T> {
    /// Square cells over the box from `low` to `high`. The outer cells reach on without end.
    pub fn new([low, high]: Segment, cell: f64) -> Self {
        let size = [0, 1].map(|axis| ((high[axis] - low[axis]) / cell) as usize + 1);
        Self { origin: low, per_unit: 1.0 / cell, size, cells: vec![Vec::new(); size[0] * size[1]] }
    }

    pub fn insert(&mut self, segment: Segment, item: T) {
        for cell in self.cells_along(segment) {
            self.cells[cell].push(item);
        }
    }

    /// `segment` is the one that `item` was inserted with.
    pub fn remove(&mut self, segment: Segment, item: T) {
        for cell in self.cells_along(segment) {
            let items = &mut self.cells[cell];
            if let Some(place) = items.iter().rposition(|&other| other == item) {
                items.swap_remove(place);
            }
        }
    }

    /// The items that share a cell with `segment`, from its start on. Some come several times.
    #[inline]
    pub fn along(&self, segment: Segment) -> impl Iterator<Item = &T> {
        self.cells_along(segment).flat_map(|cell| &self.cells[cell])
    }

    /// Column by column, the rows between the segment's heights at the column's two sides.
    #[inline]
    fn cells_along(&self, segment: Segment) -> impl Iterator<Item = usize> + use<T> {
        let (origin, per_unit, size) = (self.origin, self.per_unit, self.size);
        let [from, to] =
            segment.map(|point| [0, 1].map(|axis| (point[axis] - origin[axis]) * per_unit));
        let index = move |axis: usize, at: f64| (at as i32).clamp(0, size[axis] as i32 - 1);
        let (last, slope) =
            ([index(0, to[0]), index(1, to[1])], (to[1] - from[1]) / (to[0] - from[0]));
        let mut at = [index(0, from[0]), index(1, from[1])];
        let step = [0, 1].map(|axis| (last[axis] - at[axis]).signum());
        let rows = at[1].min(last[1])..=at[1].max(last[1]);
        let last_row_in = move |column: i32| {
            let side = f64::from(column + step[0].max(0));
            let row = index(1, from[1] + slope * (side - from[0]));
            if column == last[0] { last[1] } else { row.clamp(*rows.start(), *rows.end()) }
        };
        let (mut last_row, mut is_over) = (last_row_in(at[0]), false);
        std::iter::from_fn(move || {
            let cell = (!is_over).then(|| at[0] as usize * size[1] + at[1] as usize)?;
            if (last_row - at[1]) * step[1] > 0 {
                at[1] += step[1];
            } else if at[0] == last[0] {
                is_over = true;
            } else {
                at[0] += step[0];
                last_row = last_row_in(at[0]);
            }
            Some(cell)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Meeting, meet};
    use crate::search::engine::Rng;

    #[test]
    fn segments_that_cross_share_a_cell_also_beyond_the_box() {
        let rng = &mut Rng::new(1);
        let mut point = || [0; 2].map(|_| 16.0 * rng.uniform() - 3.0);
        let segments: Vec<Segment> = (0..80).map(|_| [point(), point()]).collect();
        let mut grid = Grid::new([[0.0, 0.0], [10.0, 7.0]], 1.3);
        segments.iter().enumerate().for_each(|(id, &segment)| grid.insert(segment, id));
        for (id, &segment) in segments.iter().enumerate() {
            grid.remove(segment, id);
            let found: Vec<usize> = grid.along(segment).copied().collect();
            assert!(found.iter().all(|&other| other > id));
            for (other, &later) in segments.iter().enumerate().skip(id + 1) {
                assert!(meet(segment, later) == Meeting::Apart || found.contains(&other));
            }
        }
    }
}
