//! Compiles an inner loop a second time, for the vector instructions that most processors have.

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
