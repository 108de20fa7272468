//! Costs as a list with a row for each pair of places, as GIS and routing programs write them.

use rustc_hash::FxHashMap;

use super::costs;
use super::limits;
use super::matrix::{self, Matrix};
use super::table::columns::{Columns, Field, Heading, unit_in};
use super::table::{Grid, Numbers, Sheet, Table, find_header, names, numbers};
use crate::error::{Faults, quoted};
use crate::input::Remarks;
use crate::{Error, ReadOptions};

/// The two ends, and the cost.
pub(super) fn fields(options: &ReadOptions) -> [Field<'_>; 3] {
    let [from, to] = names::duct_ends(options);
    [from, to, names::duct_length(options)]
}

/// Whether a table that is the whole input lists pairs, and not sites with `site_fields`.
pub(super) fn are_the_input(grid: &Grid, site_fields: &[Field], options: &ReadOptions) -> bool {
    are_named(grid, options) && find_header(grid, site_fields).1 < 2
}

/// Whether it has two ids and a cost in each row, whatever the headings say.
fn has_their_shape(grid: &Grid) -> bool {
    (0..grid.len()).map(|row| grid.width(row)).max() == Some(3)
}

/// Reads a list of pairs, or else a matrix.
pub(super) fn or_matrix(
    sheet: Sheet,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Matrix, Error> {
    let (grid, fields) = (&sheet.grid, fields(options));
    // Three rows of three numbers are more likely a matrix without ids.
    let is_square = grid.len() == 3 && grid.row(0).all(numbers::is_one);
    let given = fields.iter().find(|field| field.given.is_some());
    let has_ends = find_header(grid, &fields[..2]).1 == 2;
    let may_be_pairs = match matrix::recognises(grid) {
        true if matrix::is_whole(grid) => has_their_shape(grid) && are_named(grid, options),
        true => has_their_shape(grid) || are_named(grid, options),
        false => has_ends || given.is_some() || has_their_shape(grid),
    };
    match given {
        _ if may_be_pairs && !is_square => read(sheet, options, remarks),
        Some(field) => Err(Error::idle_option(&sheet.name, "matrix", field.option)),
        None => Matrix::read(sheet, options, remarks),
    }
}

fn are_named(grid: &Grid, options: &ReadOptions) -> bool {
    find_header(grid, &fields(options)).1 == 3
}

fn read(sheet: Sheet, options: &ReadOptions, remarks: &mut Remarks) -> Result<Matrix, Error> {
    let (mut table, [from, to, cost]) = find_columns(sheet, options, remarks)?;
    table.retain(|table, row| {
        let ends = [from, to].map(|column| table.cell(row, column));
        let is_total = ends.contains(&"") && Heading::new(&ends.concat()).is(names::TOTALS);
        let is_units = row == 0 && ends == ["", ""] && !numbers::is_one(table.cell(row, cost));
        !is_total && !is_units
    });
    if table.len() == 0 {
        return Err(Error::in_file(
            &table.name,
            "it has headings and no pairs; check what wrote it",
        ));
    }
    let (mut ids, mut node_of, mut faults) = (Vec::new(), FxHashMap::default(), Faults::default());
    for (row, column) in (0..table.len()).flat_map(|row| [(row, from), (row, to)]) {
        let id = table.cell(row, column);
        if id.is_empty() {
            faults.add(|| format!("{}: it is empty; fill in an id", table.cell_place(row, column)));
        }
        node_of.entry(id).or_insert_with(|| {
            ids.push(id.to_owned());
            ids.len() - 1
        });
    }
    let (name, size) = (table.name.clone(), ids.len());
    limits::check_pairs(size, table.len()).map_err(|why| Error::in_file(&name, why))?;
    let numbers = Numbers::new(&table, vec![cost], options.decimal)?;
    let (mut entries, mut first_repeat) = (costs::blank(&name, size)?, None);
    for row in 0..table.len() {
        let [a, b] = [from, to].map(|column| node_of[table.cell(row, column)]);
        match costs::of_cell(&table, &numbers, row, cost) {
            _ if a == b => {}
            Ok(cost) => {
                let entry = &mut entries[a * size + b];
                if !entry.is_nan() && *entry != cost {
                    first_repeat.get_or_insert((row, a, b));
                }
                *entry = entry.min(cost);
            }
            Err(why) => faults.add(|| format!("{}: {why}", table.cell_place(row, cost))),
        }
    }
    faults.into_result(&name)?;
    numbers.finish(remarks);
    if let Some((row, a, b)) = first_repeat {
        remarks.warn(format!(
            "{name}, {}: the pair {} to {} has a cost already; of several, the smallest holds",
            table.row_place(row),
            quoted(&ids[a]),
            quoted(&ids[b])
        ));
    }
    let [from, to, heading] = [from, to, cost].map(|column| table.heading(column));
    remarks.note(format!("Pairs: from {from} to {to}, at the cost in {heading}"));
    costs::make_symmetric(&name, &mut entries, size, |node| ids[node].clone(), remarks);
    Ok(Matrix { name, ids, entries, unit: unit_in(&table.headings[cost]) })
}

fn find_columns(
    sheet: Sheet,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(Table, [usize; 3]), Error> {
    let fields = fields(options);
    let is_plain = has_their_shape(&sheet.grid) && fields.iter().all(|it| it.given.is_none());
    if is_plain && numbers::is_one(sheet.grid.cell(0, 2)) {
        return Ok((Table::with_headings(sheet, vec![String::new(); 3]), [0, 1, 2]));
    }
    let table = Table::new(sheet, &fields, remarks)?;
    let mut columns = Columns::new(&table, &fields)?;
    let [from, to, cost] = [0, 1, 2].map(|field| columns.take(&fields[field]));
    let free: Vec<usize> = columns.free().map(|(column, _)| column).collect();
    let found = match (from?, to?, cost?, &free[..]) {
        (Some(from), Some(to), Some(cost), _) => [from, to, cost],
        (Some(from), Some(to), None, &[cost]) => [from, to, cost],
        (.., None | Some(2), _) if is_plain && table.headings.len() == 3 => [0, 1, 2],
        _ => {
            let message = format!(
                "a list of pairs has the columns `from`, `to` and `cost`, and this has {}; name \
                 them with --from-column, --to-column and --length-column",
                table.list_headings()
            );
            return Err(Error::in_file(&table.name, message));
        }
    };
    Ok((table, found))
}
