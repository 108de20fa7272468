//! Node-link JSON, as NetworkX and D3 write it: a list of `nodes`, and one of `edges` or `links`.

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::graph::{Builder, Record};
use crate::Error;
use crate::read::json::{self, Json};

/// A broken file counts by its words, so that it gets the message of a graph.
pub(super) fn recognises(text: &str) -> bool {
    #[derive(Deserialize)]
    struct Members {
        nodes: Option<IgnoredAny>,
        edges: Option<IgnoredAny>,
        links: Option<IgnoredAny>,
    }
    let is_graph = |top: Members| top.nodes.is_some() && top.edges.or(top.links).is_some();
    text.trim_start().starts_with('{')
        && text.contains("\"nodes\"")
        && serde_json::from_str(&without_nan(text)).map_or(!text.contains("\"geometry\""), is_graph)
}

pub(super) fn parse(file: &str, text: &str) -> Result<Builder, Error> {
    let mut graph = Builder::new(text);
    json::read_records(file, &without_nan(text), &mut |top| {
        graph.is_directed = matches!(top.get("directed"), Json::Bool(true));
        graph.crs = Some(top.get("graph").get("crs").to_cell()).filter(|crs| !crs.is_empty());
        top.get("nodes").items().iter().try_for_each(|node| graph.add_node(record(node)))?;
        let edges = if top.get("edges").is_null() { top.get("links") } else { top.get("edges") };
        edges.items().iter().try_for_each(|edge| graph.add_edge(record(edge)))
    })?;
    Ok(graph)
}

/// Python writes a missing number as `NaN`, which JSON lacks.
fn without_nan(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") {
        return text.into();
    }
    let (mut mended, mut is_string) = (String::with_capacity(text.len()), false);
    for piece in text.split_inclusive('"') {
        mended += &if is_string { Cow::from(piece) } else { piece.replace("NaN", "null").into() };
        let escapes = piece.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        is_string ^= escapes % 2 == 0;
    }
    mended.into()
}

fn record(item: &Json) -> Record {
    let mut record = Record::default();
    match item {
        Json::Text(_) | Json::Number(_) => record.set("id", &item.to_cell()),
        Json::List(ends) => {
            ["source", "target", "length"]
                .iter()
                .zip(ends)
                .for_each(|(name, it)| record.set(name, &it.to_cell()));
        }
        _ => {}
    }
    for (name, value) in item.members() {
        match (name.as_str(), value) {
            ("pos", Json::List(parts)) if parts.len() >= 2 && item.get("x").is_null() => {
                record.set("x", &parts[0].to_cell());
                record.set("y", &parts[1].to_cell());
            }
            ("geometry", Json::Object(_))
                if value.get("type").to_cell().ends_with("LineString") =>
            {
                record.set(name, &value.to_cell())
            }
            (_, Json::Object(_) | Json::Null) => {}
            _ => record.set(name, &value.to_cell()),
        }
    }
    record
}
