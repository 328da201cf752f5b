//! A loose bound that takes no search.

use crate::problem::{Score, Time};
use crate::search::Agenda;

/// Bounds what some parties can earn from the cakes that are bought for them.
pub(super) struct ClosedForm {
    count: u64,
    longest: Time,
    total_length: Time,
    horizon: Time,
}

impl ClosedForm {
    /// For the events from `first` on.
    pub(super) fn new(agenda: &Agenda<'_>, first: usize) -> Self {
        let lengths = || agenda.events[first..].iter().map(|event| event.length);
        Self {
            count: lengths().len() as u64,
            longest: lengths().max().unwrap_or(0),
            total_length: lengths().sum(),
            horizon: agenda.horizon(),
        }
    }

    /// The most that someone who is empty-handed at `start` can earn. Carrying c cakes out of a
    /// shop takes more than c², which limits them in two ways.
    pub(super) fn gain_after(&self, start: Time) -> Score {
        let time = self.horizon - start;
        // Each purchase has a party of its own, so by Cauchy–Schwarz there are at most √(n·t) cakes.
        let by_count = (self.count * time).isqrt() * self.longest;
        // With a longest stay of s they earn c·s in a time of c² + s, which is at most √s / 2 a unit.
        let by_rate = (time * (self.longest.isqrt() + 1)).div_ceil(2);
        self.total_length.min(time) + by_count.min(by_rate)
    }
}
