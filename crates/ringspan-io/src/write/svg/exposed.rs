//! The marks where a dig or a shared risk cuts sites off.

use std::io::{self, Write};

use super::map::Map;
use super::symbols;
use crate::summary::exposed::Cause;
use crate::summary::figures::count;
use crate::write::text::Escaped;

/// A mark's radius, in radii of a site, and its limits in pixels.
const RADIUS: f64 = 2.4;
const RADII: [f64; 2] = [4.0, 8.0];

pub(super) fn marks(map: &Map, out: &mut dyn Write) -> io::Result<()> {
    let radius = (RADIUS * map.radius).clamp(RADII[0], RADII[1]);
    for (stretch, point) in map.scene.marks() {
        let (cause, sites) = (Cause::of(stretch), count(stretch.cut_off, "site"));
        let what = stretch.risk.as_ref().map_or("One dig".into(), |it| format!("Risk {it}"));
        let (class, mark) = (cause.name(), symbols::hazard(cause, map.at(point), radius));
        let title = format!("{} cuts off {sites}", Escaped(&what));
        writeln!(out, r#"<g class="{class}"><title>{title}</title>{mark}</g>"#)?;
    }
    Ok(())
}
