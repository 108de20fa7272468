//! The coordinate system that features are written in.

use ringspan::Position;

use crate::Input;
use crate::read::crs::Crs;
use crate::summary::open_ground;
use crate::write::scene::{Point, Scene};

/// Seven decimals of a degree are about a centimetre.
const STEPS_PER_DEGREE: f64 = 1e7;
/// On open ground, links pass each other and the corners more closely than that.
const FINE_STEPS_PER_DEGREE: f64 = 1e12;
/// A point that has been to the Earth and back is off by far less than one of these.
const STEPS_PER_UNIT: f64 = 1e7;

pub(super) struct Frame<'a> {
    input: &'a Input,
    /// `None` for plain x and y.
    pub crs: Option<Crs>,
    /// Whether positions on a plane are in it as they stand.
    is_own: bool,
    steps: f64,
}

impl<'a> Frame<'a> {
    pub fn wgs84(scene: &Scene<'a>) -> Self {
        let (input, rules) = (scene.plan.input, &scene.plan.design.rules);
        let is_fine = open_ground::applies(input, rules);
        let steps = if is_fine { FINE_STEPS_PER_DEGREE } else { STEPS_PER_DEGREE };
        Self { input, crs: Some(Crs::wgs84()), is_own: false, steps }
    }

    /// That of the sites.
    pub fn own(scene: &Scene<'a>) -> Self {
        let input = scene.plan.input;
        let crs = input.crs.as_ref().map(Crs::east_first).unwrap_or_else(Crs::wgs84);
        let steps = if crs.is_geographic() { FINE_STEPS_PER_DEGREE } else { STEPS_PER_UNIT };
        Self { input, crs: scene.atlas.is_on_earth().then_some(crs), is_own: true, steps }
    }

    /// Whether it has a date line.
    pub fn is_geographic(&self) -> bool {
        self.crs.as_ref().is_some_and(Crs::is_geographic)
    }

    pub fn place(&self, position: Position) -> Option<Point> {
        if let (Position::Plane { x, y }, true) = (position, self.is_own) {
            return Some([x, y]);
        }
        let point = self.crs.as_ref()?.project_exactly(self.input.lon_lat(position)?)?;
        Some(point.map(|part| (part * self.steps).round() / self.steps))
    }
}
