//! `--area` and `--avoid`: the polygons of open ground, from every GIS format.

mod approaches;
mod cell;
mod drawing;
mod formats;
mod geojson;
mod kml;
mod osm;
mod placing;
mod rings;
mod roles;
mod table;

use std::path::{Path, PathBuf};

use ringspan::{Area, Distance, Instance, Polygon};

use super::choice::Choice;
use super::gis;
use super::sites::Sites;
use super::source::Source;
use super::workbook;
use crate::error::quoted;
use crate::input::Remarks;
use crate::{Error, ReadOptions};
pub(crate) use drawing::{Drawing, Geometry, Label, System};

/// East first.
pub(crate) type Point = [f64; 2];

/// Given in place of a file, this lifts the polygons that a wind farm's own file holds.
pub(crate) const NONE: &str = "none";

pub(crate) fn is_none(path: &Path) -> bool {
    path.as_os_str().eq_ignore_ascii_case(NONE)
}

/// The polygons of all files, in the system of the sites.
#[derive(Default)]
pub(crate) struct Ground {
    area: Area,
    /// Each file, with the names of its polygons.
    files: Vec<(String, Vec<String>)>,
    /// Whether any is from the sites' own file.
    has_own: bool,
    /// Whether a wind farm's file gives a border.
    has_farm_border: bool,
    /// Whether that file has some which do not apply.
    pub lifts_own: bool,
}

/// Which polygons of a file count, and as what.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    ByRole,
    AllAsObstacles,
    /// Another file gives the border.
    OnlyObstacles,
}

/// Reads the files of `--area` and `--avoid`, and adds the polygons of the sites' own file.
pub(super) fn read(
    sites: &mut Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Ground, Error> {
    let own = sites.own_polygons.take();
    let files = |paths: &[PathBuf]| paths.iter().filter(|it| !is_none(it)).cloned().collect();
    let [area, avoid]: [Vec<_>; 2] = [files(&options.area), files(&options.avoid)];
    let mut ground = Ground::default();
    for (paths, sheet, option, usage) in [
        (&area, Choice::of_area(options), "--area", Use::ByRole),
        (&avoid, Choice::of_obstacles(options), "--avoid", Use::AllAsObstacles),
    ] {
        if paths.is_empty() {
            sheet.refuse_for(&sites.name, &format!("sites without {option}"))?;
        } else if sites.distance != Distance::Straight {
            return Err(Error::Input(format!(
                "{option} is for open ground, and here ducts or a matrix give the costs; drop it, \
                 or give places with coordinates alone"
            )));
        }
        for path in paths {
            let source = open(path, options)?;
            // Of several files, the sheet may be in another.
            if paths.len() == 1 && !workbook::may_be_one(&source) && !gis::recognises(&source) {
                sheet.refuse_for(&source.name, "text")?;
            }
            for drawing in formats::read(&source, sheet, sites, options, remarks)? {
                ground.add(drawing, usage, sites, options, remarks)?;
            }
        }
    }
    if let Some(own) = own {
        let (file, lifts) = (&sites.name, options.area.len() > area.len());
        if sites.distance != Distance::Straight {
            remarks.note(format!("Area: that of {file} is for open ground, and does not apply"));
        } else if lifts {
            ground.lifts_own = true;
            remarks.note(format!("Area: that of {file} is lifted"));
        } else if options.predates_areas && area.is_empty() {
            ground.lifts_own = true;
            remarks.warn(format!(
                "the design was made without the border and obstacles of {file}, so they do not \
                 apply; give --area {file} to apply them"
            ));
        } else {
            let usage =
                if ground.area.inside.is_empty() { Use::ByRole } else { Use::OnlyObstacles };
            ground.has_own = true;
            let added = own.and_then(|own| ground.add(own, usage, sites, options, remarks));
            added.map_err(or_lift)?;
        }
    }
    roles::settle_nesting(&mut ground.area, remarks);
    for hub in sites.places.iter().filter(|place| place.is_hub && ground.has_farm_border) {
        let Some(fan) = approaches::to(hub, &ground.area.inside) else { continue };
        remarks.warn(format!(
            "{} lies outside the farm's border, so links may also cross the ground between the \
             two; give --area to draw that yourself",
            quoted(&hub.id)
        ));
        ground.area.inside.push(fan);
    }
    Ok(ground)
}

fn open<'a>(path: &Path, options: &'a ReadOptions) -> Result<Source<'a>, Error> {
    match options.polygons_content.iter().find(|(name, _)| name == path) {
        Some((_, bytes)) => Source::new(&path.display().to_string(), &bytes[..]).unpacked(),
        None => Source::open(path),
    }
}

/// Adds the way out to a fault of polygons that no option asked for.
fn or_lift(fault: Error) -> Error {
    let Error::Input(message) = fault else { return fault };
    Error::Input(message + "\nnote: --area none plans without the farm's own border and obstacles")
}

impl Ground {
    fn add(
        &mut self,
        drawing: Drawing,
        usage: Use,
        sites: &Sites,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<(), Error> {
        let (file, system, is_farm) =
            (drawing.file.clone(), drawing.system.clone(), drawing.is_farm);
        let credit = drawing.credit.map(|credit| format!("; {credit}")).unwrap_or_default();
        let mut shapes = drawing.into_shapes(usage == Use::AllAsObstacles, remarks)?;
        shapes.retain(|shape| shape.is_obstacle || usage != Use::OnlyObstacles);
        let polygons = placing::place(&file, &system, &shapes, sites, options, remarks)?;
        let names = polygons.iter().map(|polygon| polygon.name.clone()).collect();
        let before = [self.area.inside.len(), self.area.obstacles.len()];
        let is_repeat = self.files.iter().any(|(earlier, own)| *earlier == file && *own == names);
        for (shape, polygon) in shapes.iter().zip(polygons).filter(|_| !is_repeat) {
            let Area { inside, obstacles, .. } = &mut self.area;
            if shape.is_obstacle { obstacles } else { inside }.push(polygon);
        }
        self.has_farm_border |= is_farm && self.area.inside.len() > before[0];
        let counts = [
            (self.area.inside.len() - before[0], "to stay in"),
            (self.area.obstacles.len() - before[1], "to avoid"),
        ];
        let counts = counts.iter().filter(|it| it.0 > 0).map(|(count, what)| {
            format!("{count} polygon{} {what}", if *count == 1 { "" } else { "s" })
        });
        let counts = counts.collect::<Vec<_>>().join(" and ");
        if !counts.is_empty() {
            remarks.note(format!("Area: {counts}, from {file}{credit}"));
            self.files.push((file, names));
        }
        Ok(())
    }

    /// The instance on this ground, which is checked against its places.
    pub fn bear(self, instance: Instance) -> Result<Instance, Error> {
        let Self { area, files, has_own, .. } = self;
        if files.is_empty() {
            return Ok(instance);
        }
        instance.within(area).map_err(|fault| {
            let message = fault.to_string();
            let is_named =
                |names: &[String]| names.iter().any(|it| message.contains(&format!("`{it}`")));
            let names_any = files.iter().any(|(_, names)| is_named(names));
            let meant = files.iter().filter(|(_, names)| !names_any || is_named(names));
            let meant: Vec<_> = meant.map(|(file, _)| file.as_str()).collect();
            let fault = Error::in_file(&meant.join(", "), message);
            if has_own { or_lift(fault) } else { fault }
        })
    }
}

/// The corners of a polygon's outline, or of a hole.
fn points_of(ring: &[ringspan::Position]) -> Vec<Point> {
    ring.iter().map(|corner| corner.east_north()).collect()
}

fn outline_of(polygon: &Polygon) -> Vec<Point> {
    points_of(&polygon.outline)
}
