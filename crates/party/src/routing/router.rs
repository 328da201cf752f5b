//! One place to ask for travel times and paths, which a strategy shares with the schedule's writer.

use std::cell::{OnceCell, RefCell, RefMut};
use std::sync::Arc;

use super::astar::Trip;
use super::atlas::{Atlas, Detail};
use super::grid::{Grid, Node, turn_round};
use super::links::Links;
use super::route::Route;
use super::stretches::Stretches;
use super::table::{Signposts, TimeTable, sweeping_order};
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
    /// In sweeping order, each once.
    shops: Vec<Node>,
    shop_table: OnceCell<(TimeTable, Signposts)>,
    atlas: OnceCell<Atlas>,
    links: OnceCell<RefCell<Links>>,
    to_shops: RefCell<Stretches<usize>>,
    from_shops: RefCell<Stretches<(u8, Route)>>,
}

/// How a trip is made, and how long it takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Way {
    trip: Trip,
    pub(crate) time: Time,
    path: Path,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Path {
    ToShop(usize),
    FromShop(usize, Route),
    ViaLandmark(usize),
    Searched,
}

impl Router {
    /// A router for `terrain`. Empty-handed trips to `shops` are its cheapest questions.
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
            links: OnceCell::new(),
            to_shops: RefCell::default(),
            from_shops: RefCell::default(),
        }
    }

    /// The fastest time between two cells while carrying `cakes`, or `None` if that is more
    /// than a valid schedule may take.
    ///
    /// # Panics
    /// If a cell is off the map.
    pub fn time(&self, from: Cell, to: Cell, cakes: Cakes) -> Option<Time> {
        let trip = Trip { from: self.grid.node(from), to: self.grid.node(to), load: cakes };
        let shop_end = self.shop_at(trip.to).map(|shop| (shop, trip.from));
        match shop_end.or_else(|| Some((self.shop_at(trip.from)?, trip.to))) {
            Some((shop, node)) if cakes == 0 => Some(self.shop_table().time_at(shop, node)),
            // One step with more than this passes the end of time.
            _ if cakes >= MAX_PURCHASE => (from == to).then_some(0),
            _ => self.links().time(trip, MAX_TIME),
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
        &self.ways_to_shops().0
    }

    fn ways_to_shops(&self) -> &(TimeTable, Signposts) {
        self.shop_table.get_or_init(|| TimeTable::with_signposts(&self.grid, &self.shops))
    }

    /// The atlas, in the detail that was first asked for.
    pub(crate) fn atlas(&self, detail: Detail, deadline: Deadline) -> &Atlas {
        self.atlas.get_or_init(|| {
            Atlas::build(&self.grid, &self.shops, self.shop_table(), detail, deadline)
        })
    }

    /// Says that most trips will be between `places`, unless links have been asked for already.
    pub(crate) fn focus_on(&self, places: &[Node]) {
        self.links.get_or_init(|| Links::new(&self.grid, places).into());
    }

    pub(crate) fn links(&self) -> RefMut<'_, Links> {
        let anywhere = || Links::new(&self.grid, &Vec::from_iter(self.grid.nodes())).into();
        self.links.get_or_init(anywhere).borrow_mut()
    }

    /// A way to make `trip`: the one that a strategy planned with, or a faster one. A slower
    /// one that takes at most `spare` is accepted, since it needs no search: one from the atlas, or a
    /// detour by a landmark if the caller takes those.
    pub(crate) fn way(&self, trip: Trip, spare: Time, takes_detours: bool) -> Option<Way> {
        let way = |time: Time, path: Path| Some(Way { trip, time, path });
        if trip.load == 0 && trip.from != trip.to {
            if let Some(shop) = self.shop_at(trip.to) {
                return way(self.shop_table().time_at(shop, trip.from), Path::ToShop(shop));
            }
            if takes_detours
                && let (time, landmark) = self.links().detour(trip)
                && time <= spare
            {
                return way(time, Path::ViaLandmark(landmark));
            }
        }
        if let (Some(atlas), Some(shop)) = (self.atlas.get(), self.shop_at(trip.from))
            && let Some(route) = atlas.between(shop, trip.to, trip.load)
            && (trip.load >= atlas.lightest_exact() || route.time(trip.load) <= spare)
        {
            return way(route.time(trip.load), Path::FromShop(shop, route));
        }
        let [from, to] = [trip.from, trip.to].map(|node| self.grid.cell(node));
        way(self.time(from, to, trip.load)?, Path::Searched)
    }

    /// Replaces `steps` with those of `way`.
    pub(crate) fn trace(&self, Way { trip, time, path }: Way, steps: &mut Vec<Direction>) {
        steps.clear();
        match path {
            Path::ToShop(shop) => {
                let (_, signposts) = self.ways_to_shops();
                let next = |position| signposts.step_towards(position);
                self.to_shops.borrow_mut().follow((trip.from, shop), next, |_| true, steps);
            }
            Path::FromShop(shop, route) => {
                let atlas = self.atlas.get().expect("the route came from the atlas");
                let next = |position| atlas.step_back(&self.grid, position);
                let end = (trip.to, (shop as u8, route));
                self.from_shops.borrow_mut().follow(end, next, |_| true, steps);
                turn_round(steps);
            }
            Path::ViaLandmark(landmark) => self.links().trace_detour(trip, landmark, steps),
            Path::Searched if trip.from == trip.to => {}
            Path::Searched => self.links().trace(trip, time, steps),
        }
    }
}
