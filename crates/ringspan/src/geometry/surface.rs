//! What lengths are measured on.

use std::fmt::Debug;

use super::predicates::Point;

/// A surface whose shortest ways are straight in the plane.
pub(crate) trait Surface: Debug + Send + Sync {
    /// The point in space that `point` stands for.
    fn lift(&self, point: Point) -> [f64; 3];

    /// The shortest way between two lifted points.
    fn length(&self, a: [f64; 3], b: [f64; 3]) -> f64;

    /// The share by which such a length may differ from that in the plane.
    fn distortion(&self) -> f64;
}
