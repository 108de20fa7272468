//! A set of nodes that can be searched by nearness, whatever their costs come from.

use rayon::prelude::*;

use super::kdtree::{KdTree, Nearest, Step};
use crate::model::{Cost, Node, Problem};
use crate::{Distance, Position};

/// Beyond this chord, in metres, an arc on the Earth is a metre longer, and the chord prunes badly.
const LONG_CHORD: f64 = 100_000.0;
/// What the computed distances on the Earth may be off by, as a share.
pub(super) const GEODESIC_ERROR: f64 = 2e-8;

/// Nodes in slots, near ones mostly together.
///
/// Visits measure in *squares*: numbers that order pairs as their costs do, but without the ties
/// of rounding. With coordinates a square is a squared length, and otherwise the cost itself.
pub(crate) struct Space<'a> {
    problem: &'a Problem<'a>,
    nodes: Vec<Node>,
    /// Absent without coordinates, where a visit shows every node and no cell.
    tree: Option<KdTree>,
    on_earth: bool,
}

impl<'a> Space<'a> {
    pub fn new(problem: &'a Problem<'a>, mut nodes: Vec<Node>) -> Self {
        let tree = problem
            .points()
            .map(|points| KdTree::new(&nodes.iter().map(|&node| points[node]).collect::<Vec<_>>()));
        if let Some(tree) = &tree {
            nodes = (0..nodes.len()).map(|slot| nodes[tree.item(slot)]).collect();
        }
        Self { problem, nodes, tree, on_earth: is_geodesic(problem) }
    }

    /// The node in each slot.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Where the node in `slot` stood among the nodes as given.
    pub fn given_at(&self, slot: usize) -> usize {
        self.tree.as_ref().map_or(slot, |tree| tree.item(slot))
    }

    /// One value for each cell that a visit may show, merged from those of its slots.
    pub fn summarise<T: Copy + Default>(
        &self,
        of_slot: impl Fn(usize) -> T,
        merge: impl Fn(T, T) -> T,
    ) -> Vec<T> {
        self.tree.as_ref().map_or_else(Vec::new, |tree| tree.summarise(of_slot, merge))
    }

    /// The least cost of a link into a cell that a visit showed at `squared`.
    #[inline]
    pub fn cost_at_least(&self, squared: f64) -> Cost {
        self.problem.cost_at_least(squared.sqrt())
    }

    /// Shows `visitor` the other nodes around the one in `from`, as [`KdTree::visit_from`] does.
    /// A cell may be shown twice, the second time with a better estimate.
    #[inline]
    pub fn visit(&self, from: usize, mut visitor: impl FnMut(Step) -> bool) {
        match &self.tree {
            Some(tree) if self.on_earth => self.visit_on_earth(tree, from, visitor),
            Some(tree) => tree.visit_from(from, visitor),
            None => {
                for slot in (from + 1..self.nodes.len()).chain(0..from) {
                    let squared = self.problem.cost(self.nodes[from], self.nodes[slot]).0 as f64;
                    visitor(Step::Point { slot, squared });
                }
            }
        }
    }

    /// For each slot in turn, the slots of the `count` nearest other nodes, nearest first. There
    /// must be that many.
    pub fn nearest_slots(&self, count: usize) -> Vec<u32> {
        let mut lists = vec![0; self.nodes.len() * count];
        let slots = lists.par_chunks_mut(count.max(1)).enumerate().with_min_len(512);
        slots.for_each_init(
            || Nearest::new(count),
            |nearest, (slot, list)| {
                nearest.clear();
                self.visit(slot, |step| nearest.consider(step));
                list.iter_mut().zip(nearest.slots()).for_each(|(entry, near)| *entry = near as u32);
            },
        );
        lists
    }

    fn visit_on_earth(&self, tree: &KdTree, from: usize, mut visitor: impl FnMut(Step) -> bool) {
        let metric = self.problem.instance.metric();
        let arc_to = |slot: usize| metric.between(self.nodes[from], self.nodes[slot]);
        tree.visit_from(from, |step| match step {
            Step::Point { slot, .. } => {
                let arc = arc_to(slot);
                visitor(Step::Point { slot, squared: arc * arc })
            }
            Step::Cell { squared, .. } if squared < LONG_CHORD * LONG_CHORD => visitor(step),
            // The triangle inequality through one point of the cell. Without it, two distant
            // towns would have every pair of their sites compared.
            Step::Cell { cell, .. } => {
                visitor(step) && {
                    let diagonal = tree.squared_diagonal(cell).sqrt();
                    let arc = arc_to(tree.slots(cell).start);
                    // No arc on the Earth is as long as twice its chord.
                    let error = if diagonal > 0.0 { GEODESIC_ERROR * arc } else { 0.0 };
                    let least = (arc - 2.0 * diagonal - error).max(0.0);
                    visitor(Step::Cell { cell, squared: least * least })
                }
            }
        });
    }
}

/// Whether costs follow the ellipsoid, where a longer chord need not mean a longer way.
pub(super) fn is_geodesic(problem: &Problem) -> bool {
    let position = problem.instance.places()[0].position;
    *problem.instance.distance() == Distance::Straight
        && matches!(position, Some(Position::Earth { .. }))
}
