//! The sections that `party.log`, `compare` and the HTML report are put together from.

pub(super) mod duels;
pub(super) mod failures;
pub(super) mod groups;
pub(super) mod leaderboard;
pub(super) mod preamble;
pub(super) mod scores;
pub(super) mod sweeps;
