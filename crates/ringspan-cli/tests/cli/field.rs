//! Files as other tools write them: every row of `data/field/expected.csv`.

use std::collections::{HashMap, HashSet};
use std::process::Command;

use serde_json::Value;

use crate::workplace::Ran;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/field");
const DEFAULTS: [[&str; 2]; 3] =
    [["--topology", "hub-ring"], ["--capacity", "9"], ["--iterations", "300"]];

type Row = HashMap<String, String>;

fn solve(row: &Row) -> Ran {
    let pieces = row["arguments"].split('"').zip([false, true].into_iter().cycle());
    let mut arguments: Vec<&str> = Vec::new();
    for (piece, is_quoted) in pieces {
        if is_quoted { arguments.push(piece) } else { arguments.extend(piece.split_whitespace()) }
    }
    let defaults = DEFAULTS.iter().filter(|[option, _]| !arguments.contains(option)).flatten();
    let mut command = Command::new(env!("CARGO_BIN_EXE_ringspan"));
    command.current_dir(FOLDER).args(["solve", "--json"]).args(&arguments).args(defaults);
    command.output().unwrap().into()
}

/// Whether standard error holds one of the phrases, other than in a file's name.
fn says(ran: &Ran, phrases: &str) -> bool {
    let is_file = |word: &str| matches!(word.as_bytes(), [b'0'..=b'9', b'0'..=b'9', b'-', ..]);
    let words: Vec<&str> = ran.err.split_whitespace().filter(|word| !is_file(word)).collect();
    let said = words.join(" ").to_lowercase();
    !phrases.is_empty() && phrases.to_lowercase().split('|').any(|phrase| said.contains(phrase))
}

fn fault(row: &Row) -> Option<String> {
    let ran = solve(row);
    if ran.status == Some(2) && says(&ran, &row["or_refuses"]) {
        return None;
    } else if ran.status != Some(0) {
        return Some(format!("exit status {:?}: {}", ran.status, ran.err));
    } else if !row["warns"].is_empty() && !says(&ran, &row["warns"]) {
        return Some(format!("no warning says {}", row["warns"]));
    }
    let design = ran.json();
    let items = |list: &Value| list.as_array().cloned().unwrap_or_default();
    let exposed: HashSet<Value> =
        items(&design["exposed"]).iter().flat_map(|run| items(&run["sites"])).collect();
    let found = [
        ("cost", design["cost"].as_f64().unwrap()),
        ("exposed", exposed.len() as f64),
        ("groups", items(&design["groups"]).len() as f64),
    ];
    found.into_iter().filter(|(column, _)| !row[*column].is_empty()).find_map(|(column, value)| {
        let right: f64 = row[column].parse().unwrap();
        let tolerance = if column == "cost" { 0.004 * right + 0.01 } else { 0.0 };
        ((value - right).abs() > tolerance).then(|| format!("{column} is {value}, not {right}"))
    })
}

#[test]
fn every_file_gives_its_right_design() {
    let mut table = csv::Reader::from_path(format!("{FOLDER}/expected.csv")).unwrap();
    let rows: Vec<Row> = table.deserialize().map(Result::unwrap).collect();
    let describe = |row: &Row| Some(format!("{}, {}: {}", row["case"], row["kind"], fault(row)?));
    let faults: Vec<String> = rows.iter().filter_map(describe).collect();
    assert!(!rows.is_empty() && faults.is_empty(), "{}", faults.join("\n"));
}
