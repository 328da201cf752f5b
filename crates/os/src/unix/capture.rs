//! Reading a command's stream in chunks.

use std::ffi::OsString;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

use crate::excerpt::Excerpt;

/// A pipe, and an excerpt of the data that came through it.
pub(super) struct Capture {
    pipe: Option<File>,
    excerpt: Excerpt,
}

impl Capture {
    pub(super) fn new(pipe: Option<OwnedFd>, copy_path: Option<&OsString>) -> Self {
        Self { pipe: pipe.map(File::from), excerpt: Excerpt::new(copy_path.map(Into::into)) }
    }

    /// `None` after the end of the stream.
    pub(super) fn pipe(&self) -> Option<BorrowedFd<'_>> {
        self.pipe.as_ref().map(File::as_fd)
    }

    /// Reads once, and returns the bytes. Blocks unless the pipe is ready.
    pub(super) fn read_chunk<'buffer>(&mut self, buffer: &'buffer mut [u8]) -> &'buffer [u8] {
        match self.pipe.as_mut().map(|pipe| pipe.read(buffer)) {
            Some(Ok(length @ 1..)) => {
                self.excerpt.keep(&buffer[..length]);
                return &buffer[..length];
            }
            Some(Err(error)) if error.kind() == ErrorKind::Interrupted => {}
            _ => self.pipe = None,
        }
        &[]
    }

    pub(super) fn text(self) -> String {
        self.excerpt.text()
    }
}
