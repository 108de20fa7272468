//! Lower bounds by name.

use ringspan::{Bounds, Rules};

use super::chains::shapes;
use super::figures::{amount_at_least, with_unit};
use super::table::{Align, table};
use crate::Input;

/// The highest bound in a sentence, and a line for each.
pub fn bounds_text(input: &Input, rules: &Rules, bounds: &Bounds) -> String {
    let row = |(&name, &bound): (&&str, &f64)| {
        let rests_on = match name {
            "mst" => "the minimum spanning tree",
            "spoke" => "each site's share of its way to the hub",
            "radial" => "the way to the hub and the cost among neighbours together",
            "load" => "the cable that each link needs for its load",
            "strong" => "the price of whole groups",
            "digging" => "the ducts that must be dug to reach every site",
            "sum" => "the digging, and the best bound for cable and groups",
            _ => "",
        };
        vec![name.to_owned(), amount_at_least(bound), rests_on.to_owned()]
    };
    let rows: Vec<_> = bounds.by_name.iter().map(row).collect();
    let instance = input.instance();
    let unit = if rules.is_priced(instance) { rules.currency.as_deref() } else { instance.unit() };
    format!(
        "No design of {} costs less than {}\n\n{}",
        shapes(rules),
        with_unit(amount_at_least(bounds.lower_bound), unit),
        table(&[("Bound", Align::Left), ("Value", Align::Right), ("From", Align::Left)], &rows),
    )
}
