//! A hint that memory is about to be read.

/// Starts loading `value` into the cache. Parties come in order of time, so each reads a random
/// part of tables that are far larger than the cache. Prefetching makes `beam` 5 to 10 % faster.
#[inline]
pub(crate) fn prefetch<Value>(value: &Value) {
    prefetch_at(std::ptr::from_ref(value).cast());
}

#[inline]
fn prefetch_at(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch has no effect on the program's state.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: every such processor has the instruction, which never faults and changes no state.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// [`prefetch`] for each cache line of `values`.
#[inline]
pub(super) fn prefetch_all<Value>(values: &[Value]) {
    const LINE: usize = 64;
    let first = values.as_ptr().cast::<u8>();
    let skew = first.addr() % LINE;
    for offset in (0..skew + size_of_val(values)).step_by(LINE) {
        prefetch_at(first.wrapping_sub(skew).wrapping_add(offset));
    }
}
