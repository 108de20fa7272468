//! Small sets as bits: of sites, and in pricing also of cuts.

use std::array::from_fn;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not};

const WORDS: usize = 4;

/// As many as a set holds.
pub(crate) const MAX_SITES: usize = 64 * WORDS;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Set(pub [u64; WORDS]);

impl Set {
    pub const EMPTY: Self = Self([0; WORDS]);
    pub const FULL: Self = Self([u64::MAX; WORDS]);

    /// The set whose first items are the bits of `word`.
    pub fn of_word(word: usize) -> Self {
        Self(from_fn(|at| if at == 0 { word as u64 } else { 0 }))
    }

    #[inline]
    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// All words laid over each other. A subset's signature is a subset of the set's.
    #[inline]
    pub fn signature(self) -> u64 {
        self.0[0] | self.0[1] | self.0[2] | self.0[3]
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.signature() == 0
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }
}

macro_rules! by_word {
    ($($operator:ident $method:ident $assigning:ident $assign:ident,)+) => {$(
        impl $operator for Set {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                let (Self([a, b, c, d]), Self([e, f, g, h])) = (self, other);
                Self([a.$method(e), b.$method(f), c.$method(g), d.$method(h)])
            }
        }

        impl $assigning for Set {
            #[inline]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }
    )+};
}

by_word! {
    BitAnd bitand BitAndAssign bitand_assign,
    BitOr bitor BitOrAssign bitor_assign,
    BitXor bitxor BitXorAssign bitxor_assign,
}

impl Not for Set {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        self ^ Self::FULL
    }
}

#[inline]
pub(crate) fn only(site: usize) -> Set {
    let bit = |word| u64::from(site / 64 == word) << (site % 64);
    Set([bit(0), bit(1), bit(2), bit(3)])
}

#[inline]
pub(crate) fn has(set: &Set, site: usize) -> bool {
    set.0[site / 64] >> (site % 64) & 1 != 0
}

#[inline]
pub(crate) fn members(set: Set) -> impl Iterator<Item = usize> + Clone {
    let (mut word, mut bits) = (0, set.0[0]);
    std::iter::from_fn(move || {
        while bits == 0 {
            word += 1;
            bits = *set.0.get(word)?;
        }
        let site = 64 * word + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(site)
    })
}

pub(crate) fn set_of(sites: impl IntoIterator<Item = usize>) -> Set {
    let mut set = Set::EMPTY;
    sites.into_iter().for_each(|site| set.0[site / 64] |= 1 << (site % 64));
    set
}
