//! A comparison as a table.

use ringspan::Comparison;

use super::Table;

pub(in crate::write) fn table(comparison: &Comparison) -> Table<'_> {
    let rows = &comparison.rows;
    let outcome = |row: usize| rows[row].outcome.as_ref();
    let worst = move |row| Some(outcome(row)?.worst_failure.as_ref());
    let mut table = Table::new("comparison", "row", rows.len());
    table.add("topology", |row| rows[row].topology.name());
    if comparison.has_homings() {
        table.add("homing", |row| rows[row].homing.map(|homing| homing.name()));
    }
    table.add("method", |row| rows[row].method.name());
    table.add("capacity", |row| rows[row].capacity);
    table.add("groups", move |row| Some(outcome(row)?.groups));
    table.add("cost", move |row| Some(outcome(row)?.cost));
    if comparison.priced {
        table.add("cable_cost", move |row| Some(outcome(row)?.costs?.cable));
        table.add("digging_cost", move |row| Some(outcome(row)?.costs?.digging));
        table.add("groups_cost", move |row| Some(outcome(row)?.costs?.groups));
        table.add("length", move |row| outcome(row)?.length);
    }
    table.add("lower_bound", move |row| Some(outcome(row)?.lower_bound));
    table.add("gap", move |row| Some(outcome(row)?.gap));
    table.add("optimal", move |row| Some(outcome(row)?.optimal));
    table.add("guarantee", move |row| outcome(row)?.guarantee);
    table.add("extra_cost", move |row| outcome(row)?.extra_cost);
    table.add("extra_fraction", move |row| outcome(row)?.extra_fraction);
    table.add("worst_sites", move |row| Some(worst(row)?.map_or(0, |it| it.sites)));
    table.add("worst_demand", move |row| Some(worst(row)?.map_or(0.0, |it| it.demand)));
    if comparison.has_homings() {
        let hub = move |row| outcome(row)?.worst_hub_failure.as_ref();
        table.add("homing_cost", move |row| outcome(row)?.homing_cost);
        table.add("homing_fraction", move |row| outcome(row)?.homing_fraction);
        table.add("hub_sites", move |row| Some(hub(row)?.sites));
        table.add("hub_demand", move |row| Some(hub(row)?.demand));
        table.add("takeover_load", move |row| Some(hub(row)?.busiest_takeover()?.load));
    }
    table.add("unit", |_| comparison.unit.as_deref());
    if comparison.priced {
        table.add("currency", |_| comparison.currency.as_deref());
    }
    table.add("reason", |row| rows[row].reason.as_deref());
    table
}
