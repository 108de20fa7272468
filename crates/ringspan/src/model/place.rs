//! Hubs and sites as the caller describes them.

use serde::{Deserialize, Serialize};

use super::geodesic;

/// The largest magnitude of any input number; integers up to it are exact in an `f64`.
pub(crate) const LARGEST_NUMBER: f64 = 1e15;

/// Where a place is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Position {
    /// On a plane, in the unit of cost.
    Plane {
        /// Towards the east, or right.
        x: f64,
        /// Towards the north, or up.
        y: f64,
    },
    /// On the WGS 84 ellipsoid.
    Earth {
        /// Degrees north.
        lat: f64,
        /// Degrees east.
        lon: f64,
    },
}

impl Position {
    /// `[x, y]`, or `[lon, lat]`.
    pub fn east_north(self) -> [f64; 2] {
        match self {
            Self::Plane { x, y } => [x, y],
            Self::Earth { lat, lon } => [lon, lat],
        }
    }

    /// The straight line on a plane, or the shortest way on the Earth in metres. `None` between
    /// positions of two kinds.
    pub fn distance_to(self, other: Self) -> Option<f64> {
        let (a, b) = (self.east_north(), other.east_north());
        self.is_like(other).then(|| match self {
            Self::Plane { .. } => libm::hypot(a[0] - b[0], a[1] - b[1]),
            Self::Earth { .. } => {
                geodesic::short_arc(geodesic::in_space(a[1], a[0]), geodesic::in_space(b[1], b[0]))
                    .unwrap_or_else(|| geodesic::long_arc(a, b))
            }
        })
    }

    /// The point in space: on the Earth in metres from its centre, and a plane at height 0.
    pub(crate) fn in_space(self) -> [f64; 3] {
        match self {
            Self::Plane { x, y } => [x, y, 0.0],
            Self::Earth { lat, lon } => geodesic::in_space(lat, lon),
        }
    }

    /// Whether both are on a plane, or both on the Earth.
    pub(crate) fn is_like(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }

    /// Why this is no position, if it is none.
    pub(crate) fn fault(self) -> Option<String> {
        match self {
            Self::Plane { x, y } if !(x.abs() <= LARGEST_NUMBER && y.abs() <= LARGEST_NUMBER) => {
                Some(format!("lies at {x:?}, {y:?}; give numbers within ±{LARGEST_NUMBER:e}"))
            }
            Self::Earth { lat, lon } if !(lat.abs() <= 90.0 && lon.abs() <= 360.0) => {
                Some(format!(
                    "lies at latitude {lat:?}, longitude {lon:?}; give degrees within ±90 and ±360"
                ))
            }
            _ => None,
        }
    }
}

/// A hub or a site.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Place {
    /// Names the place in designs; no two places share one.
    pub id: String,
    /// May be absent where costs do not come from positions.
    pub position: Option<Position>,
    /// The capacity that a site takes up. A hub's demand is ignored.
    pub demand: f64,
    /// Whether groups may hang off this place.
    pub is_hub: bool,
    /// The most groups at this hub; overrides [`Rules::max_groups`](crate::Rules::max_groups).
    pub max_groups: Option<usize>,
}

impl Place {
    /// A site without a position.
    pub fn site(id: impl Into<String>, demand: f64) -> Self {
        Self { id: id.into(), position: None, demand, is_hub: false, max_groups: None }
    }

    /// A hub without a position.
    pub fn hub(id: impl Into<String>) -> Self {
        Self { is_hub: true, ..Self::site(id, 0.0) }
    }

    /// The same place at `position`.
    #[must_use]
    pub fn at(self, position: Position) -> Self {
        Self { position: Some(position), ..self }
    }

    /// Why this is no valid place, if it is none.
    pub(crate) fn fault(&self) -> Option<String> {
        if !self.is_hub && !(0.0..=LARGEST_NUMBER).contains(&self.demand) {
            let demand = self.demand;
            return Some(format!("has demand {demand:?}; give one from 0 to {LARGEST_NUMBER:e}"));
        }
        self.position.and_then(Position::fault)
    }
}
