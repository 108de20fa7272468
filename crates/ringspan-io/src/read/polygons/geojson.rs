//! The polygons of GeoJSON: collections, features and bare geometries.

use super::{Drawing, Geometry, Label, Point};
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::choice::Purpose;
use crate::read::crs::settle::Notation;
use crate::read::gis::Layer;
use crate::read::json::{self, Json};
use crate::read::layer::geojson::{crs_name, position, warn_if_cut_short};
use crate::{Error, ReadOptions};

pub(super) fn read(file: &str, text: &str, remarks: &mut Remarks) -> Result<Drawing, Error> {
    let mut drawing = Drawing::new(file, Notation::Wgs84);
    json::read_records(file, text, &mut |record| {
        warn_if_cut_short(file, &record, remarks);
        add(&record, false, &mut drawing)
    })?;
    Ok(drawing)
}

/// A layer that is named as obstacles holds those, as a folder of KML does.
pub(super) fn read_layer(
    layer: &Layer,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Drawing, Error> {
    let crs = layer.crs(options, remarks)?;
    let mut drawing = Drawing::new(&layer.title, Notation::of_layer(crs.as_deref()));
    drawing.declare(crs).map_err(|why| Error::in_file(&layer.title, why))?;
    let is_obstacle = Purpose::of(layer) == Some(Purpose::Obstacles);
    layer.read(options, remarks, |feature| add(feature, is_obstacle, &mut drawing))?;
    Ok(drawing)
}

fn add(record: &Json, is_obstacle: bool, drawing: &mut Drawing) -> Result<(), String> {
    drawing.declare(crs_name(record))?;
    drawing.declare(crs_name(record.get("geometry")))?;
    if let Json::List(features) = record.get("features") {
        return features.iter().try_for_each(|feature| add(feature, is_obstacle, drawing));
    }
    let number = drawing.next_number();
    let is_bare = !record.get("coordinates").is_null() || !record.get("geometries").is_null();
    let is_feature = record.get("type").to_cell().eq_ignore_ascii_case("feature");
    if !is_bare && !is_feature && record.get("geometry").is_null() {
        return Err(format!("item {number} is no feature or geometry; give GeoJSON polygons"));
    }
    let (mut geometry, mut label) = (Geometry::default(), Label::default());
    label.is_obstacle = is_obstacle;
    add_geometry(if is_bare { record } else { record.get("geometry") }, &mut geometry)
        .map_err(|why| format!("feature {number}: {why}"))?;
    for (key, value) in record.get("properties").members().iter().chain(record.members()) {
        if !matches!(value, Json::List(_) | Json::Object(_)) {
            label.set(key, &value.to_cell());
        }
    }
    drawing.add(geometry, label)
}

/// The error is "cause; remedy".
pub(super) fn add_geometry(stated: &Json, geometry: &mut Geometry) -> Result<(), String> {
    fn each<T>(list: &Json, read: fn(&Json) -> Result<T, String>) -> Result<Vec<T>, String> {
        match list {
            Json::List(items) => items.iter().map(read).collect(),
            _ => Err(format!(
                "{} is no list of coordinates; export it again",
                quoted(&list.to_cell())
            )),
        }
    }
    fn line(list: &Json) -> Result<Vec<Point>, String> {
        each(list, position)
    }
    fn lines(list: &Json) -> Result<Vec<Vec<Point>>, String> {
        each(list, line)
    }
    let coordinates = stated.get("coordinates");
    match stated.get("type").to_cell().to_lowercase().as_str() {
        _ if stated.is_null() => {}
        "point" | "multipoint" => geometry.has_points = true,
        "linestring" | "linearring" => geometry.lines.push(line(coordinates)?),
        "multilinestring" => geometry.lines.extend(lines(coordinates)?),
        "polygon" => geometry.polygons.push(lines(coordinates)?),
        "multipolygon" => geometry.polygons.extend(each(coordinates, lines)?),
        "geometrycollection" => {
            let mut parts = stated.get("geometries").items().iter();
            parts.try_for_each(|part| add_geometry(part, geometry))?;
        }
        other => return Err(format!("{} is no type of geometry; give a Polygon", quoted(other))),
    }
    Ok(())
}
