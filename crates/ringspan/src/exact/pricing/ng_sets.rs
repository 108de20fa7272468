//! The ng-sets: which sites a path remembers at each site, and so cannot return to.

use crate::exact::set::{Set, has, only, set_of};
use crate::exact::table::Table;

/// An ng-set starts with the site's nearest, itself included, and grows where cycles show a need.
const INITIAL_SIZE: usize = 6;
/// Labels multiply with each site remembered.
const MAX_SIZE: u32 = 14;

#[derive(Clone)]
pub(super) struct NgSets(pub Vec<Set>);

impl NgSets {
    /// Sites without demand remember each other, so that every cycle uses capacity.
    pub fn new(table: &Table) -> Self {
        let weightless = set_of((0..table.sites).filter(|&site| table.demands[site] == 0));
        let memory = |site| {
            let mut others: Vec<(i64, usize)> =
                (0..table.sites).map(|other| (table.link(site, other), other)).collect();
            others.sort_unstable();
            let near = set_of(others.iter().take(INITIAL_SIZE).map(|other| other.1));
            near | only(site) | if has(&weightless, site) { weightless } else { Set::EMPTY }
        };
        Self((0..table.sites).map(memory).collect())
    }

    pub fn allow(&self, path: &[usize]) -> bool {
        let step = |visited: Set, &site: &usize| {
            (!has(&visited, site)).then(|| visited & self.0[site] | only(site))
        };
        path.iter().try_fold(Set::EMPTY, step).is_some()
    }

    /// Forbids the cycles of `path` for which there is room. Returns whether any set grew.
    pub fn grow(&mut self, path: &[usize]) -> bool {
        let mut grew = false;
        for (place, &site) in path.iter().enumerate() {
            let Some(before) = path[..place].iter().rposition(|&other| other == site) else {
                continue;
            };
            let between = &path[before + 1..place];
            if between.iter().all(|&other| (self.0[other] | only(site)).count() <= MAX_SIZE) {
                grew |= between.iter().any(|&other| !has(&self.0[other], site));
                between.iter().for_each(|&other| self.0[other] |= only(site));
            }
        }
        grew
    }
}
