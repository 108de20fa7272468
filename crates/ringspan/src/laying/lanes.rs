//! The order in which wires cross each edge of the triangulation. No two wires cross.

use super::triangulation::{HalfEdge, Triangulation, Vertex, next, previous};
use crate::geometry::Point;

/// Left or right of a wire, as seen from its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// Positive on the left.
    pub fn sign(self) -> f64 {
        if self == Self::Left { 1.0 } else { -1.0 }
    }
}

/// Where a wire enters a triangle. The origin of the edge is on its left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Portal {
    pub edge: HalfEdge,
    /// How many times wires cross the edge on its left.
    pub slot: usize,
}

impl Portal {
    pub fn vertex(self, triangulation: &Triangulation, side: Side) -> Vertex {
        match side {
            Side::Left => triangulation.origin(self.edge),
            Side::Right => triangulation.head(self.edge),
        }
    }
}

/// One way between two vertices, up to pushing it about.
#[derive(Clone, Debug, Default)]
pub(super) struct Wire {
    pub ends: [Vertex; 2],
    /// The edge that joins its ends, if it follows that; it has no portals then.
    pub along: Option<HalfEdge>,
    pub portals: Vec<Portal>,
    /// Where it bent when it was found: at which portal, towards which side, and the point.
    pub bends: Vec<(usize, Side, Point)>,
    /// Its length when it was found.
    pub length: f64,
}

/// Triangles count their wires by kind, as normal coordinates do.
#[derive(Clone, Debug)]
pub(super) struct Lanes {
    /// By undirected edge, from its origin: the wires that cross it, each with its portal's index.
    crossing: Vec<Vec<(u32, u32)>>,
    /// By undirected edge: the wires that follow it, from its left to its right.
    along: Vec<Vec<u32>>,
    /// By corner: the wires that cross both of its edges.
    pub turning: Vec<u32>,
    /// By corner: the wires that end there and cross the opposite edge.
    pub ending: Vec<u32>,
    /// By vertex: the wires that end there.
    pub degrees: Vec<u32>,
    /// No edge ever held more wires.
    pub widest: usize,
}

impl Lanes {
    pub fn new(triangulation: &Triangulation) -> Self {
        let edges = triangulation.half_edges();
        Self {
            crossing: vec![Vec::new(); edges],
            along: vec![Vec::new(); edges],
            turning: vec![0; edges],
            ending: vec![0; edges],
            degrees: vec![0; triangulation.points.len()],
            widest: 0,
        }
    }

    /// How many wires cross `edge`.
    pub fn count(&self, edge: HalfEdge) -> usize {
        (self.turning[edge] + self.turning[next(edge)] + self.ending[previous(edge)]) as usize
    }

    pub fn along(&self, triangulation: &Triangulation, edge: HalfEdge) -> &[u32] {
        &self.along[triangulation.undirected(edge)]
    }

    /// The wires that cross or follow `edge`.
    pub fn wires(
        &self,
        triangulation: &Triangulation,
        edge: HalfEdge,
    ) -> impl Iterator<Item = usize> {
        let edge = triangulation.undirected(edge);
        let crossing = self.crossing[edge].iter().map(|entry| &entry.0);
        crossing.chain(&self.along[edge]).map(|&id| id as usize)
    }

    /// The wires that part the apex of `edge` from every point of it.
    pub fn before_apex(&self, edge: HalfEdge) -> usize {
        (self.turning[previous(edge)] + self.ending[edge] + self.ending[next(edge)]) as usize
    }

    /// The slots of `edge` that face its apex.
    pub fn facing_apex(&self, edge: HalfEdge) -> std::ops::RangeInclusive<usize> {
        let first = self.turning[edge] as usize;
        first..=first + self.ending[previous(edge)] as usize
    }

    /// A wire that goes round another crosses some edges twice. This makes the slots of a new
    /// wire count its own crossings too, and is `None` if the wire would meet itself.
    pub fn counting_itself(&self, triangulation: &Triangulation, mut wire: Wire) -> Option<Wire> {
        let [first, last] = [wire.portals.first()?, wire.portals.last()?].map(|it| it.edge);
        if triangulation.twin(first) / 3 == last / 3 {
            return None;
        }
        let crossings = by_edge(triangulation, &wire, |edge| self.count(edge));
        for repeats in crossings.chunk_by(|a, b| a.edge == b.edge) {
            if repeats.windows(2).any(|pair| pair[0].position == pair[1].position) {
                return None;
            }
            for (before, crossing) in repeats.iter().enumerate() {
                let portal = &mut wire.portals[crossing.portal];
                let after = repeats.len() - 1 - before;
                portal.slot += if portal.edge == crossing.edge { before } else { after };
            }
        }
        Some(wire)
    }

    /// `wire` was found or removed when just these others were in.
    pub fn insert(&mut self, triangulation: &Triangulation, id: usize, wire: &Wire) {
        let id = id as u32;
        if let Some(edge) = wire.along {
            let along = &mut self.along[triangulation.undirected(edge)];
            along.push(id);
            self.widest = self.widest.max(along.len());
        }
        self.tally(triangulation, wire, 1);
        for crossing in by_edge(triangulation, wire, |edge| self.count(edge) - 1) {
            let entries = &mut self.crossing[crossing.edge];
            entries.insert(crossing.position, (id, crossing.portal as u32));
            self.widest = self.widest.max(entries.len());
        }
    }

    /// Brings the slots of `wire` up to date, so that it can be put back where it was.
    pub fn remove(&mut self, triangulation: &Triangulation, id: usize, wire: &mut Wire) {
        wire.portals = self.portals(triangulation, id, wire);
        if let Some(edge) = wire.along {
            self.along[triangulation.undirected(edge)].retain(|&other| other as usize != id);
        }
        for portal in &wire.portals {
            let entries = &mut self.crossing[triangulation.undirected(portal.edge)];
            entries.retain(|entry| entry.0 as usize != id);
        }
        self.tally(triangulation, wire, -1);
    }

    /// The portals of a wire that is in, with the slots that it has now.
    pub fn portals(&self, triangulation: &Triangulation, id: usize, wire: &Wire) -> Vec<Portal> {
        let current = |(&Portal { edge, .. }, index): (&Portal, u32)| {
            let entries = &self.crossing[triangulation.undirected(edge)];
            let at = entries.iter().position(|&it| it == (id as u32, index)).unwrap_or_default();
            let is_forward = triangulation.undirected(edge) == edge;
            Portal { edge, slot: if is_forward { at } else { entries.len() - 1 - at } }
        };
        wire.portals.iter().zip(0..).map(current).collect()
    }

    fn tally(&mut self, triangulation: &Triangulation, wire: &Wire, change: i32) {
        for end in wire.ends {
            self.degrees[end] = self.degrees[end].wrapping_add_signed(change);
        }
        let Some((first, last)) = wire.portals.first().zip(wire.portals.last()) else { return };
        for corner in [triangulation.twin(first.edge), last.edge].map(previous) {
            self.ending[corner] = self.ending[corner].wrapping_add_signed(change);
        }
        for pair in wire.portals.windows(2) {
            let (entry, exit) = (pair[0].edge, triangulation.twin(pair[1].edge));
            let corner = if exit == next(entry) { exit } else { entry };
            self.turning[corner] = self.turning[corner].wrapping_add_signed(change);
        }
    }
}

/// A portal as its undirected edge sees it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Crossing {
    edge: HalfEdge,
    /// From the origin of the edge.
    position: usize,
    /// Its index in the wire.
    portal: usize,
}

/// The portals of `wire`, sorted. `last_slot` gives the highest slot of an edge.
fn by_edge(
    triangulation: &Triangulation,
    wire: &Wire,
    last_slot: impl Fn(HalfEdge) -> usize,
) -> Vec<Crossing> {
    let crossing = |(portal, &Portal { edge: half, slot }): (usize, &Portal)| {
        let edge = triangulation.undirected(half);
        Crossing {
            edge,
            position: if edge == half { slot } else { last_slot(half) - slot },
            portal,
        }
    };
    let mut crossings: Vec<Crossing> = wire.portals.iter().enumerate().map(crossing).collect();
    crossings.sort_unstable();
    crossings
}
