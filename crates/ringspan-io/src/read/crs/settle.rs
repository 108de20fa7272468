//! Settles the coordinate system of each file: of sites, of hubs and of ducts.
//!
//! One `--crs` serves all files of a run. It overrides what a lone file says, and what a graph
//! says. Otherwise it speaks only of the files that need it.

use ringspan::Position;

use super::Crs;
use crate::input::Remarks;
use crate::read::sites::Sites;
use crate::{Error, ReadOptions};

/// The lowest and the highest corner, east first.
pub(crate) type Bounds = [[f64; 2]; 2];

/// How a file writes coordinates, which tells what they are if it declares nothing.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    /// Plain x and y, as in a table or the nodes of a graph.
    Plain,
    /// Headed as eastings and northings.
    Grid,
    /// Degrees by custom, on any datum.
    Wkt,
    /// Headed or written as latitude and longitude, on any datum.
    Degrees,
    /// A format whose standard says WGS 84, as GeoJSON and KML.
    Wgs84,
}

impl Notation {
    /// That of a shapefile or a GeoPackage. Neither has a system by default.
    pub fn of_layer(declared: Option<&str>) -> Self {
        if declared.is_some() { Self::Wgs84 } else { Self::Grid }
    }
}

/// What a file tells of its coordinates.
pub(crate) struct Clues<'a> {
    /// The system that it names.
    pub declared: Option<&'a str>,
    pub notation: Notation,
    /// Of its coordinates as written.
    pub bounds: Bounds,
}

/// Where the sites lie, which helps to place a second file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SiteArea {
    crs: Option<Crs>,
    on_plane: Option<Bounds>,
    on_earth: Option<Bounds>,
}

impl SiteArea {
    pub fn of(sites: &Sites) -> Self {
        let mut positions = sites.places.iter().filter_map(|place| place.position).peekable();
        let is_plane = matches!(positions.peek(), Some(Position::Plane { .. }));
        let (own, crs) = (bounds_of(positions.map(Position::east_north)), sites.crs.clone());
        if is_plane {
            let on_earth = own.zip(crs.as_ref()).and_then(|(own, crs)| on_earth(own, crs));
            Self { crs, on_plane: own, on_earth }
        } else {
            Self { crs, on_plane: None, on_earth: own }
        }
    }

    /// Whether coordinates in this system come near the sites.
    pub fn meets(&self, bounds: Bounds, system: Option<&Crs>) -> bool {
        /// In degrees. A wrong system seldom misses by less.
        const NEAR: f64 = 0.5;
        let areas = match system {
            Some(crs) => self.on_earth.zip(on_earth(bounds, crs)),
            None => self.on_plane.filter(|_| self.crs.is_none()).zip(Some(bounds)),
        };
        areas.is_some_and(|(sites, [low, high])| {
            let size = (high[0] - low[0]).hypot(high[1] - low[1]);
            let margin = if system.is_some() { NEAR } else { size };
            (0..2).all(|at| low[at] - margin <= sites[1][at] && sites[0][at] <= high[at] + margin)
        })
    }
}

pub(crate) fn bounds_of(points: impl IntoIterator<Item = [f64; 2]>) -> Option<Bounds> {
    points.into_iter().map(|point| [point, point]).reduce(|[low, high], [point, _]| {
        [[0, 1].map(|at| low[at].min(point[at])), [0, 1].map(|at| high[at].max(point[at]))]
    })
}

fn on_earth([low, high]: Bounds, crs: &Crs) -> Option<Bounds> {
    let corners = [low, [low[0], high[1]], [high[0], low[1]], high];
    bounds_of(corners.into_iter().filter_map(|corner| crs.lon_lat(corner)))
}

impl Clues<'_> {
    /// Whether the coordinates can be in this system.
    pub fn fit(&self, crs: &Crs) -> bool {
        if crs.is_geographic() {
            // Swapped degrees are still degrees, and get a message of their own.
            let most_north = if self.notation == Notation::Degrees { 360.0 } else { 90.0 };
            self.bounds.iter().all(|[east, north]| east.abs() <= 360.0 && north.abs() <= most_north)
        } else {
            self.bounds.iter().all(|&corner| crs.lon_lat(corner).is_some())
        }
    }

    /// Whether a file that is in `own` by its own account has no need of `--crs`.
    fn outweigh(&self, own: &Crs, given: &Crs, is_alone: bool) -> bool {
        let stays_degrees = own.is_geographic() && !given.is_geographic();
        self.fit(own)
            && match self.notation {
                Notation::Degrees => stays_degrees,
                _ if is_alone => false,
                Notation::Plain | Notation::Grid => stays_degrees,
                Notation::Wkt => stays_degrees || self.declared.is_some(),
                Notation::Wgs84 => true,
            }
    }
}

/// The system of a file's coordinates; `None` is a plain plane. The options for a file of ducts or
/// hubs come from [`ReadOptions::beside`].
pub(crate) fn settle(
    file: &str,
    clues: &Clues,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Option<Crs>, Error> {
    let parse = |name| Crs::parse(name).map_err(|why| Error::in_file(file, why));
    let given = options.crs.as_deref().map(parse).transpose()?;
    let own = match clues.declared.map(parse) {
        Some(Ok(own)) => own,
        Some(Err(fault)) if given.is_none() => return Err(fault),
        Some(Err(_)) => None,
        None => (!matches!(clues.notation, Notation::Plain | Notation::Grid)).then(Crs::wgs84),
    };
    let is_alone = options.site_area.is_none() && !options.has_second_map();
    let mut system = match (&own, &given) {
        (_, None) => own.clone(),
        (Some(own), Some(Some(given))) if clues.outweigh(own, given, is_alone) => Some(own.clone()),
        (_, Some(given)) => given.clone(),
    };
    if let Some(area) = &options.site_area {
        let meets = |system: &Option<Crs>| {
            system.as_ref().is_none_or(|crs| clues.fit(crs))
                && area.meets(clues.bounds, system.as_ref())
        };
        let mut readings = vec![system.clone()];
        readings.extend(given.clone());
        readings.extend(own.is_some().then(|| own.clone()));
        if clues.declared.is_none() && clues.notation != Notation::Degrees {
            readings.extend([area.crs.clone(), Some(Crs::wgs84())]);
        }
        system = readings.into_iter().find(meets).unwrap_or(system);
    }
    if let (Some(own), Some(Some(given))) = (own.filter(|_| clues.declared.is_some()), given)
        && own != given
        && !is_alone
    {
        let (own, given) = (&own.name, &given.name);
        remarks.note(if system.as_ref().is_some_and(|crs| crs.name == *own) {
            format!("Coordinates: {file} is in {own}, as it says; --crs is for the other files")
        } else {
            format!("Coordinates: {file} says {own}, and is read as {given} by --crs")
        });
    }
    if let Some(crs) = system.as_ref().filter(|crs| crs.lacks_shift) {
        remarks.warn(format!(
            "{file}: the datum of {} is unknown, so maps and files in other systems may lie some \
             hundred metres off; give --crs its EPSG code, or a PROJ string with +towgs84",
            crs.name
        ));
    }
    Ok(system.map(|crs| settle_axes(file, clues, crs, options, remarks)))
}

/// Finds out from a projection's area of use whether the northing comes first.
fn settle_axes(
    file: &str,
    clues: &Clues,
    crs: Crs,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Crs {
    /// Degrees by which the registry's rounding and a datum's shift may miss.
    const EDGE: f64 = 0.1;
    /// Degrees by which people stretch a zone to cover their country.
    const STRETCH: f64 = 4.0;
    if crs.is_geographic() || crs.is_swapped {
        return crs;
    }
    let [low, high] = clues.bounds;
    let centre = [0, 1].map(|at| low[at].midpoint(high[at]));
    let (swapped, name) = (crs.swapped(), &crs.name);
    let may_say_north = crs.x_is_north && clues.notation == Notation::Plain;
    let fits = |margin| crs.covers(centre, margin) != Some(false);
    let fits_swapped = |margin| swapped.covers(centre, margin) == Some(true);
    let only_swapped = |margin| fits_swapped(margin) && !fits(margin);
    let meets_sites =
        options.site_area.as_ref().is_some_and(|area| area.meets(clues.bounds, Some(&crs)));
    if !meets_sites && (only_swapped(STRETCH) || may_say_north && only_swapped(EDGE)) {
        remarks.warn(format!(
            "{file}: x is read as north and y as east, as only then do the points lie in the area \
             of use of {name}"
        ));
        return swapped;
    } else if !fits(STRETCH) {
        remarks.warn(format!(
            "{file}: the points lie outside the area of use of {name}; check the system, and the \
             order and unit of the coordinates"
        ));
    } else if fits_swapped(EDGE) && may_say_north && options.x_column.is_none() {
        remarks.warn(format!(
            "{file}: x is read as east, as GIS programs write it, though {name} calls north x; if \
             the file does too, swap the columns with --x-column and --y-column"
        ));
    }
    crs
}
