//! What a file draws, gathered into named polygons.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::{Point, rings, roles};
use crate::Error;
use crate::error::quoted_list;
use crate::input::Remarks;
use crate::read::crs::Crs;
use crate::read::crs::settle::Notation;
use crate::read::limits::check_polygons;
use crate::read::table::columns::Heading;

/// The parts of one feature.
#[derive(Default)]
pub(crate) struct Geometry {
    /// Each is an outline and then its holes.
    pub polygons: Vec<Vec<Vec<Point>>>,
    pub lines: Vec<Vec<Point>>,
    pub has_points: bool,
}

/// What a feature's attributes say of it.
#[derive(Default)]
pub(crate) struct Label {
    /// With the rank of its attribute, the best being 0.
    name: Option<(usize, String)>,
    pub is_obstacle: bool,
}

impl Label {
    pub fn named(name: impl Into<String>, is_obstacle: bool) -> Self {
        Self { name: Some((0, name.into())), is_obstacle }
    }

    /// Takes note of an attribute.
    pub fn set(&mut self, key: &str, value: &str) {
        const NAMES: [&str; 3] = ["name|nom|nombre|naam|navn", "label|title|bezeichnung", "id|fid"];
        /// A longer text is a description.
        const LONGEST: usize = 200;
        let (key, value) = (Heading::new(key), value.trim());
        self.is_obstacle |= roles::marks_obstacle(&key, value);
        if let Some(rank) = NAMES.iter().position(|names| key.is(names))
            && (1..=LONGEST).contains(&value.len())
            && self.name.as_ref().is_none_or(|(best, _)| rank < *best)
        {
            self.name = Some((rank, value.replace(char::is_control, " ")));
        }
    }
}

/// What a file tells of its coordinates.
#[derive(Clone)]
pub(crate) enum System {
    /// The system that it names, if any, and how it writes them.
    Stated(Option<String>, Notation),
    /// Settled as for sites; `None` is a plain plane.
    Settled(Option<Crs>),
}

/// One polygon, in the file's own coordinates. No ring repeats its first corner.
pub(super) struct Shape {
    pub name: String,
    pub is_obstacle: bool,
    /// The outline and then the holes.
    pub rings: Vec<Vec<Point>>,
}

/// The features of one file.
pub(crate) struct Drawing {
    /// What messages call it.
    pub file: String,
    pub system: System,
    /// What the file's licence asks of a map.
    pub credit: Option<&'static str>,
    /// Whether it is a wind farm's, whose substations may stand outside its border.
    pub is_farm: bool,
    shapes: Vec<Shape>,
    /// The lines that do not close, each with its feature's name and whether that is an obstacle.
    open_lines: Vec<(Vec<Point>, String, bool)>,
    features: usize,
    points: usize,
    /// Whether any feature is a true polygon.
    has_polygons: bool,
    rings: usize,
    corners: usize,
}

impl Drawing {
    pub fn new(file: &str, notation: Notation) -> Self {
        let (file, system) = (file.to_owned(), System::Stated(None, notation));
        let (credit, shapes, open_lines, features, points, rings, corners) = Default::default();
        Self {
            file,
            system,
            has_polygons: false,
            is_farm: false,
            credit,
            shapes,
            open_lines,
            features,
            points,
            rings,
            corners,
        }
    }

    /// Takes note of the system that the file or a feature names. The error is "cause; remedy".
    pub fn declare(&mut self, name: Option<String>) -> Result<(), String> {
        let (System::Stated(known, _), Some(name)) = (&mut self.system, name) else {
            return Ok(());
        };
        match known.get_or_insert_with(|| name.clone()) {
            first if *first == name => Ok(()),
            first => Err(format!(
                "it mixes the systems {}; export it in one",
                quoted_list([first.as_str(), &name])
            )),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.features == 0
    }

    /// The number, from 1, of the feature that is added next.
    pub fn next_number(&self) -> usize {
        self.features + 1
    }

    /// Adds a feature. A line that closes is an outline too. The error is "cause; remedy".
    pub fn add(&mut self, geometry: Geometry, label: Label) -> Result<(), String> {
        let Geometry { mut polygons, lines, has_points } = geometry;
        self.features += 1;
        polygons.iter_mut().for_each(|rings| rings.retain(|ring| !ring.is_empty()));
        polygons.retain(|rings| !rings.is_empty());
        self.has_polygons |= !polygons.is_empty();
        self.points += usize::from(has_points && polygons.is_empty() && lines.is_empty());
        self.rings += polygons.iter().map(Vec::len).sum::<usize>();
        self.corners += polygons.iter().flatten().chain(&lines).map(Vec::len).sum::<usize>();
        check_polygons(self.rings, self.corners)?;

        let name = self.name_of(label.name.map(|(_, name)| name));
        let (closed, open) = rings::join(lines);
        let mut polygons = rings::with_holes_in_place(polygons);
        self.rings += closed.len();
        polygons.extend(closed.into_iter().map(|(_, ring)| vec![ring]));
        self.open_lines.extend(open.into_iter().map(|it| (it.1, name.clone(), label.is_obstacle)));
        let has_parts = polygons.len() > 1;
        for (part, rings) in (1..).zip(polygons) {
            let name = if has_parts { format!("{name}, part {part}") } else { name.clone() };
            self.shapes.push(Shape { name, is_obstacle: label.is_obstacle, rings });
        }
        Ok(())
    }

    /// A bare number would not tell a polygon from a site.
    fn name_of(&self, own: Option<String>) -> String {
        let file = Path::new(&self.file).file_name().unwrap_or_default().display();
        match own {
            Some(own) if own.parse::<u64>().is_err() => own,
            Some(number) => format!("polygon {number} of {file}"),
            None => format!("polygon {} of {file}", self.features),
        }
    }

    /// Its polygons. With `avoids_all`, each is an obstacle.
    pub(super) fn into_shapes(
        self,
        avoids_all: bool,
        remarks: &mut Remarks,
    ) -> Result<Vec<Shape>, Error> {
        let Self { file, mut shapes, open_lines, points, rings, corners, has_polygons, .. } = self;
        // CAD programs may write each side of an outline as a line of its own. Beside true
        // polygons, lines that form a loop are more likely a ring of cables.
        let (lines, labels): (Vec<_>, Vec<_>) =
            open_lines.into_iter().map(|(line, name, avoided)| (line, (name, avoided))).unzip();
        let (closed, open) = match has_polygons {
            true => (Vec::new(), lines.into_iter().enumerate().collect()),
            false => rings::join(lines),
        };
        check_polygons(rings + closed.len(), corners).map_err(|why| Error::in_file(&file, why))?;
        shapes.extend(closed.into_iter().map(|(first, ring)| {
            let (name, is_obstacle) = labels[first].clone();
            Shape { name, is_obstacle, rings: vec![ring] }
        }));
        const REMEDY: &str = "close each outline, and buffer what is a line or a point";
        if shapes.is_empty() && (!open.is_empty() || points > 0) {
            let message = format!(
                "it holds no polygons, only open lines ({}) and points ({points}); {REMEDY}",
                open.len()
            );
            return Err(Error::in_file(&file, message));
        } else if shapes.is_empty() && avoids_all {
            remarks.warn(format!("{file} holds no polygons, so it bars nothing"));
        } else if shapes.is_empty() {
            return Err(Error::in_file(&file, "it holds no polygons; export the layer of areas"));
        }
        if !open.is_empty() {
            remarks.warn(format!(
                "{file}: only polygons count, so its open lines ({}) were left out; {REMEDY}",
                open.len()
            ));
        }
        if points > 0 && avoids_all {
            remarks.warn(format!(
                "{file}: only polygons are avoided, so its points ({points}) were left out; buffer \
                 those that are obstacles"
            ));
        }
        let mut namesakes = FxHashMap::<String, usize>::default();
        for shape in &mut shapes {
            shape.is_obstacle |= avoids_all;
            shape.rings.iter_mut().for_each(rings::drop_repeats);
            let count = namesakes.entry(shape.name.clone()).or_default();
            *count += 1;
            if *count > 1 {
                shape.name = format!("{} ({count})", shape.name);
            }
        }
        Ok(shapes)
    }
}
