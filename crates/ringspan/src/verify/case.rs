//! A design under verification, with what its links amount to.

use super::design_graph::{Component, DesignGraph};
use super::paths::Paths;
use super::trace;
use crate::model::{Length, Node, Problem};
use crate::{Design, Link};

pub(super) struct Case<'a> {
    pub problem: &'a Problem<'a>,
    pub design: &'a Design,
    pub graph: DesignGraph,
    /// By edge; empty without ducts.
    pub routes: Vec<trace::Route>,
    /// On open ground, where it matters how links run.
    pub paths: Option<Paths>,
    /// By edge.
    pub lengths: Vec<Length>,
    /// By component. A faulty design may repeat links without end, so these are wider than a `Length`.
    pub component_lengths: Vec<i128>,
}

impl<'a> Case<'a> {
    pub fn new(problem: &'a Problem<'a>, design: &'a Design) -> Self {
        let graph = DesignGraph::new(problem.instance, design, problem.topology);
        let routes = trace::trace(problem.instance, design, &graph.edges);
        let paths = Paths::new(problem, design, &graph.edges);
        let lengths = match (problem.instance.network(), &paths) {
            (Some(_), _) => trace::lengths(problem, design, &graph.edges, &routes),
            (None, Some(paths)) => paths.lengths.clone(),
            (None, None) => graph.lengths(problem),
        };
        let mut component_lengths = vec![0; graph.components.len()];
        for (edge, length) in graph.edges.iter().zip(&lengths) {
            if let Some(component) = graph.component_of(edge.sorted_ends().1) {
                component_lengths[component] += i128::from(length.0);
            }
        }
        Self { problem, design, graph, routes, paths, lengths, component_lengths }
    }

    /// A scaled length in the input's unit.
    pub fn real_length(&self, length: i128) -> f64 {
        match i64::try_from(length) {
            Ok(length) => self.problem.real_length(Length(length)),
            Err(_) => self.problem.real_length(Length(1)) * length as f64,
        }
    }

    /// Whether each of the design's links is an edge. If not, no sum is known.
    pub fn has_every_link(&self) -> bool {
        let links = self.design.groups.iter().map(|group| group.links.len());
        self.graph.edges.len() == links.sum::<usize>()
    }

    /// Names a component by its number in the design and one of its sites.
    pub fn name(&self, component: &Component) -> String {
        let first = self.problem.id(self.graph.sites(component)[0]);
        format!("group {} (with `{first}`)", component.entry + 1)
    }

    pub fn link_name(&self, edge: usize) -> String {
        let Link { from, to, .. } = self.graph.edges[edge].link(self.design);
        format!("the link from `{from}` to `{to}`")
    }

    pub fn list(&self, nodes: impl IntoIterator<Item = Node>) -> String {
        self.problem.names(nodes)
    }
}
