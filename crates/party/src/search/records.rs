//! The highest promise so far, which tells a look back through the parties where to stop.

use super::agenda::AgendaEvent;
use super::gallop::partition_point_from_back;
use crate::problem::{Score, Time};

/// A finished party in a list of them.
#[derive(Clone, Copy)]
pub(super) struct PromiseRecord {
    /// The highest promise of this party and all before it in the list.
    pub(super) record: Score,
    end: u32,
    /// What the list's owner calls the party.
    pub(super) id: u32,
}

/// Finished parties. Neither ends nor records fall along the list.
#[derive(Clone, Default)]
pub(super) struct PromiseRecords {
    list: Vec<PromiseRecord>,
    /// The last one's. Most lists are ruled out by it, which then reads no more memory.
    record: Score,
}

impl PromiseRecords {
    pub(super) fn with_capacity(parties: usize) -> Self {
        Self { list: Vec::with_capacity(parties), record: 0 }
    }

    pub(super) fn record(&self) -> Score {
        self.record
    }

    pub(super) fn push(&mut self, id: usize, end: Time, promise: Score) {
        debug_assert!(
            self.list.last().is_none_or(|last| Time::from(last.end) <= end),
            "events are added in order of their end"
        );
        self.record = promise.max(self.record);
        self.list.push(PromiseRecord { record: self.record, end: end as u32, id: id as u32 });
    }

    /// Adds a party only if it raises the record, and says whether it did.
    pub(super) fn push_if_record(&mut self, id: usize, end: Time, promise: Score) -> bool {
        let is_record = self.list.is_empty() || promise > self.record();
        if is_record {
            self.push(id, end, promise);
        }
        is_record
    }

    /// Makes room, if the list is full, by forgetting all but the last that ends before `time`.
    pub(super) fn make_room(&mut self, time: Time) {
        if self.list.len() == self.list.capacity() {
            let old = self.before(time).len().saturating_sub(1);
            // Moving the rest must free enough to pay for itself.
            if 2 * old >= self.list.len() {
                self.list.drain(..old);
            }
        }
    }

    /// Those that end before `time`.
    #[inline]
    pub(super) fn before(&self, time: Time) -> &[PromiseRecord] {
        &self.list[..partition_point_from_back(&self.list, |entry| Time::from(entry.end) < time)]
    }

    /// False only if none up to `place` promises `needed`. It asks the next record whose age is
    /// a power of two, since those few stay in the cache.
    pub(super) fn may_reach(&self, needed: Score, place: usize) -> bool {
        let age = self.list.len() - place;
        self.list[self.list.len() - (1 << age.ilog2())].record >= needed
    }

    /// The place of the first that promises `needed`, or `end` if none before that does.
    pub(super) fn first_to_reach(&self, needed: Score, end: usize) -> usize {
        partition_point_from_back(&self.list[..end], |entry| entry.record < needed)
    }

    /// The most that any of these can promise at `event` after a trip of `walk` or longer, if
    /// that is `needed` or more, with the id of a party that comes close.
    pub(super) fn best_promise(
        &self,
        event: AgendaEvent,
        walk: Time,
        needed: Score,
    ) -> Option<(Score, u32)> {
        let (mut rest, mut best) = (self.before(event.end.saturating_sub(walk)), None);
        let (mut needed, mut count) = (needed, 1);
        // Ever longer runs, each with the record of its last and the stay of its first.
        while let Some(last) = rest.last().filter(|last| last.record + event.length >= needed) {
            let first = rest.len().saturating_sub(count);
            let promise = last.record + event.stay(Time::from(rest[first].end) + walk);
            if promise >= needed {
                (best, needed) = (Some((promise, last.id)), promise + 1);
            }
            (rest, count) = (&rest[..first], 2 * count);
        }
        best
    }

    /// [`Self::best_promise`] with no walk, worked out exactly. A bound that the next party's bound
    /// is built on must not be generous with time, or a crowd would add that error up.
    pub(super) fn exact_best_promise(&self, event: AgendaEvent) -> Score {
        fn search(run: &[PromiseRecord], event: AgendaEvent, best: Score) -> Score {
            let (Some(first), Some(last)) = (run.first(), run.last()) else { return best };
            let stay = |entry: &PromiseRecord| event.stay(entry.end.into());
            let best = best.max(first.record + stay(first)).max(last.record + stay(last));
            if last.record + stay(first) <= best {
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

    fn records() -> PromiseRecords {
        let mut records = PromiseRecords::default();
        for (id, (end, promise)) in
            [(10, 3), (20, 9), (20, 4), (30, 11), (31, 2)].iter().enumerate()
        {
            records.push(id, *end, *promise);
        }
        records
    }

    #[test]
    fn a_look_back_starts_before_a_time_and_ends_at_the_first_that_promises_enough() {
        let before = [0, 10, 11, 20, 21, 31, 99].map(|time| records().before(time).len());
        assert_eq!(before, [0, 0, 1, 1, 3, 4, 5]);
        assert_eq!([3, 9, 12].map(|needed| records().first_to_reach(needed, 5)), [0, 1, 5]);
    }

    #[test]
    fn a_party_is_ruled_out_only_if_nothing_up_to_it_promises_enough() {
        let reaching = |needed| [0, 1, 2, 3, 4].map(|place| records().may_reach(needed, place));
        assert_eq!(reaching(10), [false, false, true, true, true]);
        assert_eq!(reaching(12), [false; 5]);
    }

    #[test]
    fn making_room_keeps_the_last_old_record_and_all_later_ones() {
        let mut records = records();
        records.list.shrink_to_fit();
        records.make_room(31);
        assert_eq!(Vec::from_iter(records.list.iter().map(|entry| entry.id)), [3, 4]);
    }

    #[test]
    fn an_earlier_party_with_a_lower_promise_can_win_by_a_longer_stay() {
        let event = AgendaEvent { party: 0, node: 0, end: 36, length: 8, worth: 0 };
        assert_eq!(records().best_promise(event, 5, 0), Some((9 + 8, 2)));
        assert_eq!(records().best_promise(event, 5, 18), None);
        assert_eq!(records().exact_best_promise(AgendaEvent { end: 33, ..event }), 9 + 8);
        assert_eq!(records().exact_best_promise(AgendaEvent { end: 37, ..event }), 11 + 7);
        assert_eq!(records().best_promise(event, 26, 0), None);
    }
}
