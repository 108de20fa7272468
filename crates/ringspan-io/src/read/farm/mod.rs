//! Wind farms in YAML. Turbines are the sites, with a demand of 1, and substations the hubs.

mod optiwindnet;
mod outlines;
mod spots;
mod windio;

use super::json::Json;
use super::polygons::Drawing;
use super::sites::{self, Sites};
use super::source::Source;
use super::{layer, yaml};
use crate::input::Remarks;
use crate::{Error, ReadOptions};

/// Whether a line starts with a key that only these formats have.
pub(super) fn recognises(text: &str) -> bool {
    const KEYS: [&str; 4] = ["TURBINES:", "SUBSTATIONS:", "layouts:", "wind_farm:"];
    /// Comments and the border come first, and take fewer lines than this.
    const SEARCHED: usize = 100_000;
    text.starts_with("%YAML")
        || text.lines().take(SEARCHED).any(|line| KEYS.iter().any(|key| line.starts_with(key)))
}

/// Reads a wind farm, or else a list of records as JSON would hold it.
pub(super) fn read(
    source: &Source,
    text: &str,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sites, Error> {
    let file = &source.name;
    let document = yaml::parse(file, text, source.folder())?;
    let is_windio = ["layouts", "wind_farm"].iter().any(|key| !document.get(key).is_null());
    let farm = if is_windio {
        windio::read(file, &document, options.instance.as_deref())?
    } else if options.instance.is_some() {
        return Err(Error::idle_option(file, "YAML without layouts", "--instance"));
    } else if optiwindnet::recognises(&document) {
        optiwindnet::read(&document).map_err(|why| Error::in_file(file, why))?
    } else if holds_records(&document) {
        let json = serde_json::to_string(&document).unwrap_or_default();
        return layer::geojson::read(file, &json, options, remarks);
    } else {
        let message = "this YAML has neither windIO's `layouts` or `wind_farm` nor OptiWindNet's \
                       `TURBINES`; give the file that holds or includes the turbines' positions";
        return Err(Error::in_file(file, message));
    };
    let mut sites = sites::from_table(farm.into_table(file)?, None, options, remarks)?;
    // A file of hubs lends no border.
    if options.site_area.is_none() {
        let own = polygons_of(file, &document, remarks);
        sites.own_polygons = Some(own).filter(|own| !own.as_ref().is_ok_and(Drawing::is_empty));
    }
    Ok(sites)
}

/// Reads the border and obstacles alone.
pub(super) fn read_polygons(
    source: &Source,
    text: &str,
    remarks: &mut Remarks,
) -> Result<Drawing, Error> {
    polygons_of(&source.name, &yaml::parse(&source.name, text, source.folder())?, remarks)
}

fn polygons_of(file: &str, document: &Json, remarks: &mut Remarks) -> Result<Drawing, Error> {
    let mut drawing = if ["EXTENTS", "OBSTACLES"].iter().any(|key| !document.get(key).is_null()) {
        outlines::of_optiwindnet(file, document)?
    } else {
        outlines::of_windio(file, document, remarks)?
    };
    drawing.is_farm = true;
    Ok(drawing)
}

fn holds_records(document: &Json) -> bool {
    let is_list = |value: &Json| matches!(value.items().first(), Some(Json::Object(_)));
    is_list(document) || document.members().iter().any(|(_, value)| is_list(value))
}
