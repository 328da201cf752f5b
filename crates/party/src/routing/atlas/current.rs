//! Each shop's current route to each node that it has reached, while the atlas is built.

use crate::routing::grid::Node;
use crate::routing::route::Route;

/// A shop's routes to this many consecutive nodes are stored together. A shop reaches one patch of
/// the map, so few places stay empty, and a search finds a node's neighbours in the cache.
const RUN: usize = 8;

/// The first run stays empty, and stands for all that a shop has not reached.
const NOWHERE: u32 = 0;

#[derive(Clone, Copy, Default)]
pub(super) struct CurrentRoute {
    pub(super) route: Route,
    /// The load at which it was adopted, or 0 if there is no route.
    pub(super) load: u16,
    pub(super) shop: u8,
    /// The place of another shop's route to the same node.
    next: u32,
}

pub(super) struct CurrentRoutes {
    routes: Vec<CurrentRoute>,
    /// For each shop and run of nodes, where its routes begin.
    runs: Vec<u32>,
    runs_per_shop: usize,
    /// For each node, the place of the first route that reached it.
    firsts: Vec<u32>,
    /// The pairs of a shop and a node that have a route.
    pub(super) count: usize,
    pub(super) nodes_reached: usize,
}

impl CurrentRoutes {
    pub(super) fn new(shops: usize, nodes: usize) -> Self {
        let runs_per_shop = nodes.div_ceil(RUN);
        Self {
            routes: vec![CurrentRoute::default(); RUN],
            runs: vec![NOWHERE; shops * runs_per_shop],
            runs_per_shop,
            firsts: vec![NOWHERE; nodes],
            count: 0,
            nodes_reached: 0,
        }
    }

    fn run(&self, shop: u8, node: Node) -> usize {
        usize::from(shop) * self.runs_per_shop + usize::from(node) / RUN
    }

    #[inline]
    pub(super) fn get(&self, shop: u8, node: Node) -> Option<&CurrentRoute> {
        let place = self.runs[self.run(shop, node)] as usize + usize::from(node) % RUN;
        Some(&self.routes[place]).filter(|current| current.load > 0)
    }

    /// Every shop's route to `node`. The one that served the heaviest load comes first.
    pub(super) fn to(&self, node: Node) -> impl Iterator<Item = &CurrentRoute> {
        let at = |place: u32| (place != NOWHERE).then(|| &self.routes[place as usize]);
        std::iter::successors(at(self.firsts[usize::from(node)]), move |current| at(current.next))
    }

    /// `load` must not be 0.
    #[inline]
    pub(super) fn set(&mut self, shop: u8, node: Node, route: Route, load: u16) {
        let run = self.run(shop, node);
        if self.runs[run] == NOWHERE {
            self.runs[run] = self.routes.len() as u32;
            self.routes.extend([CurrentRoute::default(); RUN]);
        }
        let place = self.runs[run] as usize + usize::from(node) % RUN;
        let CurrentRoute { load: old_load, mut next, .. } = self.routes[place];
        if old_load == 0 {
            let first = &mut self.firsts[usize::from(node)];
            self.count += 1;
            self.nodes_reached += usize::from(*first == NOWHERE);
            let link =
                if *first == NOWHERE { first } else { &mut self.routes[*first as usize].next };
            next = std::mem::replace(link, place as u32);
        }
        self.routes[place] = CurrentRoute { route, load, shop, next };
    }
}
