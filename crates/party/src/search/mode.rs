//! The ways in which a pass saves work.

/// What a pass does with a leg that looks useless, or that it has no work left for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Leaves it out. Every label is then a real schedule.
    Restricted,
    /// Takes a trip to be as fast as it might be, and leaves out only the legs that it cannot
    /// afford to look at. It finds good schedules far from any that is known.
    Optimistic,
    /// Assumes the best of those legs too. No real schedule then beats the best label.
    Relaxed,
}
