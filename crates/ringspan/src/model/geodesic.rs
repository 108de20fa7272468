//! Shortest distances on the WGS 84 ellipsoid.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};

use geographiclib_rs::{Geodesic, InverseGeodesic};

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const POLAR_RADIUS: f64 = EQUATORIAL_RADIUS * (1.0 - 1.0 / 298.257_223_563);
const AXIS_WEIGHTS: [f64; 3] = [
    1.0 / (EQUATORIAL_RADIUS * EQUATORIAL_RADIUS),
    1.0 / (EQUATORIAL_RADIUS * EQUATORIAL_RADIUS),
    1.0 / (POLAR_RADIUS * POLAR_RADIUS),
];

/// No radius of the Earth, or of its curvature, is less.
pub(crate) const LEAST_RADIUS: f64 = 6_300_000.0;

/// Up to this chord, in metres, [`short_arc`] is right to eight digits.
const MAX_SHORT_CHORD: f64 = 600_000.0;

/// The point in space, in metres from the Earth's centre.
pub(crate) fn in_space(lat: f64, lon: f64) -> [f64; 3] {
    let (sin_lat, cos_lat) = libm::sincos(lat.to_radians());
    let (sin_lon, cos_lon) = libm::sincos(lon.to_radians());
    let (across, up) = (EQUATORIAL_RADIUS * cos_lat, POLAR_RADIUS * sin_lat);
    let norm = (across * across + up * up).sqrt();
    let from_axis = EQUATORIAL_RADIUS * across / norm;
    [from_axis * cos_lon, from_axis * sin_lon, POLAR_RADIUS * up / norm]
}

/// The `[lon, lat]` straight above or below a point in space, seen from the Earth's centre.
pub(crate) fn on_surface([x, y, z]: [f64; 3]) -> [f64; 2] {
    let lat = libm::atan2(z * AXIS_WEIGHTS[2], libm::hypot(x, y) * AXIS_WEIGHTS[0]);
    [libm::atan2(y, x).to_degrees(), lat.to_degrees()]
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
    if chord_squared > MAX_SHORT_CHORD * MAX_SHORT_CHORD {
        return None;
    }
    if chord_squared == 0.0 {
        return Some(0.0);
    }
    // (chord × curvature)², which feeds the series of 2 asin(t / 2) / t.
    let turn = bend * bend * level / (normal_squared * chord_squared);
    Some(chord_squared.sqrt() * (1.0 + turn * (1.0 / 24.0 + turn * (3.0 / 640.0))))
}

/// The distance between two distinct points in space by Lambert's formula, and the most that it is
/// off by: some hundred metres, and more towards the antipode. It serves to prune searches.
pub(crate) fn rough_arc(a: [f64; 3], b: [f64; 3]) -> (f64, f64) {
    const FLATTENING: f64 = 1.0 - POLAR_RADIUS / EQUATORIAL_RADIUS;
    // The sum and the difference of the two points, once the ellipsoid is scaled to a unit sphere.
    let [sum, step] = [1.0, -1.0]
        .map(|sign| [0, 1, 2].map(|axis| (a[axis] + sign * b[axis]).powi(2) * AXIS_WEIGHTS[axis]));
    let [across, chord] = [sum, step].map(|squares| squares.iter().sum::<f64>().sqrt().max(1e-9));
    let (angle, sine) = (2.0 * libm::atan2(chord, across), 0.5 * chord * across);
    let tilt = (angle - sine) * sum[2] / across.powi(2) + (angle + sine) * step[2] / chord.powi(2);
    let error = FLATTENING.powi(2) * angle * (0.5 + 2.0 / across);
    (EQUATORIAL_RADIUS * (angle - 0.5 * FLATTENING * tilt), EQUATORIAL_RADIUS * error)
}

/// The distance between any two `[lon, lat]` positions, by Karney's method.
pub(crate) fn long_arc(a: [f64; 2], b: [f64; 2]) -> f64 {
    static EARTH: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);
    EARTH.inverse(a[1], a[0], b[1], b[0])
}

/// Long arcs between numbered positions. A search asks for the same ones again and again, so among
/// few positions each is worked out once.
#[derive(Clone, Debug, Default)]
pub(crate) struct LongArcs {
    /// `[lon, lat]`.
    degrees: Vec<[f64; 2]>,
    /// The lower triangle, as bits; 0 where the arc is not known yet.
    known: Arc<[AtomicU64]>,
}

impl LongArcs {
    /// The table for this many takes 25 MB.
    const MAX_CACHED: usize = 2500;

    pub fn new(degrees: Vec<[f64; 2]>) -> Self {
        let size = if degrees.len() <= Self::MAX_CACHED { degrees.len() } else { 0 };
        let known = (0..size * (size + 1) / 2).map(|_| AtomicU64::new(0)).collect();
        Self { degrees, known }
    }

    pub fn is_empty(&self) -> bool {
        self.degrees.is_empty()
    }

    pub fn between(&self, a: usize, b: usize) -> f64 {
        let (low, high) = (a.min(b), a.max(b));
        let arc = || long_arc(self.degrees[low], self.degrees[high]);
        let Some(slot) = self.known.get(high * (high + 1) / 2 + low) else { return arc() };
        if slot.load(Ordering::Relaxed) == 0 {
            slot.store(arc().to_bits(), Ordering::Relaxed);
        }
        f64::from_bits(slot.load(Ordering::Relaxed))
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn rough_arcs_use_less_than_half_of_their_margin() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
        for round in 0..40_000 {
            let a: [f64; 2] = [rng.random_range(-180.0..180.0), rng.random_range(-90.0..90.0)];
            let reach = [180.0, 10.0, 1.0, 0.01][round % 4];
            let [east, north] = [0; 2].map(|_| rng.random_range(-reach..reach));
            let b = [a[0] + 180.0 + east, (north - a[1]).clamp(-90.0, 90.0)];
            let (arc, error) = rough_arc(in_space(a[1], a[0]), in_space(b[1], b[0]));
            assert!((arc - long_arc(a, b)).abs() < 0.5 * error, "{a:?} {b:?}");
        }
    }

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
