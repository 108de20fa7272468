//! From a table's coordinates to positions: degrees, a projection, or a plain plane.

use ringspan::Position;

use super::angle_columns::{AngleColumns, EXCHANGE, SWAPPED};
use super::fields::Coordinates;
use super::points::PointColumn;
use super::row_systems::RowSystems;
use super::{Sites, outliers};
use crate::error::{Faults, quoted};
use crate::input::Remarks;
use crate::read::angle::{self, Axis};
use crate::read::crs::Crs;
use crate::read::crs::settle::{Bounds, Clues, Notation, settle};
use crate::read::table::columns::{Heading, unit_in};
use crate::read::table::{Numbers, Table, names, numbers};
use crate::{Error, ReadOptions};

/// A projection whose lengths are off by more than this share is no plane to price cable in.
/// National grids stay under it, and Web Mercator is over it everywhere.
const MAX_DISTORTION: f64 = 0.005;

/// Reads the positions of a table's rows.
pub(super) struct Locator<'a> {
    table: &'a Table,
    coordinates: Coordinates,
    /// `None` for a plain plane.
    crs: Option<Crs>,
    /// Whether the user said what the coordinates are.
    is_told: bool,
    /// How to read the cells, where each holds a whole point.
    points: Option<PointColumn>,
    /// Where the rows are in several systems: which each names, and what those are.
    mixed: Option<(RowSystems, Vec<Option<Crs>>)>,
    /// Whether a row may have no position.
    is_optional: bool,
}

impl<'a> Locator<'a> {
    /// `format_crs` is the system of the points that a GIS format gave, and empty if it names none.
    pub fn new(
        table: &'a Table,
        coordinates: Coordinates,
        format_crs: Option<&str>,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        let points = match coordinates {
            Coordinates::Points(column) => Some(PointColumn::new(table, column, remarks)),
            _ => None,
        };
        let cells = || table.column(coordinates.columns()[0]).take(100);
        let has_minutes = || cells().any(|cell| !numbers::is_one(cell) && cell.contains('°'));
        let notation = match (coordinates, points) {
            _ if format_crs.is_some() => Notation::of_layer(format_crs.filter(|it| !it.is_empty())),
            (_, Some(points)) => points.notation(),
            (Coordinates::Plane { x, .. }, _) if !has_minutes() => {
                let says_east = Heading::new(&table.headings[x]).is(names::EASTING);
                if says_east { Notation::Grid } else { Notation::Plain }
            }
            _ => Notation::Degrees,
        };
        let systems = match format_crs {
            Some(_) => RowSystems::default(),
            None => RowSystems::find(table, coordinates, options, remarks)?,
        };
        let (is_told, is_optional) = (options.crs.is_some(), options.has_cost_file());
        let mut locator =
            Self { table, coordinates, crs: None, is_told, points, mixed: None, is_optional };
        if systems.names.len() > 1 {
            let parse = |(name, row): &(String, usize)| {
                let place = format!("{}, {}", table.name, table.row_place(*row));
                Crs::parse(name).map_err(|why| Error::in_file(&place, why))
            };
            let own = systems.names.iter().map(parse).collect::<Result<_, _>>()?;
            // This is for the rows that name no system.
            let given = options.crs.as_deref().map(Crs::parse).transpose();
            locator.crs = given.map_err(|why| Error::in_file(&table.name, why))?.flatten();
            locator.mixed = Some((systems, own));
            return Ok(locator);
        }
        let declared = (format_crs.filter(|&name| !matches!(name, "" | "EPSG:4326")))
            .or(systems.names.first().map(|(name, _)| name.as_str()))
            .or(table.crs.as_deref().filter(|_| notation != Notation::Degrees));
        let clues = Clues { declared, notation, bounds: locator.usual_bounds() };
        locator.crs = settle(&table.name, &clues, options, remarks)?;
        Ok(locator)
    }

    /// The columns of east and north, which are one for whole points.
    fn columns(&self) -> [usize; 2] {
        match self.coordinates {
            Coordinates::Degrees { lat, lon } => [lon.degrees, lat.degrees],
            Coordinates::Plane { x, y } => [x, y],
            Coordinates::Points(column) => [column, column],
        }
    }

    /// The bounds of the middle half of some rows, which a few faulty ones don't upset.
    fn usual_bounds(&self) -> Bounds {
        const SAMPLE: usize = 1000;
        let point = |row: usize| {
            let cells = self.columns().map(|column| self.table.cell(row, column));
            if let Some(points) = self.points {
                return points.read(cells[0]).ok();
            }
            let [east, north] = cells.map(|cell| {
                numbers::ungrouped(cell).or_else(|| Some(angle::parse(cell).ok()?.degrees))
            });
            Some([east?, north?])
        };
        let rows = (0..self.table.len()).step_by(self.table.len() / SAMPLE + 1);
        let sample: Vec<_> = rows.filter_map(point).collect();
        let [east, north] = [0, 1].map(|axis| {
            let mut parts: Vec<f64> = sample.iter().map(|point| point[axis]).collect();
            parts.sort_by(f64::total_cmp);
            let skipped = (parts.len() + 1) / 4;
            let ends = [parts.get(skipped), parts.iter().nth_back(skipped)];
            ends.map(|part| part.copied().unwrap_or_default())
        });
        [[east[0], north[0]], [east[1], north[1]]]
    }

    /// The row's position, unless it has none or a fault. It is in the file's own system if there
    /// is one for all rows, and else on the Earth.
    pub fn locate(&self, row: usize, numbers: &Numbers, faults: &mut Faults) -> Option<Position> {
        let (table, [east_column, north_column]) = (self.table, self.columns());
        let cell = |column| table.cell(row, column);
        if self.is_optional && cell(east_column).is_empty() && cell(north_column).is_empty() {
            return None;
        }
        let mut report = |column, why: String| {
            faults.add(|| format!("{}: {why}", table.cell_place(row, column)))
        };
        let own = self.mixed.as_ref().and_then(|(systems, own)| own[systems.of(row)?].as_ref());
        let crs = own.or(self.crs.as_ref());
        let is_geographic = crs.is_some_and(Crs::is_geographic);
        let [east, north] = if let Some(points) = self.points {
            points.read(cell(east_column)).map_err(|why| report(east_column, why)).ok()?
        } else {
            let angles = match self.coordinates {
                Coordinates::Degrees { lat, lon } => [lon, lat],
                _ => [(east_column, Axis::Longitude), (north_column, Axis::Latitude)]
                    .map(|(column, axis)| AngleColumns::single(column, axis)),
            };
            let [east, north] = angles.map(|angle| {
                let value = if is_geographic {
                    angle.read(table, row)
                } else {
                    numbers.get(row, angle.degrees).map_err(|why| (angle.degrees, why))
                };
                value.map_err(|(column, why)| report(column, why)).ok()
            });
            [east?, north?]
        };
        let remedy = self.points.map_or(EXCHANGE, PointColumn::order);
        if let Some(why) = is_geographic.then(|| fault_in_degrees(east, north, remedy)).flatten() {
            report(if Axis::Latitude.holds(north) { east_column } else { north_column }, why);
            return None;
        }
        if self.mixed.is_none() {
            let [lon, lat, x, y] = [east, north, east, north];
            return Some(if is_geographic {
                Position::Earth { lat, lon }
            } else {
                Position::Plane { x, y }
            });
        }
        let position = crs.and_then(|crs| crs.on_earth([east, north]));
        if position.is_none() {
            let why = match crs {
                Some(crs) => format!("it is not on the Earth in {}; check the system", crs.name),
                None => {
                    "it names no coordinate system, and other rows do; give it with --crs".into()
                }
            };
            report(east_column, why);
        }
        position
    }

    /// Settles what the positions mean for costs, and says so.
    pub fn finish(self, sites: &mut Sites, remarks: &mut Remarks) -> Result<(), Error> {
        self.choose_surface(sites, remarks)?;
        if !self.warn_of_null_island(sites, remarks) {
            outliers::warn(self.table, &sites.places, remarks);
        }
        Ok(())
    }

    /// Leaves the places on their plane, or moves them to the Earth.
    fn choose_surface(&self, sites: &mut Sites, remarks: &mut Remarks) -> Result<(), Error> {
        // Beside a matrix or ducts, the positions price nothing.
        let mut note =
            |note: String| (!self.is_optional).then(|| remarks.note(format!("Lengths: {note}")));
        if let Some((systems, _)) = &self.mixed {
            let count = systems.names.len();
            note(format!("metres on the WGS 84 ellipsoid, as the rows are in {count} systems"));
            return Ok(());
        }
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
        if crs.is_geographic() || crs.is_swapped() {
            note("metres on the WGS 84 ellipsoid".into());
            self.move_to_earth(&crs, sites)?;
            sites.crs = Some(crs).filter(|crs| *crs != Crs::wgs84());
            return Ok(());
        }
        let distortion = self.worst_distortion(&crs, sites)?;
        if distortion > MAX_DISTORTION {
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

    /// Distortion is at its worst at the outermost places or, between two true parallels, among
    /// the inner ones, so it is measured at the former and at a sample of all.
    fn worst_distortion(&self, crs: &Crs, sites: &Sites) -> Result<f64, Error> {
        const SAMPLE: usize = 100;
        let points = || {
            let rows = sites.places.iter().enumerate();
            rows.filter_map(|(row, place)| Some((row, place.position?.east_north())))
        };
        let directions = [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]];
        let outermost = directions.into_iter().flat_map(|[east, north]: [f64; 2]| {
            let along = |(_, [x, y]): &(usize, [f64; 2])| east * x + north * y;
            let order = |a: &_, b: &_| along(a).total_cmp(&along(b));
            [points().min_by(order), points().max_by(order)].into_iter().flatten()
        });
        let mut worst: f64 = 0.0;
        for (row, point) in outermost.chain(points().step_by(sites.places.len() / SAMPLE + 1)) {
            let distortion = crs.distortion(point).filter(|distortion| distortion.is_finite());
            worst = worst.max(distortion.ok_or_else(|| self.off_the_earth(row, crs))?);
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

    /// Geocoders write 0, 0 for an address that they did not find. Returns whether it warned.
    fn warn_of_null_island(&self, sites: &Sites, remarks: &mut Remarks) -> bool {
        /// Degrees within which other places make 0, 0 believable.
        const NEAR: f64 = 5.0;
        let away = |place: &ringspan::Place| match place.position {
            Some(Position::Earth { lat, lon }) => lon.abs().max(lat.abs()),
            _ => f64::INFINITY,
        };
        let others = sites.places.iter().map(away).filter(|&away| away > 0.0);
        let is_alone = |_: &usize| others.reduce(f64::min).is_some_and(|nearest| nearest > NEAR);
        let row = sites.places.iter().position(|place| away(place) == 0.0).filter(is_alone);
        if let Some(row) = row {
            remarks.warn(format!(
                "{}, {}: {} lies at latitude 0, longitude 0, far from the rest; check that its \
                 position is not missing",
                sites.name,
                self.table.row_place(row),
                quoted(&sites.places[row].id)
            ));
        }
        row.is_some()
    }
}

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
