//! GIS layers and other lists of records, which become a table of sites.

pub(super) mod geojson;
pub(super) mod gis;
pub(super) mod kml;
pub(super) mod kmz;

use std::path::Path;

use super::sites::{self, Sites};
use super::table::columns::Columns;
use super::table::names::SiteFields;
use super::table::records::{Attribute, Records};
use super::table::{Origin, Sheet, Table, numbers};
use crate::error::quoted;
use crate::input::Remarks;
use crate::{Error, ReadOptions};

/// The heading of the ids that the format itself gives its features.
const OWN_ID: &str = "feature id";

/// A feature's geometry, as far as sites care.
enum Shape {
    None,
    /// Several are a fault, which the table's reader reports with all others.
    Points(Vec<[f64; 2]>),
    Line,
    /// The outer rings.
    Area(Vec<Vec<[f64; 2]>>),
}

impl Shape {
    /// A point beside another geometry is where its label stands, and so the site.
    fn of_parts(parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut points, mut rings, mut has_line) = (Vec::new(), Vec::new(), false);
        for part in parts {
            match part {
                Self::Points(own) => points.extend(own),
                Self::Area(own) => rings.extend(own),
                Self::Line => has_line = true,
                Self::None => {}
            }
        }
        match (points.is_empty(), rings.is_empty()) {
            (false, _) => Self::Points(points),
            (true, false) => Self::Area(rings),
            (true, true) if has_line => Self::Line,
            (true, true) => Self::None,
        }
    }
}

/// Gathers features. Points are the sites; areas stand in for them only where there are none.
struct Layer {
    points: Records,
    /// With the features that have no geometry, as long as there is no point.
    areas: Records,
    area_count: usize,
    lines: usize,
    count: usize,
}

impl Layer {
    fn new(file_bytes: usize) -> Self {
        Self {
            points: Records::new(file_bytes),
            areas: Records::new(file_bytes),
            area_count: 0,
            lines: 0,
            count: 0,
        }
    }

    fn add(&mut self, shape: Shape, attributes: &[Attribute]) -> Result<(), String> {
        self.count += 1;
        match shape {
            Shape::None if self.points.has_points => self.points.add(self.count, &[], attributes),
            Shape::None => {
                self.areas.add(self.count, &[], attributes)?;
                self.points.add(self.count, &[], attributes)
            }
            Shape::Points(points) => self.points.add(self.count, &points, attributes),
            Shape::Area(rings) => {
                self.area_count += 1;
                self.areas.add(self.count, centre(&rings).as_slice(), attributes)
            }
            Shape::Line => {
                self.lines += 1;
                Ok(())
            }
        }
    }

    /// `noun` is what the format calls a feature, and `crs` names the coordinate system, unless it is empty.
    fn into_sites(
        self,
        file: &str,
        noun: &'static str,
        crs: &str,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Sites, Error> {
        let Self { points, areas, area_count, lines, .. } = self;
        let takes_areas = area_count > 0 && !points.has_points;
        let records = if takes_areas { areas } else { points };
        if records.grid.len() == 0 {
            let remedy = if lines > 0 {
                "give lines as --ducts, beside a file of sites"
            } else {
                "export the layer of sites"
            };
            return Err(Error::in_file(file, format!("it holds no points; {remedy}")));
        }
        let gives_polygons =
            options.area.iter().chain(&options.avoid).any(|it| it == Path::new(file));
        if takes_areas {
            remarks.warn(format!(
                "{file} holds areas and no points, so each site is the centre of an area"
            ));
        } else if area_count > 0 && !gives_polygons {
            remarks.warn(format!(
                "{file}: only points are sites, so its areas ({area_count}) were left out; turn \
                 those that are sites into points"
            ));
        }
        let gives_ducts = [&options.ducts, &options.existing_ducts]
            .into_iter()
            .flatten()
            .any(|it| it == Path::new(file));
        if lines > 0 && !gives_ducts && !gives_polygons {
            remarks.warn(format!(
                "{file}: only points are sites, so its lines ({lines}) were left out"
            ));
        }
        let Records { mut headings, grid, has_points, .. } = records;
        if !has_points {
            headings[0].clear();
        }
        // Running numbers are a program's own, and yield to any name; other ids are the user's.
        if let Some(column) = headings.iter().position(|heading| heading == OWN_ID)
            && !headings.iter().any(|heading| heading.eq_ignore_ascii_case("id"))
            && (0..grid.len()).all(|row| !grid.cell(row, column).is_empty())
            && (0..grid.len()).any(|row| !numbers::is_one(grid.cell(row, column)))
        {
            headings[column] = "id".into();
        }
        let sheet = Sheet { name: file.to_owned(), origin: Origin::Records(noun), grid };
        let mut table = Table::with_headings(sheet, headings);
        // Beside a matrix or ducts, an id is enough to place a site.
        if takes_areas && !options.has_cost_file() {
            drop_unlocated(&mut table, options, remarks)?;
        }
        sites::from_table(table, has_points.then_some((0, crs)), options, remarks)
    }
}

/// Leaves out the features that have no geometry, and names the first of them.
fn drop_unlocated(
    table: &mut Table,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    const NAMED: usize = 20;
    let id = SiteFields::new(options).id;
    let ids = Columns::new(table, &[id])?.find(&id)?;
    let rows: Vec<_> = (0..table.len()).filter(|&row| table.cell(row, 0).is_empty()).collect();
    let name = |&row: &usize| match ids {
        Some(ids) => format!("{} ({})", table.row_place(row), quoted(table.cell(row, ids))),
        None => table.row_place(row),
    };
    if !rows.is_empty() {
        remarks.warn(format!(
            "{}: what has no geometry ({}) was left out of the plan: {}; draw what is a site",
            table.name,
            rows.len(),
            rows.iter().take(NAMED).map(name).collect::<Vec<_>>().join(", ")
        ));
        table.retain(|table, row| !table.cell(row, 0).is_empty());
    }
    Ok(())
}

/// The centre of gravity of the rings' areas, or their first corner if they enclose nothing.
fn centre(rings: &[Vec<[f64; 2]>]) -> Option<[f64; 2]> {
    let corners = || rings.iter().flatten();
    let spans_date_line = corners()
        .all(|[lon, lat]| (90.0..=180.0).contains(&lon.abs()) && lat.abs() <= 90.0)
        && corners().any(|corner| corner[0] < 0.0)
        && corners().any(|corner| corner[0] > 0.0);
    if !spans_date_line {
        return centroid(rings);
    }
    let eastwards = |&[lon, lat]: &[f64; 2]| [lon.rem_euclid(360.0), lat];
    let rings: Vec<_> = rings.iter().map(|ring| ring.iter().map(eastwards).collect()).collect();
    centroid(&rings).map(|[lon, lat]| [if lon > 180.0 { lon - 360.0 } else { lon }, lat])
}

fn centroid(rings: &[Vec<[f64; 2]>]) -> Option<[f64; 2]> {
    let origin = *rings.iter().flatten().next()?;
    let (mut total, mut moment) = (0.0, [0.0; 2]);
    for ring in rings {
        let corners = ring.iter().map(|corner| [corner[0] - origin[0], corner[1] - origin[1]]);
        let (mut area, mut own) = (0.0, [0.0; 2]);
        for (a, b) in corners.clone().zip(corners.cycle().skip(1)) {
            let cross = a[0] * b[1] - b[0] * a[1];
            area += cross;
            own = [0, 1].map(|axis| own[axis] + cross * (a[axis] + b[axis]) / 3.0);
        }
        total += area.abs();
        moment = [0, 1].map(|axis| moment[axis] + own[axis] * area.signum());
    }
    Some(if total > 0.0 { [0, 1].map(|axis| origin[axis] + moment[axis] / total) } else { origin })
}
