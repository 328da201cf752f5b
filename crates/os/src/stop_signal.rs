//! The signal that asks a solver to write its answer and exit.

use serde::{Deserialize, Serialize};

/// Sent at the time limit, in place of killing the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StopSignal {
    pub name: SignalName,
    /// The wall-clock time from the signal until the solver is killed.
    pub grace_ms: u64,
}

/// The signals that a solver can catch. They are stored by name, because their numbers differ by system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum SignalName {
    #[serde(alias = "SIGTERM", alias = "term")]
    Term,
    #[serde(alias = "SIGINT", alias = "int")]
    Int,
    #[serde(alias = "SIGALRM", alias = "alrm")]
    Alrm,
    #[serde(alias = "SIGUSR1", alias = "usr1")]
    Usr1,
    #[serde(alias = "SIGUSR2", alias = "usr2")]
    Usr2,
    #[serde(alias = "SIGXCPU", alias = "xcpu")]
    Xcpu,
}

#[cfg(unix)]
impl SignalName {
    pub(super) fn signal(self) -> rustix::process::Signal {
        use rustix::process::Signal;
        match self {
            Self::Term => Signal::TERM,
            Self::Int => Signal::INT,
            Self::Alrm => Signal::ALARM,
            Self::Usr1 => Signal::USR1,
            Self::Usr2 => Signal::USR2,
            Self::Xcpu => Signal::XCPU,
        }
    }
}
