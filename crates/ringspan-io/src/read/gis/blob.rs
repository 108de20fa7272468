//! A GeoPackage's geometries: a header, and then WKB.

use crate::read::dialect::features::{geometry, object, position, positions};
use crate::read::json::Json;
use crate::read::wkb::Wkb;

const ARC: u64 = 8;
const COMPOUND_CURVE: u64 = 9;
const CURVE_POLYGON: u64 = 10;
const CURVES: u64 = 11;
const SURFACES: u64 = 12;
/// Real collections nest three or four deep.
const MAX_DEPTH: usize = 8;

/// As GeoJSON has it. The error is "cause; remedy".
pub(super) fn decode(blob: &[u8]) -> Result<Json, &'static str> {
    const DAMAGED: &str = "its geometry is damaged or of an unknown type; export the layer again";
    const IS_EMPTY: u8 = 1 << 4;
    let [b'G', b'P', _, flags, _, _, _, _, rest @ ..] = blob else { return Err(DAMAGED) };
    if flags & IS_EMPTY != 0 {
        return Ok(Json::Null);
    }
    let envelope = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7));
    let wkb = envelope.and_then(|&size| rest.get(size..)).ok_or(DAMAGED)?;
    let mut reader = Reader { wkb: Wkb::binary(wkb), has_arc: false };
    reader.geometry(0).ok_or(match reader.has_arc {
        true => "it has true curves; make them lines, as ogr2ogr does with -nlt CONVERT_TO_LINEAR",
        false => DAMAGED,
    })
}

struct Reader<'a> {
    wkb: Wkb<'a>,
    has_arc: bool,
}

impl Reader<'_> {
    fn geometry(&mut self, depth: usize) -> Option<Json> {
        let (kind, axes) = self.wkb.header().filter(|_| depth <= MAX_DEPTH)?;
        let list = |name, items: Vec<Json>| match items.is_empty() {
            true => Json::Null,
            false => geometry(name, Json::List(items)),
        };
        Some(match kind {
            Wkb::POINT => match self.wkb.any_point(axes)? {
                [x, y] if x.is_nan() && y.is_nan() => Json::Null,
                point => geometry("Point", position(point)),
            },
            Wkb::POLYGON | CURVE_POLYGON => {
                let rings = (0..self.wkb.count()?).map(|_| {
                    let (kind, axes) =
                        if kind == Wkb::POLYGON { (Wkb::LINE, axes) } else { self.wkb.header()? };
                    Some(positions(&self.line(kind, axes)?))
                });
                list("Polygon", rings.collect::<Option<_>>()?)
            }
            Wkb::POINTS..=Wkb::COLLECTION | CURVES | SURFACES => {
                let parts = (0..self.wkb.count()?).map(|_| self.geometry(depth + 1));
                let parts = Json::List(parts.collect::<Option<_>>()?);
                object([("type", Json::Text("GeometryCollection".into())), ("geometries", parts)])
            }
            _ => list("LineString", self.line(kind, axes)?.into_iter().map(position).collect()),
        })
    }

    /// Layers that came from a geodatabase or from CAD often hold straight lines as compound curves.
    fn line(&mut self, kind: u64, axes: u64) -> Option<Vec<[f64; 2]>> {
        self.has_arc |= kind == ARC;
        let mut points = Vec::new();
        for _ in 0..self.wkb.count().filter(|_| matches!(kind, Wkb::LINE | COMPOUND_CURVE))? {
            if kind == Wkb::LINE {
                points.push(self.wkb.point(axes)?);
            } else {
                let (kind, axes) = self.wkb.header().filter(|it| it.0 != COMPOUND_CURVE)?;
                points.extend(self.line(kind, axes)?);
            }
        }
        points.dedup();
        Some(points)
    }
}
