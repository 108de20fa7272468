//! The limits on one group, for every solver. `verify` checks them by logic of its own.

use std::ops::{Add, Sub};

use super::units::{Length, Load};

/// What the limits measure of a group. Sums and differences are taken field by field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct GroupStats {
    pub load: Load,
    /// All links, spokes included.
    pub length: Length,
    pub sites: i64,
}

impl GroupStats {
    pub const ZERO: Self = Self { load: Load::ZERO, length: Length::ZERO, sites: 0 };

    /// Sites whose links are not known yet.
    #[inline]
    pub fn unlinked(load: Load, sites: usize) -> Self {
        Self { load, length: Length::ZERO, sites: sites as i64 }
    }

    #[inline]
    pub fn with_length(self, length: Length) -> Self {
        Self { length, ..self }
    }

    /// Whether no field is greater than that of `other`.
    #[inline]
    pub fn within(self, other: Self) -> bool {
        self.load <= other.load && self.length <= other.length && self.sites <= other.sites
    }

    /// The lesser of each field.
    pub fn min(self, other: Self) -> Self {
        self.zip(other, i64::min)
    }

    #[inline]
    fn zip(self, other: Self, combine: impl Fn(i64, i64) -> i64) -> Self {
        Self {
            load: Load(combine(self.load.0, other.load.0)),
            length: Length(combine(self.length.0, other.length.0)),
            sites: combine(self.sites, other.sites),
        }
    }
}

impl Add for GroupStats {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        self.zip(other, i64::add)
    }
}

impl Sub for GroupStats {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self.zip(other, i64::sub)
    }
}

/// Stands for a limit that is not set. No group reaches it, and it can be subtracted from.
const UNLIMITED: i64 = i64::MAX / 2;

/// The capacity, `--max-length` and `--max-sites`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GroupLimits {
    /// The most of each. One that is not set is too large for any group to reach.
    pub max: GroupStats,
}

impl GroupLimits {
    pub fn new(capacity: Load, length: Option<Length>, sites: Option<usize>) -> Self {
        let sites = sites.map_or(UNLIMITED, |sites| sites as i64);
        Self {
            max: GroupStats { load: capacity, length: length.unwrap_or(Length(UNLIMITED)), sites },
        }
    }

    /// The limit on a group's length, if one is set.
    #[inline]
    pub fn length(&self) -> Option<Length> {
        Some(self.max.length).filter(|length| length.0 < UNLIMITED)
    }

    /// The limit on a group's sites, if it is below the number of sites.
    #[inline]
    pub fn sites(&self) -> Option<usize> {
        (self.max.sites < UNLIMITED).then_some(self.max.sites as usize)
    }

    #[inline]
    pub fn allow(&self, group: GroupStats) -> bool {
        group.within(self.max)
    }

    /// Whether some group could be this long.
    #[inline]
    pub fn allow_length(&self, length: Length) -> bool {
        length <= self.max.length
    }

    /// How far `group` is over each limit, or zero.
    #[inline]
    pub fn excess(&self, group: GroupStats) -> GroupStats {
        group.zip(self.max, |amount, max| (amount - max).max(0))
    }

    /// An [`excess`](Self::excess) as fractions of the limits, summed: 0 exactly when there is none.
    pub fn violation(&self, excess: GroupStats) -> f64 {
        let fraction = |over: i64, max: i64| over as f64 / max.max(1) as f64;
        fraction(excess.load.0, self.max.load.0)
            + fraction(excess.length.0, self.max.length.0)
            + fraction(excess.sites, self.max.sites)
    }
}
