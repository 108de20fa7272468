//! GraphML: nodes and edges whose `data` elements refer to declared keys.

use rustc_hash::FxHashMap;

use super::graph::{Builder, Record};
use crate::Error;
use crate::read::limits::check_columns;
use crate::read::xml::{self, Element, Step};

pub(super) fn recognises(text: &str) -> bool {
    text.trim_start().starts_with('<') && (text.contains("<graphml") || text.contains(":graphml"))
}

struct Key {
    name: String,
    /// `node`, `edge`, `graph` or `all`.
    scope: String,
}

struct Parser {
    graph: Builder,
    keys: FxHashMap<String, Key>,
    /// The ids of keys with a default, and that value.
    defaults: Vec<(String, String)>,
    /// The nodes and edges that are open; a node may hold a graph of its own.
    records: Vec<Record>,
    /// The id of the last key that was declared or referred to, and the text since.
    key: String,
    text: String,
    graphs: usize,
}

pub(super) fn parse(file: &str, text: &str) -> Result<Builder, Error> {
    let (keys, defaults, records, key, value) = Default::default();
    let mut parser =
        Parser { graph: Builder::new(text), keys, defaults, records, key, text: value, graphs: 0 };
    xml::walk(file, text, |step| match step {
        Step::Open(element) => parser.open(&element),
        Step::Text(text) => {
            parser.text.push_str(text);
            Ok(())
        }
        Step::Close(name) => parser.close(name),
    })?;
    Ok(parser.graph)
}

impl Parser {
    fn open(&mut self, element: &Element) -> Result<(), String> {
        let attribute = |name| element.attribute(name).map(String::from);
        self.text.clear();
        match element.name() {
            "key" => {
                self.key = attribute("id").unwrap_or_default();
                let name = attribute("attr.name").unwrap_or_else(|| self.key.clone());
                let scope = attribute("for").unwrap_or_else(|| "all".into());
                self.keys.insert(self.key.clone(), Key { name, scope });
                return check_columns(self.keys.len());
            }
            "data" => self.key = attribute("key").unwrap_or_default(),
            "graph" if self.records.is_empty() => {
                self.graphs += 1;
                if self.graphs > 1 {
                    return Err("a second graph begins; keep one in each file".into());
                }
                self.graph.is_directed =
                    attribute("edgedefault").is_some_and(|it| it == "directed");
            }
            "node" | "edge" => {
                let mut record = Record::default();
                for name in ["id", "source", "target", "directed"] {
                    attribute(name).into_iter().for_each(|value| record.set(name, &value));
                }
                self.records.push(record);
            }
            "hyperedge" => {
                return Err("a hyperedge is no duct; replace it with a node and edges".into());
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, element: &str) -> Result<(), String> {
        let text = std::mem::take(&mut self.text);
        let name = self.keys.get(&self.key).map_or(&self.key, |key| &key.name);
        match (element, self.records.last_mut()) {
            ("default", _) => {
                self.defaults.retain(|(key, _)| *key != self.key);
                self.defaults.push((self.key.clone(), text));
                return check_columns(self.defaults.len());
            }
            ("data", Some(record)) if !text.trim().is_empty() => record.set(name, &text),
            ("data", None) if name == "crs" => self.graph.crs = Some(text),
            ("node" | "edge", Some(_)) => {
                let mut record = self.records.pop().unwrap_or_default();
                for (key, value) in &self.defaults {
                    let applies = |key: &&Key| {
                        [element, "all"].contains(&key.scope.as_str()) && !record.has(&key.name)
                    };
                    if let Some(key) = self.keys.get(key).filter(applies) {
                        record.set(&key.name, value);
                    }
                }
                return if element == "node" {
                    self.graph.add_node(record)
                } else {
                    self.graph.add_edge(record)
                };
            }
            _ => {}
        }
        Ok(())
    }
}
