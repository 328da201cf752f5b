//! Spreading a fixed amount of work evenly over a pass.
//!
//! Work is counted, not timed, so the result is the same on any machine. One unit is about a
//! nanosecond on a current processor.

use crate::problem::{Score, Time};

/// The margin doubles with each level of credit; at the top level it has no limit.
const LEVELS: u64 = 10;

pub(super) struct Effort {
    /// What is in hand at the start, so that a small instance is searched without any limit.
    advance: u64,
    per_event: u64,
    credit: i64,
}

impl Effort {
    pub(super) fn new(work: u64, events: usize) -> Self {
        let advance = work / 4;
        Self { advance, per_event: (work - advance) / events as u64, credit: advance as i64 }
    }

    /// Moves on to the next event, having spent `work` on the last.
    pub(super) fn spend(&mut self, work: u64) {
        self.credit += self.per_event as i64 - work as i64;
    }

    /// The most that one event may spend.
    pub(super) fn allowance(&self) -> u64 {
        self.credit.max(0) as u64 / 4
    }

    /// How far behind the best a state may look and still get attention. It shrinks as the credit
    /// runs out, down to a fraction of one cake at the `longest` party.
    pub(super) fn margin(&self, longest: Time) -> Score {
        let level = self.credit.max(0) as u64 * LEVELS * 3 / (2 * self.advance).max(1);
        if level >= LEVELS { Score::MAX } else { longest << level >> 2 }
    }
}
