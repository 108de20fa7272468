//! Single cells of a sheet.

use crate::read::table::Grid;

/// A line from 1, and a column from 0.
pub(super) type At = (usize, usize);

/// Such as `D3`.
pub(super) fn cell_name((line, column): At) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    format!("{}{line}", letters.iter().rev().collect::<String>())
}

pub(super) fn copy_cell(from: &Grid, row: usize, column: usize, to: &mut Grid) {
    let cell = from.cell(row, column);
    if from.is_stored_number(row, column) { to.push_number(cell) } else { to.push(cell) }
}
