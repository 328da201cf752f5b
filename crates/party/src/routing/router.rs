//! Answers queries for travel times and paths. A strategy shares its router with the schedule writer.

use std::cell::{OnceCell, RefCell, RefMut};
use std::sync::Arc;

use super::astar::Trip;
use super::atlas::{Atlas, AtlasLimits};
use super::grid::{Grid, Node, reverse_path};
use super::path_cache::PathCache;
use super::route::Route;
use super::table::{NextHops, TimeTable, sweeping_order};
use super::trip_search::TripSearch;
use crate::Deadline;
use crate::problem::limits::{MAX_PURCHASE, MAX_TIME};
use crate::problem::{Cakes, Cell, Direction, Terrain, Time};

/// Fastest times on one map. Its tables are built when first needed, and kept.
///
/// ```
/// # use party_bench_party as party_bench;
/// use party_bench::{problem::Instance, routing::Router};
///
/// let instance = Instance::parse(b"3 1 1  0 0 0  0 9 0  0 0 0  1 1  3 3 0 5  1 2")?;
/// let router = Router::new(instance.terrain(), instance.shops());
/// let (shop, venue) = (instance.shops()[0], instance.parties()[0].cell);
/// assert_eq!(router.time(shop, venue, 2), Some(3 * (2 * 2 + 1)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Router {
    grid: Arc<Grid>,
    /// Sorted by `sweeping_order`, without duplicates.
    shops: Vec<Node>,
    shop_table: OnceCell<(TimeTable, NextHops)>,
    atlas: OnceCell<Atlas>,
    trips: OnceCell<RefCell<TripSearch>>,
    to_shops: RefCell<PathCache<usize>>,
    from_shops: RefCell<PathCache<(u8, Route)>>,
}

/// How a trip is made, and how long it takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Path {
    trip: Trip,
    pub(crate) time: Time,
    kind: PathKind,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum PathKind {
    ToShop(usize),
    FromShop(usize, Route),
    ViaLandmark(usize),
    Searched,
}

impl Router {
    /// A router for `terrain`. Empty-handed trips to `shops` are its cheapest queries.
    ///
    /// # Panics
    /// If a shop is off the map.
    pub fn new(terrain: &Terrain, shops: &[Cell]) -> Self {
        let grid = Arc::new(Grid::new(terrain));
        let mut shops: Vec<Node> = shops.iter().map(|&cell| grid.node(cell)).collect();
        shops.sort_unstable_by_key(|&shop| sweeping_order(grid.cell(shop)));
        shops.dedup();
        Self {
            grid,
            shops,
            shop_table: OnceCell::new(),
            atlas: OnceCell::new(),
            trips: OnceCell::new(),
            to_shops: RefCell::default(),
            from_shops: RefCell::default(),
        }
    }

    /// The fastest time between two cells while carrying `cakes`, or `None` if it exceeds `MAX_TIME`.
    ///
    /// # Panics
    /// If a cell is off the map.
    pub fn time(&self, from: Cell, to: Cell, cakes: Cakes) -> Option<Time> {
        let trip = Trip { from: self.grid.node(from), to: self.grid.node(to), load: cakes };
        let shop_end = self.shop_at(trip.to).map(|shop| (shop, trip.from));
        match shop_end.or_else(|| Some((self.shop_at(trip.from)?, trip.to))) {
            Some((shop, node)) if cakes == 0 => Some(self.shop_table().time_at(shop, node)),
            // One step with this many cakes takes longer than a valid schedule may.
            _ if cakes >= MAX_PURCHASE => (from == to).then_some(0),
            _ => self.trips().time(trip, MAX_TIME),
        }
    }

    pub(crate) fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The shops, in the order in which the table and the atlas number them.
    pub(crate) fn shops(&self) -> &[Node] {
        &self.shops
    }

    fn shop_at(&self, node: Node) -> Option<usize> {
        let key = |&node: &Node| sweeping_order(self.grid.cell(node));
        self.shops.binary_search_by_key(&key(&node), key).ok()
    }

    pub(crate) fn shop_table(&self) -> &TimeTable {
        &self.paths_to_shops().0
    }

    fn paths_to_shops(&self) -> &(TimeTable, NextHops) {
        self.shop_table.get_or_init(|| TimeTable::with_next_hops(&self.grid, &self.shops))
    }

    /// The atlas. The first call builds it, and later calls ignore their arguments.
    pub(crate) fn atlas(&self, limits: AtlasLimits, deadline: Deadline) -> &Atlas {
        self.atlas.get_or_init(|| {
            Atlas::build(&self.grid, &self.shops, self.shop_table(), limits, deadline)
        })
    }

    /// Places the landmarks for trips between `nodes`. Does nothing if they are placed already.
    pub(crate) fn place_landmarks(&self, nodes: &[Node]) {
        self.trips.get_or_init(|| TripSearch::new(&self.grid, nodes).into());
    }

    pub(crate) fn trips(&self) -> RefMut<'_, TripSearch> {
        let anywhere = || TripSearch::new(&self.grid, &Vec::from_iter(self.grid.nodes())).into();
        self.trips.get_or_init(anywhere).borrow_mut()
    }

    /// Finds the path that a strategy planned for `trip`, or a faster one. A slower path is
    /// accepted if it takes at most `spare` and needs no search. Such a path comes from the atlas
    /// or, with `may_detour`, goes through a landmark.
    pub(crate) fn find_path(&self, trip: Trip, spare: Time, may_detour: bool) -> Option<Path> {
        let path = |time: Time, kind: PathKind| Some(Path { trip, time, kind });
        if trip.load == 0 && trip.from != trip.to {
            if let Some(shop) = self.shop_at(trip.to) {
                return path(self.shop_table().time_at(shop, trip.from), PathKind::ToShop(shop));
            }
            if may_detour
                && let (time, landmark) = self.trips().detour(trip)
                && time <= spare
            {
                return path(time, PathKind::ViaLandmark(landmark));
            }
        }
        if let (Some(atlas), Some(shop)) = (self.atlas.get(), self.shop_at(trip.from))
            && let Some(route) = atlas.between(shop, trip.to, trip.load)
            && (trip.load >= atlas.lightest_exact() || route.time(trip.load) <= spare)
        {
            return path(route.time(trip.load), PathKind::FromShop(shop, route));
        }
        let [from, to] = [trip.from, trip.to].map(|node| self.grid.cell(node));
        path(self.time(from, to, trip.load)?, PathKind::Searched)
    }

    /// Replaces `steps` with those of `path`.
    pub(crate) fn trace(&self, Path { trip, time, kind }: Path, steps: &mut Vec<Direction>) {
        steps.clear();
        match kind {
            PathKind::ToShop(shop) => {
                let (_, next_hops) = self.paths_to_shops();
                let next = |position| next_hops.step_towards(position);
                self.to_shops.borrow_mut().follow((trip.from, shop), next, |_| true, steps);
            }
            PathKind::FromShop(shop, route) => {
                let atlas = self.atlas.get().expect("the route came from the atlas");
                let next = |position| atlas.step_back(&self.grid, position);
                let end = (trip.to, (shop as u8, route));
                self.from_shops.borrow_mut().follow(end, next, |_| true, steps);
                reverse_path(steps);
            }
            PathKind::ViaLandmark(landmark) => self.trips().trace_detour(trip, landmark, steps),
            PathKind::Searched if trip.from == trip.to => {}
            PathKind::Searched => self.trips().trace(trip, time, steps),
        }
    }
}
