//! A table's rows as places.

use std::hash::BuildHasher;

use ringspan::Place;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::angle_columns::AngleColumns;
use super::fields::{self, Coordinates, Layout};
use super::geography::Locator;
use super::{Sites, hubs, margins};
use crate::error::{Faults, quoted, quoted_list};
use crate::input::{Carried, Remarks};
use crate::read::limits;
use crate::read::table::columns::Heading;
use crate::read::table::{Numbers, Table, names, numbers};
use crate::{Error, ReadOptions};

/// Reads a place from each row. A GIS format gives `geometry`: the column of its points, and the
/// name of their coordinate system.
pub(crate) fn from_table(
    mut table: Table,
    geometry: Option<(usize, &str)>,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sites, Error> {
    let layout = Layout::find(&table, geometry.map(|geometry| geometry.0), options)?;
    margins::drop_units_and_totals(&mut table, &layout, remarks);
    let table = &table;
    limits::check_places(table.len()).map_err(|why| Error::in_file(&table.name, why))?;
    note_columns(table, &layout, options, remarks);

    if table.len() == 0 && !options.hubs.is_empty() && !options.has_cost_file() {
        return Err(Error::in_file(
            &table.name,
            "it has headings and no rows; check what wrote it",
        ));
    }
    let mut faults = Faults::default();
    let mut places = identify(table, &layout, &mut faults);
    let marked = read_roles(table, &layout, options, remarks);
    marked.iter().for_each(|&row| places[row].is_hub = true);
    let alias =
        |name: &str, remarks: &mut Remarks| find_by_other_column(table, &layout, name, remarks);
    hubs::mark_with_aliases(&table.name, &mut places, options, remarks, alias)?;

    let declared =
        geometry.filter(|geometry| layout.coordinates == Some(Coordinates::Points(geometry.0)));
    let locator = |coordinates| {
        Locator::new(table, coordinates, declared.map(|geometry| geometry.1), options, remarks)
    };
    let locator = layout.coordinates.map(locator).transpose()?;
    let numeric =
        layout.coordinates.into_iter().flat_map(Coordinates::columns).chain(layout.demand);
    let numbers = Numbers::new(table, numeric.collect(), options.decimal)?;
    for (row, place) in places.iter_mut().enumerate().take(table.len()) {
        place.position =
            locator.as_ref().and_then(|locator| locator.locate(row, &numbers, &mut faults));
        let mut report =
            |column, why| faults.add(|| format!("{}: {why}", table.cell_place(row, column)));
        if let Some(column) = layout.demand.filter(|_| !place.is_hub) {
            match numbers.amount(row, column) {
                Ok(demand) => place.demand = demand,
                // The file's own hub needs no demand, even where the options make it a site.
                Err(_) if marked.binary_search(&row).is_ok() => place.demand = 0.0,
                Err(why) if row < 2 && !table.column(column).any(numbers::is_one) => {
                    report(column, format!("{why}, or choose another column with --demand-column"));
                }
                Err(why) => report(column, why),
            }
        }
        // In a file beside the sites, any place may be a hub.
        let may_be_hub = place.is_hub || options.site_area.is_some();
        if let Some(column) = layout.max_groups.filter(|_| may_be_hub) {
            match max_groups(table, &numbers, row, column) {
                Ok(most) => place.max_groups = most,
                Err(why) => report(column, why),
            }
        }
    }
    let needs_hub = options.hub_at.is_empty() && options.site_area.is_none();
    if faults.any() && needs_hub && !places.iter().any(|place| place.is_hub) {
        faults.add(|| hubs::none_marked(&places, true));
    }
    faults.into_result(&table.name)?;
    numbers.finish(remarks);

    let mut sites = Sites::new(&table.name, places);
    if let Some(locator) = locator {
        locator.finish(&mut sites, remarks)?;
    }
    sites.carried = carry(table, &layout.unused);
    Ok(sites)
}

fn note_columns(table: &Table, layout: &Layout, options: &ReadOptions, remarks: &mut Remarks) {
    let named = |what: &str, column: usize| format!("{what} {}", table.heading(column));
    let mut used =
        vec![layout.id.map_or("ids are row numbers".into(), |column| named("id", column))];
    used.extend(match layout.coordinates {
        Some(Coordinates::Degrees { lat, lon }) => {
            let with_parts = |what: &str, angle: AngleColumns| {
                let parts = angle.parts().map(|column| format!(" + {}", table.heading(column)));
                named(what, angle.degrees) + &parts.collect::<String>()
            };
            vec![with_parts("latitude", lat), with_parts("longitude", lon)]
        }
        Some(Coordinates::Plane { x, y }) => vec![named("x", x), named("y", y)],
        Some(Coordinates::Points(column)) => vec![named("position", column)],
        None => Vec::new(),
    });
    let others =
        [("demand", layout.demand), ("role", layout.role), ("most groups", layout.max_groups)];
    used.extend(others.iter().filter_map(|&(what, column)| Some(named(what, column?))));
    remarks.note(format!("Columns: {}", used.join(", ")));
    if layout.demand.is_none() {
        let holds_numbers = |&&column: &&usize| {
            let mut filled =
                table.column(column).take(100).filter(|cell| !cell.is_empty()).peekable();
            let heading = &table.headings[column];
            filled.peek().is_some()
                && filled.all(numbers::is_one)
                && !heading.is_empty()
                && !Heading::new(heading).is(names::RUNNING_NUMBER)
        };
        let candidates = quoted_list(
            layout.unused.iter().filter(holds_numbers).map(|&column| &table.headings[column]),
        );
        remarks.note(if candidates.is_empty() || options.demand_column.is_some() {
            "Demand: 1 at each site".to_owned()
        } else {
            format!("Demand: 1 at each site; --demand-column can take it from {candidates}")
        });
    }
}

/// A site of demand 1 for each row, under its id.
fn identify(table: &Table, layout: &Layout, faults: &mut Faults) -> Vec<Place> {
    let Some(column) = layout.id else {
        return (1..=table.len()).map(|number| Place::site(number.to_string(), 1.0)).collect();
    };
    // Sorting hashes is several times faster than a map, which only a fault then needs.
    let mut hashes: Vec<u64> = table.column(column).map(|id| FxBuildHasher.hash_one(id)).collect();
    hashes.sort_unstable();
    let has_empty = hashes.binary_search(&FxBuildHasher.hash_one("")).is_ok();
    if has_empty || hashes.windows(2).any(|pair| pair[0] == pair[1]) {
        report_ids(table, column, faults);
    }
    drop(hashes);
    table.column(column).map(|id| Place::site(id, 1.0)).collect()
}

/// Reports each id that is empty or repeated.
fn report_ids(table: &Table, column: usize, faults: &mut Faults) {
    const REMEDY: &str =
        "choose another column with --id-column, or number the rows with --id-column none";
    let mut first_row = FxHashMap::with_capacity_and_hasher(table.len(), Default::default());
    for (row, id) in table.column(column).enumerate() {
        let earlier = *first_row.entry(id).or_insert(row as u32) as usize;
        if id.is_empty() {
            faults.add(|| {
                format!("{}: it is empty; fill in an id, {REMEDY}", table.cell_place(row, column))
            });
        } else if earlier != row {
            faults.add(|| {
                format!(
                    "{}: {} stands in {}s {} and {}; rename one, {REMEDY}",
                    table.cell_place(row, column),
                    quoted(id),
                    table.origin.row_noun(),
                    table.line(earlier),
                    table.line(row)
                )
            });
        }
    }
}

/// The rows that the file marks as hubs, in order.
fn read_roles(
    table: &Table,
    layout: &Layout,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Vec<usize> {
    let Some(column) = layout.role else { return Vec::new() };
    let is_flags = table.column(column).all(|cell| fields::flag(cell).is_some());
    let (mut marked, mut unknown) = (Vec::new(), Vec::new());
    for (row, role) in
        table.column(column).enumerate().filter(|(_, role)| !matches!(*role, "" | "site"))
    {
        if fields::is_hub_word(role) || is_flags && fields::flag(role) == Some(true) {
            marked.push(row);
        } else if fields::flag(role) != Some(false) && !fields::is_site_word(role) {
            unknown.push(role);
        }
    }
    unknown.sort_unstable();
    unknown.dedup();
    if !unknown.is_empty() && !options.names_hubs() {
        remarks.warn(format!(
            "{}: only `hub` in the column {} marks a hub, so these are taken as sites: {}",
            table.name,
            table.heading(column),
            quoted_list(unknown)
        ));
    }
    marked
}

/// The one row that has this name in a column that is not otherwise used.
fn find_by_other_column(
    table: &Table,
    layout: &Layout,
    name: &str,
    remarks: &mut Remarks,
) -> Result<Option<usize>, Error> {
    // A number turns up in other columns by chance.
    if numbers::is_one(name) || name.is_empty() {
        return Ok(None);
    }
    let column_in = |row: usize| {
        let mut filled =
            layout.unused.iter().copied().take_while(|&column| column < table.width(row));
        filled.find(|&column| table.cell(row, column) == name)
    };
    let mut found = (0..table.len()).filter_map(|row| Some((row, column_in(row)?)));
    match (found.next(), found.next()) {
        (Some((row, column)), None) => {
            remarks.note(format!("Hub: {} is in {}", quoted(name), table.cell_place(row, column)));
            let id = layout.id.map_or((row + 1).to_string(), |id| table.cell(row, id).to_owned());
            remarks.hub_names.push((id, name.to_owned()));
            Ok(Some(row))
        }
        (Some((one, _)), Some((other, _))) => {
            let id = |row: usize| {
                layout.id.map_or((row + 1).to_string(), |column| quoted(table.cell(row, column)))
            };
            let message = format!(
                "--hub {} fits both {} and {}; give the id, {} or {}",
                quoted(name),
                table.row_place(one),
                table.row_place(other),
                id(one),
                id(other)
            );
            Err(Error::in_file(&table.name, message))
        }
        _ => Ok(None),
    }
}

fn max_groups(
    table: &Table,
    numbers: &Numbers,
    row: usize,
    column: usize,
) -> Result<Option<usize>, String> {
    if table.cell(row, column).is_empty() {
        return Ok(None);
    }
    match numbers.amount(row, column)? {
        most if most.fract() == 0.0 => Ok(Some(most as usize)),
        most => Err(format!("{most} is no whole number; give the most groups at this hub")),
    }
}

fn carry(table: &Table, unused: &[usize]) -> Carried {
    let mut carried = Carried::default();
    let mut is_blank: Vec<bool> = table.headings.iter().map(String::is_empty).collect();
    for row in 0..table.len() {
        for &column in unused.iter().take_while(|&&column| column < table.width(row)) {
            is_blank[column] &= table.cell(row, column).is_empty();
        }
    }
    let columns: Vec<usize> = unused.iter().copied().filter(|&column| !is_blank[column]).collect();
    let mut uses = FxHashMap::default();
    for &column in &columns {
        let heading = table.headings[column].as_str();
        let is_first = uses.insert(heading, column).is_none();
        carried.names.push(match heading {
            "" => format!("column {}", column + 1),
            _ if is_first => heading.to_owned(),
            _ => format!("{heading} (column {})", column + 1),
        });
    }
    for row in (0..table.len()).filter(|_| !columns.is_empty()) {
        let filled = columns.iter().take_while(|&&column| column < table.width(row));
        filled.for_each(|&column| carried.cells.push(table.cell(row, column)));
        carried.cells.keep_row(table.line(row));
    }
    carried
}
