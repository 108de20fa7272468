//! The plane or the Earth on which the lines of a file meet the sites.

use ringspan::Position;

use super::Reading;
use super::shapes::Point;
use crate::input::Remarks;
use crate::read::crs::Crs;
use crate::read::crs::settle::{Clues, Notation, bounds_of, settle};
use crate::{Error, ReadOptions};

/// Hand-drawn lines miss each other by less than this, and separate ducts lie further apart.
const TOLERANCE_METRES: f64 = 1.0;
/// Where the unit is unknown, the tolerance stays under this share of the drawing's size.
const TOLERANCE_SHARE: f64 = 0.005;

/// How a file's coordinates become positions.
#[derive(Clone)]
pub(super) struct Frame {
    /// `None` for a plain plane.
    pub crs: Option<Crs>,
    /// Whether positions stay on the plane of `crs`.
    pub is_flat: bool,
}

impl Frame {
    pub fn earth() -> Self {
        Self { crs: Some(Crs::wgs84()), is_flat: false }
    }

    /// The frame of a file of lines beside the sites.
    pub fn of_lines(
        points: impl Iterator<Item = Point>,
        declared: Option<&str>,
        notation: Notation,
        reading: &Reading,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        let Reading { file, sites, options } = reading;
        let clues = Clues { declared, notation, bounds: bounds_of(points).unwrap_or_default() };
        let own = ReadOptions { crs: options.crs.clone(), ..ReadOptions::default() }.beside(sites);
        let mut crs = settle(file, &clues, &own, remarks)?;
        if crs.as_ref().is_some_and(|crs| crs.is_geographic() && !clues.fit(crs)) {
            // Sites without coordinates join by id, and ask nothing of the plane.
            if sites.places.iter().any(|place| place.position.is_some()) {
                let message = "its coordinates are no degrees; say what they are with --crs, such \
                               as --crs EPSG:25832, or --crs plane for plain x and y";
                return Err(Error::in_file(file, message));
            }
            crs = None;
        }
        // The sites stay on their plane only if it is true enough to price cable in.
        let plane = Some(Position::Plane { x: 0.0, y: 0.0 });
        let is_flat = crs.is_none()
            || (sites.crs.is_some() && super::shares_plane(sites, plane, crs.as_ref()));
        Ok(Self { crs, is_flat })
    }

    /// The positions of a line's points.
    pub fn place(&self, file: &str, points: &[Point]) -> Result<Vec<Position>, Error> {
        let place = |&[x, y]: &Point| match self.crs.as_ref().filter(|_| !self.is_flat) {
            Some(crs) => crs.on_earth([x, y]).ok_or_else(|| {
                let message = format!("{x}, {y} is not on the Earth in {}; check --crs", crs.name);
                Error::in_file(file, message)
            }),
            None => Ok(Position::Plane { x, y }),
        };
        points.iter().map(place).collect()
    }

    /// Where a site of this position lies in the frame, if that can be told.
    pub fn place_site(&self, position: Position, reading: &Reading) -> Option<Position> {
        match position {
            Position::Plane { x, y } if !self.is_flat => {
                reading.sites.crs.as_ref()?.on_earth([x, y])
            }
            Position::Earth { .. } if self.is_flat => None,
            _ => Some(position),
        }
    }

    /// The unit of distances between positions.
    pub fn unit(&self) -> Option<String> {
        self.crs.as_ref().map(|crs| if self.is_flat { crs.unit() } else { "m".into() })
    }

    /// `--duct-tolerance`, or its default for a drawing of these positions.
    pub fn tolerance(&self, all: impl Iterator<Item = Position>, options: &ReadOptions) -> f64 {
        options.duct_tolerance.unwrap_or_else(|| match &self.crs {
            Some(crs) if self.is_flat => TOLERANCE_METRES / crs.metres_per_unit(),
            Some(_) => TOLERANCE_METRES,
            None => {
                let [low, high] = bounds_of(all.map(Position::east_north)).unwrap_or_default();
                TOLERANCE_METRES.min(TOLERANCE_SHARE * (high[0] - low[0]).hypot(high[1] - low[1]))
            }
        })
    }
}
