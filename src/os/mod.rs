//! All that differs by system: process trees, meters, signals and files.
//!
//! `unix` and `windows` offer the same functions, on the types of `command`. The other modules are
//! what the two share.

mod command;
mod excerpt;
pub(crate) mod interrupt;
pub(crate) mod spelling;
mod stopwatch;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub(crate) use command::{CommandSpec, Excess, Exit, Finished, Limits, Stdout, Tested, Usage};
#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;
