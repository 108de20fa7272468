//! The names of hubs and sites and the numbers of groups, as far as they fit.

use std::io::{self, Write};

use super::labels::{Room, Spot, text_width};
use super::map::Map;
use crate::write::inks::{INK, PAPER};
use crate::write::scene::{Point, distance};
use crate::write::text::{Escaped, shortened};

/// Beyond these, so few would find room that the choice would look arbitrary.
const MAX_NAMED_SITES: usize = 80;
const MAX_NAMED_HUBS: usize = 100;
const MAX_NUMBERED_GROUPS: usize = 30;
/// Beyond this many links the page is full anyway, so they are not worth avoiding.
const MAX_AVOIDED_LINKS: usize = 5_000;
const LONGEST_NAME: usize = 28;
/// The share of a label that may lie over lines. A hub's name is always shown.
const SOME_LINES: f64 = 0.12;
const ANYTHING: f64 = 3.0;

pub(super) fn draw(map: &Map, out: &mut dyn Write) -> io::Result<()> {
    let plan = map.scene.plan;
    let hubs = plan.instance.hubs().len();
    let mut room = room_left(map);
    for hub in 0..if hubs <= MAX_NAMED_HUBS { hubs } else { 0 } {
        let name = shortened(plan.hub_label(hub), LONGEST_NAME);
        let size = [text_width(&name, 15.0), 16.0];
        if let Some(spot) = room.place(map.at(hub), map.hub_size() + 5.0, size, ANYTHING) {
            name_at(&name, &spot, size, r#"font-size="14" font-weight="700""#, out)?;
        }
    }
    if plan.instance.sites().len() <= MAX_NAMED_SITES {
        let mut sites: Vec<usize> = (hubs..plan.places.len()).collect();
        sites.sort_by_key(|&site| !plan.places[site].is_gateway);
        for site in sites {
            let name = shortened(plan.id(site), LONGEST_NAME);
            let size = [text_width(&name, 10.5), 11.0];
            if let Some(spot) = room.place(map.at(site), map.radius + 5.0, size, SOME_LINES) {
                name_at(&name, &spot, size, r##"font-size="11" fill="#414c5a""##, out)?;
            }
        }
    }
    if (2..=MAX_NUMBERED_GROUPS).contains(&plan.groups.len()) {
        (0..plan.groups.len()).try_for_each(|group| number(map, group, &mut room, out))?;
    }
    Ok(())
}

fn room_left(map: &Map) -> Room {
    let plan = map.scene.plan;
    let mut room = Room::new(map.size);
    // The scale bar and the footnote.
    room.take([map.size[0] / 2.0, map.size[1] - 20.0], [map.size[0] - 8.0, 20.0]);
    if plan.cables.len() > MAX_AVOIDED_LINKS {
        return room;
    }
    for cable in 0..plan.cables.len() {
        map.line(cable).windows(2).for_each(|step| room.add_line(step[0], step[1]));
    }
    for place in 0..plan.places.len() {
        let half = if plan.is_hub(place) { map.hub_size() } else { map.radius };
        room.take(map.at(place), [2.0 * half; 2]);
    }
    map.openings().for_each(|(middle, _)| room.take(middle, [2.0 * map.radius; 2]));
    room
}

/// Anchored at the end nearest its point, as the font's true widths are unknown.
fn name_at(
    name: &str,
    spot: &Spot,
    size: Point,
    font: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let anchor = ["end", "middle", "start"][(spot.side + 1.0) as usize];
    let (x, y) = (spot.centre[0] - spot.side * size[0] / 2.0, spot.centre[1] + 0.33 * size[1]);
    let text = format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" {font}"#);
    // The halo is a copy underneath, since not every program knows `paint-order`.
    let halo =
        format!(r#"stroke="{PAPER}" stroke-width="3" stroke-linejoin="round" opacity=".85""#);
    let name = Escaped(name);
    writeln!(out, r#"{text} {halo} aria-hidden="true">{name}</text>{text}>{name}</text>"#)
}

/// A group's number in the schedules, beside its site farthest from the hub that has room.
fn number(map: &Map, group: usize, room: &mut Room, out: &mut dyn Write) -> io::Result<()> {
    const SIDE: f64 = 18.0;
    let cables = map.scene.plan.cables_of(group);
    let ends = || cables.iter().flat_map(|cable| cable.ends);
    let Some(hub) = ends().min() else { return Ok(()) };
    let mut sites: Vec<Point> =
        ends().filter(|&end| !map.scene.plan.is_hub(end)).map(|end| map.at(end)).collect();
    sites.sort_by(|&a, &b| distance(b, map.at(hub)).total_cmp(&distance(a, map.at(hub))));
    let mut place = |site: Point| room.place(site, map.radius + 4.0, [SIDE; 2], SOME_LINES / 2.0);
    let Some(Spot { centre: [x, y], .. }) = sites.into_iter().find_map(&mut place) else {
        return Ok(());
    };
    writeln!(
        out,
        r##"<g class="number" transform="translate({x:.1} {y:.1})"><circle r="8.5" fill="#fff" stroke="{}" stroke-width="1.5"/><text y="3.6" text-anchor="middle" font-size="10" font-weight="700" fill="{INK}">{}</text></g>"##,
        map.scene.colour(group),
        group + 1
    )
}
