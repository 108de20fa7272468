//! A table of ducts: each row joins two junctions, or holds a line, or both.

use ringspan::{Junction, Position};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::courses::{self, Geometry, Span};
use super::edges::{Directed, Edges, Ground};
use super::frame::Frame;
use super::lengths::STRAIGHT;
use super::{Ducts, Reading, lines, refuse_idle_options, shapes, site_ids};
use crate::error::{Faults, quoted};
use crate::input::Remarks;
use crate::read::choice::Choice;
use crate::read::crs::settle::Notation;
use crate::read::limits::check_ducts;
use crate::read::read_sheet;
use crate::read::sites::Sites;
use crate::read::source::Source;
use crate::read::table::columns::{Columns, Heading};
use crate::read::table::{Table, names, numbers, prices};
use crate::{Error, ReadOptions};

pub(super) fn read(
    source: &Source,
    sites: &mut Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let file = source.name.as_str();
    let [from, to] = names::duct_ends(options);
    let fields = [from, to, names::duct_length(options)];
    let sheet = read_sheet(source, Choice::of_ducts(options), &fields, options, remarks)?;
    let mut table = Table::new(sheet, &fields, remarks)?;
    check_ducts(table.len()).map_err(|why| Error::in_file(&table.name, why))?;
    let mut columns = Columns::new(&table, &fields)?;
    let (from, to, line_column) = (columns.take(&from), columns.take(&to), shapes::column(&table));
    let ends = match (from, to) {
        (Ok(from), Ok(to)) => from.zip(to),
        // Beside lines, headings such as `start_x` and `start_y` need not be the ends.
        _ if line_column.is_some() && fields.iter().all(|it| it.given.is_none()) => None,
        (Err(fault), _) | (_, Err(fault)) => return Err(fault),
    };
    let Some((from, to)) = ends else {
        if let Some(column) = line_column {
            refuse_idle_options(
                &table.name,
                "lines",
                options,
                &[
                    "--ducts-sheet",
                    "--duct-tolerance",
                    "--from-column",
                    "--to-column",
                    "--dig-price-column",
                    "--road-prices",
                    "--risk-column",
                ],
            )?;
            return lines::read_table(&table, column, &Reading { file, sites, options }, remarks);
        }
        let message = format!(
            "a table of ducts has the columns `from`, `to` and `length`, and this has {}; name \
             the ends with --from-column and --to-column",
            table.list_headings()
        );
        return Err(Error::in_file(&table.name, message));
    };
    let mut allowed = vec![
        "--dig-price-column",
        "--road-prices",
        "--risk-column",
        "--ducts-sheet",
        "--from-column",
        "--to-column",
        "--length-column",
        "--default-length",
    ];
    allowed.extend(line_column.map(|_| "--duct-tolerance"));
    refuse_idle_options(&table.name, "a table of ducts", options, &allowed)?;
    table.retain(|table, row| !is_margin(table, row, [from, to], line_column));
    let (mut junctions, ends) = junctions(&table, [from, to])?;
    warn_of_lookalikes(&table.name, &junctions, remarks);
    if line_column.is_none() {
        site_ids::match_junctions(sites, junctions.iter().map(|it| &*it.id), options, remarks);
    }
    let reading = &Reading { file, sites, options };
    let edges = Edges {
        table: &table,
        ends: &ends,
        end_columns: [from, to],
        directed: Directed::Unknown,
        beneath: super::network_of(sites),
        metres_beneath: sites.unit.as_deref().and_then(prices::metres_in),
    };
    if let Some(geometry) = Geometry::read(&table)? {
        let are_all_named = names_every_place(&junctions, reading);
        match draw(&geometry, &ends, &junctions, reading, remarks) {
            Ok((_, false)) if fields.iter().all(|it| it.given.is_none()) && !are_all_named => {
                return lines::read_table(&table, geometry.column, reading, remarks);
            }
            Ok((ground, _)) => {
                let crs = ground.frame.crs.clone();
                return Ok(Ducts { crs, ..edges.into_ducts(ground, options, remarks)? });
            }
            Err(fault) if !are_all_named => return Err(fault),
            Err(fault) => remarks.warn(format!("{fault}. Until then, its lines are not used")),
        }
    }
    let has_positions = borrow_positions(&mut junctions, reading);
    if let Some(beneath) = edges.beneath {
        for junction in &mut junctions {
            let known = beneath.index_of(&junction.id).map(|it| beneath.junctions()[it].position);
            junction.position = known.unwrap_or(junction.position);
        }
    }
    let has_positions = has_positions || edges.beneath.is_some();
    let ground = Ground { junctions, lines: Vec::new(), frame: Frame::earth() };
    let ducts = edges.into_ducts(ground, options, remarks)?;
    let unit = ducts.unit.or_else(|| sites.unit.clone().filter(|_| ducts.lengths == STRAIGHT));
    Ok(Ducts { unit, crs: sites.crs.clone().filter(|_| has_positions), ..ducts })
}

/// Whether the row holds the units of the columns, or their totals.
fn is_margin(table: &Table, row: usize, ends: [usize; 2], line_column: Option<usize>) -> bool {
    let ends = ends.map(|column| table.cell(row, column));
    let is_total = |column| Heading::new(table.cell(row, column)).is(names::TOTALS);
    let is_units = row == 0
        && ends.iter().all(|end| ["", "-"].contains(end))
        && !(0..table.width(row)).any(|it| numbers::is_one(table.cell(row, it)));
    is_units
        || line_column.is_some_and(is_total)
        || (ends.contains(&"") && (0..table.width(row)).any(is_total))
}

/// Places the lines, and the junctions by their lines. Also tells whether the ends look like
/// junctions: some are shared, and the lines meet at those.
pub(super) fn draw(
    geometry: &Geometry,
    ends: &[[usize; 2]],
    junctions: &[Junction],
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<(Ground, bool), Error> {
    let declared = geometry.crs.as_deref();
    let frame = Frame::of_lines(geometry.points(), declared, Notation::Wkt, reading, remarks)?;
    let lines = geometry.place(reading.file, &frame)?;
    let tolerance = frame.tolerance(lines.iter().flatten().copied(), reading.options);
    let span = |(&ends, line): (&[usize; 2], &Vec<_>)| {
        Some(Span { ends, tips: courses::tips(line)?, length: courses::length(line) })
    };
    let spans: Vec<Span> = ends.iter().zip(&lines).filter_map(span).collect();
    let ids: Vec<&str> = junctions.iter().map(|junction| junction.id.as_str()).collect();
    let positions = courses::locate(&ids, &spans, &frame, tolerance, reading);
    let are_shared = ends.len() == 1 || junctions.len() < 2 * ends.len();
    let are_junctions = are_shared && courses::bear_out(&spans, &positions);
    let sites = site_positions(reading);
    let junction = |(id, position): (&str, Option<_>)| {
        let of_site = || frame.place_site((*sites.get(id)?)?, reading);
        Junction::new(id, position.or_else(of_site))
    };
    let junctions = ids.into_iter().zip(positions).map(junction).collect();
    Ok((Ground { junctions, lines, frame }, are_junctions))
}

/// The junctions that the rows name, and the two of each row.
fn junctions(
    table: &Table,
    columns: [usize; 2],
) -> Result<(Vec<Junction>, Vec<[usize; 2]>), Error> {
    let (mut junctions, mut index_of, mut faults) =
        (Vec::new(), FxHashMap::default(), Faults::default());
    let mut end = |row: usize, column: usize| {
        let id = table.cell(row, column);
        if id.is_empty() {
            faults.add(|| {
                format!("{}: it is empty; fill in a junction's id", table.cell_place(row, column))
            });
        }
        *index_of.entry(id).or_insert_with(|| {
            junctions.push(Junction::new(id, None));
            junctions.len() - 1
        })
    };
    let ends = (0..table.len()).map(|row| columns.map(|column| end(row, column))).collect();
    faults.into_result(&table.name).map(|()| (junctions, ends))
}

/// Any id makes a junction, so `BERN` beside `Bern` would break a duct off without a word.
fn warn_of_lookalikes(file: &str, junctions: &[Junction], remarks: &mut Remarks) {
    let looks = |id: &str| -> String {
        let letters = id.trim_end_matches('.').nfkc().filter(|letter| !letter.is_whitespace());
        letters.flat_map(char::to_lowercase).collect()
    };
    let mut seen = FxHashMap::default();
    let mut pairs =
        junctions.iter().filter_map(|it| Some((seen.insert(looks(&it.id), &it.id)?, &it.id)));
    let Some((one, other)) = pairs.next() else { return };
    let more = match pairs.count() {
        0 => String::new(),
        count => format!(" (such pairs: {})", count + 1),
    };
    remarks.warn(format!(
        "{file}: {} and {} are taken as two junctions{more}; if they are one, spell them alike",
        quoted(one),
        quoted(other)
    ));
}

/// Gives junctions the positions of the places with their ids, if every place names a junction.
/// Otherwise a misspelt id would quietly join the nearest duct.
fn borrow_positions(junctions: &mut [Junction], reading: &Reading) -> bool {
    let (positions, all_named) = (site_positions(reading), names_every_place(junctions, reading));
    for junction in junctions.iter_mut().filter(|_| all_named) {
        junction.position = positions.get(junction.id.as_str()).copied().flatten();
    }
    all_named
}

fn site_positions<'a>(reading: &Reading<'a>) -> FxHashMap<&'a str, Option<Position>> {
    reading.sites.places.iter().map(|place| (place.id.as_str(), place.position)).collect()
}

fn names_every_place(junctions: &[Junction], reading: &Reading) -> bool {
    let ids = site_positions(reading);
    let named = junctions.iter().filter(|junction| ids.contains_key(junction.id.as_str()));
    named.count() == reading.sites.places.len()
}
