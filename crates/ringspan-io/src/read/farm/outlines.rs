//! A wind farm's border and obstacles.

use std::f64::consts::{PI, TAU};

use super::optiwindnet;
use crate::Error;
use crate::input::Remarks;
use crate::read::angle::{self, Axis};
use crate::read::crs::settle::Notation;
use crate::read::json::Json;
use crate::read::polygons::{Drawing, Geometry, Label, Point};
use crate::read::table::numbers;
use crate::read::yaml::Includes;

/// A circle becomes the polygon around it with this many sides, which is 0.03% wider at its corners.
const CIRCLE_SIDES: usize = 128;

fn add(drawing: &mut Drawing, outline: Vec<Point>, label: Label) -> Result<(), String> {
    drawing.add(Geometry { polygons: vec![vec![outline]], ..Geometry::default() }, label)
}

/// `EXTENTS`, and the list of `OBSTACLES`.
pub(super) fn of_optiwindnet(file: &str, document: &Json) -> Result<Drawing, Error> {
    let is_planar = document.get("COORDINATE_FORMAT").to_cell() == "planar";
    let mut drawing =
        Drawing::new(file, if is_planar { Notation::Plain } else { Notation::Degrees });
    let corner = |[first, second]: &[String; 2]| {
        if is_planar {
            return Ok([numbers::strict(first)?, numbers::strict(second)?]);
        }
        let (lat, lon) = (angle::parse(first)?, angle::parse(second)?);
        let is_swapped = lat.axis == Some(Axis::Longitude);
        Ok(if is_swapped { [lat.degrees, lon.degrees] } else { [lon.degrees, lat.degrees] })
    };
    let obstacles = match document.get("OBSTACLES") {
        Json::List(all) => &all[..],
        one => std::slice::from_ref(one),
    };
    let obstacles = (1..).zip(obstacles).map(|(at, it)| (format!("obstacle {at}"), true, it));
    let border = ("EXTENTS".to_owned(), false, document.get("EXTENTS"));
    for (name, is_obstacle, section) in [border].into_iter().chain(obstacles) {
        let mut add_section = || {
            let spots = optiwindnet::spots(section, &name)?;
            let corners = spots.iter().map(|spot| corner(&spot.coordinates));
            let outline = corners.collect::<Result<Vec<_>, String>>();
            let outline = outline.map_err(|why| format!("in {name}, {why}"))?;
            if outline.is_empty() {
                return Ok(());
            }
            add(&mut drawing, outline, Label::named(&name, is_obstacle))
        };
        add_section().map_err(|why| Error::in_file(file, why))?;
    }
    Ok(drawing)
}

/// The `boundaries` and `exclusions` of windIO's `site`, or of a file that is the site. A site that
/// is included from a file that cannot be read gives none, with a warning.
pub(super) fn of_windio(
    file: &str,
    document: &Json,
    remarks: &mut Remarks,
) -> Result<Drawing, Error> {
    let (mut drawing, mut includes) = (Drawing::new(file, Notation::Plain), Includes::new(file));
    let site = if document.get("site").is_null() { document } else { document.get("site") };
    let site = includes.follow(site).unwrap_or_else(|fault| {
        remarks.warn(format!("{fault}. Until then, the site's border and exclusions do not apply"));
        Json::Null
    });
    for (key, noun, is_obstacle) in
        [("boundaries", "boundary", false), ("exclusions", "exclusion", true)]
    {
        let section = includes.follow(site.get(key))?;
        let mut shapes = Vec::new();
        for kind in ["polygons", "circle"] {
            match includes.follow(section.get(kind))? {
                Json::Null => {}
                Json::List(items) => shapes.extend(items),
                one => shapes.push(one),
            }
        }
        let refused = |why| Error::in_file(file, format!("in `{key}`, {why}"));
        if shapes.is_empty() && !section.members().is_empty() && section.get("polygons").is_null() {
            return Err(refused("there are no `polygons` and no `circle`; give either".into()));
        }
        for (number, shape) in (1..).zip(shapes) {
            let shape = includes.follow(&shape)?;
            let [x, y] = [includes.follow(shape.get("x"))?, includes.follow(shape.get("y"))?];
            let outline =
                if shape.get("radius").is_null() { polygon(&x, &y) } else { circle(&shape) };
            let crs = Some(shape.get("crs").to_cell()).filter(|crs| !crs.is_empty());
            drawing.declare(crs).map_err(refused)?;
            let label = Label::named(format!("{noun} {number}"), is_obstacle);
            outline.and_then(|outline| add(&mut drawing, outline, label)).map_err(refused)?;
        }
    }
    Ok(drawing)
}

fn number(value: &Json) -> Result<f64, String> {
    numbers::strict(&value.to_cell())
}

fn polygon(x: &Json, y: &Json) -> Result<Vec<Point>, String> {
    let (x, y) = (x.items(), y.items());
    if x.is_empty() || x.len() != y.len() {
        let (x, y) = (x.len(), y.len());
        return Err(format!("a polygon has {x} of `x` and {y} of `y`; give both for each corner"));
    }
    x.iter().zip(y).map(|(x, y)| Ok([number(x)?, number(y)?])).collect()
}

fn circle(shape: &Json) -> Result<Vec<Point>, String> {
    let (centre, radius) = (shape.get("center"), number(shape.get("radius"))?);
    if radius <= 0.0 || centre.is_null() {
        return Err("a circle has no `center`, or no `radius` above 0; give both".into());
    }
    let (x, y) = (number(centre.get("x"))?, number(centre.get("y"))?);
    let reach = radius / (PI / CIRCLE_SIDES as f64).cos();
    let corner = |index: usize| {
        let (sin, cos) = (TAU * index as f64 / CIRCLE_SIDES as f64).sin_cos();
        [x + reach * cos, y + reach * sin]
    };
    Ok((0..CIRCLE_SIDES).map(corner).collect())
}
