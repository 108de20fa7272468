//! Recombines the runs of a search by set partitioning over the groups that they have met.

use rayon::prelude::*;

use super::context::Context;
use crate::model::{Cost, Draft, DraftGroup, Ends, Node, Problem};
use crate::params::params;
use crate::search::drafts::{group_of, objective};
use crate::search::engine::{Effort, GroupPool, PoolParams, Pooled, set_partitioning};

params! { pub(super) const RECOMBINATION: RecombinationParams {
    /// With more sites than this, set partitioning gains less than its time gains in annealing.
    max_sites: usize = 380,
    /// Units of the linear program's work in one step of annealing.
    work_per_step: f64 = 2000.0,
    /// The first thread chooses among this many groups for each site,
    columns_per_site: usize = 300,
    /// and among at most one for this many steps of its effort, or it would not get to branching.
    steps_per_column: f64 = 10.0,
    /// Each further thread takes this many times fewer, and so searches them deeper.
    narrowing: usize = 6,
}}

pub(super) type Pool = GroupPool<Column>;

#[derive(Clone)]
pub(super) struct Column {
    ends: Ends,
    sites: Box<[u32]>,
    /// Only where the links of a tree do not follow from its sites.
    parents: Box<[u32]>,
}

impl Column {
    pub fn new(ends: Ends, sites: impl Iterator<Item = Node>, parents: &[u32]) -> Self {
        Self { ends, sites: sites.map(|site| site as u32).collect(), parents: parents.into() }
    }

    fn to_draft(&self, problem: &Problem) -> DraftGroup {
        let sites = self.sites().collect();
        match (problem.prices.vary_by_link(), problem.topology.has_rings()) {
            (false, _) => group_of(problem, self.ends, sites),
            (true, true) => DraftGroup::chain(problem, self.ends, sites),
            (true, false) => DraftGroup::rooted(self.ends.first, sites, &self.parents),
        }
    }
}

impl Pooled for Column {
    const PARAMS: PoolParams =
        PoolParams { max_groups: usize::MAX, max_sites: 2_000_000, shuffled: false };

    #[inline]
    fn hash(node: Node) -> u64 {
        let mixed = (node as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(27)
    }

    fn hub(&self) -> Node {
        self.ends.first
    }

    fn second_port(&self) -> Option<Node> {
        self.ends.second_hub()
    }

    fn sites(&self) -> impl ExactSizeIterator<Item = Node> {
        self.sites.iter().map(|&site| site as Node)
    }
}

/// Feasible partitions that are cheaper than `draft`, which is feasible and may be part of a design.
/// `pool` has only its sites, and `ports` gives each hub's free ports. Each of the context's threads
/// spends at most `effort`, which is worth about so many `steps`.
pub(super) fn recombine(
    context: &Context,
    (draft, ports): (&Draft, &dyn Fn(Node) -> i64),
    pool: &mut Pool,
    effort: Effort,
    steps: f64,
) -> Vec<Draft> {
    let (problem, meter) = (context.problem, effort.start());
    let mut sites: Vec<Node> = draft.groups.iter().flat_map(|it| &it.sites).copied().collect();
    sites.sort_unstable();
    let affordable = (steps / RECOMBINATION.steps_per_column) as usize;
    let widest = affordable.min(RECOMBINATION.columns_per_site * sites.len());
    pool.keep_most_visited(widest);
    let is_limited = problem.hubs().any(|hub| problem.max_groups(hub).is_some());
    let limit = |hub: Node| {
        let own = draft.groups.iter().filter(|it| it.ends().hubs().any(|end| end == hub)).count();
        (hub, own + ports(hub).clamp(0, sites.len() as i64) as usize)
    };
    let ports: Vec<_> = problem.hubs().filter(|_| is_limited).map(limit).collect();
    let column = |group: &DraftGroup| Column::new(group.ends(), group.sites.iter().copied(), &[]);
    let incumbent: Vec<Column> = draft.groups.iter().map(column).collect();
    let detours = context.ground.and_then(|ground| ground.detour_costs(draft)).unwrap_or_default();
    let detours = detours.into_iter().chain(std::iter::repeat(Cost::ZERO));
    let costs =
        draft.groups.iter().zip(detours).map(|(it, detours)| objective(problem, it) + detours);
    let columns: Vec<_> = incumbent.iter().zip(costs).chain(pool.columns()).collect();
    let work = effort.steps.map_or(u64::MAX, |steps| (steps * RECOMBINATION.work_per_step) as u64);
    let group = |index: usize| {
        let pooled = || columns[index].0.to_draft(problem);
        draft.groups.get(index).cloned().unwrap_or_else(pooled)
    };
    let attempt = |turn: usize| {
        let width = incumbent.len() + widest / RECOMBINATION.narrowing.pow(turn as u32);
        let columns = &columns[..width.min(columns.len())];
        let stop = || context.budget.spent() || meter.progress() >= 1.0;
        let chosen = set_partitioning(columns, incumbent.len(), &sites, &ports, work, stop)?;
        Some(chosen.into_iter().map(group).collect())
    };
    (0..context.threads.min(3)).into_par_iter().filter_map(attempt).collect()
}
