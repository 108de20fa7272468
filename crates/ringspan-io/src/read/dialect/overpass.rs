//! An Overpass reply in JSON as sites: each element with tags, at its position or its centre.

use rustc_hash::{FxHashMap, FxHashSet};

use super::features::{Features, geometry, pair, position};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::crs::settle::bounds_of;
use crate::read::json::{self, Json};

pub(super) fn recognises(text: &str) -> bool {
    let has = |mark| text.contains(mark);
    text.trim_start().starts_with('{')
        && has("\"elements\"")
        && (has("\"osm3s\"") || has("\"type\"") && (has("\"node\"") || has("\"way\"")))
}

fn is_street(element: &Json) -> bool {
    kind(element) == "way" && !element.get("tags").get("highway").is_null()
}

fn kind(element: &Json) -> String {
    element.get("type").to_cell()
}

fn lon_lat(holder: &Json) -> Option<[f64; 2]> {
    pair(holder.get("lon"), holder.get("lat"))
}

pub(super) fn translate(
    file: &str,
    text: &str,
    features: &mut Features,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let mut unplaced = 0;
    json::read_records(file, text, &mut |top| {
        let remark = top.get("remark").to_cell();
        if remark.contains("error") {
            return Err(format!(
                "Overpass did not finish, and says {}; query again, with a longer timeout or a \
                 smaller area",
                quoted(&remark)
            ));
        } else if top.get("elements").items().iter().any(is_street) {
            return Err("this Overpass reply has streets; give it with --ducts, and ask for the \
                        sites in a query of their own"
                .into());
        }
        unplaced += add_elements(top.get("elements").items(), features);
        Ok(())
    })?;
    const REMEDY: &str = "end the query with `out center;`";
    if features.count == 0 {
        return Err(Error::in_file(file, format!("no element has a position; {REMEDY}")));
    } else if unplaced > 0 {
        remarks.warn(format!(
            "{file}: elements without a position ({unplaced}) were left out; {REMEDY}"
        ));
    }
    Ok(())
}

/// Returns how many had no position.
fn add_elements(elements: &[Json], features: &mut Features) -> usize {
    let id = |element: &Json| element.get("id").to_cell();
    let nodes: FxHashMap<_, _> = (elements.iter().filter(|element| kind(element) == "node"))
        .filter_map(|node| Some((id(node), lon_lat(node)?)))
        .collect();
    // Nodes without tags only shape the ways, unless the query asked for no tags at all.
    let has_tags = |element: &Json| !element.get("tags").members().is_empty();
    let is_bare = elements.iter().all(|element| !has_tags(element) && kind(element) == "node");
    let (mut seen, mut unplaced) = (FxHashSet::default(), 0);
    for element in elements.iter().filter(|it| is_bare || has_tags(it)) {
        let name = format!("{}/{}", kind(element), id(element));
        match centre(element, &nodes) {
            _ if kind(element) == "count" || !seen.insert(name.clone()) => {}
            None => unplaced += 1,
            Some(centre) => {
                let mut columns = vec![("id".to_owned(), Json::Text(name))];
                let tags = element.get("tags").members().iter();
                columns.extend(tags.filter(|(key, _)| key != "id").cloned());
                features.add(columns, geometry("Point", position(centre)));
            }
        }
    }
    unplaced
}

/// As Overpass has it: the middle of the box around the element.
fn centre(element: &Json, nodes: &FxHashMap<String, [f64; 2]>) -> Option<[f64; 2]> {
    lon_lat(element).or_else(|| lon_lat(element.get("center"))).or_else(|| {
        let bounds = element.get("bounds");
        let corner = |[lon, lat]: [&str; 2]| pair(bounds.get(lon), bounds.get(lat));
        let corners = [["minlon", "minlat"], ["maxlon", "maxlat"]].into_iter().filter_map(corner);
        let drawn = element.get("geometry").items().iter().filter_map(lon_lat);
        let named = element.get("nodes").items().iter().filter_map(|id| nodes.get(&id.to_cell()));
        let [low, high] = bounds_of(corners.chain(drawn).chain(named.copied()))?;
        Some([0, 1].map(|axis| low[axis].midpoint(high[axis])))
    })
}
