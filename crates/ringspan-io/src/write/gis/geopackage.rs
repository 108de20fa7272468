//! A GeoPackage with a style for each layer. It is built in memory.

use std::io::{self, Write};

use ringspan::Rules;
use rusqlite::types::Value;
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};

use super::archive::zipped;
use super::frame::Frame;
use super::map_layers::{self, Shape, field_names, map_layers};
use super::{Geometry, Layer, style};
use crate::Input;
use crate::read::crs::Crs;
use crate::read::crs::settle::bounds_of;
use crate::read::gis::database::identifier;
use crate::write::caption::credit;
use crate::write::scene::{Point, Scene};
use crate::write::schedule::{Cell, Kind};

/// In place of the time of writing, so that one design always gives the same bytes.
const LAST_CHANGE: &str = "2000-01-01T00:00:00.000Z";
/// The standard's id for plain x and y, and GDAL's first for a system without a code.
const PLANE: i32 = -1;
const CUSTOM: i32 = 100_000;

pub(in crate::write) fn unfit(input: &Input, _: &Rules) -> Option<String> {
    /// SQLite's limit.
    const MAX_COLUMNS: usize = 2_000;
    map_layers::unfit(input, MAX_COLUMNS)
}

pub(in crate::write) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let failed =
        |why| io::Error::other(format!("SQLite refuses it ({why}); write .geojson instead"));
    let mut database = build(scene).map_err(failed)?;
    out.write_all(&database.serialize(MAIN_DB).map_err(failed)?)
}

pub(in crate::write) fn write_zipped(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let mut bytes = Vec::new();
    write(scene, &mut bytes)?;
    zipped([("plan.gpkg".to_owned(), bytes)], out)
}

fn build(scene: &Scene) -> rusqlite::Result<Connection> {
    let (database, frame) = (Connection::open_in_memory()?, Frame::own(scene));
    database.execute_batch(include_str!("geopackage.sql"))?;
    add_system(&database, &Crs::wgs84())?;
    let system = frame.crs.as_ref().map_or(Ok(PLANE), |crs| add_system(&database, crs))?;
    for layer in map_layers(scene, &frame) {
        add_layer(&database, scene, &layer, system)?;
    }
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, srs_id)
         VALUES ('layer_styles', 'attributes', 'layer_styles', ?1, 0)",
        [LAST_CHANGE],
    )?;
    database.execute_batch("COMMIT")?;
    Ok(database)
}

/// Returns its id.
fn add_system(database: &Connection, crs: &Crs) -> rusqlite::Result<i32> {
    let (mut wkt, code) = (crs.wkt(), crs.code());
    if let Some((owner, number)) = code {
        wkt.pop();
        wkt += &format!(r#",AUTHORITY["{owner}","{number}"]]"#);
    }
    let (owner, id) = code.map_or(("NONE", CUSTOM), |(owner, number)| (owner, number as i32));
    database.execute(
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)",
        params![wkt.split('"').nth(1).unwrap_or_default(), id, owner, wkt],
    )?;
    Ok(id)
}

fn add_layer(
    database: &Connection,
    scene: &Scene,
    layer: &Layer,
    system: i32,
) -> rusqlite::Result<()> {
    let (table, name) = (&layer.table, layer.table.name);
    let shape = match layer.shape() {
        Shape::Point => "POINT",
        Shape::Lines => "MULTILINESTRING",
        Shape::Polygons => "MULTIPOLYGON",
    };
    let fields = field_names(table, usize::MAX, &["fid", "geom"]);
    let columns = fields.iter().zip(&table.columns).map(|(field, column)| {
        let kind = match column.kind {
            Kind::Text => "TEXT",
            Kind::Number => "REAL",
            Kind::Integer => "INTEGER",
            Kind::Flag => "BOOLEAN",
        };
        format!(", {} {kind}", identifier(field))
    });
    database.execute_batch(&format!(
        "CREATE TABLE {name} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {shape}{})",
        columns.collect::<String>()
    ))?;
    let slots = ", ?".repeat(fields.len());
    let mut insert = database.prepare(&format!("INSERT INTO {name} VALUES (NULL, ?{slots})"))?;
    let mut bounds = None;
    for row in 0..table.rows {
        let geometry = (layer.feature)(row).geometry;
        bounds = bounds_of(bounds.into_iter().chain(geometry.bounds()).flatten());
        let cells = table.columns.iter().map(|column| match (column.cell)(row) {
            Cell::Empty => Value::Null,
            Cell::Text(text) => Value::Text(text.into()),
            Cell::Number(number) => Value::Real(number),
            Cell::Integer(whole) => Value::Integer(whole),
            Cell::Flag(flag) => Value::Integer(flag.into()),
        });
        let blob = blob(&geometry, system).map_or(Value::Null, Value::Blob);
        insert.execute(params_from_iter([blob].into_iter().chain(cells)))?;
    }
    let [[west, south], [east, north]] =
        bounds.map_or([[None; 2]; 2], |it| it.map(|it| it.map(Some)));
    let credit = credit(scene.plan.input).unwrap_or_default();
    database.execute(
        "INSERT INTO gpkg_contents VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
        params![name, credit, LAST_CHANGE, west, south, east, north, system],
    )?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?1, 'geom', ?2, ?3, 0, 0)",
        params![name, shape, system],
    )?;
    database.execute(
        "INSERT INTO layer_styles (f_table_name, f_geometry_column, styleName, styleQML, useAsDefault)
         VALUES (?1, 'geom', ?1, ?2, 1)",
        params![name, style::qml(scene, layer, &fields)],
    )?;
    Ok(())
}

/// The standard's header, and then WKB.
fn blob(geometry: &Geometry, system: i32) -> Option<Vec<u8>> {
    const LITTLE_ENDIAN: u8 = 1;
    const HAS_ENVELOPE: u8 = 2;
    fn count(count: usize) -> [u8; 4] {
        (count as u32).to_le_bytes()
    }
    fn line(points: &[Point], out: &mut Vec<u8>) {
        out.extend(count(points.len()));
        out.extend(points.iter().flatten().flat_map(|part| part.to_le_bytes()));
    }
    let start = |kind: u8| [LITTLE_ENDIAN, kind, 0, 0, 0];
    let [[west, south], [east, north]] = geometry.bounds()?;
    let is_point = matches!(geometry, Geometry::Point(_));
    let mut out = vec![b'G', b'P', 0, LITTLE_ENDIAN | if is_point { 0 } else { HAS_ENVELOPE }];
    out.extend(system.to_le_bytes());
    if !is_point {
        out.extend([west, east, south, north].map(f64::to_le_bytes).concat());
    }
    match geometry {
        Geometry::Lines(lines) => {
            out.extend(start(5).into_iter().chain(count(lines.len())));
            for points in lines {
                out.extend(start(2));
                line(points, &mut out);
            }
        }
        Geometry::Polygons(polygons) => {
            out.extend(start(6).into_iter().chain(count(polygons.len())));
            for rings in polygons {
                out.extend(start(3).into_iter().chain(count(rings.len())));
                rings.iter().for_each(|ring| line(ring, &mut out));
            }
        }
        _ => out.extend(start(1).into_iter().chain([west, south].map(f64::to_le_bytes).concat())),
    }
    Some(out)
}
