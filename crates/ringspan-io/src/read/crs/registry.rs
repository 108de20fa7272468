//! The coordinate systems that have a code.
//!
//! `scripts/tabulate-crs` writes the table from the EPSG Geodetic Parameter Dataset (IOGP) and
//! Esri's Projection Engine database, as PROJ distributes them.

use std::io::{BufRead, BufReader};

use flate2::bufread::GzDecoder;

const TABLE: &[u8] = include_bytes!("registry.tsv.gz");

pub(super) struct Entry {
    /// Such as "EPSG:3067".
    pub name: String,
    pub area: AreaOfUse,
    /// Whether the system calls its northing x, as Gauss–Krüger grids do.
    pub x_is_north: bool,
    pub proj_string: String,
}

/// West, south, east and north, in degrees. It may span the date line.
#[derive(Clone, Copy, Debug)]
pub(super) struct AreaOfUse([f64; 4]);

impl AreaOfUse {
    /// The south-western one.
    #[cfg(test)]
    pub fn corner(self) -> [f64; 2] {
        [self.0[0], self.0[1]]
    }

    /// Whether the point lies in the area, or within `margin` degrees of it.
    pub fn holds(self, [lon, lat]: [f64; 2], margin: f64) -> bool {
        let [west, south, east, north] = self.0;
        let width = if west < east { east - west } else { east - west + 360.0 };
        (lon - west + margin).rem_euclid(360.0) <= width + 2.0 * margin
            && (south - margin..=north + margin).contains(&lat)
    }
}

/// EPSG's system of this code, or else Esri's: programs mix the two up, and they hardly overlap.
pub(super) fn find(code: u32) -> Option<Entry> {
    /// What Web Mercator was called before it had a code.
    const WEB_MERCATOR: [u32; 3] = [900_913, 102_100, 102_113];
    let key = format!(":{}\t", if WEB_MERCATOR.contains(&code) { 3857 } else { code });
    entry(&lines().find(|line| line.get(4..).is_some_and(|rest| rest.starts_with(&key)))?)
}

pub(super) fn lines() -> impl Iterator<Item = String> {
    BufReader::new(GzDecoder::new(TABLE)).lines().map_while(Result::ok)
}

pub(super) fn entry(line: &str) -> Option<Entry> {
    let [name, area, north_axis, proj_string] = line.split('\t').collect::<Vec<_>>()[..] else {
        return None;
    };
    let area: Vec<f64> = area.split(' ').filter_map(|part| part.parse().ok()).collect();
    Some(Entry {
        name: name.into(),
        area: AreaOfUse(area.try_into().ok()?),
        x_is_north: north_axis == "x",
        proj_string: proj_string.into(),
    })
}
