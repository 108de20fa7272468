//! Numbers as people write them: with either decimal mark, and with digits in groups.

use unicode_normalization::UnicodeNormalization;

use crate::error::quoted;
use crate::read::limits::LARGEST_NUMBER;

/// What a cell's text says when taken by itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reading {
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

pub(super) fn within_limit(text: &str, value: Option<f64>) -> Result<f64, String> {
    match value {
        Some(value) if value.abs() <= LARGEST_NUMBER => Ok(value + 0.0),
        Some(_) => {
            Err(format!("{} is beyond ±{LARGEST_NUMBER:e}; use a larger unit", quoted(text)))
        }
        None if text.is_empty() => Err("it is empty; fill in a number".into()),
        None => Err(format!("{} is no number; write digits alone, such as 12.5", quoted(text))),
    }
}

pub(super) fn reading(text: &str) -> Option<Reading> {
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
