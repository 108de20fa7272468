//! What is left of a group's room in a few whole steps, so that a table can have a row for each.

use crate::exact::table::Table;

/// Sizes are counted in at most about this many steps for a whole group.
const MOST_STEPS: i64 = 120;

/// The limit that fills groups first, in whole steps. Every group that the rules allow fits.
pub(super) struct Steps {
    /// By site; at least 1.
    pub sizes: Vec<usize>,
    /// The load in one step, or `None` if sites are counted.
    unit: Option<i64>,
    /// The sites too light for a step, which take one each and so must be given room.
    light: usize,
}

impl Steps {
    pub fn new(table: &Table) -> Self {
        if table.fills_by_count {
            return Self { sizes: vec![1; table.sites], unit: None, light: 0 };
        }
        let unit = (table.capacity + MOST_STEPS - 1) / MOST_STEPS;
        let sizes =
            table.demands.iter().map(|demand| (demand / unit).clamp(1, MOST_STEPS + 1) as usize);
        let light = table.demands.iter().filter(|&&demand| demand < unit).count();
        Self { sizes: sizes.collect(), unit: Some(unit), light }
    }

    /// The steps open to further sites, in a group with this load and number of sites so far.
    #[inline]
    pub fn left(&self, table: &Table, load: i64, count: usize) -> usize {
        match self.unit {
            Some(unit) => ((table.capacity - load) / unit) as usize + self.light,
            None => table.max_sites.saturating_sub(count),
        }
    }
}
