//! A table of ducts: each row joins two junctions, or holds a line as WKT.

use ringspan::Junction;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::lengths::{Edges, STRAIGHT, length_field};
use super::{Ducts, Reading, lines, refuse_idle_options};
use crate::error::{Faults, quoted};
use crate::input::Remarks;
use crate::read::limits::check_ducts;
use crate::read::read_sheet;
use crate::read::source::Source;
use crate::read::table::columns::{Columns, Field, Heading, TOTALS};
use crate::read::table::{Table, numbers};
use crate::read::workbook::Choice;
use crate::{Error, ReadOptions};

fn end_fields(options: &ReadOptions) -> [Field<'_>; 2] {
    let from = Field {
        option: "--from-column",
        given: options.from_column.as_deref(),
        names: &[
            "from",
            "source|start|origin|src|von|de|van|desde",
            "u|a|node1|nodea|aend|enda|end1",
        ],
        words: &["from", "source", "start"],
    };
    let to = Field {
        option: "--to-column",
        given: options.to_column.as_deref(),
        names: &[
            "to",
            "target|end|destination|dst|dest|nach|bis|vers|naar|hasta",
            "v|b|node2|nodeb|bend|zend|endb|end2",
        ],
        words: &["to", "target", "end"],
    };
    [from, to]
}

pub(super) fn read(
    source: &Source,
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let options = reading.options;
    let [from, to] = end_fields(options);
    let fields = [from, to, length_field(options)];
    let sheet = read_sheet(source, Choice::of_ducts(options), &fields, options, remarks)?;
    let mut table = Table::new(sheet, &fields, remarks)?;
    check_ducts(table.len()).map_err(|why| Error::in_file(&table.name, why))?;
    let mut columns = Columns::new(&table, &fields)?;
    let (Some(from), Some(to)) = (columns.take(&from)?, columns.take(&to)?) else {
        let holds_lines = |&column: &usize| table.column(column).take(100).any(lines::is_wkt);
        if let Some(column) = (0..table.headings.len()).find(holds_lines) {
            refuse_idle_options(
                &table.name,
                "lines",
                options,
                &["--ducts-sheet", "--duct-tolerance"],
            )?;
            return lines::read_wkt(&table, column, reading, remarks);
        }
        let message = format!(
            "a table of ducts has the columns `from`, `to` and `length`, and this has {}; name \
             the ends with --from-column and --to-column",
            table.list_headings()
        );
        return Err(Error::in_file(&table.name, message));
    };
    let allowed =
        ["--ducts-sheet", "--from-column", "--to-column", "--length-column", "--default-length"];
    refuse_idle_options(&table.name, "a table of ducts", options, &allowed)?;
    table.retain(|table, row| {
        let ends = [from, to].map(|column| table.cell(row, column));
        let is_total = |column| Heading::new(table.cell(row, column)).is(TOTALS);
        let is_units = row == 0
            && ends == ["", ""]
            && !(0..table.width(row)).any(|it| numbers::is_one(table.cell(row, it)));
        !(is_units || ends.contains(&"") && (0..table.width(row)).any(is_total))
    });
    let (mut junctions, ends) = junctions(&table, [from, to])?;
    warn_of_lookalikes(&table.name, &junctions, remarks);
    let has_positions = borrow_positions(&mut junctions, reading);
    let edges = Edges { table: &table, ends: &ends, end_columns: [from, to], is_directed: false };
    let ducts = edges.into_ducts(junctions, options, remarks)?;
    let sites = reading.sites;
    let unit = ducts.unit.or_else(|| sites.unit.clone().filter(|_| ducts.lengths == STRAIGHT));
    Ok(Ducts { unit, crs: sites.crs.clone().filter(|_| has_positions), ..ducts })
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
    let places = &reading.sites.places;
    let positions: FxHashMap<&str, _> =
        places.iter().map(|it| (it.id.as_str(), it.position)).collect();
    let all_named = junctions.iter().filter(|it| positions.contains_key(it.id.as_str())).count()
        == places.len();
    for junction in junctions.iter_mut().filter(|_| all_named) {
        junction.position = positions.get(junction.id.as_str()).copied().flatten();
    }
    all_named
}
