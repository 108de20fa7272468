//! What a walk remembers at each vertex, as in ng-routes: sites that it has served, and ducts that
//! it has used. It forgets one on reaching a vertex that does not list it, and may then repeat it.

use super::model::{Model, Move};
use crate::graph::shortest::{Arc, Dijkstra, Vertex};

/// A set of the items that one vertex lists.
pub(super) type Bits = u64;

/// A site, or after all sites an edge.
type Item = u32;

/// An item that a walk has twice, and the vertices from the first time to the second.
pub(super) struct Repeat {
    item: Item,
    vertices: Vec<Vertex>,
}

/// How bits change along an arc.
#[derive(Default)]
pub(super) struct Passage {
    /// The arc's own edge, at its tail and at its head.
    pub own: [Bits; 2],
    /// Those that both ends list, at the tail, and by bit there the bit at the head.
    kept: Bits,
    places: Vec<u8>,
}

impl Passage {
    #[inline]
    pub fn carry(&self, bits: Bits) -> Bits {
        let (mut left, mut carried) = (bits & self.kept, self.own[1]);
        while left != 0 {
            carried |= 1 << self.places[left.trailing_zeros() as usize];
            left &= left - 1;
        }
        carried
    }
}

pub(super) struct Memory<'a> {
    model: &'a Model<'a>,
    /// By vertex.
    items: Vec<Vec<Item>>,
    max_items: usize,
}

impl<'a> Memory<'a> {
    /// Each site is remembered at so many `vertices` nearest to it. A vertex lists `max_items` at most.
    pub fn new(model: &'a Model, vertices: usize, max_items: usize) -> Self {
        let items = vec![Vec::new(); model.graph.vertex_count()];
        let mut memory = Self { model, items, max_items: max_items.min(Bits::BITS as usize) };
        let mut dijkstra = Dijkstra::new(model.graph);
        for (site, &at) in model.vertices.iter().enumerate() {
            let mut left = vertices;
            dijkstra.run([at], |vertex, _| {
                memory.list(site as Item, vertex);
                left = left.saturating_sub(1);
                left > 0
            });
        }
        memory
    }

    /// A full list stays as it is.
    fn list(&mut self, item: Item, vertex: Vertex) {
        let items = &mut self.items[vertex as usize];
        if items.len() < self.max_items && !items.contains(&item) {
            items.push(item);
        }
    }

    fn place(&self, item: Item, vertex: Vertex) -> Option<usize> {
        self.items[vertex as usize].iter().position(|&it| it == item)
    }

    fn bit(&self, item: Item, vertex: Vertex) -> Bits {
        self.place(item, vertex).map_or(0, |place| 1 << place)
    }

    /// A site at its own vertex.
    pub fn site_bit(&self, site: usize) -> Bits {
        self.bit(site as Item, self.model.vertices[site])
    }

    pub fn passage(&self, arc: Arc) -> Passage {
        let (tail, head) = (self.model.graph.tail(arc), self.model.graph.head(arc));
        let edge = self.model.len() as Item + arc / 2;
        let mut passage =
            Passage { own: [tail, head].map(|it| self.bit(edge, it)), ..Passage::default() };
        for (bit, &item) in self.items[tail as usize].iter().enumerate() {
            let place = self.place(item, head);
            passage.kept |= Bits::from(place.is_some()) << bit;
            passage.places.push(place.unwrap_or_default() as u8);
        }
        passage
    }

    /// What a walk has twice that a ring may not, the shortest cycle first.
    pub fn repeats(&self, walk: &[Move]) -> Vec<Repeat> {
        let Model { graph, vertices, .. } = self.model;
        let item = |step: Move| match step {
            Move::Serve(site) => Some(site),
            Move::Along(arc) => {
                (!graph.edge(arc).reusable).then(|| vertices.len() as Item + arc / 2)
            }
        };
        let end = |&step: &Move| match step {
            Move::Serve(site) => vertices[site as usize],
            Move::Along(arc) => graph.head(arc),
        };
        let items: Vec<Option<Item>> = walk.iter().map(|&step| item(step)).collect();
        let repeat = |second: usize| {
            let item = items[second]?;
            let first = items[..second].iter().rposition(|&it| it == Some(item))?;
            Some(Repeat { item, vertices: walk[first..second].iter().map(end).collect() })
        };
        let mut repeats: Vec<Repeat> = (0..walk.len()).filter_map(repeat).collect();
        repeats.sort_by_key(|repeat| repeat.vertices.len());
        repeats
    }

    pub fn forbids(&self, repeat: &Repeat) -> bool {
        repeat.vertices.iter().all(|&vertex| self.place(repeat.item, vertex).is_some())
    }

    /// Forbids a walk with these repeats, if the lists have room: by its shortest cycle, and by its
    /// longest duct, which is the hardest to go round.
    pub fn learn(&mut self, repeats: &[Repeat]) {
        let edge = |repeat: &Repeat| (repeat.item as usize).checked_sub(self.model.len());
        let longest = repeats.iter().filter_map(|it| Some((self.model.lengths[edge(it)?], it)));
        let longest = longest.max_by_key(|it| it.0).map(|it| it.1);
        for Repeat { item, vertices } in repeats.first().into_iter().chain(longest) {
            vertices.iter().for_each(|&vertex| self.list(*item, vertex));
        }
    }
}
