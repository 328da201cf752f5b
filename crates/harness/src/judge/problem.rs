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
    /// How a solver reads its input and writes its output, what judges it, and which way is better. Each
    /// run stores these rules.
    fn rules(&self) -> &Rules;

    fn limit_defaults(&self) -> LimitDefaults;

    /// The tests of `source`. Nothing is generated or read yet.
    fn cases(&self, source: &TestSource) -> Result<Vec<Box<dyn Case>>>;

    /// The judge of the test whose bytes are `input`.
    fn judge(&self, input: &[u8]) -> Result<Box<dyn Judge + '_>>;

    /// Optional: whether this is the name of a built-in suite.
    fn has_suite(&self, _name: &str) -> bool {
        false
    }

    /// Optional: the names of the built-in strategies, which this executable's `solve` command runs.
    fn strategies(&self) -> Vec<&str> {
        Vec::new()
    }

    /// The value of every parameter, including defaults, for a spec such as `beam:width=8`.
    fn strategy_parameters(&self, spec: &str) -> Result<BTreeMap<String, String>> {
        bail!("unknown strategy `{spec}`")
    }

    /// The tunable parameters of one of [`Self::strategies`], each with its range.
    fn strategy_ranges(&self, _strategy: &str) -> Vec<(String, ParameterRange)> {
        Vec::new()
    }

    /// The path and the text of the source file of one of [`Self::strategies`], as it was compiled.
    fn strategy_source(&self, _strategy: &str) -> Option<(&str, &str)> {
        None
    }

    /// Optional: a way to prove upper bounds.
    fn bounder(&self) -> Option<Bounder> {
        None
    }

    /// Optional: a built-in way to show outputs, without an external visualizer.
    fn replayer(&self) -> Option<Replayer> {
        None
    }
}

/// Makes an HTML page that shows `outputs` side by side, from a test's name and its input.
pub type Replayer = fn(test: &str, input: &[u8], outputs: &[NamedOutput]) -> Result<String>;

/// A solver's output, with a name to show for it.
pub struct NamedOutput {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Scores outputs on one test.
pub trait Judge {
    fn judge(&self, evidence: &Evidence<'_>) -> Judgement;
}

/// What a judge needs in order to score a job.
pub struct Evidence<'job> {
    pub output: &'job [u8],
    /// `None` for a checker, which needs only the output.
    pub printed: Option<JudgeOutput<'job>>,
}

/// The exit status and the streams of the command that reports the score: the scorer, the tester or the
/// solver, according to [`Rules::judging`]. Both of a scorer's streams are in `stderr`.
#[derive(Clone, Copy)]
pub struct JudgeOutput<'job> {
    pub exit: &'job Exit,
    pub stdout: &'job [u8],
    pub stderr: &'job [u8],
}

/// The limits that apply where the user has chosen none.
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
    /// Increase this whenever a test could get a different bound, so that cached bounds are not used.
    pub method: u32,
    /// The peak memory of one proof.
    pub memory_bytes: u64,
    /// Proves a bound for a test's input, within a time budget.
    pub prove: fn(&[u8], Duration) -> Result<Proof>,
}

/// What a [`Bounder`] found.
pub struct Proof {
    pub bound: Score,
    /// Whether more time might have given a lower bound.
    pub ran_out_of_time: bool,
    /// The score and the bytes of the best valid output that the proof found.
    pub witness: Option<(Score, Vec<u8>)>,
}
