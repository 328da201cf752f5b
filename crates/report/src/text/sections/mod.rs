//! The sections that the log, `compare` and the HTML report are put together from.

pub mod failures;
pub(crate) mod groups;
pub(crate) mod leaderboard;
pub(crate) mod metrics;
pub(crate) mod paired;
pub(crate) mod preamble;
pub(crate) mod progress;
pub(crate) mod scores;
pub(crate) mod sweeps;
