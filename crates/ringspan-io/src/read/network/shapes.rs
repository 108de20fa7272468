//! A line in one cell: WKT, hexadecimal WKB as PostGIS writes it, or a GeoJSON geometry.

use crate::error::quoted;
use crate::read::json::{self, Json};
use crate::read::layer::geojson::position;
use crate::read::table::{Table, numbers};
use crate::read::wkb::Wkb;

pub(super) type Point = [f64; 2];

/// One line or several.
#[derive(Default)]
pub(super) struct Shape {
    pub parts: Vec<Vec<Point>>,
    /// The system that the cell names, such as `SRID=3067`.
    pub crs: Option<String>,
}

/// The first column that holds lines. A graph gives none for its straight edges, so the first
/// line may come late.
pub(super) fn column(table: &Table) -> Option<usize> {
    const FILLED_CELLS: usize = 100;
    let holds_lines = |&column: &usize| {
        table.column(column).filter(|cell| !is_blank(cell)).take(FILLED_CELLS).any(is_line)
    };
    (0..table.headings.len()).find(holds_lines)
}

/// Whether the cell says that there is no geometry.
pub(in crate::read) fn is_blank(cell: &str) -> bool {
    ["", "none", "null", "nan", "na", "\\n", "linestring empty", "multilinestring empty"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word))
}

fn is_line(cell: &str) -> bool {
    is_wkt(cell) || (is_json(cell) && cell.contains("LineString")) || wkb(cell).is_some()
}

fn is_wkt(cell: &str) -> bool {
    cell.split_once('(').is_some_and(|(kind, _)| kind.to_ascii_lowercase().contains("linestring"))
}

fn is_json(cell: &str) -> bool {
    cell.starts_with('{')
}

/// The error is "cause; remedy".
pub(super) fn parse(cell: &str) -> Result<Shape, String> {
    let no_line =
        || format!("{} is no line; write one such as LINESTRING (0 0, 5 2)", quoted(cell));
    if is_json(cell) {
        let mut shape = Shape::default();
        let read = json::read_records("", cell, &mut |it| add_geojson(&it, &mut shape.parts));
        return Some(shape).filter(|it| read.is_ok() && !it.parts.is_empty()).ok_or_else(no_line);
    }
    let Some((kind, inside)) = cell.split_once('(').filter(|_| is_wkt(cell)) else {
        return wkb(cell).ok_or_else(no_line);
    };
    if cell.matches('(').count() > cell.matches(')').count() {
        return Err("the line is cut short, as a spreadsheet does to long cells; export the \
                    layer as GeoJSON"
            .into());
    }
    if !inside.ends_with(')') {
        return Err(no_line());
    }
    let point = |pair: &str| {
        let mut parts = pair.split_whitespace().map(numbers::strict);
        let mut part = || parts.next().unwrap_or_else(|| numbers::strict(""));
        Ok([part()?, part()?])
    };
    let parts = inside.split(')').map(|part| part.trim_matches(['(', ',', ' ', '\n', '\t']));
    let parts = parts.filter(|part| !part.is_empty());
    Ok(Shape {
        parts: parts
            .map(|part| part.split(',').map(point).collect())
            .collect::<Result<_, String>>()?,
        crs: kind.split_once(';').map(|(srid, _)| srid.to_owned()),
    })
}

/// Adds the lines of a GeoJSON geometry to `parts`.
pub(super) fn add_geojson(geometry: &Json, parts: &mut Vec<Vec<Point>>) -> Result<(), String> {
    let coordinates = geometry.get("coordinates");
    let lines = match geometry.get("type").to_cell().to_lowercase().as_str() {
        "linestring" => std::slice::from_ref(coordinates),
        "multilinestring" => coordinates.items(),
        _ => &[],
    };
    for line in lines {
        parts.push(line.items().iter().map(position).collect::<Result<_, _>>()?);
    }
    geometry.get("geometries").items().iter().try_for_each(|part| add_geojson(part, parts))
}

/// `None` unless the cell is all of a line or of several.
fn wkb(cell: &str) -> Option<Shape> {
    let (mut reader, mut parts) = (Wkb::new(cell), Vec::new());
    match reader.header()? {
        (Wkb::LINE, axes) => parts.push(reader.points(axes)?),
        (Wkb::LINES, _) => {
            for _ in 0..reader.count()? {
                let (_, axes) = reader.header().filter(|it| it.0 == Wkb::LINE)?;
                parts.push(reader.points(axes)?);
            }
        }
        _ => return None,
    }
    (reader.is_at_end() && !parts.is_empty()).then_some(Shape { parts, crs: reader.crs })
}
