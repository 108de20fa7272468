//! Tables of costs, with ids along both edges.

use ringspan::{Distance, Place};
use rustc_hash::{FxHashMap, FxHashSet};

use super::costs::{self, blank, make_symmetric};
use super::limits;
use super::sites::{Sites, hubs};
use super::table::columns::Heading;
use super::table::names::TOTALS;
use super::table::{Grid, Numbers, Sheet, Table, numbers};
use crate::error::{Faults, quoted, quoted_list};
use crate::input::Remarks;
use crate::{Error, ReadOptions};

/// Where a matrix starts: its row of ids, and the column in which the ids run down.
#[derive(Clone, Copy)]
struct Corner {
    row: usize,
    column: usize,
}

/// The ids along the top. The corner's cell may hold anything, or be left out as R does.
fn top_ids(grid: &Grid, corner: Corner) -> Vec<&str> {
    let cells: Vec<&str> = grid.row(corner.row).skip(corner.column).collect();
    let rows = grid.len() - corner.row - 1;
    let has_no_corner =
        cells.len() == rows && cells.first() == Some(&grid.cell(corner.row + 1, corner.column));
    cells.into_iter().skip(usize::from(!has_no_corner)).collect()
}

/// The first corner from which most of the same ids run right and down.
fn find_corner(grid: &Grid) -> Option<Corner> {
    /// Titles above a matrix take fewer rows than this.
    const SEARCHED: usize = 20;
    (0..grid.len().saturating_sub(1).min(SEARCHED)).find_map(|row| {
        let corner = Corner { row, column: grid.row(row + 1).position(|cell| !cell.is_empty())? };
        let top: FxHashSet<_> = top_ids(grid, corner).into_iter().map(str::to_lowercase).collect();
        let rows = grid.len() - row - 1;
        if top.len() < 2 || rows > 2 * top.len() {
            return None;
        }
        let side =
            (row + 1..grid.len()).map(|row| grid.cell(row, corner.column).to_lowercase()).collect();
        (2 * top.intersection(&side).count() > top.len()).then_some(corner)
    })
}

/// Whether the same ids run along both edges, and are more than sites called `x` and `y`.
pub(super) fn recognises(grid: &Grid) -> bool {
    /// The headings of a plain table of sites, after the id.
    const FEW: usize = 5;
    find_corner(grid).map(|corner| top_ids(grid, corner)).is_some_and(|ids| {
        let has = |name| ids.iter().any(|id| id.eq_ignore_ascii_case(name));
        ids.len() > FEW || !(has("x") && has("y"))
    })
}

/// Whether every id along the top has a row, and there are no others.
pub(super) fn is_whole(grid: &Grid) -> bool {
    find_corner(grid).is_some_and(|corner| {
        let top: FxHashSet<_> = top_ids(grid, corner).into_iter().map(str::to_lowercase).collect();
        let side = (corner.row + 1..grid.len()).map(|row| grid.cell(row, corner.column));
        side.len() == top.len() && top == side.map(str::to_lowercase).collect()
    })
}

/// Costs between named places.
pub(super) struct Matrix {
    pub name: String,
    pub ids: Vec<String>,
    pub entries: Vec<f64>,
    pub unit: Option<&'static str>,
}

impl Matrix {
    pub fn read(sheet: Sheet, options: &ReadOptions, remarks: &mut Remarks) -> Result<Self, Error> {
        let name = sheet.name.clone();
        // Bare costs also run the same along both edges, but start with the diagonal's 0.
        let has_ids = |corner: &Corner| {
            let first = sheet.grid.cell(corner.row, corner.column);
            numbers::ungrouped(first) != Some(0.0)
                || first == sheet.grid.cell(corner.row + 1, corner.column)
        };
        let Some(corner) = find_corner(&sheet.grid).filter(has_ids) else {
            let message = "this is no cost matrix; write the same ids along the top row and down \
                           the first column, or list pairs under the headings `from`, `to`, `cost`";
            return Err(Error::in_file(&name, message));
        };
        let mut ids: Vec<String> =
            top_ids(&sheet.grid, corner).into_iter().map(str::to_owned).collect();
        let first_column = corner.column + 1;
        limits::check_matrix(ids.len()).map_err(|why| Error::in_file(&name, why))?;
        let headings =
            std::iter::repeat_n(String::new(), first_column).chain(ids.clone()).collect();
        let mut table = Table::with_headings(sheet, headings);
        table.retain(|_, row| row > corner.row);
        drop_totals(&mut table, &mut ids, corner.column, remarks);
        let size = ids.len();
        let node_of_row = match_edges(&table, &ids, corner.column)?;
        for (id, &node) in table.column(corner.column).zip(&node_of_row) {
            id.clone_into(&mut ids[node]);
        }

        let numbers =
            Numbers::new(&table, (first_column..first_column + size).collect(), options.decimal)?;
        let (mut entries, mut faults) = (blank(&name, size)?, Faults::default());
        for (row, &from) in node_of_row.iter().enumerate() {
            for to in (0..size).filter(|&to| to != from) {
                let column = first_column + to;
                match costs::of_cell(&table, &numbers, row, column) {
                    Ok(cost) => entries[from * size + to] = cost,
                    Err(why) => faults.add(|| format!("{}: {why}", table.cell_place(row, column))),
                }
            }
        }
        faults.into_result(&name)?;
        numbers.finish(remarks);
        let on_diagonal = |(row, &node): (usize, &usize)| {
            numbers::ungrouped(table.cell(row, first_column + node))
        };
        if node_of_row.iter().enumerate().filter_map(on_diagonal).any(|cost| cost > 0.0) {
            remarks.warn(format!(
                "{name}: the diagonal is not 0; it is ignored, but check that no row has slipped"
            ));
        }
        make_symmetric(&name, &mut entries, size, |node| ids[node].clone(), remarks);
        Ok(Self { name, ids, entries, unit: None })
    }

    /// The matrix as the whole input: every place but the hubs is a site with a demand of 1.
    pub fn into_sites(self, options: &ReadOptions, remarks: &mut Remarks) -> Result<Sites, Error> {
        let mut places: Vec<_> = self.ids.into_iter().map(|id| Place::site(id, 1.0)).collect();
        hubs::mark(&self.name, &mut places, options, remarks)?;
        remarks.note(
            "Demand: 1 at each site; for others, give a table of sites and this file as --matrix",
        );
        let mut sites = Sites::new(&self.name, places);
        (sites.distance, sites.unit) = (Distance::Matrix(self.entries), self.unit.map(Into::into));
        Ok(sites)
    }

    /// Prices the links between `sites` by this matrix, which may hold more places.
    pub fn price(self, sites: &mut Sites, remarks: &mut Remarks) -> Result<(), Error> {
        let node_of: FxHashMap<&str, usize> =
            self.ids.iter().map(String::as_str).zip(0..).collect();
        let ids = || sites.places.iter().map(|place| place.id.as_str());
        let Some(nodes) = ids().map(|id| node_of.get(id).copied()).collect::<Option<Vec<_>>>()
        else {
            let message = format!(
                "it has no costs for {} of {}; use the same ids in both files",
                quoted_list(ids().filter(|id| !node_of.contains_key(id))),
                sites.name
            );
            return Err(Error::in_file(&self.name, message));
        };
        let size = self.ids.len();
        let unused = match size.saturating_sub(nodes.len()) {
            0 => String::new(),
            unused => format!(", of whose places {unused} are not used"),
        };
        remarks.note(format!("Costs: from the matrix {}{unused}", self.name));
        let mut entries = blank(&self.name, nodes.len())?;
        let pairs = nodes.iter().flat_map(|from| nodes.iter().map(move |to| from * size + to));
        entries.iter_mut().zip(pairs).for_each(|(entry, at)| *entry = self.entries[at]);
        (sites.distance, sites.unit) = (Distance::Matrix(entries), self.unit.map(Into::into));
        Ok(())
    }
}

/// Leaves out a last row and column of sums. A place of such a name has both, and costs nothing
/// from itself.
fn drop_totals(table: &mut Table, ids: &mut Vec<String>, id_column: usize, remarks: &mut Remarks) {
    let is_total = |id: &str| Heading::new(id).is(TOTALS);
    let Some(last) = table.len().checked_sub(1) else { return };
    let has_row = is_total(table.cell(last, id_column));
    let has_column = ids.last().is_some_and(|id| is_total(id));
    let meeting = numbers::ungrouped(table.cell(last, id_column + ids.len()));
    let is_paired = match (has_row, has_column) {
        (false, false) => return,
        (true, true) => meeting.is_none_or(|sum| sum == 0.0),
        (true, false) => ids.iter().any(|id| is_total(id)),
        (false, true) => table.column(id_column).any(is_total),
    };
    if !is_paired {
        table.retain(|_, row| !has_row || row < last);
        ids.truncate(ids.len() - usize::from(has_column));
        remarks.warn(format!("{}: its totals are no place, and were left out", table.name));
    }
}

/// For each row, where its id stands along the top. Letter case counts only if it tells ids apart.
fn match_edges(table: &Table, ids: &[String], id_column: usize) -> Result<Vec<usize>, Error> {
    let in_lower_case: FxHashSet<_> = ids.iter().map(|id| id.to_lowercase()).collect();
    let key =
        |id: &str| if in_lower_case.len() == ids.len() { id.to_lowercase() } else { id.to_owned() };
    let (mut faults, mut waiting) = (Faults::default(), FxHashMap::default());
    for (node, id) in ids.iter().enumerate() {
        if id.is_empty() || waiting.insert(key(id), node).is_some() {
            let column = id_column + node + 2;
            faults.add(|| {
                format!(
                    "column {column}: the id {} is empty or repeated; give each place its own",
                    quoted(id)
                )
            });
        }
    }
    let mut node_of_row = Vec::new();
    for (row, id) in table.column(id_column).enumerate() {
        let place = || table.row_place(row);
        match waiting.remove(&key(id)) {
            Some(_) if table.width(row) > table.headings.len() => {
                faults.add(|| {
                    format!(
                        "{}: there are more costs than ids along the top; remove the rest",
                        place()
                    )
                });
            }
            Some(node) => node_of_row.push(node),
            None => faults.add(|| {
                format!(
                    "{}: {} is repeated, or not along the top; use the same ids on both edges",
                    place(),
                    quoted(id)
                )
            }),
        }
    }
    for id in ids.iter().filter(|id| waiting.contains_key(&key(id))) {
        faults.add(|| {
            format!("column {}: no row has this id; use the same ids on both edges", quoted(id))
        });
    }
    faults.into_result(&table.name).map(|()| node_of_row)
}
