//! What the verifier found.

use std::fmt::Write;

use ringspan::{Design, Verdict};

use super::design::{in_unit, shape};
use super::figures::{count, printable};

/// Whether `design` is valid, what it costs, and a line for each broken rule.
pub fn verdict_text(design: &Design, verdict: &Verdict) -> String {
    let cost = in_unit(verdict.cost, design);
    let mut text = if verdict.valid {
        format!("Valid: {}, cost {cost}\n", count(verdict.groups, shape(&design.rules)))
    } else {
        format!("Invalid as {}s, cost {cost}\n", shape(&design.rules))
    };
    for violation in &verdict.violations {
        let _ = writeln!(text, "  {}: {}", violation.rule, printable(&violation.message));
    }
    for note in &verdict.notes {
        let _ = writeln!(text, "Note: {}", printable(note));
    }
    text
}
