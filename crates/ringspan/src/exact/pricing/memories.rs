//! The ng-sets of a node: how they start, grow and shrink.

use super::column::Column;
use super::context::Context;
use crate::exact::set::{Set, only, set_of};
use crate::graph::ng_sets::NgSets;
use crate::params::params;

params! { const PARAMS: MemoryParams {
    /// Labels multiply with each site remembered.
    max_ng_size: usize = 20,
}}

/// Smaller sets hardly make pricing easier.
const MIN_SIZE: usize = 4;

/// The sizes count a site itself.
#[derive(Clone)]
pub(super) struct Memories {
    ng_sets: NgSets,
    first_size: usize,
    max_size: usize,
}

impl Memories {
    pub fn new(context: &Context) -> Self {
        Self::of_sizes(context, context.ng_size, PARAMS.max_ng_size)
    }

    /// Smaller sets that grow less, for when pricing is too hard; `None` if these are the smallest.
    pub fn smaller(&self, context: &Context) -> Option<Self> {
        let size = self.first_size.checked_sub(2).filter(|&size| size >= MIN_SIZE)?;
        Some(Self::of_sizes(context, size, size.max(self.max_size / 2)))
    }

    /// Sites without demand are remembered so that no column can grow without using capacity: on a
    /// ring by each other, and in a tree by all.
    fn of_sizes(context: &Context, first_size: usize, max_size: usize) -> Self {
        let table = context.model.table;
        let mut ng_sets = NgSets::nearest(table.sites, first_size - 1, |a, b| table.link(a, b));
        let (sites, is_weightless) =
            (0..table.sites as u16, |&site: &u16| table.demands[usize::from(site)] == 0);
        for site in sites.clone().filter(|it| is_weightless(it) || !table.topology.has_rings()) {
            sites.clone().filter(is_weightless).for_each(|other| ng_sets.remember(site, other));
        }
        Self { ng_sets, first_size, max_size }
    }

    /// By site, those that it remembers, itself included.
    pub fn sets(&self) -> Vec<Set> {
        let set = |(site, others): (usize, &Vec<u16>)| {
            set_of(others.iter().map(|&other| other.into())) | only(site)
        };
        self.ng_sets.0.iter().enumerate().map(set).collect()
    }

    pub fn allow(&self, column: &Column) -> bool {
        column.is_elementary() || self.ng_sets.allow(&column.stops)
    }

    /// Forbids `column` if it is allowed, has a cycle, and there is room. Returns whether it did.
    pub fn grow(&mut self, column: &Column) -> bool {
        self.allow(column) && self.ng_sets.forbid(&column.stops, self.max_size - 1)
    }
}
