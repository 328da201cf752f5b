//! The most that the cakes of one label can earn in an optimal schedule.
//!
//! The longest later party is a bound for all labels, but a poor one. Cakes that are carried to a
//! long stay must beat the [baseline](super::baseline) there, which has gone on rising meanwhile.
//! For most labels a few sums show that they cannot. `docs/bounds.md` has the argument.

use super::label::Balance;
use crate::problem::{Cakes, Score, Time};

/// Later parties at which the last of a load might be given: one rare party, or all that allow
/// a stay within some range.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outlet {
    /// The most that a cake earns at these parties.
    pub(super) price: Time,
    /// The most that a cake earns at a common party on the way.
    pub(super) common_price: Time,
    /// No more cakes can be brought in time to a party that pays more than `common_price`.
    pub(super) most_cakes: Cakes,
    /// The lowest baseline at these parties, less all the stays that anyone could have by then.
    pub(super) bar: i64,
}

impl Outlet {
    /// One that any number of cakes might reach.
    pub(super) fn open(price: Time, bar: i64) -> Self {
        Self { price, common_price: price, most_cakes: 0, bar }
    }

    /// The most by which a balance can pass the bar.
    fn surplus(&self, balance: Balance) -> i64 {
        let common = balance.promise(self.common_price.min(self.price));
        let rise = self.price.saturating_sub(self.common_price.max(balance.price.into()));
        ((common + Score::from(balance.cakes.min(self.most_cakes)) * rise) as i64)
            .saturating_sub(self.bar)
    }
}

/// What cakes are worth after one event.
#[derive(Clone, Default)]
pub(super) struct Worth {
    /// For a label that can reach no outlet.
    pub(super) least: Time,
    /// The longest of the common parties that come soon.
    pub(super) near: Time,
    /// The longest later party.
    pub(super) most: Time,
    /// By falling price.
    pub(super) outlets: Vec<Outlet>,
    /// What the bars must be raised by here: the pass's lead, and the stays that are over.
    pub(super) head_start: i64,
}

impl Worth {
    /// It does not fall if the score or the cakes rise, or the price falls.
    pub(super) fn of(&self, balance: Balance) -> Time {
        let mut outlets = self.outlets.iter();
        let best = outlets.find(|outlet| outlet.surplus(balance) > self.head_start);
        best.map_or(self.least, |outlet| outlet.price.min(self.most))
    }
}
