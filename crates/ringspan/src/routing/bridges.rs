//! The bridges and cut vertices of a network, which a ring may use twice for want of another way.
//!
//! `verify` finds them by other code on purpose, so that a fault here cannot pass its check.

use crate::graph::separators::{Separator, Separators};
use crate::graph::shortest::{Arc, Graph, NONE, Vertex};

pub(super) struct Bridges {
    pub is_bridge: Vec<bool>,
    pub is_cut_vertex: Vec<bool>,
    /// Those that part some of the hubs from others.
    pub separators: Separators,
}

/// A vertex on the way down.
struct Visit {
    vertex: Vertex,
    /// The arc that led there.
    entry: Arc,
    /// How many of its steps have been tried.
    tried: usize,
    /// How many hubs were met before it.
    hubs_before: u32,
}

impl Bridges {
    /// Tarjan's depth-first search, in linear time and without recursion.
    pub fn new(graph: &Graph, hubs: impl Iterator<Item = Vertex>) -> Self {
        let vertices = graph.vertex_count();
        let mut is_bridge = vec![false; graph.edges.len()];
        // By vertex, how many pieces its loss adds.
        let mut splits = vec![0i32; vertices];
        let (mut depths, mut lows) = (vec![NONE; vertices], vec![NONE; vertices]);
        let mut separators =
            Separators { ranks: hubs.map(|hub| (hub, 0)).collect(), ..Separators::default() };
        let (mut stack, mut hubs_met) = (Vec::new(), 0);
        for root in 0..vertices {
            if depths[root] != NONE {
                continue;
            }
            (depths[root], splits[root]) = (0, -1);
            stack.push(Visit {
                vertex: root as Vertex,
                entry: NONE,
                tried: 0,
                hubs_before: hubs_met,
            });
            while let Some(visit @ Visit { vertex, entry, tried, hubs_before }) = stack.pop() {
                let here = vertex as usize;
                if tried == 0
                    && let Some(rank) = separators.ranks.get_mut(&vertex)
                {
                    (*rank, hubs_met) = (hubs_met, hubs_met + 1);
                }
                if let Some(step) = graph.steps(vertex).get(tried) {
                    stack.push(Visit { tried: tried + 1, ..visit });
                    if depths[step.to as usize] == NONE {
                        depths[step.to as usize] = depths[here] + 1;
                        let (vertex, entry) = (step.to, step.arc);
                        stack.push(Visit { vertex, entry, tried: 0, hubs_before: hubs_met });
                    } else if step.arc ^ 1 != entry {
                        lows[here] = lows[here].min(depths[step.to as usize]);
                    }
                } else if entry != NONE {
                    let parent = graph.tail(entry) as usize;
                    lows[parent] = lows[parent].min(lows[here]);
                    let (is_cut, hangs) =
                        (lows[here] > depths[parent], lows[here] >= depths[parent]);
                    is_bridge[entry as usize / 2] = is_cut;
                    splits[parent] += i32::from(hangs);
                    let side = hubs_before..hubs_met;
                    if !side.is_empty() && side.len() < separators.ranks.len() {
                        separators.edges.extend(is_cut.then(|| (entry / 2, side.clone())));
                        separators.vertices.extend(hangs.then_some((parent as Vertex, side)));
                    }
                }
            }
        }
        // A third piece at a vertex holds neither end of a chain, and is reached only through it.
        separators.vertices.retain(|(vertex, _): &Separator| splits[*vertex as usize] == 1);
        Self { is_bridge, is_cut_vertex: splits.iter().map(|&it| it > 0).collect(), separators }
    }
}
