//! An explicit list of groups, for the set-partitioning solver to choose among.

use super::edges::{EdgeModel, Root};
use super::set::{Set, members, only};
use super::table::{Group, Table};
use crate::lp::branch_and_bound::Stop;
use crate::lp::partition::Pool;
use crate::model::Ends;

/// More trees than this take too long to price, pass after pass.
const MAX_TREES: usize = 150_000;
/// Trees between two questions whether to stop.
const STOP_INTERVAL: usize = 256;

pub(super) struct GroupList<'a> {
    table: &'a Table,
    /// A column's rows are its group's sites, in order.
    pub pool: Pool,
    ends: Vec<Ends>,
    /// The hubs with a quota.
    limited: Vec<usize>,
}

impl<'a> GroupList<'a> {
    fn new(table: &'a Table) -> Self {
        let pool = Pool::new(table.sites, table.quotas.iter().flatten().copied().collect());
        let limited = table.hubs().filter(|&hub| table.quotas[hub].is_some()).collect();
        Self { table, pool, ends: Vec::new(), limited }
    }

    /// Every tree that the rules allow, unless there are too many or `stop` says so.
    pub fn all_trees(model: &'a EdgeModel, stop: Stop) -> Option<Self> {
        let mut listed = Self::new(model.table);
        for &Root { hub, gateway, reachable, .. } in &model.roots {
            let waiting: Vec<_> = members(reachable).map(|site| (i64::MAX, site)).collect();
            listed.grow(
                hub,
                Set::EMPTY,
                model.table.spoke(hub, gateway?),
                gateway?,
                &waiting,
                stop,
            )?;
        }
        Some(listed)
    }

    /// Lists `set` with `newest`, and all that grow from it in Prim's order: that order reaches
    /// each set once, with the length of its spanning tree. `waiting` has the sites that may yet
    /// join, each with its shortest link to `set`.
    fn grow(
        &mut self,
        hub: usize,
        set: Set,
        length: i64,
        newest: usize,
        waiting: &[(i64, usize)],
        stop: Stop,
    ) -> Option<()> {
        let (table, set) = (self.table, set | only(newest));
        if self.pool.len() >= MAX_TREES || (self.pool.len().is_multiple_of(STOP_INTERVAL) && stop())
        {
            return None;
        }
        self.push(Ends::at(hub), members(set), length);
        let fitting = waiting.iter().filter(|entry| table.fits(set | only(entry.1)));
        let mut waiting: Vec<_> =
            fitting.map(|&(link, site)| (link.min(table.link(newest, site)), site)).collect();
        waiting.sort_unstable();
        for (place, &(link, site)) in waiting.iter().enumerate() {
            if table.allows_length(length + link) {
                self.grow(hub, set, length + link, site, &waiting[place + 1..], stop)?;
            }
        }
        Some(())
    }

    fn push(&mut self, ends: Ends, sites: impl IntoIterator<Item = usize>, length: i64) {
        let quotas = ends.hubs().filter_map(|hub| self.limited.binary_search(&hub).ok());
        self.pool.push(length + self.table.group_cost, sites, quotas);
        self.ends.push(ends);
    }

    pub fn groups(&self, columns: &[usize]) -> Vec<Group> {
        let sites = |column| self.pool.rows_of(column).iter().map(|&site| site as usize).collect();
        let group = |&column: &usize| Group { ends: self.ends[column], sites: sites(column) };
        columns.iter().map(group).collect()
    }
}
