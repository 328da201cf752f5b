//! A path reduced to the three sums that give its time for every load.

use crate::problem::{Cakes, Time, step_time};

/// A path of `steps` steps takes `steps·c² + 2·climb·c + empty` with c cakes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Route {
    /// The time with no cakes.
    pub(crate) empty: u32,
    /// The sum of the height differences.
    pub(crate) climb: u32,
    pub(crate) steps: u32,
}

impl Route {
    pub(crate) fn time(self, load: Cakes) -> Time {
        let load = Time::from(load);
        (Time::from(self.steps) * load + 2 * Time::from(self.climb)) * load + Time::from(self.empty)
    }

    /// This route with one more step.
    pub(super) fn then(self, climb: u8) -> Self {
        Self {
            empty: self.empty + step_time(climb, 0) as u32,
            climb: self.climb + u32::from(climb),
            steps: self.steps + 1,
        }
    }

    /// This route without its last step, or `None` if that step cannot have had this climb.
    pub(super) fn without(self, climb: u8) -> Option<Self> {
        Some(Self {
            empty: self.empty.checked_sub(step_time(climb, 0) as u32)?,
            climb: self.climb.checked_sub(u32::from(climb))?,
            steps: self.steps.checked_sub(1)?,
        })
    }

    /// The largest load that takes at most `time`, or `None` if even an empty-handed walk takes longer.
    #[inline]
    pub(crate) fn heaviest_within(self, time: Time) -> Option<Cakes> {
        let spare = time.checked_sub(Time::from(self.empty))?;
        if self.steps == 0 {
            return Some(Cakes::MAX);
        }
        let (steps, climb) = (f64::from(self.steps), f64::from(self.climb));
        // Multiplying by the reciprocal lets the division run in parallel with the square root.
        let root = ((climb * climb + steps * spare as i64 as f64).sqrt() - climb) * steps.recip();
        // The root is off by far less than one cake, so one integer test corrects the rounding.
        let load = (root + 0.5) as Cakes;
        let load = load - Cakes::from(self.time(load) > time);
        debug_assert!(
            self.time(load) <= time && time < self.time(load + 1),
            "the load is the heaviest that fits the time"
        );
        Some(load)
    }

    /// The largest load from 1 to `load` at which this route is faster than `other`.
    #[inline]
    pub(super) fn heaviest_faster_than(self, other: Self, load: Cakes) -> Option<Cakes> {
        let square = i64::from(self.steps) - i64::from(other.steps);
        let linear = 2 * (i64::from(self.climb) - i64::from(other.climb));
        let constant = i64::from(self.empty) - i64::from(other.empty);
        // A fast exit for the common case of a step that goes back along the route.
        if square | linear | constant >= 0 {
            return None;
        }
        let is_faster = |load: i64| (square * load + linear) * load + constant < 0;

        let mut slower = i64::from(load);
        if slower == 0 || is_faster(slower) {
            return (load > 0).then_some(load);
        }
        // The difference is a parabola. Its minimum is at load 1 or next to its vertex.
        let mut faster = if is_faster(1) {
            1
        } else if square > 0 && linear < 0 {
            let vertex = (-linear / (2 * square)).clamp(1, slower);
            [vertex, (vertex + 1).min(slower)].into_iter().find(|&load| is_faster(load))?
        } else {
            return None;
        };
        while slower - faster > 1 {
            let middle = (slower + faster) >> 1;
            (faster, slower) = if is_faster(middle) { (middle, slower) } else { (faster, middle) };
        }
        Some(faster as Cakes)
    }
}
