//! KML, with a folder for each layer and typed attributes.

use std::io::{self, Write};

use super::frame::Frame;
use super::{Geometry, LINK_WIDTH, Layer, Look, layers};
use crate::summary::bill::{cable_label, item_label};
use crate::summary::headline;
use crate::write::caption::credit;
use crate::write::inks::{AREA, DANGER, DUCT, EXISTING_DUCT, INK, MUTED, OBSTACLE, TRENCHES};
use crate::write::scene::{PALETTE, Point, Scene};
use crate::write::schedule::{Cell, Kind, Table};
use crate::write::text::Escaped;

/// A look with the size of its icon and label, and the width of its line.
type Sizes = (Look, f64, f64, f64);

const LOOKS: [Sizes; 5] = [
    (Look::Hub, 1.4, 1.0, 0.0),
    (Look::Gateway, 1.0, 0.7, 0.0),
    (Look::Site, 0.6, 0.0, 0.0),
    (Look::Link, 0.0, 0.0, LINK_WIDTH),
    (Look::Thin, 0.0, 0.0, 1.5),
];

pub(in crate::write) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let (input, design, frame) = (scene.plan.input, scene.plan.design, Frame::wgs84(scene));
    let mut layers = layers(scene, &frame);
    layers.retain(|layer| layer.table.rows > 0);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document>"#)?;
    writeln!(out, "<name>{}</name>", Escaped(&headline(input, design)))?;
    let about: Vec<String> =
        legend(scene).into_iter().chain(credit(input).map(Into::into)).collect();
    if !about.is_empty() {
        writeln!(out, "<description>{}</description>", Escaped(&about.join("<br>")))?;
    }
    styles(scene, out)?;
    layers.iter().try_for_each(|layer| schema(&layer.table, out))?;
    for layer in &layers {
        writeln!(out, "<Folder><name>{}</name>", layer.table.name)?;
        (0..layer.table.rows).try_for_each(|row| placemark(layer, row, out))?;
        writeln!(out, "</Folder>")?;
    }
    writeln!(out, "</Document></kml>")
}

/// What the lines of a priced design mean, as lines of HTML.
fn legend(scene: &Scene) -> Vec<String> {
    let used = TRENCHES.iter().filter(|ink| scene.plan.billed_length(ink.item).is_some());
    let mut lines: Vec<String> = used
        .map(|ink| format!(r#"<font color="{}">■</font> {}"#, ink.edge, item_label(ink.item)))
        .collect();
    let types = scene.works.cable_types.iter();
    let names: Vec<String> = types.map(|cable| cable_label(cable.name)).collect();
    if !names.is_empty() {
        lines.push(format!("From thin to thick: {}", Escaped(&names.join(", "))));
    }
    lines
}

fn styles(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    for rgb in PALETTE.into_iter().chain([INK, MUTED, DUCT, DANGER]) {
        LOOKS.into_iter().try_for_each(|look| style(rgb, look, out))?;
    }
    if !scene.atlas.outlines.is_empty() {
        style(AREA.edge, (Look::Area, 0.0, 0.0, 2.0), out)?;
        style(OBSTACLE.edge, (Look::Obstacle, 0.0, 0.0, 1.5), out)?;
    }
    if scene.plan.bill.is_none() {
        return Ok(());
    }
    let ranks = 0..scene.works.cable_types.len();
    let cables = ranks.flat_map(|rank| PALETTE.map(|rgb| (rgb, Look::Cable(rank))));
    let trenches = TRENCHES.iter().map(|ink| (ink.edge, Look::Trench));
    for (rgb, look) in cables.chain(trenches).chain([(EXISTING_DUCT, Look::Link)]) {
        style(rgb, (look, 0.0, 0.0, look.priced_width(scene).unwrap_or(LINK_WIDTH)), out)?;
    }
    Ok(())
}

fn style_id(look: Look, rgb: &str) -> String {
    match look {
        Look::Cable(rank) => format!("Cable{}-{}", rank + 1, &rgb[1..]),
        _ => format!("{look:?}-{}", &rgb[1..]),
    }
}

fn colour(rgb: &str, opacity: f64) -> String {
    let alpha = (255.0 * opacity) as u8;
    format!("<color>{alpha:02x}{}{}{}</color>", &rgb[5..7], &rgb[3..5], &rgb[1..3])
}

/// Viewers read a balloon as HTML, so it shows only the description, which is escaped for that.
fn style(rgb: &str, (look, icon, label, width): Sizes, out: &mut dyn Write) -> io::Result<()> {
    let colour = colour(rgb, 1.0);
    write!(out, r#"<Style id="{}">"#, style_id(look, rgb))?;
    if icon > 0.0 {
        write!(out, "<IconStyle>{colour}<scale>{icon}</scale></IconStyle>")?;
        write!(out, "<LabelStyle><scale>{label}</scale></LabelStyle>")?;
    } else {
        write!(out, "<LineStyle>{colour}<width>{width}</width></LineStyle>")?;
    }
    if let Some(ink) = look.ground_ink() {
        write!(out, "<PolyStyle>{}</PolyStyle>", self::colour(ink.inside, ink.opacity))?;
    }
    writeln!(out, "<BalloonStyle><text>$[description]</text></BalloonStyle></Style>")
}

/// KML's own elements are attributes to GIS programs, which would overwrite a column so named.
fn field_name(name: &str) -> String {
    let own = "name description timestamp begin end altitudeMode tessellate extrude visibility \
               drawOrder icon snippet";
    let is_taken = own.split(' ').any(|own| own.eq_ignore_ascii_case(name));
    format!("{}{}", if is_taken { "input_" } else { "" }, Escaped(name))
}

fn schema(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<Schema name="{0}" id="{0}">"#, table.name)?;
    for column in &table.columns {
        let is_small =
            |row| !matches!((column.cell)(row), Cell::Integer(it) if i32::try_from(it).is_err());
        let kind = match column.kind {
            Kind::Text => "string",
            Kind::Integer if (0..table.rows).all(is_small) => "int",
            Kind::Number | Kind::Integer => "double",
            Kind::Flag => "bool",
        };
        writeln!(out, r#"<SimpleField name="{}" type="{kind}"/>"#, field_name(&column.name))?;
    }
    writeln!(out, "</Schema>")
}

fn placemark(layer: &Layer, row: usize, out: &mut dyn Write) -> io::Result<()> {
    let (mut names, mut balloon, mut data) = (Vec::new(), String::new(), String::new());
    for column in &layer.table.columns {
        let value = match (column.cell)(row) {
            Cell::Empty => continue,
            Cell::Text(text) => Escaped(&text).to_string(),
            Cell::Number(number) => number.to_string(),
            Cell::Integer(whole) => whole.to_string(),
            Cell::Flag(flag) => u8::from(flag).to_string(),
        };
        let name = field_name(&column.name);
        data += &format!(r#"<SimpleData name="{name}">{value}</SimpleData>"#);
        match column.name.as_str() {
            "id" | "from" | "to" => names.push(value),
            "colour" | "route" | "beside" | "x" | "y" | "lat" | "lon" => {}
            _ => balloon += &format!("<br>{name}: {value}"),
        }
    }
    let name = if names.is_empty() { layer.table.record.to_owned() } else { names.join(" – ") };
    let feature = (layer.feature)(row);
    // The escaped text holds no `>`, so it cannot end the CDATA section.
    write!(
        out,
        "<Placemark><name>{name}</name><description><![CDATA[<b>{name}</b>{balloon}]]></description>\
         <styleUrl>#{}</styleUrl><ExtendedData><SchemaData schemaUrl=\"#{}\">{data}\
         </SchemaData></ExtendedData>",
        style_id(feature.look, feature.colour),
        layer.table.name
    )?;
    geometry(&feature.geometry, out)?;
    writeln!(out, "</Placemark>")
}

fn geometry(geometry: &Geometry, out: &mut dyn Write) -> io::Result<()> {
    match geometry {
        Geometry::Unknown => Ok(()),
        Geometry::Point([lon, lat]) => {
            write!(out, "<Point><coordinates>{lon},{lat}</coordinates></Point>")
        }
        Geometry::Lines(parts) => {
            each_part(parts, out, |line, out| course("LineString", line, out))
        }
        Geometry::Polygons(parts) => each_part(parts, out, |rings, out| {
            write!(out, "<Polygon>")?;
            for (index, ring) in rings.iter().enumerate() {
                let side = if index == 0 { "outer" } else { "inner" };
                write!(out, "<{side}BoundaryIs>")?;
                course("LinearRing", ring, out)?;
                write!(out, "</{side}BoundaryIs>")?;
            }
            write!(out, "</Polygon>")
        }),
    }
}

fn each_part<T>(
    parts: &[T],
    out: &mut dyn Write,
    write: impl Fn(&T, &mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let [open, close] =
        if parts.len() > 1 { ["<MultiGeometry>", "</MultiGeometry>"] } else { [""; 2] };
    write!(out, "{open}")?;
    parts.iter().try_for_each(|part| write(part, out))?;
    write!(out, "{close}")
}

fn course(element: &str, points: &[Point], out: &mut dyn Write) -> io::Result<()> {
    write!(out, "<{element}><tessellate>1</tessellate><coordinates>")?;
    points.iter().try_for_each(|[lon, lat]| write!(out, "{lon},{lat} "))?;
    write!(out, "</coordinates></{element}>")
}
