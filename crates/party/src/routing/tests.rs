//! Compares every search with a naive search.

use std::sync::Arc;

use proptest::prelude::*;

use super::grid::{Grid, PerNode};
use super::outward::sweep_outwards;
use super::table::{Kernel, LaneTable, SweepLimits};
use super::*;
use crate::Deadline;
use crate::problem::generator::{Landscape, Recipe};
use crate::problem::samples::seeded;
use crate::problem::{Cakes, Cell, Direction, Instance, Terrain, Time, step_time};

/// Relaxes every step until nothing changes. Indexed by `Cell::row_major`.
fn naive_times(terrain: &Terrain, source: Cell, cakes: Cakes) -> Vec<Time> {
    let at = |cell: Cell| cell.row_major(terrain.size());
    let mut times = vec![Time::MAX / 2; terrain.size().pow(2)];
    times[at(source)] = 0;
    loop {
        let before = times.clone();
        for cell in terrain.cells() {
            for next in Direction::ALL.into_iter().filter_map(|way| terrain.neighbour(cell, way)) {
                let climb = terrain.height(cell).abs_diff(terrain.height(next));
                times[at(next)] = times[at(next)].min(times[at(cell)] + step_time(climb, cakes));
            }
        }
        if times == before {
            return times;
        }
    }
}

fn maps(largest: usize) -> impl Strategy<Value = Instance> {
    let terrains = prop::sample::select(Landscape::ALL);
    (3..=largest, terrains, any::<usize>(), any::<u64>()).prop_map(
        |(size, terrain, shops, seed)| {
            Recipe::new(size, 6, 1 + shops % size).terrain(terrain).seed(seed).generate().unwrap()
        },
    )
}

fn loads() -> impl Strategy<Value = Cakes> {
    prop_oneof![Just(0_u32), 1..12_u32, 12..300_u32, 300..9_000_u32]
}

/// Where `steps` lead from `cell`, and how long they take.
fn follow(terrain: &Terrain, cell: Cell, steps: &[Direction], cakes: Cakes) -> (Cell, Time) {
    steps.iter().fold((cell, 0), |(cell, time), &step| {
        let next = terrain.neighbour(cell, step).unwrap();
        (next, time + step_time(terrain.height(cell).abs_diff(terrain.height(next)), cakes))
    })
}

const FULL_ATLAS: AtlasLimits =
    AtlasLimits { horizon: 1_000_000_000, max_routes: usize::MAX, soft_max_routes: usize::MAX };

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_reused_dijkstra_agrees_with_the_naive_search(
        map in maps(24),
        loads in prop::collection::vec(prop_oneof![4 => loads(), 1 => Just(200_000), 1 => Just(10_000_000)], 4),
    ) {
        let terrain = map.terrain();
        let mut search = Dijkstra::new(terrain);
        for (party, cakes) in map.parties().iter().zip(loads) {
            search.run(party.cell, cakes);
            let times: Vec<Time> = terrain.cells().map(|cell| search.time_to(cell)).collect();
            prop_assert_eq!(times, naive_times(terrain, party.cell, cakes));
        }
    }

    #[test]
    fn a_sweep_is_exact_or_says_that_its_corrections_did_not_fit(map in maps(24), cakes in loads()) {
        let (terrain, grid) = (map.terrain(), Grid::new(map.terrain()));
        let steps = std::array::from_fn(|climb| step_time(climb as u8, cakes));
        let (expected, ample) = (naive_times(terrain, map.home(), cakes), 1 << 20);
        let mut times = PerNode::filled(0);
        for capacity in [0, 30, 300, ample] {
            let is_exact = sweep_outwards(&grid, grid.node(map.home()), &steps, &mut times, &mut vec![0; capacity]);
            let found: Vec<Time> = terrain.cells().map(|cell| times[grid.node(cell)]).collect();
            prop_assert!(if is_exact { found == expected } else { capacity < ample }, "capacity {}", capacity);
        }
    }

    #[test]
    fn vector_code_portable_code_the_tree_sweep_and_the_queue_fill_the_same_table(map in maps(36)) {
        let (terrain, grid) = (map.terrain(), Arc::new(Grid::new(map.terrain())));
        let sources: Vec<Node> = map.shops().iter().map(|&shop| grid.node(shop)).collect();
        let naive: Vec<_> = map.shops().iter().step_by(5).map(|&shop| naive_times(terrain, shop, 0)).collect();
        for kernel in [Kernel::Detected, Kernel::Portable] {
            for (raster, tree) in [(999, 0), (0, 999), (1, 1)] {
                let table = TimeTable::filled_by(&grid, &sources, kernel, SweepLimits { raster, tree }, |_| ());
                for (shop, expected) in (0..).step_by(5).zip(&naive) {
                    let times: Vec<Time> = terrain.cells().map(|cell| table.time(shop, cell)).collect();
                    prop_assert_eq!(&times, expected, "{:?} with {} and {} iterations", kernel, raster, tree);
                }
            }
        }
    }

    #[test]
    fn a_loaded_table_agrees_with_the_naive_search(map in maps(20), load in 1..=1024_u32) {
        let (terrain, grid) = (map.terrain(), Arc::new(Grid::new(map.terrain())));
        let table = LaneTable::new(&grid, &[grid.node(map.home())], load);
        let times: Vec<Time> = terrain.cells().map(|cell| table.time_at(0, grid.node(cell))).collect();
        prop_assert_eq!(times, naive_times(terrain, map.home(), load));
    }

    #[test]
    fn a_table_numbers_its_sources_as_they_were_listed(map in maps(70)) {
        let table = TimeTable::new(map.terrain(), map.shops());
        let mut search = Dijkstra::new(map.terrain());
        search.run(map.home(), 0);
        for (source, &shop) in map.shops().iter().enumerate() {
            prop_assert_eq!(table.time(source, map.home()), search.time_to(shop));
        }
    }

    #[test]
    fn estimates_enclose_the_time_that_a_search_then_finds(
        map in maps(16),
        loads in prop::collection::vec(loads(), 8),
    ) {
        let router = Router::new(map.terrain(), map.shops());
        for (turn, load) in loads.into_iter().enumerate() {
            let naive = naive_times(map.terrain(), map.home(), load);
            for (cell, time) in map.terrain().cells().zip(naive) {
                let (from, to) = (router.grid().node(map.home()), router.grid().node(cell));
                let trip = Trip { from, to, load };
                let range = router.trips().estimate(trip);
                prop_assert!((range.least..=range.most).contains(&time), "{:?} {}", range, time);
                prop_assert!(router.trips().ideal_route(from, to).time(load) <= time);
                if time > 0 {
                    prop_assert_eq!(router.trips().time(trip, time - 1), None);
                }
                if turn % 2 == 0 {
                    prop_assert_eq!(router.time(map.home(), cell, load), Some(time));
                }
            }
        }
    }

    #[test]
    fn no_walk_from_a_region_is_faster_than_its_estimate(map in maps(20), stride in 1..9_usize) {
        let router = Router::new(map.terrain(), map.shops());
        let cells: Vec<Node> = router.grid().nodes().step_by(stride).collect();
        router.place_landmarks(&cells);
        let regions = router.trips().regions(&cells);
        let estimator = router.trips().region_estimator(&regions, router.grid().node(map.home()));
        let naive = naive_times(map.terrain(), map.home(), 0);
        for node in cells {
            let time = naive[router.grid().cell(node).row_major(map.terrain().size())];
            prop_assert_eq!(regions.around(node).last(), Some(Regions::ROOT));
            prop_assert!(regions.around(node).all(|region| estimator.min_time(region) <= time));
        }
    }

    #[test]
    fn the_atlas_serves_every_load_as_fast_as_any_shop_can(map in maps(14), heavy in 150..8_000_u32) {
        let router = Router::new(map.terrain(), map.shops());
        let (atlas, table) = (router.atlas(FULL_ATLAS, Deadline::NEVER), router.shop_table());
        prop_assert_eq!(atlas.lightest_exact(), 1);
        let mut search = Dijkstra::new(map.terrain());
        for load in (1..150).chain([heavy]) {
            for &shop in router.shops() {
                search.run_from(shop, load);
                for cell in map.terrain().cells() {
                    let serving = atlas.to(router.grid().node(cell)).filter(|r| load <= r.heaviest());
                    let best = serving.map(|r| table.time_at(r.shop(), shop) + r.time(load)).min();
                    let time = search.time_to(cell);
                    let is_served = best.is_some_and(|best| best <= time);
                    prop_assert!(is_served || time >= FULL_ATLAS.horizon, "{} {}", cell, load);
                }
            }
        }
    }

    #[test]
    fn the_heaviest_load_within_a_time_is_the_last_that_fits(map in maps(14), time in 0..200_000_u64) {
        let router = Router::new(map.terrain(), map.shops());
        let atlas = router.atlas(FULL_ATLAS, Deadline::NEVER);
        for routes in map.parties().iter().flat_map(|party| atlas.to(router.grid().node(party.cell))) {
            let fitting = (0..=routes.heaviest().min(500)).rfind(|&load| routes.time(load) <= time);
            prop_assert_eq!(routes.heaviest_within(time), fitting);
        }
    }

    #[test]
    fn a_traced_way_arrives_in_its_time(map in maps(40), load in loads(), spare in 0..20_000_u64) {
        let router = Router::new(map.terrain(), map.shops());
        router.atlas(FULL_ATLAS, Deadline::NEVER);
        let cells = [map.home(), map.shops()[0], map.parties()[0].cell, map.parties()[1].cell];
        let mut steps = Vec::new();
        for (from, to) in cells.into_iter().flat_map(|from| cells.map(|to| (from, to))) {
            let trip = Trip { from: router.grid().node(from), to: router.grid().node(to), load };
            let way = router.find_path(trip, spare, true).unwrap();
            router.trace(way, &mut steps);
            prop_assert_eq!(follow(map.terrain(), from, &steps, load), (to, way.time));
        }
    }
}

#[test]
fn a_load_that_exceeds_the_time_limit_has_no_time() {
    let map = Recipe::new(3, 1, 1).terrain(Landscape::Flat).generate().unwrap();
    let router = Router::new(map.terrain(), map.shops());
    let [corner, next, far] = [0, 1, 2].map(|column| Cell { row: 0, column });
    assert_eq!(router.time(corner, next, 99_999), Some(9_999_800_002));
    assert_eq!(router.time(corner, far, 99_999), None);
    assert_eq!(router.time(corner, next, Cakes::MAX), None);
    assert_eq!(router.time(corner, corner, Cakes::MAX), Some(0));
}

#[test]
fn an_atlas_with_no_time_still_has_a_real_route_to_every_cell() {
    let map = Recipe::new(60, 1, 1).generate().unwrap();
    let router = Router::new(map.terrain(), map.shops());
    let atlas = router.atlas(FULL_ATLAS, Deadline::after(std::time::Duration::ZERO));
    assert!(atlas.lightest_exact() > 8);
    let mut steps = Vec::new();
    for cell in map.terrain().cells().step_by(37) {
        let trip = Trip { from: router.shops()[0], to: router.grid().node(cell), load: 4 };
        let way = router.find_path(trip, Time::MAX, false).unwrap();
        router.trace(way, &mut steps);
        assert_eq!(follow(map.terrain(), map.shops()[0], &steps, 4), (cell, way.time));
        assert_eq!(atlas.between(0, trip.to, 4).map(|route| route.time(4)), Some(way.time));
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn next_hops_lead_from_any_cell_to_each_shop_in_its_time(map in maps(40)) {
        let router = Router::new(map.terrain(), map.shops());
        let mut steps = Vec::new();
        for &shop in map.shops() {
            for from in map.terrain().cells().step_by(29) {
                let trip = Trip { from: router.grid().node(from), to: router.grid().node(shop), load: 0 };
                let way = router.find_path(trip, 0, false).unwrap();
                router.trace(way, &mut steps);
                prop_assert_eq!(follow(map.terrain(), from, &steps, 0), (shop, way.time));
            }
        }
    }
}

#[test]
fn a_table_keeps_times_that_differ_by_more_than_16_bits() {
    let heights =
        (0..20 * 20).map(|cell| (cell / 20 + cell % 20) % 2 * 99).map(|height| height as u8);
    let terrain = Terrain::new(20, heights.collect());
    let sources = [0, 19].map(|corner| Cell { row: corner, column: corner });
    let table = TimeTable::new(&terrain, &sources);
    let grid = Grid::new(&terrain);
    let [first, last] = sources.map(|cell| grid.node(cell));
    let far = 38 * step_time(99, 0);
    assert_eq!([0, 1].map(|source| table.time(source, sources[1])), [far, 0]);
    assert_eq!(
        [table.min_time(first, last), table.longest_time(), table.nearest_time(last)],
        [far, far, 0]
    );
}
