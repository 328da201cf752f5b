//! The trait that a problem implements.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Result, bail};
use os::Exit;

use super::case::{Case, TestSource};
use super::range::ParameterRange;
use super::rules::Rules;
use super::score::Score;
use super::verdict::Judgement;

/// A contest problem, as the harness sees it.
pub trait Problem: Send + Sync {
    /// How a solver gets its input and leaves its output, what scores it, and which way is better.
    /// Each run stores these.
    fn rules(&self) -> &Rules;

    fn limit_defaults(&self) -> LimitDefaults;

    /// The tests of `source`. Nothing is generated or read yet.
    fn cases(&self, source: &TestSource) -> Result<Vec<Box<dyn Case>>>;

    /// The judge of the test whose bytes are `input`.
    fn judge(&self, input: &[u8]) -> Result<Box<dyn Judge + '_>>;

    /// An extra: whether this is the name of a suite that needs no file.
    fn has_suite(&self, _name: &str) -> bool {
        false
    }

    /// An extra: the names of the solvers that this executable's `solve` runs.
    fn strategies(&self) -> Vec<&str> {
        Vec::new()
    }

    /// Every parameter's value, for one of [`Self::strategies`] with some set: `beam:width=8`.
    fn strategy_parameters(&self, spec: &str) -> Result<BTreeMap<String, String>> {
        bail!("unknown strategy `{spec}`")
    }

    /// Each parameter of one of [`Self::strategies`], that can be tuned, with its values.
    fn strategy_ranges(&self, _strategy: &str) -> Vec<(String, ParameterRange)> {
        Vec::new()
    }

    /// An extra: a way to prove upper bounds.
    fn bounder(&self) -> Option<Bounder> {
        None
    }

    /// An extra: a way to show outputs that needs no outside visualizer.
    fn replayer(&self) -> Option<Replayer> {
        None
    }
}

/// Makes an HTML page that shows `outputs` side by side, from a test's name and its input.
pub type Replayer = fn(test: &str, input: &[u8], outputs: &[NamedOutput]) -> Result<String>;

/// The text that a solver wrote, and what to call it.
pub struct NamedOutput {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Scores outputs on one test.
pub trait Judge {
    fn judge(&self, evidence: &Evidence<'_>) -> Judgement;
}

/// What a solver that ended well has left to be judged by.
pub struct Evidence<'job> {
    pub output: &'job [u8],
    /// Absent for a checker, which needs only the output.
    pub printed: Option<JudgeOutput<'job>>,
}

/// What the command that [`Rules::judging`] expects the score from said, and how it ended: the
/// scorer, the tester or the solver. A scorer's two streams come as one, in `stderr`.
#[derive(Clone, Copy)]
pub struct JudgeOutput<'job> {
    pub exit: &'job Exit,
    pub stdout: &'job [u8],
    pub stderr: &'job [u8],
}

/// The limits that hold where the user has chosen none.
#[derive(Clone, Copy)]
pub struct LimitDefaults {
    pub cpu_ms: u64,
    pub memory_mb: u64,
    /// Whether CPU time is limited even if the user has chosen only a wall limit.
    pub always_limits_cpu: bool,
}

/// Proves that no valid output of a test scores more than some number.
#[derive(Clone, Copy)]
pub struct Bounder {
    /// Rises whenever the same test could get another bound, so that caches start afresh.
    pub method: u32,
    /// The most memory that one proof takes.
    pub memory_bytes: u64,
    /// Works on a test for at most some time.
    pub prove: fn(&[u8], Duration) -> Result<Proof>,
}

/// What a [`Bounder`] found.
pub struct Proof {
    pub bound: Score,
    /// Whether more time might have given a lower bound.
    pub was_cut_short: bool,
    /// The best valid output that the proof came across, after its score.
    pub witness: Option<(Score, Vec<u8>)>,
}
