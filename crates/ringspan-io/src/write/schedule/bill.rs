//! The tables that only a priced design has.

use ringspan::Rules;

use super::Table;
use crate::Input;
use crate::write::plan::Plan;

pub(in crate::write) fn unfit_for_bill(input: &Input, rules: &Rules) -> Option<String> {
    (!rules.is_priced(input.instance())).then(|| {
        "a bill of quantities needs prices; give --cable-price, --cables or --dig-price".to_owned()
    })
}

pub(in crate::write) fn unfit_for_trenches(input: &Input, rules: &Rules) -> Option<String> {
    let has_ducts = input.instance().network().is_some();
    let has_trenches = rules.dig_price.is_some() || has_ducts && rules.is_priced(input.instance());
    (!has_trenches)
        .then(|| "trenches are listed only where they are priced; give --dig-price".into())
}

pub(super) fn bill<'a>(plan: &'a Plan<'a>) -> Option<Table<'a>> {
    let (design, lines) = (plan.design, plan.bill.as_ref()?);
    let mut table = Table::new("bill", "bill", lines.len());
    table.add("item", |row| lines[row].item.name());
    if !design.rules.cables.is_empty() {
        let listed = |row: usize| {
            design.rules.cables.iter().find(|cable| Some(&cable.name) == lines[row].cable.as_ref())
        };
        table.add("cable", |row| lines[row].cable.as_deref());
        table.add("capacity", move |row| Some(listed(row)?.capacity));
    }
    table.add("count", |row| lines[row].count);
    table.add("length", |row| lines[row].length);
    table.add("unit", |row| lines[row].length.and(design.unit.as_deref()));
    table.add("price", |row| lines[row].price);
    table.add("cost", |row| lines[row].cost);
    table.add("currency", |_| design.rules.currency.as_deref());
    Some(table)
}

/// A row for each of [`Design::trenches`](ringspan::Design::trenches).
pub(super) fn trenches<'a>(plan: &'a Plan<'a>) -> Option<Table<'a>> {
    let (design, trenches) = (plan.design, &plan.design.trenches);
    plan.bill.as_ref()?;
    let mut table = Table::new("trenches", "trench", trenches.len());
    table.add("item", |row| design.item_of(&trenches[row]).name());
    table.add("from", |row| trenches[row].route.first().map(String::as_str));
    table.add("to", |row| trenches[row].route.last().map(String::as_str));
    table.add("length", |row| trenches[row].length);
    table.add("price", |row| trenches[row].price);
    table.add("cost", |row| trenches[row].cost);
    table.add("cables", |row| trenches[row].cables);
    if plan.instance.network().is_some() {
        table.add("route", |row| trenches[row].route.join(" > "));
    }
    Some(table)
}

/// All ducts that exist, used or not, as one row; for GIS formats.
pub(in crate::write) fn existing<'a>(plan: &'a Plan<'a>) -> Table<'a> {
    let ducts = plan.instance.network().map_or(&[][..], |network| network.ducts());
    let existing = plan.existing_ducts();
    let length: f64 = existing.iter().map(|&duct| ducts[duct].length).sum();
    let mut table = Table::new("existing", "existing", usize::from(!existing.is_empty()));
    table.add("length", move |_| length);
    table
}
