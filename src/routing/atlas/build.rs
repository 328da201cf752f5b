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

/// With this little time left, the load falls at once to one that is typical of a long and winding
/// trip. A few routes for light loads serve better than all those for the next heavy ones.
const HURRY: Duration = Duration::from_millis(350);
const HURRIED_LOAD: Cakes = 4;

/// So few routes take too little time to be worth hurrying.
const QUICK_ROUTES: usize = 20_000;

/// A route from a shop to a node, and the heaviest load for which it is fastest.
#[derive(Clone, Copy)]
pub(super) struct FoundRoute {
    pub(super) route: Route,
    pub(super) load: u16,
    pub(super) node: Node,
    pub(super) shop: u8,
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
            current: CurrentRoutes::new(shops.len(), grid.node_count()),
            sleepers: vec![Vec::new(); load as usize + 1],
            queue: BinaryHeap::new(),
            found: Vec::new(),
            total_steps: 0,
        }
    }

    /// The routes, and the lightest load that they are exact for.
    pub(super) fn build(mut self, deadline: Deadline) -> (Vec<FoundRoute>, Cakes) {
        for (shop, &node) in self.shops.iter().enumerate() {
            self.shop = shop as u8;
            let first = self.found.len();
            self.adopt(node, Route::default());
            self.repair(first);
        }
        while self.load > 1 {
            let routes = self.found.len() + self.current.count;
            let steps = self.total_steps / self.found.len() as u64;
            if self.detail.is_exceeded(routes, steps, self.load - 1) {
                return (self.found, self.load);
            }
            let load = self.load;
            let is_far_from_done = load > 2 * HURRIED_LOAD && self.found.len() > QUICK_ROUTES;
            if is_far_from_done && self.is_usable() && deadline.is_within(HURRY) {
                self.lower_load_to(HURRIED_LOAD, deadline);
                return (self.found, load);
            }
            if !self.lower_load_to(load - 1, deadline) {
                return (self.found, load);
            }
        }
        (self.found, 1)
    }

    /// Repairs the trees for a lighter load. Says whether the time sufficed.
    fn lower_load_to(&mut self, load: Cakes, deadline: Deadline) -> bool {
        let mut woken = std::mem::take(&mut self.sleepers[load as usize]);
        for skipped in load + 1..self.load {
            woken.append(&mut self.sleepers[skipped as usize]);
        }
        self.load = load;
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
        let horizon = Route { empty: self.detail.horizon as u32, ..Route::default() };
        let rival = others.find(|route| route.time(self.load) <= time);
        rival.or((time >= self.detail.horizon).then_some(horizon))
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
        // The time is under the horizon, so it fits the upper half.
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
            let (to, route) = self.follow((key >> 16) as Node, Direction::ALL[key as usize & 3]);
            if !self.changed_under(to, self.load + 1) {
                self.adopt(to, route);
            }
        }
        if self.load > 1 {
            for index in first..self.found.len() {
                self.file_steps_of(self.found[index]);
            }
        }
    }

    fn adopt(&mut self, node: Node, route: Route) {
        let adopted = FoundRoute { route, load: self.load as u16, node, shop: self.shop };
        self.found.push(adopted);
        self.total_steps += u64::from(route.steps);
        self.current.set(self.shop, node, route, adopted.load);
        for step in self.grid.steps(node) {
            self.try_step(node, step.direction, step.to, route.then(step.climb));
        }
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
