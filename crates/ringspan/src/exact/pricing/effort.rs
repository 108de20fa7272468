//! The limits on one labelling.

use crate::lp::branch_and_bound::Stop;

/// With their candidates, this many take some 200 MB.
const MAX_LABELS: usize = 600_000;
/// Work between two questions whether to stop.
const STOP_INTERVAL: u64 = 200_000;

/// What a labelling may use, and has used.
pub(super) struct Effort<'a> {
    pub work: u64,
    pub max_work: u64,
    pub max_labels: usize,
    pub stop: Stop<'a>,
    next_question: u64,
}

impl<'a> Effort<'a> {
    pub fn new(max_work: u64, stop: Stop<'a>) -> Self {
        Self { work: 0, max_work, max_labels: MAX_LABELS, stop, next_question: 0 }
    }

    #[inline]
    pub fn goes_on(&mut self) -> Option<()> {
        if self.work < self.next_question {
            return Some(());
        }
        self.next_question = self.work + STOP_INTERVAL;
        (self.work <= self.max_work && !(self.stop)()).then_some(())
    }
}
