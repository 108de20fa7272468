//! The table of single failures.

use std::fmt::Write;

use ringspan::{Element, Failure, Failures, Takeover};
use rustc_hash::FxHashMap;

use super::figures::{amount, count, printable, some_of};
use super::table::{Align, table};

/// The failures that cut off a site, worst first and at most `most_rows`; the rest are counted.
pub fn failures_text(failures: &Failures, most_rows: usize) -> String {
    let harmful = failures.failures.iter().filter(|failure| failure.sites > 0);
    // All the ducts along one street cut off the same sites, and share a row.
    let (mut alike, mut row_of): (Vec<(&Failure, usize)>, _) = (Vec::new(), FxHashMap::default());
    for failure in harmful.clone() {
        let row = match failure.element {
            Element::Duct { .. } => *row_of.entry(&failure.ranges).or_insert(alike.len()),
            _ => alike.len(),
        };
        match alike.get_mut(row) {
            Some((_, others)) => *others += 1,
            None => alike.push((failure, 0)),
        }
    }
    alike.truncate(most_rows);
    let row = |&(failure, others): &(&Failure, usize)| {
        let others = if others > 0 { format!(" or {}", count(others, "other")) } else { "".into() };
        vec![
            printable(&format!("{}{others}", failure.element)),
            amount(failure.sites as f64),
            amount(failure.demand),
            some_of(failures.cut_off(failure), failure.sites),
        ]
    };
    let rows: Vec<_> = alike.iter().map(row).collect();
    let columns = [
        ("Failure", Align::Left),
        ("Sites", Align::Right),
        ("Demand", Align::Right),
        ("Cut off", Align::Left),
    ];
    let mut text = if rows.is_empty() { String::new() } else { table(&columns, &rows) + "\n" };
    let (harmful, all) = (harmful.count(), failures.failures.len());
    let shown: usize = alike.iter().map(|(_, others)| 1 + others).sum();
    if harmful > shown {
        let more = count(harmful - shown, "more failure");
        let _ = writeln!(text, "Sites are also cut off by {more}; --all lists them.");
    }
    text += &takeovers_text(failures, most_rows);
    let harmless = amount((all - harmful) as f64);
    let _ = writeln!(text, "Nobody is cut off by {harmless} of {}.", count(all, "single failure"));
    if !failures.unserved.is_empty() {
        let unserved = failures.unserved.iter().map(String::as_str);
        let names = some_of(unserved, failures.unserved.len());
        let _ = writeln!(text, "Without a hub even when nothing fails: {names}.");
    }
    text
}

/// What each hub serves after the loss of another, where it takes over chains. The greatest loads
/// come first.
fn takeovers_text(failures: &Failures, most_rows: usize) -> String {
    let pairs = failures.failures.iter().map(|it| std::iter::repeat(it).zip(&it.takeovers));
    let mut takeovers: Vec<_> = pairs.flatten().collect();
    takeovers.retain(|(_, takeover)| takeover.demand > 0.0);
    takeovers.sort_by(|a, b| b.1.load.total_cmp(&a.1.load));
    let row = |&(failure, takeover): &(&Failure, &Takeover)| {
        let names = [failure.element.to_string(), takeover.hub.clone()].map(|it| printable(&it));
        let loads = [takeover.demand, takeover.load, takeover.usual_load].map(amount);
        names.into_iter().chain(loads).collect()
    };
    let rows: Vec<Vec<String>> = takeovers.iter().take(most_rows).map(row).collect();
    let columns = [
        ("Failure", Align::Left),
        ("Other hub", Align::Left),
        ("Takes over", Align::Right),
        ("Then serves", Align::Right),
        ("Usually", Align::Right),
    ];
    if rows.is_empty() {
        return String::new();
    }
    let mut text = table(&columns, &rows);
    text += "\nA chain counts half at each of its hubs while both work.\n";
    if takeovers.len() > rows.len() {
        let more = count(takeovers.len() - rows.len(), "more row");
        let _ = writeln!(text, "That table has {more}; --all lists them.");
    }
    text
}
