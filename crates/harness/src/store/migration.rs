//! Defaults for the fields that format 1 lacks. That format had only one problem, so its files name
//! none.
//!
//! These are facts about stored files, and never change.

use std::sync::LazyLock;

use super::document::{FIRST_FORMAT, SECOND_FORMAT};
use crate::judge::Rules;
use crate::suite::Test;

static FIRST_RULES: LazyLock<Rules> = LazyLock::new(|| {
    serde_json::from_slice(include_bytes!("format_1_problem.json"))
        .expect("the committed rules parse")
});

/// The problem of a manifest that names none.
pub(crate) fn first_rules() -> Rules {
    FIRST_RULES.clone()
}

/// The format of a manifest with these rules. A release that reads only format 1 would mistake any other
/// problem for `party`, so other problems get a format that it rejects.
pub(crate) fn format_for(rules: &Rules) -> u32 {
    if rules.problem_id() == FIRST_RULES.problem_id() { FIRST_FORMAT } else { SECOND_FORMAT }
}

/// Gives the tests of a format 1 manifest the weights that its shards were divided by.
pub(super) fn add_weights(tests: &mut [Test]) {
    for test in tests.iter_mut().filter(|test| test.weight == 0) {
        let number = |key| test.attributes.as_ref()?.get(key)?.as_u64();
        if let [Some(n), Some(p), Some(k)] = ["n", "p", "k"].map(number) {
            test.weight = 200 * p + n * n * (k + 10);
        }
    }
}
