//! The searches that our search is compared with. Each uses the data layout that suits it best.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use party_bench::problem::{Cakes, Cell, Direction, Terrain, Time, step_time};
use petgraph::graph::{NodeIndex, UnGraph};
use radix_heap::RadixHeapMap;

/// A queue of (time, node) that returns the smallest time first.
pub(crate) trait Queue: Default {
    fn add(&mut self, time: Time, node: u32);
    fn take(&mut self) -> Option<(Time, u32)>;
    fn restart(&mut self);
}

/// Time and node share one word, which is the fastest way to use the standard heap.
impl Queue for BinaryHeap<Reverse<u64>> {
    fn add(&mut self, time: Time, node: u32) {
        self.push(Reverse(time << 16 | u64::from(node)));
    }

    fn take(&mut self) -> Option<(Time, u32)> {
        self.pop().map(|Reverse(key)| (key >> 16, u32::from(key as u16)))
    }

    fn restart(&mut self) {
        self.clear();
    }
}

impl Queue for RadixHeapMap<Reverse<Time>, u32> {
    fn add(&mut self, time: Time, node: u32) {
        self.push(Reverse(time), node);
    }

    fn take(&mut self) -> Option<(Time, u32)> {
        self.pop().map(|(Reverse(time), node)| (time, node))
    }

    fn restart(&mut self) {
        self.clear();
    }
}

pub(crate) type BinaryHeapSearch = FlatSearch<BinaryHeap<Reverse<u64>>>;
pub(crate) type RadixHeapSearch = FlatSearch<RadixHeapMap<Reverse<Time>, u32>>;

/// A textbook Dijkstra on the same layout as our search: reused flat arrays with a border.
pub(crate) struct FlatSearch<Q> {
    stride: usize,
    climbs: Vec<[u8; 4]>,
    /// `Time::MAX` inside the map, and 0 on the border so that no step enters the border.
    initial_times: Vec<Time>,
    times: Vec<Time>,
    queue: Q,
}

fn climb(terrain: &Terrain, from: Cell, to: Cell) -> u8 {
    terrain.height(from).abs_diff(terrain.height(to))
}

impl<Q: Queue> FlatSearch<Q> {
    pub(crate) fn new(terrain: &Terrain) -> Self {
        let stride = terrain.size() + 2;
        let times = vec![0; stride * stride];
        let climbs = vec![[0; 4]; times.len()];
        let mut search =
            Self { stride, climbs, initial_times: times.clone(), times, queue: Q::default() };
        for cell in terrain.cells() {
            let node = search.node(cell);
            search.initial_times[node] = Time::MAX;
            search.climbs[node] = Direction::ALL.map(|way| {
                terrain.neighbour(cell, way).map_or(0, |next| climb(terrain, cell, next))
            });
        }
        search
    }

    fn node(&self, cell: Cell) -> usize {
        (usize::from(cell.row) + 1) * self.stride + usize::from(cell.column) + 1
    }

    pub(crate) fn run(&mut self, source: Cell, cakes: Cakes) {
        let step_times: [Time; 256] = std::array::from_fn(|climb| step_time(climb as u8, cakes));
        let source = self.node(source);
        self.times.copy_from_slice(&self.initial_times);
        self.times[source] = 0;
        self.queue.restart();
        self.queue.add(0, source as u32);
        while let Some((now, node)) = self.queue.take() {
            let node = node as usize;
            if now > self.times[node] {
                continue;
            }
            let neighbours = [node - self.stride, node + self.stride, node - 1, node + 1];
            for (next, climb) in neighbours.into_iter().zip(self.climbs[node]) {
                let time = now + step_times[usize::from(climb)];
                if time < self.times[next] {
                    self.times[next] = time;
                    self.queue.add(time, next as u32);
                }
            }
        }
    }

    pub(crate) fn time_to(&self, cell: Cell) -> Time {
        self.times[self.node(cell)]
    }

    /// One search for each source, keeping only what the searches found.
    pub(crate) fn table(&mut self, sources: &[Cell]) -> Vec<Vec<u32>> {
        let row = |&source: &Cell| {
            self.run(source, 0);
            self.times.iter().map(|&time| time as u32).collect()
        };
        sources.iter().map(row).collect()
    }
}

/// The `pathfinding` crate's search. It returns a look-up of the time to each cell.
pub(crate) fn pathfinding(
    terrain: &Terrain,
    source: Cell,
    cakes: Cakes,
) -> impl Fn(Cell) -> Time + use<> {
    let reached = pathfinding::prelude::dijkstra_all(&source, |&cell| {
        let neighbours =
            Direction::ALL.into_iter().filter_map(move |way| terrain.neighbour(cell, way));
        neighbours.map(move |next| (next, step_time(climb(terrain, cell, next), cakes)))
    });
    move |cell| reached.get(&cell).map_or(0, |&(_, time)| time)
}

/// The map as a `petgraph` graph, built outside the measurement.
pub(crate) struct Petgraph {
    size: usize,
    graph: UnGraph<(), u8>,
}

fn node_index(size: usize, cell: Cell) -> NodeIndex {
    NodeIndex::new(usize::from(cell.row) * size + usize::from(cell.column))
}

impl Petgraph {
    pub(crate) fn new(terrain: &Terrain) -> Self {
        let size = terrain.size();
        let edges = terrain.cells().flat_map(|cell| {
            let neighbours =
                [Direction::Down, Direction::Right].map(|way| terrain.neighbour(cell, way));
            let edge = move |next| {
                (node_index(size, cell), node_index(size, next), climb(terrain, cell, next))
            };
            neighbours.into_iter().flatten().map(edge)
        });
        Self { size, graph: UnGraph::from_edges(edges) }
    }

    /// Returns a look-up of the time to each cell.
    pub(crate) fn run(&self, source: Cell, cakes: Cakes) -> impl Fn(Cell) -> Time + use<> {
        let size = self.size;
        let times = petgraph::algo::dijkstra(&self.graph, node_index(size, source), None, |edge| {
            step_time(*edge.weight(), cakes)
        });
        move |cell| times[&node_index(size, cell)]
    }
}
