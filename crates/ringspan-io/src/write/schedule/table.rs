//! A table whose cells are worked out when they are written.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::Input;

/// Spreadsheets keep this many digits; sums of decimals show rounding noise beyond them.
const DIGITS: usize = 15;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(in crate::write) enum Cell<'a> {
    /// The column does not apply to this row.
    Empty,
    /// A name or a word.
    Text(Cow<'a, str>),
    /// A length, a demand or a coordinate.
    Number(f64),
    /// A count, or the number of a group.
    Integer(i64),
    /// Yes or no.
    Flag(bool),
}

/// What all cells of a column are, but for the empty ones.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::write) enum Kind {
    Text,
    Number,
    Integer,
    Flag,
}

pub(in crate::write) trait Value<'a>: Sized {
    const KIND: Kind;
    fn into_cell(self) -> Cell<'a>;
}

macro_rules! value {
    ($type:ty, $kind:ident, |$value:ident| $cell:expr) => {
        impl<'a> Value<'a> for $type {
            const KIND: Kind = Kind::$kind;
            fn into_cell(self) -> Cell<'a> {
                let $value = self;
                $cell
            }
        }
    };
}

value!(&'a str, Text, |text| if text.is_empty() { Cell::Empty } else { Cell::Text(text.into()) });
value!(String, Text, |text| Cell::Text(text.into()));
value!(f64, Number, |it| if it.is_finite() { Cell::Number(tidy(it)) } else { Cell::Empty });
value!(usize, Integer, |count| Cell::Integer(count as i64));
value!(i64, Integer, |whole| Cell::Integer(whole));
value!(bool, Flag, |flag| Cell::Flag(flag));

impl<'a, T: Value<'a>> Value<'a> for Option<T> {
    const KIND: Kind = T::KIND;
    fn into_cell(self) -> Cell<'a> {
        self.map_or(Cell::Empty, T::into_cell)
    }
}

/// Makes 0.1 + 0.2 into 0.3.
fn tidy(value: f64) -> f64 {
    let decimals = (DIGITS - 1) as f64 - value.abs().log10().floor();
    // Powers of ten are exact up to 10²². Adding zero turns -0 into 0.
    let scale = 10f64.powi(decimals.clamp(0.0, 22.0) as i32);
    if decimals > 22.0 { value + 0.0 } else { (value * scale).round() / scale }
}

pub(in crate::write) struct Column<'a> {
    pub name: String,
    pub kind: Kind,
    pub cell: Box<dyn Fn(usize) -> Cell<'a> + 'a>,
}

pub(in crate::write) struct Table<'a> {
    /// Such as `links`.
    pub name: &'static str,
    /// What one row is, such as `link`.
    pub record: &'static str,
    pub rows: usize,
    pub columns: Vec<Column<'a>>,
}

impl<'a> Table<'a> {
    pub(super) fn new(name: &'static str, record: &'static str, rows: usize) -> Self {
        Self { name, record, rows, columns: Vec::new() }
    }

    pub(in crate::write) fn add<T: Value<'a>>(
        &mut self,
        name: &str,
        value: impl Fn(usize) -> T + 'a,
    ) {
        let cell = Box::new(move |row| value(row).into_cell());
        self.columns.push(Column { name: name.to_owned(), kind: T::KIND, cell });
    }

    /// Adds the input's unused columns, for a table with a row for each place. One whose name is
    /// `taken`, in any letter case, gets `input_` before it.
    pub(super) fn carry(&mut self, input: &'a Input, mut taken: FxHashSet<String>) {
        for (column, name) in input.extra_columns().iter().enumerate() {
            let mut name = name.clone();
            while !taken.insert(name.to_lowercase()) {
                name.insert_str(0, "input_");
            }
            let text = move |place| input.extra(place, column);
            let filled = || (0..self.rows).map(text).filter(|text| !text.is_empty());
            if filled().next().is_none() || !filled().all(is_plain_number) {
                self.add(&name, text);
            } else if filled().any(|text| text.contains('.')) {
                self.add(&name, move |place| text(place).parse::<f64>().ok());
            } else {
                self.add(&name, move |place| text(place).parse::<i64>().ok());
            }
        }
    }
}

impl Serialize for Table<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names: Vec<&str> = self.columns.iter().map(|column| column.name.as_str()).collect();
        let row = |row| self.columns.iter().map(|column| (column.cell)(row)).collect();
        let rows: Vec<Vec<Cell>> = (0..self.rows).map(row).collect();
        let mut table = serializer.serialize_struct("Table", 3)?;
        table.serialize_field("name", self.name)?;
        table.serialize_field("columns", &names)?;
        table.serialize_field("rows", &rows)?;
        table.end()
    }
}

/// Whether a number prints as this very text, so that `007`, `1.10` and `1e5` stay text.
fn is_plain_number(text: &str) -> bool {
    let prints_alike = |number: f64| number.is_finite() && tidy(number).to_string() == text;
    text.bytes().filter(u8::is_ascii_digit).count() <= DIGITS
        && text.parse().is_ok_and(prints_alike)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_text_that_survives_as_a_number_becomes_one() {
        assert!(["7", "-12.5", "0", "0.001", "999999999999999"].into_iter().all(is_plain_number));
        let texts = ["007", "1.10", "1e5", "+44", "-0", "inf", "NaN", "1234567890123456"];
        assert!(!texts.into_iter().any(is_plain_number));
    }

    #[test]
    fn sums_lose_their_noise_and_nothing_else() {
        let values = [0.1 + 0.2, 0.0, 1e-30, 1e15, -122.1770818];
        assert_eq!(values.map(tidy), [0.3, 0.0, 1e-30, 1e15, -122.1770818]);
    }
}
