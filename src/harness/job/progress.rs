//! Whoever shows a run's jobs while it works.

use super::record::{Job, Record};

/// Gone from the screen once it is dropped. `()` shows nothing.
pub(crate) trait Progress: Sync {
    fn add(&self, _job: Job, _record: &Record) {}

    /// Shows how the work stands on a cluster.
    fn status(&self, status: &str) {
        crate::console::say(status);
    }
}

impl Progress for () {}
