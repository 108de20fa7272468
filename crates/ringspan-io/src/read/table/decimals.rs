//! A table's numbers, whose decimal mark may take the other cells to tell.

use std::cell::{Cell, OnceCell};

use super::numbers::{Reading, reading, within_limit};
use super::{Origin, Table};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;

/// Which decimal marks some cells give away.
#[derive(Clone, Copy, Default)]
struct Evidence {
    point: bool,
    comma: bool,
}

impl Evidence {
    fn mark(self) -> Option<char> {
        (self.point != self.comma).then_some(if self.point { '.' } else { ',' })
    }
}

/// Reads a table's numbers. A cell such as `1,234` follows the rest of its column, or else the
/// other columns of numbers; where they don't tell, it is refused.
pub(crate) struct Numbers<'a> {
    table: &'a Table,
    columns: Vec<usize>,
    given_mark: Option<char>,
    /// By column; gathered only once a cell is in doubt.
    evidence: Vec<OnceCell<Evidence>>,
    table_evidence: OnceCell<Evidence>,
    /// The first cell whose only mark was taken to group thousands.
    first_grouped: Cell<Option<(usize, usize, f64)>>,
}

impl<'a> Numbers<'a> {
    /// `columns` are those that hold numbers, and `decimal` is the user's option.
    pub fn new(
        table: &'a Table,
        columns: Vec<usize>,
        decimal: Option<char>,
    ) -> Result<Self, Error> {
        if let Some(mark) = decimal.filter(|mark| !matches!(mark, '.' | ',')) {
            return Err(Error::Input(format!("--decimal is {mark:?}; give `.` or `,`")));
        }
        Ok(Self {
            table,
            columns,
            given_mark: decimal,
            evidence: vec![OnceCell::new(); table.headings.len()],
            table_evidence: OnceCell::new(),
            first_grouped: Cell::new(None),
        })
    }

    /// The error is "cause; remedy".
    pub fn get(&self, row: usize, column: usize) -> Result<f64, String> {
        let text = self.table.cell(row, column);
        let value = match reading(text) {
            None => None,
            Some(Reading::Sure(value, _)) => Some(value),
            Some(Reading::Either { decimal, .. }) if self.table.is_stored_number(row, column) => {
                Some(decimal)
            }
            Some(Reading::Either { mark, decimal, grouped }) => {
                match self.decimal_mark(column, mark) {
                    Some(decimal_mark) if decimal_mark == mark => Some(decimal),
                    Some(_) => {
                        self.first_grouped
                            .set(self.first_grouped.get().or(Some((row, column, grouped))));
                        Some(grouped)
                    }
                    None => {
                        return Err(format!(
                            "{} may be {decimal} or {grouped}; name the decimal mark with --decimal . \
                             or --decimal ,",
                            quoted(text)
                        ));
                    }
                }
            }
        };
        within_limit(text, value)
    }

    /// As [`get`](Self::get), for what cannot be negative.
    pub fn amount(&self, row: usize, column: usize) -> Result<f64, String> {
        match self.get(row, column)? {
            value if value < 0.0 => Err(format!("{value} is negative; give 0 or more")),
            value => Ok(value),
        }
    }

    /// Warns if a mark was taken to group thousands without the user's word.
    pub fn finish(self, remarks: &mut Remarks) {
        if let (Some((row, column, value)), None) = (self.first_grouped.get(), self.given_mark) {
            remarks.warn(format!(
                "{}, {}: {} was read as {value}, going by the other numbers; --decimal names the \
                 decimal mark",
                self.table.name,
                self.table.cell_place(row, column),
                quoted(self.table.cell(row, column))
            ));
        }
    }

    /// The decimal mark for a cell in doubt, which holds `mark`.
    fn decimal_mark(&self, column: usize, mark: char) -> Option<char> {
        if self.given_mark.is_some() {
            return self.given_mark;
        }
        let mut evidence = self.evidence_in(column);
        if !evidence.point && !evidence.comma {
            evidence = *self.table_evidence.get_or_init(|| {
                let all: Vec<_> =
                    self.columns.iter().map(|&other| self.evidence_in(other)).collect();
                Evidence {
                    point: all.iter().any(|evidence| evidence.point),
                    comma: all.iter().any(|evidence| evidence.comma),
                }
            });
        }
        // Semicolons are the separator of countries that write a decimal comma.
        let point_is_usual = self.table.origin != Origin::Text { separator: ';' };
        evidence.mark().or((mark == '.' && point_is_usual && !evidence.comma).then_some('.'))
    }

    fn evidence_in(&self, column: usize) -> Evidence {
        *self.evidence[column].get_or_init(|| {
            let mut evidence = Evidence::default();
            for row in
                (0..self.table.len()).filter(|&row| !self.table.is_stored_number(row, column))
            {
                let cell = self.table.cell(row, column);
                // Once a point is known, only a comma or a second point can add anything.
                let weight = |byte| u32::from(byte == b'.') + 2 * u32::from(byte == b',');
                if evidence.point && cell.bytes().map(weight).sum::<u32>() < 2 {
                    continue;
                }
                if let Some(Reading::Sure(_, mark)) = reading(cell) {
                    evidence.point |= mark == Some('.');
                    evidence.comma |= mark == Some(',');
                }
            }
            evidence
        })
    }
}
