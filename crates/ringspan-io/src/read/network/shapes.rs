//! A line in one cell: WKT, hexadecimal WKB as PostGIS writes it, or a GeoJSON geometry.

use crate::error::quoted;
use crate::read::json::{self, Json};
use crate::read::layer::geojson::position;
use crate::read::table::{Table, numbers};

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
pub(super) fn is_blank(cell: &str) -> bool {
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
    let mut reader = Wkb { rest: cell.trim_start_matches("\\x"), is_little_endian: false };
    let mut shape = Shape::default();
    match reader.header(&mut shape)? {
        (Wkb::LINE, axes) => shape.parts.push(reader.points(axes)?),
        (Wkb::LINES, _) => {
            for _ in 0..reader.number(4)? {
                let (_, axes) = reader.header(&mut shape).filter(|it| it.0 == Wkb::LINE)?;
                shape.parts.push(reader.points(axes)?);
            }
        }
        _ => return None,
    }
    Some(shape).filter(|shape| reader.rest.is_empty() && !shape.parts.is_empty())
}

struct Wkb<'a> {
    rest: &'a str,
    is_little_endian: bool,
}

impl Wkb<'_> {
    const LINE: u64 = 2;
    const LINES: u64 = 5;

    fn number(&mut self, bytes: usize) -> Option<u64> {
        let digits;
        (digits, self.rest) = self.rest.split_at_checked(2 * bytes)?;
        let value = u64::from_str_radix(digits, 16).ok()?;
        Some(if self.is_little_endian { value.swap_bytes() >> (64 - 8 * bytes) } else { value })
    }

    /// The type of geometry and its number of axes. PostGIS marks height, measure and system by
    /// the top bits of the type, and ISO marks the first two by its thousands.
    fn header(&mut self, shape: &mut Shape) -> Option<(u64, u64)> {
        self.is_little_endian = self.number(1).filter(|&order| order < 2)? == 1;
        let code = self.number(4)?;
        if code >> 29 & 1 == 1 {
            shape.crs = Some(format!("SRID={}", self.number(4)?));
        }
        let kind = code & 0x1fff_ffff;
        let by_thousands = [0, 1, 1, 2].get(kind as usize / 1000)?;
        Some((kind % 1000, 2 + (code >> 31) + (code >> 30 & 1) + by_thousands))
    }

    fn points(&mut self, axes: u64) -> Option<Vec<Point>> {
        let count = self.number(4).filter(|&count| count > 1)?;
        let mut point = |_| {
            let point = [self.number(8)?, self.number(8)?].map(f64::from_bits);
            (2..axes).try_for_each(|_| self.number(8).map(drop))?;
            Some(point).filter(|point| point.iter().all(|part| part.is_finite()))
        };
        (0..count).map(&mut point).collect()
    }
}
