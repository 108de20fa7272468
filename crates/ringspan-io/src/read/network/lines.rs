//! Ducts as drawn lines: GeoJSON, or WKT in a table.

use ringspan::{Network, Position};

use super::{Ducts, Reading};
use crate::Error;
use crate::error::{Faults, quoted};
use crate::input::Remarks;
use crate::read::crs::Crs;
use crate::read::json::{self, Json};
use crate::read::layer::geojson::{crs_name, position};
use crate::read::limits::check_ducts;
use crate::read::table::columns::Heading;
use crate::read::table::{Table, numbers};
use crate::summary::figures::{amount, with_unit};

/// Hand-drawn ends miss each other by less than this, and separate ducts lie further apart.
const TOLERANCE_METRES: f64 = 1.0;
/// Where the unit is unknown, the tolerance stays under this share of the drawing's size.
const TOLERANCE_SHARE: f64 = 0.005;

type Point = [f64; 2];

#[derive(Default)]
struct Drawing {
    lines: Vec<(String, Vec<Point>)>,
    vertices: usize,
    /// What the file says its coordinates are.
    crs: Option<String>,
    features: usize,
    /// Features that are no lines.
    others: usize,
}

pub(super) fn read_geojson(
    text: &str,
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let mut drawing = Drawing::default();
    json::read_records(reading.file, text, &mut |record| drawing.add_feature(&record))?;
    drawing.into_ducts(reading, remarks)
}

pub(super) fn is_wkt(cell: &str) -> bool {
    cell.split_once('(').is_some_and(|(kind, _)| kind.to_ascii_lowercase().contains("linestring"))
}

pub(super) fn read_wkt(
    table: &Table,
    column: usize,
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let id_column = table.headings.iter().position(|heading| Heading::new(heading).is("id|name"));
    let (mut drawing, mut faults) = (Drawing::default(), Faults::default());
    for (row, cell) in table.column(column).enumerate() {
        let id =
            id_column.map_or_else(|| (row + 1).to_string(), |it| table.cell(row, it).to_owned());
        if let Err(why) = drawing.add_wkt(&id, cell) {
            faults.add(|| format!("{}: {why}", table.cell_place(row, column)));
        }
    }
    faults.into_result(&table.name)?;
    drawing.into_ducts(reading, remarks)
}

impl Drawing {
    fn add_line(&mut self, id: &str, points: Vec<Point>) -> Result<(), String> {
        self.vertices += points.len().saturating_sub(1);
        self.lines.push((id.to_owned(), points));
        check_ducts(self.vertices.max(self.lines.len()))
    }

    fn add_wkt(&mut self, id: &str, cell: &str) -> Result<(), String> {
        let Some((kind, inside)) = cell.split_once('(').filter(|_| is_wkt(cell)) else {
            return Err(format!(
                "{} is no line; write one such as LINESTRING (0 0, 5 2)",
                quoted(cell)
            ));
        };
        self.crs = kind.split_once(';').map(|(srid, _)| srid.to_owned()).or(self.crs.take());
        let point = |pair: &str| {
            let mut parts = pair.split_whitespace().map(numbers::strict);
            let mut part = || parts.next().unwrap_or_else(|| numbers::strict(""));
            Ok([part()?, part()?])
        };
        let parts = inside.split(')').map(|part| part.trim_matches(['(', ',', ' ']));
        for part in parts.filter(|part| !part.is_empty()) {
            self.add_line(id, part.split(',').map(point).collect::<Result<_, String>>()?)?;
        }
        Ok(())
    }

    fn add_feature(&mut self, record: &Json) -> Result<(), String> {
        self.crs = crs_name(record).or(self.crs.take());
        if let Json::List(features) = record.get("features") {
            return features.iter().try_for_each(|feature| self.add_feature(feature));
        }
        self.features += 1;
        let (number, lines, properties) =
            (self.features, self.lines.len(), record.get("properties"));
        let names = [properties.get("id"), record.get("id"), properties.get("name")];
        let id =
            names.iter().find(|name| !name.is_null()).map_or(number.to_string(), |it| it.to_cell());
        let geometry =
            if record.get("geometry").is_null() { record } else { record.get("geometry") };
        self.add_geometry(&id, geometry).map_err(|why| format!("feature {number}: {why}"))?;
        self.others += usize::from(self.lines.len() == lines);
        Ok(())
    }

    fn add_geometry(&mut self, id: &str, geometry: &Json) -> Result<(), String> {
        let coordinates = geometry.get("coordinates");
        let lines = match geometry.get("type").to_cell().to_lowercase().as_str() {
            "linestring" => std::slice::from_ref(coordinates),
            "multilinestring" => coordinates.items(),
            _ => &[],
        };
        for line in lines {
            self.add_line(id, line.items().iter().map(position).collect::<Result<_, _>>()?)?;
        }
        geometry.get("geometries").items().iter().try_for_each(|part| self.add_geometry(id, part))
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        self.lines.iter().flat_map(|(_, points)| points).copied()
    }

    /// The lowest and the highest corner.
    fn bounds(&self) -> [Point; 2] {
        [f64::min, f64::max].map(|pick| {
            self.points().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or_default()
        })
    }

    /// The system of the coordinates; `None` for a plain plane. `--crs` may speak of the sites
    /// alone, and undeclared lines around sites on a plain plane are on it too.
    fn system(&self, reading: &Reading, size: f64) -> Result<Option<Crs>, String> {
        let are_degrees = self.points().all(|[lon, lat]| lon.abs() <= 360.0 && lat.abs() <= 90.0);
        let [low, high] = self.bounds();
        let is_among = |position| match position {
            Position::Plane { x, y } => {
                (low[0] - size..=high[0] + size).contains(&x)
                    && (low[1] - size..=high[1] + size).contains(&y)
            }
            Position::Earth { .. } => false,
        };
        let surround_sites =
            reading.sites.places.iter().filter_map(|place| place.position).any(is_among);
        let given = reading.options.crs.as_deref().map(Crs::parse).transpose()?;
        let system = match (self.crs.as_deref().map(Crs::parse), given) {
            (Some(Ok(Some(own))), _) if are_degrees || !own.is_geographic() => Some(own),
            (Some(Err(why)), None) => return Err(why),
            (_, Some(None)) => None,
            (_, Some(given)) if !are_degrees => given,
            _ if surround_sites => reading.sites.crs.clone(),
            _ => Some(Crs::wgs84()),
        };
        if system.as_ref().is_some_and(Crs::is_geographic) && !are_degrees {
            return Err(
                "its coordinates are no degrees; say what they are with --crs, such as --crs \
                 EPSG:25832, or --crs plane for plain x and y"
                    .into(),
            );
        }
        Ok(system)
    }

    fn into_ducts(self, reading: &Reading, remarks: &mut Remarks) -> Result<Ducts, Error> {
        let Reading { file, sites, options } = reading;
        if self.vertices == 0 {
            return Err(Error::in_file(
                file,
                "it holds no lines; export the layer of ducts or streets",
            ));
        }
        if self.others > 0 {
            remarks.warn(format!(
                "{file}: only lines are ducts, so {} other features were left out",
                self.others
            ));
        }
        let [low, high] = self.bounds();
        let size = (high[0] - low[0]).hypot(high[1] - low[1]);
        let crs = self.system(reading, size).map_err(|why| Error::in_file(file, why))?;
        // The sites stay on their plane only if it is true enough to price cable in.
        let plane = Some(Position::Plane { x: 0.0, y: 0.0 });
        let is_flat =
            |crs: &&Crs| sites.crs.is_some() && super::shares_plane(sites, plane, Some(crs));
        let (tolerance, unit) = match (crs.as_ref().filter(is_flat), &crs) {
            (Some(crs), _) => (TOLERANCE_METRES / crs.metres_per_unit(), Some(crs.unit())),
            (None, Some(_)) => (TOLERANCE_METRES, Some("m".to_owned())),
            (None, None) => (TOLERANCE_METRES.min(TOLERANCE_SHARE * size), None),
        };
        let to_earth = crs.as_ref().filter(|crs| !is_flat(crs));
        let place = |[x, y]: Point| match to_earth {
            Some(crs) => crs.on_earth([x, y]).ok_or_else(|| {
                Error::in_file(
                    file,
                    format!("{x}, {y} is not on the Earth in {}; check --crs", crs.name),
                )
            }),
            None => Ok(Position::Plane { x, y }),
        };
        let line = |(id, points): (String, Vec<Point>)| {
            Ok((id, points.into_iter().map(place).collect::<Result<_, _>>()?))
        };
        let lines = self.lines.into_iter().map(line).collect::<Result<Vec<_>, Error>>()?;
        let tolerance = options.duct_tolerance.unwrap_or(tolerance);
        let network =
            Network::from_lines(&lines, tolerance).map_err(|why| Error::in_file(file, why))?;
        let within = with_unit(amount(tolerance), unit.as_deref());
        let lengths = format!("along the lines (ends within {within} are joined)");
        Ok(Ducts { network, unit, crs, lengths })
    }
}
