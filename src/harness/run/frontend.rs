//! What a run asks of the folders above the harness.

use std::collections::HashMap;

use anyhow::Result;

use crate::harness::job::Progress;
use crate::harness::judge::{Problem, Rules};
use crate::harness::solvers::Solver;
use crate::harness::store::Run;
use crate::harness::suite::Test;
use crate::hash::ContentHash;

/// Knows the problems, and what points are.
pub(crate) trait Frontend {
    /// The problem that a config or a run declares, or the default one.
    fn problem(&self, rules: Option<&Rules>) -> Result<Box<dyn Problem + '_>>;

    /// The display for `to_come` more jobs of `run`.
    fn progress(&self, run: &Run, to_come: usize) -> Box<dyn Progress>;

    /// Whether each of `tests` passes all the `filters`.
    fn passing(&self, filters: &[String], rules: &Rules, tests: &[Test]) -> Result<Vec<bool>>;

    /// How many points `run` lost on each test against the best score ever seen. If it has some of
    /// `solvers`, only those count.
    fn losses(&self, run: &Run, solvers: &[Solver]) -> Result<HashMap<ContentHash, f64>>;
}
