//! The undominated labels of the party that a pass is visiting.

use super::cake_values::CakeValues;
use super::label::{Label, Resources};
use crate::problem::{Cakes, Score, Time};

/// The scores that the labels at one party are compared with.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Thresholds {
    /// The walker can be in this cell with this score when the party ends, without attending it. A
    /// label whose label bound is no higher is dominated.
    pub(super) skip_score: Score,
    /// A label looks useful if its label bound, with at most `useful_cakes`, reaches this score.
    pub(super) useful: Score,
    pub(super) useful_cakes: Cakes,
    /// A score above this looks like an improvement on the best total.
    pub(super) improving: Score,
}

#[derive(Default)]
pub(super) struct ParetoSet {
    /// Sorted by falling score. No label dominates another.
    labels: Vec<Label>,
    pub(super) thresholds: Thresholds,
    pub(super) cake_values: CakeValues,
    /// The index of the label that last dominated an offer. The next offer is usually similar.
    last_dominator: usize,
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

    /// A label whose label bound is no higher than this score is dominated.
    pub(super) fn score_to_beat(&self) -> Score {
        self.labels.first().map_or(0, |label| label.resources.score).max(self.thresholds.skip_score)
    }

    pub(super) fn looks_useful(&self, resources: Resources) -> bool {
        let Thresholds { useful, useful_cakes, .. } = self.thresholds;
        resources.holding_at_most(useful_cakes).label_bound(self.cake_values.max) >= useful
    }

    pub(super) fn is_undominated(&mut self, resources: Resources) -> bool {
        let CakeValues { min, max, .. } = self.cake_values;
        // The sinks are checked only if the answer depends on them.
        !self.is_dominated_at(resources, max)
            && (min == max || resources.score > self.score_to_beat() || {
                let cake_value = self.cake_value_of(resources);
                cake_value == max || !self.is_dominated_at(resources, cake_value)
            })
    }

    fn cake_value_of(&mut self, resources: Resources) -> Time {
        self.comparisons += self.cake_values.sinks.len() as u64 / 2;
        self.cake_values.of(resources)
    }

    fn is_dominated_at(&mut self, resources: Resources, cake_value: Time) -> bool {
        self.comparisons += 1;
        let dominates = |label: &Label| label.resources.dominates(resources, cake_value);
        if resources.label_bound(cake_value) <= self.thresholds.skip_score
            || self.labels.get(self.last_dominator).is_some_and(dominates)
        {
            return true;
        }
        for (index, label) in self.labels.iter().enumerate() {
            if label.resources.score < resources.score {
                break;
            }
            self.comparisons += 1;
            if dominates(label) {
                self.last_dominator = index;
                return true;
            }
        }
        false
    }

    pub(super) fn offer(&mut self, label: Label) {
        let resources = label.resources;
        let cake_value = self.cake_value_of(resources);
        debug_assert!(
            (self.cake_values.min..=self.cake_values.max).contains(&cake_value),
            "a cake value lies within the limits of its event"
        );
        if !self.is_dominated_at(resources, cake_value) {
            self.comparisons += self.labels.len() as u64;
            self.labels.retain(|other| !label.dominates(other));
            let index = self.labels.partition_point(|old| old.resources.score >= resources.score);
            self.labels.insert(index, Label { cake_value: cake_value as u16, ..label });
        }
    }

    /// Keeps at most `width` labels, spread evenly from the best score to the most cakes. This may
    /// lose the load that is best for a later party.
    pub(super) fn thin(&mut self, width: usize) {
        let count = self.labels.len();
        if count > width {
            for index in 1..width {
                self.labels[index] = self.labels[index * (count - 1) / (width - 1)];
            }
            self.labels.truncate(width);
        }
    }

    /// Keeps at most `width` labels, by replacing the rest with one that dominates them all.
    pub(super) fn merge(&mut self, width: usize) {
        if self.labels.len() > width {
            let rest = self.labels.split_off(width - 1);
            let cake_value = rest.iter().map(|label| label.cake_value).fold(0, u16::max);
            let score = rest[0].resources.score;
            let bounds = rest.iter().map(|old| old.resources.label_bound(cake_value.into()));
            let bound = bounds.fold(score, Score::max);
            let resources = Resources::dominating(score, bound, cake_value.into());
            debug_assert!(
                rest.iter().all(|old| resources.dominates(old.resources, old.cake_value.into())),
                "a merged label dominates every label that it replaces"
            );
            self.labels.push(Label { resources, cake_value, is_assumed: true, ..rest[0] });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A set with a cake value of 10, after offering it these scores and cakes at a price of 0.
    fn offered(skip_score: Score, offers: &[(Score, Cakes)]) -> ParetoSet {
        let mut set = ParetoSet {
            cake_values: CakeValues { min: 10, near: 10, max: 10, ..CakeValues::default() },
            ..ParetoSet::default()
        };
        set.reset(Thresholds { skip_score, ..Thresholds::default() });
        for &(score, cakes) in offers {
            let resources = Resources { score, price: 0, cakes };
            set.offer(Label { resources, ..Label::HOME });
        }
        set
    }

    fn kept(set: &ParetoSet) -> Vec<(Score, Cakes)> {
        set.labels().iter().map(|label| (label.resources.score, label.resources.cakes)).collect()
    }

    #[test]
    fn a_dominated_label_goes_whether_it_comes_first_or_last() {
        assert_eq!(kept(&offered(0, &[(80, 2), (90, 5), (100, 0), (85, 5)])), [(100, 0), (90, 5)]);
    }

    #[test]
    fn a_label_bound_must_exceed_the_skip_score() {
        assert_eq!(kept(&offered(100, &[(100, 0), (90, 1), (81, 2)])), [(81, 2)]);
    }

    #[test]
    fn thinning_keeps_the_best_score_and_the_most_cakes() {
        let mut set = offered(0, &[(100, 0), (99, 1), (98, 2), (97, 3)]);
        set.thin(2);
        assert_eq!(kept(&set), [(100, 0), (97, 3)]);
    }

    #[test]
    fn a_merged_label_dominates_the_labels_that_it_replaces() {
        let mut set = offered(0, &[(100, 0), (99, 1), (90, 2), (80, 4)]);
        set.merge(2);
        assert_eq!(kept(&set), [(100, 0), (99, 3)]);
        assert!(set.labels()[1].is_assumed);
    }
}
