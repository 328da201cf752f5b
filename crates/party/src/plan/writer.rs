//! Streams the text of a schedule. On winding ground the text can exceed the memory limit.

use std::io::{self, Write};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::walk::WalkObserver;
use crate::problem::{Cakes, Direction, Instance};
use crate::routing::{Path, Router};

/// The buffer is flushed at about this size, so that it stays in the CPU cache.
const BUFFER_SIZE: usize = 1 << 17;

/// The text of paths is cached up to this many bytes.
const MAX_CACHED_BYTES: usize = 8_000_000;

pub(super) struct Writer<'a> {
    router: &'a Router,
    buffer: Vec<u8>,
    has_flushed: bool,
    steps: Vec<Direction>,
    /// The range of each path in `texts`. With few venues, the same trips repeat often.
    cache: FxHashMap<Path, Range<u32>>,
    texts: Vec<u8>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(router: &'a Router) -> Self {
        Self {
            router,
            buffer: Vec::new(),
            has_flushed: false,
            steps: Vec::new(),
            cache: FxHashMap::default(),
            texts: Vec::new(),
        }
    }

    pub(super) fn flush_if_full(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.buffer.len() >= BUFFER_SIZE {
            out.write_all(&self.buffer)?;
            self.buffer.clear();
            self.has_flushed = true;
        }
        Ok(())
    }

    pub(super) fn finish(&mut self, instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
        // An empty schedule is invalid, and a single step is not.
        if self.buffer.is_empty() && !self.has_flushed {
            self.buffer.push(if instance.home().row == 0 { b'D' } else { b'U' });
        }
        self.buffer.push(b'\n');
        out.write_all(&self.buffer)
    }

    fn number(&mut self, number: Cakes) {
        if number >= 10 {
            self.number(number / 10);
        }
        self.buffer.push(b'0' + (number % 10) as u8);
    }
}

impl WalkObserver for Writer<'_> {
    fn travel(&mut self, path: Path) {
        if let Some(Range { start, end }) = self.cache.get(&path) {
            return self.buffer.extend_from_slice(&self.texts[*start as usize..*end as usize]);
        }
        let first = self.buffer.len();
        self.router.trace(path, &mut self.steps);
        self.buffer.extend(self.steps.iter().map(|step| step.letter() as u8));
        if self.texts.len() < MAX_CACHED_BYTES {
            let start = self.texts.len() as u32;
            self.texts.extend_from_slice(&self.buffer[first..]);
            self.cache.insert(path, start..self.texts.len() as u32);
        }
    }

    fn buy(&mut self, cakes: Cakes) {
        self.number(cakes);
    }

    fn join(&mut self, gift: Cakes) {
        self.buffer.push(b'+');
        if gift > 0 {
            self.number(gift);
        }
    }
}
