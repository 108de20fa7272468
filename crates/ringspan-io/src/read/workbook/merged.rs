//! Cells merged down a column, whose value holds for each of their rows.
//!
//! A cell merged along a row is a title or a remark, and stays in its first column.

use std::collections::BTreeMap;

use super::cells::{cell_name, copy_cell};
use crate::input::Remarks;
use crate::read::limits::MAX_COLUMNS;
use crate::read::table::Grid;

/// The first column of a merged area. Lines count from 1, and columns from 0.
pub(super) struct Merged {
    pub first_line: usize,
    pub last_line: usize,
    pub column: usize,
}

/// The grid with each merged value in all of its rows but the empty ones.
pub(super) fn fill_down(
    sheet: &str,
    grid: Grid,
    mut merged: Vec<Merged>,
    allowance: usize,
    remarks: &mut Remarks,
) -> Result<Grid, String> {
    merged.retain(|area| area.first_line < area.last_line && area.column < MAX_COLUMNS);
    if merged.is_empty() {
        return Ok(grid);
    }
    merged.sort_by_key(|area| area.first_line);
    let mut waiting = merged.iter().peekable();
    // By column: the row of the value, and the last line that it holds for.
    let mut open: BTreeMap<usize, (usize, usize)> = BTreeMap::new();
    let (mut filled, mut first_number) = (Grid::within(allowance), None);
    for row in 0..grid.len() {
        let line = grid.line(row);
        open.retain(|_, (_, last_line)| line <= *last_line);
        while let Some(area) = waiting.next_if(|area| area.first_line <= line) {
            if area.first_line == line && !grid.cell(row, area.column).is_empty() {
                open.insert(area.column, (row, area.last_line));
            }
        }
        let width = open.last_key_value().map_or(0, |(column, _)| column + 1);
        for column in 0..width.max(grid.width(row)) {
            let from = open.get(&column).map_or(row, |(from, _)| *from);
            if from != row && grid.is_stored_number(from, column) {
                first_number.get_or_insert((grid.line(from), column));
            }
            copy_cell(&grid, from, column, &mut filled);
        }
        filled.end_row(line)?;
    }
    if let Some(at) = first_number {
        remarks.warn(format!(
            "{sheet}: a number in merged cells, as in {}, counts in full for each of their rows; \
             if it is their sum, give each row its share",
            cell_name(at)
        ));
    }
    Ok(filled)
}
