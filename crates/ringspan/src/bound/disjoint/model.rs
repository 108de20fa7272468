//! The network and its places, with costs scaled so that whole numbers are fine enough for duals.

use crate::bound::packing::groups_needed;
use crate::bound::scaling;
use crate::bound::weights::Weights;
use crate::graph::adjacency::Adjacency;
use crate::graph::shortest::{Arc, Graph, Vertex};
use crate::model::{Cost, Feature, Node, Problem};

/// Finer weights make more labels than they are worth.
const MAX_LEVELS: usize = 64;
/// A known design costs about two to this power.
const DESIGN_BITS: i32 = 36;
/// No cost or dual is larger, so that those of any walk add up.
pub(super) const LIMIT: i64 = 1 << 40;

/// Sites are numbered from 0.
pub(super) struct Model<'a> {
    pub problem: &'a Problem<'a>,
    pub graph: &'a Graph,
    /// By site.
    pub vertices: Vec<Vertex>,
    /// By vertex.
    pub sites: Adjacency,
    /// A group begins and ends within one of these sets of hubs' vertices.
    pub origins: Vec<Vec<Vertex>>,
    pub weights: Weights,
    /// By edge.
    pub lengths: Vec<i64>,
    pub group_cost: i64,
    pub min_groups: usize,
    /// Costs are multiplied by two to this power, and rounded down.
    exponent: i32,
}

/// One move of a walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Move {
    Along(Arc),
    Serve(u32),
}

impl<'a> Model<'a> {
    /// `vertices` are those of all places. `known` sets the scale.
    pub fn new(
        problem: &'a Problem,
        graph: &'a Graph,
        mut vertices: Vec<Vertex>,
        known: Cost,
    ) -> Self {
        let mut hubs: Vec<Vertex> = vertices.drain(problem.hubs()).collect();
        hubs.sort_unstable();
        hubs.dedup();
        let origins = match problem.features.has(Feature::Chains) {
            true => vec![hubs],
            false => hubs.into_iter().map(|hub| vec![hub]).collect(),
        };
        let nodes: Vec<Node> = problem.sites().collect();
        let at_vertices = vertices.iter().enumerate().map(|(site, &at)| (at as usize, site));
        let exponent = DESIGN_BITS - known.0.max(1).ilog2() as i32;
        Self {
            problem,
            graph,
            sites: Adjacency::new(graph.vertex_count(), at_vertices),
            vertices,
            origins,
            weights: Weights::new(problem, &nodes, MAX_LEVELS),
            lengths: graph
                .edges
                .iter()
                .map(|it| scaled(it.length.cable_cost(), exponent))
                .collect(),
            group_cost: scaled(problem.group_cost, exponent),
            min_groups: groups_needed(problem, problem.load(&nodes), nodes.len()),
            exponent,
        }
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn scale(&self, cost: Cost) -> i64 {
        scaled(cost, self.exponent)
    }

    /// A bound in the model's unit as one on the problem, whose costs are whole numbers.
    pub fn unscale(&self, bound: i128) -> Cost {
        scaling::unscaled(bound, self.exponent)
    }

    /// The shortest path from `site` to a hub.
    pub fn spoke(&self, site: usize) -> i64 {
        self.scale(self.problem.nearest_hub(self.problem.sites().start + site).1)
    }
}

fn scaled(cost: Cost, exponent: i32) -> i64 {
    scaling::scaled(cost, exponent, LIMIT)
}
