//! The text of a schedule, as a stream. Winding ground can make it larger than the memory allowed.

use std::io::{self, Write};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::walk::Scribe;
use crate::problem::{Cakes, Direction, Instance};
use crate::routing::{Router, Way};

/// The text is passed on in pieces of about this size, which stay in the cache.
const PIECE: usize = 1 << 17;

/// Ways are remembered until their letters take this much memory.
const MOST_REMEMBERED: usize = 8_000_000;

pub(super) struct Writer<'a> {
    router: &'a Router,
    piece: Vec<u8>,
    has_passed_on: bool,
    steps: Vec<Direction>,
    /// Where each way is in `letters`: few venues mean the same trips over and over.
    remembered: FxHashMap<Way, Range<u32>>,
    letters: Vec<u8>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(router: &'a Router) -> Self {
        Self {
            router,
            piece: Vec::new(),
            has_passed_on: false,
            steps: Vec::new(),
            remembered: FxHashMap::default(),
            letters: Vec::new(),
        }
    }

    pub(super) fn pass_on_if_full(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.piece.len() >= PIECE {
            out.write_all(&self.piece)?;
            self.piece.clear();
            self.has_passed_on = true;
        }
        Ok(())
    }

    pub(super) fn finish(&mut self, instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
        // An empty schedule is invalid, and a single step is not.
        if self.piece.is_empty() && !self.has_passed_on {
            self.piece.push(if instance.home().row == 0 { b'D' } else { b'U' });
        }
        self.piece.push(b'\n');
        out.write_all(&self.piece)
    }

    fn number(&mut self, number: Cakes) {
        if number >= 10 {
            self.number(number / 10);
        }
        self.piece.push(b'0' + (number % 10) as u8);
    }
}

impl Scribe for Writer<'_> {
    fn travel(&mut self, way: Way) {
        if let Some(Range { start, end }) = self.remembered.get(&way) {
            return self.piece.extend_from_slice(&self.letters[*start as usize..*end as usize]);
        }
        let first = self.piece.len();
        self.router.trace(way, &mut self.steps);
        self.piece.extend(self.steps.iter().map(|step| step.letter() as u8));
        if self.letters.len() < MOST_REMEMBERED {
            let start = self.letters.len() as u32;
            self.letters.extend_from_slice(&self.piece[first..]);
            self.remembered.insert(way, start..self.letters.len() as u32);
        }
    }

    fn buy(&mut self, cakes: Cakes) {
        self.number(cakes);
    }

    fn join(&mut self, gift: Cakes) {
        self.piece.push(b'+');
        if gift > 0 {
            self.number(gift);
        }
    }
}
