//! The limits on a group, which the search may pass for a fine.

use crate::model::{Draft, DraftGroup, Problem};

pub(super) const LOAD: usize = 0;
pub(super) const LENGTH: usize = 1;
pub(super) const SITES: usize = 2;

/// One amount for each of [`LOAD`], [`LENGTH`] and [`SITES`].
pub(super) type Amounts = [i64; 3];

const UNLIMITED: i64 = i64::MAX / 2;

#[derive(Clone, Copy)]
pub(super) struct Limits(pub Amounts);

impl Limits {
    pub fn of(problem: &Problem) -> Self {
        let sites = problem.rules.max_sites.filter(|&most| most < problem.sites().len());
        Self([
            problem.capacity.0,
            problem.max_length.map_or(UNLIMITED, |length| length.0),
            sites.map_or(UNLIMITED, |most| most as i64),
        ])
    }

    /// Whether anything but the load is limited.
    pub fn beyond_load(&self) -> bool {
        self.0[LENGTH] < UNLIMITED || self.0[SITES] < UNLIMITED
    }

    #[inline]
    pub fn excess(&self, amounts: Amounts) -> Amounts {
        [LOAD, LENGTH, SITES].map(|kind| (amounts[kind] - self.0[kind]).max(0))
    }

    /// The excesses as shares of their limits, summed: 0 exactly when there is none.
    pub fn badness(&self, excess: Amounts) -> f64 {
        excess.iter().zip(self.0).map(|(&over, limit)| over as f64 / limit.max(1) as f64).sum()
    }

    pub fn badness_of(&self, problem: &Problem, group: &DraftGroup) -> f64 {
        let length = if problem.max_length.is_some() { group.length(problem).0 } else { 0 };
        self.badness(self.excess([problem.load(&group.sites).0, length, group.sites.len() as i64]))
    }
}

/// How many more groups each hub may take; negative where it has too many.
pub(super) fn free_slots(problem: &Problem, draft: &Draft) -> Vec<i64> {
    let slots = |hub| problem.max_groups(hub).map_or(UNLIMITED, |most| most.min(1 << 40) as i64);
    let mut free: Vec<i64> = problem.hubs().map(slots).collect();
    for group in &draft.groups {
        free[group.hub] -= 1;
    }
    free
}
