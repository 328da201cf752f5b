//! The highest promise so far, which tells a look back through the parties where to stop.

use crate::problem::Score;

/// For each entry of a list, the highest promise of it and all before it. It never falls.
#[derive(Default)]
pub(super) struct PromiseRecords(Vec<Score>);

impl PromiseRecords {
    pub(super) fn push(&mut self, promise: Score) {
        self.0.push(promise.max(self.0.last().copied().unwrap_or(0)));
    }

    /// Whether the entry at `place`, or one before it, promises `needed`.
    pub(super) fn reaches(&self, place: usize, needed: Score) -> bool {
        self.0[place] >= needed
    }

    /// The first entry that promises `needed`, or else the length of the list.
    pub(super) fn first_to_reach(&self, needed: Score) -> usize {
        self.0.partition_point(|&record| record < needed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_look_back_goes_on_past_a_poor_entry_to_a_good_one() {
        let mut records = PromiseRecords::default();
        [3, 9, 4].into_iter().for_each(|promise| records.push(promise));
        assert!(records.reaches(2, 9) && !records.reaches(0, 9));
        assert_eq!([3, 9, 10].map(|needed| records.first_to_reach(needed)), [0, 1, 3]);
    }
}
