//! Takes strings of sites out of a few neighbouring groups (Christiaens and Vanden Berghe, 2020).

use super::state::{ABSENT, State};
use crate::search::dice::Dice;
use crate::search::region::Local;
use crate::search::shape::Shape;

/// The most sites that one group loses.
const LONGEST_STRING: f64 = 10.0;
/// Fewer sites mostly go back where they were, and more mostly land worse.
const MEAN_REMOVED: f64 = 10.0;

pub(super) struct Ruin {
    /// The sites that are out.
    pub removed: Vec<Local>,
    ruined: Vec<u32>,
    longest_string: f64,
    most_strings: f64,
}

impl Ruin {
    pub fn new(mean_group_size: f64) -> Self {
        let longest_string = mean_group_size.min(LONGEST_STRING);
        let most_strings = 4.0 * MEAN_REMOVED / (1.0 + longest_string) - 1.0;
        Self { removed: Vec::new(), ruined: Vec::new(), longest_string, most_strings }
    }

    #[inline]
    pub fn around<S: Shape>(&mut self, state: &mut State<S>, centre: Local, dice: &mut Dice) {
        let region = state.region;
        self.removed.clear();
        self.ruined.clear();
        let mut strings = 1 + (dice.fraction() * self.most_strings) as usize;
        for &site in region.neighbours(centre) {
            let index = state.group_of[site as usize];
            if index == ABSENT || self.ruined.contains(&index) {
                continue;
            }
            let group = &state.groups[index as usize];
            let longest = self.longest_string.min(group.sites.len() as f64);
            let count = 1 + (dice.fraction() * longest) as usize;
            let start = self.removed.len();
            S::pick(region, group, Local::from(site), count, dice, &mut self.removed);
            if region.movable.len() < region.site_count() {
                self.removed.retain(|&site| !region.pinned[site as usize]);
            }
            state.remove(index, &self.removed[start..]);
            self.ruined.push(index);
            strings -= 1;
            if strings == 0 {
                break;
            }
        }
    }
}
