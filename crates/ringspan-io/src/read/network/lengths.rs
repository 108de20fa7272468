//! Rows with two ends become ducts: each needs a length, from a column or from its junctions.

use ringspan::{Duct, Junction, Network, Position};
use rustc_hash::FxHashMap;

use super::Ducts;
use crate::error::{Faults, quoted, quoted_list};
use crate::input::Remarks;
use crate::read::table::columns::{Columns, Field, Heading, unit_in};
use crate::read::table::{Numbers, Table};
use crate::{Error, ReadOptions};

pub(super) const STRAIGHT: &str = "straight lines between the junctions";

/// Stated lengths within this share of the straight lines on the Earth give their unit away.
const UNIT_TOLERANCE: f64 = 0.02;

pub(super) fn length_field(options: &ReadOptions) -> Field<'_> {
    Field {
        option: "--length-column",
        given: options.length_column.as_deref(),
        names: &[
            "length|lengthm|lengthkm",
            "distance|dist|len|distancem|distancekm|distkm",
            "lange|laenge|longueur|longitud|lunghezza|lengte|km|metres|meters",
            "cost",
            "weight",
        ],
        words: &["length", "distance"],
    }
}

/// A table whose rows join junctions.
pub(super) struct Edges<'a> {
    pub table: &'a Table,
    pub ends: &'a [[usize; 2]],
    pub end_columns: [usize; 2],
    /// Whether a duct may stand once for each direction.
    pub is_directed: bool,
}

impl Edges<'_> {
    pub fn into_ducts(
        self,
        junctions: Vec<Junction>,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Ducts, Error> {
        let table = self.table;
        let positions: Vec<_> = junctions.iter().map(|junction| junction.position).collect();
        let column = self.length_column(options)?;
        let known = match column {
            Some(column) => self.stated(column, options, remarks)?,
            None => self.ends.iter().map(|&ends| straight(&positions, ends)).collect(),
        };
        let lengths = self.filled(known, column, &junctions, options, remarks)?;
        let id_column = table
            .headings
            .iter()
            .position(|it| Heading::new(it).is("id|ductid|edgeid|linkid|name"));
        let duct = |(row, (&[from, to], length)): (usize, (&[usize; 2], f64))| {
            let id = id_column.map(|column| table.cell(row, column)).filter(|id| !id.is_empty());
            Duct::new(id.map_or_else(|| (row + 1).to_string(), str::to_owned), from, to, length)
        };
        let ducts = self.ends.iter().zip(lengths).enumerate().map(duct).collect();
        let ducts = self.without_returns(ducts, remarks);
        let network =
            Network::new(junctions, ducts).map_err(|why| Error::in_file(&table.name, why))?;
        let on_earth = positions.iter().any(|it| matches!(it, Some(Position::Earth { .. })));
        let (unit, lengths) = match column {
            Some(column) => {
                let unit =
                    unit_in(&table.headings[column]).or(self.unit_on_earth(&positions, options));
                (unit, format!("from {}", table.heading(column)))
            }
            None if positions.iter().all(Option::is_none) => (None, "from --default-length".into()),
            None => (on_earth.then_some("m"), STRAIGHT.into()),
        };
        Ok(Ducts { network, unit: unit.map(str::to_owned), crs: None, lengths })
    }

    /// The unit in which the stated lengths are the straight lines between these positions on the
    /// Earth, if there is one.
    pub fn unit_on_earth(
        &self,
        positions: &[Option<Position>],
        options: &ReadOptions,
    ) -> Option<&'static str> {
        let is_on_earth = matches!(positions.iter().flatten().next()?, Position::Earth { .. });
        let column = self.length_column(options).ok()??;
        let stated = self.stated(column, options, &mut Remarks::default()).ok()?;
        let ratio = |(&ends, length): (&[usize; 2], Option<f64>)| {
            Some(straight(positions, ends)? / length?)
        };
        let mut ratios: Vec<f64> =
            self.ends.iter().zip(stated).filter_map(ratio).filter(|it| it.is_finite()).collect();
        ratios.sort_by(f64::total_cmp);
        let metres = *ratios.get(ratios.len() / 2).filter(|_| is_on_earth)?;
        let fits = |&(_, length): &(&str, f64)| (metres / length - 1.0).abs() < UNIT_TOLERANCE;
        [("m", 1.0), ("km", 1000.0)].into_iter().find(fits).map(|(unit, _)| unit)
    }

    fn length_column(&self, options: &ReadOptions) -> Result<Option<usize>, Error> {
        let field = length_field(options);
        let mut columns = Columns::new(self.table, &[field])?;
        self.end_columns.into_iter().for_each(|column| columns.mark_taken(column));
        let column = columns.find(&field)?;
        if column.is_none() {
            columns.refuse_misspelt(&field, "length")?;
        }
        Ok(column)
    }

    /// `None` for an empty cell.
    fn stated(
        &self,
        column: usize,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Vec<Option<f64>>, Error> {
        let table = self.table;
        let (numbers, mut faults) =
            (Numbers::new(table, vec![column], options.decimal)?, Faults::default());
        let length = |row: usize| {
            let read =
                (!table.cell(row, column).is_empty()).then(|| numbers.amount(row, column))?;
            read.map_err(|why| faults.add(|| format!("{}: {why}", table.cell_place(row, column))))
                .ok()
        };
        let lengths = (0..table.len()).map(length).collect();
        faults.into_result(&table.name)?;
        numbers.finish(remarks);
        Ok(lengths)
    }

    /// Gives `--default-length` to the ducts that have no length, or says what they lack.
    fn filled(
        &self,
        known: Vec<Option<f64>>,
        column: Option<usize>,
        junctions: &[Junction],
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Vec<f64>, Error> {
        let table = self.table;
        let rows: Vec<usize> = (0..known.len()).filter(|&row| known[row].is_none()).collect();
        let count = format!("{} of its {} ducts", rows.len(), known.len());
        if let Some(default) = options.default_length.filter(|_| !rows.is_empty()) {
            remarks.warn(format!("{}: {count} have no length, and count as {default}", table.name));
            return Ok(known.into_iter().map(|length| length.unwrap_or(default)).collect());
        }
        let mut lengths: Vec<f64> = known.into_iter().flatten().collect();
        let Some(&first) = rows.first() else { return Ok(lengths) };
        let cause = match column {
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

    /// A duct that stands once for each direction would pass for two ways. In a directed graph any
    /// edge back is that; elsewhere one is, if every duct has one of its own length.
    fn without_returns(&self, mut ducts: Vec<Duct>, remarks: &mut Remarks) -> Vec<Duct> {
        let mut order: Vec<usize> = (0..ducts.len()).collect();
        order.sort_by(|&a, &b| ducts[b].length.total_cmp(&ducts[a].length));
        let mut unpaired: FxHashMap<(usize, usize), Vec<usize>> = FxHashMap::default();
        let (mut is_return, mut are_equal) = (vec![false; ducts.len()], true);
        for row in order {
            let Duct { from, to, length, .. } = ducts[row];
            match unpaired.get_mut(&(to, from)).and_then(Vec::pop) {
                Some(other) => {
                    (is_return[row], are_equal) = (true, are_equal && ducts[other].length == length)
                }
                None => unpaired.entry((from, to)).or_default().push(row),
            }
        }
        let returns = is_return.iter().filter(|&&it| it).count();
        let all_return = are_equal && returns > 1 && 2 * returns == ducts.len();
        if let Some(first) =
            is_return.iter().position(|&it| it).filter(|_| self.is_directed || all_return)
        {
            let [from, to] = self.end_columns.map(|column| quoted(self.table.cell(first, column)));
            remarks.note(format!(
                "Ducts: {returns} stand in both directions and count once, such as that from {from} to {to}"
            ));
            let mut is_return = is_return.into_iter();
            ducts.retain(|_| is_return.next() == Some(false));
        }
        ducts
    }
}

fn straight(positions: &[Option<Position>], [from, to]: [usize; 2]) -> Option<f64> {
    positions[from]?.distance_to(positions[to]?)
}
