//! A command to run under limits, and its result.

use std::ffi::OsString;
use std::time::{Duration, SystemTime};
use std::{env, fmt, fs, io};

use serde::{Deserialize, Serialize};

use crate::metrics::MetricTexts;
use crate::stop_signal::StopSignal;

/// How long to wait for killed processes to disappear.
pub(super) const KILL_TIMEOUT: Duration = Duration::from_secs(5);
/// When a tester exits, its pipes can close up to this long before its relay process is killed.
pub(super) const TESTER_EXIT_DELAY: Duration = Duration::from_millis(200);

/// The resources that one job may use, including its child processes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Limits {
    /// `None` if only wall-clock time is limited.
    pub cpu_ms: Option<u64>,
    pub wall_ms: u64,
    /// In units of 2^20 bytes.
    pub memory_mb: u64,
    /// The maximum size of the output, in units of 2^20 bytes.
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
    /// Variables that are added to the harness's own environment.
    pub environment: Vec<(OsString, OsString)>,
    /// The file to read from. With `None`, stdin is empty.
    pub stdin: Option<OsString>,
    pub stdout: Stdout,
    /// The file that the output limit applies to.
    pub output: Option<OsString>,
    /// `None` for a build, which has no limits.
    pub limits: Option<Limits>,
    /// What happens at the time limit, if the command is not killed there. Only on Unix.
    pub stop_signal: Option<StopSignal>,
    /// Files for a full copy of stdout and of stderr. Each is written only if its stream is captured,
    /// and is too long for the excerpt in [`Finished`].
    pub full_streams: [Option<OsString>; 2],
}

impl CommandSpec {
    /// Whether a command that has used `usage` so far must be killed.
    pub(super) fn is_over_a_limit(&self, usage: &Usage) -> bool {
        let Some(limits) = &self.limits else { return false };
        let written = self.output.as_ref().and_then(|output| fs::metadata(output).ok());
        let is_fatal = |limit| limit == ExceededLimit::Memory || self.stop_signal.is_none();
        usage.excess(limits).is_some_and(is_fatal)
            || written.is_some_and(|output| output.len() > limits.output_bytes())
    }
}

/// What a tester gave to the relay process. The solver is started with the same values.
#[derive(Serialize, Deserialize)]
pub(super) struct Inheritance {
    pub(super) arguments: Vec<OsString>,
    pub(super) folder: OsString,
    pub(super) environment: Vec<(OsString, OsString)>,
}

impl Inheritance {
    /// The values that this process was started with.
    pub(super) fn own() -> io::Result<Self> {
        Ok(Self {
            arguments: env::args_os().skip(1).collect(),
            folder: env::current_dir()?.into(),
            environment: env::vars_os().collect(),
        })
    }
}

/// Where a command's stdout goes. Its stderr is captured, except with [`Self::Shown`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Stdout {
    Captured,
    File(OsString),
    /// Captured together with stderr, so that the order of the lines is kept.
    WithStderr,
    /// Written to the harness's stderr.
    Shown,
}

/// How a command ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exit {
    Status(i32),
    /// Killed by this signal or, on Windows, by the exception with this code.
    Signal(i32),
    /// The command exceeded a limit, or its tester or interactor no longer needed it.
    Stopped,
    /// The command ended on its [`StopSignal`], with the status that an uncaught signal gives.
    OnStopSignal,
    /// The command was killed, because it still ran when the grace period after that signal ended.
    PastGrace,
    /// The command could not start, for this reason.
    NotStarted(String),
    /// The command's guard was killed, so the measurements are lost.
    Unguarded,
}

/// What a command and all its descendants used.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Usage {
    pub cpu: Duration,
    pub wall: Duration,
    /// The part of `wall` spent waiting for a free core. 0 if the system does not report it.
    pub starved: Duration,
    pub peak_kb: u64,
}

/// A limit that a job can exceed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExceededLimit {
    Memory,
    Cpu,
    Wall,
}

impl Usage {
    /// The limit that this usage exceeds, if any.
    pub fn excess(&self, limits: &Limits) -> Option<ExceededLimit> {
        if self.peak_kb > limits.memory_mb.saturating_mul(1024) {
            Some(ExceededLimit::Memory)
        } else if limits.cpu_ms.is_some_and(|cpu_ms| self.cpu > Duration::from_millis(cpu_ms)) {
            Some(ExceededLimit::Cpu)
        } else {
            (self.wall > Duration::from_millis(limits.wall_ms)).then_some(ExceededLimit::Wall)
        }
    }
}

/// The result of running a [`CommandSpec`].
#[derive(Debug, Serialize, Deserialize)]
pub struct Finished {
    pub exit: Exit,
    pub ended_at: SystemTime,
    pub usage: Usage,
    /// The start and the end of each captured stream.
    pub stdout: String,
    pub stderr: String,
    /// Read from the entire stderr, not only from the part that is kept.
    pub metrics: MetricTexts,
    /// It is certain that none of the command's processes is left.
    pub is_gone: bool,
    /// The command or the whole machine was paused for a while, so a program that watches the wall-clock
    /// time had less time than it should.
    pub was_suspended: bool,
    /// The tester stopped reading before the command ended, which may be why the command failed.
    pub tester_stopped_reading: bool,
}

impl Finished {
    /// For a command of which only the exit is known.
    pub fn unmeasured(exit: Exit) -> Self {
        let (stdout, stderr) = (String::new(), String::new());
        Self {
            exit,
            ended_at: SystemTime::now(),
            usage: Usage::default(),
            stdout,
            stderr,
            metrics: MetricTexts::default(),
            is_gone: false,
            was_suspended: false,
            tester_stopped_reading: false,
        }
    }

    /// Combines two executions of a solver in one job. The times are added, and the first failure is
    /// kept.
    pub(super) fn after(self, earlier: Option<Self>) -> Self {
        let Some(earlier) = earlier else { return self };
        let usage = Usage {
            cpu: earlier.usage.cpu + self.usage.cpu,
            wall: earlier.usage.wall + self.usage.wall,
            starved: earlier.usage.starved + self.usage.starved,
            peak_kb: earlier.usage.peak_kb.max(self.usage.peak_kb),
        };
        let was_suspended = earlier.was_suspended || self.was_suspended;
        let has_failed =
            !matches!(earlier.exit, Exit::Status(0) | Exit::Stopped | Exit::OnStopSignal);
        let is_gone = earlier.is_gone && self.is_gone;
        Self { usage, was_suspended, is_gone, ..if has_failed { earlier } else { self } }
    }
}

/// The results of a tester and of the solver that it started.
pub struct TesterOutcome {
    pub tester: Finished,
    /// `None` if the tester never started the solver.
    pub solver: Option<Finished>,
}

impl fmt::Display for Exit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Status(status) => write!(formatter, "exited with status {status}"),
            Self::Signal(signal) => {
                write!(formatter, "was killed by {}", super::signal_name(*signal))
            }
            Self::Stopped | Self::PastGrace => {
                formatter.write_str("was stopped because it exceeded a limit")
            }
            Self::OnStopSignal => formatter.write_str("was ended by the stop signal"),
            Self::NotStarted(cause) => write!(formatter, "could not start: {cause}"),
            Self::Unguarded => formatter.write_str(
                "has no result, because the party-bench process that monitored it was killed",
            ),
        }
    }
}
