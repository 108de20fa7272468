//! A type of cable in a catalogue.

use serde::{Deserialize, Serialize};

/// A type of cable that links may be built from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cable {
    /// Names the type in designs; no two types share one.
    pub name: String,
    /// The most demand that it carries.
    pub capacity: f64,
    /// For each unit of length.
    pub price: f64,
}

impl Cable {
    /// A type of cable with this price for each unit of length.
    pub fn new(name: impl Into<String>, capacity: f64, price: f64) -> Self {
        Self { name: name.into(), capacity, price }
    }
}
