//! The figures behind every view, for any problem. Each part imports only those before it here:
//!
//! - `statistics`, `points`, `figures`, `error`: arithmetic, and how it reads.
//! - `selection`, `runs`: which tests and which runs.
//! - `grid`: their records as tests by solvers, with points and a leaderboard.
//! - `notes`, `baseline`, `scope`, `paired`: what qualifies the grid, narrows it and tests it.
//! - `standing`: single scores against the best ever seen.
//! - `analysis`, `history`, `bests`, `tuning`: all that `compare`, `list runs`, `best` and `tune` show.

mod analysis;
mod baseline;
mod bests;
mod error;
pub(super) mod figures;
mod grid;
mod history;
mod notes;
mod paired;
mod points;
mod runs;
mod scope;
mod selection;
mod standing;
mod statistics;
mod tuning;

pub(crate) use analysis::Analysis;
pub(crate) use baseline::Baseline;
pub(super) use bests::TestBest;
pub(super) use grid::{
    ComparedSolver, Comparison, Failure, LeaderboardRow, MetricReadings, Row, TestResult,
};
pub(crate) use history::History;
pub(super) use history::PastRun;
pub(super) use notes::{Note, notes, unchecked};
pub(crate) use notes::{doubts, exceeded_bounds};
pub(super) use paired::PairedComparison;
pub(crate) use paired::Scoreboard;
pub(super) use points::{Points, Scoring};
pub(super) use runs::RunFacts;
pub(crate) use runs::open_runs;
pub(crate) use scope::{Against, Scope};
pub(super) use selection::{Attribute, Partition, Reading};
pub(crate) use selection::{Filter, Grouping, passing};
pub(crate) use standing::losses;
pub(super) use standing::{Placing, Standings, points_against};
pub(super) use statistics::Decision;
pub(crate) use tuning::TuningResult;
pub(super) use tuning::{Gain, loss_at_random};
