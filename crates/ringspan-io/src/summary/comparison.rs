//! The table of a comparison.

use std::fmt::Write;

use ringspan::{Comparison, Failure, Outcome, Row};

use super::figures::{amount, count, percent_at_most, printable, titled};
use super::table::{Align, table};

/// A line for each design, and below them the reason for each that is missing.
pub fn comparison_text(comparison: &Comparison) -> String {
    let cost = titled("Cost", cost_unit(comparison));
    let length = titled("Cable", comparison.unit.as_deref());
    let mut columns = vec![
        ("Topology", Align::Left),
        ("Method", Align::Left),
        ("Capacity", Align::Right),
        ("Groups", Align::Right),
        (cost.as_str(), Align::Right),
        ("Over tree", Align::Right),
        ("Gap", Align::Right),
        ("Worst failure", Align::Left),
    ];
    if comparison.has_homings() {
        columns.insert(6, ("Over single", Align::Right));
        columns.push(("Loss of a hub", Align::Left));
    }
    if comparison.priced {
        columns.insert(4, (&length, Align::Right));
    }
    let mut rows = Vec::new();
    let mut reasons = String::new();
    for row in &comparison.rows {
        let setting = setting(row);
        if let Some(reason) = &row.reason {
            let [topology, method, capacity] = &setting;
            let reason = printable(reason);
            let _ = writeln!(reasons, "No {topology} by {method} at capacity {capacity}: {reason}");
        }
        let figures = row.outcome.as_ref().map(|it| figures(it, comparison.has_homings()));
        rows.extend(figures.map(|figures| setting.into_iter().chain(figures).collect()));
    }
    let gap = if reasons.is_empty() { "" } else { "\n" };
    if rows.is_empty() { reasons } else { table(&columns, &rows) + gap + &reasons }
}

/// The currency of a priced comparison, and otherwise the unit of length.
fn cost_unit(comparison: &Comparison) -> Option<&str> {
    if comparison.priced { comparison.currency.as_deref() } else { comparison.unit.as_deref() }
}

/// The topology, and the homing where that is compared.
pub(crate) fn shape(row: &Row) -> String {
    row.homing.map_or_else(|| row.topology.to_string(), |it| format!("{}, {it}", row.topology))
}

fn setting(row: &Row) -> [String; 3] {
    [shape(row), row.method.to_string(), row.capacity.map(amount).unwrap_or_default()]
}

fn figures(outcome: &Outcome, has_homings: bool) -> Vec<String> {
    let gap = if outcome.optimal { "optimal".into() } else { percent_at_most(outcome.gap) };
    let words = [
        Some(extra(outcome.extra_cost, outcome.extra_fraction)),
        has_homings.then(|| extra(outcome.homing_cost, outcome.homing_fraction)),
        Some(gap),
        Some(cut_off(outcome.worst_failure.as_ref())),
        outcome.worst_hub_failure.as_ref().filter(|_| has_homings).map(loss_of_hub),
    ];
    let amounts = [Some(outcome.groups as f64), outcome.length, Some(outcome.cost)];
    amounts.into_iter().flatten().map(amount).chain(words.into_iter().flatten()).collect()
}

fn extra(cost: Option<f64>, fraction: Option<f64>) -> String {
    match (cost, fraction) {
        (Some(extra), Some(share)) => format!("{} ({:+.0}%)", amount(extra), share * 100.0),
        (Some(extra), None) => amount(extra),
        (None, _) => String::new(),
    }
}

fn cut_off(failure: Option<&Failure>) -> String {
    match failure.filter(|failure| failure.sites > 0) {
        Some(worst) => format!("{}, demand {}", count(worst.sites, "site"), amount(worst.demand)),
        None => "nobody".into(),
    }
}

fn loss_of_hub(failure: &Failure) -> String {
    let takeover = failure.busiest_takeover();
    let load =
        takeover.map(|it| format!("; {} then serves {}", printable(&it.hub), amount(it.load)));
    cut_off(Some(failure)) + &load.unwrap_or_default()
}
