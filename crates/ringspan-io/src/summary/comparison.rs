//! The table of a comparison.

use std::fmt::Write;

use ringspan::{Comparison, Outcome, Row};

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
        let figures = row.outcome.as_ref().map(figures);
        rows.extend(figures.map(|figures| setting.into_iter().chain(figures).collect()));
    }
    let gap = if reasons.is_empty() { "" } else { "\n" };
    if rows.is_empty() { reasons } else { table(&columns, &rows) + gap + &reasons }
}

/// The currency of a priced comparison, and otherwise the unit of length.
fn cost_unit(comparison: &Comparison) -> Option<&str> {
    if comparison.priced { comparison.currency.as_deref() } else { comparison.unit.as_deref() }
}

fn setting(row: &Row) -> [String; 3] {
    [row.topology.to_string(), row.method.to_string(), row.capacity.map(amount).unwrap_or_default()]
}

fn figures(outcome: &Outcome) -> Vec<String> {
    let extra = match (outcome.extra_cost, outcome.extra_fraction) {
        (Some(extra), Some(share)) => format!("{} ({:+.0}%)", amount(extra), share * 100.0),
        (Some(extra), None) => amount(extra),
        (None, _) => String::new(),
    };
    let worst = match &outcome.worst_failure {
        Some(worst) => format!("{}, demand {}", count(worst.sites, "site"), amount(worst.demand)),
        None => "nobody".into(),
    };
    let gap = if outcome.optimal { "optimal".into() } else { percent_at_most(outcome.gap) };
    let amounts = [Some(outcome.groups as f64), outcome.length, Some(outcome.cost)];
    amounts.into_iter().flatten().map(amount).chain([extra, gap, worst]).collect()
}
