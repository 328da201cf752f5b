//! Finds the atlas's routes by lowering the load and repairing the shortest-path trees.
//!
//! Each cell holds one current route for each shop that matters there. A step that extends a
//! current route but does not improve its neighbour is deferred to the load at which it would. Only
//! changed routes are touched, so all 31 622 loads cost about as much as a hundred searches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

use super::AtlasLimits;
use super::current::{CurrentRoute, CurrentRoutes};
use crate::Deadline;
use crate::problem::{Cakes, Direction, Time};
use crate::routing::grid::{Grid, Node, opposite};
use crate::routing::route::Route;
use crate::routing::table::TimeTable;

/// This many routes take under 0.1 s to find, and reach all the cells that most loads can reach.
const USABLE_ROUTES: usize = 150_000;

/// When time is short, the build jumps to these loads, which are typical of long and winding trips.
/// A few routes for light loads are more useful than all the routes for the next heavy loads.
const FALLBACK_LOADS: [Cakes; 2] = [8, 2];

/// A jump replaces nearly every current route. A slow machine takes this long for each route.
const JUMP_PER_ROUTE: Duration = Duration::from_nanos(1_500);

/// An atlas with so few routes is quick to finish, so its build never jumps.
const QUICK_ROUTES: usize = 20_000;

/// A route from a shop to a node, and the heaviest load for which it is fastest.
#[derive(Clone, Copy)]
pub(super) struct FoundRoute {
    pub(super) route: Route,
    pub(super) load: u16,
    pub(super) node: Node,
    pub(super) shop: u8,
    pub(super) last_step: Direction,
}

/// A step that extends a shop's current route at `from`. The step improves nothing from the load
/// `since` down to the load that it is deferred to.
#[derive(Clone, Copy)]
struct DeferredStep {
    from: Node,
    direction: Direction,
    shop: u8,
    since: u16,
}

pub(super) struct Builder<'a> {
    grid: &'a Grid,
    shops: &'a [Node],
    limits: AtlasLimits,
    /// The empty-handed time between each two shops.
    between_shops: Vec<u32>,
    /// The load and the shop under repair.
    load: Cakes,
    shop: u8,
    /// The heaviest load that the trees were not yet repaired for. It equals `load` except after a jump.
    heaviest_skipped: Cakes,
    current: CurrentRoutes,
    /// Indexed by the load at which to retry the steps.
    deferred: Vec<Vec<DeferredStep>>,
    /// Steps that improve a node. A key holds the time, the node that the step leaves, and the direction.
    queue: BinaryHeap<Reverse<u64>>,
    /// Every route found, heaviest load first.
    found: Vec<FoundRoute>,
    /// The total number of steps in `found`.
    total_steps: u64,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        grid: &'a Grid,
        shops: &'a [Node],
        table: &TimeTable,
        limits: AtlasLimits,
    ) -> Self {
        let between_shops = (0..shops.len())
            .flat_map(|shop| shops.iter().map(move |&other| table.time_at(shop, other) as u32));
        // A step with c cakes takes more than c².
        let load = limits.horizon.isqrt().max(1) as Cakes;
        Self {
            grid,
            shops,
            limits,
            between_shops: between_shops.collect(),
            load,
            shop: 0,
            heaviest_skipped: load,
            current: CurrentRoutes::new(shops.len(), grid.node_count()),
            deferred: vec![Vec::new(); load as usize + 1],
            queue: BinaryHeap::new(),
            found: Vec::new(),
            total_steps: 0,
        }
    }

    /// Returns the routes, and the lightest load that they are exact for.
    pub(super) fn build(mut self, deadline: Deadline) -> (Vec<FoundRoute>, Cakes) {
        self.init_trees();
        while self.load > 1 {
            let routes = self.found.len() + self.current.count;
            let steps = self.total_steps / self.found.len() as u64;
            if self.limits.is_exceeded(routes, steps, self.load - 1) {
                return (self.found, self.load);
            }
            let load = self.load;
            let is_far_from_done = load > FALLBACK_LOADS[0] && self.found.len() > QUICK_ROUTES;
            let jump = JUMP_PER_ROUTE * self.current.count as u32;
            if is_far_from_done && self.is_usable() && deadline.is_within(jump) {
                FALLBACK_LOADS.into_iter().all(|load| self.lower_load_to(load, deadline));
                return (self.found, load);
            }
            if !self.lower_load_to(load - 1, deadline) {
                return (self.found, load);
            }
        }
        (self.found, 1)
    }

    fn init_trees(&mut self) {
        for (shop, &node) in self.shops.iter().enumerate() {
            self.shop = shop as u8;
            let first = self.found.len();
            self.set_route(node, Route::default(), Direction::Up);
            self.repair(first);
        }
    }

    /// Repairs the trees for a lighter load. Returns false if the deadline stopped the repair.
    fn lower_load_to(&mut self, load: Cakes, deadline: Deadline) -> bool {
        let mut due = std::mem::take(&mut self.deferred[load as usize]);
        for skipped in load + 1..self.load {
            due.append(&mut self.deferred[skipped as usize]);
        }
        (self.heaviest_skipped, self.load) = (self.load - 1, load);
        due.sort_by_key(|step| step.shop);
        for deferred in due.chunk_by(|a, b| a.shop == b.shop) {
            if self.is_usable() && deadline.has_passed() {
                return false;
            }
            self.shop = deferred[0].shop;
            deferred.iter().for_each(|&step| self.retry(step));
            self.repair(self.found.len());
        }
        true
    }

    /// Whether a schedule could be made from the routes so far. The heaviest loads reach only the
    /// cells next to the shops, so the build ignores the deadline until this is true.
    fn is_usable(&self) -> bool {
        self.current.nodes_reached == self.grid.size().pow(2) || self.found.len() > USABLE_ROUTES
    }

    /// This shop's current route to `node`.
    #[inline]
    fn route_to(&self, node: Node) -> Option<CurrentRoute> {
        self.current.get(self.shop, node).copied()
    }

    /// Whether the current route to `node` was set at a load under `load`.
    fn changed_under(&self, node: Node, load: Cakes) -> bool {
        self.route_to(node).is_some_and(|known| Cakes::from(known.load) < load)
    }

    /// Where a step from a current route leads, and by what route.
    fn follow(&self, from: Node, direction: Direction) -> (Node, Route) {
        let step = self.grid.step(from, direction);
        (step.to, self.route_to(from).expect("routes are only replaced").route.then(step.climb))
    }

    /// A route that takes at most `time` to a node that this shop has not reached yet. It is either
    /// an empty-handed walk to another shop plus that shop's route, or [`Self::horizon_route`].
    fn competing_route(&self, node: Node, time: Time) -> Option<Route> {
        let walks = &self.between_shops[usize::from(self.shop) * self.shops.len()..];
        let mut others = self.current.to(node).map(|other| Route {
            empty: other.route.empty + walks[usize::from(other.shop)],
            ..other.route
        });
        let competitor = others.find(|route| route.time(self.load) <= time);
        competitor.or((time >= self.limits.horizon).then(|| self.horizon_route()))
    }

    fn retry(&mut self, DeferredStep { from, direction, since, .. }: DeferredStep) {
        let (to, route) = self.follow(from, direction);
        // If either end has a new route, the step has been deferred again already.
        if !self.changed_under(from, since.into())
            && !self.changed_under(to, since.into())
            && let Some(competitor) = self.try_step(from, direction, to, route)
        {
            self.defer(from, direction, route, competitor);
        }
    }

    /// Queues a step that improves `to`, and defers a step that loses to another shop. If the step
    /// loses to this shop's own route, which may still change at this load, returns that route.
    #[inline(always)]
    fn try_step(
        &mut self,
        from: Node,
        direction: Direction,
        to: Node,
        route: Route,
    ) -> Option<Route> {
        let time = route.time(self.load);
        if let Some(known) = self.route_to(to) {
            if known.route.time(self.load) <= time {
                return Some(known.route);
            }
        } else if let Some(competitor) = self.competing_route(to, time) {
            self.defer(from, direction, route, competitor);
            return None;
        }
        debug_assert!(time < self.limits.horizon, "a queued route ends before the horizon");
        self.queue.push(Reverse(time << 32 | u64::from(from) << 16 | direction as u64));
        None
    }

    #[inline(always)]
    fn defer(&mut self, from: Node, direction: Direction, route: Route, competitor: Route) {
        if let Some(load) = route.heaviest_faster_than(competitor, self.load - 1) {
            let step = DeferredStep { from, direction, shop: self.shop, since: self.load as u16 };
            self.deferred[load as usize].push(step);
        }
    }

    /// Dijkstra's algorithm over the routes that change. They are stored in `found[first..]`.
    fn repair(&mut self, first: usize) {
        while let Some(Reverse(key)) = self.queue.pop() {
            let direction = Direction::ALL[key as usize & 3];
            let (to, route) = self.follow((key >> 16) as Node, direction);
            if !self.changed_under(to, self.load + 1) {
                self.set_route(to, route, direction);
            }
        }
        if self.load > 1 {
            for index in first..self.found.len() {
                self.defer_steps_of(self.found[index]);
            }
        }
    }

    fn set_route(&mut self, node: Node, route: Route, last_step: Direction) {
        debug_assert!(
            self.route_to(node).is_none_or(|old| route.time(self.load) < old.route.time(self.load)),
            "a route replaces only a slower route"
        );
        let is_jump = self.heaviest_skipped > self.load;
        let load = if is_jump { self.heaviest_for(node, route) } else { self.load } as u16;
        self.found.push(FoundRoute { route, load, node, shop: self.shop, last_step });
        self.total_steps += u64::from(route.steps);
        self.current.set(self.shop, node, route, self.load as u16);
        for step in self.grid.steps(node) {
            self.try_step(node, step.direction, step.to, route.then(step.climb));
        }
    }

    /// After a jump, a new route also serves the skipped loads at which it is the best one known.
    #[cold]
    fn heaviest_for(&self, node: Node, route: Route) -> Cakes {
        let competitor = self.route_to(node).map_or(self.horizon_route(), |known| known.route);
        route.heaviest_faster_than(competitor, self.heaviest_skipped).unwrap_or(self.load)
    }

    /// A dummy route that takes until the horizon at any load.
    fn horizon_route(&self) -> Route {
        Route { empty: self.limits.horizon as u32, ..Route::default() }
    }

    /// Defers the steps between a new route's node and the neighbours that its shop has reached.
    fn defer_steps_of(&mut self, FoundRoute { route, node, .. }: FoundRoute) {
        for step in self.grid.steps(node) {
            let Some(neighbour) = self.route_to(step.to) else { continue };
            self.defer(node, step.direction, route.then(step.climb), neighbour.route);
            // A neighbour whose route is also new defers its own steps.
            if Cakes::from(neighbour.load) > self.load {
                self.defer(
                    step.to,
                    opposite(step.direction),
                    neighbour.route.then(step.climb),
                    route,
                );
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::problem::generator::{Landscape, Recipe};
    use crate::problem::samples::seeded;
    use crate::routing::{Atlas, Dijkstra, Router};

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn after_a_jump_each_skipped_load_takes_the_faster_of_the_routes_on_either_side(
            terrain in prop::sample::select(Landscape::ALL),
            seed in any::<u64>(),
            heavy in 20..200_u32,
        ) {
            let map = Recipe::new(12, 1, 1).terrain(terrain).seed(seed).generate().unwrap();
            let router = Router::new(map.terrain(), map.shops());
            let (grid, light) = (router.grid(), FALLBACK_LOADS[0]);
            let limits = AtlasLimits { horizon: 300_000, max_routes: 0, soft_max_routes: 0 };
            let mut builder = Builder::new(grid, router.shops(), router.shop_table(), limits);
            builder.init_trees();
            let mut routes_with = |load: Cakes| {
                builder.lower_load_to(load, Deadline::NEVER);
                Vec::from_iter(grid.nodes().map(|node| builder.route_to(node).map(|known| known.route)))
            };
            (heavy + 1..limits.horizon.isqrt() as Cakes).rev().for_each(|load| drop(routes_with(load)));
            let sides = std::iter::zip(routes_with(heavy), routes_with(light));
            let atlas = Atlas::of(builder.found, grid, limits.horizon, heavy);
            let mut search = Dijkstra::new(map.terrain());
            search.run(map.shops()[0], light);
            for (node, (before, after)) in grid.nodes().zip(sides) {
                let in_time = |time: &Time| *time < limits.horizon;
                let time = |load| atlas.between(0, node, load).map(|route| route.time(load));
                prop_assert_eq!(time(light), Some(search.time_at(node)).filter(in_time));
                for load in light..heavy {
                    let times = before.iter().chain(&after).map(|route| route.time(load));
                    prop_assert_eq!(time(load), times.min().filter(in_time));
                }
            }
        }
    }
}
