//! A whole point in one cell: WKT, GeoJSON, or two angles as a web map copies them.

use serde_json::Value;

use crate::error::quoted;
use crate::input::Remarks;
use crate::read::angle::{self, Angle, Axis};
use crate::read::crs::settle::Notation;
use crate::read::table::columns::Heading;
use crate::read::table::{Table, numbers};

/// How a column writes its points.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PointColumn {
    Wkt,
    /// A GeoJSON geometry, or its `coordinates` alone.
    GeoJson,
    LongitudeFirst,
    LatitudeFirst,
}

impl PointColumn {
    pub fn new(table: &Table, column: usize, remarks: &mut Remarks) -> Self {
        let cells = |column| table.column(column).take(100).filter(|cell| !cell.is_empty());
        let heading = table.headings[column].to_lowercase();
        let is_longitude_first = ["lon", "lng"].iter().filter_map(|word| heading.find(word)).min();
        // A flattened geometry leaves its `type` beside its `coordinates`.
        let words = Heading::new(&heading).words().to_vec();
        let is_flattened = words.split_last().is_some_and(|(last, path)| {
            let is_type = |other: usize| {
                Heading::new(&table.headings[other]).is(&format!("{}type", path.concat()))
                    && cells(other).any(|cell| cell == "Point")
            };
            let is_path = heading.contains(['/', '.'])
                && path.last().is_some_and(|parent| parent == "location");
            last == "coordinates"
                && (is_path
                    || path.iter().any(|word| word == "geometry")
                    || (0..table.headings.len()).any(is_type))
        });
        if cells(column).any(is_wkt) {
            Self::Wkt
        } else if let Some((lon, lat)) = is_longitude_first.zip(heading.find("lat")) {
            if lon < lat { Self::LongitudeFirst } else { Self::LatitudeFirst }
        } else if is_flattened || cells(column).any(|cell| cell.starts_with('{')) {
            Self::GeoJson
        } else if heading.ends_with("coordinates") && cells(column).any(|it| it.starts_with('[')) {
            remarks.warn(format!(
                "{}: the lists in {} are read as in GeoJSON, longitude first; if latitude comes \
                 first, call them `lat_lon`",
                table.name,
                table.heading(column)
            ));
            Self::GeoJson
        } else {
            Self::LatitudeFirst
        }
    }

    pub fn notation(self) -> Notation {
        match self {
            Self::Wkt | Self::GeoJson => Notation::Wkt,
            Self::LongitudeFirst | Self::LatitudeFirst => Notation::Degrees,
        }
    }

    /// The remedy for a point whose parts are swapped.
    pub fn order(self) -> &'static str {
        if self == Self::LatitudeFirst { "write latitude first" } else { "write longitude first" }
    }

    /// East and north. The error is "cause; remedy".
    pub fn read(self, cell: &str) -> Result<[f64; 2], String> {
        match self {
            Self::Wkt => wkt(cell),
            Self::GeoJson => json(cell).map_or_else(|| angles(cell, true), Ok),
            order => angles(cell, order == Self::LongitudeFirst),
        }
    }
}

/// Whether the cell holds a point of any kind.
pub(super) fn is_one(cell: &str) -> bool {
    is_wkt(cell) || json(cell).is_some() || angles(cell, false).is_ok()
}

/// East and north of a GeoJSON point, of its position with or without a height, or of an object
/// such as `{"lat": 48.13, "lng": 11.57}`. Python's single quotes pass too.
fn json(cell: &str) -> Option<[f64; 2]> {
    if cell.matches(';').count() == 2 {
        return json(&format!("[{}]", cell.replace(';', ",")));
    }
    let value: Value = serde_json::from_str(&cell.replace('\'', "\"")).ok()?;
    let member = |names: &[&str]| names.iter().find_map(|name| value.get(name));
    let named = member(&["lon", "lng", "long", "longitude"]).zip(member(&["lat", "latitude"]));
    let listed = || match &value.get("coordinates").unwrap_or(&value).as_array()?[..] {
        [east, north] | [east, north, _] => Some((east, north)),
        _ => None,
    };
    let (east, north) = named.or_else(listed)?;
    let number = |part: &Value| numbers::strict(part.to_string().trim_matches('"')).ok();
    Some([number(east)?, number(north)?])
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
        Some((srid, rest))
            if srid.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("srid=")) =>
        {
            (Some(srid), rest.trim())
        }
        _ => (None, cell),
    }
}

/// East and north of a WKT point. The error is "cause; remedy".
fn wkt(cell: &str) -> Result<[f64; 2], String> {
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
fn angles(cell: &str, longitude_first: bool) -> Result<[f64; 2], String> {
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
