//! A design under verification, with what its links amount to.

use super::design_graph::{Component, DesignGraph};
use super::trace;
use crate::Design;
use crate::error::list_some;
use crate::model::{Cost, Node, Problem};

pub(super) struct Case<'a> {
    pub problem: &'a Problem<'a>,
    pub design: &'a Design,
    pub graph: DesignGraph,
    /// By edge; empty without ducts.
    pub routes: Vec<trace::Route>,
    /// By edge.
    pub costs: Vec<Cost>,
    /// By component. A faulty design may repeat links without end, so these are wider than a `Cost`.
    pub lengths: Vec<i128>,
}

impl<'a> Case<'a> {
    pub fn new(problem: &'a Problem<'a>, design: &'a Design) -> Self {
        let graph = DesignGraph::new(problem.instance, design, problem.topology);
        let routes = trace::trace(problem.instance, design, &graph.edges);
        let costs = match problem.instance.network() {
            Some(_) => trace::costs(problem, design, &graph.edges, &routes),
            None => graph.costs(problem),
        };
        let mut lengths = vec![0; graph.components.len()];
        for (edge, cost) in graph.edges.iter().zip(&costs) {
            if let Some(component) = graph.component_of(edge.sorted_ends().1) {
                lengths[component] += i128::from(cost.0);
            }
        }
        Self { problem, design, graph, routes, costs, lengths }
    }

    pub fn cost(&self) -> f64 {
        self.price(self.lengths.iter().sum(), self.lengths.len())
    }

    /// So much cable and so many groups, in the input's unit.
    pub fn price(&self, length: i128, groups: usize) -> f64 {
        let total = length + i128::from(self.problem.group_cost.0) * groups as i128;
        match i64::try_from(total) {
            Ok(total) => self.problem.real_cost(Cost(total)),
            Err(_) => self.problem.real_cost(Cost(1)) * total as f64,
        }
    }

    /// Names a component by its number in the design and one of its sites.
    pub fn name(&self, component: &Component) -> String {
        let first = self.problem.id(self.graph.sites(component)[0]);
        format!("group {} (with `{first}`)", component.entry + 1)
    }

    pub fn list(&self, nodes: impl IntoIterator<Item = Node>) -> String {
        list_some(nodes.into_iter().map(|node| format!("`{}`", self.problem.id(node))))
    }
}
