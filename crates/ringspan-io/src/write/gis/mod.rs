//! A design as features for GIS programs.

mod archive;
mod date_line;
pub(super) mod failures;
mod frame;
pub(super) mod geojson;
pub(super) mod geopackage;
pub(super) mod kml;
mod map_layers;
mod polygons;
mod qml;
pub(super) mod shapefile;
mod style;

use ringspan::Rules;

use super::inks::{AREA, DANGER, DUCT, EXISTING_DUCT, GroundInk, INK, MUTED, OBSTACLE, TRENCHES};
use super::scene::{Atlas, Point, Scene};
use super::schedule::{self, Table, Tables};
use crate::Input;
use crate::summary::exposed::Cause;
use frame::Frame;
pub(super) use map_layers::NAMES as LAYER_NAMES;
pub(super) use style::MARK as STYLE_MARK;

/// In pixels.
const LINK_WIDTH: f64 = 3.5;

pub(super) fn unfit(input: &Input, _: &Rules) -> Option<String> {
    let atlas = Atlas::new(input);
    let why = if atlas.is_on_earth() {
        return None;
    } else if atlas.is_known() {
        "the input's x and y are in no known coordinate system; name it with --crs, such as \
         --crs EPSG:25832"
    } else {
        "most places have no coordinates; give them lat and lon columns"
    };
    Some(format!("GIS formats need longitude and latitude, and {why}, or write .html or .svg"))
}

/// In the coordinates of a [`Frame`].
enum Geometry {
    Unknown,
    Point(Point),
    /// None of them crosses the date line.
    Lines(Vec<Vec<Point>>),
    /// Nor do these. Each is an outline and then its holes.
    Polygons(Vec<Vec<Vec<Point>>>),
}

struct Feature {
    geometry: Geometry,
    colour: &'static str,
    /// Spokes and gateways stand apart from other links and sites.
    look: Look,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Look {
    Hub,
    Gateway,
    Site,
    Link,
    Thin,
    Trench,
    Area,
    Obstacle,
    /// A link of this type among the catalogue's that are in use.
    Cable(usize),
}

impl Look {
    /// How a polygon is painted.
    fn ground_ink(self) -> Option<GroundInk> {
        match self {
            Self::Area => Some(AREA),
            Self::Obstacle => Some(OBSTACLE),
            _ => None,
        }
    }

    /// The width in pixels of a line that only a priced design has.
    fn priced_width(self, scene: &Scene) -> Option<f64> {
        let width = match self {
            Self::Trench => scene.works.widest() + 2.0,
            Self::Cable(rank) => scene.works.cable_types[rank].width,
            _ => return None,
        };
        Some((10.0 * LINK_WIDTH * width).round() / 10.0)
    }
}

/// A table with a feature for each row.
struct Layer<'a> {
    table: Table<'a>,
    feature: Box<dyn Fn(usize) -> Feature + 'a>,
}

/// From the bottom up. Some may have no features.
fn layers<'a>(scene: &'a Scene<'a>, frame: &'a Frame) -> Vec<Layer<'a>> {
    let (plan, atlas) = (scene.plan, &scene.atlas);
    let at = move |point: usize| frame.place(atlas.positions[point]?);
    let polygon = move |row: usize| {
        let outline = &atlas.outlines[row];
        let ring = |ring: &Vec<usize>| ring.iter().filter_map(|&it| at(it)).collect();
        let parts =
            polygons::parts(outline.rings.iter().map(ring).collect(), frame.is_geographic());
        let (look, ink) =
            if outline.is_obstacle { (Look::Obstacle, OBSTACLE) } else { (Look::Area, AREA) };
        let geometry = if parts.is_empty() { Geometry::Unknown } else { Geometry::Polygons(parts) };
        Feature { geometry, colour: ink.edge, look }
    };
    let lines = move |courses: &[Vec<usize>], colour, look| Feature {
        geometry: lines_through(scene, frame, courses),
        colour,
        look,
    };
    let link = move |row: usize| {
        let cable = &plan.cables[row];
        let course = scene.lines[row].iter().map(|vertex| vertex.point).collect();
        let look = match scene.works.type_of.get(row) {
            Some(&rank) => Look::Cable(rank),
            None if cable.is_spoke => Look::Thin,
            None => Look::Link,
        };
        lines(&[course], scene.colour(cable.group), look)
    };
    let place = move |row: usize| Feature {
        geometry: at(row).map_or(Geometry::Unknown, Geometry::Point),
        colour: plan.places[row].group.map_or(INK, |group| scene.colour(group)),
        look: match plan.places[row].is_gateway {
            _ if plan.is_hub(row) => Look::Hub,
            true => Look::Gateway,
            false => Look::Site,
        },
    };
    let drop = move |row: usize| {
        let drop = &plan.design.drops[row];
        let ends = [plan.instance.index_of(&drop.place), atlas.junction(&drop.junction)];
        lines(&[ends.into_iter().flatten().collect()], INK, Look::Thin)
    };
    let removed = move |row: usize| {
        let course = Some(atlas.course(&plan.removed()[row])).filter(|it| it.len() > 1);
        lines(course.as_slice(), MUTED, Look::Thin)
    };
    let digs = plan.exposed(|cause| cause == Cause::Dig);
    let dig = move |row: usize| Feature {
        geometry: atlas.centre(digs[row]).and_then(at).map_or(Geometry::Unknown, Geometry::Point),
        colour: DANGER,
        look: Look::Gateway,
    };
    let network = move |_| lines(&atlas.streets(), DUCT, Look::Thin);
    let existing = move |_| lines(&scene.existing_ducts(), EXISTING_DUCT, Look::Link);
    let trench = move |row: usize| {
        let band = &scene.works.bands[row];
        let ink = TRENCHES.iter().find(|ink| ink.item == band.item).map_or(MUTED, |ink| ink.edge);
        lines(std::slice::from_ref(&band.course), ink, Look::Trench)
    };

    let tables = Tables::new(scene);
    let mut layers = vec![
        Layer { table: schedule::polygons(scene), feature: Box::new(polygon) },
        Layer { table: schedule::network(plan), feature: Box::new(network) },
        Layer { table: schedule::existing(plan), feature: Box::new(existing) },
    ];
    layers.extend(tables.trenches.map(|table| Layer { table, feature: Box::new(trench) }));
    layers.extend([
        Layer { table: tables.removed, feature: Box::new(removed) },
        Layer { table: tables.links, feature: Box::new(link) },
        Layer {
            table: schedule::bridges(plan),
            feature: stretches(scene, frame, |it| it == Cause::Bridge),
        },
    ]);
    let exposure =
        |table| Layer { table, feature: stretches(scene, frame, |it| it != Cause::Bridge) };
    layers.extend(tables.exposures.map(exposure));
    layers.extend([
        Layer { table: schedule::digs(plan), feature: Box::new(dig) },
        Layer { table: tables.drops, feature: Box::new(drop) },
        Layer { table: tables.sites, feature: Box::new(place) },
    ]);
    layers
}

fn lines_through(scene: &Scene, frame: &Frame, courses: &[Vec<usize>]) -> Geometry {
    let at = |&point: &usize| frame.place(scene.atlas.positions[point]?);
    let mut parts = Vec::new();
    for course in courses {
        let mut known: Vec<Point> = course.iter().filter_map(at).collect();
        // A link between two places at one junction still is a line.
        known.extend((course.len() == 1).then(|| at(&course[0])).flatten());
        if frame.is_geographic() {
            parts.extend(date_line::cut(&known));
        } else if known.len() > 1 {
            parts.push(known);
        }
    }
    if parts.is_empty() { Geometry::Unknown } else { Geometry::Lines(parts) }
}

/// The feature of each exposed stretch whose cause is `wanted`.
fn stretches<'a>(
    scene: &'a Scene,
    frame: &'a Frame,
    wanted: fn(Cause) -> bool,
) -> Box<dyn Fn(usize) -> Feature + 'a> {
    let stretches = scene.plan.exposed(wanted);
    Box::new(move |row| {
        let geometry = lines_through(scene, frame, &scene.atlas.runs(stretches[row]));
        Feature { geometry, colour: DANGER, look: Look::Link }
    })
}
