//! Finds room for names, clear of each other and where possible of the lines.

use unicode_width::UnicodeWidthStr;

use crate::write::scene::{Point, distance};

/// The page is tracked in squares of this many pixels.
const CELL: f64 = 2.0;
/// The mean width of a letter in a sans-serif font, in ems, with a little to spare.
const LETTER: f64 = 0.55;
/// Where a label is tried, best first, as steps right and down from its point.
const SIDES: [Point; 8] =
    [[1., 0.], [-1., 0.], [0., -1.], [0., 1.], [1., -1.], [-1., -1.], [1., 1.], [-1., 1.]];

pub(in crate::write) fn text_width(text: &str, font_size: f64) -> f64 {
    text.width() as f64 * LETTER * font_size
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Free,
    Line,
    Taken,
}

/// What is drawn where.
pub(super) struct Room {
    columns: usize,
    cells: Vec<Use>,
}

/// Where a label goes.
pub(super) struct Spot {
    pub centre: Point,
    /// -1 left of its point, 1 right of it, and 0 above or below.
    pub side: f64,
}

impl Room {
    pub fn new([width, height]: Point) -> Self {
        let columns = (width / CELL) as usize;
        Self { columns, cells: vec![Use::Free; columns * (height / CELL) as usize] }
    }

    pub fn add_line(&mut self, from: Point, to: Point) {
        let steps = (distance(from, to) / CELL).ceil().max(1.0);
        for step in 0..=steps as usize {
            let point = [0, 1].map(|it| from[it] + (to[it] - from[it]) * step as f64 / steps);
            for cell in self.cells_under(point, [0.0; 2]).into_iter().flatten() {
                if self.cells[cell] == Use::Free {
                    self.cells[cell] = Use::Line;
                }
            }
        }
    }

    pub fn take(&mut self, centre: Point, size: Point) {
        for cell in self.cells_under(centre, size).into_iter().flatten() {
            self.cells[cell] = Use::Taken;
        }
    }

    /// Takes the best spot `gap` away from `point` in which at most the share `tolerated` is lines.
    /// Over 1, it may even cover other symbols.
    pub fn place(&mut self, point: Point, gap: f64, size: Point, tolerated: f64) -> Option<Spot> {
        let try_side = |side: Point| {
            let gap = if side.contains(&0.0) { gap } else { 0.7 * gap };
            let centre = [0, 1].map(|axis| point[axis] + side[axis] * (gap + size[axis] / 2.0));
            let (mut cells, mut lines, mut taken) = (0.0, 0.0, 0.0);
            for cell in self.cells_under(centre, size)? {
                cells += 1.0;
                lines += f64::from(self.cells[cell] == Use::Line);
                taken += f64::from(self.cells[cell] == Use::Taken);
            }
            let clutter = lines / cells + if taken > 0.0 { 1.0 + taken / cells } else { 0.0 };
            (clutter <= tolerated).then_some((clutter, Spot { centre, side: side[0] }))
        };
        let (_, spot) =
            SIDES.into_iter().filter_map(try_side).min_by(|a, b| a.0.total_cmp(&b.0))?;
        self.take(spot.centre, size);
        Some(spot)
    }

    /// `None` if the box reaches off the page.
    fn cells_under(
        &self,
        centre: Point,
        size: Point,
    ) -> Option<impl Iterator<Item = usize> + use<>> {
        let corner = |sign: f64| [0, 1].map(|it| (centre[it] + sign * size[it] / 2.0) / CELL);
        let (low, columns) = (corner(-1.0), self.columns);
        let ([left, top], [right, bottom]) =
            (low.map(|it| it as usize), corner(1.0).map(|it| it as usize));
        let fits =
            low[0].min(low[1]) >= 0.0 && right < columns && bottom < self.cells.len() / columns;
        fits.then(|| {
            (top..=bottom).flat_map(move |row| row * columns + left..=row * columns + right)
        })
    }
}
