//! Shortest distances on the WGS 84 ellipsoid.

use std::sync::LazyLock;

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::place::Position;

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const POLAR_RADIUS: f64 = EQUATORIAL_RADIUS * (1.0 - 1.0 / 298.257_223_563);
const AXIS_WEIGHTS: [f64; 3] = [
    1.0 / (EQUATORIAL_RADIUS * EQUATORIAL_RADIUS),
    1.0 / (EQUATORIAL_RADIUS * EQUATORIAL_RADIUS),
    1.0 / (POLAR_RADIUS * POLAR_RADIUS),
];

/// Up to this chord, in metres, [`short_arc`] is right to eight digits.
const LONGEST_SHORT_CHORD: f64 = 600_000.0;

/// The point in space, in metres from the Earth's centre.
pub(crate) fn in_space(lat: f64, lon: f64) -> [f64; 3] {
    let (sin_lat, cos_lat) = libm::sincos(lat.to_radians());
    let (sin_lon, cos_lon) = libm::sincos(lon.to_radians());
    let (across, up) = (EQUATORIAL_RADIUS * cos_lat, POLAR_RADIUS * sin_lat);
    let norm = (across * across + up * up).sqrt();
    let from_axis = EQUATORIAL_RADIUS * across / norm;
    [from_axis * cos_lon, from_axis * sin_lon, POLAR_RADIUS * up / norm]
}

/// The position straight above or below a point in space, seen from the Earth's centre.
pub(crate) fn on_surface([x, y, z]: [f64; 3]) -> Position {
    let lat = libm::atan2(z * AXIS_WEIGHTS[2], libm::hypot(x, y) * AXIS_WEIGHTS[0]);
    Position::Earth { lat: lat.to_degrees(), lon: libm::atan2(y, x).to_degrees() }
}

/// The distance between two nearby points in space, as an arc with the surface's curvature midway.
/// This is some fifty times faster than [`long_arc`].
#[inline]
pub(crate) fn short_arc(a: [f64; 3], b: [f64; 3]) -> Option<f64> {
    let (mut chord_squared, mut bend, mut normal_squared, mut level) = (0.0, 0.0, 0.0, 0.0);
    for axis in 0..3 {
        let (step, middle) = (a[axis] - b[axis], 0.5 * (a[axis] + b[axis]));
        let weight = AXIS_WEIGHTS[axis];
        chord_squared += step * step;
        bend += weight * step * step;
        normal_squared += weight * weight * middle * middle;
        level += weight * middle * middle;
    }
    if chord_squared > LONGEST_SHORT_CHORD * LONGEST_SHORT_CHORD {
        return None;
    }
    if chord_squared == 0.0 {
        return Some(0.0);
    }
    // (chord × curvature)², which feeds the series of 2 asin(t / 2) / t.
    let turn = bend * bend * level / (normal_squared * chord_squared);
    Some(chord_squared.sqrt() * (1.0 + turn * (1.0 / 24.0 + turn * (3.0 / 640.0))))
}

/// The distance between any two `[lon, lat]` positions, by Karney's method.
pub(crate) fn long_arc(a: [f64; 2], b: [f64; 2]) -> f64 {
    static EARTH: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);
    EARTH.inverse(a[1], a[0], b[1], b[0])
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn short_arcs_agree_with_karney_to_eight_digits() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut compared = 0;
        for _ in 0..5000 {
            let a: [f64; 2] = [rng.random_range(-180.0..180.0), rng.random_range(-90.0..90.0)];
            let lat = (a[1] + rng.random_range(-5.0..5.0)).clamp(-90.0, 90.0);
            let b = [a[0] + rng.random_range(-8.0..8.0), lat];
            if let Some(arc) = short_arc(in_space(a[1], a[0]), in_space(b[1], b[0])) {
                assert!((arc / long_arc(a, b) - 1.0).abs() < 1e-8, "{a:?} {b:?}");
                compared += 1;
            }
        }
        assert!(compared > 2000);
    }
}
