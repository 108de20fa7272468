//! What a heading says of a price: whether it is one, and for which unit of length.

use serde::{Deserialize, Serialize};

use super::columns::{Heading, unit_in};
use super::{Table, names, numbers};
use crate::error::quoted;
use crate::input::Remarks;

/// How much a column looks like a price.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Likeness {
    None,
    /// It speaks of a cost, which in a routing table is a length or a time.
    Cost,
    Price,
    /// It speaks of a price or a cost, and of digging.
    Digging,
}

pub(crate) fn likeness(heading: &str) -> Likeness {
    // The words in brackets count too, as in `cost (EUR/m)`.
    let words = Heading::new(&heading.replace(['(', '['], " "));
    let has = |names: &str| names.split('|').any(|name| words.words().iter().any(|it| it == name));
    let is_cost = has(names::COST_WORDS);
    let is_money = has(names::PRICE_WORDS) || heading.contains(['€', '$', '£']);
    if (is_cost || is_money) && has(names::DIGGING_WORDS) || words.is(names::DIGGING_COSTS) {
        Likeness::Digging
    } else if is_money || is_cost && has(names::RATE_WORDS) {
        Likeness::Price
    } else if is_cost {
        Likeness::Cost
    } else {
        Likeness::None
    }
}

/// Whether a cell may be an amount of money, with or without a sign for its currency.
pub(crate) fn is_amount(cell: &str) -> bool {
    numbers::is_one(cell.trim_matches(|it: char| !it.is_ascii_digit()))
}

pub(crate) fn likeness_of_column(table: &Table, column: usize) -> Likeness {
    match likeness(&table.headings[column]) {
        found if found > Likeness::None && table.column(column).any(is_amount) => found,
        _ => Likeness::None,
    }
}

/// The metres in a unit of length.
pub(crate) fn metres_in(unit: &str) -> Option<f64> {
    match unit_in(unit)? {
        "km" => Some(1000.0),
        "ft" => Some(0.3048),
        "mi" => Some(1609.344),
        _ => Some(1.0),
    }
}

/// What turns the prices under `heading` into prices for each `unit`.
pub(crate) fn factor(file: &str, heading: &str, unit: Option<&str>, remarks: &mut Remarks) -> f64 {
    let Some(own) = unit_in(heading) else { return 1.0 };
    if let Some((wanted, own)) = unit.and_then(metres_in).zip(metres_in(own)) {
        return wanted / own;
    }
    // Lengths of unknown unit are mostly metres.
    if own != "m" {
        remarks.warn(format!(
            "{file}: {} is taken as the price of one unit of length, as that unit is unknown; name \
             it with --unit m, km, ft or mi",
            quoted(heading)
        ));
    }
    1.0
}

/// Twelve digits drop the noise of a conversion.
pub(crate) fn converted(price: f64, factor: f64) -> f64 {
    if factor == 1.0 { price } else { format!("{:.11e}", price * factor).parse().unwrap_or(price) }
}
