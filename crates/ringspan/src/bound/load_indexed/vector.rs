//! The inner loops over levels, in vector instructions where the processor has them.

use std::ops::Range;

use crate::bound::vector::vectorised;

/// Rows of levels are padded to a multiple of this.
pub(super) const CHUNK: usize = 8;

/// The greatest `a[i] + b[i]`.
#[inline]
pub(super) fn max_sum(a: &[i32], b: &[i32]) -> i32 {
    vectorised(
        #[inline(always)]
        || {
            let mut most = [i32::MIN; CHUNK];
            for (a, b) in a.as_chunks::<CHUNK>().0.iter().zip(b.as_chunks::<CHUNK>().0) {
                most = std::array::from_fn(|lane| most[lane].max(a[lane] + b[lane]));
            }
            most.into_iter().fold(i32::MIN, i32::max)
        },
    )
}

/// The whole chunks from the first to the last `i` with `a[i] + b[i] > limit`.
#[inline]
pub(super) fn exceeding(a: &[i32], b: &[i32], limit: i32) -> Option<Range<usize>> {
    vectorised(
        #[inline(always)]
        || {
            let (a, b) = (a.as_chunks::<CHUNK>().0, b.as_chunks::<CHUNK>().0);
            let (mut first, mut end) = (usize::MAX, 0);
            for (index, (a, b)) in a.iter().zip(b).enumerate() {
                if (0..CHUNK).fold(false, |any, lane| any | (a[lane] + b[lane] > limit)) {
                    (first, end) = (first.min(index), index + 1);
                }
            }
            (end > 0).then(|| first * CHUNK..end * CHUNK)
        },
    )
}

/// The greatest `a[i] - b[i]`.
#[inline]
pub(super) fn max_difference(a: &[i32], b: &[i32]) -> i32 {
    vectorised(
        #[inline(always)]
        || a.iter().zip(b).map(|(a, b)| a - b).fold(i32::MIN / 2, i32::max),
    )
}
