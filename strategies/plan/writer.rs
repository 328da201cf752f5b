//! The text of a schedule.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::walk::Scribe;
use crate::problem::{Cakes, Direction, Instance};
use crate::routing::{Router, Way};

/// A maze can make the best schedule a billion steps long. This many fit the contest's memory.
const MOST_LETTERS: usize = 120_000_000;

pub(super) struct Writer<'a> {
    router: &'a Router,
    text: String,
    steps: Vec<Direction>,
    /// Where the text already has each way: few venues mean the same trips over and over.
    written: FxHashMap<Way, Range<u32>>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(router: &'a Router) -> Self {
        Self { router, text: String::new(), steps: Vec::new(), written: FxHashMap::default() }
    }

    pub(super) fn is_full(&self) -> bool {
        self.text.len() >= MOST_LETTERS
    }

    pub(super) fn finish(mut self, instance: &Instance) -> String {
        // An empty schedule is invalid, and a single step is not.
        if self.text.is_empty() {
            self.text.push(if instance.home().row == 0 { 'D' } else { 'U' });
        }
        self.text.push('\n');
        self.text
    }
}

impl Scribe for Writer<'_> {
    fn travel(&mut self, way: Way) {
        match self.written.entry(way) {
            Entry::Occupied(place) => {
                self.text.extend_from_within(place.get().start as usize..place.get().end as usize);
            }
            Entry::Vacant(place) => {
                let start = self.text.len() as u32;
                self.router.trace(way, &mut self.steps);
                self.text.extend(self.steps.iter().map(|step| step.letter()));
                place.insert(start..self.text.len() as u32);
            }
        }
    }

    fn buy(&mut self, cakes: Cakes) {
        self.text += &cakes.to_string();
    }

    fn join(&mut self, gift: Cakes) {
        self.text.push('+');
        if gift > 0 {
            self.text += &gift.to_string();
        }
    }
}
