//! The table of single failures.

use std::fmt::Write;

use ringspan::{Failure, Failures};

use super::figures::{amount, count, printable, some_of};
use super::table::{Align, table};

/// The failures that cut off a site, worst first and at most `most_rows`; the rest are counted.
pub fn failures_text(failures: &Failures, most_rows: usize) -> String {
    let harmful = failures.failures.iter().filter(|failure| failure.sites > 0);
    let row = |failure: &Failure| {
        vec![
            printable(&failure.element.to_string()),
            amount(failure.sites as f64),
            amount(failure.demand),
            some_of(failures.cut_off(failure), failure.sites),
        ]
    };
    let rows: Vec<_> = harmful.clone().take(most_rows).map(row).collect();
    let columns = [
        ("Failure", Align::Left),
        ("Sites", Align::Right),
        ("Demand", Align::Right),
        ("Cut off", Align::Left),
    ];
    let mut text = if rows.is_empty() { String::new() } else { table(&columns, &rows) + "\n" };
    let (harmful, all) = (harmful.count(), failures.failures.len());
    if harmful > rows.len() {
        let more = count(harmful - rows.len(), "more failure");
        let _ = writeln!(text, "Sites are also cut off by {more}; --all lists them.");
    }
    let harmless = amount((all - harmful) as f64);
    let _ = writeln!(text, "Nobody is cut off by {harmless} of {}.", count(all, "single failure"));
    if !failures.unserved.is_empty() {
        let unserved = failures.unserved.iter().map(String::as_str);
        let names = some_of(unserved, failures.unserved.len());
        let _ = writeln!(text, "Without a hub even when nothing fails: {names}.");
    }
    text
}
