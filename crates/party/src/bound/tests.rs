//! Compares the bound with the brute-force optimum. `search` tests rounds with small budgets.

use proptest::prelude::*;

use super::*;
use crate::problem::check;
use crate::problem::samples::{sample, seeded};
use crate::search::oracle::{optimum, small_instances, uneven_instances};

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn the_bound_and_its_schedule_equal_the_optimum_and_the_coarse_bound_is_no_lower(
        instance in prop_oneof![3 => small_instances(), 1 => uneven_instances()],
    ) {
        let optimum = optimum(&instance);
        let found = bound_and_schedule(&instance, Deadline::NEVER);
        let score = found.schedule.map_or(0, |text| check(&instance, text.as_bytes()).unwrap());
        prop_assert_eq!((found.bound, score, found.is_cut_short), (optimum, optimum, false), "{}", instance);
        prop_assert!(coarse_bound(&instance) >= optimum, "{}", instance);
    }
}

#[test]
fn a_bound_with_no_time_is_looser_and_still_sound() {
    let hurried = bound_and_schedule(&sample(1), Deadline::after(Duration::ZERO));
    assert_eq!(upper_bound(&sample(1), Deadline::NEVER), 9300);
    assert!(hurried.is_cut_short && (9301..20 * 9300).contains(&hurried.bound));
}
