//! Brings a file's polygons into the coordinate system of the sites.

use ringspan::{Polygon, Position};

use super::Point;
use super::drawing::{Shape, System};
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::crs::Crs;
use crate::read::crs::settle::{Bounds, Clues, Notation, bounds_of, settle};
use crate::read::sites::Sites;
use crate::{Error, ReadOptions};

/// A polygon for each of `shapes`.
pub(super) fn place(
    file: &str,
    system: &System,
    shapes: &[Shape],
    sites: &Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Vec<Polygon>, Error> {
    let corners = shapes.iter().flat_map(|shape| &shape.rings).flatten().copied();
    let positions = || sites.places.iter().filter_map(|place| place.position);
    let (Some(bounds), Some(around_sites)) =
        (bounds_of(corners), bounds_of(positions().map(Position::east_north)))
    else {
        return Ok(Vec::new());
    };
    let is_on_earth = positions().any(|position| matches!(position, Position::Earth { .. }));
    let placing = Placing { file, bounds, around_sites, is_on_earth, sites };
    let own = match system {
        System::Settled(crs) => crs.clone().or_else(|| sites.crs.clone()),
        System::Stated(declared, notation) => {
            placing.settle(declared.as_deref(), *notation, options, remarks)?
        }
    };
    let own = placing.check_kinds(own)?;
    let polygon = |shape: &Shape| {
        let position = |&point: &Point| {
            placing.position(point, own.as_ref()).ok_or_else(|| {
                let message = format!(
                    "the corner {}, {} of {} cannot be placed among the sites; check the file's \
                     system, and the order of its coordinates",
                    point[0],
                    point[1],
                    quoted(&shape.name)
                );
                Error::in_file(file, message)
            })
        };
        let rings = shape.rings.iter().map(|ring| ring.iter().map(position).collect());
        let mut rings = rings.collect::<Result<Vec<Vec<_>>, _>>()?;
        Ok(Polygon::new(&shape.name, rings.remove(0), rings))
    };
    let polygons = shapes.iter().map(polygon).collect::<Result<Vec<_>, Error>>()?;
    let placed = polygons.iter().flat_map(|polygon| &polygon.outline).map(|it| it.east_north());
    if bounds_of(placed).is_some_and(|placed| !placing.is_near(placed)) {
        remarks.warn(format!(
            "{file}: its polygons lie far from the sites; check the system of both files, and that \
             east comes before north"
        ));
    }
    Ok(polygons)
}

struct Placing<'a> {
    file: &'a str,
    /// Of the file's coordinates as written.
    bounds: Bounds,
    around_sites: Bounds,
    is_on_earth: bool,
    sites: &'a Sites,
}

impl Placing<'_> {
    /// Whether the sites are plain x and y.
    fn is_plain(&self) -> bool {
        !self.is_on_earth && self.sites.crs.is_none()
    }

    fn settle(
        &self,
        declared: Option<&str>,
        notation: Notation,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Option<Crs>, Error> {
        if self.is_plain() && declared.is_none() && notation != Notation::Degrees {
            // An obstacle need not come near the sites, so only a small speck is taken for degrees.
            let [low, high] = self.bounds;
            let is_speck = (0..2).all(|axis| high[axis] - low[axis] < 2.0);
            let is_degrees =
                is_speck && are_degrees(self.bounds) && !are_degrees(self.around_sites);
            return Ok((is_degrees && !self.is_near(self.bounds)).then(Crs::wgs84));
        }
        let clues = Clues { declared, notation, bounds: self.bounds };
        let own = ReadOptions { crs: options.crs.clone(), ..ReadOptions::default() };
        let crs = settle(self.file, &clues, &own.beside(self.sites), remarks)?;
        let is_unfit = |crs: &Crs| crs.is_geographic() && !clues.fit(crs);
        Ok(match crs.filter(|crs| !is_unfit(crs)) {
            None if notation == Notation::Plain && are_degrees(self.bounds) && self.is_on_earth => {
                Some(Crs::wgs84())
            }
            None => self.sites.crs.clone().filter(|crs| !is_unfit(crs)),
            settled => settled,
        })
    }

    /// The system to read the file in, unless it cannot meet that of the sites.
    fn check_kinds(&self, own: Option<Crs>) -> Result<Option<Crs>, Error> {
        let sites = &self.sites.name;
        let message = match &own {
            None if self.is_on_earth => format!(
                "its coordinates are no degrees, and those of {sites} are; say what they are with \
                 --crs, such as --crs EPSG:25832"
            ),
            // A table of sites seldom names the projection that a layer beside it does.
            Some(crs) if self.is_plain() && !crs.is_geographic() && self.is_near(self.bounds) => {
                return Ok(None);
            }
            Some(crs) if self.is_plain() => format!(
                "its coordinates are in {}, and those of {sites} are plain x and y that lie \
                 elsewhere; name the sites' system with --crs, or give --crs plane if both are in \
                 one plane",
                if crs.is_geographic() { "degrees" } else { &crs.name }
            ),
            _ => return Ok(own),
        };
        Err(Error::in_file(self.file, message))
    }

    fn position(&self, point: Point, own: Option<&Crs>) -> Option<Position> {
        let [x, y] = match (own, &self.sites.crs) {
            (Some(own), _) if self.is_on_earth => {
                return own.on_earth(point).filter(|it| are_degrees([it.east_north(); 2]));
            }
            (Some(own), Some(crs)) if own != crs => crs.project(own.lon_lat(point)?)?,
            _ => point,
        };
        Some(Position::Plane { x, y })
    }

    /// Whether a box lies no further from the sites than a few times the size of both.
    fn is_near(&self, [low, high]: Bounds) -> bool {
        const TIMES: f64 = 3.0;
        let [from, to] = self.around_sites;
        let size =
            (high[0] - low[0]).hypot(high[1] - low[1]) + (to[0] - from[0]).hypot(to[1] - from[1]);
        let gap = |axis: usize| (low[axis] - to[axis]).max(from[axis] - high[axis]);
        // The date line parts what lies side by side.
        let is_beyond_date_line = self.is_on_earth && gap(0) > 350.0;
        gap(1) <= TIMES * size && (gap(0) <= TIMES * size || is_beyond_date_line)
    }
}

fn are_degrees(bounds: Bounds) -> bool {
    bounds.iter().all(|[east, north]| east.abs() <= 360.0 && north.abs() <= 90.0)
}
