//! The ng-sets (Baldacci, Mingozzi and Roberti): a column may visit a site twice only if some site
//! on the way between does not remember it.

use super::column::Column;
use super::context::Context;
use crate::exact::set::{Set, has, only, set_of};
use crate::params::params;

params! { const PARAMS: NgParams {
    /// Labels multiply with each site remembered.
    max_ng_size: usize = 20,
}}

/// Smaller sets hardly make pricing easier.
const MIN_SIZE: usize = 4;

#[derive(Clone)]
pub(super) struct NgSets {
    /// By site, those that it remembers, itself included.
    pub sets: Vec<Set>,
    first_size: usize,
    max_size: usize,
}

impl NgSets {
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
        let weightless = set_of((0..table.sites).filter(|&site| table.demands[site] == 0));
        let memory = |(site, others): (usize, &Vec<usize>)| {
            let near = set_of(others.iter().copied().take(first_size - 1)) | only(site);
            let could_repeat = has(&weightless, site) || !table.topology.has_rings();
            if could_repeat { near | weightless } else { near }
        };
        Self {
            sets: context.neighbours.iter().enumerate().map(memory).collect(),
            first_size,
            max_size,
        }
    }

    pub fn allow(&self, column: &Column) -> bool {
        let forgets = |(site, way): &(usize, Vec<usize>)| {
            way.iter().any(|&other| !has(&self.sets[other], *site))
        };
        cycles(column).iter().all(forgets)
    }

    /// Forbids the shortest cycle of `column` for which there is room. Returns whether there is one.
    pub fn grow(&mut self, column: &Column) -> bool {
        let has_room = |(site, way): &(usize, Vec<usize>)| {
            way.iter()
                .all(|&other| (self.sets[other] | only(*site)).count() as usize <= self.max_size)
        };
        let cycles = cycles(column).into_iter().filter(has_room);
        let Some((site, way)) = cycles.min_by_key(|cycle| cycle.1.len()) else { return false };
        way.iter().for_each(|&other| self.sets[other] |= only(site));
        true
    }
}

/// For each two visits to one site, that site and those on the way between.
fn cycles(column: &Column) -> Vec<(usize, Vec<usize>)> {
    let (stops, mut cycles) = (&column.stops, Vec::new());
    if column.is_elementary() {
        return cycles;
    }
    for (last, stop) in stops.iter().enumerate() {
        for first in (0..last).filter(|&first| stops[first].site == stop.site) {
            let (mut ends, mut way) = ([first, last], Vec::new());
            while ends[0] != ends[1] {
                let later = usize::from(ends[1] > ends[0]);
                ends[later] = stops[ends[later]].parent.into();
                way.push(stops[ends[later]].site.into());
            }
            cycles.push((stop.site.into(), way));
        }
    }
    cycles
}
