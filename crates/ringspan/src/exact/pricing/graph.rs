//! The edges that a node has not ruled out, in all and for the rings of each root.

use std::sync::Arc;

use super::column::Column;
use crate::exact::edges::{EdgeModel, Kind};
use crate::exact::set::{Set, has, only};

#[derive(Clone)]
pub(super) struct Graph {
    /// In order.
    pub edges: Vec<u32>,
    /// By root and site, where its rings may go next. `None` allows all links, as at first.
    links: Vec<Option<Arc<[Set]>>>,
}

impl Graph {
    pub fn new(model: &EdgeModel) -> Self {
        Self {
            edges: (0..model.edges.len() as u32).collect(),
            links: vec![None; model.roots.len()],
        }
    }

    /// The graph of the edges that each part of the pricing uses, which for rings is a root.
    pub fn of_parts(model: &EdgeModel, parts: &[(usize, Vec<u32>)]) -> Self {
        let mut graph = Self { edges: Vec::new(), links: vec![None; model.roots.len()] };
        for (root, edges) in parts {
            let mut links = vec![Set::EMPTY; model.table.sites];
            for edge in edges.iter().map(|&edge| &model.edges[edge as usize]) {
                if let (Kind::Link, Some(a), Some(b)) = (edge.kind, edge.from(), edge.to()) {
                    links[a] |= only(b);
                    links[b] |= only(a);
                }
            }
            graph.links[*root] = model.table.topology.has_rings().then(|| links.into());
            graph.edges.extend(edges);
        }
        graph.edges.sort_unstable();
        graph.edges.dedup();
        graph
    }

    #[inline]
    pub fn links(&self, root: usize, site: usize) -> Set {
        self.links[root].as_ref().map_or(Set::FULL, |links| links[site])
    }

    pub fn allows(&self, column: &Column) -> bool {
        column.links().all(|(_, [a, b])| has(&self.links(column.root as usize, a), b))
            && column.edges.iter().all(|edge| self.edges.binary_search(edge).is_ok())
    }

    pub fn bytes(&self) -> usize {
        let links = self.links.iter().flatten().map(|links| size_of_val(&**links));
        4 * self.edges.len() + links.sum::<usize>() / 2
    }
}
