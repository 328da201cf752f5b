//! A hint that memory is about to be read.

/// Starts fetching `value`. Parties come in order of time, so each reads a random part of tables
/// that are far larger than the cache; asking ahead makes beam 5 to 10 % faster.
#[inline]
pub(super) fn prefetch<Value>(value: &Value) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch has no effect on the program's state.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(value).cast());
    }
    let _ = value;
}
