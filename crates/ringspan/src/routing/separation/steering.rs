//! Paths that keep their distance from the rest of their ring.
//!
//! Two paths that share no risk are NP-hard to find, so one is laid and the other steers round it,
//! in both orders.

use rustc_hash::FxHashSet;

use super::assessor::{Assessor, whole_edges};
use super::circuit::Circuit;
use crate::graph::disjoint::{PathFinder, PathLimit};
use crate::graph::landmarks::Guide;
use crate::graph::shortest::{Arc, Graph, OutArc, UNREACHED, Vertex};
use crate::model::{Cost, Length};

/// Where a circuit lacks one path, or two that meet at a site.
pub(crate) struct Gap<'a, const N: usize> {
    /// Without the missing paths.
    pub circuit: Circuit<'a>,
    /// The leg of each path, and the vertex from which it leads to the goal.
    pub legs: [usize; N],
    pub starts: [Vertex; N],
    /// The arcs that ran there, and the circuit's penalty with them.
    pub replaced: Vec<Arc>,
    pub penalty: Cost,
}

impl Assessor {
    /// The `shortest` paths for the gap, or better ones if those have an avoidable penalty; and the
    /// circuit's penalty with them. `close` closes what the rule on disjointness forbids them.
    pub fn steer<const N: usize>(
        &mut self,
        paths: &mut PathFinder,
        close: impl Fn(&mut PathFinder),
        gap: &Gap<N>,
        guide: &impl Guide,
        limit: PathLimit,
        shortest: [Vec<Arc>; N],
    ) -> ([Vec<Arc>; N], Cost) {
        let penalty = self.penalty_with(gap, &shortest);
        if penalty <= gap.penalty.min(Cost::ZERO) {
            return (shortest, penalty);
        }
        let mut best = (shortest, penalty);
        for found in self.fill(paths, close, gap, guide, limit) {
            let penalty = self.penalty_with(gap, &found);
            let weight =
                |all: &[Vec<Arc>; N]| weight(paths.graph, guide, &all.concat()).cable_cost();
            if weight(&found) + penalty < weight(&best.0) + best.1 {
                best = (found, penalty);
            }
        }
        best
    }

    fn penalty_with<const N: usize>(&mut self, gap: &Gap<N>, paths: &[Vec<Arc>; N]) -> Cost {
        self.load(&gap.circuit);
        gap.legs.iter().zip(paths).for_each(|(&leg, arcs)| self.extend_leg(leg, arcs));
        self.loaded_penalty()
    }

    /// For each order that succeeds, paths that put no site at risk that need not be.
    fn fill<const N: usize>(
        &mut self,
        paths: &mut PathFinder,
        close: impl Fn(&mut PathFinder),
        gap: &Gap<N>,
        guide: &impl Guide,
        limit: PathLimit,
    ) -> Vec<[Vec<Arc>; N]> {
        let harmless: FxHashSet<u32> =
            gap.replaced.iter().filter(|_| gap.penalty <= Cost::ZERO).map(|arc| arc / 2).collect();
        let in_order = |first: usize| {
            close(paths);
            gap.starts.iter().filter(|_| N > 1).for_each(|&start| paths.close_vertex(start));
            self.load(&gap.circuit);
            let mut found: [Vec<Arc>; N] = std::array::from_fn(|_| Vec::new());
            let least: Length = gap.starts.iter().map(|&start| guide.estimate(start)).sum();
            let mut spare = limit.length.min(UNREACHED) - least;
            for side in (first..N).chain(0..first) {
                let (leg, start) = (gap.legs[side], gap.starts[side]);
                let length = spare + guide.estimate(start);
                // The old route was harmless beside the old ring, not beside a new path.
                let is_free = |edge| harmless.contains(&edge) && side == first;
                let tolled = self.tolled(guide, leg, UNREACHED, is_free);
                found[side] = paths.path(start, &tolled, PathLimit { length, ..limit })?;
                spare = length - weight(paths.graph, guide, &found[side]);
                drop(tolled);
                paths.close(&found[side]);
                self.extend_leg(leg, &found[side]);
            }
            Some(found)
        };
        let mut all: Vec<_> = (0..N).filter_map(in_order).collect();
        all.dedup();
        all
    }

    /// `guide` for a path in `leg` of the loaded circuit. An edge pays for what it exposes, and a
    /// `fee` if a site would be at risk that need not be.
    pub(crate) fn tolled<'s, G: Guide>(
        &'s self,
        guide: &'s G,
        leg: usize,
        fee: Length,
        is_free: impl Fn(u32) -> bool + 's,
    ) -> impl Guide + 's {
        let toll = move |arc: Arc| {
            let (separation, mut exposed, mut endangers) = (&*self.separation, 0.0, false);
            for edge in whole_edges(&self.runs, &arc) {
                let mut counted = 0.0;
                self.failures(edge, leg as u32, |conflict, index| {
                    let site = self.sites[index];
                    // An edge that the ring has already is a bridge, and there is no way round it.
                    if conflict.other != edge && !separation.excuses(site, edge, conflict) {
                        endangers |= !separation.is_forced(site);
                        exposed += (conflict.span[1] - conflict.span[0].max(counted)).max(0.0);
                        counted = conflict.span[1].max(counted);
                    }
                });
            }
            match (endangers || exposed > 0.0) && !is_free(arc / 2) {
                // The other side is exposed for about as long.
                true => separation.toll(2.0 * exposed) + fee * i64::from(endangers),
                false => Length::ZERO,
            }
        };
        Tolled { guide, toll }
    }
}

fn weight(graph: &Graph, guide: &impl Guide, arcs: &[Arc]) -> Length {
    let step = |&arc: &Arc| OutArc { to: graph.head(arc), arc, length: graph.edge(arc).length };
    arcs.iter().map(|arc| guide.weight(&step(arc))).sum()
}

/// A guide with a toll on top of each weight.
pub(crate) struct Tolled<'a, G, T> {
    pub guide: &'a G,
    pub toll: T,
}

impl<G: Guide, T: Fn(Arc) -> Length> Guide for Tolled<'_, G, T> {
    #[inline]
    fn vertex(&self) -> Vertex {
        self.guide.vertex()
    }

    #[inline]
    fn weight(&self, step: &OutArc) -> Length {
        self.guide.weight(step) + (self.toll)(step.arc)
    }

    #[inline]
    fn estimate(&self, from: Vertex) -> Length {
        self.guide.estimate(from)
    }
}
