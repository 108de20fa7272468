//! What the verifier found.

use std::fmt::Write;

use ringspan::{Design, Verdict};

use super::bill::parts;
use super::chains::{count_of_shapes, shapes};
use super::figures::{amount, printable, with_unit};

/// Whether `design` is valid, what it costs, and a line for each broken rule.
pub fn verdict_text(design: &Design, verdict: &Verdict) -> String {
    let cost = match &verdict.costs {
        Some(costs) => {
            with_unit(amount(verdict.cost), design.rules.currency.as_deref()) + &parts(costs)
        }
        None => with_unit(amount(verdict.cost), design.unit.as_deref()),
    };
    let mut text = if verdict.valid {
        format!("Valid: {}, cost {cost}\n", count_of_shapes(verdict.groups, &design.rules))
    } else {
        format!("Invalid as {}, cost {cost}\n", shapes(&design.rules))
    };
    for violation in &verdict.violations {
        let _ = writeln!(text, "  {}: {}", violation.rule, printable(&violation.message));
    }
    for note in &verdict.notes {
        let _ = writeln!(text, "Note: {}", printable(note));
    }
    text
}
