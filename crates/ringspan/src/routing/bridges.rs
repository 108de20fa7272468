//! The bridges and cut vertices of a network, which a ring may use twice for want of another way.
//!
//! `verify` finds them by other code on purpose, so that a fault here cannot pass its check.

use crate::graph::shortest::{Arc, Graph, NONE, Vertex};

pub(super) struct Bridges {
    pub is_bridge: Vec<bool>,
    pub is_cut_vertex: Vec<bool>,
}

impl Bridges {
    /// Tarjan's depth-first search, in linear time and without recursion.
    pub fn new(graph: &Graph) -> Self {
        let vertices = graph.vertex_count();
        let mut is_bridge = vec![false; graph.edges.len()];
        let mut is_cut_vertex = vec![false; vertices];
        let (mut depths, mut lows) = (vec![NONE; vertices], vec![NONE; vertices]);
        // Each vertex on the way down, the arc that led there, and how many steps it has tried.
        let mut stack: Vec<(Vertex, Arc, usize)> = Vec::new();
        for root in 0..vertices {
            if depths[root] != NONE {
                continue;
            }
            depths[root] = 0;
            stack.push((root as Vertex, NONE, 0));
            let mut branches = 0;
            while let Some((vertex, entry, tried)) = stack.pop() {
                let here = vertex as usize;
                if let Some(step) = graph.steps(vertex).get(tried) {
                    stack.push((vertex, entry, tried + 1));
                    if depths[step.to as usize] == NONE {
                        depths[step.to as usize] = depths[here] + 1;
                        stack.push((step.to, step.arc, 0));
                    } else if step.arc ^ 1 != entry {
                        lows[here] = lows[here].min(depths[step.to as usize]);
                    }
                } else if entry != NONE {
                    let parent = graph.tail(entry) as usize;
                    lows[parent] = lows[parent].min(lows[here]);
                    is_bridge[entry as usize / 2] = lows[here] > depths[parent];
                    is_cut_vertex[parent] |= lows[here] >= depths[parent];
                    branches += usize::from(parent == root);
                }
            }
            is_cut_vertex[root] = branches > 1;
        }
        Self { is_bridge, is_cut_vertex }
    }
}
