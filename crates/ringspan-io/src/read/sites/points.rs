//! A whole point in one cell: WKT, or two angles as a web map copies them.

use crate::error::quoted;
use crate::read::angle::{self, Angle, Axis};
use crate::read::table::numbers;

/// Whether the cell holds a point of either kind.
pub(super) fn is_one(cell: &str) -> bool {
    is_wkt(cell) || angles(cell, false).is_ok()
}

pub(super) fn is_wkt(cell: &str) -> bool {
    let geometry = split_srid(cell).1;
    let starts = |word: &str| {
        geometry.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    (starts("point") || starts("multipoint")) && geometry.ends_with(')')
}

/// PostGIS writes `SRID=3067;` in front of WKT.
pub(super) fn split_srid(cell: &str) -> (Option<&str>, &str) {
    match cell.split_once(';') {
        Some((srid, rest)) if srid.to_ascii_lowercase().starts_with("srid=") => {
            (Some(srid), rest.trim())
        }
        _ => (None, cell),
    }
}

/// East and north of a WKT point. The error is "cause; remedy".
pub(super) fn wkt(cell: &str) -> Result<[f64; 2], String> {
    let inside = cell.split_once('(').filter(|_| is_wkt(cell)).map_or("", |(_, inside)| inside);
    let parts: Vec<&str> = inside.trim_matches(['(', ')', ' ']).split_whitespace().collect();
    match parts[..] {
        [east, north, ..] if parts.len() <= 4 && !inside.contains(',') => {
            Ok([numbers::strict(east)?, numbers::strict(north)?])
        }
        _ if cell.is_empty() => Err("it is empty; give the site a point".into()),
        _ => Err(format!(
            "{} is no single point; write one such as POINT (11.57 48.13)",
            quoted(cell)
        )),
    }
}

/// Longitude and latitude of `48.13, 11.57` or `48°08'N 11°34'E`. The error is "cause; remedy".
pub(super) fn angles(cell: &str, longitude_first: bool) -> Result<[f64; 2], String> {
    /// Bounds the search for the place to split at.
    const LONGEST: usize = 100;
    let inside = cell.trim_matches(['(', ')', '[', ']', ' ']);
    let halves = |(at, mark): (usize, &str)| {
        let half = |text: &str| angle::parse(text.trim()).ok();
        half(&inside[..at]).zip(half(&inside[at + mark.len()..]))
    };
    let split_at = |mark: &str| {
        let mut ways = inside.match_indices(mark).filter_map(halves);
        let first = ways.next()?;
        ways.all(|other| other == first).then_some(first)
    };
    let marks = [";", "/", ", ", ",", " "].into_iter().filter(|_| inside.len() <= LONGEST);
    let Some((first, second)): Option<(Angle, Angle)> = marks.into_iter().find_map(split_at) else {
        return Err(format!("{} is no point; write one such as `48.13, 11.57`", quoted(cell)));
    };
    match (first.axis, second.axis) {
        (Some(one), Some(other)) if one == other => {
            Err(format!("{} has a {} twice; correct a compass letter", quoted(cell), one.name()))
        }
        (Some(Axis::Longitude), _) | (_, Some(Axis::Latitude)) => {
            Ok([first.degrees, second.degrees])
        }
        (None, None) if longitude_first => Ok([first.degrees, second.degrees]),
        _ => Ok([second.degrees, first.degrees]),
    }
}
