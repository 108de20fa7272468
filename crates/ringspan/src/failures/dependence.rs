//! An order of the sites in which those that depend on any one element stand together.

use std::ops::Range;

use super::{Element, Failure};
use crate::graph::connectivity::DepthFirst;
use crate::model::{Load, Node, Problem};
use crate::verify::design_graph::Edge;

/// The depth-first order from the hubs, with each site directly followed by the subtrees that
/// hang on it alone, and each hub's groups side by side.
pub(super) struct Dependence<'a> {
    problem: &'a Problem<'a>,
    order: Vec<Node>,
    /// The demand of the sites before each position of the order.
    demand_before: Vec<Load>,
    /// For each served site, where it stands.
    positions: Vec<Option<usize>>,
    on_place: Vec<Range<usize>>,
    on_edge: Vec<Range<usize>>,
}

impl<'a> Dependence<'a> {
    pub fn new(problem: &'a Problem<'a>, edges: &[Edge]) -> Self {
        let (hubs, nodes) = (problem.hubs().len(), problem.nodes().len());
        let ends: Vec<[u32; 2]> =
            edges.iter().map(|edge| edge.ends_with_hubs_merged(hubs)).collect();
        let forest = DepthFirst::new(nodes, &ends);
        let served: Vec<(Node, Node)> =
            forest.order().skip(1).map_while(|site| Some((site, forest.parent(site)?))).collect();
        let sole_hub = sole_hubs(problem, edges, &served);
        // The one place next to a subtree whose failure cuts it off.
        let support = |site: Node, parent: Node| match parent {
            0 => sole_hub[site],
            _ => forest.hangs_on_parent(site).then_some(parent),
        };

        let (mut size, mut dependants) = (vec![1; nodes], vec![0; nodes]);
        for &(site, parent) in served.iter().rev() {
            size[parent] += size[site];
            if let Some(place) = support(site, parent) {
                dependants[place] += size[site];
            }
        }
        // Each place's range starts empty and grows; other subtrees go behind its full extent.
        let (mut on_place, mut next_free) = (vec![0..0; nodes], vec![0; nodes]);
        for hub in problem.hubs() {
            on_place[hub] = next_free[0]..next_free[0];
            next_free[0] += dependants[hub];
        }
        let (mut order, mut positions) = (vec![0; served.len()], vec![None; nodes]);
        let mut on_edge = vec![0..0; edges.len()];
        for &(site, parent) in &served {
            let cursor = match support(site, parent) {
                Some(place) => &mut on_place[place].end,
                None => &mut next_free[parent],
            };
            let position = *cursor;
            *cursor += size[site];
            (order[position], positions[site]) = (site, Some(position));
            on_place[site] = position + 1..position + 1;
            next_free[site] = position + 1 + dependants[site];
            if let Some(edge) = forest.bridge_above(site) {
                on_edge[edge] = position..position + size[site];
            }
        }
        let mut demand_before = vec![Load::ZERO];
        for (position, &site) in order.iter().enumerate() {
            demand_before.push(demand_before[position] + problem.demand(site));
        }
        Self { problem, order, demand_before, positions, on_place, on_edge }
    }

    pub fn order(&self) -> &[Node] {
        &self.order
    }

    /// Where a served site stands in the order.
    pub fn position(&self, site: Node) -> Option<usize> {
        self.positions[site]
    }

    pub fn serves(&self, site: Node) -> bool {
        self.positions[site].is_some()
    }

    /// The other sites that lose the hub with this hub or site.
    pub fn on_place(&self, place: Node) -> Range<usize> {
        self.on_place[place].clone()
    }

    pub fn on_edge(&self, edge: usize) -> Range<usize> {
        self.on_edge[edge].clone()
    }

    /// The failure of `element`, which cuts off these disjoint ranges of the order.
    pub fn failure(
        &self,
        element: Element,
        ranges: impl IntoIterator<Item = Range<usize>>,
    ) -> Failure {
        // There are millions of failures, and most have one range or none.
        let mut ranges: Vec<Range<usize>> = ranges.into_iter().filter(|r| !r.is_empty()).collect();
        ranges.shrink_to_fit();
        let demand =
            |range: &Range<usize>| self.demand_before[range.end] - self.demand_before[range.start];
        Failure {
            element,
            at: None,
            takeovers: Vec::new(),
            sites: ranges.iter().map(Range::len).sum(),
            demand: self.problem.real_load(ranges.iter().map(demand).sum()),
            ranges,
        }
    }
}

/// For the first site of each group, the group's hub, unless it has spokes to several.
fn sole_hubs(problem: &Problem, edges: &[Edge], served: &[(Node, Node)]) -> Vec<Option<Node>> {
    let mut first_of = vec![0; problem.nodes().len()];
    for &(site, parent) in served {
        first_of[site] = if parent == 0 { site } else { first_of[parent] };
    }
    let ends = edges.iter().map(|edge| edge.sorted_ends());
    let spokes = ends.filter(|(end, _)| problem.hubs().contains(end));
    let mut sole = vec![None; first_of.len()];
    spokes.clone().for_each(|(hub, site)| sole[first_of[site]] = Some(hub));
    for (hub, site) in spokes {
        sole[first_of[site]].take_if(|other| *other != hub);
    }
    sole
}
