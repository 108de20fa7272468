//! Sites from a shapefile or a GeoPackage, which may hold their hubs in another layer.

use std::path::Path;

use super::geojson;
use crate::input::Remarks;
use crate::read::choice::{Choice, Purpose};
use crate::read::gis::{self, Layer};
use crate::read::refuse_idle_options;
use crate::read::sites::{Sites, hub_file};
use crate::read::source::Source;
use crate::{Error, ReadOptions};

pub(in crate::read) fn read(
    source: Source,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sites, Error> {
    let (file, layers) = (source.name.as_str(), gis::layers(&source)?);
    let choice = Choice::of_sites(options);
    let layer = gis::choose(file, &layers, choice, remarks)?[0];
    refuse_idle_options(file, layer.format(), options)?;
    let mut sites = geojson::read_layer(layer, options, remarks)?;
    if choice.purpose == Purpose::Hubs || layers.len() == 1 {
        return Ok(sites);
    }
    remarks.note(format!("Layer: {} of {file}", gis::listed([layer])));
    let named_as = |purposes: &[Purpose]| -> Vec<&Layer> {
        let others = layers.iter().filter(|other| !std::ptr::eq(*other, layer));
        others.filter(|it| Purpose::of(it).is_some_and(|it| purposes.contains(&it))).collect()
    };
    let hubs = named_as(&[Purpose::Hubs]);
    let mut unused = named_as(&still_open(options));
    if !options.names_hubs() {
        if hubs.is_empty() || sites.places.iter().any(|place| place.is_hub) {
            unused.extend(hubs);
        } else {
            hub_file::add_from(&source, &mut sites, read, options, remarks)?;
        }
    }
    if !unused.is_empty() && !options.files().any(|other| other == Path::new(file)) {
        remarks.warn(format!(
            "{file} also holds {}; to plan with those, give the file again with --hubs, --ducts, \
             --existing-ducts, --area or --avoid",
            gis::listed(unused)
        ));
    }
    Ok(sites)
}

/// The purposes that no option has filled or ruled out.
fn still_open(options: &ReadOptions) -> Vec<Purpose> {
    let is_open_ground = !options.has_cost_file();
    let purposes = [
        (Purpose::Ducts, !options.replaces_own_costs()),
        (Purpose::ExistingDucts, options.existing_ducts.is_none() && options.matrix.is_none()),
        (Purpose::Area, is_open_ground && options.area.is_empty()),
        (Purpose::Obstacles, is_open_ground && options.avoid.is_empty()),
    ];
    purposes.into_iter().filter(|it| it.1).map(|it| it.0).collect()
}
