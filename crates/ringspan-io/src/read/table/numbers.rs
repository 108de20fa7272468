//! Numbers as people write them: with either decimal mark, and with digits in groups.

use std::cell::{Cell, OnceCell};

use unicode_normalization::UnicodeNormalization;

use super::{Origin, Table};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::limits::LARGEST_NUMBER;

/// What a cell's text says when taken by itself.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Reading {
    /// With the decimal mark that the text gives away, if any.
    Sure(f64, Option<char>),
    /// As `1,234`: the value if `mark` is the decimal mark, and the value if it groups thousands.
    Either { mark: char, decimal: f64, grouped: f64 },
}

/// Whether the text is a number under any convention.
pub(crate) fn is_one(text: &str) -> bool {
    reading(text).is_some()
}

/// The value where a lone `.` or `,` can only be the decimal mark, as in degrees.
pub(crate) fn ungrouped(text: &str) -> Option<f64> {
    match reading(text)? {
        Reading::Sure(value, _) | Reading::Either { decimal: value, .. } => Some(value),
    }
}

/// A number of a format that fixes the decimal point. The error is "cause; remedy".
pub(crate) fn strict(text: &str) -> Result<f64, String> {
    within_limit(text, text.parse().ok().filter(|_| text.bytes().any(|byte| byte.is_ascii_digit())))
}

fn within_limit(text: &str, value: Option<f64>) -> Result<f64, String> {
    match value {
        Some(value) if value.abs() <= LARGEST_NUMBER => Ok(value + 0.0),
        Some(_) => {
            Err(format!("{} is beyond ±{LARGEST_NUMBER:e}; use a larger unit", quoted(text)))
        }
        None if text.is_empty() => Err("it is empty; fill in a number".into()),
        None => Err(format!("{} is no number; write digits alone, such as 12.5", quoted(text))),
    }
}

fn reading(text: &str) -> Option<Reading> {
    plain_reading(text).or_else(|| general_reading(text))
}

/// The fast way through up to 15 digits with at most a point and a minus. The digits and the power
/// of ten are then both exact, so that their quotient is correctly rounded.
#[inline]
fn plain_reading(text: &str) -> Option<Reading> {
    let (sign, bytes) = match text.as_bytes() {
        [b'-', rest @ ..] => (-1.0, rest),
        bytes => (1.0, bytes),
    };
    if bytes.len() > f64::DIGITS as usize || !bytes.last()?.is_ascii_digit() {
        return None;
    }
    let (mut digits, mut point) = (0, None);
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
            b'.' if point.is_none() => point = Some(at),
            _ => return None,
        }
    }
    let grouped = sign * digits as f64;
    let Some(point) = point else { return Some(Reading::Sure(grouped, None)) };
    let decimals = bytes.len() - point - 1;
    let decimal = grouped / 10i64.pow(decimals as u32) as f64;
    Some(if decimals == 3 && (1..=3).contains(&point) && bytes[0] != b'0' {
        Reading::Either { mark: '.', decimal, grouped }
    } else {
        Reading::Sure(decimal, Some('.'))
    })
}

fn general_reading(text: &str) -> Option<Reading> {
    // Too many digits for the fast way are too many to be a thousand or so.
    if text.len() > f64::DIGITS as usize
        && text.bytes().all(|byte| byte.is_ascii_digit() || matches!(byte, b'.' | b'-'))
        && let Ok(value) = text.parse()
    {
        return Some(Reading::Sure(value, text.contains('.').then_some('.')));
    }
    // East Asian keyboards type digits and marks in full width.
    if text.contains(|letter| ('０'..='９').contains(&letter)) {
        return reading(&text.nfkc().collect::<String>());
    }
    // An apostrophe in front is how a spreadsheet is told to keep text.
    let text = text.strip_prefix('\'').unwrap_or(text);
    let (sign, text) = match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (digits, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let value = |whole: &str, fraction: &str| {
        let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
        format!("{sign}{whole}.{fraction}{exponent}").parse::<f64>().ok()
    };
    let last_mark = digits.rfind(['.', ',']).map(|at| (at, char::from(digits.as_bytes()[at])));
    let (whole, fraction, mark) = match last_mark {
        Some((at, mark)) if !digits[..at].contains(mark) => {
            (&digits[..at], &digits[at + 1..], Some(mark))
        }
        Some((_, mark)) => (digits, "", Some(other_mark(mark))),
        None => (digits, "", None),
    };
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let group_mark = whole.chars().find(|letter| !letter.is_ascii_digit());
    let groups_well = group_mark.is_none_or(|group_mark| {
        ".,'’ \u{a0}\u{202f}\u{2009}".contains(group_mark)
            && whole.split(group_mark).all(is_digits)
            && is_grouped(whole.split(group_mark))
    });
    if !groups_well || !is_digits(fraction) {
        return None;
    }
    let decimal = value(whole, fraction)?;
    Some(match mark {
        Some(mark)
            if group_mark.is_none() && exponent.is_empty() && is_grouped([whole, fraction]) =>
        {
            Reading::Either { mark, decimal, grouped: (decimal * 1e3).round() }
        }
        _ => Reading::Sure(decimal, mark),
    })
}

/// Thousands: up to three digits that don't start with 0, then threes.
fn is_grouped<'a>(groups: impl IntoIterator<Item = &'a str>) -> bool {
    let mut groups = groups.into_iter();
    let leads = |first: &str| (1..=3).contains(&first.len()) && !first.starts_with('0');
    groups.next().is_some_and(leads) && groups.all(|group| group.len() == 3)
}

fn other_mark(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_is_beyond_doubt() {
        let cases = [
            ("12", 12.0),
            ("-0.125", -0.125),
            ("0,125", 0.125),
            ("1234,567", 1234.567),
            ("1.234,5", 1234.5),
            ("1,234.567", 1234.567),
            ("1.234.567", 1_234_567.0),
            ("6\u{a0}672\u{a0}000,25", 6_672_000.25),
            ("1'234.5", 1234.5),
            ("−3,5", -3.5),
            ("+.5", 0.5),
            ("1,234E+03", 1234.0),
            ("'17", 17.0),
        ];
        for (text, value) in cases {
            assert!(
                matches!(reading(text), Some(Reading::Sure(read, _)) if read == value),
                "{text}"
            );
        }
    }

    #[test]
    fn the_fast_way_agrees_with_the_general_one() {
        for digits in
            (0..400).map(|step: u64| step.pow(5) + 7 * step).map(|number| number.to_string())
        {
            for point in 0..digits.len() {
                let text = format!("-{}.{}", &digits[..point], &digits[point..]);
                assert_eq!(plain_reading(&text), general_reading(&text), "{text}");
            }
            assert_eq!(plain_reading(&digits), general_reading(&digits));
        }
    }

    #[test]
    fn knows_what_is_in_doubt() {
        let either = |mark, decimal, grouped| Some(Reading::Either { mark, decimal, grouped });
        assert_eq!(reading("1,234"), either(',', 1.234, 1234.0));
        assert_eq!(reading("-385.001"), either('.', -385.001, -385_001.0));
    }

    #[test]
    fn refuses_what_is_no_number() {
        let texts =
            "|.|-|NaN|inf|1 2|1,2,3|1.2.2024|12 kW|1-2|0x10|1e|e5|1,23.4|--1|5%|1.234 567,8";
        for text in texts.split('|') {
            assert_eq!(reading(text), None, "{text}");
        }
    }
}
