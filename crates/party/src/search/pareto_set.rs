//! The undominated labels of the party that a pass is visiting.

use super::label::{Balance, Label};
use super::worth::Worth;
use crate::problem::{Cakes, Score, Time};

/// What the balances at one party are measured against.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Thresholds {
    /// Someone can be in this cell when the party ends, with this score, without attending it.
    /// A balance that promises no more is dominated.
    pub(super) bystander: Score,
    /// A balance looks useless if it promises less than this with `useful_cakes`.
    pub(super) bar: Score,
    pub(super) useful_cakes: Cakes,
    /// A higher score than this looks like an improvement on all that is known.
    pub(super) par: Score,
}

#[derive(Default)]
pub(super) struct ParetoSet {
    /// By falling score. None dominates another.
    labels: Vec<Label>,
    pub(super) thresholds: Thresholds,
    pub(super) worth: Worth,
    /// The place of the label that last dominated an offer. The next offer is mostly much the same.
    last_victor: usize,
    /// Comparisons made, as a measure of work.
    pub(super) comparisons: u64,
}

impl ParetoSet {
    pub(super) fn reset(&mut self, thresholds: Thresholds) {
        self.labels.clear();
        (self.thresholds, self.comparisons) = (thresholds, 0);
    }

    pub(super) fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// A balance that promises no more than this is dominated.
    pub(super) fn score_to_beat(&self) -> Score {
        self.labels.first().map_or(0, |label| label.balance.score).max(self.thresholds.bystander)
    }

    pub(super) fn is_promising(&self, balance: Balance) -> bool {
        let Thresholds { bar, useful_cakes, .. } = self.thresholds;
        balance.holding_at_most(useful_cakes).promise(self.worth.most) >= bar
    }

    pub(super) fn is_undominated(&mut self, balance: Balance) -> bool {
        let Worth { least, most, .. } = self.worth;
        // The outlets are asked only if the answer hangs on them.
        !self.is_dominated_at(balance, most)
            && (least == most || balance.score > self.score_to_beat() || {
                let worth = self.worth_of(balance);
                worth == most || !self.is_dominated_at(balance, worth)
            })
    }

    fn worth_of(&mut self, balance: Balance) -> Time {
        self.comparisons += self.worth.outlets.len() as u64 / 2;
        self.worth.of(balance)
    }

    fn is_dominated_at(&mut self, balance: Balance, worth: Time) -> bool {
        self.comparisons += 1;
        let dominates = |label: &Label| label.balance.dominates(balance, worth);
        if balance.promise(worth) <= self.thresholds.bystander
            || self.labels.get(self.last_victor).is_some_and(dominates)
        {
            return true;
        }
        for (place, label) in self.labels.iter().enumerate() {
            if label.balance.score < balance.score {
                break;
            }
            self.comparisons += 1;
            if dominates(label) {
                self.last_victor = place;
                return true;
            }
        }
        false
    }

    pub(super) fn offer(&mut self, label: Label) {
        let balance = label.balance;
        let worth = self.worth_of(balance);
        debug_assert!(
            (self.worth.least..=self.worth.most).contains(&worth),
            "a label's worth lies within the limits of its event"
        );
        if !self.is_dominated_at(balance, worth) {
            self.comparisons += self.labels.len() as u64;
            self.labels.retain(|other| !balance.dominates(other.balance, other.worth.into()));
            let place = self.labels.partition_point(|other| other.balance.score >= balance.score);
            self.labels.insert(place, Label { worth: worth as u16, ..label });
        }
    }

    /// Keeps at most `width` labels, spread evenly from the best score to the most cakes.
    /// This may lose the one load that a later party would have liked best.
    pub(super) fn narrow(&mut self, width: usize) {
        let count = self.labels.len();
        if count > width {
            for place in 1..width {
                self.labels[place] = self.labels[place * (count - 1) / (width - 1)];
            }
            self.labels.truncate(width);
        }
    }

    /// Keeps at most `width` labels, by replacing the rest with one that dominates them all.
    pub(super) fn merge(&mut self, width: usize) {
        if self.labels.len() > width {
            let rest = self.labels.split_off(width - 1);
            let worth = rest.iter().map(|label| label.worth).fold(0, u16::max);
            let score = rest[0].balance.score;
            let promise =
                rest.iter().map(|old| old.balance.promise(worth.into())).fold(score, Score::max);
            let balance = Balance::covering(score, promise, worth.into());
            debug_assert!(
                rest.iter().all(|old| balance.dominates(old.balance, old.worth.into())),
                "a merged label dominates every label that it replaces"
            );
            self.labels.push(Label { balance, worth, is_assumed: true, ..rest[0] });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A set in which a cake is worth 10, offered these scores with cakes that cost nothing.
    fn offered(bystander: Score, offers: &[(Score, Cakes)]) -> ParetoSet {
        let mut set = ParetoSet {
            worth: Worth { least: 10, near: 10, most: 10, ..Worth::default() },
            ..ParetoSet::default()
        };
        set.reset(Thresholds { bystander, ..Thresholds::default() });
        for &(score, cakes) in offers {
            let balance = Balance { score, price: 0, cakes };
            set.offer(Label { balance, ..Label::HOME });
        }
        set
    }

    fn kept(set: &ParetoSet) -> Vec<(Score, Cakes)> {
        set.labels().iter().map(|label| (label.balance.score, label.balance.cakes)).collect()
    }

    #[test]
    fn a_dominated_label_goes_whether_it_comes_first_or_last() {
        assert_eq!(kept(&offered(0, &[(80, 2), (90, 5), (100, 0), (85, 5)])), [(100, 0), (90, 5)]);
    }

    #[test]
    fn a_label_must_promise_more_than_a_bystander_scores() {
        assert_eq!(kept(&offered(100, &[(100, 0), (90, 1), (81, 2)])), [(81, 2)]);
    }

    #[test]
    fn narrowing_keeps_the_best_score_and_the_most_cakes() {
        let mut set = offered(0, &[(100, 0), (99, 1), (98, 2), (97, 3)]);
        set.narrow(2);
        assert_eq!(kept(&set), [(100, 0), (97, 3)]);
    }

    #[test]
    fn merging_covers_the_labels_that_it_replaces() {
        let mut set = offered(0, &[(100, 0), (99, 1), (90, 2), (80, 4)]);
        set.merge(2);
        assert_eq!(kept(&set), [(100, 0), (99, 3)]);
        assert!(set.labels()[1].is_assumed);
    }
}
