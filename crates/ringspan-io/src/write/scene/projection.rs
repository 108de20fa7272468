//! From longitude and latitude to a flat map.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use super::Point;

/// The equator of WGS 84, in metres.
pub(in crate::write) const EQUATOR: f64 = 40_075_016.686;
/// Web Mercator's square ends here.
const LAST_LATITUDE: f64 = 85.05;
/// The seam is looked for in this many steps round the Earth.
const STEPS: usize = 3600;

/// Both map the Earth into about a unit square, with y running down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Projection {
    /// Web Mercator, which street tiles use, cut open at this longitude.
    Mercator { seam: f64 },
    /// Azimuthal equidistant about the north (1) or south (-1) pole. It has no seam, and so holds
    /// what Mercator cannot: the poles, and links all the way round the Earth.
    Polar { pole: f64 },
}

impl Projection {
    /// Puts the seam in the widest stretch of longitude that no point or line touches.
    pub fn fitting(degrees: &[Option<Point>], lines: impl Iterator<Item = [usize; 2]>) -> Self {
        let step = |lon: f64| ((lon + 180.0) / 360.0 * STEPS as f64) as usize % STEPS;
        let mut changes = [0i64; STEPS + 1];
        let mut cover = |west: usize, east: usize| {
            changes[west] += 1;
            changes[east + 1] -= 1;
        };
        let points = (0..degrees.len()).map(|point| [point, point]);
        for [a, b] in points.chain(lines) {
            let (Some([a, _]), Some([b, _])) = (degrees[a], degrees[b]) else { continue };
            let (west, east) = (step(a).min(step(b)), step(a).max(step(b)));
            if east - west <= STEPS / 2 {
                cover(west, east);
            } else {
                cover(0, west);
                cover(east, STEPS - 1);
            }
        }
        let (mut depth, mut run, mut widest) = (0, 0, (0, 0));
        for step in 0..2 * STEPS {
            depth = if step == STEPS { changes[0] } else { depth + changes[step % STEPS] };
            run = if depth == 0 { run + 1 } else { 0 };
            widest = widest.max((run, step));
        }
        let latitudes = || degrees.iter().flatten().map(|point| point[1]);
        let (run, last) = widest;
        if run == 0 || latitudes().any(|lat| lat.abs() > LAST_LATITUDE) {
            return Self::Polar { pole: 1f64.copysign(latitudes().sum()) };
        }
        let middle = (last as f64 + 1.0 - run as f64 / 2.0) / STEPS as f64;
        Self::Mercator { seam: middle.fract() * 360.0 - 180.0 }
    }

    pub fn project(self, [lon, lat]: Point) -> Point {
        match self {
            Self::Mercator { seam } => {
                let lon = if lon < seam { lon + 360.0 } else { lon };
                [(lon + 180.0) / 360.0, mercator_y(lat)]
            }
            Self::Polar { pole } => {
                let (sin, cos) = lon.to_radians().sin_cos();
                let radius = (90.0 - pole * lat) / 360.0;
                [radius * sin, radius * cos * pole]
            }
        }
    }
}

pub(in crate::write) fn mercator_y(latitude: f64) -> f64 {
    0.5 - (FRAC_PI_4 + latitude.to_radians() / 2.0).tan().ln() / TAU
}

pub(in crate::write) fn mercator_latitude(y: f64) -> f64 {
    (PI * (1.0 - 2.0 * y)).sinh().atan().to_degrees()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fitting(points: &[Point]) -> Projection {
        let degrees: Vec<_> = points.iter().copied().map(Some).collect();
        Projection::fitting(&degrees, (0..points.len()).map(|at| [at, (at + 1) % points.len()]))
    }

    #[test]
    fn neighbours_stay_together_across_any_meridian() {
        for (west, east) in [(179.5, -179.5), (-0.5, 0.5), (180.0, -179.0), (179.0, -180.0)] {
            let projection = fitting(&[[west, 10.0], [east, 10.0]]);
            let gap = projection.project([east, 10.0])[0] - projection.project([west, 10.0])[0];
            assert!((gap * 360.0 - 1.0).abs() < 1e-9, "{west} to {east}: {gap}");
        }
    }

    #[test]
    fn poles_and_rings_round_the_earth_get_a_polar_map() {
        let round = [[0.0, 40.0], [120.0, 40.0], [-120.0, 40.0]];
        assert_eq!(fitting(&round), Projection::Polar { pole: 1.0 });
        assert_eq!(fitting(&[[0.0, -90.0], [10.0, -80.0]]), Projection::Polar { pole: -1.0 });
    }

    #[test]
    fn mercator_matches_the_tile_grid() {
        // The first row of tiles at zoom 2 ends at this latitude.
        assert!((mercator_y(66.513_260_443) - 0.25).abs() < 1e-9);
        assert!((mercator_latitude(0.25) - 66.513_260_443).abs() < 1e-6);
    }
}
