//! Polygons in a table: a geometry in each row, or a corner in each row.

use ringspan::Position;
use rustc_hash::FxHashSet;

use super::{Drawing, Geometry, Label, Point, System, cell};
use crate::error::Faults;
use crate::input::{Carried, Remarks};
use crate::read::choice::Choice;
use crate::read::crs::Crs;
use crate::read::crs::settle::Notation;
use crate::read::sites::{self, Sites};
use crate::read::source::Source;
use crate::read::table::Table;
use crate::read::table::columns::{Field, Heading};
use crate::read::table::names::{self, SiteFields};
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
    let codes = table.find(names::CRS);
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
    if let Some(row) = corners.places.iter().position(|place| place.position.is_none()) {
        let message =
            format!("corner {} has no coordinates; fill them in, or drop its row", row + 1);
        return Err(Error::in_file(&file, message));
    }
    let points = corners.places.iter().filter_map(|place| place.position).map(Position::east_north);
    add_runs(&points.collect::<Vec<_>>(), &corners.carried, &mut drawing)
        .map_err(|why| Error::in_file(&file, why))?;
    Ok(drawing)
}

/// A polygon ends where it returns to its first corner, or where the next row has another name. A
/// name may stand in its first row alone.
fn add_runs(corners: &[Point], others: &Carried, drawing: &mut Drawing) -> Result<(), String> {
    let (headings, cells, count) = (&others.names, &others.cells, corners.len());
    let starts_in = |column: usize| {
        let mut name = "";
        let is_new = move |&row: &usize| match cells.cell(row, column) {
            "" => false,
            cell => !std::mem::replace(&mut name, cell).eq_ignore_ascii_case(cell),
        };
        (0..count).filter(is_new)
    };
    // A column that changes from corner to corner speaks of the corners.
    let shared: Vec<usize> =
        (0..headings.len()).filter(|&column| 2 * starts_in(column).count() < count).collect();
    let is_id = |column: &usize| Heading::new(&headings[*column]).is(POLYGON_IDS);
    let starts: FxHashSet<usize> =
        shared.iter().copied().filter(is_id).flat_map(starts_in).collect();
    let mut first = 0;
    for end in 1..=count {
        let is_closed = end - first > 3 && corners[end - 1] == corners[first];
        if is_closed || end == count || starts.contains(&end) {
            let mut label = Label::default();
            for &column in &shared {
                label.set(&headings[column], cells.cell(first, column));
                let is_name = is_id(&column) && !Heading::new(&headings[column]).is("role");
                label.set(if is_name { "id" } else { "" }, cells.cell(first, column));
            }
            let polygons = vec![vec![corners[first..end].to_vec()]];
            drawing.add(Geometry { polygons, ..Geometry::default() }, label)?;
            first = end;
        }
    }
    Ok(())
}
