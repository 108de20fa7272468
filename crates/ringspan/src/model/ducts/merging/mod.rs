//! The one way from the ducts of a file to a [`Network`].
//!
//! Two ducts are separate only where the file shows it, since a duct that is counted twice passes
//! for a second way. Readers state what their file says, and [`RawNetwork::merge`] decides.

mod crossings;
mod digging;
pub(crate) mod drawing;
pub(crate) mod layer;
mod near_misses;
mod outlines;
mod overlaps;
pub(crate) mod overlay;
pub(crate) mod raw;
mod repeats;
mod twins;

use super::network::{Duct, Junction, Level, Network, Origins, check, check_size};
use crate::{Error, Position};
use drawing::Drawing;
use near_misses::join_near_misses;
use raw::{Course, Merged, ParallelDucts, RawDuct, RawNetwork};

impl Network {
    /// The network of `lines`, each an id and its vertices. Every vertex is a junction, with the id
    /// `j1`, `j2` and so on, and lengths are straight distances.
    ///
    /// Lines join at the vertices that they share, and a stretch on which several run within
    /// `tolerance` of each other is one duct. An end also joins the nearest other line within
    /// `tolerance`, across a duct as long as the gap. Lines that merely cross do not join, as at
    /// a flyover.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] for a number out of range, or positions of two kinds.
    pub fn from_lines(lines: &[(String, Vec<Position>)], tolerance: f64) -> Result<Self, Error> {
        let mut drawing = Drawing::default();
        for (id, vertices) in lines {
            drawing.add(&Duct::new(id, 0, 0, 0.0), Level::Ground, false, vertices)?;
        }
        Ok(drawing.finish().merge(ParallelDucts::Shown, tolerance)?.0)
    }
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
            let repriced = |duct: &Duct| merged.repriced.add(duct, &self.junctions);
            let removed = repeats::remove(&mut self.ducts, rule, self.keeps_longer, repriced);
            for (gone, reason) in removed {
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
            is_drawn.resize(network.ducts().len(), true);
        }
        if rule == ParallelDucts::Shown && is_drawn.contains(&true) {
            let scope = overlaps::Scope { is_drawn: &is_drawn, second_layer: None };
            network = overlaps::merge(network, scope, tolerance, &mut merged)?.0;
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
