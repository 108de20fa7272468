//! GeoJSON features, and plain JSON with an object for each site.

use super::{Attribute, Layer, OWN_ID, Shape};
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::gis;
use crate::read::json::{self, Json};
use crate::read::sites::Sites;
use crate::read::table::numbers;
use crate::{Error, ReadOptions};

struct Reader {
    layer: Layer,
    crs: Option<String>,
    has_features: bool,
}

pub(in crate::read) fn read(
    file: &str,
    text: &str,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sites, Error> {
    let mut reader = Reader { layer: Layer::new(text.len()), crs: None, has_features: false };
    json::read_records(file, text, &mut |record| {
        warn_if_cut_short(file, &record, remarks);
        reader.add(&record)
    })?;
    let noun = if reader.has_features { "feature" } else { "record" };
    let crs = reader.crs.as_deref().unwrap_or("EPSG:4326");
    reader.layer.into_sites(file, noun, crs, options, remarks)
}

pub(super) fn read_layer(
    layer: &gis::Layer,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sites, Error> {
    let mut reader = Reader { layer: Layer::new(layer.bytes), crs: None, has_features: false };
    layer.read(options, remarks, |feature| reader.add(feature))?;
    let crs = layer.crs(options, remarks)?.unwrap_or_default();
    reader.layer.into_sites(&layer.title, "feature", &crs, options, remarks)
}

impl Reader {
    fn add(&mut self, record: &Json) -> Result<(), String> {
        let number = self.layer.count + 1;
        if !matches!(record, Json::Object(_)) {
            return Err(format!(
                "item {number} is no object; give GeoJSON, or an object for each site"
            ));
        }
        if !record.get("format_version").is_null() {
            return Err("this is a design, not a file of sites; give the sites first".into());
        }
        self.note_crs(record)?;
        self.note_crs(record.get("geometry"))?;
        if let Json::List(features) = record.get("features") {
            return features.iter().try_for_each(|feature| self.add(feature));
        }
        let is_feature = record.get("type").to_cell().eq_ignore_ascii_case("feature")
            || matches!(record.get("geometry"), Json::Object(_));
        if !is_feature {
            return match wrapped_records(record) {
                Some(records) => records.iter().try_for_each(|record| self.add(record)),
                None => self.layer.add(
                    Shape::Points(Vec::new()),
                    &record.members().iter().map(Attribute::of_member).collect::<Vec<_>>(),
                ),
            };
        }
        self.has_features = true;
        let mut attributes: Vec<_> =
            record.get("properties").members().iter().map(Attribute::of_member).collect();
        if !record.get("id").is_null() {
            attributes.push(Attribute {
                name: OWN_ID.into(),
                text: record.get("id").to_cell(),
                is_number: false,
            });
        }
        let shape =
            shape(record.get("geometry")).map_err(|why| format!("feature {number}: {why}"))?;
        self.layer.add(shape, &attributes)
    }

    fn note_crs(&mut self, object: &Json) -> Result<(), String> {
        let Some(name) = crs_name(object) else { return Ok(()) };
        match self.crs.replace(name.clone()).filter(|earlier| *earlier != name) {
            Some(earlier) => Err(format!(
                "it mixes the systems {} and {}; export it in one",
                quoted(&earlier),
                quoted(&name)
            )),
            None => Ok(()),
        }
    }
}

/// Warns if a collection says that the server held more features than it sent.
pub(in crate::read) fn warn_if_cut_short(file: &str, collection: &Json, remarks: &mut Remarks) {
    const FLAG: &str = "exceededTransferLimit";
    if collection.get("features").is_null() {
        return;
    }
    let flags = [collection.get(FLAG), collection.get("properties").get(FLAG)];
    let count = |name| collection.get(name).to_cell().parse::<u64>().ok();
    let counts = count("numberReturned").zip(count("numberMatched").or(count("totalFeatures")));
    let is_next = |link: &Json| link.get("rel").to_cell() == "next";
    let sign = match counts {
        _ if flags.iter().any(|flag| flag.to_cell() == "true") => format!("`{FLAG}`"),
        Some((sent, held)) if sent < held => format!("`numberReturned` is {sent} of {held}"),
        None if collection.get("links").items().iter().any(is_next) => "a `next` link".into(),
        _ => return,
    };
    remarks.warn(format!(
        "{file} says that the server cut it short ({sign}), so features are missing; download the \
         rest, or a smaller area"
    ));
}

/// The 2008 standard's `crs` member, which GIS programs still write.
pub(in crate::read) fn crs_name(object: &Json) -> Option<String> {
    let (crs, properties) = (object.get("crs"), object.get("crs").get("properties"));
    let spellings = [properties.get("name"), properties.get("code"), properties.get("href"), crs];
    spellings.iter().find(|name| !name.is_null()).map(|name| name.to_cell())
}

/// The list in `{"sites": [{…}, …]}`, if it is the object's only list of objects and the object is
/// no site itself.
fn wrapped_records(object: &Json) -> Option<&[Json]> {
    let is_site = ["id", "x", "lat", "latitude"].iter().any(|name| !object.get(name).is_null());
    let lists = object.members().iter().map(|(_, value)| value.items());
    let mut lists = lists.filter(|items| matches!(items.first(), Some(Json::Object(_))));
    lists.next().filter(|_| !is_site && lists.next().is_none())
}

fn shape(geometry: &Json) -> Result<Shape, String> {
    let coordinates = geometry.get("coordinates");
    let positions = |list: &Json| list.items().iter().map(position).collect::<Result<Vec<_>, _>>();
    let outer_ring = |polygon: &Json| positions(polygon.items().first().unwrap_or(&Json::Null));
    Ok(match geometry.get("type").to_cell().to_lowercase().as_str() {
        _ if geometry.is_null() => Shape::None,
        "point" if matches!(coordinates, Json::List(parts) if parts.is_empty()) => Shape::None,
        "point" => Shape::Points(vec![position(coordinates)?]),
        "multipoint" => Shape::Points(positions(coordinates)?),
        "linestring" | "multilinestring" => Shape::Line,
        "polygon" => Shape::Area(vec![outer_ring(coordinates)?]),
        "multipolygon" => {
            Shape::Area(coordinates.items().iter().map(outer_ring).collect::<Result<_, _>>()?)
        }
        "geometrycollection" => {
            let parts = geometry.get("geometries").items().iter().map(shape);
            Shape::of_parts(parts.collect::<Result<Vec<_>, _>>()?)
        }
        other => {
            return Err(format!(
                "{} is no type of geometry; give each site a Point",
                quoted(other)
            ));
        }
    })
}

pub(in crate::read) fn position(list: &Json) -> Result<[f64; 2], String> {
    match list.items() {
        [east, north, ..] => {
            Ok([numbers::strict(&east.to_cell())?, numbers::strict(&north.to_cell())?])
        }
        _ => Err(format!("{} is no position; give [longitude, latitude]", quoted(&list.to_cell()))),
    }
}
