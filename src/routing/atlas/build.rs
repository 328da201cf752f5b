//! Finds the atlas's routes by lowering the load and repairing the shortest-path trees.
//!
//! Each cell holds one current route for each shop that matters there. A step out of a current
//! route that does not improve its neighbour sleeps until the load at which it would. Only the
//! routes that change are touched, so all 31 622 loads cost about as much as a few dozen searches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Detail, ShopRoute};
use crate::Deadline;
use crate::problem::{Cakes, Direction, Time};
use crate::routing::grid::{Grid, Node, opposite};
use crate::routing::route::Route;
use crate::routing::table::TimeTable;

/// A step that extends a shop's current route at `from`.
#[derive(Clone, Copy)]
struct Extension {
    from: Node,
    direction: Direction,
    shop: u8,
}

/// An extension that loses at the loads between `since` and the one it is filed under.
#[derive(Clone, Copy)]
struct Sleeper {
    extension: Extension,
    since: u16,
}

pub(super) struct Builder<'a> {
    grid: &'a Grid,
    shops: &'a [Node],
    detail: Detail,
    /// The empty-handed time between each two shops.
    between_shops: Vec<u32>,
    load: Cakes,
    current: Vec<Vec<ShopRoute>>,
    sleepers: Vec<Vec<Sleeper>>,
    /// Keys of `pack`, fastest first.
    queue: BinaryHeap<Reverse<u64>>,
    /// Every route found, heaviest load first.
    found: Vec<ShopRoute>,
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
            current: vec![Vec::new(); grid.node_count()],
            sleepers: vec![Vec::new(); load as usize + 1],
            queue: BinaryHeap::new(),
            found: Vec::new(),
        }
    }

    /// The routes, and whether they reach down to load 1.
    pub(super) fn build(mut self, deadline: Deadline) -> (Vec<ShopRoute>, bool) {
        for (shop, &node) in self.shops.iter().enumerate() {
            self.adopt(node, shop as u8, Route::default());
        }
        let mut repaired = 0;
        loop {
            self.repair();
            for index in repaired..self.found.len() {
                self.put_steps_to_sleep(self.found[index]);
            }
            repaired = self.found.len();
            let next = (1..self.load).rev().find(|&load| !self.sleepers[load as usize].is_empty());
            let Some(next) = next else { return (self.found, true) };
            if self.found.len() > self.detail.most_routes || deadline.has_passed() {
                return (self.found, false);
            }
            self.load = next;
            self.wake();
        }
    }

    fn current(&self, node: Node, shop: u8) -> Option<&ShopRoute> {
        self.current[usize::from(node)].iter().find(|held| held.shop == shop)
    }

    /// Where an extension leads, and by what route.
    fn follow(&self, extension: Extension) -> (Node, Route) {
        let step = self.grid.step(extension.from, extension.direction);
        let held = self.current(extension.from, extension.shop).expect("routes are only replaced");
        (step.to, held.route.then(step.climb))
    }

    /// The best way to `node` from `shop` that is already known at this load: its own route, or
    /// an empty-handed walk to another shop and that shop's route. The horizon stands in for both.
    fn rival(&self, node: Node, shop: u8) -> (Time, Route) {
        let walks = &self.between_shops[usize::from(shop) * self.shops.len()..];
        let horizon = Route { empty: self.detail.horizon as u32, ..Route::default() };
        let mut best = (self.detail.horizon, horizon);
        for held in &self.current[usize::from(node)] {
            let route =
                Route { empty: held.route.empty + walks[usize::from(held.shop)], ..held.route };
            let time = route.time(self.load);
            if time < best.0 {
                best = (time, route);
            }
        }
        best
    }

    fn wake(&mut self) {
        for Sleeper { extension, since } in std::mem::take(&mut self.sleepers[self.load as usize]) {
            let to = self.grid.neighbour(extension.from, extension.direction);
            let was_replaced = |node: Node| {
                self.current(node, extension.shop).is_some_and(|held| held.load < since)
            };
            // A replacement filed a fresh sleeper for this step.
            if !was_replaced(extension.from) && !was_replaced(to) {
                self.queue_or_sleep(extension, self.follow(extension));
            }
        }
    }

    fn queue_or_sleep(&mut self, extension: Extension, (to, route): (Node, Route)) {
        let (rival_time, rival) = self.rival(to, extension.shop);
        let time = route.time(self.load);
        if time < rival_time {
            self.queue.push(Reverse(pack(time, extension)));
        } else if let Some(load) = route.overtakes(rival, self.load - 1) {
            let sleeper = Sleeper { extension, since: self.load as u16 };
            self.sleepers[load as usize].push(sleeper);
        }
    }

    /// Dijkstra's algorithm over the routes that this load changes.
    fn repair(&mut self) {
        while let Some(Reverse(key)) = self.queue.pop() {
            let extension = unpack(key);
            let (to, route) = self.follow(extension);
            if route.time(self.load) < self.rival(to, extension.shop).0 {
                self.adopt(to, extension.shop, route);
            } else if !self.is_fresh(extension.from, extension.shop)
                && !self.is_fresh(to, extension.shop)
            {
                self.queue_or_sleep(extension, (to, route));
            }
        }
    }

    fn is_fresh(&self, node: Node, shop: u8) -> bool {
        self.current(node, shop).is_some_and(|held| Cakes::from(held.load) == self.load)
    }

    fn adopt(&mut self, node: Node, shop: u8, route: Route) {
        let adopted = ShopRoute { route, load: self.load as u16, node, shop };
        self.found.push(adopted);
        let held = &mut self.current[usize::from(node)];
        match held.iter_mut().find(|held| held.shop == shop) {
            Some(held) => *held = adopted,
            None => held.push(adopted),
        }
        for step in self.grid.steps(node) {
            let time = route.then(step.climb).time(self.load);
            if time < self.rival(step.to, shop).0 {
                let extension = Extension { from: node, direction: step.direction, shop };
                self.queue.push(Reverse(pack(time, extension)));
            }
        }
    }

    /// Files the steps out of and into a route that this load adopted.
    fn put_steps_to_sleep(&mut self, ShopRoute { route, node, shop, .. }: ShopRoute) {
        for step in self.grid.steps(node) {
            let outwards = Extension { from: node, direction: step.direction, shop };
            let neighbour = self.current(step.to, shop).copied();
            let extended = route.then(step.climb);
            if neighbour.is_none_or(|neighbour| neighbour.route != extended) {
                self.queue_or_sleep(outwards, (step.to, extended));
            }
            // A fresh neighbour files its own steps.
            if let Some(neighbour) = neighbour.filter(|held| Cakes::from(held.load) != self.load) {
                let inwards =
                    Extension { from: step.to, direction: opposite(step.direction), shop };
                self.queue_or_sleep(inwards, (node, neighbour.route.then(step.climb)));
            }
        }
    }
}

/// Queued times are under the horizon, so they fit the upper half.
fn pack(time: Time, Extension { from, direction, shop }: Extension) -> u64 {
    time << 32 | u64::from(from) << 16 | u64::from(shop) << 8 | direction as u64
}

fn unpack(key: u64) -> Extension {
    Extension {
        from: (key >> 16) as Node,
        direction: Direction::ALL[key as usize & 3],
        shop: (key >> 8) as u8,
    }
}
