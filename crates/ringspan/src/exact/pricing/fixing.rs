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
use crate::lp::branch_and_bound::{NodeLimits, Report, TreeParams};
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
    limit: i64,
    /// By edge, whether some such group may use it.
    pub used: Vec<bool>,
}

impl<'a> ReducedProblem<'a> {
    /// `None` if far too much remains.
    pub fn new(
        context: &'a Context,
        costs: &'a ReducedCosts,
        ng_sets: &NgSets,
        limit: i64,
        limits: NodeLimits,
        work: &mut u64,
    ) -> Option<Self> {
        let mut used = vec![false; context.model.edges.len()];
        let (mut roots, mut labels) = (Vec::new(), 0);
        for root in context.open_roots(costs) {
            let labeller = Labeller::new(context, costs, root);
            let labelling =
                labeller.label(Some(&ng_sets.0), limit, |_| false, limits.stop, work)?;
            labels += labelling.settled.len();
            if labels > MAX_BACKWARD_LABELS {
                return None;
            }
            let back = BackwardLabels::new(&labeller, &labelling);
            labeller.mark_usable(&labelling, &back, limit, &mut used, limits.stop, work)?;
            roots.push((root, labeller, back));
        }
        Some(Self { context, roots, limit, used })
    }

    /// Enumerates the groups and searches their partitions, with the capacity cuts among `rows`.
    /// Returns a bound for the node, which is zero if there are too many groups.
    pub fn solve(
        &self,
        rows: &[Arc<Constraint>],
        limits: NodeLimits,
        report: &mut Report<Vec<Group>>,
    ) -> i64 {
        let table = self.context.model.table;
        let Some(listed) = self.enumerate(limits, &mut report.work) else { return 0 };
        let sets = rows.iter().filter(|row| row.is_cut).filter_map(|row| match row.sum {
            Expression::Entering(set) | Expression::Inside(set) => Some(set),
            _ => None,
        });
        let cut =
            |set| Cut::capacity(members(set), table.groups_needed(set, table.load(set)) as usize);
        let mut tree = partition::search(
            &listed.pool,
            sets.map(cut).collect(),
            limits.cutoff,
            TREE_PARAMS,
            limits.stop,
        );
        tree.run(&listed.pool, MAX_WORK, limits.stop);
        report.work += tree.work;
        report.found = tree.best.as_ref().map(|(cost, columns)| (*cost, listed.groups(columns)));
        tree.bound()
    }

    fn enumerate(&self, limits: NodeLimits, work: &mut u64) -> Option<GroupList<'a>> {
        let model = self.context.model;
        let (mut listed, mut labels_left) =
            (GroupList::new(model.table), self.context.max_enumerated);
        for (root, labeller, back) in &self.roots {
            let mut paths =
                labeller.enumerate(back, self.limit, &mut labels_left, limits.stop, work)?;
            let short = labeller.short_rings().into_iter().filter(|ring| ring.0 < self.limit);
            paths.extend(short.map(|ring| Vec::from_iter(ring.1)));
            for group in paths.into_iter().map(|path| model.group_at(*root as u32, path)) {
                let length = model.table.length(&group);
                listed.push(group.hub, group.sites, length);
            }
        }
        Some(listed)
    }
}
