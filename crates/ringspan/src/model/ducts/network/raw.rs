//! Ducts as a file lists them, and the one way from there to a [`Network`].
//!
//! Two ducts are separate only where the file shows it, since a duct that is counted twice passes
//! for a second way. Readers state what their file says, and [`RawNetwork::merge`] decides.

use super::super::lines::join_near_misses;
use super::{Duct, Junction, Level, Network, Origins, check, check_size};
use super::{outlines, overlaps, repeats};
use crate::model::named::named_enum;
use crate::{Error, Position};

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
}

impl RawNetwork {
    /// The network in which each duct stands once. Lines within `tolerance` of each other are in
    /// one trench. Each bend becomes a junction, with the id `bend:1`, `bend:2` and so on.
    ///
    /// # Errors
    ///
    /// As [`Network::new`], and for lines too crowded to compare.
    pub fn merge(
        mut self,
        rule: ParallelDucts,
        tolerance: f64,
    ) -> Result<(Network, Merged), Error> {
        if !(tolerance >= 0.0 && tolerance.is_finite()) {
            return Err(Error::Input(format!(
                "--duct-tolerance is {tolerance:?}; give a distance of 0 or more"
            )));
        }
        check(&self.junctions, self.ducts.iter().map(|raw| &raw.duct))?;
        let (mut merged, mut origins) = (Merged::default(), Origins::default());
        let vertices = self.junctions.len();
        if rule != ParallelDucts::All {
            for (gone, reason) in repeats::remove(&mut self.ducts, rule, self.keeps_longer) {
                match reason {
                    repeats::Reason::Opposite => &mut merged.opposite,
                    repeats::Reason::SameLength => &mut merged.repeated,
                    repeats::Reason::SameLine => &mut merged.overlapping,
                    repeats::Reason::Outline => &mut merged.outlines,
                }
                .add(&gone, &self.junctions);
                origins.merged_ducts.insert(gone.id);
            }
            outlines::thin(&mut self, &mut merged.outlines);
        }
        let Self { mut junctions, ducts, aliases, loose_ends, .. } = self;
        origins.aliases.extend(aliases);
        let (ducts, mut is_drawn) = straighten(&mut junctions, ducts, &mut origins)?;
        let mut network = Network::new(junctions, ducts)?.with_origins(origins)?;
        if !loose_ends.is_empty() {
            network = join_near_misses(network, loose_ends, tolerance, vertices)?;
            is_drawn.resize(network.ducts.len(), true);
        }
        if rule == ParallelDucts::Shown && is_drawn.contains(&true) {
            network = overlaps::merge(network, &is_drawn, tolerance, &mut merged.overlapping)?;
        }
        Ok((network, merged))
    }
}

/// Cuts each duct at its bends, and shares its length among the parts. Also tells of each part
/// whether the file shows where it runs.
fn straighten(
    junctions: &mut Vec<Junction>,
    raw: Vec<RawDuct>,
    origins: &mut Origins,
) -> Result<(Vec<Duct>, Vec<bool>), Error> {
    let (mut ducts, mut is_drawn) = (Vec::with_capacity(raw.len()), Vec::with_capacity(raw.len()));
    for RawDuct { duct, course, .. } in raw {
        match &course {
            Course::Through(bends) if !bends.is_empty() => {
                check_size(ducts.len() + bends.len())?;
                let mut stops = vec![duct.from];
                for &bend in bends {
                    stops.push(junctions.len());
                    origins.waypoints.insert(junctions.len());
                    let id = format!("bend:{}", origins.waypoints.len());
                    junctions.push(Junction::new(id, Some(bend)));
                }
                stops.push(duct.to);
                let span = |step: &[usize]| {
                    junctions[step[0]].position?.distance_to(junctions[step[1]].position?)
                };
                let spans: Vec<f64> = stops.windows(2).map(|it| span(it).unwrap_or(0.0)).collect();
                let whole: f64 = spans.iter().sum();
                for (step, span) in stops.windows(2).zip(&spans) {
                    let share = if whole > 0.0 { span / whole } else { 1.0 / spans.len() as f64 };
                    let (from, to, length) = (step[0], step[1], share * duct.length);
                    ducts.push(Duct { from, to, length, ..duct.clone() });
                }
            }
            _ if duct.from != duct.to => ducts.push(duct),
            _ => {}
        }
        is_drawn.resize(ducts.len(), course != Course::Unknown);
    }
    Ok((ducts, is_drawn))
}
