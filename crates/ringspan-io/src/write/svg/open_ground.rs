//! The area, the obstacles and the bends of links in the picture, and in the legend of any map.

use std::io::{self, Write};

use super::map::{Map, paths, pen};
use super::symbols::{At, Entry};
use crate::write::inks::{AREA, GroundInk, OBSTACLE};
use crate::write::scene::{PALETTE, Point, Scene};
use crate::write::text::Escaped;

/// The mark of a bend and its white core, across, in widths of a link.
const BEND_MARK: f64 = 2.1;
const BEND_CORE: f64 = 1.0;

fn paint(ink: &GroundInk, width: f64) -> String {
    let GroundInk { edge, inside, opacity } = ink;
    format!(r#"fill="{inside}" fill-opacity="{opacity}" stroke="{edge}" stroke-width="{width:.2}""#)
}

/// Each polygon is an element of its own, which shows its name on hover.
pub(super) fn outlines(map: &Map, out: &mut dyn Write) -> io::Result<()> {
    let width = (0.45 * map.width).max(0.4);
    for outline in &map.scene.atlas.outlines {
        let rings: Vec<Vec<Point>> =
            outline.rings.iter().map(|ring| map.through(ring.iter().copied())).collect();
        if !map.is_near(&rings[0]) {
            continue;
        }
        let (class, paint) = match outline.is_obstacle {
            true => ("obstacle", paint(&OBSTACLE, width)),
            false => ("area", paint(&AREA, width.max(1.0))),
        };
        write!(out, r#"<path class="{class}" {paint} fill-rule="evenodd" d=""#)?;
        for ring in rings {
            for (index, &point) in ring.iter().enumerate() {
                write!(out, "{}{}", if index == 0 { 'M' } else { ' ' }, At(point))?;
            }
            write!(out, "z")?;
        }
        writeln!(out, r#""><title>{}</title></path>"#, Escaped(outline.name))?;
    }
    Ok(())
}

/// A dot at each bend, since a slight one would not show.
pub(super) fn bends(map: &Map, out: &mut dyn Write) -> io::Result<()> {
    let (scene, cables) = (map.scene, &map.scene.plan.cables);
    for (index, colour) in PALETTE.iter().enumerate() {
        let is_meant = |&cable: &usize| {
            scene.colours[cables[cable].group] == index && !cables[cable].bends().is_empty()
        };
        let dots = (0..cables.len()).filter(is_meant).flat_map(|cable| {
            let line = map.line(cable);
            (1..line.len() - 1).map(move |bend| vec![line[bend]])
        });
        paths(&pen("bends", colour, BEND_MARK * map.width), dots.clone(), out)?;
        paths(&pen("bend-cores", "#fff", BEND_CORE * map.width), dots, out)?;
    }
    Ok(())
}

pub(super) fn legend(scene: &Scene) -> Vec<Entry> {
    let has = |is_obstacle| scene.atlas.outlines.iter().any(|it| it.is_obstacle == is_obstacle);
    let patch = |ink| format!(r#"<path d="M3 17L6 3H25L22 17z" {}/>"#, paint(ink, 1.1));
    let bend = format!(
        r##"<path d="M1 15L14 6 27 15" fill="none" stroke="{0}" stroke-width="2"/><circle cx="14" cy="6" r="2" fill="#fff" stroke="{0}" stroke-width="1.4"/>"##,
        PALETTE[0]
    );
    let entries = [
        (scene.plan.cables.iter().any(|cable| !cable.bends().is_empty()), "Bend", bend),
        (has(false), "Area", patch(&AREA)),
        (has(true), "Obstacle", patch(&OBSTACLE)),
    ];
    let present = entries.into_iter().filter(|entry| entry.0);
    present.map(|(_, label, swatch)| Entry { swatch, label: label.into() }).collect()
}
