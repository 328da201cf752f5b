//! Finds the atlas's routes by lowering the load and repairing the shortest-path trees.
//!
//! Each cell holds one current route for each shop that matters there. A step out of a current
//! route that does not improve its neighbour sleeps until the load at which it would. Only the
//! routes that change are touched, so all 31 622 loads cost about as much as a hundred searches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

use super::Detail;
use super::current::{CurrentRoute, CurrentRoutes};
use crate::Deadline;
use crate::problem::{Cakes, Direction, Time};
use crate::routing::grid::{Grid, Node, opposite};
use crate::routing::route::Route;
use crate::routing::table::TimeTable;

/// This many routes take under a tenth of a second, and reach all cells that most loads can.
const USABLE_ROUTES: usize = 150_000;

/// When time runs short, the load jumps to these, which are typical of long and winding trips. A few
/// routes for light loads serve better than all those for the next heavy ones.
const HURRIED_LOADS: [Cakes; 2] = [8, 2];

/// A jump replaces nearly every current route, and a slow machine takes this long for each.
const JUMP_PER_ROUTE: Duration = Duration::from_nanos(1_500);

/// So few routes take too little time to be worth hurrying.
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

/// A step that extends a shop's current route at `from`, and loses at every load from `since`
/// down to the one that it is filed under.
#[derive(Clone, Copy)]
struct Sleeper {
    from: Node,
    direction: Direction,
    shop: u8,
    since: u16,
}

pub(super) struct Builder<'a> {
    grid: &'a Grid,
    shops: &'a [Node],
    detail: Detail,
    /// The empty-handed time between each two shops.
    between_shops: Vec<u32>,
    /// The load and the shop under repair.
    load: Cakes,
    shop: u8,
    /// The heaviest load that has had no repair. It is `load`, unless that has jumped.
    heaviest_skipped: Cakes,
    current: CurrentRoutes,
    /// By the load at which they wake.
    sleepers: Vec<Vec<Sleeper>>,
    /// Steps that improve a node: the time, then the node that they leave, then the direction.
    queue: BinaryHeap<Reverse<u64>>,
    /// Every route found, heaviest load first.
    found: Vec<FoundRoute>,
    /// Of all routes found.
    total_steps: u64,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        grid: &'a Grid,
        shops: &'a [Node],
        table: &TimeTable,
        detail: Detail,
    ) -> Self {
        let between_shops = (0..shops.len())
            .flat_map(|shop| shops.iter().map(move |&other| table.time_at(shop, other) as u32));
        // A step with c cakes takes more than c².
        let load = detail.horizon.isqrt().max(1) as Cakes;
        Self {
            grid,
            shops,
            detail,
            between_shops: between_shops.collect(),
            load,
            shop: 0,
            heaviest_skipped: load,
            current: CurrentRoutes::new(shops.len(), grid.node_count()),
            sleepers: vec![Vec::new(); load as usize + 1],
            queue: BinaryHeap::new(),
            found: Vec::new(),
            total_steps: 0,
        }
    }

    /// The routes, and the lightest load that they are exact for.
    pub(super) fn build(mut self, deadline: Deadline) -> (Vec<FoundRoute>, Cakes) {
        self.plant_trees();
        while self.load > 1 {
            let routes = self.found.len() + self.current.count;
            let steps = self.total_steps / self.found.len() as u64;
            if self.detail.is_exceeded(routes, steps, self.load - 1) {
                return (self.found, self.load);
            }
            let load = self.load;
            let is_far_from_done = load > HURRIED_LOADS[0] && self.found.len() > QUICK_ROUTES;
            let jump = JUMP_PER_ROUTE * self.current.count as u32;
            if is_far_from_done && self.is_usable() && deadline.is_within(jump) {
                HURRIED_LOADS.into_iter().all(|load| self.lower_load_to(load, deadline));
                return (self.found, load);
            }
            if !self.lower_load_to(load - 1, deadline) {
                return (self.found, load);
            }
        }
        (self.found, 1)
    }

    fn plant_trees(&mut self) {
        for (shop, &node) in self.shops.iter().enumerate() {
            self.shop = shop as u8;
            let first = self.found.len();
            self.adopt(node, Route::default(), Direction::Up);
            self.repair(first);
        }
    }

    /// Repairs the trees for a lighter load. Says whether the time sufficed.
    fn lower_load_to(&mut self, load: Cakes, deadline: Deadline) -> bool {
        let mut woken = std::mem::take(&mut self.sleepers[load as usize]);
        for skipped in load + 1..self.load {
            woken.append(&mut self.sleepers[skipped as usize]);
        }
        (self.heaviest_skipped, self.load) = (self.load - 1, load);
        woken.sort_by_key(|sleeper| sleeper.shop);
        for sleepers in woken.chunk_by(|a, b| a.shop == b.shop) {
            if self.is_usable() && deadline.has_passed() {
                return false;
            }
            self.shop = sleepers[0].shop;
            sleepers.iter().for_each(|&sleeper| self.wake(sleeper));
            self.repair(self.found.len());
        }
        true
    }

    /// Whether a schedule could be made from the routes so far. The heaviest loads reach only the
    /// cells beside the shops, so a deadline that passes among them must wait a moment.
    fn is_usable(&self) -> bool {
        self.current.nodes_reached == self.grid.size().pow(2) || self.found.len() > USABLE_ROUTES
    }

    /// This shop's current route to `node`.
    #[inline]
    fn held(&self, node: Node) -> Option<CurrentRoute> {
        self.current.get(self.shop, node).copied()
    }

    /// Whether the current route to `node` was adopted at a load under `load`.
    fn changed_under(&self, node: Node, load: Cakes) -> bool {
        self.held(node).is_some_and(|held| Cakes::from(held.load) < load)
    }

    /// Where a step from a current route leads, and by what route.
    fn follow(&self, from: Node, direction: Direction) -> (Node, Route) {
        let step = self.grid.step(from, direction);
        (step.to, self.held(from).expect("routes are only replaced").route.then(step.climb))
    }

    /// A route that makes `time` needless at a node that this shop has not reached yet: the
    /// horizon, or an empty-handed walk to another shop and that shop's route.
    fn foreign_rival(&self, node: Node, time: Time) -> Option<Route> {
        let walks = &self.between_shops[usize::from(self.shop) * self.shops.len()..];
        let mut others = self.current.to(node).map(|other| Route {
            empty: other.route.empty + walks[usize::from(other.shop)],
            ..other.route
        });
        let rival = others.find(|route| route.time(self.load) <= time);
        rival.or((time >= self.detail.horizon).then(|| self.horizon_route()))
    }

    fn wake(&mut self, Sleeper { from, direction, since, .. }: Sleeper) {
        let (to, route) = self.follow(from, direction);
        // A new route at either end has filed the step afresh.
        if !self.changed_under(from, since.into())
            && !self.changed_under(to, since.into())
            && let Some(rival) = self.try_step(from, direction, to, route)
        {
            self.put_to_sleep(from, direction, route, rival);
        }
    }

    /// Queues a step that improves `to`, and files one that loses to another shop. If it loses to
    /// this shop's own route, which may yet change at this load, that route is returned.
    #[inline(always)]
    fn try_step(
        &mut self,
        from: Node,
        direction: Direction,
        to: Node,
        route: Route,
    ) -> Option<Route> {
        let time = route.time(self.load);
        if let Some(held) = self.held(to) {
            if held.route.time(self.load) <= time {
                return Some(held.route);
            }
        } else if let Some(rival) = self.foreign_rival(to, time) {
            self.put_to_sleep(from, direction, route, rival);
            return None;
        }
        debug_assert!(time < self.detail.horizon, "a queued route ends before the horizon");
        self.queue.push(Reverse(time << 32 | u64::from(from) << 16 | direction as u64));
        None
    }

    #[inline(always)]
    fn put_to_sleep(&mut self, from: Node, direction: Direction, route: Route, rival: Route) {
        if let Some(load) = route.overtakes(rival, self.load - 1) {
            let sleeper = Sleeper { from, direction, shop: self.shop, since: self.load as u16 };
            self.sleepers[load as usize].push(sleeper);
        }
    }

    /// Dijkstra's algorithm over the routes that change, which are `found` from `first` on.
    fn repair(&mut self, first: usize) {
        while let Some(Reverse(key)) = self.queue.pop() {
            let direction = Direction::ALL[key as usize & 3];
            let (to, route) = self.follow((key >> 16) as Node, direction);
            if !self.changed_under(to, self.load + 1) {
                self.adopt(to, route, direction);
            }
        }
        if self.load > 1 {
            for index in first..self.found.len() {
                self.file_steps_of(self.found[index]);
            }
        }
    }

    fn adopt(&mut self, node: Node, route: Route, last_step: Direction) {
        debug_assert!(
            self.held(node).is_none_or(|old| route.time(self.load) < old.route.time(self.load)),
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
        let rival = self.held(node).map_or(self.horizon_route(), |held| held.route);
        route.overtakes(rival, self.heaviest_skipped).unwrap_or(self.load)
    }

    /// Takes until the horizon at any load.
    fn horizon_route(&self) -> Route {
        Route { empty: self.detail.horizon as u32, ..Route::default() }
    }

    /// Files the steps between a new route and its shop's routes beside it.
    fn file_steps_of(&mut self, FoundRoute { route, node, .. }: FoundRoute) {
        for step in self.grid.steps(node) {
            let Some(neighbour) = self.held(step.to) else { continue };
            self.put_to_sleep(node, step.direction, route.then(step.climb), neighbour.route);
            // A neighbour that is new too files its own steps.
            if Cakes::from(neighbour.load) > self.load {
                self.put_to_sleep(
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
            let (grid, light) = (router.grid(), HURRIED_LOADS[0]);
            let detail = Detail { horizon: 300_000, most_routes: 0, ample_routes: 0 };
            let mut builder = Builder::new(grid, router.shops(), router.shop_table(), detail);
            builder.plant_trees();
            let mut routes_with = |load: Cakes| {
                builder.lower_load_to(load, Deadline::NEVER);
                Vec::from_iter(grid.nodes().map(|node| builder.held(node).map(|held| held.route)))
            };
            (heavy + 1..detail.horizon.isqrt() as Cakes).rev().for_each(|load| drop(routes_with(load)));
            let sides = std::iter::zip(routes_with(heavy), routes_with(light));
            let atlas = Atlas::of(builder.found, grid, detail.horizon, heavy);
            let mut search = Dijkstra::new(map.terrain());
            search.run(map.shops()[0], light);
            for (node, (before, after)) in grid.nodes().zip(sides) {
                let in_time = |time: &Time| *time < detail.horizon;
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
