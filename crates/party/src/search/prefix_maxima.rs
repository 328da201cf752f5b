//! Prefix maxima of label bounds. They tell a backward scan over the parties where to stop.

use super::event_dag::PartyEvent;
use super::gallop::partition_point_from_back;
use crate::problem::{Score, Time};

/// The entry for one visited party.
#[derive(Clone, Copy)]
pub(super) struct PrefixMax {
    /// The highest label bound of this party and all earlier parties in the list.
    pub(super) max: Score,
    end: u32,
    /// An id that the list's owner chooses.
    pub(super) id: u32,
}

/// Visited parties. Neither ends nor maxima fall along the list.
#[derive(Clone, Default)]
pub(super) struct PrefixMaxima {
    list: Vec<PrefixMax>,
    /// A copy of the last entry's maximum. It rules out most lists without another memory read.
    max: Score,
}

impl PrefixMaxima {
    pub(super) fn with_capacity(parties: usize) -> Self {
        Self { list: Vec::with_capacity(parties), max: 0 }
    }

    pub(super) fn max(&self) -> Score {
        self.max
    }

    pub(super) fn push(&mut self, id: usize, end: Time, label_bound: Score) {
        debug_assert!(
            self.list.last().is_none_or(|last| Time::from(last.end) <= end),
            "events are added in order of their end"
        );
        self.max = label_bound.max(self.max);
        self.list.push(PrefixMax { max: self.max, end: end as u32, id: id as u32 });
    }

    /// Adds a party only if it raises the maximum. Returns whether the party was added.
    pub(super) fn push_if_higher(&mut self, id: usize, end: Time, label_bound: Score) -> bool {
        let is_higher = self.list.is_empty() || label_bound > self.max();
        if is_higher {
            self.push(id, end, label_bound);
        }
        is_higher
    }

    /// If the list is full, drops the entries that end before `time`, except for the last of them.
    pub(super) fn free_capacity(&mut self, time: Time) {
        if self.list.len() == self.list.capacity() {
            let old = self.before(time).len().saturating_sub(1);
            // Moving the other entries pays only if it frees half of the list.
            if 2 * old >= self.list.len() {
                self.list.drain(..old);
            }
        }
    }

    /// The entries that end before `time`.
    #[inline]
    pub(super) fn before(&self, time: Time) -> &[PrefixMax] {
        &self.list[..partition_point_from_back(&self.list, |entry| Time::from(entry.end) < time)]
    }

    /// Returns false only if no entry up to `index` reaches `needed`. Reads the next entry whose
    /// distance from the end is a power of two, because those few entries stay in the cache.
    pub(super) fn may_reach(&self, needed: Score, index: usize) -> bool {
        let age = self.list.len() - index;
        self.list[self.list.len() - (1 << age.ilog2())].max >= needed
    }

    /// The index of the first entry that reaches `needed`, or `end` if no entry before `end` does.
    pub(super) fn first_to_reach(&self, needed: Score, end: usize) -> usize {
        partition_point_from_back(&self.list[..end], |entry| entry.max < needed)
    }

    /// An upper bound on the label bound at `event` after a trip of `walk` or longer from these
    /// parties, and the id of a party that comes close. Returns `None` if the bound is under `needed`.
    pub(super) fn best_bound(
        &self,
        event: PartyEvent,
        walk: Time,
        needed: Score,
    ) -> Option<(Score, u32)> {
        let (mut rest, mut best) = (self.before(event.end.saturating_sub(walk)), None);
        let (mut needed, mut count) = (needed, 1);
        // Take runs of doubling length. Bound each by its last maximum and its first entry's stay.
        while let Some(last) = rest.last().filter(|last| last.max + event.length >= needed) {
            let first = rest.len().saturating_sub(count);
            let label_bound = last.max + event.stay(Time::from(rest[first].end) + walk);
            if label_bound >= needed {
                (best, needed) = (Some((label_bound, last.id)), label_bound + 1);
            }
            (rest, count) = (&rest[..first], 2 * count);
        }
        best
    }

    /// The exact value of [`Self::best_bound`] for a walk of 0. Later parties build on this bound,
    /// so any slack in it would add up when many parties overlap.
    pub(super) fn exact_best_bound(&self, event: PartyEvent) -> Score {
        fn search(run: &[PrefixMax], event: PartyEvent, best: Score) -> Score {
            let (Some(first), Some(last)) = (run.first(), run.last()) else { return best };
            let stay = |entry: &PrefixMax| event.stay(entry.end.into());
            let best = best.max(first.max + stay(first)).max(last.max + stay(last));
            if last.max + stay(first) <= best {
                return best;
            }
            let (earlier, later) = run.split_at(run.len() / 2);
            search(earlier, event, search(later, event, best))
        }
        let on_time = self.before(event.end - event.length + 1).len().saturating_sub(1);
        search(&self.before(event.end)[on_time..], event, 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn maxima() -> PrefixMaxima {
        let mut maxima = PrefixMaxima::default();
        for (id, (end, label_bound)) in
            [(10, 3), (20, 9), (20, 4), (30, 11), (31, 2)].iter().enumerate()
        {
            maxima.push(id, *end, *label_bound);
        }
        maxima
    }

    #[test]
    fn a_scan_starts_before_a_time_and_ends_at_the_first_high_enough_bound() {
        let before = [0, 10, 11, 20, 21, 31, 99].map(|time| maxima().before(time).len());
        assert_eq!(before, [0, 0, 1, 1, 3, 4, 5]);
        assert_eq!([3, 9, 12].map(|needed| maxima().first_to_reach(needed, 5)), [0, 1, 5]);
    }

    #[test]
    fn a_party_is_ruled_out_only_if_no_bound_up_to_it_is_high_enough() {
        let reaching = |needed| [0, 1, 2, 3, 4].map(|index| maxima().may_reach(needed, index));
        assert_eq!(reaching(10), [false, false, true, true, true]);
        assert_eq!(reaching(12), [false; 5]);
    }

    #[test]
    fn freeing_capacity_keeps_the_last_old_entry_and_all_later_ones() {
        let mut maxima = maxima();
        maxima.list.shrink_to_fit();
        maxima.free_capacity(31);
        assert_eq!(Vec::from_iter(maxima.list.iter().map(|entry| entry.id)), [3, 4]);
    }

    #[test]
    fn an_earlier_party_with_a_lower_bound_can_win_by_a_longer_stay() {
        let event = PartyEvent { party: 0, node: 0, end: 36, length: 8, cake_value: 0 };
        assert_eq!(maxima().best_bound(event, 5, 0), Some((9 + 8, 2)));
        assert_eq!(maxima().best_bound(event, 5, 18), None);
        assert_eq!(maxima().exact_best_bound(PartyEvent { end: 33, ..event }), 9 + 8);
        assert_eq!(maxima().exact_best_bound(PartyEvent { end: 37, ..event }), 11 + 7);
        assert_eq!(maxima().best_bound(event, 26, 0), None);
    }
}
