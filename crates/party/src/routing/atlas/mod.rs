//! The fastest routes from the shops to every cell, for every load.

mod build;
mod current;
mod envelope;

use std::cmp::Reverse;

use build::FoundRoute;
pub(crate) use envelope::Envelope;

use super::astar::Trip;
use super::grid::{Grid, Node, opposite};
use super::path_cache::Position;
use super::prefetch::{prefetch, prefetch_all};
use super::route::Route;
use super::table::TimeTable;
use crate::Deadline;
use crate::problem::{Cakes, Direction, Time};

/// How much of the atlas to build.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AtlasLimits {
    /// Routes that take this long or longer are left out.
    pub(crate) horizon: Time,
    /// The build stops at this many routes, and the remaining loads use the routes of heavier
    /// loads. A shop's first route to a cell counts twice, because it takes twice the work to find.
    pub(crate) max_routes: usize,
    /// A smaller limit that applies if the remaining loads are light and their trips are short. Few
    /// good legs carry so little, and those legs are quick to search.
    pub(crate) soft_max_routes: usize,
}

impl AtlasLimits {
    const LIGHT_LOAD: Cakes = 8;
    const SHORT_TRIP: u64 = 40;

    /// `steps` is the mean length of the routes.
    fn is_exceeded(self, routes: usize, steps: u64, load: Cakes) -> bool {
        let is_soft = load <= Self::LIGHT_LOAD && steps <= Self::SHORT_TRIP;
        routes > if is_soft { self.soft_max_routes.min(self.max_routes) } else { self.max_routes }
    }
}

/// A route from a shop to a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ShopRoute {
    route: Route,
    /// The route's time with `load`. This time is under the horizon.
    time: u32,
    /// The heaviest load for which the route was found to be fastest.
    load: u16,
    shop: u8,
    /// Undefined for the route from a shop to itself.
    last_step: Direction,
}

/// For each cell, the routes that are fastest from some shop at some load.
///
/// A shop is left out at the loads where walking empty-handed to another shop and loading there
/// is no slower. That loses nothing, and leaves a few shops for each cell.
pub(crate) struct Atlas {
    /// By node, then shop (the one that serves the heaviest loads first), then rising load.
    routes: Vec<ShopRoute>,
    /// The index of each node's first route.
    starts: Vec<u32>,
    horizon: Time,
    lightest_exact: Cakes,
}

impl Atlas {
    pub(super) fn build(
        grid: &Grid,
        shops: &[Node],
        table: &TimeTable,
        limits: AtlasLimits,
        deadline: Deadline,
    ) -> Self {
        let (found, lightest_exact) =
            build::Builder::new(grid, shops, table, limits).build(deadline);
        Self::of(found, grid, limits.horizon, lightest_exact)
    }

    /// Groups the routes by node. `found` must list the heaviest load first.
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

    /// The atlas has the fastest routes for this load and all heavier loads. It is 1 for a full atlas.
    pub(crate) fn lightest_exact(&self) -> Cakes {
        self.lightest_exact
    }

    fn routes_to(&self, node: Node) -> &[ShopRoute] {
        let node = usize::from(node);
        &self.routes[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// Prefetches the index of the routes to `node`, which [`Self::prefetch`] needs.
    pub(crate) fn prefetch_index(&self, node: Node) {
        prefetch(&self.starts[usize::from(node)]);
    }

    /// Prefetches the first routes to `node`. The rest are seldom read.
    pub(crate) fn prefetch(&self, node: Node) {
        const MAX_ROUTES: usize = 20;
        let routes = self.routes_to(node);
        prefetch_all(&routes[..routes.len().min(MAX_ROUTES)]);
    }

    /// The routes to `node`, shop by shop.
    pub(crate) fn to(&self, node: Node) -> impl Iterator<Item = Envelope<'_>> {
        self.routes_to(node).chunk_by(|a, b| a.shop == b.shop).map(Envelope::new)
    }

    /// A lower bound on a trip's time: the difference between its two ends' times from the nearest
    /// shop. The bound is tight where it matters most, for a party on the way to another party.
    pub(crate) fn min_time(&self, Trip { from, to, load }: Trip) -> Time {
        let nearest = |node: Node| {
            let serving = self.to(node).take_while(|routes| routes.heaviest() >= load);
            serving
                .map(|routes| routes.time(load))
                .min()
                .map_or(self.horizon, |time| time.min(self.horizon))
        };
        if load < self.lightest_exact { 0 } else { nearest(from).abs_diff(nearest(to)) }
    }

    /// The best route from `shop` to `node` with `load`, if the shop serves that load there.
    pub(crate) fn between(&self, shop: usize, node: Node, load: Cakes) -> Option<Route> {
        let routes = self.to(node).find(|routes| routes.shop() == shop)?;
        (load <= routes.heaviest()).then(|| routes.fastest(load))
    }

    /// The reversed last step of a shop's route to a node, and the route before that step. Every
    /// route extends another route by one step, so the atlas stores no predecessors.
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
