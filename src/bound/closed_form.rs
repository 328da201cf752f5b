//! A loose bound that takes no search.

use crate::problem::{Score, Time};
use crate::search::Agenda;

/// The most that the events from `first` on can earn after `start`, with cakes bought after it.
///
/// Each purchase of c cakes is followed by a trip of more than c² to a party of its own, so by the
/// Cauchy–Schwarz inequality n parties and t time allow at most √(n·t) cakes in all.
pub(super) fn gain_from(agenda: &Agenda<'_>, first: usize, start: Time) -> Score {
    let events = &agenda.events[first..];
    let time = agenda.horizon() - start;
    let stays = events.iter().map(|event| event.length).sum::<Time>().min(time);
    stays + (events.len() as u64 * time).isqrt() * agenda.events[first - 1].worth
}
