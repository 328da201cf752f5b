//! Each shop's current route to each node that it has reached, while the atlas is built.

use crate::routing::grid::Node;
use crate::routing::route::Route;

/// A shop's routes to this many consecutive nodes are stored together. A shop reaches one area of
/// the map, so few slots stay empty, and a search finds a node's neighbours in the cache.
const RUN: usize = 8;

/// The first run stays empty. It stands for all the nodes that a shop has not reached.
const NO_ROUTE: u32 = 0;

#[derive(Clone, Copy, Default)]
pub(super) struct CurrentRoute {
    pub(super) route: Route,
    /// The load at which the route was set, or 0 if there is no route.
    pub(super) load: u16,
    pub(super) shop: u8,
    /// The index of another shop's route to the same node.
    next: u32,
}

pub(super) struct CurrentRoutes {
    routes: Vec<CurrentRoute>,
    /// For each shop and run of nodes, the index of the run's first route.
    runs: Vec<u32>,
    runs_per_shop: usize,
    /// For each node, the index of the first route that reached it.
    firsts: Vec<u32>,
    /// The number of (shop, node) pairs that have a route.
    pub(super) count: usize,
    pub(super) nodes_reached: usize,
}

impl CurrentRoutes {
    pub(super) fn new(shops: usize, nodes: usize) -> Self {
        let runs_per_shop = nodes.div_ceil(RUN);
        Self {
            routes: vec![CurrentRoute::default(); RUN],
            runs: vec![NO_ROUTE; shops * runs_per_shop],
            runs_per_shop,
            firsts: vec![NO_ROUTE; nodes],
            count: 0,
            nodes_reached: 0,
        }
    }

    fn run(&self, shop: u8, node: Node) -> usize {
        usize::from(shop) * self.runs_per_shop + usize::from(node) / RUN
    }

    #[inline]
    pub(super) fn get(&self, shop: u8, node: Node) -> Option<&CurrentRoute> {
        let index = self.runs[self.run(shop, node)] as usize + usize::from(node) % RUN;
        Some(&self.routes[index]).filter(|current| current.load > 0)
    }

    /// Every shop's route to `node`. The one that served the heaviest load comes first.
    pub(super) fn to(&self, node: Node) -> impl Iterator<Item = &CurrentRoute> {
        let at = |index: u32| (index != NO_ROUTE).then(|| &self.routes[index as usize]);
        std::iter::successors(at(self.firsts[usize::from(node)]), move |current| at(current.next))
    }

    /// `load` must not be 0.
    #[inline]
    pub(super) fn set(&mut self, shop: u8, node: Node, route: Route, load: u16) {
        let run = self.run(shop, node);
        if self.runs[run] == NO_ROUTE {
            self.runs[run] = self.routes.len() as u32;
            self.routes.extend([CurrentRoute::default(); RUN]);
        }
        let index = self.runs[run] as usize + usize::from(node) % RUN;
        let CurrentRoute { load: old_load, mut next, .. } = self.routes[index];
        if old_load == 0 {
            let first = &mut self.firsts[usize::from(node)];
            self.count += 1;
            self.nodes_reached += usize::from(*first == NO_ROUTE);
            let link =
                if *first == NO_ROUTE { first } else { &mut self.routes[*first as usize].next };
            next = std::mem::replace(link, index as u32);
        }
        self.routes[index] = CurrentRoute { route, load, shop, next };
    }
}
