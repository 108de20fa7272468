//! The geometries of a shapefile: its `.shp`, and the index to that in its `.shx`.
//!
//! No count that a file states is believed before the bytes for it are found.

use super::feature::Kind;
use crate::read::dialect::features::{geometry, polygons, position, positions};
use crate::read::json::Json;

pub(super) const MARK: &[u8] = b"\0\0\x27\x0A";
const HEADER: usize = 100;
const CUT: &str = "its .shp is cut short";

/// Lengths and offsets count pairs of bytes, with the high byte first.
fn size_at(bytes: &[u8], at: usize) -> Option<usize> {
    (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
}

fn count_at(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// The types with heights are 10 more, and those with measures 20. Both follow all x and y.
fn kind_of(code: usize) -> Option<Kind> {
    match code {
        0 => Some(Kind::Table),
        1 | 11 | 21 | 8 | 18 | 28 => Some(Kind::Points),
        3 | 13 | 23 => Some(Kind::Lines),
        5 | 15 | 25 => Some(Kind::Polygons),
        _ => None,
    }
}

/// What the header says that the shapes are.
pub(super) fn kind(shp: &[u8]) -> Option<Kind> {
    kind_of(count_at(shp, 32)?)
}

/// The content of each record. An editor may move one to the end and leave the old one in place,
/// so the index counts where there is one. The error is the cause.
pub(super) fn records<'a>(
    shp: &'a [u8],
    shx: Option<&[u8]>,
) -> Result<Vec<&'a [u8]>, &'static str> {
    if !shp.starts_with(MARK) {
        return Err("its .shp is no shapefile");
    }
    let end = size_at(shp, 24).filter(|end| (HEADER..=shp.len()).contains(end)).ok_or(CUT)?;
    let record = |at: usize| shp.get(at.checked_add(8)?..)?.get(..size_at(shp, at + 4)?);
    let mut records = Vec::new();
    let Some(shx) = shx else {
        let mut at = HEADER;
        while at < end {
            let content = record(at).ok_or(CUT)?;
            at += 8 + content.len();
            records.push(content);
        }
        return Ok(records);
    };
    const MISFIT: &str = "its .shx does not fit its .shp";
    let entries = size_at(shx, 24).and_then(|end| shx.get(HEADER..end)).ok_or(MISFIT)?;
    let mut total = 0;
    for entry in entries.as_chunks::<8>().0 {
        let content =
            size_at(entry, 0).filter(|&at| at >= HEADER).and_then(record).ok_or(MISFIT)?;
        total += 8 + content.len();
        if total > shp.len() {
            return Err(MISFIT);
        }
        records.push(content);
    }
    Ok(records)
}

/// A record as a GeoJSON geometry. The error is "cause; remedy".
pub(super) fn shape(record: &[u8]) -> Result<Json, &'static str> {
    const MULTIPATCH: usize = 31;
    if count_at(record, 0) == Some(MULTIPATCH) {
        return Err("it is a multipatch; export its footprint as a polygon");
    }
    decode(record).ok_or("its shape is damaged; export the layer again")
}

fn decode(record: &[u8]) -> Option<Json> {
    /// A count of points or parts follows the type and the box round the shape.
    const COUNTS: usize = 36;
    let points_at = |at: usize, count: usize| -> Option<Vec<[f64; 2]>> {
        let numbers = record.get(at..)?.get(..count.checked_mul(16)?)?.as_chunks::<8>().0;
        Some(numbers.as_chunks::<2>().0.iter().map(|pair| pair.map(f64::from_le_bytes)).collect())
    };
    // Some programs write an empty point as no number, or as the lowest one.
    let is_known = |point: &[f64; 2]| point.iter().all(|part| part.abs() < 1e38);
    let code = count_at(record, 0)?;
    let kind = kind_of(code)?;
    if kind == Kind::Table {
        return Some(Json::Null);
    } else if code % 10 == 1 {
        let point = Some(points_at(4, 1)?[0]).filter(is_known);
        return Some(point.map_or(Json::Null, |point| geometry("Point", position(point))));
    }
    let count = count_at(record, COUNTS)?;
    let points = match kind {
        _ if count == 0 => return Some(Json::Null),
        Kind::Points => points_at(COUNTS + 4, count),
        _ => {
            points_at(count.checked_mul(4)?.checked_add(COUNTS + 8)?, count_at(record, COUNTS + 4)?)
        }
    };
    let points = points.filter(|points| points.iter().all(is_known))?;
    if kind == Kind::Points {
        return Some(geometry("MultiPoint", positions(&points)));
    }
    let start = |part| {
        if part < count { count_at(record, COUNTS + 8 + 4 * part) } else { Some(points.len()) }
    };
    let parts = (0..count).map(|part| Some(points.get(start(part)?..start(part + 1)?)?.to_vec()));
    let mut parts: Vec<_> = parts.collect::<Option<_>>()?;
    parts.retain(|part| !part.is_empty());
    Some(match kind {
        _ if parts.is_empty() => Json::Null,
        Kind::Lines => {
            geometry("MultiLineString", Json::List(parts.iter().map(|it| positions(it)).collect()))
        }
        _ => geometry("MultiPolygon", polygons(parts)),
    })
}
