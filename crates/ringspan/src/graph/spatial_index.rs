//! A set of nodes that can be searched by nearness, whatever their costs come from.

use rayon::prelude::*;

use super::kdtree::{KdTree, Nearest, Step};
use crate::model::ducts::paths::{Landmarks, PathTable};
use crate::model::geodesic::{rough_arc, short_arc};
use crate::model::point::squared_gap;
use crate::model::{Cost, Node, Problem};
use crate::{Distance, Position};

/// Beyond this chord, in metres, an arc on the Earth is a metre longer, and the chord prunes badly.
const LONG_CHORD: f64 = 100_000.0;
/// A cell counts as small where it is this many times its radius away,
const SMALL_CELL: f64 = 8.0;
/// and then no arc within it is this many times as long as its chord.
const ARC_PER_CHORD: f64 = 1.01;
/// What the computed distances on the Earth may be off by, as a share.
pub(super) const GEODESIC_ERROR: f64 = 2e-8;

/// Nodes in slots, near ones mostly together.
///
/// Visits measure in *squares*: numbers that order pairs as their costs do, but without the ties
/// of rounding. With coordinates a square is a squared length, and otherwise the cost itself.
pub(crate) struct SpatialIndex<'a> {
    problem: &'a Problem<'a>,
    nodes: Vec<Node>,
    /// Absent without coordinates, where a visit shows every node and no cell.
    tree: Option<KdTree>,
    on_earth: bool,
    has_detours: bool,
    /// Along ducts, the least and the greatest distances of each cell from the landmarks.
    landmark_boxes: Vec<[Landmarks; 2]>,
}

impl<'a> SpatialIndex<'a> {
    pub fn new(problem: &'a Problem<'a>, mut nodes: Vec<Node>) -> Self {
        let paths = problem.instance.metric().paths();
        let point = |&node: &Node| match paths {
            // Halved, the distances from three landmarks put no two points too far apart.
            Some(paths) => [0, 1, 2].map(|at| 0.5 * paths.unit * paths.landmarks[node].0[at]),
            None => problem.points().unwrap_or_default()[node],
        };
        let tree =
            is_indexed(problem).then(|| KdTree::new(&nodes.iter().map(point).collect::<Vec<_>>()));
        if let Some(tree) = &tree {
            nodes = (0..nodes.len()).map(|slot| nodes[tree.item(slot)]).collect();
        }
        let landmark_boxes = tree.as_ref().zip(paths).map_or_else(Vec::new, |(tree, paths)| {
            tree.summarise(
                |slot| [paths.landmarks[nodes[slot]]; 2],
                |a, b| [a[0].zip(&b[0], f64::min), a[1].zip(&b[1], f64::max)],
            )
        });
        let has_detours = problem.instance.metric().has_detours();
        Self { problem, nodes, tree, on_earth: is_geodesic(problem), has_detours, landmark_boxes }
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

    /// The squared straight line between the nodes in two slots; infinite unless links are straight.
    #[inline]
    pub fn squared_chord(&self, a: usize, b: usize) -> f64 {
        let tree =
            self.tree.as_ref().filter(|_| self.landmark_boxes.is_empty() && !self.has_detours);
        tree.map_or(f64::INFINITY, |tree| squared_gap(tree.point(a), tree.point(b)))
    }

    /// Shows `visitor` the other nodes around the one in `from`, as [`KdTree::visit_from`] does.
    /// A cell may be shown again with a better estimate, for all of it or for its next point, so
    /// being asked about a cell must not change the visitor.
    #[inline]
    pub fn visit(&self, from: usize, mut visitor: impl FnMut(Step) -> bool) {
        match &self.tree {
            Some(tree) if self.has_detours => self.visit_round_obstacles(tree, from, visitor),
            Some(tree) if self.on_earth => self.visit_on_earth(tree, from, visitor),
            Some(tree) => match self.problem.instance.metric().paths() {
                Some(paths) => self.visit_along_ducts(tree, paths, from, visitor),
                None => tree.visit_from(from, visitor),
            },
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

    /// Landmarks rule out cells, as coordinates do elsewhere.
    fn visit_along_ducts(
        &self,
        tree: &KdTree,
        paths: &PathTable,
        from: usize,
        mut visitor: impl FnMut(Step) -> bool,
    ) {
        let (metric, node) = (self.problem.instance.metric(), self.nodes[from]);
        let here = &paths.landmarks[node];
        tree.visit_from(from, |step| match step {
            Step::Point { slot, .. } => visitor(Step::Point {
                slot,
                squared: metric.between(node, self.nodes[slot]).powi(2),
            }),
            Step::Cell { cell, .. } => {
                let [low, high] = &self.landmark_boxes[cell];
                let gap = here.gap(&here.zip(low, f64::max).zip(high, f64::min));
                visitor(Step::Cell { cell, squared: (gap.0 as f64 * paths.unit).powi(2) })
            }
        });
    }

    /// No path is shorter than the chord, so a node is first shown as its cell at that distance.
    fn visit_round_obstacles(
        &self,
        tree: &KdTree,
        from: usize,
        mut visitor: impl FnMut(Step) -> bool,
    ) {
        let (metric, mut opened) = (self.problem.instance.metric(), None);
        tree.visit_from(from, |step| match step {
            Step::Point { slot, squared } => {
                opened.is_none_or(|cell| visitor(Step::Cell { cell, squared })) && {
                    let length = metric.between(self.nodes[from], self.nodes[slot]);
                    visitor(Step::Point { slot, squared: length * length })
                }
            }
            Step::Cell { cell, .. } => {
                let opens = visitor(step);
                opened = if opens { Some(cell) } else { opened };
                opens
            }
        });
    }

    /// Far away, a chord says too little and an exact arc takes too long: two distant towns would
    /// have every pair of their sites compared. So cheaper estimates get to rule things out first.
    fn visit_on_earth(&self, tree: &KdTree, from: usize, mut visitor: impl FnMut(Step) -> bool) {
        let metric = self.problem.instance.metric();
        // The tree's own copy of the points is in the cache, and the metric's is not.
        let arc_to = |slot: usize| {
            short_arc(tree.point(from), tree.point(slot))
                .unwrap_or_else(|| metric.between(self.nodes[from], self.nodes[slot]))
        };
        let estimate = |slot: usize| rough_arc(tree.point(from), tree.point(slot));
        let at_least = |cell, arc: f64| Step::Cell { cell, squared: arc.max(0.0).powi(2) };
        let mut opened = None;
        tree.visit_from(from, |step| match step {
            Step::Point { slot, squared } => {
                let may_matter = |leaf| {
                    visitor(Step::Cell { cell: leaf, squared })
                        && (squared <= LONG_CHORD * LONG_CHORD || {
                            let (arc, error) = estimate(slot);
                            visitor(at_least(leaf, arc - error))
                        })
                };
                opened.is_none_or(may_matter)
                    && visitor(Step::Point { slot, squared: arc_to(slot).powi(2) })
            }
            Step::Cell { .. } if !visitor(step) => false,
            Step::Cell { cell, squared } => {
                opened = Some(cell);
                if squared < LONG_CHORD * LONG_CHORD {
                    return true;
                }
                // The triangle inequality through one point of the cell.
                let (slot, chord) = tree.middle(cell);
                let radius = ARC_PER_CHORD * chord;
                if squared < (SMALL_CELL * radius).powi(2) {
                    return true;
                }
                let (arc, error) = estimate(slot);
                visitor(at_least(cell, arc - error - radius))
                    && (radius > error || {
                        let error = if radius > 0.0 { GEODESIC_ERROR * arc } else { 0.0 };
                        visitor(at_least(cell, arc_to(slot) - error - radius))
                    })
            }
        });
    }
}

/// The least square to something that lay at `squared`, after a short step aside of `squared_chord`.
pub(super) fn after_step(squared: f64, squared_chord: f64) -> f64 {
    if squared_chord == 0.0 {
        return squared;
    }
    let length = squared.sqrt() * (1.0 - GEODESIC_ERROR) - ARC_PER_CHORD * squared_chord.sqrt();
    length.max(0.0).powi(2)
}

/// Whether a [`SpatialIndex`] has a k-d tree, so that a visit need not show every node.
pub(super) fn is_indexed(problem: &Problem) -> bool {
    problem.points().is_some() || problem.instance.metric().paths().is_some()
}

/// Whether costs follow the ellipsoid, where a longer chord need not mean a longer way.
pub(super) fn is_geodesic(problem: &Problem) -> bool {
    let position = problem.instance.places()[0].position;
    *problem.instance.distance() == Distance::Straight
        && matches!(position, Some(Position::Earth { .. }))
}
