//! What it costs to put a string into a spoked ring, beside its sites or in place of some.

use super::candidates::CandidateLists;
use super::linked_rings::LinkedRings;
use super::strings::SiteString;
use crate::model::GroupStats;
use crate::search::engine::Penalties;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

/// Where a string goes: before the site at `place` of a ring.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    pub ring: u8,
    pub place: u16,
    pub is_reversed: bool,
}

/// Prices moves among the rings as they were at the last commit.
pub(super) struct StringPricing<'a, 'b, S> {
    pub state: &'b State<'a, S>,
    pub rings: &'b LinkedRings<'a, S>,
    pub candidates: &'b CandidateLists,
    pub penalties: &'b Penalties,
}

impl<S: Shape> StringPricing<'_, '_, S> {
    /// The penalty of a ring with these figures.
    #[inline(always)]
    pub fn penalty(&self, stats: GroupStats) -> f64 {
        let region = self.rings.region;
        match region.limits_more_than_load {
            true => self.penalties.price(region.limits.excess(stats)),
            false => {
                self.penalties.load.weight * (stats.load - region.limits.max.load).0.max(0) as f64
            }
        }
    }

    #[inline(always)]
    pub fn stats(&self, ring: u8) -> GroupStats {
        self.rings.rings[usize::from(ring)].stats
    }

    /// By how much `string` would change a ring's `spoke`.
    #[inline(always)]
    pub fn spoke_change(&self, string: &SiteString, ring: u8, spoke: i32) -> i32 {
        let row = self.rings.region.wide_row(self.rings.rings[usize::from(ring)].hub);
        (row[usize::from(string.ends[0])].min(row[usize::from(string.ends[1])]) - spoke).min(0)
    }

    /// What the links grow by if `string` takes the place of `out`, and whether it is then reversed.
    #[inline(always)]
    pub fn in_place_of(&self, string: &SiteString, out: &SiteString) -> (i32, bool) {
        let [a, b] = string.ends.map(|end| self.rings.region.wide_row(end));
        let [before, after] = out.outside.map(usize::from);
        let (forward, backward) = (a[before] + b[after], b[before] + a[after]);
        (forward.min(backward) + string.inner - out.bridge, backward < forward)
    }

    /// Whether the link at `slot` goes if `out` does.
    #[inline(always)]
    pub fn touches(&self, slot: Slot, out: &SiteString) -> bool {
        let is_at = |place: u16| place.wrapping_sub(out.start) <= out.count;
        // The link before the first site is also that after the last.
        let size = self.stats(slot.ring).sites as u16;
        is_at(slot.place) || ((slot.place == 0 || slot.place == size) && (is_at(0) || is_at(size)))
    }
}
