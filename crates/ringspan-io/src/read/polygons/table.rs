//! Polygons in a table: a geometry in each row, or a corner in each row.

use ringspan::Position;

use super::{Drawing, Geometry, Label, System, cell};
use crate::error::Faults;
use crate::input::Remarks;
use crate::read::crs::Crs;
use crate::read::crs::settle::Notation;
use crate::read::sites::{self, Sites};
use crate::read::source::Source;
use crate::read::table::Table;
use crate::read::table::columns::{Field, Heading};
use crate::read::table::names::{self, SiteFields};
use crate::read::workbook::Choice;
use crate::read::{network, read_sheet};
use crate::{Error, ReadOptions};

/// Headings that tell the corners of one polygon from those of the next.
const POLYGON_IDS: &str = "polygon|polygonid|polygonname|area|areaid|areaname|zonename|ring|part|shape|shapeid|name|id|\
     zone|label|role";

pub(super) fn read(
    source: &Source,
    sheet: Choice,
    sites: &Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Drawing, Error> {
    let unnamed = ReadOptions::default();
    let names = &["wkt|geometry|geom|thegeom|wkb|wkbgeometry|shape|polygon|geojson|geoshape"];
    let mut fields = SiteFields::new(&unnamed).all().to_vec();
    fields.push(Field { option: "", given: None, names, words: &[] });
    let sheet = read_sheet(source, sheet, &fields, options, remarks)?;
    let table = Table::new(sheet, &fields, remarks)?;
    let holds_outlines = |&column: &usize| table.column(column).any(cell::is_outline);
    match (0..table.headings.len()).find(holds_outlines) {
        Some(column) => read_geometries(&table, column),
        None => read_corners(table, sites, options, remarks),
    }
}

fn read_geometries(table: &Table, column: usize) -> Result<Drawing, Error> {
    let (mut drawing, mut faults) = (Drawing::new(&table.name, Notation::Wkt), Faults::default());
    let codes = table.headings.iter().position(|it| Heading::new(it).is(names::CRS));
    // Without headings, the first polygon stands in their place.
    if cell::is_outline(&table.headings[column]) {
        let message = "its first row holds a polygon; add a row such as `name,role,wkt` above it";
        return Err(Error::in_file(&table.name, message));
    }
    for row in (0..table.len()).filter(|&row| !network::is_blank(table.cell(row, column))) {
        let mut label = Label::default();
        (0..table.width(row)).for_each(|it| label.set(&table.headings[it], table.cell(row, it)));
        let code = codes.map(|it| table.cell(row, it).to_owned()).filter(|it| !it.is_empty());
        let added = cell::parse(table.cell(row, column)).and_then(|(geometry, crs)| {
            drawing.declare(crs.or(code))?;
            drawing.add(geometry, label)
        });
        if let Err(why) = added {
            faults.add(|| format!("{}: {why}", table.cell_place(row, column)));
        }
    }
    faults.into_result(&table.name).map(|()| drawing)
}

/// Reads the rows as if they were sites, so that coordinates may be written in all the same ways.
fn read_corners(
    table: Table,
    sites: &Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Drawing, Error> {
    let none = || Some("none".to_owned());
    let own = ReadOptions {
        crs: options.crs.clone(),
        decimal: options.decimal,
        id_column: none(),
        role_column: none(),
        demand_column: none(),
        max_groups_column: none(),
        // So that a table without coordinates gets the message below.
        ducts: Some(Default::default()),
        ..ReadOptions::default()
    };
    let (file, headings, mut own_remarks) =
        (table.name.clone(), table.list_headings(), Remarks::default());
    let corners = sites::from_table(table, None, &own.beside(sites), &mut own_remarks)?;
    let Some(example) = corners.places.iter().find_map(|place| place.position) else {
        let message = format!(
            "no polygons were found in the columns {headings}; give a column of WKT, or a corner in \
             each row under `x` and `y` or `lat` and `lon`"
        );
        return Err(Error::in_file(&file, message));
    };
    remarks.take_warnings(own_remarks);
    let mut drawing = Drawing::new(&file, Notation::Plain);
    drawing.system = match example {
        Position::Earth { .. } => System::Settled(Some(Crs::wgs84())),
        Position::Plane { .. } if corners.crs.is_some() => System::Settled(corners.crs.clone()),
        Position::Plane { .. } => drawing.system,
    };
    let (headings, cells) = (&corners.carried.names, &corners.carried.cells);
    let rows: Vec<usize> = (0..corners.places.len()).collect();
    // A column that changes from corner to corner names the corners.
    let is_shared = |&column: &usize| {
        let runs = rows.chunk_by(|&a, &b| cells.cell(a, column) == cells.cell(b, column));
        2 * runs.count() < rows.len()
    };
    let shared: Vec<usize> = (0..headings.len()).filter(is_shared).collect();
    let is_id = |column: &usize| Heading::new(&headings[*column]).is(POLYGON_IDS);
    let ids: Vec<usize> = shared.iter().copied().filter(is_id).collect();
    for run in rows.chunk_by(|&a, &b| ids.iter().all(|&it| cells.cell(a, it) == cells.cell(b, it)))
    {
        let mut label = Label::default();
        shared.iter().for_each(|&it| label.set(&headings[it], cells.cell(run[0], it)));
        let is_role = |&&column: &&usize| Heading::new(&headings[column]).is("role");
        ids.iter()
            .filter(|it| !is_role(it))
            .for_each(|&it| label.set("id", cells.cell(run[0], it)));
        let points = run.iter().filter_map(|&row| corners.places[row].position);
        let polygons = vec![vec![points.map(Position::east_north).collect()]];
        let added = drawing.add(Geometry { polygons, ..Geometry::default() }, label);
        added.map_err(|why| Error::in_file(&file, why))?;
    }
    Ok(drawing)
}
