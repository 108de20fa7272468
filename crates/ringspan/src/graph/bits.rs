//! Sets of a few items as the bits of a `usize`, for tables with an entry for every subset.

use std::iter::successors;

/// The items in one word of a larger set.
pub(crate) const WORD: usize = usize::BITS as usize;

/// The items of a set, in ascending order.
#[inline]
pub(crate) fn members(set: usize) -> impl Iterator<Item = usize> {
    let rests = successors(Some(set), |set| Some(set & set.wrapping_sub(1)));
    rests.take_while(|&set| set != 0).map(|set| set.trailing_zeros() as usize)
}

/// Every subset, from the set itself down to the empty one.
#[inline]
pub(crate) fn subsets(set: usize) -> impl Iterator<Item = usize> {
    successors(Some(set), move |subset| Some(subset.checked_sub(1)? & set))
}
