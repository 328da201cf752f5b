//! What the time of a trip with one load says about the same trip with a heavier one.

use crate::problem::{Cakes, Time, step_time};

const FRACTION_BITS: u32 = 16;

/// Every step takes at least `factor` times its time at the lighter load, plus `per_step`.
#[derive(Clone, Copy)]
pub(super) struct Scaling {
    factor: u64,
    per_step: Time,
}

impl Scaling {
    /// A step's time at the heavier load is a concave function of its time at the lighter, so the
    /// chord from a flat step to the `steepest` lies below it. Both terms round down.
    pub(super) fn between(lighter: Cakes, heavier: Cakes, steepest: u8) -> Self {
        let slope = |load: Cakes| u64::from(steepest) + 2 * u64::from(load);
        let chord = (slope(heavier) << FRACTION_BITS) / slope(lighter).max(1);
        let flat = step_time(0, heavier) << FRACTION_BITS;
        let factor = chord.min(flat / step_time(0, lighter));
        Self { factor, per_step: (flat - factor * step_time(0, lighter)) >> FRACTION_BITS }
    }

    /// The least time of a trip that takes at least `steps`, and `time` at the lighter load.
    #[inline]
    pub(super) fn least_time(self, time: Time, steps: u16) -> Time {
        (time.saturating_mul(self.factor) >> FRACTION_BITS) + Time::from(steps) * self.per_step
    }
}
