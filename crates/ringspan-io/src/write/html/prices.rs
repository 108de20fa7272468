//! What the page of a priced design adds: data for its script, and the bill of quantities.

use std::io::{self, Write};

use ringspan::Design;
use serde::Serialize;

use crate::summary::bill::{bill_rows, item_label};
use crate::write::inks::{EXISTING_DUCT, TRENCHES};
use crate::write::scene::Scene;
use crate::write::text::Escaped;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Prices<'a> {
    currency: Option<&'a str>,
    /// Each with its name and its width, as a multiple of a plain link's.
    cable_types: Vec<(&'a str, f64)>,
    link_type: &'a [usize],
    link_load: Vec<Option<f64>>,
    link_cost: Vec<f64>,
    group_cost: Vec<f64>,
    /// Each kind of trench with its label, and the colours of its edge and its inside.
    kinds: Vec<[&'static str; 3]>,
    trenches: Vec<Trench<'a>>,
    margin: f64,
    existing_ducts: Vec<usize>,
    existing_colour: &'static str,
}

#[derive(Serialize)]
struct Trench<'a> {
    kind: usize,
    course: &'a [usize],
    lanes: usize,
    ducts: Vec<usize>,
    price: f64,
}

impl<'a> Prices<'a> {
    pub fn of(scene: &'a Scene) -> Option<Self> {
        let (plan, works, design) = (scene.plan, &scene.works, scene.plan.design);
        plan.bill.as_ref()?;
        let trenches = design.trenches.iter().zip(&works.bands).map(|(trench, band)| Trench {
            kind: TRENCHES.iter().position(|ink| ink.item == band.item).unwrap_or(0),
            course: &band.course,
            lanes: band.lanes,
            ducts: plan.instance.network().and_then(|it| it.ducts_in(trench)).unwrap_or_default(),
            price: trench.price,
        });
        Some(Self {
            currency: design.rules.currency.as_deref(),
            cable_types: works.cable_types.iter().map(|it| (it.name, it.width)).collect(),
            link_type: &works.type_of,
            link_load: plan.cables.iter().map(|cable| cable.link.load).collect(),
            link_cost: plan.cables.iter().map(|cable| cable.link.cost).collect(),
            group_cost: design.groups.iter().map(|group| group.cost).collect(),
            kinds: TRENCHES.iter().map(|it| [item_label(it.item), it.edge, it.inside]).collect(),
            trenches: trenches.collect(),
            margin: works.margin,
            existing_ducts: plan.existing_ducts(),
            existing_colour: EXISTING_DUCT,
        })
    }
}

/// The panel that holds the bill; nothing unless the design is priced.
pub(super) fn bill(design: &Design, out: &mut dyn Write) -> io::Result<()> {
    let Some(rows) = bill_rows(design) else { return Ok(()) };
    write!(out, r#"<details id="bill" open><summary>Bill of quantities</summary><table>"#)?;
    for (index, row) in rows.iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        // The panel has no room for the counts.
        let mut cells = row[..1].iter().chain(&row[2..]);
        write!(out, "<tr>")?;
        cells.try_for_each(|cell| write!(out, "<{tag}>{}</{tag}>", Escaped(cell)))?;
        write!(out, "</tr>")?;
    }
    write!(out, "</table></details>")
}
