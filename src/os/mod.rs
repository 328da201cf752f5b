//! All that differs by system: process trees, meters, signals and files.
//!
//! The types in `command` and `interrupt` are the same everywhere. `unix` and `unsupported` offer
//! the same functions.

#[cfg_attr(any(not(unix), without_jobs), allow(dead_code, reason = "no command runs there"))]
mod command;
#[cfg_attr(any(not(unix), without_jobs), expect(dead_code, reason = "no signal is caught there"))]
pub(crate) mod interrupt;
// `--cfg without_jobs` lets a Unix system type-check what the others get.
#[cfg_attr(all(unix, not(without_jobs)), path = "unix/mod.rs")]
#[cfg_attr(any(not(unix), without_jobs), path = "unsupported.rs")]
mod system;

pub(crate) use command::{CommandSpec, Excess, Exit, Finished, Limits, Stdout, Tested, Usage};
pub(crate) use system::*;
