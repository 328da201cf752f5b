//! The states of the search, and when one makes another needless.

use crate::problem::{Cakes, Score, Time};

/// A score, with the option of holding cakes back.
///
/// Cakes are counted as given at the longest stay since they were bought. Up to `cakes` of them
/// could be in hand instead, each lowering the score by `price`. One balance thus speaks for
/// every way to share a load, and the choice is made when a longer stay turns up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Balance {
    pub(super) score: Score,
    pub(super) price: u32,
    pub(super) cakes: Cakes,
}

impl Balance {
    /// At a shop, any number of cakes is to be had for nothing.
    pub(super) fn at_shop(score: Score) -> Self {
        Self { score, price: 0, cakes: Cakes::MAX }
    }

    /// A balance that dominates all whose score is at most `score` and whose promise is at most
    /// `promise`.
    pub(super) fn covering(score: Score, promise: Score, worth: Time) -> Self {
        Self { score, price: 0, cakes: (promise - score).div_ceil(worth.max(1)) as Cakes }
    }

    /// After carrying `load` to a party and staying for `stay`.
    pub(super) fn after(self, load: Cakes, stay: Time) -> Self {
        debug_assert!(load <= self.cakes, "a leg carries no more cakes than its label can keep");
        let rise = stay.saturating_sub(Time::from(self.price));
        let score = self.score + stay + Score::from(load) * rise;
        Self { score, price: self.price + rise as u32, cakes: load }
    }

    pub(super) fn holding_at_most(self, cakes: Cakes) -> Self {
        Self { cakes: self.cakes.min(cakes), ..self }
    }

    /// The score if every cake that it can hold back goes on to earn `worth`.
    pub(super) fn promise(self, worth: Time) -> Score {
        self.score + Score::from(self.cakes) * worth.saturating_sub(Time::from(self.price))
    }

    /// Whether nothing that follows `other` can beat the best that follows this.
    ///
    /// Holding fewer cakes makes no trip slower, and costs at most `worth` for each. With that
    /// cost counted, this score is concave in the cakes held and the other's is linear, so it is
    /// enough to compare them at both ends.
    pub(super) fn dominates(self, other: Self, worth: Time) -> bool {
        self.score >= other.score
            && self.holding_at_most(other.cakes).promise(worth) >= other.promise(worth)
    }
}

/// A label's place in the list of all that a pass kept.
pub(super) type LabelId = u32;

/// One way to have attended a party.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    /// Its `cakes` are the load that was carried to the party.
    pub(super) balance: Balance,
    pub(super) event: u32,
    pub(super) parent: LabelId,
    /// The shop on the way from the parent, if any.
    pub(super) shop: Option<u8>,
    /// Whether it stands for a trip, or for other labels, at their best conceivable.
    pub(super) is_assumed: bool,
    /// The most that one of its cakes can still earn. The Pareto set fills this in.
    pub(super) worth: u16,
    /// At its party, unless it is assumed.
    pub(super) stay: u16,
}

impl Label {
    pub(super) const HOME: Self = Self {
        balance: Balance { score: 0, price: 0, cakes: 0 },
        event: 0,
        parent: 0,
        shop: None,
        is_assumed: false,
        worth: 0,
        stay: 0,
    };

    pub(super) fn promise(&self) -> Score {
        self.balance.promise(self.worth.into())
    }

    pub(super) fn dominates(&self, other: &Self) -> bool {
        self.balance.dominates(other.balance, other.worth.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cakes_count_at_the_longest_stay_since_they_were_bought() {
        let first = Balance::at_shop(0).after(3, 4);
        assert_eq!(first, Balance { score: 16, price: 4, cakes: 3 });
        assert_eq!(first.after(2, 10), Balance { score: 2 * 4 + 3 * 10, price: 10, cakes: 2 });
        assert_eq!(first.after(2, 1), Balance { score: 17, price: 4, cakes: 2 });
    }

    #[test]
    fn a_lead_dominates_only_if_it_pays_for_each_missing_cake() {
        let loaded = Balance { score: 50, price: 4, cakes: 3 };
        let empty = |score| Balance { score, price: 0, cakes: 0 };
        assert!(empty(68).dominates(loaded, 10));
        assert!(!empty(67).dominates(loaded, 10));
    }

    #[test]
    fn cakes_that_the_other_cannot_hold_are_no_advantage() {
        let few_and_cheap = Balance { score: 50, price: 0, cakes: 1 };
        assert!(!Balance { score: 50, price: 9, cakes: 99 }.dominates(few_and_cheap, 10));
    }
}
