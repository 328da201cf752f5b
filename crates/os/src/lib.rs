//! Everything that differs by operating system: process trees, measurements, signals and files.
//!
//! `unix` and `windows` offer the same functions, which use the types of `command`. Both share the other
//! modules.
//!
//! This crate is internal to party-bench, and its API can change in any release.

mod command;
mod excerpt;
mod interaction;
pub mod interrupt;
mod metrics;
mod stop_signal;
mod stopwatch;
pub mod syntax;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use command::{
    CommandSpec, ExceededLimit, Exit, Finished, Limits, Stdout, TesterOutcome, Usage,
};
pub use excerpt::{GAP, MAX_FULL_STREAM_MB};
pub use interaction::{Accepts, Interaction};
pub use metrics::MAX_METRICS;
pub use stop_signal::{SignalName, StopSignal};
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;
