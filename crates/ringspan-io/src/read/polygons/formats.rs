//! Tells the format of a file of polygons by its content.

use super::{Drawing, cell, geojson, kml, osm, table};
use crate::input::Remarks;
use crate::read::archive::Archive;
use crate::read::choice::Choice;
use crate::read::dialect::{self, Part};
use crate::read::layer::kmz;
use crate::read::network::{osm_json, osm_pbf, osm_xml};
use crate::read::sites::Sites;
use crate::read::source::Source;
use crate::read::workbook;
use crate::read::{detect, farm, gis};
use crate::{Error, InputFormat, ReadOptions};

/// What the file draws, or each layer in it if it is a zip archive of layers.
pub(super) fn read(
    source: &Source,
    sheet: Choice,
    sites: &Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Vec<Drawing>, Error> {
    const LAYERS: [&str; 7] = [".geojson", ".json", ".csv", ".wkt", ".osm", ".yaml", ".yml"];
    let file = source.name.as_str();
    if gis::recognises(source) {
        let layers = gis::layers(source)?;
        // Of several files, the layer may be in another.
        let is_meant = layers.len() > 1 || options.area.len().max(options.avoid.len()) == 1;
        let choice = if is_meant { sheet } else { sheet.lifted() };
        let chosen = gis::choose(file, &layers, choice, remarks)?;
        return chosen
            .into_iter()
            .map(|layer| geojson::read_layer(layer, options, remarks))
            .collect();
    }
    detect::refuse_foreign(source)?;
    if !Archive::is_one(source) {
        return Ok(vec![read_layer(source, sheet, sites, options, remarks)?]);
    }
    let mut archive = Archive::open(source)?;
    match detect::of_archive(&archive) {
        Ok(InputFormat::Kml) => {
            Ok(vec![kml::read(file, &kmz::documents(&mut archive, options, remarks)?)?])
        }
        Ok(_) => Ok(vec![table::read(source, sheet, sites, options, remarks)?]),
        Err(fault) => {
            let parts: Vec<_> = LAYERS.iter().flat_map(|ending| archive.find(ending)).collect();
            if parts.is_empty() {
                return Err(fault);
            }
            let layer = |part: &String| {
                let layer = Source { name: format!("{file}/{part}"), ..archive.unpack(part)? };
                read_layer(&layer, sheet, sites, options, remarks)
            };
            parts.iter().map(layer).collect()
        }
    }
}

fn read_layer(
    source: &Source,
    sheet: Choice,
    sites: &Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Drawing, Error> {
    let file = source.name.as_str();
    if workbook::may_be_one(source) {
        return table::read(source, sheet, sites, options, remarks);
    }
    if osm_pbf::recognises(&source.bytes) {
        return osm::pbf::read(file, &source.bytes, remarks);
    }
    // The table's reader decodes the text again, and warns then.
    let mut decoding = Remarks::default();
    let text = source.text(options.encoding.as_deref(), &mut decoding)?;
    let is_xml = text.trim_start().starts_with('<');
    let drawing = if osm_xml::recognises(&text) {
        osm::xml::read(file, &text, remarks)
    } else if osm_json::recognises(&text) {
        osm::json::read(file, &text, remarks)
    } else if detect::is_json(&text) || ["json", "geojson"].contains(&&*source.extension()) {
        let translated = dialect::translate(file, &text, Part::Ducts, remarks)?;
        geojson::read(file, translated.as_deref().unwrap_or(&text), remarks)
    } else if detect::is_kml(&text) {
        kml::read(file, &[&text])
    } else if is_xml && text.contains("</") {
        let message = "this XML is neither KML nor OpenStreetMap; export its polygons as GeoJSON";
        Err(Error::in_file(file, message))
    } else if farm::recognises(&text) || ["yaml", "yml"].contains(&&*source.extension()) {
        farm::read_polygons(source, &text, remarks)
    } else if cell::is_bare(&text) {
        cell::read_bare(file, &text)
    } else {
        drop(text);
        return table::read(source, sheet, sites, options, remarks);
    };
    remarks.take_warnings(decoding);
    drawing
}
