//! Labels, which are the states of the search, and dominance between them.

use crate::problem::{Cakes, Score, Time};

/// A label's score, and the cakes that it could keep in exchange for part of that score.
///
/// Cakes count as given at the longest stay since they were bought. Up to `cakes` of them could be
/// kept instead, and each lowers the score by `price`. So one label represents every way to split a
/// load between parties, and the split is chosen when a longer stay is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Resources {
    pub(super) score: Score,
    pub(super) price: u32,
    pub(super) cakes: Cakes,
}

impl Resources {
    /// At a shop, any number of cakes is free.
    pub(super) fn at_shop(score: Score) -> Self {
        Self { score, price: 0, cakes: Cakes::MAX }
    }

    /// Resources that dominate every label with at most this `score` and at most this `label_bound`.
    pub(super) fn dominating(score: Score, label_bound: Score, cake_value: Time) -> Self {
        Self { score, price: 0, cakes: (label_bound - score).div_ceil(cake_value.max(1)) as Cakes }
    }

    /// The resources after carrying `load` to a party and staying for `stay`.
    pub(super) fn after(self, load: Cakes, stay: Time) -> Self {
        debug_assert!(load <= self.cakes, "a leg carries no more cakes than its label can keep");
        let rise = stay.saturating_sub(Time::from(self.price));
        let score = self.score + stay + Score::from(load) * rise;
        Self { score, price: self.price + rise as u32, cakes: load }
    }

    pub(super) fn holding_at_most(self, cakes: Cakes) -> Self {
        Self { cakes: self.cakes.min(cakes), ..self }
    }

    /// The score if every cake that can be kept later earns `cake_value`.
    pub(super) fn label_bound(self, cake_value: Time) -> Score {
        self.score + Score::from(self.cakes) * cake_value.saturating_sub(Time::from(self.price))
    }

    /// Whether no continuation of `other` can beat the best continuation of `self`.
    ///
    /// Holding fewer cakes makes no trip slower, and costs at most `cake_value` per cake. With that
    /// cost counted, the score of `self` is concave in the cakes kept, and the score of `other` is
    /// linear. So it is enough to compare the two at both ends.
    pub(super) fn dominates(self, other: Self, cake_value: Time) -> bool {
        self.score >= other.score
            && self.holding_at_most(other.cakes).label_bound(cake_value)
                >= other.label_bound(cake_value)
    }
}

/// A label's index in the list of all labels that a pass kept.
pub(super) type LabelId = u32;

/// One way to have attended a party.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    /// `resources.cakes` is the load that was carried to the party.
    pub(super) resources: Resources,
    pub(super) event: u32,
    pub(super) parent: LabelId,
    /// The shop on the way from the parent, if any.
    pub(super) shop: Option<u8>,
    /// Whether the label is an optimistic stand-in for an unsearched trip or for other labels.
    pub(super) is_assumed: bool,
    /// The most that one of the label's cakes can still earn. The Pareto set fills this in.
    pub(super) cake_value: u16,
    /// The time spent at the label's party. Undefined for an assumed label.
    pub(super) stay: u16,
}

impl Label {
    pub(super) const HOME: Self = Self {
        resources: Resources { score: 0, price: 0, cakes: 0 },
        event: 0,
        parent: 0,
        shop: None,
        is_assumed: false,
        cake_value: 0,
        stay: 0,
    };

    pub(super) fn label_bound(&self) -> Score {
        self.resources.label_bound(self.cake_value.into())
    }

    pub(super) fn dominates(&self, other: &Self) -> bool {
        self.resources.dominates(other.resources, other.cake_value.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cakes_count_at_the_longest_stay_since_they_were_bought() {
        let first = Resources::at_shop(0).after(3, 4);
        assert_eq!(first, Resources { score: 16, price: 4, cakes: 3 });
        assert_eq!(first.after(2, 10), Resources { score: 2 * 4 + 3 * 10, price: 10, cakes: 2 });
        assert_eq!(first.after(2, 1), Resources { score: 17, price: 4, cakes: 2 });
    }

    #[test]
    fn a_higher_score_dominates_only_if_it_pays_for_each_missing_cake() {
        let loaded = Resources { score: 50, price: 4, cakes: 3 };
        let empty = |score| Resources { score, price: 0, cakes: 0 };
        assert!(empty(68).dominates(loaded, 10));
        assert!(!empty(67).dominates(loaded, 10));
    }

    #[test]
    fn cakes_that_the_other_cannot_hold_are_no_advantage() {
        let few_and_cheap = Resources { score: 50, price: 0, cakes: 1 };
        assert!(!Resources { score: 50, price: 9, cakes: 99 }.dominates(few_and_cheap, 10));
    }
}
