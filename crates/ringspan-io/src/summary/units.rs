//! Which figures of a design are lengths, and which are money.

use ringspan::{Design, Link};

use super::figures::{amount, with_unit};

/// The currency of a priced design, and otherwise the unit of length.
pub(crate) fn cost_unit(design: &Design) -> Option<&str> {
    if design.costs.is_some() { design.rules.currency.as_deref() } else { design.unit.as_deref() }
}

pub(super) fn as_cost(value: f64, design: &Design) -> String {
    with_unit(amount(value), cost_unit(design))
}

pub(super) fn as_length(value: f64, design: &Design) -> String {
    with_unit(amount(value), design.unit.as_deref())
}

/// A link that states no length is of a design without prices, where its cost is its length.
pub(crate) fn link_length(link: &Link) -> f64 {
    link.length.unwrap_or(link.cost)
}

/// The length of the links that were added to the earlier design, if there is one.
pub(crate) fn added_length(design: &Design) -> Option<f64> {
    let changes = design.changes.as_ref()?;
    Some(match design.costs {
        Some(_) => changes.added.iter().map(link_length).sum(),
        None => changes.new_cable,
    })
}
