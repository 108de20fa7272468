//! The inner loops over levels, in vector instructions where the processor has them.

use std::ops::Range;

/// Rows of levels are padded to a multiple of this.
pub(super) const CHUNK: usize = 8;

/// Runs `work`, compiled for AVX2 if the processor has it. The result is the same either way.
#[inline(always)]
pub(super) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2")]
        fn wide<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has the one feature that `wide` needs; its body is safe code.
            return unsafe { wide(work) };
        }
    }
    work()
}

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
