//! The money of a priced design, and its bill of quantities.

use ringspan::{BillItem, BillLine, Costs, Design};

use super::figures::{aligned, amount, printable, titled};
use super::table::{Align, table};

/// What a planner calls an item.
pub(crate) fn item_label(item: BillItem) -> &'static str {
    match item {
        BillItem::Cable => "Cable",
        BillItem::NewTrench => "New trench",
        BillItem::ExistingDuct => "Existing duct",
        BillItem::BuiltTrench => "Built trench",
        BillItem::Groups => "Groups",
        other => other.name(),
    }
}

/// What a planner calls a type of cable. Its name is often no more than a number.
pub(crate) fn cable_label(name: &str) -> String {
    let says_so = name.to_lowercase().contains("cable");
    format!("{}{}", if says_so { "" } else { "Cable " }, printable(name))
}

/// The parts of a cost after a colon; nothing if it is all cable.
pub(super) fn parts(costs: &Costs) -> String {
    let others = [(costs.digging, "digging"), (costs.groups, "groups")];
    let others = others.into_iter().filter(|part| part.0 != 0.0);
    let others: String =
        others.map(|(cost, what)| format!(", {} for {what}", amount(cost))).collect();
    if others.is_empty() { others } else { format!(": {} for cable{others}", amount(costs.cable)) }
}

/// The bill as people read it: the headings, a row for each line, and the total.
pub(crate) fn bill_rows(design: &Design) -> Option<Vec<Vec<String>>> {
    let bill = design.bill()?;
    let label = |line: &BillLine| match &line.cable {
        Some(name) => cable_label(name),
        None => item_label(line.item).to_owned(),
    };
    let column = |figure: fn(&BillLine) -> Option<f64>, total| {
        aligned(&bill.iter().map(figure).chain([total]).collect::<Vec<_>>())
    };
    let price = |line: &BillLine| line.price.map_or("various".to_owned(), amount);
    let columns = [
        ("Item".to_owned(), bill.iter().map(label).chain(["Total".to_owned()]).collect()),
        ("Count".to_owned(), column(|line| Some(line.count as f64), None)),
        (titled("Length", design.unit.as_deref()), column(|line| line.length, None)),
        ("Price".to_owned(), bill.iter().map(price).chain([String::new()]).collect()),
        (
            titled("Cost", design.rules.currency.as_deref()),
            column(|line| Some(line.cost), Some(design.cost)),
        ),
    ];
    let headings = columns.iter().map(|column| column.0.clone()).collect();
    let row = |row: usize| columns.iter().map(|column| column.1[row].clone()).collect();
    Some([headings].into_iter().chain((0..=bill.len()).map(row)).collect())
}

/// The bill as a table after an empty line; nothing unless the design is priced.
pub(super) fn bill_text(design: &Design) -> String {
    let Some(rows) = bill_rows(design) else { return String::new() };
    let aligns = [Align::Left].into_iter().chain(std::iter::repeat(Align::Right));
    let columns: Vec<_> = rows[0].iter().map(String::as_str).zip(aligns).collect();
    format!("\nBill of quantities\n{}", table(&columns, &rows[1..]))
}
