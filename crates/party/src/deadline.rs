//! The moment by which a search must return.

use std::time::{Duration, Instant};

/// The moment by which a search must return its best answer so far.
#[derive(Clone, Copy, Debug)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    /// No deadline: the search runs to its natural end.
    pub const NEVER: Self = Self(None);

    /// The deadline that passes `budget` from now.
    pub fn after(budget: Duration) -> Self {
        Self(Instant::now().checked_add(budget))
    }

    /// Whether the time is up.
    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|moment| Instant::now() >= moment)
    }

    /// Like [`Self::has_passed`], for a loop of short steps. Only some steps read the clock.
    #[doc(hidden)]
    pub fn has_passed_at_step(self, step: usize) -> bool {
        /// Reading the clock costs about as much as a short step.
        const STEPS_PER_READING: usize = 16;
        step.is_multiple_of(STEPS_PER_READING) && self.has_passed()
    }

    /// The time left, or `None` when there is no deadline.
    pub fn remaining(self) -> Option<Duration> {
        self.0.map(|moment| moment.saturating_duration_since(Instant::now()))
    }

    /// Whether no more than `span` is left.
    pub(crate) fn is_within(self, span: Duration) -> bool {
        self.remaining().is_some_and(|left| left <= span)
    }

    /// The deadline that passes `lead` before this one.
    #[doc(hidden)]
    pub fn earlier_by(self, lead: Duration) -> Self {
        self.remaining().map_or(self, |left| Self::after(left.saturating_sub(lead)))
    }

    /// The deadline that passes `extra` after this one, or after now if that is later.
    pub(crate) fn later_by(self, extra: Duration) -> Self {
        self.remaining().map_or(self, |left| Self::after(left.saturating_add(extra)))
    }

    /// The deadline that passes when `share` of the time left has been spent.
    #[doc(hidden)]
    pub fn share(self, share: f64) -> Self {
        self.remaining().map_or(self, |left| Self::after(left.mul_f64(share)))
    }
}
