//! The figures behind every view, for any problem. Each module imports only modules listed before it:
//!
//! - `statistics`, `points`, `figures`, `gain_scale`, `error`: arithmetic, number formats and errors.
//! - `selection`, `runs`: choosing tests and runs.
//! - `grid`: the records as a grid of tests by solvers, with points and a leaderboard.
//! - `notes`, `baseline`, `scope`, `paired`: warnings about the grid, narrowing it, and significance
//!   tests.
//! - `standing`: single scores compared with the best scores ever stored.
//! - `previous`: how each solver of a run has changed since its previous run.
//! - `summary`, `analysis`, `history`, `bests`, `tuning`: all that `run`, `compare`, `list runs`, `best`
//!   and `tune` show.

mod analysis;
mod baseline;
mod bests;
mod error;
pub mod figures;
mod gain_scale;
mod grid;
mod history;
mod notes;
mod paired;
mod points;
mod previous;
mod runs;
mod scope;
mod selection;
mod standing;
mod statistics;
mod summary;
mod tuning;

pub use analysis::{Analysis, check_baseline};
pub use baseline::Baseline;
pub(super) use bests::TestBest;
pub(super) use gain_scale::GainScale;
pub(super) use grid::{
    ComparedSolver, Comparison, Failure, LeaderboardRow, MetricReadings, Reference, Row, TestResult,
};
pub(super) use history::PastRun;
pub use history::{History, update_bests};
pub(super) use notes::{Note, changed_in_build, notes, same_executable, unchecked};
pub use notes::{exceeded_bounds, warnings};
pub(super) use paired::PairedComparison;
pub use paired::Scoreboard;
pub(super) use points::{Points, Scoring};
pub(super) use previous::Change;
pub(super) use runs::RunFacts;
pub use runs::open_runs;
pub use scope::{Against, Scope};
pub(super) use selection::{Attribute, Cross, Partition, Reading};
pub use selection::{Filter, Grouping, passing};
pub(super) use standing::points_against;
pub use standing::{Placing, Standings, losses};
pub(super) use statistics::Decision;
pub use summary::{JobStanding, Summary};
pub(super) use tuning::Gain;
pub use tuning::{Language, TuningResult};
