//! Turns a trip's time with one load into a lower bound on its time with a heavier load.

use crate::problem::{Cakes, Time, step_time};

const FRACTION_BITS: u32 = 16;

/// Every step takes at least `factor` times its time at the lighter load, plus `per_step`.
#[derive(Clone, Copy)]
pub(super) struct Scaling {
    factor: u64,
    per_step: Time,
}

impl Scaling {
    pub(super) const SAME_LOAD: Self = Self { factor: 1 << FRACTION_BITS, per_step: 0 };

    /// A step's time at the heavier load is a concave function of its time at the lighter load. So
    /// the chord from a flat step to the `steepest` step is a lower bound. Both terms round down.
    pub(super) fn between(lighter: Cakes, heavier: Cakes, steepest: u8) -> Self {
        let slope = |load: Cakes| u64::from(steepest) + 2 * u64::from(load);
        let chord = (slope(heavier) << FRACTION_BITS) / slope(lighter).max(1);
        let flat = step_time(0, heavier) << FRACTION_BITS;
        let factor = chord.min(flat / step_time(0, lighter));
        let per_step = (flat - factor * step_time(0, lighter)) >> FRACTION_BITS;
        debug_assert!(
            Self { factor, per_step }.min_time(step_time(steepest, lighter), 1)
                <= step_time(steepest, heavier),
            "the scaled time of the steepest step is at most its true time"
        );
        Self { factor, per_step }
    }

    /// A lower bound for a trip that has at least `steps` steps, and takes `time` at the lighter load.
    #[inline]
    pub(super) fn min_time(self, time: Time, steps: u16) -> Time {
        (time.saturating_mul(self.factor) >> FRACTION_BITS) + Time::from(steps) * self.per_step
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_step_is_faster_than_its_scaled_time_and_a_flat_one_is_within_rounding() {
        for (lighter, heavier) in [(0, 0), (0, 1), (3, 4), (12, 17), (200, 30_000)] {
            let scaling = Scaling::between(lighter, heavier, 99);
            let scaled = |climb| scaling.min_time(step_time(climb, lighter), 1);
            assert!((0..=99).all(|climb| scaled(climb) <= step_time(climb, heavier)));
            assert!(scaled(0) + 1 >= step_time(0, heavier));
        }
    }
}
