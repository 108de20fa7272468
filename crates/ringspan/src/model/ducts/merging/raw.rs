//! Ducts as a file lists them, before it is decided which are the same.

use crate::Position;
use crate::model::ducts::network::{Duct, Junction, Level};
use crate::model::named::named_enum;

named_enum! {
    /// Which of a file's rows and lines between the same points are ducts of their own.
    ParallelDucts, "rule for parallel ducts" {
        /// Those that the file shows to differ: by their lines, or else by their lengths.
        #[default]
        Shown = "shown",
        /// Also repeated rows and overlapping lines. A row for each direction is still one duct.
        Repeated = "repeated",
        /// Every row and line, and the outlines of squares.
        All = "all",
    }
}

/// Where a duct runs between its junctions.
#[derive(Clone, Debug, PartialEq)]
pub enum Course {
    /// The file does not say.
    Unknown,
    /// Straight from point to point through these, which may be none.
    Through(Vec<Position>),
    /// Straight, along the edge of an area such as a square.
    Outline,
}

/// A row of a table, an edge of a graph, or a step of a line.
#[derive(Clone, Debug)]
pub struct RawDuct {
    /// Its id, ends and length.
    pub duct: Duct,
    /// Where it runs.
    pub course: Course,
    /// Whether it may stand for one direction of a duct.
    pub is_direction: bool,
}

impl RawDuct {
    /// A duct that stands for both directions.
    pub fn new(duct: Duct, level: Level, course: Course) -> Self {
        Self { duct: Duct { level, ..duct }, course, is_direction: false }
    }

    /// A straight step of a line or of an outline.
    pub fn step(duct: Duct, level: Level, is_outline: bool) -> Self {
        Self::new(duct, level, if is_outline { Course::Outline } else { Course::Through(vec![]) })
    }
}

/// A network in which one duct may still stand several times.
#[derive(Debug, Default)]
pub struct RawNetwork {
    /// As in [`Network::new`].
    pub junctions: Vec<Junction>,
    /// In the file's order.
    pub ducts: Vec<RawDuct>,
    /// Further ids of junctions.
    pub aliases: Vec<(String, usize)>,
    /// The junctions where a drawn line stops, perhaps just short of another.
    pub loose_ends: Vec<usize>,
    /// Whether a duct with two lengths gets the greater, as those of a directed graph do.
    pub keeps_longer: bool,
}

/// How many ducts were merged for one reason.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// The number of rows, or of steps of lines.
    pub count: usize,
    /// The ids of the first one and of its two junctions.
    pub first: Option<[String; 3]>,
}

impl Tally {
    pub(super) fn add(&mut self, duct: &Duct, junctions: &[Junction]) {
        self.count += 1;
        let ids = [&duct.id, &junctions[duct.from].id, &junctions[duct.to].id];
        self.first.get_or_insert_with(|| ids.map(String::clone));
    }
}

/// What was not taken as a duct of its own.
#[derive(Clone, Debug, Default)]
pub struct Merged {
    /// The way back along another row.
    pub opposite: Tally,
    /// Rows with the ends and the length of another.
    pub repeated: Tally,
    /// Steps of lines that run along another line.
    pub overlapping: Tally,
    /// Steps of outlines that would only be a second way.
    pub outlines: Tally,
    /// Of all these, the ducts that had two prices, and have the dearer.
    pub repriced: Tally,
}
