//! The end of a stream, however long the stream is.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

/// Enough for a stack trace, and little enough to journal for every failed job.
const KEPT_BYTES: usize = 2048;

/// A pipe, and the last bytes that came through it.
pub(super) struct Tail {
    pipe: Option<File>,
    kept: Vec<u8>,
}

impl Tail {
    pub(super) fn new(pipe: Option<impl Into<OwnedFd>>) -> Self {
        Self { pipe: pipe.map(|pipe| File::from(pipe.into())), kept: Vec::new() }
    }

    /// The pipe, until it has ended.
    pub(super) fn pipe(&self) -> Option<BorrowedFd<'_>> {
        self.pipe.as_ref().map(File::as_fd)
    }

    /// Reads once. Blocks unless the pipe is ready.
    pub(super) fn pull(&mut self, buffer: &mut [u8]) {
        match self.pipe.as_mut().map(|pipe| pipe.read(buffer)) {
            Some(Ok(length @ 1..)) => {
                self.kept.extend_from_slice(&buffer[length.saturating_sub(KEPT_BYTES)..length]);
                self.kept.drain(..self.kept.len().saturating_sub(KEPT_BYTES));
            }
            Some(Err(error)) if error.kind() == ErrorKind::Interrupted => {}
            _ => self.pipe = None,
        }
    }

    pub(super) fn text(&self) -> String {
        String::from_utf8_lossy(&self.kept).into_owned()
    }
}
