//! The grid that every table is drawn from: tests by solvers, over one run or several.

mod comparison;
mod failures;
mod leaderboard;
mod metrics;
mod result;
mod row;

pub(crate) use comparison::{ComparedSolver, Comparison, Reference};
pub(crate) use failures::Failure;
pub(crate) use leaderboard::LeaderboardRow;
pub(super) use leaderboard::rank_by_shares;
pub(crate) use metrics::MetricReadings;
pub(crate) use result::TestResult;
pub(crate) use row::Row;
