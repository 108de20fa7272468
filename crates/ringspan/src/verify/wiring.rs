//! A design's links as a graph, and the groups that they really form.

use std::ops::Range;

use rayon::prelude::*;

use crate::graph::connectivity::DepthFirst;
use crate::model::{Cost, Node, Problem};
use crate::{Design, Instance, Link, Topology};

const NO_PIECE: u32 = u32::MAX;

/// A link between a site and another place of the instance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wire {
    ends: [u32; 2],
    /// The index of the design's group that lists it.
    pub entry: u32,
    /// Its index among that group's links.
    pub index: u32,
}

impl Wire {
    /// The links of `design` in order, without those that name an unknown id, join a place to
    /// itself or join two hubs.
    pub fn all_of(instance: &Instance, design: &Design) -> Vec<Self> {
        let hubs = instance.hubs().len();
        let of_entry = |(entry, links): (usize, &[Link])| {
            let mut wires = Vec::with_capacity(links.len());
            let mut last: Option<(&str, Option<Node>)> = None;
            for (index, link) in links.iter().enumerate() {
                // A link mostly starts where the last one ended, which saves half the look-ups.
                let from = match last {
                    Some((id, node)) if id == link.from => node,
                    _ => instance.index_of(&link.from),
                };
                let to = instance.index_of(&link.to);
                last = Some((&link.to, to));
                if let Some((a, b)) = from.zip(to).filter(|&(a, b)| a != b && a.max(b) >= hubs) {
                    let ends = [a as u32, b as u32];
                    wires.push(Self { ends, entry: entry as u32, index: index as u32 });
                }
            }
            wires
        };
        let entries = design.groups.par_iter().map(|group| group.links.as_slice());
        entries.enumerate().flat_map_iter(of_entry).collect()
    }

    /// `[from, to]`.
    pub fn ends(self) -> [Node; 2] {
        self.ends.map(|end| end as Node)
    }

    /// The lesser end, which is the hub of a spoke, and then the greater, which is always a site.
    pub fn sorted_ends(self) -> (Node, Node) {
        let [a, b] = self.ends();
        (a.min(b), a.max(b))
    }

    /// The ends, with node 0 standing for every hub.
    pub fn ends_with_hubs_merged(self, hubs: usize) -> [u32; 2] {
        self.ends.map(|end| if (end as usize) < hubs { 0 } else { end })
    }

    pub fn link(self, design: &Design) -> &Link {
        &design.groups[self.entry as usize].links[self.index as usize]
    }
}

/// Sites that links join to each other without passing a hub: a group as it really is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Piece {
    span: Range<usize>,
    /// The first of the design's groups that lists one of its links.
    pub entry: usize,
    pub hub: Option<Node>,
    pub second_hub: Option<Node>,
    pub spokes: usize,
    /// Spokes included.
    pub links: usize,
    /// Whether a site has more than two links, spokes counted only under the hub-ring topology.
    pub branches: bool,
}

/// The graph of a design. It trusts nothing but the ends of the links.
pub(crate) struct Wiring {
    pub wires: Vec<Wire>,
    pub pieces: Vec<Piece>,
    /// Its edges are the wires. Node 0 stands for all hubs under the hub-ring topology; under the
    /// others, spokes are left out.
    pub forest: DepthFirst,
    sites: Vec<Node>,
    piece_of: Vec<u32>,
}

impl Wiring {
    pub fn new(instance: &Instance, design: &Design, topology: Topology) -> Self {
        let (hubs, nodes) = (instance.hubs().len(), instance.places().len());
        let wires = Wire::all_of(instance, design);
        let edge = |wire: &Wire| match wire.sorted_ends() {
            (hub, _) if hub < hubs && topology != Topology::HubRing => [0, 0],
            _ => wire.ends_with_hubs_merged(hubs),
        };
        let edges: Vec<[u32; 2]> = wires.iter().map(edge).collect();
        let forest = DepthFirst::new(nodes, &edges);
        let mut linked = vec![false; nodes];
        wires.iter().flat_map(|wire| wire.ends()).for_each(|end| linked[end] = end >= hubs);
        let mut degrees = vec![0u32; nodes];
        edges.as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);

        let sites: Vec<Node> = forest.order().filter(|&node| linked[node]).collect();
        let mut pieces: Vec<Piece> = Vec::new();
        let mut piece_of = vec![NO_PIECE; nodes];
        for (position, &site) in sites.iter().enumerate() {
            if forest.parent(site).is_none_or(|parent| parent < hubs) {
                pieces.push(Piece { span: position..position, ..Piece::default() });
            }
            let last = pieces.len() - 1;
            pieces[last].span.end += 1;
            pieces[last].branches |= degrees[site] > 2;
            piece_of[site] = last as u32;
        }
        for wire in &wires {
            let (other, site) = wire.sorted_ends();
            let piece = &mut pieces[piece_of[site] as usize];
            if piece.links == 0 {
                piece.entry = wire.entry as usize;
            }
            piece.links += 1;
            if other < hubs {
                piece.spokes += 1;
                if *piece.hub.get_or_insert(other) != other {
                    piece.second_hub = Some(other);
                }
            }
        }
        Self { wires, pieces, forest, sites, piece_of }
    }

    /// In depth-first order, which for a ring is ring order.
    pub fn sites(&self, piece: &Piece) -> &[Node] {
        &self.sites[piece.span.clone()]
    }

    /// The index of the piece that holds `node`; `None` for a hub, or a site without links.
    pub fn piece_of(&self, node: Node) -> Option<usize> {
        Some(self.piece_of[node]).filter(|&piece| piece != NO_PIECE).map(|piece| piece as usize)
    }

    /// What each wire costs.
    pub fn costs(&self, problem: &Problem) -> Vec<Cost> {
        let cost = |wire: &Wire| {
            let [from, to] = wire.ends();
            problem.cost(from, to)
        };
        self.wires.par_iter().with_min_len(4096).map(cost).collect()
    }
}

impl Piece {
    /// Whether it is one cycle, or the lone site or doubled link that stands for one, with no
    /// spoke to spare.
    pub fn is_ring(&self, topology: Topology) -> bool {
        let sites = self.span.len();
        let closed = !self.branches && (sites == 1 || self.links == sites + 1);
        match topology {
            Topology::HubRing => closed,
            Topology::SpokedRing => closed && self.spokes == 1,
            Topology::Tree => false,
        }
    }
}
