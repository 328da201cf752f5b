//! The system's table of processes. `procfs` and `libproc` offer the same functions.

#[cfg(target_os = "macos")]
mod libproc;
#[cfg(not(target_os = "macos"))]
mod procfs;

use std::time::Duration;

#[cfg(target_os = "macos")]
pub(super) use libproc::{children, in_session, read, total_memory_kb, waits_for_core};
#[cfg(not(target_os = "macos"))]
pub(super) use procfs::{children, in_session, read, total_memory_kb, waits_for_core};

/// A process at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Process {
    pub(super) id: i32,
    pub(super) group: i32,
    /// Distinguishes two processes that had the same id. A later process has a larger value.
    pub(super) start_time: u64,
    pub(super) own_cpu: Duration,
    /// The CPU time of the children that this process has waited for.
    pub(super) children_cpu: Duration,
    pub(super) resident_kb: u64,
    #[cfg(target_os = "macos")]
    footprint_kb: u64,
    #[cfg(not(target_os = "macos"))]
    details: procfs::Details,
}
