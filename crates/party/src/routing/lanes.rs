//! One node's times from several sources, which vector instructions handle together.

/// The number of sources that are handled together. Their times to one node fill a cache line.
pub(crate) const LANES: usize = 16;

/// Far above any real time, and safe to add a step to.
pub(super) const UNREACHED: u32 = 1 << 30;

/// One node's times from `LANES` sources. All times stay under 2³¹, so they are compared as signed
/// integers, which is the only comparison that x86-64 has without extensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [u32; LANES]);

impl Lanes {
    /// This is a plain loop, because `array::from_fn` and `map` are not always inlined. They would
    /// then be compiled without the caller's instruction set.
    #[inline(always)]
    pub(super) fn from_fn(time_in: impl Fn(usize) -> u32) -> Self {
        let mut times = [0; LANES];
        let mut lane = 0;
        while lane < LANES {
            times[lane] = time_in(lane);
            lane += 1;
        }
        Self(times)
    }

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(i32, i32) -> i32) -> Self {
        Self::from_fn(
            #[inline(always)]
            |lane| combine(self.0[lane] as i32, other.0[lane] as i32) as u32,
        )
    }

    #[inline(always)]
    fn fold(self, first: i32, combine: impl Fn(i32, i32) -> i32) -> i32 {
        let (mut all, mut lane) = (first, 0);
        while lane < LANES {
            all = combine(all, self.0[lane] as i32);
            lane += 1;
        }
        all
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        self.zip(other, i32::min)
    }

    #[inline(always)]
    pub(super) fn max(self, other: Self) -> Self {
        self.zip(other, i32::max)
    }

    /// In each lane, the minimum of this time and `from + step`.
    #[inline(always)]
    pub(super) fn relaxed(self, from: Self, step: u32) -> Self {
        self.zip(from, |here, from| here.min(from.wrapping_add(step as i32)))
    }

    /// These lanes, with the bits set in which `before` and `after` differ.
    #[inline(always)]
    pub(super) fn noting_change(self, before: Self, after: Self) -> Self {
        self.zip(before.zip(after, |before, after| before ^ after), |noted, change| noted | change)
    }

    /// The bits that are set in any lane.
    #[inline(always)]
    pub(super) fn all_bits(self) -> u32 {
        self.fold(0, |any, bits| any | bits) as u32
    }

    #[inline(always)]
    pub(crate) fn plus(self, time: u32) -> Self {
        self.zip(Self([time; LANES]), i32::wrapping_add)
    }

    /// Whether any of these times is under `other`'s.
    #[inline(always)]
    pub(crate) fn is_anywhere_under(self, other: Self) -> bool {
        self.zip(other, i32::wrapping_sub).fold(0, |any, gap| any | gap) < 0
    }

    /// Whether [`Self::relaxed`] would change anything.
    #[inline(always)]
    pub(super) fn is_improved_by(self, from: Self, step: u32) -> bool {
        from.plus(step).is_anywhere_under(self)
    }

    #[inline(always)]
    pub(super) fn min_lane(self) -> u32 {
        self.fold(i32::MAX, i32::min) as u32
    }

    /// The greatest value in any lane, or 0 if all are negative.
    #[inline(always)]
    pub(super) fn max_lane(self) -> u32 {
        self.fold(0, i32::max) as u32
    }

    /// How far each time is under `low` or over `high`. The result is negative between the two.
    #[inline(always)]
    pub(super) fn gaps(self, low: Self, high: Self) -> Self {
        low.zip(self, i32::wrapping_sub).max(self.zip(high, i32::wrapping_sub))
    }

    /// The most by which any of these times is under `low` or over `high`.
    #[inline(always)]
    pub(super) fn widest_gap(self, low: Self, high: Self) -> u32 {
        self.gaps(low, high).max_lane()
    }
}

/// Runs `work` with AVX2 if this processor has it. AVX-512 is no faster. `work` is compiled once
/// for each instruction set, so `work` and its hot callees must be `#[inline(always)]`.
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
