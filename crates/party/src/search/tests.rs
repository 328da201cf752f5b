//! Compares passes with the brute-force optimum, on budgets so small that every pruning rule runs.

use proptest::prelude::*;
use proptest::sample::select;

use super::oracle::{optimum, small_instances, uneven_instances};
use super::work::Budget;
use super::*;
use crate::Deadline;
use crate::plan::Plan;
use crate::problem::samples::seeded;
use crate::problem::{Instance, Score, check};
use crate::routing::Router;

const FULL_ATLAS: usize = usize::MAX;
const AMPLE: Budget = Budget { work: budgets::UNLIMITED, margin: 0, is_exhaustive: true };

fn ample_round(mode: Mode) -> Round {
    let (width, max_labels) = (usize::MAX, usize::MAX / 2);
    Round { mode, backward: AMPLE, forward: AMPLE, scanning: AMPLE.work, width, max_labels }
}

fn starved_budgets() -> impl Strategy<Value = Budget> {
    (select(&[0, 2_000, 20_000, 200_000][..]), select(&[0, 1, 8][..]))
        .prop_map(|(work, margin)| Budget { work, margin, is_exhaustive: false })
}

prop_compose! {
    fn starved_rounds()(
        mode in select(&[Mode::Restricted, Mode::Optimistic, Mode::Relaxed, Mode::Relaxed][..]),
        (backward, forward) in (starved_budgets(), starved_budgets()),
        scanning in select(&[0, 3_000, 30_000, 300_000, AMPLE.work][..]),
        width in select(&[1, 2, 99][..]),
        max_labels in select(&[5, 9_999][..]),
    ) -> Round {
        Round { mode, backward, forward, scanning, width, max_labels }
    }
}

/// Runs `rounds`, checks each schedule, and returns the best score and the bound after each round.
fn run(instance: &Instance, routes: usize, rounds: &[Round]) -> Vec<(Score, Option<Score>)> {
    let router = Router::new(instance.terrain(), instance.shops());
    let mut dag = EventDag::new(instance, &router, routes..routes, Deadline::NEVER);
    dag.max_linear_scan = 2;
    let mut search = Rounds::start(&dag, Deadline::NEVER);
    let run_one = |&round: &Round| {
        search.run(round);
        let text = Plan::of(&dag, search.best()).text(instance, &router, Deadline::NEVER);
        assert!(check(instance, text.as_bytes()).unwrap() >= search.best().score(), "{instance}");
        (search.best().score(), search.bound())
    };
    rounds.iter().map(run_one).collect()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn starved_rounds_enclose_the_optimum_and_an_ample_one_then_meets_it(
        instance in prop_oneof![small_instances(), uneven_instances()],
        mut rounds in prop::collection::vec(starved_rounds(), 1..4),
        last in select(&[Mode::Optimistic, Mode::Relaxed][..]),
        routes in prop_oneof![3 => Just(FULL_ATLAS), 1 => 0..60_usize],
    ) {
        let optimum = optimum(&instance);
        rounds.push(ample_round(last));
        let results = run(&instance, routes, &rounds);
        prop_assert!(results.is_sorted_by_key(|&(score, _)| score));
        for (round, &(score, bound)) in rounds.iter().zip(&results) {
            prop_assert!((score..=bound.unwrap_or(Score::MAX)).contains(&optimum), "{}", instance);
            prop_assert!(bound.is_some() || round.mode != Mode::Relaxed || routes != FULL_ATLAS);
        }
        prop_assert_eq!(results.last(), Some(&(optimum, Some(optimum))), "{}", instance);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn an_ample_restricted_round_is_exact_even_if_the_atlas_is_cut_short(
        instance in prop_oneof![small_instances(), uneven_instances()],
        routes in 0..60_usize,
    ) {
        let results = run(&instance, routes, &[ample_round(Mode::Restricted)]);
        prop_assert_eq!(results, [(optimum(&instance), None)], "{}", instance);
    }

    #[test]
    fn a_round_that_runs_out_of_work_loses_no_score_and_gives_no_bound(
        instance in uneven_instances(),
        share in 0..9_u64,
    ) {
        let router = Router::new(instance.terrain(), instance.shops());
        let dag = EventDag::new(&instance, &router, FULL_ATLAS..FULL_ATLAS, Deadline::NEVER);
        let mut search = Rounds::start(&dag, Deadline::NEVER);
        let first = search.best().score();
        search.set_limit(Limit { work: 20_000 * share, deadline: Deadline::NEVER });
        search.run(ample_round(Mode::Relaxed));
        let text = Plan::of(&dag, search.best()).text(&instance, &router, Deadline::NEVER);
        prop_assert!((first..=check(&instance, text.as_bytes()).unwrap()).contains(&search.best().score()));
        prop_assert_eq!(search.bound().is_none(), search.is_unfinished());
    }
}
