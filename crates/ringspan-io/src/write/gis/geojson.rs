//! GeoJSON after RFC 7946, with a feature on each line.

use std::io::{self, Write};

use super::frame::Frame;
use super::{Geometry, Layer, layers};
use crate::write::caption::credit;
use crate::write::scene::Scene;
use crate::write::schedule::Cell;

pub(in crate::write) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let credit =
        credit(scene.plan.input).map(|it| format!(r#""attribution":"{it}","#)).unwrap_or_default();
    write!(out, r#"{{"type":"FeatureCollection",{credit}"features":["#)?;
    let (mut line, mut separator) = (Vec::new(), "\n");
    let frame = Frame::wgs84(scene);
    for layer in layers(scene, &frame) {
        for row in 0..layer.table.rows {
            line.clear();
            line.extend(std::mem::replace(&mut separator, ",\n").bytes());
            feature(scene, &layer, row, &mut line)?;
            out.write_all(&line)?;
        }
    }
    out.write_all(b"\n]}\n")
}

fn feature(scene: &Scene, layer: &Layer, row: usize, out: &mut Vec<u8>) -> io::Result<()> {
    let feature = (layer.feature)(row);
    write!(out, r#"{{"type":"Feature","properties":{{"record":"{}""#, layer.table.record)?;
    for column in &layer.table.columns {
        let cell = (column.cell)(row);
        if cell != Cell::Empty {
            out.push(b',');
            serde_json::to_writer(&mut *out, &column.name)?;
            out.push(b':');
            serde_json::to_writer(&mut *out, &cell)?;
        }
    }
    // These follow the simplestyle convention, by which web viewers draw features.
    if let Some(width) = feature.look.priced_width(scene) {
        write!(out, r#","stroke-width":{width:?}"#)?;
    }
    if let Some(ink) = feature.look.ground_ink() {
        write!(out, r#","fill":"{}","fill-opacity":{}"#, ink.inside, ink.opacity)?;
    }
    let paint =
        if matches!(layer.table.record, "site" | "dig") { "marker-color" } else { "stroke" };
    write!(out, r#","{paint}":"{}"}},"geometry":"#, feature.colour)?;
    let (kind, coordinates) = match &feature.geometry {
        Geometry::Unknown => return out.write_all(b"null}"),
        Geometry::Point(point) => ("Point", serde_json::to_string(point)?),
        Geometry::Lines(parts) if parts.len() == 1 => {
            ("LineString", serde_json::to_string(&parts[0])?)
        }
        Geometry::Lines(parts) => ("MultiLineString", serde_json::to_string(parts)?),
        Geometry::Polygons(parts) if parts.len() == 1 => {
            ("Polygon", serde_json::to_string(&parts[0])?)
        }
        Geometry::Polygons(parts) => ("MultiPolygon", serde_json::to_string(parts)?),
    };
    write!(out, r#"{{"type":"{kind}","coordinates":{coordinates}}}}}"#)
}
