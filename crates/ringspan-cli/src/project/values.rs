//! An option's value in its three forms: TOML, the words of a command line, and JSON.

use std::any::TypeId;
use std::error::Error;
use std::ffi::{OsStr, OsString};
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command};
use serde_json::{Value as Json, json};
use toml_edit::{Item, Value};

use crate::args::values::Limit;

/// The words that `item` stands for. The error is "cause; remedy".
pub(super) fn words_of(argument: &Arg, item: &Item) -> Result<Vec<String>, String> {
    let is = |name: &str| argument.get_value_names().is_some_and(|names| names[0] == name);
    let is_flag = argument.get_value_parser().type_id() == TypeId::of::<bool>();
    let word = |value: Option<&Value>| match value {
        Some(Value::Boolean(flag)) if is_flag => Ok(flag.value().to_string()),
        _ if is_flag => Err("it is a flag; give true or false, without quotes".to_owned()),
        Some(Value::String(text)) => Ok(text.value().clone()),
        Some(Value::Integer(number)) => Ok(number.value().to_string()),
        Some(Value::Float(number)) => Ok(number.value().to_string()),
        _ => Err("it takes one value; give a number, or text in quotes".to_owned()),
    };
    let joined = |list: &toml_edit::Array| {
        Ok(list.iter().map(Some).map(word).collect::<Result<Vec<_>, String>>()?.join(","))
    };
    if let Some(table) = item.as_table_like().filter(|_| is("LIST")) {
        let pair = |(key, item): (&str, &Item)| Ok(format!("{key}={}", word(item.as_value())?));
        return Ok(vec![table.iter().map(pair).collect::<Result<Vec<_>, String>>()?.join(",")]);
    }
    match item.as_array() {
        Some(list) if is("A,B") && list.iter().any(|it| it.is_float() || it.is_integer()) => {
            Ok(vec![joined(list)?])
        }
        Some(list) if is_repeatable(argument) => (list.iter())
            .map(|it| it.as_array().filter(|_| is("A,B")).map_or_else(|| word(Some(it)), joined))
            .collect(),
        Some(list) if is("LIST") => Ok(vec![joined(list)?]),
        _ => Ok(vec![word(item.as_value())?]),
    }
}

/// What the option's own parser makes of `words`: numbers where it reads numbers, and else text.
pub(super) fn json_of(argument: &Arg, words: &[OsString]) -> Result<Json, String> {
    let mut values = Vec::new();
    for word in words {
        values.extend(parsed(&parse(argument, word)?)?);
    }
    Ok(if is_repeatable(argument) { Json::Array(values) } else { values.pop().unwrap_or_default() })
}

pub(super) fn toml_of(json: &Json) -> Value {
    /// Up to here, every whole number is a float too.
    const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    match (json, json.as_i64(), json.as_f64()) {
        (Json::Array(all), ..) => Value::Array(all.iter().map(toml_of).collect()),
        (Json::Bool(flag), ..) => Value::from(*flag),
        (Json::String(text), ..) => Value::from(text),
        (_, Some(whole), _) => Value::from(whole),
        (.., Some(it)) if it.fract() == 0.0 && it.abs() < EXACT => Value::from(it as i64),
        (.., Some(it)) if json.is_f64() => Value::from(it),
        // TOML's integers do not reach the highest seeds.
        _ => Value::from(json.to_string()),
    }
}

fn is_repeatable(argument: &Arg) -> bool {
    matches!(argument.get_action(), ArgAction::Append)
}

/// Runs the option's parser, which clap offers only within a command.
fn parse(argument: &Arg, word: &OsStr) -> Result<ArgMatches, String> {
    let alone = (Arg::new("value").value_parser(argument.get_value_parser().clone()))
        .value_delimiter(argument.get_value_delimiter());
    let line = [OsStr::new("ringspan"), OsStr::new("--"), word];
    Command::new("ringspan").arg(alone).try_get_matches_from(line).map_err(|error| {
        let why = error.source().map_or_else(|| "give a value".to_owned(), ToString::to_string);
        format!("`{}` makes no sense: {why}", word.display())
    })
}

fn parsed(matches: &ArgMatches) -> Result<Vec<Json>, String> {
    fn each<T: Clone + Send + Sync + 'static>(
        matches: &ArgMatches,
        convert: fn(&T) -> Json,
    ) -> Option<Vec<Json>> {
        Some(matches.try_get_many("value").ok()??.map(convert).collect())
    }
    macro_rules! as_they_are {
        ($($kind:ty),*) => { None$(.or_else(|| each::<$kind>(matches, |it| json!(it))))* };
    }
    fn limit<T: Into<Json> + Copy>(limit: &Limit<T>) -> Json {
        limit.0.map_or_else(|| json!("none"), Into::into)
    }
    let ranges = matches.try_get_many::<Vec<f64>>("value").ok().flatten();
    let typed = as_they_are!(bool, u8, u16, u64, usize, f64, [f64; 2])
        .or_else(|| each(matches, limit::<f64>))
        .or_else(|| each(matches, limit::<usize>))
        .or_else(|| each(matches, |time: &Duration| json!(time.as_secs_f64())))
        .or_else(|| Some(ranges?.flatten().map(|it| json!(it)).collect()));
    let text = |word: &OsStr| {
        let text = word.to_str().map(Json::from);
        text.ok_or_else(|| format!("`{}` is no Unicode; rename it", word.display()))
    };
    typed.map_or_else(|| matches.get_raw("value").into_iter().flatten().map(text).collect(), Ok)
}
