//! The plane in which geometry is done: that of the positions, or one that touches the Earth.

use super::geodesic;
use super::place::Position;
use super::point::{dot, squared_gap};
pub(crate) use crate::geometry::Point;
use crate::geometry::{Surface, representable};

/// Positions on the Earth are projected from its centre, so that shortest ways stay straight.
/// Lengths are in metres, and too long by at most one part in 4,000 within 100 km of the middle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Plane {
    Given,
    Gnomonic { origin: [f64; 3], east: [f64; 3], north: [f64; 3], up: [f64; 3] },
}

impl Plane {
    /// The plane in the middle of `positions`, which are all of one kind.
    pub fn around(positions: impl IntoIterator<Item = Position>) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
        for position in positions {
            let Position::Earth { lat, lon } = position else { return Self::Given };
            for (axis, value) in geodesic::in_space(lat, lon).into_iter().enumerate() {
                (low[axis], high[axis]) = (low[axis].min(value), high[axis].max(value));
            }
        }
        if low[0] > high[0] {
            return Self::Given;
        }
        let [lon, lat] = geodesic::on_surface([0, 1, 2].map(|axis| low[axis] + high[axis]));
        let (sin_lat, cos_lat) = libm::sincos(lat.to_radians());
        let (sin_lon, cos_lon) = libm::sincos(lon.to_radians());
        Self::Gnomonic {
            origin: geodesic::in_space(lat, lon),
            east: [-sin_lon, cos_lon, 0.0],
            north: [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
            up: [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
        }
    }

    /// Meaningful on the near side of the Earth only.
    pub fn point(&self, position: Position) -> Point {
        let [x, y] = position.east_north();
        let Self::Gnomonic { origin, east, north, up } = *self else {
            return representable([x, y]);
        };
        let in_space = geodesic::in_space(y, x);
        let stretch = dot(origin, up) / dot(in_space, up);
        let offset = [0, 1, 2].map(|axis| in_space[axis] * stretch - origin[axis]);
        representable([dot(offset, east), dot(offset, north)])
    }

    /// The inverse of [`point`](Self::point), to some nanometres on the Earth.
    pub fn position(&self, [x, y]: Point) -> Position {
        let Self::Gnomonic { origin, east, north, .. } = *self else {
            return Position::Plane { x, y };
        };
        let in_space = [0, 1, 2].map(|axis| origin[axis] + x * east[axis] + y * north[axis]);
        let [lon, lat] = geodesic::on_surface(in_space);
        Position::Earth { lat, lon }
    }

    /// The position that a [`path`](crate::Link::path) means by `[x, y]` or `[lon, lat]`.
    pub fn stated(&self, [x, y]: [f64; 2]) -> Position {
        match self {
            Self::Given => Position::Plane { x, y },
            Self::Gnomonic { .. } => Position::Earth { lat: y, lon: x },
        }
    }
}

/// What a plane shows of the ground, up to `radius` from its middle.
#[derive(Debug)]
pub(super) struct Stretched {
    pub plane: Plane,
    pub radius: f64,
}

impl Surface for Stretched {
    fn lift(&self, point: Point) -> [f64; 3] {
        self.plane.position(point).in_space()
    }

    fn length(&self, a: [f64; 3], b: [f64; 3]) -> f64 {
        if matches!(self.plane, Plane::Given) {
            return squared_gap(a, b).sqrt();
        }
        let long_arc = || geodesic::long_arc(geodesic::on_surface(a), geodesic::on_surface(b));
        geodesic::short_arc(a, b).unwrap_or_else(long_arc)
    }

    /// The square is the projection's. The rest is there because the way from the Earth's centre is
    /// up to 0.0034 off the vertical, and for the nanometres that lifting loses.
    fn distortion(&self) -> f64 {
        let angle = self.radius / geodesic::LEAST_RADIUS;
        if self.plane == Plane::Given { 0.0 } else { angle * (angle + 0.01) + 1e-7 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_plane_keeps_lengths_and_can_be_undone_across_the_date_line() {
        let corners = [(60.0, 179.8), (60.3, -179.7), (59.9, -179.9)];
        let corners = corners.map(|(lat, lon)| Position::Earth { lat, lon });
        let plane = Plane::around(corners);
        for (a, b) in [(0, 1), (1, 2), (2, 0)].map(|(a, b)| (corners[a], corners[b])) {
            let (p, q) = (plane.point(a), plane.point(b));
            let flat = libm::hypot(p[0] - q[0], p[1] - q[1]);
            assert!((flat / a.distance_to(b).unwrap() - 1.0).abs() < 3e-5);
            assert!(plane.position(p).distance_to(a).unwrap() < 1e-7);
        }
    }
}
