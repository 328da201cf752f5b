//! The fastest time from one shop to one cell, as a function of the load.

use super::ShopRoute;
use crate::problem::{Cakes, Time};
use crate::routing::route::Route;

/// The routes from one shop to one cell, lightest load first. There is at least one.
#[derive(Clone, Copy)]
pub(crate) struct Envelope<'a>(&'a [ShopRoute]);

impl<'a> Envelope<'a> {
    pub(super) fn new(routes: &'a [ShopRoute]) -> Self {
        debug_assert!(
            routes.is_sorted_by(|a, b| a.shop == b.shop && a.load < b.load),
            "an envelope holds one shop's routes, by rising load"
        );
        Self(routes)
    }

    pub(crate) fn shop(self) -> usize {
        usize::from(self.0[0].shop)
    }

    /// Above this load, another shop serves the cell no slower, or the trip ends after the horizon.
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

    /// [`Self::time`] with no load.
    pub(crate) fn empty_time(self) -> Time {
        self.0[0].route.empty.into()
    }

    /// The largest load, up to [`Self::heaviest`], that takes at most `time`, if there is one.
    #[inline]
    pub(crate) fn heaviest_within(self, time: Time) -> Option<Cakes> {
        self.split_at_time(time).0
    }

    /// [`Self::heaviest_within`], and the loads that take longer.
    #[inline]
    pub(crate) fn split_at_time(self, time: Time) -> (Option<Cakes>, RisingLoads<'a>) {
        let fits = |found: &ShopRoute| Time::from(found.time) <= time;
        let (fitting, routes) = self.0.split_at(self.0.partition_point(fits));
        let sure = fitting.last().map_or(0, |found| Cakes::from(found.load) + 1);
        let rest = routes.first().and_then(|found| found.route.heaviest_within(time));
        let load = sure.max(rest.map_or(0, |load| load + 1));
        (load.checked_sub(1), RisingLoads { routes, load })
    }

    pub(crate) fn all_loads(self) -> RisingLoads<'a> {
        RisingLoads { routes: self.0, load: 0 }
    }
}

/// Some loads of an envelope up to its heaviest, each with its time.
pub(crate) struct RisingLoads<'a> {
    /// The first route is the fastest for `load`.
    routes: &'a [ShopRoute],
    load: Cakes,
}

impl Iterator for RisingLoads<'_> {
    type Item = (Cakes, Time);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (found, load) = (self.routes.first()?, self.load);
        self.routes = &self.routes[usize::from(load == Cakes::from(found.load))..];
        self.load += 1;
        Some((load, found.route.time(load)))
    }
}
