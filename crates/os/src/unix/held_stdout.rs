//! A guard's copy of the pipe from a solver to its interactor, or back. See [`crate::interaction`].

use std::fs::{self, File};
use std::os::fd::OwnedFd;
use std::os::unix::fs::MetadataExt;

/// Keeps the pipe open until it is dropped.
pub(super) struct HeldStdout {
    pipe: File,
    was_closed: bool,
}

impl HeldStdout {
    pub(super) fn new(pipe: OwnedFd) -> Self {
        Self { pipe: pipe.into(), was_closed: false }
    }

    /// Whether `process` has closed its stdout and lives on, so that its peer must see the end of the
    /// stream now. An exiting process closes it too, so two calls in a row must agree. Only Linux tells.
    pub(super) fn is_closed_by(&mut self, process: i32) -> bool {
        let inode = |file: std::io::Result<fs::Metadata>| file.ok().map(|file| file.ino());
        let is_closed = cfg!(target_os = "linux")
            && inode(fs::metadata(format!("/proc/{process}/fd/1"))) != inode(self.pipe.metadata());
        std::mem::replace(&mut self.was_closed, is_closed) && is_closed
    }
}
