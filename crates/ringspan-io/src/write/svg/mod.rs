//! The map as a picture for a report or a slide.
//!
//! It uses presentation attributes and no style sheet, so that office programs draw it as browsers
//! do, and several pictures can stand in one notebook.

mod exposed;
mod ground;
mod labels;
mod map;
mod names;
mod open_ground;
pub(super) mod symbols;
mod works;

use std::io::{self, Write};

use super::caption::{figures, subtitle};
use super::inks::{FONT, INK, MUTED, PAPER, RULE};
use super::scene::{Point, Scene};
use super::text::{Escaped, shortened};
use crate::summary::figures::amount;
use crate::summary::headline;
pub(super) use labels::text_width;
use map::Map;
use symbols::Entry;

/// The map panel takes the design's shape within these sizes, in pixels.
const SMALLEST: Point = [880.0, 380.0];
const LARGEST: Point = [1200.0, 1000.0];
/// Round the page.
pub(super) const MARGIN: f64 = 28.0;
/// Between the design and the panel's edge, for names and the scale bar.
const PADDING: f64 = 56.0;
const FIGURE_ROW: f64 = 56.0;
const LEGEND_ROW: f64 = 26.0;

pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let fit = |axis: usize| (LARGEST[axis] - 2.0 * PADDING) / scene.extent[axis].max(0.5);
    let scale = fit(0).min(fit(1));
    let panel =
        [0, 1].map(|axis| (scene.extent[axis] * scale + 2.0 * PADDING).max(SMALLEST[axis]).round());
    let title = headline(scene.plan.input, scene.plan.design);
    let (header, top) = header(scene, &title, panel[0]);
    let (legend, legend_height) = legend(&symbols::legend(scene), panel[0]);
    let bottom = top + panel[1];

    open(&title, [panel[0] + 2.0 * MARGIN, bottom + legend_height + 32.0], out)?;
    out.write_all(header.as_bytes())?;
    let frame = format!(r#"width="{}" height="{}""#, panel[0], panel[1]);
    writeln!(out, r#"<svg x="{MARGIN}" y="{top}" {frame}><rect {frame} fill="{PAPER}"/>"#)?;
    Map::new(scene, panel, scale).draw(out)?;
    writeln!(out, r#"</svg><rect x="{MARGIN}" y="{top}" {frame} fill="none" stroke="{RULE}"/>"#)?;
    writeln!(out, r#"<g transform="translate({MARGIN} {})">{legend}</g></svg>"#, bottom + 16.0)
}

/// The start of a white page.
pub(super) fn open(title: &str, [width, height]: Point, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" style="max-width:100%;height:auto" role="img" font-family="{FONT}" font-size="13" fill="{INK}">
<title>{}</title><rect width="{width}" height="{height}" fill="#fff"/>"##,
        Escaped(title)
    )
}

/// A page's title and the line under it.
pub(super) fn heading(title: &str, subtitle: &str) -> String {
    format!(
        r#"<text x="{MARGIN}" y="46" font-size="21" font-weight="700">{}</text>
<text x="{MARGIN}" y="68" font-size="14" fill="{MUTED}">{}</text>
"#,
        Escaped(title),
        Escaped(subtitle)
    )
}

/// The title and the figures, beside it if they fit and else below; and where they end.
fn header(scene: &Scene, title: &str, width: f64) -> (String, f64) {
    let title = shortened(title, (width / text_width("n", 21.0)) as usize);
    let subtitle = subtitle(scene.plan.design);
    let figures = figures(scene.plan);
    // A priced design has more figures, and longer ones, with wide capitals for the currency.
    let is_priced = scene.plan.bill.is_some();
    let (size, right) = if is_priced { (24.0, 2.0 * MARGIN + width) } else { (22.0, f64::MAX) };
    let widths: Vec<f64> = (figures.iter())
        .map(|it| text_width(&it.value, size).max(text_width(it.label, 13.0)) + 30.0)
        .collect();
    let spare = width - widths.iter().sum::<f64>();
    let is_beside = spare > text_width(&title, 21.0).max(text_width(&subtitle, 13.0));
    let (mut x, mut y) = if is_beside { (MARGIN + spare + 16.0, 28.0) } else { (MARGIN, 86.0) };
    let mut text = heading(&title, &subtitle);
    for (figure, width) in figures.iter().zip(widths) {
        if x + width > right {
            (x, y) = (MARGIN, y + FIGURE_ROW);
        }
        text += &format!(
            r#"<g transform="translate({x:.0} {y})"><path d="M.5 0V44" stroke="{RULE}"/><text x="12" y="13" fill="{MUTED}">{}</text><text x="12" y="39" font-size="21" font-weight="700">{}</text></g>
"#,
            figure.label,
            Escaped(&figure.value)
        );
        x += width;
    }
    (text, y + 62.0)
}

/// The entries in rows of at most `width`, and their height.
pub(super) fn legend(entries: &[Entry], width: f64) -> (String, f64) {
    let (mut text, mut x, mut y) = (String::new(), 0.0, 0.0);
    for Entry { swatch, label } in entries {
        let own = 35.0 + text_width(label, 13.0);
        if x + own > width {
            (x, y) = (0.0, y + LEGEND_ROW);
        }
        text += &format!(
            r#"<g transform="translate({x:.0} {y})">{swatch}<text x="35" y="14.5">{}</text></g>
"#,
            Escaped(label)
        );
        x += own + 18.0;
    }
    (text, y + LEGEND_ROW)
}
