//! From a table's coordinates to positions: degrees, a projection, or a plain plane.

use ringspan::Position;

use super::fields::Coordinates;
use super::{Sites, points};
use crate::error::{Faults, quoted};
use crate::input::Remarks;
use crate::read::angle::{self, Axis};
use crate::read::crs::Crs;
use crate::read::crs::settle::{Bounds, Clues, Notation, settle};
use crate::read::table::columns::unit_in;
use crate::read::table::{Numbers, Table, numbers};
use crate::{Error, ReadOptions};

/// A projection whose lengths are off by more than this share is no plane to price cable in.
/// National grids stay under it, and Web Mercator is over it everywhere.
const MOST_DISTORTION: f64 = 0.005;

/// Reads the positions of a table's rows.
pub(super) struct Locator<'a> {
    table: &'a Table,
    coordinates: Coordinates,
    /// `None` for a plain plane.
    crs: Option<Crs>,
    /// Whether the user said what the coordinates are.
    is_told: bool,
    is_wkt: bool,
    /// Whether a row may have no position.
    is_optional: bool,
}

impl<'a> Locator<'a> {
    /// `format_crs` is the system of the points that a GIS format gave.
    pub fn new(
        table: &'a Table,
        coordinates: Coordinates,
        format_crs: Option<&str>,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        let cells = || table.column(coordinates.columns()[0]).take(100);
        let is_wkt = matches!(coordinates, Coordinates::Points(_)) && cells().any(points::is_wkt);
        let has_minutes = || cells().any(|cell| !numbers::is_one(cell) && cell.contains('°'));
        let notation = match coordinates {
            _ if format_crs.is_some() => Notation::Wgs84,
            _ if is_wkt => Notation::Wkt,
            Coordinates::Plane { .. } if !has_minutes() => Notation::Plain,
            _ => Notation::Degrees,
        };
        let declared = (format_crs.filter(|&name| name != "EPSG:4326"))
            .or_else(|| cells().find_map(|cell| points::split_srid(cell).0))
            .or(table.crs.as_deref().filter(|_| notation != Notation::Degrees));
        let bounds = usual_bounds(table, coordinates, is_wkt);
        let crs = settle(&table.name, &Clues { declared, notation, bounds }, options, remarks)?;
        let (is_told, is_optional) = (options.crs.is_some(), options.has_cost_file());
        Ok(Self { table, coordinates, crs, is_told, is_wkt, is_optional })
    }

    fn is_geographic(&self) -> bool {
        self.crs.as_ref().is_some_and(Crs::is_geographic)
    }

    /// The row's position in the file's own system, unless it has none or a fault.
    pub fn locate(&self, row: usize, numbers: &Numbers, faults: &mut Faults) -> Option<Position> {
        let table = self.table;
        let (east_column, north_column) = match self.coordinates {
            Coordinates::Degrees { lat: y, lon: x } | Coordinates::Plane { x, y } => (x, y),
            Coordinates::Points(column) => (column, column),
        };
        let cell = |column| table.cell(row, column);
        if self.is_optional && cell(east_column).is_empty() && cell(north_column).is_empty() {
            return None;
        }
        let mut report = |column, why: String| {
            faults.add(|| format!("{}: {why}", table.cell_place(row, column)))
        };
        let [east, north] = if east_column == north_column {
            let heading = &table.headings[east_column];
            let longitude_first = heading
                .get(..2)
                .is_some_and(|start| ["lo", "ln"].contains(&&*start.to_lowercase()))
                && heading.to_lowercase().contains("lat");
            let point = if self.is_wkt {
                points::wkt(cell(east_column))
            } else {
                points::angles(cell(east_column), longitude_first)
            };
            point.map_err(|why| report(east_column, why)).ok()?
        } else {
            let mut part = |column, axis| {
                let value = if self.is_geographic() {
                    degrees(cell(column), axis)
                } else {
                    numbers.get(row, column)
                };
                value.map_err(|why| report(column, why)).ok()
            };
            let (east, north) =
                (part(east_column, Axis::Longitude), part(north_column, Axis::Latitude));
            [east?, north?]
        };
        if !self.is_geographic() {
            return Some(Position::Plane { x: east, y: north });
        }
        let remedy = if self.is_wkt {
            "write longitude first"
        } else if east_column == north_column {
            "write latitude first"
        } else {
            EXCHANGE
        };
        if let Some(why) = fault_in_degrees(east, north, remedy) {
            report(if Axis::Latitude.holds(north) { east_column } else { north_column }, why);
            return None;
        }
        Some(Position::Earth { lat: north, lon: east })
    }

    /// Settles what the positions mean for costs, and says so.
    pub fn finish(self, sites: &mut Sites, remarks: &mut Remarks) -> Result<(), Error> {
        // Beside a matrix or ducts, the positions price nothing.
        let mut note =
            |note: String| (!self.is_optional).then(|| remarks.note(format!("Lengths: {note}")));
        let Some(crs) = self.crs.clone() else {
            sites.unit = self.unit_in_headings()?.map(str::to_owned);
            note(format!(
                "straight lines, in {}",
                sites.unit.as_deref().unwrap_or("the unit of x and y")
            ));
            if !self.is_told && looks_like_degrees(sites) {
                remarks.warn(format!(
                    "{}: x and y look like degrees, but are taken as plain distances; if they are \
                     longitude and latitude, give --crs EPSG:4326 (or --crs plane if not)",
                    sites.name
                ));
            }
            return Ok(());
        };
        if crs.is_geographic() {
            note("metres on the WGS 84 ellipsoid".into());
            self.move_to_earth(&crs, sites)?;
            self.warn_of_null_island(sites, remarks);
            return Ok(());
        }
        let distortion = self.worst_distortion(&crs, sites)?;
        if distortion > MOST_DISTORTION {
            note(format!(
                "metres on the WGS 84 ellipsoid, as those of {} are off by up to {:.1}% here",
                crs.name,
                100.0 * distortion
            ));
            self.move_to_earth(&crs, sites)?;
        } else {
            note(format!("straight lines in the plane of {}, in {}", crs.name, crs.unit()));
            sites.unit = Some(crs.unit());
            if looks_like_degrees(sites) {
                remarks.warn(format!(
                    "{}: the coordinates look like degrees, but are taken as {}; if they are \
                     longitude and latitude, give --crs EPSG:4326",
                    sites.name, crs.name
                ));
            }
        }
        sites.crs = Some(crs);
        Ok(())
    }

    /// The unit that headings such as `x (m)` and `y_m` give.
    fn unit_in_headings(&self) -> Result<Option<&'static str>, Error> {
        let Coordinates::Plane { x, y } = self.coordinates else { return Ok(None) };
        let unit_of = |column: usize| unit_in(&self.table.headings[column]);
        match (unit_of(x), unit_of(y)) {
            (Some(one), Some(other)) if one != other => {
                let message = format!("x is in {one} and y in {other}; give both in one unit");
                Err(Error::in_file(&self.table.name, message))
            }
            (one, other) => Ok(one.and(other)),
        }
    }

    fn move_to_earth(&self, crs: &Crs, sites: &mut Sites) -> Result<(), Error> {
        for (row, place) in sites.places.iter_mut().enumerate() {
            if let Some(position) = &mut place.position {
                *position = crs
                    .on_earth(position.east_north())
                    .ok_or_else(|| self.off_the_earth(row, crs))?;
            }
        }
        Ok(())
    }

    /// Distortion grows outwards, so it is measured at the outermost places.
    fn worst_distortion(&self, crs: &Crs, sites: &Sites) -> Result<f64, Error> {
        let points = || {
            let rows = sites.places.iter().enumerate();
            rows.filter_map(|(row, place)| Some((row, place.position?.east_north())))
        };
        let mut worst: f64 = 0.0;
        for (axis, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)] {
            let outermost =
                points().max_by(|a, b| (sign * a.1[axis]).total_cmp(&(sign * b.1[axis])));
            if let Some((row, point)) = outermost {
                let distortion = crs.distortion(point).filter(|distortion| distortion.is_finite());
                worst = worst.max(distortion.ok_or_else(|| self.off_the_earth(row, crs))?);
            }
        }
        Ok(worst)
    }

    fn off_the_earth(&self, row: usize, crs: &Crs) -> Error {
        Error::Input(format!(
            "{}, {}: this point cannot be placed on the Earth in {}; check --crs and the order of \
             the coordinates, or give --crs plane",
            self.table.name,
            self.table.row_place(row),
            crs.name
        ))
    }

    /// Geocoders write 0, 0 for an address that they did not find.
    fn warn_of_null_island(&self, sites: &Sites, remarks: &mut Remarks) {
        /// Degrees within which other places make 0, 0 believable.
        const NEAR: f64 = 5.0;
        let away = |place: &ringspan::Place| {
            place.position.map_or(f64::INFINITY, |position| {
                let [lon, lat] = position.east_north();
                lon.abs().max(lat.abs())
            })
        };
        let Some(row) = sites.places.iter().position(|place| away(place) == 0.0) else { return };
        if sites
            .places
            .iter()
            .map(away)
            .filter(|&away| away > 0.0)
            .reduce(f64::min)
            .is_some_and(|nearest| nearest > NEAR)
        {
            remarks.warn(format!(
                "{}, {}: {} lies at latitude 0, longitude 0, far from the rest; check that its \
                 position is not missing",
                sites.name,
                self.table.row_place(row),
                quoted(&sites.places[row].id)
            ));
        }
    }
}

/// The bounds of the middle half of the first rows, which a few faulty ones don't upset.
fn usual_bounds(table: &Table, coordinates: Coordinates, is_wkt: bool) -> Bounds {
    let point = |row: usize| match coordinates {
        Coordinates::Points(column) if is_wkt => points::wkt(table.cell(row, column)).ok(),
        Coordinates::Points(column) => points::angles(table.cell(row, column), false).ok(),
        Coordinates::Degrees { lat: y, lon: x } | Coordinates::Plane { x, y } => {
            let [east, north] = [x, y].map(|column| {
                let cell = table.cell(row, column);
                angle::parse(cell).ok().map(|angle| angle.degrees).or(numbers::ungrouped(cell))
            });
            Some([east?, north?])
        }
    };
    let sample: Vec<_> = (0..table.len()).filter_map(point).take(1000).collect();
    let [east, north] = [0, 1].map(|axis| {
        let mut parts: Vec<f64> = sample.iter().map(|point| point[axis]).collect();
        parts.sort_by(f64::total_cmp);
        let skipped = (parts.len() + 1) / 4;
        let ends = [parts.get(skipped), parts.iter().nth_back(skipped)];
        ends.map(|part| part.copied().unwrap_or_default())
    });
    [[east[0], north[0]], [east[1], north[1]]]
}

fn degrees(cell: &str, axis: Axis) -> Result<f64, String> {
    let angle = angle::parse(cell)?;
    if angle.axis.is_some_and(|written| written != axis) {
        return Err(format!("{} is no {}; {SWAPPED}, so {EXCHANGE}", quoted(cell), axis.name()));
    }
    Ok(angle.degrees)
}

const SWAPPED: &str = "latitude and longitude look swapped";
const EXCHANGE: &str = "exchange the two columns' headings";

/// Why these are no degrees, if they are none, as "cause; remedy".
fn fault_in_degrees(lon: f64, lat: f64, if_swapped: &str) -> Option<String> {
    if Axis::Latitude.holds(lat) && Axis::Longitude.holds(lon) {
        None
    } else if Axis::Latitude.holds(lon) && Axis::Longitude.holds(lat) {
        Some(format!("{lat} is no latitude; {SWAPPED}, so {if_swapped}"))
    } else if Axis::Longitude.holds(lat) && Axis::Longitude.holds(lon) {
        Some(format!(
            "{lat} is no latitude; give degrees within ±90, or --crs plane for plain x and y"
        ))
    } else {
        Some(format!(
            "{lon:?} and {lat:?} are no degrees; say what they are with --crs, such as --crs \
             EPSG:25832, or --crs plane for plain x and y"
        ))
    }
}

/// Within the range of degrees, with fine decimals, and close together for their distance from 0.
fn looks_like_degrees(sites: &Sites) -> bool {
    let points =
        || sites.places.iter().filter_map(|place| place.position).map(Position::east_north);
    let fits = |[east, north]: [f64; 2]| {
        east.abs().max(north.abs()) <= 180.0 && east.abs().min(north.abs()) <= 90.0
    };
    let has_decimals = |count: i32| {
        let is_finer = |part: f64| {
            (part * 10f64.powi(count - 1) - (part * 10f64.powi(count - 1)).round()).abs() > 1e-6
        };
        points().flatten().any(is_finer)
    };
    let Some(first) = points().next().filter(|_| points().all(fits)) else { return false };
    let extent =
        points().map(|point| (point[0] - first[0]).hypot(point[1] - first[1])).fold(0.0, f64::max);
    let offset = points().map(|[east, north]| east.hypot(north)).fold(f64::INFINITY, f64::min);
    has_decimals(1) && offset > 2.0 * extent || has_decimals(3) && offset > 0.25 * extent
}
