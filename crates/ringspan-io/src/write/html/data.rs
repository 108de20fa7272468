//! The scene as the page's scripts read it: a list for each property, which keeps it small.

use std::collections::BTreeMap;

use serde::Serialize;

use super::exposed::Hazards;
use super::prices::Prices;
use crate::write::inks::{
    ADDED, AREA, BRIDGE, DANGER, DUCT, FONT, GroundInk, INK, MUTED, OBSTACLE, PAPER,
};
use crate::write::scene::projection::EQUATOR;
use crate::write::scene::{Ground, Outline, PALETTE, Point, Scene};

/// Coordinates are whole steps across the design: under a metre even on a continent.
const STEPS: f64 = 1e7;
/// Shifts are whole parts of a lane.
const LANE_PARTS: f64 = 20.0;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a> {
    unit: Option<&'a str>,
    capacity: Option<f64>,
    palette: [&'static str; PALETTE.len()],
    theme: BTreeMap<&'static str, &'static str>,
    extent: Point,
    spacing: f64,
    lane_parts: f64,
    /// For street tiles: where the origin lies in Web Mercator's unit square, and a step's size.
    mercator: Option<[f64; 3]>,
    /// The length of a step, in Mercator at the equator, and its unit.
    ruler: Option<(f64, Option<&'a str>)>,
    x: Vec<i64>,
    y: Vec<i64>,
    hubs: usize,
    hub_labels: Vec<&'a str>,
    places: Places<'a>,
    links: Links,
    groups: Groups<'a>,
    ducts: Ducts<'a>,
    /// Each as its place, its junction's point and its length.
    drops: Vec<(usize, usize, Option<f64>)>,
    bridges: Vec<Vec<usize>>,
    hazards: Hazards<'a>,
    removed: Vec<Vec<usize>>,
    outlines: &'a [Outline<'a>],
    /// Of an area, and of an obstacle.
    ground_inks: [GroundInk; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    prices: Option<Prices<'a>>,
}

#[derive(Default, Serialize)]
struct Places<'a> {
    id: Vec<&'a str>,
    demand: Vec<f64>,
    /// -1 for a hub.
    group: Vec<i64>,
    exposed: Vec<usize>,
    /// Each unused input column's name and cells.
    carried: Vec<(&'a str, Vec<&'a str>)>,
}

#[derive(Default, Serialize)]
struct Links {
    from: Vec<usize>,
    to: Vec<usize>,
    /// Rounded to about seven digits, which is more than the page shows.
    length: Vec<f32>,
    added: Vec<usize>,
    /// For each link that is no straight line between its ends: point, shift x, shift y, and so on.
    lines: BTreeMap<usize, Vec<i64>>,
    ducts: BTreeMap<usize, Vec<usize>>,
}

#[derive(Default, Serialize)]
struct Groups<'a> {
    hub: Vec<&'a str>,
    /// For each chain.
    second: BTreeMap<usize, &'a str>,
    sites: Vec<usize>,
    load: Vec<f64>,
    length: Vec<f64>,
    colour: &'a [usize],
    /// Where each group's links end; they start where those of the group before it end.
    end: Vec<usize>,
    /// The open link, and the loads on its two sides.
    open: Vec<Option<(usize, [f64; 2])>>,
    outline: Vec<Vec<usize>>,
}

#[derive(Default, Serialize)]
struct Ducts<'a> {
    id: Vec<&'a str>,
    from: Vec<usize>,
    to: Vec<usize>,
    length: Vec<f32>,
}

/// JSON that may stand inside a script element.
pub(super) fn json(scene: &Scene) -> serde_json::Result<String> {
    let (plan, step) = (scene.plan, scene.size / STEPS);
    let along =
        |axis: usize| scene.points.iter().map(|it| (it[axis] * STEPS).round() as i64).collect();
    let inks = [("ink", INK), ("muted", MUTED), ("paper", PAPER), ("duct", DUCT), ("font", FONT)];
    let signals = [("added", ADDED), ("danger", DANGER), ("bridge", BRIDGE)];
    let data = Data {
        unit: plan.design.unit.as_deref(),
        capacity: plan.design.rules.capacity,
        palette: PALETTE,
        theme: inks.into_iter().chain(signals).collect(),
        extent: scene.extent.map(|part| part * STEPS),
        spacing: scene.spacing * STEPS,
        lane_parts: LANE_PARTS,
        mercator: (scene.ground == Ground::Mercator).then_some([
            scene.origin[0],
            scene.origin[1],
            step,
        ]),
        ruler: match scene.ground {
            Ground::Mercator | Ground::Polar => Some((step * EQUATOR, Some("m"))),
            Ground::Plane { to_scale: true } => Some((step, plan.instance.unit())),
            _ => None,
        },
        x: along(0),
        y: along(1),
        hubs: plan.instance.hubs().len(),
        hub_labels: (0..plan.instance.hubs().len()).map(|hub| plan.hub_label(hub)).collect(),
        places: places(scene),
        links: links(scene),
        groups: groups(scene),
        ducts: ducts(scene),
        drops: scene.drops().map(|[place, at]| (place, at, plan.places[place].drop)).collect(),
        bridges: scene.bridges().collect(),
        hazards: Hazards::of(scene, step),
        removed: scene.removed().collect(),
        outlines: &scene.atlas.outlines,
        ground_inks: [AREA, OBSTACLE],
        prices: Prices::of(scene),
    };
    Ok(serde_json::to_string(&data)?.replace('<', "\\u003c"))
}

fn places<'a>(scene: &Scene<'a>) -> Places<'a> {
    let (plan, mut places) = (scene.plan, Places::default());
    for (index, (given, place)) in plan.instance.places().iter().zip(&plan.places).enumerate() {
        places.id.push(&given.id);
        places.demand.push(if given.is_hub { 0.0 } else { given.demand });
        places.group.push(place.group.map_or(-1, |group| group as i64));
        places.exposed.extend(place.is_exposed.then_some(index));
    }
    for (column, name) in plan.input.extra_columns().iter().enumerate() {
        let cells = (0..plan.places.len()).map(|place| plan.input.extra(place, column));
        places.carried.push((name, cells.collect()));
    }
    places
}

fn links(scene: &Scene) -> Links {
    let mut links = Links::default();
    for (index, (cable, line)) in scene.plan.cables.iter().zip(&scene.lines).enumerate() {
        links.from.push(cable.ends[0]);
        links.to.push(cable.ends[1]);
        links.length.push(cable.length as f32);
        links.added.extend(cable.is_added.then_some(index));
        if cable.link.route.is_some() || line.len() > 2 || line[0].shift != [0.0; 2] {
            let numbers = line.iter().flat_map(|vertex| {
                let [x, y] = vertex.shift.map(|part| (part * LANE_PARTS).round() as i64);
                [vertex.point as i64, x, y]
            });
            links.lines.insert(index, numbers.collect());
        }
        if !scene.ducts[index].is_empty() {
            links.ducts.insert(index, scene.ducts[index].clone());
        }
    }
    links
}

fn groups<'a>(scene: &'a Scene) -> Groups<'a> {
    let mut groups = Groups { colour: &scene.colours, ..Groups::default() };
    for (index, (named, group)) in
        scene.plan.design.groups.iter().zip(&scene.plan.groups).enumerate()
    {
        groups.hub.push(&named.hub);
        groups.second.extend(named.second_hub.as_deref().map(|hub| (index, hub)));
        groups.sites.push(named.sites.len());
        groups.load.push(group.load);
        groups.length.push(group.length);
        groups.end.push(group.cables.end);
        groups.open.push(group.opening.as_ref().map(|opening| (opening.cable, opening.loads)));
        groups.outline.push(scene.tinted(index));
    }
    groups
}

fn ducts<'a>(scene: &Scene<'a>) -> Ducts<'a> {
    let mut ducts = Ducts::default();
    let all = scene.plan.instance.network().map_or(&[][..], |network| network.ducts());
    for (duct, [from, to]) in all.iter().zip(scene.atlas.ducts()) {
        ducts.id.push(&duct.id);
        ducts.from.push(from);
        ducts.to.push(to);
        ducts.length.push(duct.length as f32);
    }
    ducts
}
