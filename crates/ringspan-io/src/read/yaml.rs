//! YAML as a tree of [`Json`], in which every scalar but null is text, so that `007` stays `007`.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use saphyr_parser::{Event, Parser, ScalarStyle};

use super::json::Json;
use super::limits::{self, MAX_NESTING};
use super::source::Source;
use crate::Error;
use crate::input::Remarks;

/// The one key of the object that stands for `!include FILE`, until it is followed.
const INCLUDE: &str = "!include";

/// Reads the one document of a file. The files that it includes are in `folder`.
pub(super) fn parse(file: &str, text: &str, folder: Option<&Path>) -> Result<Json, Error> {
    let mut builder = Builder {
        folder,
        open: Vec::new(),
        anchors: FxHashMap::default(),
        copied: 0,
        allowance: limits::table_allowance(text.len()),
        document: None,
    };
    for event in Parser::new_from_str(text) {
        let (event, span) = event.map_err(|fault| {
            let message = match fault.info() {
                cause if cause.starts_with("recursion") => too_deep(),
                cause => format!("the YAML is broken ({cause}); mend it or export it again"),
            };
            Error::at_line(file, fault.marker().line(), message)
        })?;
        builder.take(event).map_err(|why| Error::at_line(file, span.start.line(), why))?;
    }
    Ok(builder.document.unwrap_or(Json::Null))
}

fn too_deep() -> String {
    format!("values nest deeper than the limit of {MAX_NESTING}; flatten them")
}

/// What a value amounts to once its aliases are spelt out.
#[derive(Clone, Copy, Default)]
struct Size {
    bytes: usize,
    depth: usize,
}

/// A list or a mapping that is being read. A mapping's keys and values take turns.
struct Open {
    items: Vec<Json>,
    anchor: usize,
    size: Size,
}

struct Builder<'a> {
    folder: Option<&'a Path>,
    open: Vec<Open>,
    anchors: FxHashMap<usize, (Json, Size)>,
    /// The bytes that anchors and aliases have copied, and the most that they may.
    copied: usize,
    allowance: usize,
    document: Option<Json>,
}

impl Builder<'_> {
    fn take(&mut self, event: Event) -> Result<(), String> {
        match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                self.open.push(Open { items: Vec::new(), anchor, size: Size::default() });
                if self.open.len() > MAX_NESTING { Err(too_deep()) } else { Ok(()) }
            }
            Event::SequenceEnd => self.close(Json::List),
            Event::MappingEnd => self.close(mapping),
            Event::Scalar(text, style, anchor, tag) => {
                let is_null = matches!(&*text, "" | "~" | "null" | "Null" | "NULL");
                let value = match tag {
                    Some(tag) if tag.suffix == "include" => {
                        let path = self.folder.map(|folder| folder.join(&*text));
                        let path = path.map(|path| Json::Text(path.display().to_string()));
                        Json::Object(vec![(INCLUDE.into(), path.unwrap_or(Json::Null))])
                    }
                    _ if is_null && style == ScalarStyle::Plain => Json::Null,
                    _ => Json::Text(text.to_string()),
                };
                self.add(value, Size { bytes: size_of::<Json>() + text.len(), depth: 0 }, anchor)
            }
            Event::Alias(anchor) => {
                let endless = "an alias stands within its own anchor; write the value out";
                let size = self.anchors.get(&anchor).ok_or(endless)?.1;
                self.charge(size)?;
                self.add(self.anchors[&anchor].0.clone(), size, 0)
            }
            _ => Ok(()),
        }
    }

    fn close(&mut self, value: fn(Vec<Json>) -> Json) -> Result<(), String> {
        let Some(Open { items, anchor, size }) = self.open.pop() else { return Ok(()) };
        let size = Size { bytes: size.bytes + size_of::<Json>(), depth: size.depth + 1 };
        self.add(value(items), size, anchor)
    }

    /// `anchor` is 0 where there is none.
    fn add(&mut self, value: Json, size: Size, anchor: usize) -> Result<(), String> {
        if self.open.len() + size.depth > MAX_NESTING {
            return Err(too_deep());
        } else if anchor > 0 {
            self.charge(size)?;
            self.anchors.insert(anchor, (value.clone(), size));
        }
        match self.open.last_mut() {
            Some(parent) => {
                parent.items.push(value);
                parent.size.bytes += size.bytes;
                parent.size.depth = parent.size.depth.max(size.depth);
            }
            None if value.is_null() => {}
            None if self.document.is_none() => self.document = Some(value),
            None => return Err("a second document follows; give each a file of its own".into()),
        }
        Ok(())
    }

    fn charge(&mut self, size: Size) -> Result<(), String> {
        self.copied += size.bytes;
        if self.copied <= self.allowance {
            return Ok(());
        }
        let limit = self.allowance / 1_000_000;
        Err(format!("its aliases spread out past the limit of {limit} MB; remove those not needed"))
    }
}

/// The key `<<` merges in what the mapping lacks.
fn mapping(items: Vec<Json>) -> Json {
    let (mut members, mut merged, mut items) = (Vec::new(), Vec::new(), items.into_iter());
    while let (Some(key), Some(value)) = (items.next(), items.next()) {
        let key = if let Json::Text(key) = key { key } else { String::new() };
        match value {
            Json::Object(others) if key == "<<" => merged.extend(others),
            Json::List(list) if key == "<<" => {
                merged.extend(list.iter().flat_map(Json::members).cloned())
            }
            value => members.push((key, value)),
        }
    }
    let mut keys: FxHashSet<_> = members.iter().map(|(key, _)| key.clone()).collect();
    members.extend(merged.into_iter().filter(|(key, _)| keys.insert(key.clone())));
    Json::Object(members)
}

/// Follows `!include`, but only where asked: a wind farm also includes turbines and weather.
pub(super) struct Includes<'a> {
    file: &'a str,
    /// Ends a file that includes itself.
    followed: usize,
}

impl<'a> Includes<'a> {
    pub fn new(file: &'a str) -> Self {
        Self { file, followed: 0 }
    }

    /// The value, or the content of the file that it includes.
    pub fn follow(&mut self, value: &Json) -> Result<Json, Error> {
        let mut value = value.clone();
        while let [(key, path)] = value.members()
            && key == INCLUDE
        {
            let path = self.check(path).map_err(|why| Error::in_file(self.file, why))?;
            let source = Source::open(&path)?;
            let text = source.text(None, &mut Remarks::default())?;
            value = parse(&source.name, &text, source.folder())?;
        }
        Ok(value)
    }

    fn check(&mut self, path: &Json) -> Result<PathBuf, String> {
        const PASTE: &str = "write that content in its place";
        let Json::Text(name) = path else {
            return Err(format!(
                "`{INCLUDE}` needs a folder; give the file by its path, or {PASTE}"
            ));
        };
        self.followed += 1;
        limits::check_includes(self.followed)?;
        let lower = name.to_lowercase();
        if !lower.ends_with(".yaml") && !lower.ends_with(".yml") {
            return Err(format!("it includes {name:?}, which is no .yaml file; {PASTE}"));
        } else if !Path::new(name).is_file() {
            return Err(format!(
                "it includes {name:?}, which is not there; put it there, or {PASTE}"
            ));
        }
        Ok(name.into())
    }
}
