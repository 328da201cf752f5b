//! The fastest routes from the shops to every cell, for every load.

mod build;
mod current;
mod envelope;

use std::cmp::Reverse;

use build::FoundRoute;
pub(crate) use envelope::Envelope;

use super::astar::Trip;
use super::grid::{Grid, Node, opposite};
use super::prefetch::{prefetch, prefetch_all};
use super::route::Route;
use super::stretches::Position;
use super::table::TimeTable;
use crate::Deadline;
use crate::problem::{Cakes, Direction, Time};

/// How much of the atlas to build.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Detail {
    /// Routes that take this long or longer are left out.
    pub(crate) horizon: Time,
    /// With this many routes, the loads that are left make do with the routes of heavier ones.
    /// A shop's first route to a cell counts twice, since it takes twice the work to find.
    pub(crate) most_routes: usize,
    /// The same with this many, if the loads left are light and their trips are short. Few good
    /// legs carry so little, and those few are quick to search.
    pub(crate) ample_routes: usize,
}

impl Detail {
    const LIGHT_LOAD: Cakes = 8;
    const SHORT_TRIP: u64 = 40;

    /// `steps` is the mean length of the routes.
    fn is_exceeded(self, routes: usize, steps: u64, load: Cakes) -> bool {
        let is_ample = load <= Self::LIGHT_LOAD && steps <= Self::SHORT_TRIP;
        routes > if is_ample { self.ample_routes.min(self.most_routes) } else { self.most_routes }
    }
}

/// A route from a shop to a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ShopRoute {
    route: Route,
    /// Its time with `load`, which is under the horizon.
    time: u32,
    /// The heaviest load for which it was found fastest.
    load: u16,
    shop: u8,
    /// It means nothing at the shop itself.
    last_step: Direction,
}

/// For each cell, the routes that are fastest from some shop at some load.
///
/// A shop is left out at the loads where walking empty-handed to another shop and loading there
/// is no slower. That loses nothing, and leaves a few shops for each cell.
pub(crate) struct Atlas {
    /// By node, then shop (the one that serves the heaviest loads first), then rising load.
    routes: Vec<ShopRoute>,
    /// Where each node's routes begin.
    starts: Vec<u32>,
    horizon: Time,
    lightest_exact: Cakes,
}

impl Atlas {
    pub(super) fn build(
        grid: &Grid,
        shops: &[Node],
        table: &TimeTable,
        detail: Detail,
        deadline: Deadline,
    ) -> Self {
        let (found, lightest_exact) =
            build::Builder::new(grid, shops, table, detail).build(deadline);
        Self::of(found, grid, detail.horizon, lightest_exact)
    }

    /// Files routes that were `found` heaviest load first.
    fn of(found: Vec<FoundRoute>, grid: &Grid, horizon: Time, lightest_exact: Cakes) -> Self {
        let mut starts = vec![0_u32; grid.node_count() + 1];
        for route in &found {
            starts[usize::from(route.node)] += 1;
        }
        for node in 1..starts.len() {
            starts[node] += starts[node - 1];
        }
        // Filling each node's range from its end turns heaviest first into lightest first.
        let blank = ShopRoute {
            route: Route::default(),
            time: 0,
            load: 0,
            shop: 0,
            last_step: Direction::Up,
        };
        let mut routes = vec![blank; found.len()];
        for FoundRoute { route, load, node, shop, last_step } in found {
            let start = &mut starts[usize::from(node)];
            *start -= 1;
            routes[*start as usize] =
                ShopRoute { route, time: route.time(load.into()) as u32, load, shop, last_step };
        }
        let mut heaviest = [0; 256];
        for range in starts.windows(2) {
            let routes = &mut routes[range[0] as usize..range[1] as usize];
            for route in routes.iter() {
                heaviest[usize::from(route.shop)] = route.load;
            }
            routes.sort_by_key(|route| (Reverse(heaviest[usize::from(route.shop)]), route.shop));
        }
        Self { routes, starts, horizon, lightest_exact }
    }

    /// It has the fastest routes for this load and all heavier ones. A whole atlas gives 1.
    pub(crate) fn lightest_exact(&self) -> Cakes {
        self.lightest_exact
    }

    fn routes_to(&self, node: Node) -> &[ShopRoute] {
        let node = usize::from(node);
        &self.routes[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// Starts fetching where the routes to `node` are, which [`Self::prefetch`] must know.
    pub(crate) fn prefetch_index(&self, node: Node) {
        prefetch(&self.starts[usize::from(node)]);
    }

    /// Starts fetching the first routes to `node`. The rest are seldom read.
    pub(crate) fn prefetch(&self, node: Node) {
        const MOST_ROUTES: usize = 20;
        let routes = self.routes_to(node);
        prefetch_all(&routes[..routes.len().min(MOST_ROUTES)]);
    }

    /// The routes to `node`, shop by shop.
    pub(crate) fn to(&self, node: Node) -> impl Iterator<Item = Envelope<'_>> {
        self.routes_to(node).chunk_by(|a, b| a.shop == b.shop).map(Envelope::new)
    }

    /// No trip is faster than the difference of its ends' times from the nearest shop. This is
    /// tight where it matters most: for a party on the way to another.
    pub(crate) fn least_time(&self, Trip { from, to, load }: Trip) -> Time {
        let nearest = |node: Node| {
            let serving = self.to(node).take_while(|routes| routes.heaviest() >= load);
            serving
                .map(|routes| routes.time(load))
                .min()
                .map_or(self.horizon, |time| time.min(self.horizon))
        };
        if load < self.lightest_exact { 0 } else { nearest(from).abs_diff(nearest(to)) }
    }

    /// Its best route from `shop` to `node` with `load`, if the shop serves that load there.
    pub(crate) fn between(&self, shop: usize, node: Node, load: Cakes) -> Option<Route> {
        let routes = self.to(node).find(|routes| routes.shop() == shop)?;
        (load <= routes.heaviest()).then(|| routes.fastest(load))
    }

    /// The last step of a shop's route to a node, backwards, and the route before it. Every route
    /// extends another by one step, so the atlas needs no links between them.
    pub(super) fn step_back(
        &self,
        grid: &Grid,
        (node, (shop, route)): Position<(u8, Route)>,
    ) -> Option<(Direction, Position<(u8, Route)>)> {
        let is_it = |other: &&ShopRoute| other.route == route && other.shop == shop;
        let found = self.routes_to(node).iter().find(is_it).expect("the route came from the atlas");
        let step = grid.step(node, opposite(found.last_step));
        Some((step.direction, (step.to, (shop, route.without(step.climb)?))))
    }
}
