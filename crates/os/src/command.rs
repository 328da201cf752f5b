//! A command to run under limits, and what came of it.

use std::ffi::OsString;
use std::time::Duration;
use std::{env, fmt, fs, io};

use serde::{Deserialize, Serialize};

use crate::metrics::MetricTexts;

/// How long killed processes get to disappear.
pub(super) const PATIENCE: Duration = Duration::from_secs(5);
/// A tester that leaves closes its pipes this moment before the solver's stand-in is killed.
pub(super) const PARTING: Duration = Duration::from_millis(200);

/// What one job may use, its children included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Limits {
    /// Absent where only the clock counts.
    pub cpu_ms: Option<u64>,
    pub wall_ms: u64,
    /// In units of 2^20 bytes.
    pub memory_mb: u64,
    /// The largest output, in the same unit.
    pub output_mb: u64,
}

impl Limits {
    pub fn cpu_seconds(&self) -> Option<f64> {
        self.cpu_ms.map(|cpu_ms| cpu_ms as f64 / 1000.0)
    }

    pub fn wall_seconds(&self) -> f64 {
        self.wall_ms as f64 / 1000.0
    }

    pub fn output_bytes(&self) -> u64 {
        self.output_mb.saturating_mul(1 << 20)
    }
}

/// A command with all that it needs to start. Its paths are absolute.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CommandSpec {
    pub executable: OsString,
    /// The name that the program sees as its own, then its arguments.
    pub words: Vec<OsString>,
    pub folder: OsString,
    /// Set on top of the harness's own.
    pub environment: Vec<(OsString, OsString)>,
    /// A file, or else nothing to read.
    pub stdin: Option<OsString>,
    pub stdout: Stdout,
    /// The file that the output limit applies to.
    pub output: Option<OsString>,
    /// A build has none.
    pub limits: Option<Limits>,
}

impl CommandSpec {
    /// Whether a command that has used `usage` so far must be stopped.
    pub(super) fn is_over_a_limit(&self, usage: &Usage) -> bool {
        let Some(limits) = &self.limits else { return false };
        let written = self.output.as_ref().and_then(|output| fs::metadata(output).ok());
        usage.excess(limits).is_some()
            || written.is_some_and(|output| output.len() > limits.output_bytes())
    }
}

/// What a tester gave the solver's stand-in, and the solver gets in its place.
#[derive(Serialize, Deserialize)]
pub(super) struct Inheritance {
    pub(super) arguments: Vec<OsString>,
    pub(super) folder: OsString,
    pub(super) environment: Vec<(OsString, OsString)>,
}

impl Inheritance {
    /// That of this process.
    pub(super) fn own() -> io::Result<Self> {
        Ok(Self {
            arguments: env::args_os().skip(1).collect(),
            folder: env::current_dir()?.into(),
            environment: env::vars_os().collect(),
        })
    }
}

/// Where a command's stdout leads. Its stderr is captured, unless stdout is shown.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Stdout {
    Captured,
    File(OsString),
    /// Into the capture of its stderr, so that their order is kept.
    WithStderr,
    /// To the harness's stderr.
    Shown,
}

/// How a command ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exit {
    Status(i32),
    /// The system ended it: with this signal, or on Windows for the exception with this code.
    Signal(i32),
    /// It passed a limit, or its tester was done with it.
    Stopped,
    /// It never ran, for this reason.
    NotStarted(String),
    /// Its guard was killed, and the measurements with it.
    Unguarded,
}

/// What a command and all its descendants used.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Usage {
    pub cpu: Duration,
    pub wall: Duration,
    /// The part of `wall` in which it was ready to run and had no core. 0 where the system does not say.
    pub starved: Duration,
    pub peak_kb: u64,
}

/// A limit that a job can pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excess {
    Memory,
    Cpu,
    Wall,
}

impl Usage {
    /// The limit that this passes, if any.
    pub fn excess(&self, limits: &Limits) -> Option<Excess> {
        if self.peak_kb > limits.memory_mb.saturating_mul(1024) {
            Some(Excess::Memory)
        } else if limits.cpu_ms.is_some_and(|cpu_ms| self.cpu > Duration::from_millis(cpu_ms)) {
            Some(Excess::Cpu)
        } else {
            (self.wall > Duration::from_millis(limits.wall_ms)).then_some(Excess::Wall)
        }
    }
}

/// What came of a [`CommandSpec`].
#[derive(Debug, Serialize, Deserialize)]
pub struct Finished {
    pub exit: Exit,
    pub usage: Usage,
    /// The start and the end of each captured stream.
    pub stdout: String,
    pub stderr: String,
    /// From all of stderr.
    pub metrics: MetricTexts,
    /// It is certain that none of its processes is left.
    pub is_gone: bool,
    /// The command or the whole machine was held up for a while, so that a program with an eye on
    /// the clock had less time than it was due.
    pub was_suspended: bool,
    /// Its tester had stopped reading before it ended, which may be why it failed.
    pub was_unheard: bool,
}

impl Finished {
    /// For a command of which nothing is known but its end.
    pub fn unmeasured(exit: Exit) -> Self {
        let (stdout, stderr) = (String::new(), String::new());
        Self {
            exit,
            usage: Usage::default(),
            stdout,
            stderr,
            metrics: MetricTexts::default(),
            is_gone: false,
            was_suspended: false,
            was_unheard: false,
        }
    }

    /// Two runs of one solver as one job: their times add up, and the first failure stands.
    pub(super) fn after(self, earlier: Option<Self>) -> Self {
        let Some(earlier) = earlier else { return self };
        let usage = Usage {
            cpu: earlier.usage.cpu + self.usage.cpu,
            wall: earlier.usage.wall + self.usage.wall,
            starved: earlier.usage.starved + self.usage.starved,
            peak_kb: earlier.usage.peak_kb.max(self.usage.peak_kb),
        };
        let was_suspended = earlier.was_suspended || self.was_suspended;
        let has_failed = !matches!(earlier.exit, Exit::Status(0) | Exit::Stopped);
        let is_gone = earlier.is_gone && self.is_gone;
        Self { usage, was_suspended, is_gone, ..if has_failed { earlier } else { self } }
    }
}

/// What came of a tester and of the solver that it ran.
pub struct Tested {
    pub tester: Finished,
    /// Absent if the tester never started it.
    pub solver: Option<Finished>,
}

impl fmt::Display for Exit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Status(status) => write!(formatter, "exited with status {status}"),
            Self::Signal(signal) => {
                write!(formatter, "was killed by {}", super::signal_name(*signal))
            }
            Self::Stopped => formatter.write_str("was stopped at a limit"),
            Self::NotStarted(cause) => write!(formatter, "could not start: {cause}"),
            Self::Unguarded => formatter.write_str("lost the process that watched it"),
        }
    }
}
