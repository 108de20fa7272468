//! Two-cycle cuts: a ring that enters a site over one link goes on over another.
//!
//! A cut weighs each link end at its site by its load, alike for the two loads that a ring has on
//! either side of the site. The link to one neighbour then weighs no more than the others do.

use super::model::{Model, PARTS};

/// More bands gain next to nothing, and slow each step.
pub(super) const BANDS: u8 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TwoCycleCut {
    pub site: u32,
    pub neighbour: u32,
    /// How far from half of the site's room the loads lie that weigh most.
    pub band: u8,
}

/// The weight of each load in a cut.
#[derive(Clone, Copy)]
pub(super) struct Band {
    middle: f32,
    bands_per_level: f32,
    band: f32,
}

impl TwoCycleCut {
    pub fn band(self, model: &Model) -> Band {
        let middle = 0.5 * model.room(self.site as usize) as f32 / PARTS as f32;
        let bands_per_level = f32::from(BANDS - 1) / middle.max(1.0);
        Band { middle, bands_per_level, band: self.band.into() }
    }
}

impl Band {
    /// From 0 to 1, for a link that enters with this load.
    #[inline]
    pub fn weight(self, level: usize) -> f32 {
        let position = (level as f32 - self.middle).abs() * self.bands_per_level;
        (1.0 - (position - self.band).abs()).max(0.0)
    }
}
