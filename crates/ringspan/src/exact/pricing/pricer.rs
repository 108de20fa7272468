//! Pricing, reduced-cost fixing and enumeration over all roots, on several threads.

use rayon::prelude::*;

use super::column::Column;
use super::context::Context;
use super::effort::Effort;
use super::graph::Graph;
use super::labelling::Labelling;
use super::labels::Dominance;
use super::master::Master;
use super::reduced_costs::{FORBIDDEN, ReducedCosts};
use super::rings::Rings;
use super::shape::Shape;
use super::trees::Trees;
use crate::exact::edges::Kind;
use crate::exact::set::{Set, only};
use crate::lp::branch_and_bound::Stop;
use crate::lp::dual_bound::DualBound;
use crate::params::params;

params! { const PARAMS: PricerParams {
    /// New columns in one round,
    columns_per_round: usize = 80,
    /// and from one root if there are many.
    columns_per_root: usize = 5,
    /// Heuristic pricing tries this many of a site's shortest links, and as many of its cheapest.
    sparse_links: usize = 5,
    /// The labels at a site in a beam search.
    beam: usize = 150,
    narrow_beam: usize = 32,
    /// A beam takes labels that cost up to this many typical links more than a lighter one.
    margin: f64 = 1.0,
    narrow_margin: f64 = 0.15,
    /// A larger pool is slower to price than labels are.
    max_pool: usize = 250_000,
    /// Roots worked on at once, after which the work so far is checked.
    batch: usize = 16,
}}

/// The heuristics come first, as they are far quicker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Greedy,
    Beam,
    Exact,
}

pub(super) struct Priced {
    pub columns: Vec<Column>,
    /// The Lagrangian bound, if no column can have been missed.
    pub bound: Option<DualBound>,
}

/// The work is in *parts*: each root of rings is one, and all trees are one. Each method returns
/// `None` if it takes more than `max_work`, or `stop` says so.
pub(super) struct Pricer<'a> {
    pub context: &'a Context<'a>,
    pub costs: &'a ReducedCosts,
    pub master: &'a Master,
    pub graph: &'a Graph,
    pub ng_sets: Vec<Set>,
    pub max_work: u64,
    pub stop: Stop<'a>,
}

/// Evaluates `$body` with `$shape` as a function from ng-sets to the shape of a part.
macro_rules! with_shape {
    ($pricer:ident, $root:ident, $sparse:expr, |$shape:ident| $body:expr) => {{
        let Pricer { context, costs, graph, .. } = *$pricer;
        if context.model.table.topology.has_rings() {
            let $shape = |ng_sets, work: &mut u64| {
                let mut rings = Rings::new(context, costs, graph, $root, $sparse, work);
                rings.ng_sets = ng_sets;
                rings
            };
            $body
        } else {
            let $shape = |ng_sets, work: &mut u64| {
                let mut trees = Trees::new(context, costs, graph, $sparse, work);
                trees.ng_sets = ng_sets;
                trees
            };
            $body
        }
    }};
}

impl Pricer<'_> {
    /// The cheapest columns under `tolerance`. `is_hot` tells by root whether it gave any the last
    /// time, and the others are left out if those give enough.
    pub fn price(
        &self,
        level: Level,
        tolerance: i64,
        is_hot: &mut [bool],
        work: &mut u64,
    ) -> Option<Priced> {
        let (model, start) = (self.context.model, *work);
        let sparse = (level != Level::Exact).then(|| self.sparse_links(work));
        let (hot, cold): (Vec<_>, Vec<_>) =
            self.parts().into_iter().partition(|&root| is_hot[root]);
        let most =
            PARAMS.columns_per_root.max(PARAMS.columns_per_round / (hot.len() + cold.len()).max(1));
        let beam = |labels, links: f64| Dominance::Beam {
            labels,
            margin: self.costs.scaled(links * self.context.typical_link),
        };
        let (dominance, ng_sets) = match level {
            Level::Greedy if model.table.topology.has_rings() => {
                (beam(PARAMS.narrow_beam, 0.0), None)
            }
            // The cheapest branches overlap too much to merge.
            Level::Greedy => {
                (beam(PARAMS.narrow_beam, PARAMS.narrow_margin), Some(&self.ng_sets[..]))
            }
            Level::Beam => (beam(PARAMS.beam, PARAMS.margin), Some(&self.ng_sets[..])),
            Level::Exact => (Dominance::Exact, Some(&self.ng_sets[..])),
        };
        let price = |root: usize, effort: &mut Effort| {
            with_shape!(self, root, sparse.as_deref(), |shape| {
                let shape = shape(ng_sets, &mut effort.work);
                self.labelling(&shape, dominance, 0).price(most, effort)
            })
        };
        let (mut groups, mut least, mut is_complete) = (Vec::new(), Vec::new(), true);
        for roots in [hot, cold].into_iter().filter(|roots| !roots.is_empty()) {
            if groups.len() >= if level == Level::Exact { 1 } else { PARAMS.columns_per_round / 4 }
            {
                is_complete = false;
                break;
            }
            for (root, found) in self.for_parts(&roots, start, work, price, |_| true)? {
                least.extend(found.first().map(|group| group.0));
                is_hot[root] = found.first().is_some_and(|group| group.0 < tolerance);
                groups.extend(found.into_iter().filter(|group| group.0 < tolerance));
            }
        }
        groups.sort_by_key(|group| group.0);
        groups.truncate(PARAMS.columns_per_round);
        // A gateway serves one ring at most, and no design has more groups than sites.
        let bound = match model.table.topology.closes_at_gateway() {
            true => self.costs.bound(least.into_iter().map(|least| (least, 1))),
            false => self.costs.bound(least.into_iter().min().map(|it| (it, model.table.sites))),
        };
        let columns = groups.into_iter().map(|group| group.1).collect();
        Some(Priced { columns, bound: (level == Level::Exact && is_complete).then_some(bound) })
    }

    /// The graph of the groups under `threshold`.
    pub fn fix(&self, threshold: i64, work: &mut u64) -> Option<Graph> {
        let fix = |root: usize, effort: &mut Effort| {
            with_shape!(self, root, None, |shape| {
                let shape = shape(Some(&self.ng_sets[..]), &mut effort.work);
                self.labelling(&shape, Dominance::Exact, threshold).usable_edges(effort)
            })
        };
        let parts = self.for_parts(&self.parts(), *work, work, fix, |_| true)?;
        Some(Graph::of_parts(self.context.model, &parts))
    }

    /// The groups under `threshold`, but only the shortest on the same sites.
    pub fn enumerate(&self, threshold: i64, work: &mut u64) -> Option<Vec<Column>> {
        let enumerate = |root: usize, effort: &mut Effort| {
            with_shape!(self, root, None, |shape| {
                let [loose, strict] =
                    [Some(&self.ng_sets[..]), None].map(|it| shape(it, &mut effort.work));
                let mut relaxed = self.labelling(&loose, Dominance::Exact, threshold);
                relaxed.grow_in_full(effort)?;
                effort.max_labels = self.context.max_enumerated;
                self.labelling(&strict, Dominance::SameSites, threshold).enumerate(&relaxed, effort)
            })
        };
        let is_few = |parts: &[(usize, Vec<Column>)]| {
            let most = PARAMS.max_pool.min(self.context.max_enumerated / 2);
            parts.iter().map(|part| part.1.len()).sum::<usize>() <= most
        };
        let parts = self.for_parts(&self.parts(), *work, work, enumerate, is_few)?;
        Some(parts.into_iter().flat_map(|part| part.1).collect())
    }

    fn labelling<'a, S: Shape>(
        &'a self,
        shape: &'a S,
        dominance: Dominance,
        threshold: i64,
    ) -> Labelling<'a, S> {
        Labelling::new(self.context, self.costs, shape, dominance, threshold)
    }

    /// The roots at which a ring may still open, a chain at the lesser of its two; or one for trees.
    fn parts(&self) -> Vec<usize> {
        let roots = &self.context.index.roots;
        let is_open =
            |&root: &usize| root <= roots[root].mate && self.costs.of(roots[root].open) < FORBIDDEN;
        let most = if self.context.model.table.topology.has_rings() { roots.len() } else { 1 };
        (0..roots.len()).filter(is_open).take(most).collect()
    }

    /// Runs `task` on each part, while `goes_on` holds of the results. `work` was `start` at first.
    fn for_parts<T: Send>(
        &self,
        roots: &[usize],
        start: u64,
        work: &mut u64,
        task: impl Fn(usize, &mut Effort) -> Option<T> + Sync,
        goes_on: impl Fn(&[(usize, T)]) -> bool,
    ) -> Option<Vec<(usize, T)>> {
        let mut results = Vec::new();
        for batch in roots.chunks(PARAMS.batch) {
            // No part takes nearly all the work, unless it is nearly alone.
            let max_work =
                self.max_work.checked_sub(*work - start)? / batch.len().div_ceil(4) as u64;
            let run = |&root: &usize| {
                let mut effort = Effort::new(max_work, self.stop);
                (task(root, &mut effort).map(|result| (root, result)), effort.work)
            };
            let done: Vec<_> = batch.par_iter().with_max_len(1).map(run).collect();
            *work += done.iter().map(|part| part.1).sum::<u64>();
            results.extend(done.into_iter().map(|part| part.0).collect::<Option<Vec<_>>>()?);
            goes_on(&results).then_some(())?;
        }
        Some(results)
    }

    /// By site, the others to which it has one of its shortest or cheapest links, or they to it, or a
    /// link that the master uses.
    fn sparse_links(&self, work: &mut u64) -> Vec<Set> {
        let model = self.context.model;
        let mut cheapest = vec![Vec::new(); model.table.sites];
        for &index in &self.graph.edges {
            let edge = &model.edges[index as usize];
            let (Kind::Link, Some(a), Some(b)) = (edge.kind, edge.from(), edge.to()) else {
                continue;
            };
            for (site, other) in [(a, b), (b, a)] {
                let (list, cost): (&mut Vec<(i64, usize)>, _) =
                    (&mut cheapest[site], self.costs.of(index));
                if list.get(PARAMS.sparse_links - 1).is_none_or(|last| cost < last.0) {
                    list.insert(list.partition_point(|it| it.0 <= cost), (cost, other));
                    list.truncate(PARAMS.sparse_links);
                }
            }
        }
        *work += 12 * self.graph.edges.len() as u64;
        let mut links = self.master.links(model.table.sites);
        for (site, (cheapest, nearest)) in cheapest.iter().zip(&self.context.neighbours).enumerate()
        {
            for &other in
                cheapest.iter().map(|it| &it.1).chain(nearest.iter().take(PARAMS.sparse_links))
            {
                links[site] |= only(other);
                links[other] |= only(site);
            }
        }
        links
    }
}
