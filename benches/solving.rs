//! Parsing, checking and each strategy on the largest map, and how their time grows with P.

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use party_bench::Deadline;
use party_bench::problem::generator::Recipe;
use party_bench::problem::{Instance, check};
use party_bench::strategies::Registry;

/// The largest map and the most shops, with one party every 10 000 units of time at any P.
fn instance(parties: usize) -> Instance {
    let recipe = Recipe::new(200, parties, 200).horizon(parties as u64 * 10_000).seed(1);
    recipe.generate().expect("within the limits")
}

fn rules(criterion: &mut Criterion) {
    let instance = instance(100_000);
    let text = instance.to_string();
    let beam = Registry::builtin().configure("beam").expect("built in");
    let schedule = beam.schedule(&instance, Deadline::NEVER);

    let mut group = criterion.benchmark_group("rules");
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("parse", |bencher| {
        bencher.iter(|| Instance::parse(text.as_bytes()).expect("legal"))
    });
    group.throughput(Throughput::Bytes(schedule.len() as u64));
    group.bench_function("check", |bencher| {
        bencher.iter(|| check(&instance, schedule.as_bytes()).expect("valid"))
    });
    group.finish();
}

fn strategies(criterion: &mut Criterion) {
    let registry = Registry::builtin();
    let instances = [10_000, 100_000].map(instance);
    for strategy in registry.iter() {
        let strategy = registry.configure(strategy.name()).expect("registered");
        let mut group = criterion.benchmark_group(format!("strategy/{}", strategy.name()));
        group.sampling_mode(SamplingMode::Flat).measurement_time(Duration::from_secs(8));
        for instance in &instances {
            group.bench_function(format!("{}_parties", instance.parties().len()), |bencher| {
                bencher.iter(|| strategy.schedule(instance, Deadline::NEVER));
            });
        }
        group.finish();
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    targets = rules, strategies
}
criterion_main!(benches);
