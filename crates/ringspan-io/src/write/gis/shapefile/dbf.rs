//! A table as dBASE III, in UTF-8.

use crate::write::gis::map_layers::cut;
use crate::write::schedule::{Cell, Kind, Table};

/// Of a field's name, and of a cell.
pub(super) const NAME_BYTES: usize = 10;
const CELL_BYTES: usize = 254;
/// The most that the format allows.
const MAX_DECIMALS: usize = 15;

fn text(cell: Cell, decimals: usize) -> String {
    match cell {
        Cell::Empty => String::new(),
        Cell::Text(text) => cut(&text, CELL_BYTES).to_owned(),
        Cell::Number(number) => format!("{number:.decimals$}"),
        Cell::Integer(whole) => whole.to_string(),
        // Many programs read a logical field as text.
        Cell::Flag(flag) => u8::from(flag).to_string(),
    }
}

pub(super) fn write(table: &Table, names: &[String]) -> Vec<u8> {
    /// Version 3, and 1 January 2000 in place of today, so that a design always gives the same bytes.
    const START: [u8; 4] = [3, 100, 1, 1];
    let (mut fields, mut sizes) = (Vec::new(), Vec::new());
    for (column, name) in table.columns.iter().zip(names) {
        let cells = || (0..table.rows).map(&column.cell);
        let decimals_of = |cell| match cell {
            Cell::Number(number) => number.to_string().split_once('.').map_or(1, |it| it.1.len()),
            _ => usize::from(column.kind == Kind::Number),
        };
        let decimals = cells().map(decimals_of).max().unwrap_or(0).min(MAX_DECIMALS);
        let width = cells().map(|cell| text(cell, decimals).len()).fold(decimals + 1, usize::max);
        let mut field = [0; 32];
        field[..name.len()].copy_from_slice(name.as_bytes());
        field[11] = if column.kind == Kind::Text { b'C' } else { b'N' };
        // A planner who edits a name needs room for a longer one.
        let width = width.clamp(if column.kind == Kind::Text { 24 } else { 9 }, CELL_BYTES);
        (field[16], field[17]) = (width as u8, decimals as u8);
        fields.extend(field);
        sizes.push((width, decimals));
    }
    let record = 1 + sizes.iter().map(|size| size.0).sum::<usize>();
    let mut out = [START, (table.rows as u32).to_le_bytes()].concat();
    out.extend([fields.len() + 33, record].map(|size| (size as u16).to_le_bytes()).concat());
    out.resize(32, 0);
    out.extend(fields.into_iter().chain(*b"\r"));
    for row in 0..table.rows {
        out.push(b' ');
        for (column, &(width, decimals)) in table.columns.iter().zip(&sizes) {
            let (text, end) = (text((column.cell)(row), decimals), out.len() + width);
            if column.kind != Kind::Text {
                out.resize(end - text.len().min(width), b' ');
            }
            out.extend(text.bytes());
            out.resize(end, b' ');
        }
    }
    out.push(0x1A);
    out
}
