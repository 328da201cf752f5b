//! Cake values: the most that one cake of a label can still earn in an optimal schedule.
//!
//! The length of the longest later party is a valid but poor cake value for all labels. Cakes that
//! are carried to a long stay must beat the [baseline](super::baseline) there, which keeps rising.
//! For most labels a few sums show that they cannot. `docs/bounds.md` has the argument.

use super::label::Resources;
use crate::problem::{Cakes, Score, Time};

/// Later parties at which the last cakes of a load might be given. A sink is one rare party, or all
/// the parties that allow a stay within some range.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sink {
    /// The most that a cake earns at these parties.
    pub(super) price: Time,
    /// The most that a cake earns at a common party on the way.
    pub(super) common_price: Time,
    /// At most this many cakes can arrive in time at a party that pays more than `common_price`.
    pub(super) max_cakes: Cakes,
    /// The lowest value of baseline score minus busy time at these parties.
    pub(super) threshold: i64,
}

impl Sink {
    /// A sink that any number of cakes might reach.
    pub(super) fn unlimited(price: Time, threshold: i64) -> Self {
        Self { price, common_price: price, max_cakes: 0, threshold }
    }

    /// The most by which a label with `resources` can exceed the threshold.
    fn surplus(&self, resources: Resources) -> i64 {
        let common = resources.label_bound(self.common_price.min(self.price));
        let rise = self.price.saturating_sub(self.common_price.max(resources.price.into()));
        ((common + Score::from(resources.cakes.min(self.max_cakes)) * rise) as i64)
            .saturating_sub(self.threshold)
    }
}

/// The cake values after one event.
#[derive(Clone, Default)]
pub(super) struct CakeValues {
    /// The value for a label that exceeds no sink's threshold.
    pub(super) min: Time,
    /// The greatest length among the common parties that come soon.
    pub(super) near: Time,
    /// The greatest length among all later parties.
    pub(super) max: Time,
    /// Sorted by falling price.
    pub(super) sinks: Vec<Sink>,
    /// Added to every sink's threshold: the pass's lead, plus the busy time so far.
    pub(super) threshold_offset: i64,
}

impl CakeValues {
    /// A label's cake value. It does not fall if the score or the cakes rise, or if the price falls.
    pub(super) fn of(&self, resources: Resources) -> Time {
        let mut sinks = self.sinks.iter();
        let best = sinks.find(|sink| sink.surplus(resources) > self.threshold_offset);
        best.map_or(self.min, |sink| sink.price.min(self.max))
    }
}
