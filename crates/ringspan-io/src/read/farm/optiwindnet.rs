//! OptiWindNet's location files.

use super::spots::{Farm, Spot};
use crate::error::quoted;
use crate::read::json::Json;

pub(super) fn recognises(document: &Json) -> bool {
    document.members().iter().any(|(key, _)| key == "TURBINES")
}

/// The error is "cause; remedy".
pub(super) fn read(document: &Json) -> Result<Farm, String> {
    let axes = match document.get("COORDINATE_FORMAT").to_cell().as_str() {
        "" | "latlon" => ["lat", "lon"],
        "planar" => ["x", "y"],
        other => {
            return Err(format!(
                "COORDINATE_FORMAT is {}; write `latlon` or `planar`",
                quoted(other)
            ));
        }
    };
    let mut turbines = spots(document.get("TURBINES"), "TURBINES")?;
    note_powers(&mut turbines, document.get("TURBINE"));
    let substations = spots(document.get("SUBSTATIONS"), "SUBSTATIONS")?;
    Ok(Farm { turbines, substations, axes, crs: None, detail: "power_MW" })
}

/// A section is a list, or text with a line for each entry: perhaps a label, then two coordinates.
pub(super) fn spots(entries: &Json, section: &str) -> Result<Vec<Spot>, String> {
    let words = |line: &str| -> Vec<String> {
        let words = line.split(|letter: char| letter.is_whitespace() || ",;[]()".contains(letter));
        words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
    };
    let of_item = |item: &Json| match item {
        Json::List(parts) => parts.iter().map(Json::to_cell).collect(),
        line => words(&line.to_cell()),
    };
    let entries: Vec<Vec<String>> = match entries {
        Json::List(items) => items.iter().map(of_item).collect(),
        text => text.to_cell().lines().map(words).filter(|words| !words.is_empty()).collect(),
    };
    let spot = |(number, entry): (usize, Vec<String>)| match &entry[..] {
        [label @ .., first, second] if label.len() <= 1 => Ok(Spot {
            label: label.concat(),
            coordinates: [first.clone(), second.clone()],
            ..Spot::default()
        }),
        _ => Err(format!(
            "entry {number} of {section} is {}; write a label and two coordinates, with no space \
             within any",
            quoted(&entry.join(" "))
        )),
    };
    (1..).zip(entries).map(spot).collect()
}

/// One model serves all turbines. Of several, each takes those with its `prefix`, or the next `qty`.
fn note_powers(turbines: &mut [Spot], models: &Json) {
    let mut counted = models.items().iter().flat_map(|model| {
        std::iter::repeat_n(model, model.get("qty").to_cell().parse().unwrap_or(0))
    });
    let prefixed: Vec<_> = (models.items().iter())
        .map(|model| (model.get("prefix").to_cell(), model))
        .filter(|(prefix, _)| !prefix.is_empty())
        .collect();
    for turbine in turbines {
        let by_prefix = prefixed.iter().find(|(prefix, _)| turbine.label.starts_with(prefix));
        let model = if prefixed.is_empty() { counted.next() } else { by_prefix.map(|it| it.1) };
        let power = model.unwrap_or(models).get("power_MW").to_cell();
        turbine.detail = power.parse::<f64>().map(|it| it.to_string()).unwrap_or_default();
    }
}
