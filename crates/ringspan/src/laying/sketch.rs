//! A set of links that do not cross, before they are drawn.

use super::lanes::{Lanes, Wire};
use super::margins::Margins;
use super::search::{Ban, Scene};
use super::triangulation::Triangulation;
use super::vector::distance;
use crate::model::{Length, Node, Problem};

/// A link in a [`Sketch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WireId(usize);

/// Each link takes the shortest way round those that are in already. It keeps the side on which it
/// passes each place, and is otherwise pushed aside by later ones. Lengths leave out those pushes.
#[derive(Clone)]
pub(crate) struct Sketch<'a> {
    problem: &'a Problem<'a>,
    triangulation: &'a Triangulation,
    margins: &'a Margins,
    lanes: Lanes,
    pub(super) wires: Vec<Option<Wire>>,
    unused: Vec<usize>,
}

impl<'a> Sketch<'a> {
    /// A sketch with `count` empty positions for [`put`](Self::put).
    pub(super) fn new(
        problem: &'a Problem<'a>,
        triangulation: &'a Triangulation,
        margins: &'a Margins,
        count: usize,
    ) -> Self {
        let (lanes, wires) = (Lanes::new(triangulation), vec![None; count]);
        Self { problem, triangulation, margins, lanes, wires, unused: Vec::new() }
    }

    /// Adds a link, unless the others leave it no way.
    pub fn add(&mut self, a: Node, b: Node) -> Option<(WireId, Length)> {
        let wire = self.find([a, b], &[], f64::INFINITY)?;
        let length = self.length([a, b], &wire);
        let id = self.unused.pop().unwrap_or_else(|| {
            self.wires.push(None);
            self.wires.len() - 1
        });
        self.put(id, wire);
        Some((WireId(id), length))
    }

    pub fn remove(&mut self, WireId(id): WireId) {
        if self.take(id).is_some() {
            self.unused.push(id);
        }
    }

    /// The length that [`add`](Self::add) would give, unless it is over `at_most`.
    pub fn probe(&self, a: Node, b: Node, at_most: Length) -> Option<Length> {
        // The plane stretches the Earth by far less than this.
        let limit = 1.001 * self.problem.real_length(at_most);
        let length = self.length([a, b], &self.find([a, b], &[], limit)?);
        (length <= at_most).then_some(length)
    }

    fn length(&self, [a, b]: [Node; 2], wire: &Wire) -> Length {
        let shortest = self.problem.length(a, b);
        if wire.bends.is_empty() {
            return shortest;
        }
        let [from, to] = wire.ends.map(|vertex| self.triangulation.points[vertex]);
        let places = self.problem.instance.places();
        let straight =
            places[a].position.zip(places[b].position).and_then(|(a, b)| a.distance_to(b));
        let scale = straight.map_or(1.0, |straight| straight / distance(from, to));
        self.problem.scale_length(wire.length * scale).max(shortest)
    }

    pub(super) fn scene(&self) -> Scene<'_> {
        Scene { triangulation: self.triangulation, margins: self.margins, lanes: &self.lanes }
    }

    pub(super) fn find(&self, ends: [Node; 2], bans: &[Ban], limit: f64) -> Option<Wire> {
        self.scene().between(ends, bans, limit)
    }

    /// `wire` was found or taken out when just these others were in.
    pub(super) fn put(&mut self, id: usize, wire: Wire) {
        self.lanes.insert(self.triangulation, id, &wire);
        self.wires[id] = Some(wire);
    }

    pub(super) fn take(&mut self, id: usize) -> Option<Wire> {
        let mut wire = self.wires[id].take()?;
        self.lanes.remove(self.triangulation, id, &mut wire);
        Some(wire)
    }
}
