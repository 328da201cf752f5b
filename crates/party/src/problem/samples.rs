//! What unit tests share: small instances, and seeded property tests.

use proptest::test_runner::{Config, RngSeed};

use super::Instance;

/// The statement's two examples (optima 9300 and 367), then a 3 × 3 map with touching parties and
/// one of length zero (optimum 42).
pub const TEXTS: [&str; 3] = [
    include_str!("../../../../suites/samples/party.01.in"),
    include_str!("../../../../suites/samples/party.02.in"),
    include_str!("../../../../tests/data/party.03.in"),
];

/// Sample 1, 2 or 3.
pub fn sample(number: usize) -> Instance {
    Instance::parse(TEXTS[number - 1].as_bytes()).unwrap()
}

/// Runs a property test on the same `cases` every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
