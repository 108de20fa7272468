//! The Open Fibre Data Standard's JSON: networks of `nodes` and `spans`, alone or in a package.

use rustc_hash::{FxHashMap, FxHashSet};

use super::features::{Features, Part, geometry, point, positions};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::json::{self, Json};

pub(super) fn recognises(text: &str) -> bool {
    let has = |mark| text.contains(mark);
    has("\"spans\"") && (has("\"networks\"") || has("\"nodes\"") || has("\"route\""))
        || has("\"nodes\"") && has("\"networks\"")
        || has("\"nodes\"") && has("\"location\"") && !has("\"edges\"") && has("\"coordinates\"")
}

/// Whether the text may be such a file with ducts of its own.
pub(in crate::read) fn has_spans(text: &str) -> bool {
    let is_filled = |rest: &str| {
        let list = rest.trim_start().strip_prefix(':').map(str::trim_start);
        list.and_then(|it| it.strip_prefix('[')).is_some_and(|it| it.trim_start().starts_with('{'))
    };
    recognises(text) && text.split("\"spans\"").skip(1).any(is_filled)
}

pub(super) fn translate(
    file: &str,
    text: &str,
    part: Part,
    features: &mut Features,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let mut tops = Vec::new();
    json::read_records(file, text, &mut |top| {
        tops.push(top);
        Ok(())
    })?;
    let networks: Vec<&Json> = (tops.iter())
        .flat_map(|top| match top.get("networks") {
            Json::List(networks) => networks,
            _ => std::slice::from_ref(top),
        })
        .collect();
    // An id need be unique only within its network.
    let mut seen = FxHashSet::default();
    let mut nodes = networks.iter().flat_map(|network| network.get("nodes").items());
    let ids_repeat = networks.len() > 1 && !nodes.all(|node| seen.insert(id_of(node)));
    for (number, network) in (1..).zip(&networks) {
        let prefix = if ids_repeat { format!("{number}/") } else { String::new() };
        match part {
            Part::Sites => add_nodes(network, &prefix, features),
            Part::Ducts => {
                add_spans(network, &prefix, features).map_err(|why| Error::in_file(file, why))?
            }
        }
    }
    let wanted = if part == Part::Sites { "nodes" } else { "spans" };
    let mut holders = tops.iter().chain(networks.iter().copied());
    let remedy = "its `links` are not followed, so fetch what they name and give that";
    if features.count == 0 {
        let remedy = if text.contains("\"links\"") { remedy } else { "give a file that has them" };
        return Err(Error::in_file(file, format!("this OFDS file has no {wanted}; {remedy}")));
    } else if holders.any(|holder| !holder.get("links").get("next").to_cell().is_empty()) {
        remarks.warn(format!("{file} is one page of several; {remedy} in the same file"));
    }
    Ok(())
}

/// A span names a node by its id, or holds a copy of it.
fn id_of(node: &Json) -> String {
    if matches!(node, Json::Object(_)) { node.get("id").to_cell() } else { node.to_cell() }
}

/// The plain members of a node or span, which become columns.
fn properties(item: &Json, left_out: &[&str]) -> Vec<(String, Json)> {
    let kept = item.members().iter().filter(|(name, _)| !left_out.contains(&name.as_str()));
    let column = |(name, value): &(String, Json)| {
        let value = match value {
            Json::Object(_) => Some(value.get("name").clone()).filter(|name| !name.is_null())?,
            Json::List(items) if items.iter().all(|item| matches!(item, Json::Text(_))) => {
                Json::Text(items.iter().map(Json::to_cell).collect::<Vec<_>>().join(", "))
            }
            Json::List(_) => return None,
            _ => value.clone(),
        };
        Some((name.clone(), value))
    };
    kept.filter_map(column).collect()
}

fn add_nodes(network: &Json, prefix: &str, features: &mut Features) {
    for node in network.get("nodes").items() {
        let mut columns = vec![("id".to_owned(), Json::Text(format!("{prefix}{}", id_of(node))))];
        columns.extend(properties(node, &["id", "location"]));
        features.add(columns, node.get("location").clone());
    }
}

fn add_spans(network: &Json, prefix: &str, features: &mut Features) -> Result<(), String> {
    let located =
        |node: &Json| Some((id_of(node), point(node.get("location").get("coordinates"))?));
    let nodes: FxHashMap<_, _> = network.get("nodes").items().iter().filter_map(located).collect();
    for span in network.get("spans").items() {
        let mut columns = properties(span, &["start", "end", "route"]);
        let ids = ["start", "end"].map(|name| (name, id_of(span.get(name))));
        let route = match (span.get("route"), ids.each_ref().map(|(_, id)| nodes.get(id))) {
            (Json::Null, [Some(&start), Some(&end)]) => {
                geometry("LineString", positions(&[start, end]))
            }
            (Json::Null, _) => {
                return Err(format!(
                    "span {} has no `route`, and no `start` and `end` with a `location`; give it \
                     either, or remove it",
                    quoted(&id_of(span))
                ));
            }
            (route, _) => route.clone(),
        };
        for (name, id) in ids.into_iter().filter(|(_, id)| !id.is_empty()) {
            columns.push((name.to_owned(), Json::Text(format!("{prefix}{id}"))));
        }
        features.add(columns, route);
    }
    Ok(())
}
