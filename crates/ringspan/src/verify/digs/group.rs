//! Which sites of one group are cut off when several of its links fail together.

use rustc_hash::FxHashMap;

use crate::model::Node;
use crate::verify::design_graph::DesignGraph;
use crate::{Instance, Topology};

/// A group's links as a graph. Vertex 0 stands for all its roots, and vertex `i` for site `i − 1`.
pub(crate) struct GroupGraph {
    /// Its hubs; or in a spoked ring its gateways, since a spoke has no protection to lose.
    pub roots: Vec<Node>,
    /// The edges of the design's graph, in ring order for a ring.
    pub links: Vec<usize>,
    /// Without the roots; in ring order for a ring.
    sites: Vec<Node>,
    /// By vertex: the positions in `links` of those that end there, each with its far vertex.
    arcs: Vec<Vec<(usize, usize)>>,
    is_ring: bool,
}

impl GroupGraph {
    /// By component.
    pub fn all_of(instance: &Instance, graph: &DesignGraph, topology: Topology) -> Vec<Self> {
        let mut links = vec![Vec::new(); graph.components.len()];
        for (index, edge) in graph.edges.iter().enumerate() {
            if let Some(component) = graph.component_of(edge.sorted_ends().1) {
                links[component].push(index);
            }
        }
        let hubs = instance.hubs().len();
        links.into_iter().map(|links| Self::new(graph, links, hubs, topology)).collect()
    }

    fn new(graph: &DesignGraph, mut links: Vec<usize>, hubs: usize, topology: Topology) -> Self {
        let ends = |link: usize| graph.edges[link].sorted_ends();
        let spokes = links.iter().map(|&link| ends(link)).filter(|&(hub, _)| hub < hubs);
        let root = |(hub, gateway)| if topology.closes_at_gateway() { gateway } else { hub };
        let mut roots: Vec<Node> = spokes.map(root).collect();
        roots.sort_unstable();
        roots.dedup();
        links.retain(|&link| !topology.closes_at_gateway() || ends(link).0 >= hubs);

        let mut vertices: FxHashMap<Node, usize> = roots.iter().map(|&root| (root, 0)).collect();
        let (mut sites, mut arcs) = (Vec::new(), vec![Vec::new()]);
        for (position, &link) in links.iter().enumerate() {
            let [a, b] = graph.edges[link].ends().map(|node| {
                *vertices.entry(node).or_insert_with(|| {
                    sites.push(node);
                    arcs.push(Vec::new());
                    sites.len()
                })
            });
            arcs[a].push((position, b));
            arcs[b].push((position, a));
        }
        let mut group = Self { roots, links, sites, arcs, is_ring: false };
        if group.arcs.iter().all(|arcs| arcs.len() == 2) {
            group.put_in_ring_order();
        }
        group
    }

    fn put_in_ring_order(&mut self) {
        let (mut link, mut vertex) = self.arcs[0][0];
        let (mut links, mut sites) = (vec![self.links[link]], Vec::new());
        while vertex != 0 {
            sites.push(self.sites[vertex - 1]);
            let arcs = &self.arcs[vertex];
            (link, vertex) = if arcs[0].0 == link { arcs[1] } else { arcs[0] };
            links.push(self.links[link]);
        }
        (self.links, self.sites, self.is_ring) = (links, sites, true);
    }

    /// The sites that reach no root without these positions of [`links`](Self::links).
    pub fn cut_off(&self, down: impl IntoIterator<Item = usize>) -> Vec<Node> {
        let mut down: Vec<usize> = down.into_iter().collect();
        down.sort_unstable();
        let (Some(&first), Some(&last)) = (down.first(), down.last()) else { return Vec::new() };
        if self.is_ring {
            return self.sites[first..last].to_vec();
        }
        let (mut reached, mut pending) = (vec![false; self.arcs.len()], vec![0]);
        while let Some(vertex) = pending.pop() {
            if !std::mem::replace(&mut reached[vertex], true) {
                let up = self.arcs[vertex].iter().filter(|arc| down.binary_search(&arc.0).is_err());
                pending.extend(up.map(|arc| arc.1));
            }
        }
        self.sites.iter().zip(&reached[1..]).filter(|it| !it.1).map(|it| *it.0).collect()
    }
}
