//! Running a command under limits, measuring it, and leaving none of its processes behind.
//!
//! The harness never starts a job itself. Each worker keeps a *guard*, a second copy of this
//! executable, which starts the worker's jobs one after another. That buys three things:
//! - A process inherits its parent's peak memory. The guard stays tiny, so a job's figure is its own.
//! - The guard adopts orphans. Whatever is below it belongs to the current job, however it detached itself.
//! - The guard outlives a killed harness for long enough to end the job.

// `--cfg without_jobs` lets a Unix system type-check what the others get.
#[cfg_attr(any(not(unix), without_jobs), path = "os/unsupported.rs")]
pub(crate) mod os;

use std::ffi::OsString;
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) use os::{Runner, serve_if_guard};

use super::store::Limits;

/// A command for the guard to run.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Order {
    pub(crate) executable: OsString,
    /// The name that the program sees as its own, then its arguments.
    pub(crate) words: Vec<OsString>,
    pub(crate) folder: OsString,
    pub(crate) environment: Vec<(String, OsString)>,
    pub(crate) streams: Streams,
    /// A build has none.
    pub(crate) limits: Option<Limits>,
}

/// Where a command's standard streams lead.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Streams {
    /// No input; the ends of stdout and stderr are kept.
    Captured,
    /// Stdin and stdout are these files; the end of stderr is kept.
    Files { input: OsString, output: OsString },
    /// No input; all output goes to the harness's stderr.
    Shown,
}

/// Why a command stopped.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Ending {
    Exited(i32),
    Signalled(i32),
    /// The guard ended it for passing a limit.
    Stopped,
    /// It never ran, for this reason.
    NotStarted(String),
    /// Its guard was killed, and the measurements with it.
    Unguarded,
}

/// What a command and all its descendants used.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Usage {
    pub(crate) cpu: Duration,
    pub(crate) wall: Duration,
    pub(crate) peak_kb: u64,
}

/// A limit that a job can pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excess {
    Memory,
    Cpu,
    Wall,
}

impl Usage {
    /// The limit that this passes, if any.
    pub(crate) fn excess(&self, limits: &Limits) -> Option<Excess> {
        if self.peak_kb > limits.memory_mb.saturating_mul(1024) {
            Some(Excess::Memory)
        } else if self.cpu > Duration::from_millis(limits.cpu_ms) {
            Some(Excess::Cpu)
        } else {
            (self.wall > Duration::from_millis(limits.wall_ms)).then_some(Excess::Wall)
        }
    }
}

/// What came of an [`Order`].
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub(crate) ending: Ending,
    pub(crate) usage: Usage,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
    /// A process could not be killed. Its guard retires, so that the next job is not charged for
    /// it.
    guard_retires: bool,
}

impl std::fmt::Display for Ending {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Exited(status) => write!(formatter, "exited with status {status}"),
            Self::Signalled(signal) => {
                write!(formatter, "was killed by {}", os::signal_name(*signal))
            }
            Self::Stopped => formatter.write_str("was stopped at a limit"),
            Self::NotStarted(cause) => write!(formatter, "could not start: {cause}"),
            Self::Unguarded => formatter.write_str("lost the process that watched it"),
        }
    }
}
