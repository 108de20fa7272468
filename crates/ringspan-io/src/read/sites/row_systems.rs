//! Rows that name their own coordinate system: by `SRID=`, a column of codes, or a UTM zone.

use rustc_hash::FxHashMap;

use super::fields::Coordinates;
use super::points;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::angle::{self, Axis};
use crate::read::crs::Crs;
use crate::read::table::columns::Heading;
use crate::read::table::{Table, names, numbers};
use crate::{Error, ReadOptions};

/// Each takes some milliseconds to look up, and the Earth has 120 UTM zones.
const MAX_SYSTEMS: usize = 200;

/// The systems that a table's rows name.
#[derive(Default)]
pub(super) struct RowSystems {
    /// As [`Crs::parse`] takes them, each with the first row that names it.
    pub names: Vec<(String, usize)>,
    /// Each row's index into `names`. It is empty if no row names a system.
    of_row: Vec<Option<u8>>,
}

impl RowSystems {
    pub fn find(
        table: &Table,
        coordinates: Coordinates,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        let first = |column| table.column(column).find(|cell| !cell.is_empty());
        let has_srid = |column| table.column(column).any(|it| points::split_srid(it).0.is_some());
        let codes = table.find(names::CRS).filter(|&column| {
            first(column).is_some_and(|cell| matches!(Crs::parse(cell), Ok(Some(_))))
        });
        let from_codes = |column| Self::gather(table, |row| Ok(table.cell(row, column).into()));
        let given = options.crs.as_deref().and_then(|name| Crs::parse(name).ok());
        let given_south = given.as_ref().and_then(|crs| crs.as_ref()?.is_utm_south());
        match (coordinates, codes) {
            _ if matches!(given, Some(None)) => Ok(Self::default()),
            (Coordinates::Plane { .. }, None) if given.is_some() && given_south.is_none() => {
                Ok(Self::default())
            }
            (Coordinates::Points(column), _) if has_srid(column) => Self::gather(table, |row| {
                let srid = points::split_srid(table.cell(row, column)).0;
                // PostGIS writes 0 for an unknown system.
                Ok(srid.filter(|srid| !srid.ends_with("=0")).unwrap_or_default().into())
            }),
            (Coordinates::Points(column), Some(codes))
                if first(column).is_some_and(points::is_wkt) =>
            {
                from_codes(codes)
            }
            (Coordinates::Plane { .. }, Some(codes)) => from_codes(codes),
            (Coordinates::Plane { x, y }, None) => match zone_column(table, x) {
                Some(zones) => Self::of_zones(table, zones, y, given_south, remarks),
                None => Ok(Self::default()),
            },
            _ => Ok(Self::default()),
        }
    }

    /// The index into `names` of the row's system.
    pub fn of(&self, row: usize) -> Option<usize> {
        self.of_row.get(row).copied().flatten().map(usize::from)
    }

    /// `name_in` gives an empty name for a row that has none.
    fn gather(
        table: &Table,
        mut name_in: impl FnMut(usize) -> Result<String, Error>,
    ) -> Result<Self, Error> {
        let (mut systems, mut index_of) = (Self::default(), FxHashMap::default());
        for row in 0..table.len() {
            let name = name_in(row)?;
            let index = (!name.is_empty()).then(|| {
                *index_of.entry(name).or_insert_with_key(|name| {
                    systems.names.push((name.clone(), row));
                    systems.names.len() - 1
                })
            });
            if systems.names.len() > MAX_SYSTEMS {
                let message = format!(
                    "its rows are in more than {MAX_SYSTEMS} coordinate systems; export them in one"
                );
                return Err(Error::in_file(&table.name, message));
            }
            systems.of_row.push(index.map(|index| index as u8));
        }
        Ok(systems)
    }

    /// `given_south` is the hemisphere of the zone that `--crs` names.
    fn of_zones(
        table: &Table,
        zones: usize,
        northings: usize,
        given_south: Option<bool>,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        /// The northings of the latitude band S, which lies north of the equator.
        const BAND_S: std::ops::Range<f64> = 3_540_000.0..4_435_000.0;
        let hemispheres = table.headings.iter().position(|it| names::is_hemisphere(it));
        let mut doubtful = None;
        let systems = Self::gather(table, |row| {
            let cell = table.cell(row, zones);
            let Some((zone, letter)) = utm_zone(cell) else {
                let (place, zone) = (table.cell_place(row, zones), quoted(cell));
                let why = format!("{zone} is no UTM zone; write one such as 32N");
                return Err(Error::Input(format!("{}, {place}: {why}", table.name)));
            };
            let stated = hemispheres.and_then(|it| angle::hemisphere(table.cell(row, it)));
            let stated = stated.filter(|it| it.0 == Axis::Latitude).map(|it| it.1 < 0.0);
            let northing = numbers::ungrouped(table.cell(row, northings)).unwrap_or_default();
            let by_letter = match letter {
                Some('S') if BAND_S.contains(&northing) => None,
                letter => letter.map(|letter| letter == 'S' || letter < 'N'),
            };
            let is_south = stated.or(by_letter).or(given_south).unwrap_or_else(|| {
                doubtful.get_or_insert(row);
                false
            });
            Ok(format!("EPSG:{}", if is_south { 32700 } else { 32600 } + zone))
        })?;
        if let Some(row) = doubtful {
            remarks.warn(format!(
                "{}, {}: the zone {} is taken to lie north of the equator; if it lies south, add a \
                 column `hemisphere` that says S",
                table.name,
                table.cell_place(row, zones),
                quoted(table.cell(row, zones))
            ));
        }
        Ok(systems)
    }
}

/// A bare `zone` may be a sales district, so its cells and the eastings must look like UTM.
fn zone_column(table: &Table, eastings: usize) -> Option<usize> {
    const EASTINGS: std::ops::Range<f64> = 100_000.0..900_000.0;
    let is_easting = |cell| numbers::ungrouped(cell).is_none_or(|x| EASTINGS.contains(&x));
    let says_utm = || table.headings[eastings].to_lowercase().contains("utm");
    let says_easting = || Heading::new(&table.headings[eastings]).is(names::EASTING);
    let holds_zones = |column| {
        let zones = || table.column(column).map(utm_zone);
        // Districts count from 1, and the zones up to 9 are mostly ocean.
        let is_likely =
            |(zone, letter): (u32, Option<char>)| zone > 9 && (letter.is_some() || says_easting());
        zones().all(|zone| zone.is_some_and(|zone| says_utm() || is_likely(zone)))
    };
    (0..table.headings.len()).find(|&column| {
        let heading = Heading::new(&table.headings[column]);
        (heading.is(names::UTM_ZONE) && table.column(column).any(|it| utm_zone(it).is_some())
            || heading.is(names::VAGUE_ZONE) && holds_zones(column))
            && table.column(eastings).take(100).all(is_easting)
    })
}

/// The number in `32`, `32N` or `32 U`, and the letter of its hemisphere or latitude band.
fn utm_zone(cell: &str) -> Option<(u32, Option<char>)> {
    let digits = cell.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let zone = digits.trim().parse().ok().filter(|zone| (1..=60).contains(zone))?;
    match cell[digits.len()..].to_ascii_uppercase().as_bytes() {
        [] => Some((zone, None)),
        b"NORTH" => Some((zone, Some('N'))),
        // Any band south of the equator will do, and S itself is in doubt.
        b"SOUTH" => Some((zone, Some('M'))),
        &[letter @ b'C'..=b'X'] => Some((zone, Some(letter.into()))),
        _ => None,
    }
}
