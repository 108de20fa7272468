//! Rows at the edges of a table that are no sites: units under the header, and totals.

use super::fields::{Coordinates, Layout};
use crate::input::Remarks;
use crate::read::table::columns::Heading;
use crate::read::table::names::TOTALS;
use crate::read::table::{Origin, Table, numbers};

const UNITS: &str =
    "m|km|ft|deg|degrees|dd|min|sec|minutes|seconds|metres|meters|degreesnorth|degreeseast|wgs84";

pub(super) fn drop_units_and_totals(table: &mut Table, layout: &Layout, remarks: &mut Remarks) {
    if matches!(table.origin, Origin::Records(_)) {
        return;
    }
    let coordinates = layout.coordinates.map(Coordinates::columns).unwrap_or_default();
    let mut totals = Vec::new();
    table.retain(|table, row| {
        let has_no_position = coordinates.iter().all(|&column| table.cell(row, column).is_empty());
        let is_last = row + 1 == table.len();
        // A filling station may be called Total too, so the name alone is not enough.
        let is_total = (has_no_position || is_last)
            && is_labelled_total(table, row)
            && (has_no_position
                || coordinates
                    .iter()
                    .chain(&layout.demand)
                    .any(|&column| is_sum(table, row, column)));
        if is_total {
            totals.push(row);
        }
        !is_total && (row > 0 || !starts_with_units(table, layout, &coordinates))
    });
    if !totals.is_empty() {
        remarks.warn(format!("{}: rows of totals ({}) were left out", table.name, totals.len()));
    }
}

fn starts_with_units(table: &Table, layout: &Layout, coordinates: &[usize]) -> bool {
    let has_no_id = layout.id.is_some_and(|column| matches!(table.cell(0, column), "" | "-"));
    let is_unit = |&column: &usize| match table.cell(0, column).trim_matches(['(', ')', '[', ']']) {
        "°" | "'" | "\"" => true,
        "-" | "" => has_no_id,
        cell => Heading::new(cell).is(UNITS),
    };
    coordinates.iter().any(|&column| !table.cell(0, column).is_empty())
        && coordinates.iter().all(is_unit)
}

fn is_labelled_total(table: &Table, row: usize) -> bool {
    let mut cells = (0..table.width(row)).map(|column| table.cell(row, column));
    let label = cells.find(|cell| !cell.is_empty() && !numbers::is_one(cell));
    label.is_some_and(|label| Heading::new(label).is(TOTALS))
}

/// Whether the cell is the sum of several above it, as far as its rounding tells.
fn is_sum(table: &Table, row: usize, column: usize) -> bool {
    const ROUNDING: f64 = 1e-5;
    let above = || {
        table.column(column).take(row).filter_map(numbers::ungrouped).filter(|&part| part != 0.0)
    };
    let (sum, stated) = (above().sum::<f64>(), numbers::ungrouped(table.cell(row, column)));
    above().count() > 1 && stated.is_some_and(|stated| (stated - sum).abs() <= ROUNDING * sum.abs())
}
