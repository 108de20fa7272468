//! The router's part in the rule on separation: the penalty of a ring, and paths that avoid it.

use std::ops::Range;

use super::lone::LoneRouter;
use super::ring::{Route, RoutedRing};
use super::ring_router::{RingRouter, close_others, with_stop};
use super::separation::{Circuit, Gap, SiteExposure};
use crate::graph::disjoint::{PathFinder, PathLimit};
use crate::graph::shortest::{Arc, Vertex};
use crate::model::{Cost, Node};

impl<'a> RingRouter<'a> {
    pub(super) fn lone_router(&mut self) -> Option<LoneRouter<'_, 'a>> {
        let (problem, graph, assessor) = (self.problem, self.graph, self.assessor.as_mut()?);
        Some(LoneRouter { problem, graph, paths: &mut self.paths, assessor })
    }

    /// Brings the penalty up to date. A site on one link counts as on the two that it would grow on.
    pub fn assess(&mut self, ring: &mut RoutedRing) {
        if let Some(assessor) = &mut self.assessor {
            ring.penalty = assessor.penalty(&Circuit::of(self.problem, ring));
        }
    }

    /// Gives a hub ring of one link the penalty of that link. It is left to the end of a step, or no
    /// new ring would ever be worth opening.
    pub fn assess_one_link(&mut self, ring: &mut RoutedRing) {
        let applies = self.problem.topology.through_hub() && ring.has_one_link(self.problem);
        if self.assessor.is_some()
            && applies
            && let Some(route) = self.shortest(ring.hub, ring.stops[1])
            && let Some(assessor) = &mut self.assessor
        {
            let link = ([ring.hub, ring.stops[1]], &*route.arcs);
            ring.penalty = assessor.penalty(&Circuit::new(std::iter::once(link)));
        }
    }

    /// Of each site but a gateway; none without a rule on separation.
    pub fn exposures(&mut self, ring: &RoutedRing) -> Vec<(Node, SiteExposure)> {
        let Some(assessor) = &mut self.assessor else { return Vec::new() };
        let circuit = Circuit::of(self.problem, ring);
        circuit.sites.iter().copied().zip(assessor.exposures(&circuit)).collect()
    }

    /// The `shortest` paths from `starts` to `goal` in place of the `freed` links, or ones that
    /// keep more distance; and the ring's penalty with them. Two paths for one link bring in `goal`.
    pub(super) fn steer<const N: usize>(
        &mut self,
        ring: &RoutedRing,
        freed: Range<usize>,
        starts: [Vertex; N],
        goal: Node,
        limit: PathLimit,
        shortest: [Vec<Arc>; N],
    ) -> ([Vec<Arc>; N], Cost) {
        let Self { problem, graph, paths, assessor: Some(assessor), .. } = self else {
            return (shortest, Cost::ZERO);
        };
        let mut open = match freed.len() < N {
            true => with_stop(ring, freed.start, goal, Default::default()),
            false => ring.clone(),
        };
        let (count, first) = (open.routes.len(), Circuit::first_link(problem, &open));
        let links: [usize; N] = std::array::from_fn(|side| (freed.start + side) % count);
        links.iter().for_each(|&link| open.routes[link] = Route::default());
        let replaced = freed.clone().map(|link| &ring.routes[link % ring.routes.len()]);
        let gap = Gap {
            circuit: Circuit::of(problem, &open),
            legs: links.map(|link| (link + count - first) % count),
            starts,
            replaced: replaced.flat_map(|route| route.arcs.iter().copied()).collect(),
            penalty: ring.penalty,
        };
        let close = |paths: &mut PathFinder| close_others(paths, graph, ring, freed.clone());
        assessor.steer(paths, close, &gap, &graph.goal(goal), limit, shortest)
    }
}
