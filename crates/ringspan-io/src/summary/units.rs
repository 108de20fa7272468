//! Which figures of a design are lengths, and which are money.

use ringspan::{Design, Group, Link};

use super::figures::{amount, with_unit};
pub(crate) use crate::repricing::is_priced;

/// The currency of a priced design, and otherwise the unit of length.
pub(super) fn cost_unit(design: &Design) -> Option<&str> {
    if is_priced(design) { design.rules.currency.as_deref() } else { design.unit.as_deref() }
}

pub(super) fn as_cost(value: f64, design: &Design) -> String {
    with_unit(amount(value), cost_unit(design))
}

pub(super) fn as_length(value: f64, design: &Design) -> String {
    with_unit(amount(value), design.unit.as_deref())
}

/// The length of one of the design's links; NaN if it states only money.
pub(crate) fn link_length(link: &Link, design: &Design) -> f64 {
    link.length.unwrap_or(if is_priced(design) { f64::NAN } else { link.cost })
}

pub(crate) fn group_length(group: &Group, design: &Design) -> f64 {
    group.links.iter().map(|link| link_length(link, design)).sum()
}

/// The length of the links that were added to the earlier design, if there is one.
pub(crate) fn added_length(design: &Design) -> Option<f64> {
    let changes = design.changes.as_ref()?;
    Some(match is_priced(design) {
        true => changes.added.iter().map(|link| link_length(link, design)).sum(),
        false => changes.new_cable,
    })
}
