//! Esri JSON: a feature set, as ArcGIS exports it and its servers answer a query.

use super::features::{Features, geometry, number, pair, point, polygons, position, positions};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::json::{self, Json};

pub(super) fn recognises(text: &str) -> bool {
    let is_error = text.len() < 4096 && text.contains("\"error\"") && text.contains("\"details\"");
    is_error
        || text.contains("\"esriGeometry")
        || text.contains("\"attributes\"")
            && ["\"features\"", "\"spatialReference\""].iter().any(|mark| text.contains(mark))
}

pub(super) fn translate(
    file: &str,
    text: &str,
    features: &mut Features,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let mut reader = Reader { features, is_cut_short: false };
    json::read_records(file, text, &mut |record| reader.add(&record))?;
    if reader.is_cut_short {
        remarks.warn(format!(
            "{file} says `exceededTransferLimit`, so the server left features out; fetch the rest \
             with `resultOffset`, and put the pages one after the other in one file"
        ));
    }
    Ok(())
}

struct Reader<'a> {
    features: &'a mut Features,
    /// Whether the last page says that more follow.
    is_cut_short: bool,
}

impl Reader<'_> {
    /// A feature, or what holds features: a set, or the layers of a web map or a service.
    fn add(&mut self, record: &Json) -> Result<(), String> {
        if !record.get("error").is_null() {
            let message = quoted(&record.get("error").get("message").to_cell());
            return Err(format!("this is an ArcGIS server's error, {message}; query it again"));
        } else if !record.get("transform").is_null() {
            return Err(
                "its coordinates are quantised; query without `quantizationParameters`".into()
            );
        }
        self.note_crs(record)?;
        if let Json::List(features) = record.get("features") {
            self.is_cut_short = matches!(record.get("exceededTransferLimit"), Json::Bool(true));
            return features.iter().try_for_each(|feature| self.add(feature));
        } else if record.get("attributes").is_null() && record.get("geometry").is_null() {
            let layers = ["layers", "operationalLayers"].map(|name| record.get(name).items());
            let sets = ["featureSet", "featureCollection"].map(|name| record.get(name));
            let mut inner = layers.into_iter().flatten().chain(sets).filter(|it| !it.is_null());
            return inner.try_for_each(|inner| self.add(inner));
        }
        self.note_crs(record.get("geometry"))?;
        let shape = shape(record.get("geometry"))
            .map_err(|why| format!("feature {}: {why}", self.features.count + 1))?;
        self.features.add(record.get("attributes").members().to_vec(), shape);
        Ok(())
    }

    fn note_crs(&mut self, holder: &Json) -> Result<(), String> {
        /// Esri's own codes start here.
        const FIRST_OF_ESRI: f64 = 100_000.0;
        let reference = holder.get("spatialReference");
        let code = ["latestWkid", "wkid"].iter().find_map(|name| number(reference.get(name)));
        let name = match (code, reference.get("wkt")) {
            (Some(102_100.0 | 102_113.0), _) => "EPSG:3857".to_owned(),
            (Some(code), _) if code < FIRST_OF_ESRI => format!("EPSG:{code}"),
            (Some(code), _) => format!("ESRI:{code}"),
            (None, Json::Text(wkt)) => wkt.clone(),
            _ => return Ok(()),
        };
        match self.features.crs.get_or_insert_with(|| name.clone()) {
            first if *first == name => Ok(()),
            first => Err(format!(
                "{} and {} are both its spatial reference; query it with one `outSR`",
                quoted(first),
                quoted(&name)
            )),
        }
    }
}

fn shape(esri: &Json) -> Result<Json, String> {
    let line = |list: &Json| {
        let points = list.items().iter().map(point).collect::<Option<Vec<_>>>();
        points.ok_or("a vertex is no pair of numbers; export the layer again")
    };
    let lines = |name| esri.get(name).items().iter().map(line).collect::<Result<Vec<_>, _>>();
    if ["curvePaths", "curveRings"].iter().any(|name| !esri.get(name).is_null()) {
        return Err("it has true curves; query with `returnTrueCurves=false`, or densify it".into());
    }
    let (points, paths, rings) = (line(esri.get("points"))?, lines("paths")?, lines("rings")?);
    Ok(match pair(esri.get("x"), esri.get("y")) {
        Some(point) => geometry("Point", position(point)),
        None if !points.is_empty() => geometry("MultiPoint", positions(&points)),
        None if !paths.is_empty() => {
            geometry("MultiLineString", Json::List(paths.iter().map(|it| positions(it)).collect()))
        }
        None if !rings.is_empty() => geometry("MultiPolygon", polygons(rings)),
        None => Json::Null,
    })
}
