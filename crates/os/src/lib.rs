//! Everything that differs by operating system: process trees, measurements, signals and files.
//!
//! `unix` and `windows` offer the same functions, which use the types of `command`. Both share the other
//! modules.
//!
//! This crate is internal to party-bench, and its API can change in any release.

mod command;
mod excerpt;
pub mod interrupt;
mod metrics;
pub mod spelling;
mod stopwatch;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use command::{CommandSpec, Excess, Exit, Finished, Limits, Stdout, Tested, Usage};
pub use metrics::MOST_METRICS;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;
