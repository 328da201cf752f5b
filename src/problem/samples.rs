//! Small instances for unit tests.

use super::Instance;

/// The statement's two examples (optima 9300 and 367), then a 3 × 3 map with touching parties and
/// one of length zero (optimum 42).
pub(crate) const TEXTS: [&str; 3] = [
    include_str!("../../suites/samples/party.01.in"),
    include_str!("../../suites/samples/party.02.in"),
    include_str!("../../tests/data/party.03.in"),
];

/// Sample 1, 2 or 3.
pub(crate) fn sample(number: usize) -> Instance {
    Instance::parse(TEXTS[number - 1].as_bytes()).unwrap()
}
