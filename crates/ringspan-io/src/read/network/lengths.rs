//! The length of each row of a table of ducts: from a column, or else as it is measured.

use ringspan::{Junction, Position};

use super::edges::Edges;
use crate::error::{Faults, quoted_list};
use crate::input::Remarks;
use crate::read::table::columns::{Columns, Heading};
use crate::read::table::{Numbers, Table, names};
use crate::{Error, ReadOptions};

pub(super) const STRAIGHT: &str = "straight lines between the junctions";

/// Stated lengths within this share of those measured on the Earth give their unit away.
const UNIT_TOLERANCE: f64 = 0.02;
/// The cost that osm2po gives to the wrong way down a one-way street.
const WRONG_WAY: f64 = 1_000_000.0;

/// Whether a cost in a routing table says that there is a way.
pub(super) fn is_open(cost: f64) -> bool {
    cost >= 0.0 && cost != WRONG_WAY
}

/// The unit of which a metre is `scale`, if there is one.
pub(super) fn unit_of(scale: f64) -> Option<&'static str> {
    let fits = |&(_, metres): &(&str, f64)| (1.0 / (scale * metres) - 1.0).abs() < UNIT_TOLERANCE;
    [("m", 1.0), ("km", 1000.0)].into_iter().find(fits).map(|(unit, _)| unit)
}

/// What the rows say of their lengths.
pub(super) struct Lengths {
    pub column: Option<usize>,
    /// `None` for an empty cell, and for every row without a column.
    pub stated: Vec<Option<f64>>,
    /// Whether the row's costs say that there is no way in either direction.
    pub is_closed: Vec<bool>,
}

impl Lengths {
    pub fn read(
        edges: &Edges,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        let table = edges.table;
        let column = length_column(edges, options)?;
        let [cost, reverse] = [names::COST, names::REVERSE_COST].map(|names| table.find(names));
        let cost = cost.filter(|_| reverse.is_some() || cost == column);
        let numbers = Numbers::new(table, column.into_iter().collect(), options.decimal)?;
        let is_negative = |row: usize, column: usize| {
            let cell = table.cell(row, column).strip_prefix(['-', '−']);
            cell.is_some_and(|rest| rest.contains(|digit| ('1'..='9').contains(&digit)))
        };
        let is_closed = |row| {
            let has_none_back = |it| is_negative(row, it) || table.cell(row, it).is_empty();
            cost.is_some_and(|it| is_negative(row, it)) && reverse.is_none_or(has_none_back)
        };
        let is_closed: Vec<bool> = (0..table.len()).map(is_closed).collect();
        let mut faults = Faults::default();
        let length = |row: usize| {
            let mut column =
                column.filter(|&it| !is_closed[row] && !table.cell(row, it).is_empty())?;
            // A street that is one-way against the row's direction has its length in the other cost.
            if Some(column) == cost && numbers.get(row, column).is_ok_and(|it| !is_open(it)) {
                column = reverse.filter(|&it| !is_negative(row, it)).unwrap_or(column);
            }
            let report = |why| faults.add(|| format!("{}: {why}", table.cell_place(row, column)));
            numbers.amount(row, column).map_err(report).ok()
        };
        let stated = (0..table.len()).map(length).collect();
        faults.into_result(&table.name)?;
        numbers.finish(remarks);
        if let Some(first) = is_closed.iter().position(|&it| it) {
            remarks.warn(format!(
                "{}: a negative cost means no way, so the rows that have no other were left out \
                 ({}, such as {})",
                table.name,
                is_closed.iter().filter(|&&it| it).count(),
                table.row_place(first)
            ));
        }
        Ok(Self { column, stated, is_closed })
    }

    /// The usual stated length for each unit that is `measured`, in the rows that `counts`.
    pub fn scale(&self, measured: &[Option<f64>], counts: impl Fn(usize) -> bool) -> Option<f64> {
        if self.column.is_none() {
            return Some(1.0);
        }
        let ratio =
            |row: usize| Some(self.stated[row]? / measured[row]?).filter(|it| it.is_normal());
        let mut ratios: Vec<f64> =
            (0..measured.len()).filter(|&row| counts(row)).filter_map(ratio).collect();
        ratios.sort_by(|a, b| b.total_cmp(a));
        ratios.get(ratios.len() / 2).copied()
    }

    /// Whether the stated lengths are the straight lines between these positions on the Earth.
    pub fn fit_earth(edges: &Edges, positions: &[Option<Position>], options: &ReadOptions) -> bool {
        let straight = |&[from, to]: &[usize; 2]| positions[from]?.distance_to(positions[to]?);
        let measured: Vec<_> = edges.ends.iter().map(straight).collect();
        let lengths = Self::read(edges, options, &mut Remarks::default()).ok();
        let stated = lengths.filter(|lengths| lengths.column.is_some());
        stated.and_then(|it| it.scale(&measured, |_| true)).and_then(unit_of).is_some()
    }

    /// Gives `--default-length` to the ducts that have no length, or says what they lack.
    pub fn filled(
        &self,
        table: &Table,
        known: Vec<Option<f64>>,
        junctions: &[Junction],
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Vec<f64>, Error> {
        let rows: Vec<usize> =
            (0..known.len()).filter(|&row| known[row].is_none() && !self.is_closed[row]).collect();
        let count = format!("{} of its {} ducts", rows.len(), known.len());
        if let Some(default) = options.default_length.filter(|_| !rows.is_empty()) {
            remarks.warn(format!("{}: {count} have no length, and count as {default}", table.name));
            return Ok(known.into_iter().map(|length| length.unwrap_or(default)).collect());
        }
        let Some(&first) = rows.first() else {
            return Ok(known.into_iter().map(Option::unwrap_or_default).collect());
        };
        let mut lengths: Vec<f64> = known.into_iter().flatten().collect();
        let cause = match self.column {
            Some(column) => format!("such as {}; fill them in", table.cell_place(first, column)),
            None if lengths.is_empty() => format!(
                "and its junctions have no coordinates; name one of {} with --length-column",
                table.list_headings()
            ),
            None => {
                let lacking = junctions.iter().filter(|junction| junction.position.is_none());
                let names = quoted_list(lacking.map(|junction| &junction.id));
                format!("as these nodes have no coordinates: {names}; give them some")
            }
        };
        lengths.sort_by(f64::total_cmp);
        let usual = lengths.get(lengths.len() / 2).map_or(1.0, |median| median.ceil());
        let remedy = format!("or give such ducts a length with --default-length {usual}");
        Err(Error::in_file(&table.name, format!("{count} have no length, {cause}, {remedy}")))
    }
}

fn length_column(edges: &Edges, options: &ReadOptions) -> Result<Option<usize>, Error> {
    let (table, field) = (edges.table, names::duct_length(options));
    let mut columns = Columns::new(table, &[field])?;
    edges.end_columns.into_iter().for_each(|column| columns.mark_taken(column));
    // A second column for the way back is often left empty, or filled in only where it is the same.
    let fits = |(column, heading): (usize, &Heading)| field.rank(heading).map(|_| column);
    let fitting: Vec<usize> = columns.free().filter_map(fits).collect();
    for pair in fitting.windows(2) {
        let adds_nothing = |(first, second): (&str, &str)| second.is_empty() || first == second;
        if table.headings[pair[0]] == table.headings[pair[1]]
            && table.column(pair[0]).zip(table.column(pair[1])).all(adds_nothing)
        {
            columns.mark_taken(pair[1]);
        }
    }
    let column = columns.find(&field)?;
    if column.is_none() {
        columns.refuse_misspelt(&field, "length")?;
    }
    Ok(column)
}
