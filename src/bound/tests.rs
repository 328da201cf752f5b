//! The bound against the brute-force optimum.

use proptest::prelude::*;

use super::*;
use crate::problem::samples::{sample, seeded};
use crate::search::oracle::{optimum, small_instances};

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_bound_is_under_the_optimum_and_the_full_one_equals_it(instance in small_instances()) {
        let optimum = optimum(&instance);
        prop_assert_eq!(upper_bound(&instance, Deadline::NEVER), optimum, "{}", instance);
        // Starved of searches or of labels, a round assumes nearly everything.
        let round = |work, margin| [Budget { work, margin, tries_all: false }];
        for (rounds, width) in [(&[][..], 1), (&round(0, 0), 99), (&round(0, 9), 1), (&round(9_999, 0), 2)] {
            let bound = bound_with(&instance, rounds, width, Deadline::NEVER);
            prop_assert!(bound >= optimum, "{} with {:?}\n{}", bound, rounds, instance);
        }
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_pass_that_stops_at_any_party_leaves_a_sound_bound(instance in small_instances()) {
        let optimum = optimum(&instance);
        let router = Router::new(instance.terrain(), instance.shops());
        let whole = Agenda::new(&instance, &router, MOST_ROUTES, Deadline::NEVER);
        let pass = ForwardPass { carries: true, width: 99, mode: Mode::Relaxed, ..ForwardPass::EMPTY_HANDED };
        for visited in 1..whole.events.len() {
            let tree = pass.run_while(&whole, |event| event < visited);
            prop_assert_eq!(tree.events_visited(), visited);
            prop_assert!(bound_of_unfinished(&whole, &tree) >= optimum, "{}", instance);
        }
    }
}

#[test]
fn a_bound_with_no_time_is_looser_and_still_sound() {
    let hurried = upper_bound(&sample(1), Deadline::after(Duration::ZERO));
    assert_eq!(upper_bound(&sample(1), Deadline::NEVER), 9300);
    assert!(hurried > 9300);
}
