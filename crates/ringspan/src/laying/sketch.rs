//! A set of links that do not cross, before they are drawn.

use super::lanes::{Lanes, Wire};
use super::search::Scene;

/// Each wire keeps the side on which it passes each vertex, and is otherwise free to be pushed
/// aside by later ones.
pub(super) struct Sketch<'a> {
    empty: Scene<'a>,
    lanes: Lanes,
    /// By link.
    pub wires: Vec<Option<Wire>>,
}

impl<'a> Sketch<'a> {
    pub fn new(empty: Scene<'a>, links: usize) -> Self {
        Self { empty, lanes: Lanes::new(empty.triangulation), wires: vec![None; links] }
    }

    pub fn scene(&self) -> Scene<'_> {
        Scene { lanes: &self.lanes, ..self.empty }
    }

    /// `wire` was found or taken out when just these others were in.
    pub fn put(&mut self, link: usize, wire: Wire) {
        self.lanes.insert(self.empty.triangulation, link, &wire);
        self.wires[link] = Some(wire);
    }

    pub fn take(&mut self, link: usize) -> Option<Wire> {
        let mut wire = self.wires[link].take()?;
        self.lanes.remove(self.empty.triangulation, link, &mut wire);
        Some(wire)
    }
}
