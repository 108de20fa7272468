//! Open ground: the polygons that links stay in, and those that they stay out of.

use serde::{Deserialize, Serialize};

use super::place::Position;

/// Where links may run. A link may follow a border and touch a corner.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Area {
    /// Links stay in the union of these. Without any, they may run anywhere.
    pub inside: Vec<Polygon>,
    /// Links stay out of the union of these.
    pub obstacles: Vec<Polygon>,
}

impl Area {
    /// The ground that lies in one of `inside` and in none of `obstacles`.
    pub fn new(inside: Vec<Polygon>, obstacles: Vec<Polygon>) -> Self {
        Self { inside, obstacles }
    }
}

/// A piece of ground. Its corners may run either way round, and the first need not be repeated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Polygon {
    /// Names it in messages and on maps.
    pub name: String,
    /// The corners of its outline, of the same kind as the places' positions.
    pub outline: Vec<Position>,
    /// The corners of each part that is left out of it.
    pub holes: Vec<Vec<Position>>,
}

impl Polygon {
    /// A polygon with this outline and these holes.
    pub fn new(name: impl Into<String>, outline: Vec<Position>, holes: Vec<Vec<Position>>) -> Self {
        Self { name: name.into(), outline, holes }
    }
}
