//! One node's times from several sources, which vector instructions handle together.

/// Sources that are handled together: one cache line of times for each node.
pub(super) const LANES: usize = 16;

/// Far above any real time, and safe to add a step to.
pub(super) const UNREACHED: u32 = 1 << 30;

/// One node's times from `LANES` sources. All stay under 2³¹, so they are compared as signed
/// numbers, which is all that baseline x86-64 can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub(super) struct Lanes(pub(super) [u32; LANES]);

impl Lanes {
    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(i32, i32) -> i32) -> Self {
        Self(std::array::from_fn(|lane| combine(self.0[lane] as i32, other.0[lane] as i32) as u32))
    }

    #[inline(always)]
    pub(super) fn min(self, other: Self) -> Self {
        self.zip(other, i32::min)
    }

    #[inline(always)]
    pub(super) fn max(self, other: Self) -> Self {
        self.zip(other, i32::max)
    }

    /// The better of these times, and `from` plus one step.
    #[inline(always)]
    pub(super) fn relaxed(self, from: Self, step: u32) -> Self {
        self.zip(from, |here, from| here.min(from.wrapping_add(step as i32)))
    }

    /// These lanes, with the bits set in which `before` and `after` differ.
    #[inline(always)]
    pub(super) fn noting_change(self, before: Self, after: Self) -> Self {
        self.zip(before.zip(after, |before, after| before ^ after), |noted, change| noted | change)
    }

    /// The most by which any of these times is under `low` or over `high`.
    #[inline(always)]
    pub(super) fn widest_gap(self, low: Self, high: Self) -> u32 {
        let gaps = low.zip(self, i32::wrapping_sub).max(self.zip(high, i32::wrapping_sub));
        gaps.0.into_iter().fold(0, |widest, gap| i32::max(widest, gap as i32)) as u32
    }
}

/// Runs `work` with the widest vector instructions that this processor has. It is compiled once
/// for each instruction set, so it and its hot callees must be `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorised<Answer>(work: impl FnOnce() -> Answer) -> Answer {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<Answer>(work: impl FnOnce() -> Answer) -> Answer {
            work()
        }
        // SAFETY: the processor has AVX2, which is all that the function asks for.
        return unsafe { with_avx2(work) };
    }
    work()
}
