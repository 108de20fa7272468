//! What ties the picture to the ground: lines of latitude and longitude, and the scale bar.

use std::io::{self, Write};

use super::map::Map;
use crate::summary::figures::amount;
use crate::write::caption::{brief, footnote, round_step};
use crate::write::inks::{INK, MUTED};
use crate::write::scene::Ground;
use crate::write::scene::projection::{EQUATOR, mercator_latitude, mercator_y};
use crate::write::text::Escaped;

/// In pixels: the most between two meridians, and the longest scale bar.
const WIDEST_MESH: f64 = 360.0;
const LONGEST_BAR: f64 = 160.0;
/// Where the scale changes more than this across the map, the bar says where it holds.
const EVEN_SCALE: f64 = 0.03;

/// Where a pixel of the panel lies on the ground, along one axis.
fn on_ground(map: &Map, axis: usize, pixel: f64) -> f64 {
    map.scene.origin[axis] + (pixel - map.offset[axis]) / map.scale * map.scene.size
}

fn on_panel(map: &Map, axis: usize, ground: f64) -> f64 {
    map.offset[axis] + (ground - map.scene.origin[axis]) / map.scene.size * map.scale
}

fn degrees(value: f64, [positive, negative]: [&str; 2]) -> String {
    let figure = format!("{:.7}", value.abs());
    let figure = figure.trim_end_matches('0').trim_end_matches('.');
    let side = if value > 0.0 { positive } else { negative };
    format!("{figure}°{}", if matches!(figure, "0" | "180") { "" } else { side })
}

pub(super) fn graticule(map: &Map, out: &mut dyn Write) -> io::Result<()> {
    if map.scene.ground != Ground::Mercator {
        return Ok(());
    }
    let [width, height] = map.size;
    let longitude = |x: f64| on_ground(map, 0, x) * 360.0 - 180.0;
    let latitude = |y: f64| mercator_latitude(on_ground(map, 1, y));
    let widest = (longitude(WIDEST_MESH) - longitude(0.0)).max(1e-6);
    let step = if widest > 30.0 { 30.0 } else { round_step(widest) };
    let multiples = |low: f64, high: f64| {
        ((low / step).ceil() as i64..=(high / step).floor() as i64).map(move |it| it as f64 * step)
    };
    let line = r##"stroke="#e9ecef""##;
    writeln!(out, r##"<g font-size="10" fill="#8a94a0">"##)?;
    for lon in multiples(longitude(0.0), longitude(width - 50.0)) {
        let x = on_panel(map, 0, (lon + 180.0) / 360.0);
        let label = degrees((lon + 180.0).rem_euclid(360.0) - 180.0, ["E", "W"]);
        write!(out, r#"<path d="M{x:.1} 0V{height}" {line}/>"#)?;
        writeln!(out, r#"<text x="{:.1}" y="13">{label}</text>"#, x + 4.0)?;
    }
    for lat in multiples(latitude(height - 50.0).max(-85.0), latitude(30.0).min(85.0)) {
        let (y, label) = (on_panel(map, 1, mercator_y(lat)), degrees(lat, ["N", "S"]));
        write!(out, r#"<path d="M0 {y:.1}H{width}" {line}/>"#)?;
        writeln!(out, r#"<text x="5" y="{:.1}">{label}</text>"#, y - 4.0)?;
    }
    writeln!(out, "</g>")
}

pub(super) fn scale_bar(map: &Map, out: &mut dyn Write) -> io::Result<()> {
    let (scene, [width, height]) = (map.scene, map.size);
    let note = footnote(scene);
    if !note.is_empty() {
        let place = format!(r#"x="{}" y="{}" text-anchor="end""#, width - 14.0, height - 14.0);
        writeln!(out, r#"<text {place} font-size="12" fill="{MUTED}">{note}</text>"#)?;
    }
    let latitude = |y: f64| mercator_latitude(on_ground(map, 1, y));
    let shrink = |y: f64| latitude(y).to_radians().cos();
    let mut holds = String::new();
    let (per_unit, unit) = match scene.ground {
        Ground::Mercator => {
            let middle = shrink(height / 2.0);
            if [0.0, height].iter().any(|&y| (shrink(y) / middle - 1.0).abs() > EVEN_SCALE) {
                holds = format!(" at {}", degrees(latitude(height / 2.0).round(), ["N", "S"]));
            }
            (EQUATOR * middle, Some("m"))
        }
        Ground::Polar => (EQUATOR, Some("m")),
        Ground::Plane { to_scale: true } => (1.0, scene.plan.instance.unit()),
        _ => return Ok(()),
    };
    let per_pixel = per_unit * scene.size / map.scale;
    let length = round_step(LONGEST_BAR * per_pixel);
    let label = match unit {
        Some("m") if length >= 1000.0 => format!("{} km", amount(length / 1000.0)),
        _ => brief(length, unit),
    };
    writeln!(
        out,
        r#"<g class="scale" transform="translate(16 {})"><path d="M0-5V0H{:.1}V-5" fill="none" stroke="{INK}" stroke-width="1.3"/><text x="5" y="-6" font-size="12">{}{holds}</text></g>"#,
        height - 14.0,
        length / per_pixel,
        Escaped(&label)
    )
}
