//! The set of edges that a plan digs, with a journal to undo its changes.

use crate::graph::shortest::{Arc, OutArc, Vertex};
use crate::model::Cost;
use crate::search::trenches::network::PricedNetwork;

pub(super) struct Subgraph<'a> {
    network: &'a PricedNetwork<'a>,
    /// By edge.
    pub prices: Vec<Cost>,
    pub is_dug: Vec<bool>,
    /// By vertex, its dug arcs.
    pub steps: Vec<Vec<OutArc>>,
    /// The sum of the prices of the dug edges.
    pub cost: Cost,
    /// An arc of each edge that was dug or filled, oldest first.
    pub journal: Vec<Arc>,
}

impl<'a> Subgraph<'a> {
    pub fn new(network: &'a PricedNetwork, prices: Vec<Cost>, dug: &[bool]) -> Self {
        let (is_dug, steps) =
            (vec![false; dug.len()], vec![Vec::new(); network.graph.vertex_count()]);
        let mut subgraph =
            Self { network, prices, is_dug, steps, cost: Cost::ZERO, journal: Vec::new() };
        (0..dug.len()).filter(|&edge| dug[edge]).for_each(|edge| subgraph.flip(2 * edge as Arc));
        subgraph
    }

    pub fn set(&mut self, arc: Arc, is_dug: bool) {
        if self.is_dug[arc as usize / 2] != is_dug {
            self.flip(arc);
            self.journal.push(arc);
        }
    }

    /// Fills an edge, and the dead ends without a place that this leaves.
    pub fn fill(&mut self, arc: Arc) {
        self.set(arc, false);
        for mut vertex in self.network.graph.edge(arc).ends {
            while let ([step], []) =
                (&self.steps[vertex as usize][..], self.network.places_at(vertex))
            {
                let step = *step;
                self.set(step.arc, false);
                vertex = step.to;
            }
        }
    }

    /// Follows a key path, which has no branch or place inside, and returns its last step.
    pub fn follow(&self, mut step: OutArc) -> OutArc {
        let start = self.network.graph.tail(step.arc);
        while let ([a, b], []) =
            (&self.steps[step.to as usize][..], self.network.places_at(step.to))
        {
            if step.to == start {
                break;
            }
            step = if a.arc == step.arc ^ 1 { *b } else { *a };
        }
        step
    }

    pub fn degree(&self, vertex: Vertex) -> usize {
        self.steps[vertex as usize].len()
    }

    /// Undoes all changes but the first `kept`.
    pub fn roll_back(&mut self, kept: usize) {
        for arc in self.journal.split_off(kept).into_iter().rev() {
            self.flip(arc);
        }
    }

    fn flip(&mut self, arc: Arc) {
        let (graph, edge) = (self.network.graph, arc as usize / 2);
        self.is_dug[edge] ^= true;
        self.cost += self.prices[edge] * if self.is_dug[edge] { 1 } else { -1 };
        for arc in [arc, arc ^ 1] {
            let steps = &mut self.steps[graph.tail(arc) as usize];
            match self.is_dug[edge] {
                true => {
                    steps.push(OutArc { to: graph.head(arc), arc, length: graph.edge(arc).length })
                }
                false => steps.retain(|step| step.arc != arc),
            }
        }
    }
}
