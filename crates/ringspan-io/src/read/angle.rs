//! Latitudes and longitudes in decimal degrees, or in degrees, minutes and seconds.

use super::table::numbers;
use crate::error::quoted;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axis {
    Latitude,
    Longitude,
}

impl Axis {
    pub fn name(self) -> &'static str {
        match self {
            Self::Latitude => "latitude",
            Self::Longitude => "longitude",
        }
    }

    /// Longitudes may run from 0 to 360.
    pub fn holds(self, degrees: f64) -> bool {
        match self {
            Self::Latitude => degrees.abs() <= 90.0,
            Self::Longitude => degrees.abs() <= 360.0,
        }
    }
}

/// Signed degrees, and the axis that a compass letter gives away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Angle {
    pub degrees: f64,
    pub axis: Option<Axis>,
}

/// The error is "cause; remedy".
pub(crate) fn parse(text: &str) -> Result<Angle, String> {
    // A space stands between degrees and minutes, never between thousands.
    let decimal = if text.contains([' ', '\'']) { None } else { numbers::ungrouped(text) };
    let angle = decimal.map(|degrees| Angle { degrees, axis: None }).or_else(|| sexagesimal(text));
    angle.ok_or_else(|| match text {
        "" => "it is empty; fill in degrees".into(),
        _ => format!("{} is no angle; write degrees such as 48.1372 or 48°08'14\"N", quoted(text)),
    })
}

/// The axis and the sign of a compass letter or word that stands alone.
pub(crate) fn hemisphere(text: &str) -> Option<(Axis, f64)> {
    Some(match text.trim_end_matches('.').to_lowercase().as_str() {
        "n" | "north" | "northern" | "nord" | "norte" => (Axis::Latitude, 1.0),
        "s" | "south" | "southern" | "süd" | "sud" | "sur" | "sul" => (Axis::Latitude, -1.0),
        "e" | "east" | "eastern" | "ost" | "est" | "este" | "leste" => (Axis::Longitude, 1.0),
        "w" | "west" | "western" | "ouest" | "oeste" | "ovest" => (Axis::Longitude, -1.0),
        _ => return None,
    })
}

fn sexagesimal(text: &str) -> Option<Angle> {
    let text = text.trim_start_matches('\'').to_lowercase().replace("''", "\"").replace("deg", "°");
    let (text, compass) = take_compass(&text);
    let unsigned = text.trim_start_matches(['-', '−', '–', '+']);
    let negative = text.starts_with(['-', '−', '–']);
    let (mut rest, mut degrees, mut next_part) = (unsigned.trim_start(), 0.0, 0);
    while !rest.is_empty() {
        let in_number = |letter: char| letter.is_ascii_digit() || matches!(letter, '.' | ',');
        let (digits, after) =
            rest.split_at(rest.find(|letter| !in_number(letter)).unwrap_or(rest.len()));
        let (mark, after) = after.split_at(after.find(in_number).unwrap_or(after.len()));
        let part = match mark.trim() {
            "°" | "º" | "˚" | "d" | "*" => 0,
            "'" | "′" | "’" | "‘" | "´" | "m" => 1,
            "\"" | "″" | "”" | "“" | "’’" | "′′" | "´´" | "s" => 2,
            "" | ":" => next_part,
            // As in 56-35.748N; without the letter it might be a date.
            "-" if compass.is_some() => next_part,
            _ => return None,
        };
        let value: f64 = digits.replace(',', ".").parse().ok()?;
        let is_whole = !digits.contains(['.', ',']);
        if part != next_part
            || part > 2
            || part > 0 && value > 60.0
            || !is_whole && !after.is_empty()
        {
            return None;
        }
        degrees += value / 60f64.powi(part);
        (rest, next_part) = (after, part + 1);
    }
    let (axis, sign) = match compass {
        _ if next_part == 0 => return None,
        // A minus beside a letter may repeat it or reverse it.
        Some(_) if negative => return None,
        Some((axis, sign)) => (Some(axis), sign),
        None => (None, if negative { -1.0 } else { 1.0 }),
    };
    Some(Angle { degrees: sign * degrees, axis })
}

/// Splits off a compass letter or word at either end. `O` is not one: it is east in German and
/// west in French.
fn take_compass(text: &str) -> (&str, Option<(Axis, f64)>) {
    let points = [
        ("north", Axis::Latitude, 1.0),
        ("south", Axis::Latitude, -1.0),
        ("east", Axis::Longitude, 1.0),
        ("west", Axis::Longitude, -1.0),
    ];
    for letters in [usize::MAX, 1] {
        for (word, axis, sign) in points {
            let word = &word[..letters.min(word.len())];
            // In 48d08m14s the last letter stands for seconds.
            let is_seconds = |rest: &&str| {
                word == "s"
                    && rest.contains('m')
                    && rest.ends_with(|last: char| last.is_ascii_digit())
            };
            let at_end = || text.strip_suffix(word).filter(|rest| !is_seconds(rest));
            if let Some(rest) = text.strip_prefix(word).or_else(at_end) {
                return (rest.trim(), Some((axis, sign)));
            }
        }
    }
    (text, None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_notation() {
        let cases = [
            ("48.125", 48.125),
            ("48,125", 48.125),
            ("48.125°", 48.125),
            ("48.125 S", -48.125),
            ("48.125E", 48.125),
            ("48°07.5'N", 48.125),
            ("048° 07,5′ W", -48.125),
            ("S 48°07'30\"", -48.125),
            ("48º7’30” north", 48.125),
            ("48°07'30''", 48.125),
            ("48:07:30", 48.125),
            ("48 07 30 s", -48.125),
            ("48d07m30s", 48.125),
            ("48d07m30sS", -48.125),
            ("48-07.5N", 48.125),
            ("-0°30'", -0.5),
        ];
        for (text, degrees) in cases {
            assert!((parse(text).unwrap().degrees - degrees).abs() < 1e-12, "{text}");
        }
    }

    #[test]
    fn refuses_what_is_in_doubt() {
        for text in "|N|48°75'|48.5°30'|-48°S|11°30'O|48°30\"|1 2 3 4|2024-01-05|48'|NaN".split('|')
        {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
