//! The layers of a GeoPackage or of shapefiles, which are in the input's own system.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::Frame;
use super::{Geometry, Layer, layers, stretches};
use crate::Input;
use crate::read::crs::settle::{Bounds, bounds_of};
use crate::write::scene::{Atlas, Point, Scene};
use crate::write::schedule::{self, Table};

/// From the top of the map down. Every design has `sites` and `links`.
pub(in crate::write) const NAMES: [&str; 10] = [
    "sites", "digs", "drops", "links", "removed", "exposed", "trenches", "existing", "network",
    "polygons",
];

/// What all of a layer's geometries are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Point,
    Lines,
    Polygons,
}

impl Layer<'_> {
    pub fn shape(&self) -> Shape {
        match self.table.name {
            "sites" | "digs" => Shape::Point,
            "polygons" => Shape::Polygons,
            _ => Shape::Lines,
        }
    }
}

impl Geometry {
    /// Each point, line or ring.
    pub fn parts(&self) -> Vec<&[Point]> {
        match self {
            Self::Unknown => Vec::new(),
            Self::Point(point) => vec![std::slice::from_ref(point)],
            Self::Lines(lines) => lines.iter().map(Vec::as_slice).collect(),
            Self::Polygons(polygons) => polygons.iter().flatten().map(Vec::as_slice).collect(),
        }
    }

    pub fn bounds(&self) -> Option<Bounds> {
        bounds_of(self.parts().into_iter().flatten().copied())
    }
}

/// Why a format of at most so many columns cannot hold a design.
pub(super) fn unfit(input: &Input, most_columns: usize) -> Option<String> {
    /// The table of sites has fewer columns of its own.
    const OWN_COLUMNS: usize = 20;
    let (carried, most) = (input.extra_columns().len(), most_columns - OWN_COLUMNS);
    if carried > most {
        return Some(format!(
            "it holds {most} of the input's unused columns, not {carried}; drop some"
        ));
    }
    let why = "GIS formats need coordinates, and most places have none; give them lat and lon \
               columns, or write .html or .svg";
    (!Atlas::new(input).is_known()).then(|| why.to_owned())
}

/// In the order of [`NAMES`].
pub(super) fn map_layers<'a>(scene: &'a Scene<'a>, frame: &'a Frame) -> Vec<Layer<'a>> {
    let mut all = layers(scene, frame);
    all.push(Layer {
        table: schedule::stretches(scene),
        feature: stretches(scene, frame, |_| true),
    });
    let rank = |layer: &Layer| NAMES.iter().position(|name| *name == layer.table.name);
    all.retain(|it| rank(it).is_some() && (it.table.rows > 0 || it.table.name == "links"));
    all.sort_by_key(rank);
    for layer in all.iter_mut().filter(|layer| layer.table.name == "links") {
        let lanes = lanes(scene);
        layer.table.add("lane", move |row| lanes[row]);
    }
    all
}

/// How many lanes to its right each link is drawn, so that those in one duct run side by side. A
/// style shifts a line as a whole, so each takes the first lane that is free all along it.
fn lanes(scene: &Scene) -> Vec<f64> {
    /// In each direction. More would hide the streets beside them.
    const LANES: u32 = 4;
    let steps = |line: usize| scene.lines[line].windows(2).map(|it| [it[0].point, it[1].point]);
    let mut traffic = FxHashMap::<[usize; 2], usize>::default();
    for [from, to] in (0..scene.lines.len()).flat_map(steps) {
        *traffic.entry([from.min(to), from.max(to)]).or_default() += 1;
    }
    let mut taken = FxHashMap::<[usize; 2], u32>::default();
    let lane = |line: usize| {
        if steps(line).all(|[from, to]| traffic[&[from.min(to), from.max(to)]] == 1) {
            return 0.0;
        }
        let busy = steps(line).filter_map(|step| taken.get(&step)).fold(0, |all, it| all | it);
        let lane =
            Some(busy.trailing_ones()).filter(|&it| it < LANES).unwrap_or(line as u32 % LANES);
        steps(line).for_each(|step| *taken.entry(step).or_default() |= 1 << lane);
        f64::from(lane) + 0.5
    };
    (0..scene.lines.len()).map(lane).collect()
}

/// The names of a table's columns in at most so many bytes each, and no two alike in any letter
/// case. One that is `reserved` gets `input_` before it.
pub(super) fn field_names(table: &Table, most_bytes: usize, reserved: &[&str]) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let name = |own: &str| {
        let own = own.replace(char::is_control, " ").trim().to_owned();
        let is_barred = own.is_empty() || reserved.iter().any(|it| it.eq_ignore_ascii_case(&own));
        let own = if is_barred { format!("input_{own}") } else { own };
        let endings = [String::new()].into_iter().chain((1..).map(|number| format!("_{number}")));
        let mut names =
            endings.map(|ending| cut(&own, most_bytes - ending.len()).to_owned() + &ending);
        names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    table.columns.iter().map(|column| column.name.as_str()).map(name).collect()
}

/// The whole letters within so many bytes.
pub(super) fn cut(text: &str, most_bytes: usize) -> &str {
    let end = (0..=most_bytes.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    text[..end.unwrap_or(0)].trim_end()
}
