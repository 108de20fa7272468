//! GIS layers and other lists of records, which become a table of sites.

pub(super) mod geojson;
pub(super) mod kml;

use super::sites::{self, Sites};
use super::table::records::{Attribute, Records};
use super::table::{Origin, Sheet, Table, numbers};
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

/// Gathers features. Points are the sites; areas stand in for them only where there are none.
struct Layer {
    points: Records,
    areas: Records,
    lines: usize,
    count: usize,
}

impl Layer {
    fn new(file_bytes: usize) -> Self {
        Self {
            points: Records::new(file_bytes),
            areas: Records::new(file_bytes),
            lines: 0,
            count: 0,
        }
    }

    fn add(&mut self, shape: Shape, attributes: &[Attribute]) -> Result<(), String> {
        self.count += 1;
        match shape {
            Shape::None => self.points.add(self.count, &[], attributes),
            Shape::Points(points) => self.points.add(self.count, &points, attributes),
            Shape::Area(rings) => self.areas.add(self.count, centre(&rings).as_slice(), attributes),
            Shape::Line => {
                self.lines += 1;
                Ok(())
            }
        }
    }

    /// `noun` is what the format calls a feature, and `crs` names the coordinate system.
    fn into_sites(
        self,
        file: &str,
        noun: &'static str,
        crs: &str,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Sites, Error> {
        let Self { points, areas, lines, .. } = self;
        let area_count = areas.grid.len();
        let records = if points.grid.len() == 0 { areas } else { points };
        if records.grid.len() == 0 {
            let remedy = if lines > 0 {
                "give lines as --ducts, beside a file of sites"
            } else {
                "export the layer of sites"
            };
            return Err(Error::in_file(file, format!("it holds no points; {remedy}")));
        }
        if self.count == area_count + lines {
            remarks.warn(format!(
                "{file} holds areas and no points, so each site is the centre of an area"
            ));
        } else if area_count > 0 {
            remarks.warn(format!(
                "{file}: only points are sites, so its areas ({area_count}) were left out; turn \
                 those that are sites into points"
            ));
        }
        if lines > 0 {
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
        sites::from_table(
            Table::with_headings(sheet, headings),
            has_points.then_some((0, crs)),
            options,
            remarks,
        )
    }
}

/// The centre of gravity of the rings' areas, or their first corner if they enclose nothing.
fn centre(rings: &[Vec<[f64; 2]>]) -> Option<[f64; 2]> {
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
