//! The ways in which a pass saves work.

/// What a pass does with a leg that looks useless, or that its budget does not cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Skips the leg. Every label is then a real schedule.
    Restricted,
    /// Assumes that an unsearched trip takes its lower estimate, and skips only the legs that it
    /// cannot afford to scan. This mode finds good schedules far from the known ones.
    Optimistic,
    /// Like `Optimistic`, but also assumes the best of the unscanned legs. The best label is a bound.
    Relaxed,
}
