//! The bounds that one turn of a run has finished, and that later turns need not work out again.

use std::cell::OnceCell;

use crate::budget::Budget;
use crate::model::Cost;
use crate::schedule;

#[derive(Default)]
pub(super) struct KnownBounds {
    pub strong: Known<Cost>,
    pub disjoint: Known<Cost>,
    /// With the ducts of the Steiner tree, if that gave it.
    pub digging: Known<(Cost, Option<Vec<usize>>)>,
}

#[derive(Default)]
pub(super) struct Known<T>(OnceCell<T>);

impl<T: Clone> Known<T> {
    pub fn get(&self) -> Option<T> {
        self.0.get().cloned()
    }

    /// The known result, or else that of `work`. That is kept if it came with time to spare;
    /// otherwise a longer turn will do better.
    pub fn get_or(&self, budget: &Budget, work: impl FnOnce(&Budget) -> Option<T>) -> Option<T> {
        self.get().or_else(|| {
            let early = budget.take(schedule::FINISHED_BOUND);
            let found = work(budget)?;
            Some(if early.spent() { found } else { self.0.get_or_init(|| found).clone() })
        })
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::Options;

    #[test]
    fn only_a_result_that_had_time_to_spare_is_kept() {
        let (options, known) = (Options::default(), Known::default());
        let ample = Budget::new(&options);
        assert_eq!(known.get_or(&ample, |_| None), None);
        assert_eq!(known.get_or(&ample.lasting(Duration::ZERO), |_| Some(1)), Some(1));
        assert_eq!(known.get_or(&ample, |_| Some(2)), Some(2));
        assert_eq!(known.get_or(&ample, |_| Some(3)), Some(2));
    }
}
