//! Polygons in one cell, or alone in a file: WKT, hexadecimal WKB, or a GeoJSON geometry.

use super::{Drawing, Geometry, Label, Point, geojson};
use crate::Error;
use crate::error::quoted;
use crate::read::crs::settle::Notation;
use crate::read::json;
use crate::read::source::line_at;
use crate::read::table::numbers;
use crate::read::wkb::Wkb;

/// Collections within collections are legal, and nobody nests them this deep.
const MAX_DEPTH: usize = 16;

const KINDS: [&str; 8] = [
    "point",
    "multipoint",
    "linestring",
    "linearring",
    "multilinestring",
    "polygon",
    "multipolygon",
    "geometrycollection",
];

/// Whether a cell looks like a geometry that may hold an outline.
pub(super) fn is_outline(cell: &str) -> bool {
    let has = |text: &str| ["polygon", "line", "surface"].iter().any(|it| text.contains(it));
    match cell.split_once('(') {
        _ if cell.starts_with('{') => has(&cell.to_ascii_lowercase()),
        Some((kind, rest)) => {
            let kind = kind.to_ascii_lowercase();
            let starts_value = |first: char| first.is_ascii_digit() || "(-".contains(first);
            (has(&kind) && rest.trim_start().starts_with(starts_value))
                || kind.contains("geometrycollection")
                || kind.contains("curve") && rest.contains('(')
        }
        None => parse_wkb(cell).is_some_and(|(it, _)| it.polygons.len() + it.lines.len() > 0),
    }
}

/// Whether the text starts with WKT, and so has no headings.
pub(super) fn is_bare(text: &str) -> bool {
    let start = text.trim_start().split('(').next().unwrap_or_default();
    let kind = start.rsplit(';').next().unwrap_or_default();
    is_outline(text.trim())
        && kind.trim().chars().all(|it| it.is_ascii_alphabetic() || it == ' ')
        && start.split(';').count()
            <= 1 + usize::from(start.to_ascii_lowercase().starts_with("srid"))
}

/// Reads one WKT geometry after another, each on as many lines as it likes.
pub(super) fn read_bare(file: &str, text: &str) -> Result<Drawing, Error> {
    let (mut drawing, mut wkt) = (Drawing::new(file, Notation::Wkt), Wkt { rest: text });
    while !wkt.rest.trim_start().is_empty() {
        let added = wkt.whole().and_then(|(geometry, crs)| {
            drawing.declare(crs)?;
            drawing.add(geometry, Label::default())
        });
        added
            .map_err(|why| Error::at_line(file, line_at(text, text.len() - wkt.rest.len()), why))?;
    }
    Ok(drawing)
}

/// The geometry, and the system that the cell names. The error is "cause; remedy".
pub(super) fn parse(cell: &str) -> Result<(Geometry, Option<String>), String> {
    let no_polygon = || {
        format!("{} is no polygon; write one such as POLYGON ((0 0, 5 0, 5 2, 0 0))", quoted(cell))
    };
    if cell.starts_with('{') {
        let mut geometry = Geometry::default();
        let read =
            json::read_records("", cell, &mut |it| geojson::add_geometry(&it, &mut geometry));
        return read.map(|()| (geometry, None)).map_err(|_| no_polygon());
    } else if !cell.contains([' ', '(']) {
        return parse_wkb(cell).ok_or_else(no_polygon);
    }
    let mut wkt = Wkt { rest: cell };
    let parsed = wkt.whole()?;
    if wkt.rest.trim().is_empty() { Ok(parsed) } else { Err(no_polygon()) }
}

struct Wkt<'a> {
    rest: &'a str,
}

impl<'a> Wkt<'a> {
    fn whole(&mut self) -> Result<(Geometry, Option<String>), String> {
        let mut crs = None;
        if self.rest.trim_start().get(..5).is_some_and(|it| it.eq_ignore_ascii_case("srid=")) {
            // PostGIS writes 0 for an unknown system.
            crs = Some(self.until(&[';']).to_owned()).filter(|srid| !srid.ends_with("=0"));
            self.take(';');
        }
        let mut geometry = Geometry::default();
        self.geometry(&mut geometry, 0)?;
        Ok((geometry, crs))
    }

    fn until(&mut self, stops: &[char]) -> &'a str {
        let text;
        (text, self.rest) = self.rest.split_at(self.rest.find(stops).unwrap_or(self.rest.len()));
        text.trim()
    }

    fn take(&mut self, mark: char) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn geometry(&mut self, geometry: &mut Geometry, depth: usize) -> Result<(), String> {
        self.rest = self.rest.trim_start();
        let words = self.until(&['(', ')', ',', '\n']);
        let lower = words.to_ascii_lowercase();
        let kind = lower.split_whitespace().next().unwrap_or_default().trim_end_matches(['z', 'm']);
        if ["curve", "circular", "surface"].iter().any(|it| kind.contains(it)) {
            return Err(format!("{} has true curves; segmentise the layer", quoted(words)));
        } else if !KINDS.contains(&kind) || depth > MAX_DEPTH {
            return Err(format!("{} is no type of geometry; give a POLYGON", quoted(words)));
        }
        match kind {
            _ if lower.ends_with("empty") => {}
            "point" | "multipoint" => {
                let point = |wkt: &mut Self| match wkt.rest.trim_start().starts_with('(') {
                    true => wkt.line().map(drop),
                    false => wkt.point().map(drop),
                };
                geometry.has_points = !self.list(point)?.is_empty();
            }
            "linestring" | "linearring" => geometry.lines.push(self.line()?),
            "multilinestring" => geometry.lines.extend(self.list(Self::line)?),
            "polygon" => geometry.polygons.push(self.list(Self::line)?),
            "multipolygon" => geometry.polygons.extend(self.list(|wkt| wkt.list(Self::line))?),
            _ => drop(self.list(|wkt| wkt.geometry(geometry, depth + 1))?),
        }
        Ok(())
    }

    fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let mut items = Vec::new();
        while self.take(if items.is_empty() { '(' } else { ',' }) {
            items.push(item(self)?);
        }
        if !items.is_empty() && self.take(')') { Ok(items) } else { Err(self.broken()) }
    }

    fn line(&mut self) -> Result<Vec<Point>, String> {
        self.list(Self::point)
    }

    fn point(&mut self) -> Result<Point, String> {
        let pair = self.until(&[',', ')', '(']);
        match pair.split_whitespace().collect::<Vec<_>>()[..] {
            _ if self.rest.is_empty() || self.rest.starts_with('(') => Err(self.broken()),
            [east, north, ref more @ ..] if more.len() <= 2 => {
                Ok([numbers::strict(east)?, numbers::strict(north)?])
            }
            _ => Err(format!("{} is no corner; write x and y with a space between", quoted(pair))),
        }
    }

    fn broken(&self) -> String {
        match self.rest.trim() {
            "" => {
                "the polygon is cut short, as a spreadsheet does to long cells; export the layer \
                   as GeoJSON"
                    .into()
            }
            rest => format!("the brackets do not match before {}; export it again", quoted(rest)),
        }
    }
}

/// `None` unless the cell is all of one geometry.
fn parse_wkb(cell: &str) -> Option<(Geometry, Option<String>)> {
    let (mut wkb, mut geometry) = (Wkb::new(cell), Geometry::default());
    add_wkb(&mut wkb, &mut geometry, 0).filter(|()| wkb.is_at_end())?;
    Some((geometry, wkb.crs))
}

fn add_wkb(wkb: &mut Wkb, geometry: &mut Geometry, depth: usize) -> Option<()> {
    match wkb.header().filter(|_| depth <= MAX_DEPTH)? {
        (Wkb::POINT, axes) => geometry.has_points = wkb.point(axes).map(|_| true)?,
        (Wkb::LINE, axes) => geometry.lines.push(wkb.points(axes)?),
        (Wkb::POLYGON, axes) => {
            let rings = (0..wkb.count()?).map(|_| wkb.points(axes));
            geometry.polygons.push(rings.collect::<Option<_>>()?);
        }
        (Wkb::POINTS..=Wkb::COLLECTION, _) => {
            (0..wkb.count()?).try_for_each(|_| add_wkb(wkb, geometry, depth + 1))?;
        }
        _ => return None,
    }
    Some(())
}
