//! What reduced-cost fixing leaves of a node: often so few groups that they can be enumerated, and
//! set partitioning can choose among them.

use std::sync::Arc;

use super::context::Context;
use super::enumeration::BackwardLabels;
use super::labelling::Labeller;
use super::ng_sets::NgSets;
use super::reduced_costs::ReducedCosts;
use crate::exact::edges::{Constraint, Expression};
use crate::exact::group_list::GroupList;
use crate::exact::set::members;
use crate::exact::table::Group;
use crate::lp::branch_and_bound::{NodeLimits, TreeParams};
use crate::lp::partition::{self, Cut};

/// Groups that take longer than this to choose among are left to further branching.
const MAX_WORK: u64 = 4_000_000_000;
/// Several nodes may each run such a search at once, so each gets little memory.
const TREE_PARAMS: TreeParams = TreeParams { batch: 4, best_first_bytes: 20 << 20 };
/// Of all roots together, of 32 bytes each.
const MAX_BACKWARD_LABELS: usize = 1_000_000;

pub(super) struct ReducedProblem<'a> {
    context: &'a Context<'a>,
    roots: Vec<(usize, Labeller<'a>, BackwardLabels)>,
    /// Every group of a better design has a reduced cost below this.
    threshold: i64,
    limits: NodeLimits<'a>,
    /// By edge, whether some such group may use it.
    pub used: Vec<bool>,
}

impl<'a> ReducedProblem<'a> {
    /// `None` if far too much remains.
    pub fn new(
        context: &'a Context,
        costs: &'a ReducedCosts,
        ng_sets: &NgSets,
        threshold: i64,
        limits: NodeLimits<'a>,
        work: &mut u64,
    ) -> Option<Self> {
        let mut used = vec![false; context.model.edges.len()];
        let (mut roots, mut labels) = (Vec::new(), 0);
        for root in context.open_roots(costs) {
            let (mate, mut sides) = (context.index.roots[root].mate, Vec::new());
            for side in [root].into_iter().chain((mate != root).then_some(mate)) {
                let labeller = Labeller::new(context, costs, side);
                let labelling =
                    labeller.label(Some(&ng_sets.0), threshold, |_| false, limits.stop, work)?;
                labels += labelling.settled.len();
                if labels > MAX_BACKWARD_LABELS {
                    return None;
                }
                sides.push((labeller, labelling));
            }
            // A path from either end of a chain is completed by one from the other.
            let backs = sides.iter().rev().map(|(root, paths)| BackwardLabels::new(root, paths));
            let mut backs: Vec<BackwardLabels> = backs.collect();
            for ((labeller, labelling), back) in sides.iter().zip(&backs) {
                labeller.mark_usable(labelling, back, threshold, &mut used, limits.stop, work)?;
            }
            roots.push((root, sides.swap_remove(0).0, backs.swap_remove(0)));
        }
        Some(Self { context, roots, threshold, limits, used })
    }

    /// Enumerates the groups and searches their partitions, with the capacity cuts among `rows`.
    /// Returns a bound for the node, which is zero if there are too many groups, and any design.
    pub fn solve(
        &self,
        rows: &[Arc<Constraint>],
        work: &mut u64,
    ) -> (i64, Option<(i64, Vec<Group>)>) {
        let (table, NodeLimits { cutoff, stop, .. }) = (self.context.model.table, self.limits);
        let Some(list) = self.enumerate(work) else { return (0, None) };
        let cuts = rows.iter().filter(|row| row.is_cut).filter_map(|row| {
            let (Expression::Entering(set) | Expression::Inside(set)) = row.sum else {
                return None;
            };
            Some(Cut::capacity(members(set), table.groups_needed(set, table.load(set)) as usize))
        });
        let mut tree = partition::search(&list.pool, cuts.collect(), cutoff, TREE_PARAMS, stop);
        tree.run(&list.pool, MAX_WORK, stop);
        *work += tree.work;
        (tree.bound(), tree.best.map(|(cost, columns)| (cost, list.groups(&columns))))
    }

    fn enumerate(&self, work: &mut u64) -> Option<GroupList<'a>> {
        let (model, stop) = (self.context.model, self.limits.stop);
        let (mut list, mut labels_left) =
            (GroupList::new(model.table), self.context.max_enumerated);
        for (root, labeller, back) in &self.roots {
            let mut paths =
                labeller.enumerate(back, self.threshold, &mut labels_left, stop, work)?;
            let short = labeller.short_rings().into_iter().filter(|ring| ring.0 < self.threshold);
            paths.extend(short.map(|ring| Vec::from_iter(ring.1)));
            for group in
                paths.into_iter().map(|path| model.group_at(model.mate(*root as u32), path))
            {
                list.push(group.ends, group.sites.iter().copied(), model.table.length(&group));
            }
        }
        Some(list)
    }
}
