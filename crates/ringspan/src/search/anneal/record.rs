//! The state that a spell will return, kept up to date by copying only the groups that changed.

use super::state::{Score, State};
use crate::search::shape::Group;

pub(super) struct Record {
    groups: Vec<Group>,
    badness: f64,
    cost: i64,
    stale: Vec<u32>,
    is_stale: Vec<bool>,
}

impl Record {
    pub fn new<S>(state: &State<S>) -> Self {
        let mut record = Self {
            groups: Vec::new(),
            badness: f64::INFINITY,
            cost: 0,
            stale: Vec::new(),
            is_stale: Vec::new(),
        };
        (0..state.groups.len() as u32).for_each(|index| record.note_change(index));
        record.offer(state, false);
        record
    }

    pub fn note_change(&mut self, index: u32) {
        if index as usize >= self.groups.len() {
            self.groups.resize_with(index as usize + 1, Group::default);
            self.is_stale.resize(index as usize + 1, false);
        }
        if !std::mem::replace(&mut self.is_stale[index as usize], true) {
            self.stale.push(index);
        }
    }

    pub fn offer<S>(&mut self, state: &State<S>, take_any_valid: bool) {
        let Score { cost, excess } = state.score;
        let badness = if excess == [0; 3] { 0.0 } else { state.region.limits.badness(excess) };
        if (badness, cost) < (self.badness, self.cost) || (take_any_valid && badness == 0.0) {
            (self.badness, self.cost) = (badness, cost);
            for index in self.stale.drain(..) {
                self.is_stale[index as usize] = false;
                self.groups[index as usize].copy_from(&state.groups[index as usize]);
            }
        }
    }

    pub fn is_valid(&self) -> bool {
        self.badness == 0.0
    }

    pub fn into_groups(mut self) -> Vec<Group> {
        self.groups.retain(|group| !group.sites.is_empty());
        self.groups
    }
}
