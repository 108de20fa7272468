//! JSON that keeps the order and the repeats of an object's members, read a record at a time.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};
use serde::ser::{Serialize, Serializer};
use serde_json::Number;

use super::limits::MAX_NESTING;
use super::table::trim;
use crate::Error;

#[derive(Clone, Debug)]
pub(crate) enum Json {
    Null,
    Bool(bool),
    Number(Number),
    Text(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    /// The member of this name in any letter case, or null.
    pub fn get(&self, name: &str) -> &Self {
        let found = self.members().iter().find(|(key, _)| trim(key).eq_ignore_ascii_case(name));
        found.map_or(&Self::Null, |(_, value)| value)
    }

    pub fn members(&self) -> &[(String, Self)] {
        if let Self::Object(members) = self { members } else { &[] }
    }

    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// As a table would hold it: null is empty, and a list or an object is its JSON.
    pub fn to_cell(&self) -> String {
        match self {
            Self::Null => String::new(),
            Self::Text(text) => trim(text).to_owned(),
            // A column with a gap turns its integers into 7.0, which is still the id 7.
            Self::Number(number) if number.is_f64() => {
                number.as_f64().unwrap_or_default().to_string()
            }
            other => serde_json::to_string(other).unwrap_or_default(),
        }
    }
}

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(flag) => flag.serialize(serializer),
            Self::Number(number) => number.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Object(members) => {
                serializer.collect_map(members.iter().map(|(key, value)| (key, value)))
            }
        }
    }
}

/// Takes a record; its error is "cause; remedy".
type Sink<'a> = &'a mut dyn FnMut(Json) -> Result<(), String>;

/// Reads one JSON value or a sequence of them. The items of a list at the top, or of a top object's
/// `features`, go to `sink` as they are read. Then `sink` gets each top object itself, in which
/// `features` is left as an empty list.
pub(crate) fn read_records(file: &str, text: &str, sink: Sink) -> Result<(), Error> {
    // RFC 8142 puts a record separator before each value.
    let text = if text.contains('\u{1e}') { &text.replace('\u{1e}', " ") } else { text };
    let mut refusal = None;
    let mut noting = |record| sink(record).inspect_err(|why| refusal = Some(why.clone()));
    let mut parser = serde_json::Deserializer::from_str(text);
    let mut read_all = || {
        while parser.end().is_err() {
            let top = Builder { sink: Some(&mut noting), is_top: true }.deserialize(&mut parser)?;
            if !matches!(top, Json::List(_)) {
                noting(top).map_err(serde_json::Error::custom)?;
            }
        }
        Ok::<(), serde_json::Error>(())
    };
    let Err(fault) = read_all() else { return Ok(()) };
    let cause = fault.to_string();
    let cause = cause.split(" at line ").next().unwrap_or_default();
    let message = match refusal {
        Some(why) if fault.line() == 0 => return Err(Error::in_file(file, why)),
        Some(why) => why,
        None if cause.starts_with("recursion") => {
            format!("values nest deeper than the limit of {MAX_NESTING}; flatten them")
        }
        None => format!(
            "the JSON is broken at column {} ({cause}); mend it or export it again",
            fault.column()
        ),
    };
    Err(Error::at_line(file, fault.line(), message))
}

struct Builder<'a> {
    /// Takes the items if this value is a list.
    sink: Option<Sink<'a>>,
    is_top: bool,
}

const PLAIN: Builder = Builder { sink: None, is_top: false };

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Json;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Json, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Json;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Json, E> {
        Ok(Json::Bool(flag))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Json, E> {
        Ok(Json::Number(number.into()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Json, E> {
        Ok(Json::Number(number.into()))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Json, E> {
        Ok(Number::from_f64(number).map_or(Json::Null, Json::Number))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json, E> {
        Ok(Json::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Json, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(PLAIN)? {
            match &mut self.sink {
                Some(sink) => sink(item).map_err(A::Error::custom)?,
                None => items.push(item),
            }
        }
        Ok(Json::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<Json, A::Error> {
        let mut members = Vec::new();
        while let Some(key) = object.next_key::<String>()? {
            let value = match &mut self.sink {
                Some(sink) if self.is_top && trim(&key).eq_ignore_ascii_case("features") => {
                    object.next_value_seed(Builder { sink: Some(&mut **sink), is_top: false })?
                }
                _ => object.next_value_seed(PLAIN)?,
            };
            members.push((key, value));
        }
        Ok(Json::Object(members))
    }
}
