//! The interactive map: one page that holds its data, styles and scripts, and works offline.

mod data;
mod exposed;
mod prices;

use std::io::{self, Write};

use super::caption::{figures, footnote, subtitle};
use super::scene::Scene;
use super::svg::symbols::legend;
use super::text::Escaped;
use crate::summary::{facts, headline};

/// Holds `{{name}}` wherever [`fill`] has something to say.
const PAGE: &str = include_str!("assets/page.html");
const STYLES: [&str; 2] = [include_str!("assets/page.css"), include_str!("assets/map.css")];
/// They share one scope, and each uses only those before it.
const SCRIPTS: &[&str] = &[
    include_str!("assets/text.js"),
    include_str!("assets/plan.js"),
    include_str!("assets/view.js"),
    include_str!("assets/gestures.js"),
    include_str!("assets/pick.js"),
    include_str!("assets/digs.js"),
    include_str!("assets/failure.js"),
    include_str!("assets/pen.js"),
    include_str!("assets/outlines.js"),
    include_str!("assets/network.js"),
    include_str!("assets/names.js"),
    include_str!("assets/marks.js"),
    include_str!("assets/ground.js"),
    include_str!("assets/details.js"),
    include_str!("assets/search.js"),
    include_str!("assets/groups.js"),
];
/// Only the page of a priced design has these.
const PRICED_STYLE: &str = include_str!("assets/prices.css");
const PRICED_SCRIPT: &str = include_str!("assets/prices.js");
/// Comes last, and starts the page.
const MAIN_SCRIPT: &str = include_str!("assets/main.js");

pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let mut rest = PAGE;
    while let Some((before, slot)) = rest.split_once("{{") {
        let (name, after) = slot.split_once("}}").unwrap_or((slot, ""));
        out.write_all(before.as_bytes())?;
        fill(name, scene, out)?;
        rest = after;
    }
    out.write_all(rest.as_bytes())
}

fn fill(slot: &str, scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let (input, design) = (scene.plan.input, scene.plan.design);
    let joined = |always: &[&str], priced: &str| {
        [always, design.costs.map(|_| priced).as_slice()].concat().join("\n")
    };
    match slot {
        "title" => write!(out, "{}", Escaped(&headline(input, design))),
        "subtitle" => write!(out, "{}", Escaped(&subtitle(design))),
        "note" => write!(out, "{}", footnote(scene)),
        "figures" => figures(scene.plan).iter().try_for_each(|figure| {
            write!(out, "<div><dt>{}</dt><dd>{}</dd></div>", figure.label, Escaped(&figure.value))
        }),
        "facts" => {
            let warnings = input.warnings().iter().chain(&design.warnings);
            let warnings = warnings.map(|warning| ("Warning", warning.clone()));
            facts(input, design).into_iter().chain(warnings).try_for_each(|(label, text)| {
                write!(out, "<dt>{label}</dt><dd>{}</dd>", Escaped(&text))
            })
        }
        "legend" => legend(scene).iter().try_for_each(|entry| {
            let (swatch, label) = (&entry.swatch, Escaped(&entry.label));
            write!(out, r#"<li><svg width="28" height="20">{swatch}</svg>{label}</li>"#)
        }),
        "bill" => prices::bill(design, out),
        "data" => out.write_all(data::json(scene)?.as_bytes()),
        "styles" => out.write_all(joined(&STYLES, PRICED_STYLE).as_bytes()),
        "scripts" => write!(out, "{}\n{MAIN_SCRIPT}", joined(SCRIPTS, PRICED_SCRIPT)),
        _ => unreachable!("the page has no slot `{slot}`"),
    }
}
