//! The fastest time from one shop to one cell, as a function of the load.

use super::ShopRoute;
use crate::problem::{Cakes, Time};
use crate::routing::route::Route;

/// The routes from one shop to one cell, lightest load first. There is at least one.
#[derive(Clone, Copy)]
pub(crate) struct Envelope<'a>(&'a [ShopRoute]);

impl<'a> Envelope<'a> {
    pub(super) fn new(routes: &'a [ShopRoute]) -> Self {
        debug_assert!(routes.is_sorted_by(|a, b| a.shop == b.shop && a.load < b.load));
        Self(routes)
    }

    pub(crate) fn shop(self) -> usize {
        usize::from(self.0[0].shop)
    }

    /// Above this load another shop serves the cell no slower, or the horizon passes first.
    pub(crate) fn heaviest(self) -> Cakes {
        Cakes::from(self.0[self.0.len() - 1].load)
    }

    pub(crate) fn fastest(self, load: Cakes) -> Route {
        let index = self.0.partition_point(|found| Cakes::from(found.load) < load);
        self.0[index.min(self.0.len() - 1)].route
    }

    pub(crate) fn time(self, load: Cakes) -> Time {
        self.fastest(load).time(load)
    }

    /// The largest load, up to [`Self::heaviest`], that takes at most `time`, if there is one.
    #[inline]
    pub(crate) fn heaviest_within(self, time: Time) -> Option<Cakes> {
        let fits = |found: &ShopRoute| Time::from(found.time) <= time;
        let (fitting, rest) = self.0.split_at(self.0.partition_point(fits));
        let sure = fitting.last().map(|found| Cakes::from(found.load));
        sure.max(rest.first().and_then(|found| found.route.heaviest_within(time)))
    }
}
