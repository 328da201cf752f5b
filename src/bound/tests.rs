//! The bound against the brute-force optimum.

use proptest::prelude::*;

use super::*;
use crate::problem::samples::seeded;
use crate::search::oracle::{optimum, small_instances};

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_bound_is_under_the_optimum_and_the_full_one_equals_it(instance in small_instances()) {
        let optimum = optimum(&instance);
        prop_assert_eq!(upper_bound(&instance, Deadline::NEVER), optimum, "{}", instance);
        for rounds in [&[][..], &[0], &[20_000]] {
            prop_assert!(bound_with(&instance, rounds, Deadline::NEVER) >= optimum, "{}", instance);
        }
    }
}
