//! Compares our shortest-path search with a flat binary heap and three crates, at N = 200.

mod peers;

use std::time::Duration;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use party_bench::Deadline;
use party_bench::problem::generator::{Landscape, Recipe, Timing};
use party_bench::problem::{Cakes, Instance};
use party_bench::routing::{Dijkstra, TimeTable};
use party_bench::strategies::Registry;
use peers::{BinaryHeapSearch, Petgraph, RadixHeapSearch};

const TERRAINS: [(&str, Landscape); 6] = [
    ("noise", Landscape::Noise),
    ("hills", Landscape::Hills),
    ("gentle", Landscape::Gentle),
    ("walls", Landscape::Walls),
    ("maze", Landscape::Maze),
    ("snake", Landscape::Snake),
];

fn map(terrain: Landscape) -> Instance {
    Recipe::new(200, 1, 200).terrain(terrain).seed(1).generate().expect("within the limits")
}

fn one_source(criterion: &mut Criterion) {
    for (name, terrain) in TERRAINS {
        for cakes in [0, 10, 100, 5000] {
            compare_searches(
                criterion,
                &format!("one_source/{name}/{cakes}_cakes"),
                &map(terrain),
                cakes,
            );
        }
    }
}

fn compare_searches(criterion: &mut Criterion, name: &str, map: &Instance, cakes: Cakes) {
    let (terrain, source) = (map.terrain(), map.home());
    let mut ours = Dijkstra::new(terrain);
    let mut binary_heap = BinaryHeapSearch::new(terrain);
    let mut radix_heap = RadixHeapSearch::new(terrain);
    let petgraph = Petgraph::new(terrain);

    ours.run(source, cakes);
    binary_heap.run(source, cakes);
    radix_heap.run(source, cakes);
    let (by_pathfinding, by_petgraph) =
        (peers::pathfinding(terrain, source, cakes), petgraph.run(source, cakes));
    for cell in terrain.cells() {
        let theirs = [
            binary_heap.time_to(cell),
            radix_heap.time_to(cell),
            by_pathfinding(cell),
            by_petgraph(cell),
        ];
        assert_eq!(theirs, [ours.time_to(cell); 4], "{name} at {cell}");
    }

    // Use a different source each time, or the branch predictor would learn a single search.
    let mut sources = map.shops().iter().copied().cycle();
    let mut source = || sources.next().expect("there are shops");
    let mut group = criterion.benchmark_group(name);
    group.bench_function("ours", |bencher| bencher.iter(|| ours.run(source(), cakes)));
    group
        .bench_function("binary_heap", |bencher| bencher.iter(|| binary_heap.run(source(), cakes)));
    group.bench_function("radix_heap", |bencher| bencher.iter(|| radix_heap.run(source(), cakes)));
    if cakes == 0 {
        group.bench_function("pathfinding", |bencher| {
            bencher.iter(|| peers::pathfinding(terrain, source(), cakes))
        });
        group.bench_function("petgraph", |bencher| bencher.iter(|| petgraph.run(source(), cakes)));
    }
    group.finish();
}

fn shop_table(criterion: &mut Criterion) {
    for (name, terrain) in TERRAINS {
        let map = map(terrain);
        let (terrain, shops) = (map.terrain(), map.shops());
        let mut binary_heap = BinaryHeapSearch::new(terrain);
        let table = TimeTable::new(terrain, shops);
        for (index, &shop) in shops.iter().enumerate() {
            binary_heap.run(shop, 0);
            assert!(
                terrain.cells().all(|cell| table.time(index, cell) == binary_heap.time_to(cell))
            );
        }
        drop(table);

        let mut group = criterion.benchmark_group(format!("shop_table/{name}"));
        group
            .sample_size(10)
            .sampling_mode(SamplingMode::Flat)
            .measurement_time(Duration::from_secs(4));
        group.bench_function("ours", |bencher| bencher.iter(|| TimeTable::new(terrain, shops)));
        group.bench_function("binary_heap", |bencher| bencher.iter(|| binary_heap.table(shops)));
        group.finish();
    }
}

/// The atlas is private, so this times `dp` on a test with a single late party. On such a test, `dp`
/// does little except build the table and the atlas.
fn atlas(criterion: &mut Criterion) {
    let dp = Registry::builtin().configure("dp").expect("built in");
    let mut group = criterion.benchmark_group("table_and_atlas");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, terrain) in TERRAINS {
        for shops in [1, 200] {
            let recipe = Recipe::new(200, 1, shops).terrain(terrain).timing(Timing::Late);
            let map = recipe.generate().expect("within the limits");
            group.bench_function(format!("{name}/{shops}_shops"), |bencher| {
                bencher.iter(|| dp.schedule(&map, Deadline::NEVER));
            });
        }
    }
    group.finish();
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = one_source, shop_table, atlas
}
criterion_main!(benches);
