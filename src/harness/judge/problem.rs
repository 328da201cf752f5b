//! The trait that a problem implements.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Result, bail};

use super::case::{Case, TestSource};
use super::rules::Rules;
use super::score::Score;
use super::verdict::Judgement;
use crate::os::Exit;

/// A contest problem, as the harness sees it.
pub(crate) trait Problem: Sync {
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

    /// Each parameter of one of [`Self::strategies`], with all its values as `tune --param` spells
    /// them.
    fn strategy_ranges(&self, _strategy: &str) -> Vec<(String, String)> {
        Vec::new()
    }

    /// An extra: a way to prove upper bounds.
    fn bounder(&self) -> Option<Bounder> {
        None
    }
}

/// Scores outputs on one test.
pub(crate) trait Judge {
    fn judge(&self, evidence: &Evidence<'_>) -> Judgement;
}

/// What a solver that ended well has left to be judged by.
pub(crate) struct Evidence<'job> {
    pub(crate) output: &'job [u8],
    /// Absent for a checker, which needs only the output.
    pub(crate) speech: Option<Speech<'job>>,
}

/// What the command that [`Rules::judging`] expects the score from said, and how it ended: the
/// scorer, the tester or the solver. A scorer's two streams come as one, in `stderr`.
#[derive(Clone, Copy)]
pub(crate) struct Speech<'job> {
    pub(crate) exit: &'job Exit,
    pub(crate) stdout: &'job [u8],
    pub(crate) stderr: &'job [u8],
}

/// The limits that hold where the user has chosen none.
#[derive(Clone, Copy)]
pub(crate) struct LimitDefaults {
    pub(crate) cpu_ms: u64,
    pub(crate) memory_mb: u64,
    /// Whether CPU time is limited even if the user has chosen only a wall limit.
    pub(crate) always_limits_cpu: bool,
}

/// Proves that no valid output of a test scores more than some number.
#[derive(Clone, Copy)]
pub(crate) struct Bounder {
    /// Rises whenever the same test could get another bound, so that caches start afresh.
    pub(crate) method: u32,
    /// The most memory that one proof takes.
    pub(crate) memory_bytes: u64,
    /// Works on a test for at most some time.
    pub(crate) prove: fn(&[u8], Duration) -> Result<Proof>,
}

/// What a [`Bounder`] found.
pub(crate) struct Proof {
    pub(crate) bound: Score,
    /// Whether more time might have given a lower bound.
    pub(crate) was_cut_short: bool,
    /// The best valid output that the proof came across, after its score.
    pub(crate) witness: Option<(Score, Vec<u8>)>,
}
