//! Trenches and types of cable in the picture, and in the legend of any map.

use std::io::{self, Write};

use ringspan::BillItem;

use super::map::{Map, paths, pen};
use super::symbols::Entry;
use crate::summary::bill::{cable_label, item_label};
use crate::write::caption::brief;
use crate::write::inks::{EXISTING_DUCT, TRENCHES};
use crate::write::scene::{PALETTE, Scene};
use crate::write::text::shortened;

/// In characters; a longer name of a cable would push its length off the page.
const LONGEST_LABEL: usize = 60;
/// Of a plain link in the legend, in pixels.
const SWATCH_WIDTH: f64 = 2.4;

/// The ducts that exist, and over them each trench as a band with darker edges. All edges go
/// first, so that bands merge where they meet.
pub(super) fn trenches(map: &Map, out: &mut dyn Write) -> io::Result<()> {
    let (scene, width) = (map.scene, map.width);
    let existing = scene.existing_ducts().into_iter().map(|duct| map.through(duct));
    let style = pen("existing", EXISTING_DUCT, 1.4 * width + 0.5);
    paths(&style, existing.filter(|line| map.is_near(line)), out)?;

    let (bands, widest) = (&scene.works.bands, scene.works.widest());
    let most_lanes = bands.iter().map(|band| band.lanes).max().unwrap_or(0);
    for is_edge in [true, false] {
        for (ink, lanes) in
            TRENCHES.iter().flat_map(|ink| (0..=most_lanes).map(move |it| (ink, it)))
        {
            let across = lanes as f64 * map.lane() * widest + (widest + scene.works.margin) * width;
            let style = match is_edge {
                true => pen("trench-edges", ink.edge, across + width.min(2.0)),
                false => pen(ink.item.name(), ink.inside, across),
            };
            let alike = bands.iter().filter(|band| (band.item, band.lanes) == (ink.item, lanes));
            paths(&style, alike.map(|band| map.through(band.course.iter().copied())), out)?;
        }
    }
    Ok(())
}

/// With a catalogue, width tells the type of cable, so spokes are neither thin nor dashed.
pub(super) fn cables(map: &Map, spoke_opacity: f64, out: &mut dyn Write) -> io::Result<()> {
    let (scene, works) = (map.scene, &map.scene.works);
    let style_of = |&index: &usize| {
        let cable = &scene.plan.cables[index];
        (cable.is_spoke, works.type_of[index], scene.colours[cable.group])
    };
    let mut order: Vec<usize> = (0..works.type_of.len()).collect();
    order.sort_by_key(|cable| std::cmp::Reverse(style_of(cable)));
    for alike in order.chunk_by(|a, b| style_of(a) == style_of(b)) {
        let (is_spoke, rank, colour) = style_of(&alike[0]);
        let (colour, width) = (PALETTE[colour], works.cable_types[rank].width * map.width);
        let style = match is_spoke {
            true => {
                format!(r#"{} stroke-opacity="{spoke_opacity:.2}""#, pen("spokes", colour, width))
            }
            false => pen("links", colour, width),
        };
        paths(&style, alike.iter().map(|&cable| map.line(cable)), out)?;
    }
    Ok(())
}

/// An entry for each type of cable and kind of trench in use, with its length.
pub(super) fn legend(scene: &Scene) -> Vec<Entry> {
    let plan = scene.plan;
    let line = |colour: &str, width: f64| {
        format!(r#"<path d="M1 10H27" stroke="{colour}" stroke-width="{width:.2}"/>"#)
    };
    let measured = |label: &str, length: f64| {
        format!(
            "{} ({})",
            shortened(label, LONGEST_LABEL),
            brief(length, plan.design.unit.as_deref())
        )
    };
    let mut entries: Vec<Entry> = (scene.works.cable_types.iter())
        .map(|cable| Entry {
            swatch: line(PALETTE[0], cable.width * SWATCH_WIDTH),
            label: measured(&cable_label(cable.name), cable.length),
        })
        .collect();
    for ink in &TRENCHES {
        entries.extend(plan.billed_length(ink.item).map(|length| Entry {
            swatch: line(ink.edge, 11.0) + &line(ink.inside, 9.0),
            label: measured(item_label(ink.item), length),
        }));
    }
    entries.extend((!plan.existing_ducts().is_empty()).then(|| Entry {
        swatch: line(EXISTING_DUCT, 3.5),
        label: format!("{}, not used", item_label(BillItem::ExistingDuct)),
    }));
    entries
}
