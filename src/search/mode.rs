//! The two ways to save work in a pass.

/// What becomes of a leg that looks useless, or that there is no work left for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// It is left out. Every label is then a real schedule.
    Restricted,
    /// It is taken to be as fast as it might be. No real schedule then beats the best label.
    Relaxed,
}
