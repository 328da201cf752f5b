//! Any goal, any rule for points, and any numbers for scores.

use serde_json::json;

use super::PointsRule::{Rank, Ratio, Squared, Sum};
use super::*;

const RULES: [PointsRule; 4] = [Ratio, Squared, Rank, Sum];

#[test]
fn where_lower_is_better_the_lowest_valid_score_is_the_best() {
    let results = [("high", "40 10"), ("low", "10 0.5"), ("broken", "crash 0.5")];
    let log = log(&custom("a", Goal::Min, Ratio, &results));
    let lines = [
        "Problem: tour",
        "Lower scores are better.",
        "test N high low broken",
        "party.01 10 40 10* crash",
        "party.02 20 10 0.5* 0.5*",
        "Points are the mean of top score / score * 100 over the tests.",
        "1 low 100.000000 10.5 2 1 0",
        "2 broken 50.000000 - 1 0 1",
        "3 high 15.000000 50 0 0 0",
        "strategy N 10 (1) N 20 (1)",
        "high 25.000000 5.000000",
    ];
    assert_lines(&log, &lines);
    assert!(log.contains("has no total"));
}

#[test]
fn a_failure_never_leads_under_any_rule() {
    for (goal, good, poor) in [(Goal::Min, "1", "900"), (Goal::Max, "-1", "-900")] {
        for rule in RULES {
            let [failing, old] = [format!("{good} timeout"), format!("{good} {poor}")];
            let fields = against_old(custom("a", goal, rule, &[("new", &failing), ("old", &old)]));
            assert_eq!(
                column(&fields["leaderboard"], "strategy"),
                json!(["old", "new"]),
                "{rule:?}"
            );
            assert_eq!(column(&fields["leaderboard"], "rank"), json!([1, 2]));
            assert_eq!(fields["leaderboard"][1]["total_score"], Value::Null);
            assert_eq!(column(&fields["tests"][1]["results"], "best"), json!([false, true]));
            assert_eq!(fields["tests"][1]["results"][0]["score"], Value::Null);
            assert_eq!(fields["baseline"][0]["losses"], 1);
        }
    }
}

#[test]
fn a_score_that_earns_nothing_still_ranks_ahead_of_a_failure() {
    for (goal, results) in [
        (Goal::Min, [("new", "crash"), ("old", "5"), ("top", "0")]),
        (Goal::Max, [("new", "crash"), ("old", "0"), ("top", "5")]),
    ] {
        let leaderboard = &against_old(custom("a", goal, Ratio, &results))["leaderboard"];
        assert_eq!(column(leaderboard, "strategy"), json!(["top", "old", "new"]));
        assert_eq!(column(leaderboard, "points"), json!([100.0, 0.0, 0.0]));
        assert_eq!(column(leaderboard, "rank"), json!([1, 2, 3]));
    }
}

#[test]
fn a_failed_repeat_does_not_lower_a_mean_that_should_be_low() {
    let run = custom("a", Goal::Min, Ratio, &[("new", "10/crash"), ("old", "20/21")]);
    assert_lines(&log(&run), &["party.01 10 (1 of 2) crash 20.50*"]);
    assert_eq!(column(&against_old(run)["tests"][0]["results"], "score"), json!([null, 20.5]));
}

#[test]
fn a_sum_that_lacks_a_score_ranks_by_what_it_lacks_and_then_by_the_rest() {
    let results = [
        ("worst", "crash crash 1"),
        ("poor", "crash 5 9"),
        ("new", "900 - 8"),
        ("old", "900 900 900"),
    ];
    let leaderboard = &against_old(custom("a", Goal::Min, Sum, &results))["leaderboard"];
    assert_eq!(column(leaderboard, "strategy"), json!(["old", "new", "poor", "worst"]));
    assert_eq!(column(leaderboard, "rank"), json!([1, 2, 3, 4]));
    assert_eq!(column(leaderboard, "points"), json!([2700, null, null, null]));
}

#[test]
fn an_unreadable_test_does_not_remove_any_total() {
    let run = custom("a", Goal::Min, Sum, &[("new", "3 bad-input"), ("old", "4 bad-input")]);
    let run =
        fixtures::with_manifest(&run, |manifest| manifest.tests[1].unreadable = Some("no".into()));
    assert_eq!(column(&against_old(run)["leaderboard"], "points"), json!([3, 4]));
}

#[test]
fn sums_are_compared_test_by_test_and_a_failure_is_a_loss_of_any_size() {
    let with = |new, old| custom("a", Goal::Min, Sum, &[("new", new), ("old", old)]);
    let pair = &against_old(with("100 500", "400 400"))["baseline"][0];
    assert_eq!(pair["mean_difference"], 100.0);
    assert!(pair["verdict"].as_str().unwrap().contains("100.000000 points per test ahead of old"));
    assert!(
        alarms(with("900 900", "400 400"), 499.0).contains("500.000000 points per test behind")
    );
    assert_eq!(alarms(with("900 900", "400 400"), 500.0), "");

    let pair = &against_old(with("1 crash", "400 400"))["baseline"][0];
    assert_eq!(
        [&pair["mean_difference"], &pair["worst_tests"][0]["difference"]],
        [&Value::Null; 2]
    );
    assert!(pair["verdict"].as_str().unwrap().contains("--points rank"));
    assert!(
        alarms(with("1 crash", "400 400"), 1e9).starts_with("REGRESSION: new failed on 1 test")
    );
    assert_eq!(alarms(with("400 400", "400 crash"), 0.0), "");
}

#[test]
fn integer_scores_keep_every_digit_in_every_view() {
    for stem in ["900719925474099", "12345678901234567890123456"] {
        let scores = [2, 3, 4].map(|last| format!("{stem}{last} {stem}{last}"));
        let results = [("old", &*scores[0]), ("new", &scores[1]), ("top", &scores[2])];
        let score = format!("{stem}3");
        let total = (2 * score.parse::<u128>().unwrap()).to_string();
        for rule in RULES {
            let mut runs = vec![custom("a", Goal::Max, rule, &results)];
            let scope = scope(&mut runs, "old");
            let analysis = analyse(&runs, &scope);
            assert!(analysis.pairs.iter().all(|pair| pair.wins == 2), "{stem} {rule:?}");
            assert_eq!(analysis.comparison.leaderboard()[0].label, "top");
            assert!(json_text(&analysis).contains(&format!("\"score\": {score},")));
            assert!(json_text(&analysis).contains(&format!("\"total_score\": {total},")));
            assert!(csv(&analysis, true).unwrap().contains(&format!(",ok,{score},")));
            assert!(csv(&analysis, false).unwrap().contains(&format!(",{total},")));
            for view in [log(&runs[0]), overview(&analysis, false, None).unwrap()] {
                assert!(view.contains(&score) && view.contains(&total), "{stem} {rule:?}");
            }
        }
    }
}

#[test]
fn real_scores_are_shown_as_the_judge_gave_them() {
    let log = log(&custom("a", Goal::Max, Sum, &[("new", "0.1 0.2 1234.56789012345678")]));
    assert_lines(&log, &["party.03 30 1234.567890123457", "1 new 1234.867890123 1234.867890123 0"]);
}

#[test]
fn a_meaningless_ratio_suggests_points_by_rank() {
    let says = |goal, rule, old| log(&custom("a", goal, rule, &[("new", "0 7"), ("old", old)]));
    let negative = "Score ratios are meaningless on 1 test with a negative score";
    assert!(says(Goal::Max, Ratio, "-1 5").contains(negative));
    assert!(says(Goal::Min, Squared, "-1 5").contains("--points rank"));
    assert!(says(Goal::Min, Ratio, "1 5").contains("meaningless on 1 test whose top score is 0"));
    for (goal, rule, old) in [
        (Goal::Max, Rank, "-1 5"),
        (Goal::Max, Ratio, "1 5"),
        (Goal::Min, Ratio, "0 5"),
        (Goal::Min, Squared, "1 5"),
    ] {
        assert!(!says(goal, rule, old).contains("meaningless"), "{goal} {rule:?} {old}");
    }
}

#[test]
fn no_view_of_any_results_has_a_nan_or_an_infinity() {
    let results = ["0", "-1", "5", "1e-300", "1.7e308", "-1.7e308", "crash", "-", "judge-error"];
    let pairs = results.iter().flat_map(|new| results.map(|old| (new, old)));
    for ((new, old), rule) in pairs.flat_map(|pair| RULES.map(|rule| (pair, rule))) {
        for goal in [Goal::Max, Goal::Min] {
            let [new, old] = [format!("{new} {new} 0"), format!("{old} {old} 0")];
            let mut runs = vec![custom("a", goal, rule, &[("new", &new), ("old", &old)])];
            let scope = scope(&mut runs, "old");
            let mut analysis = Analysis::new(&runs, &scope, &["N".parse().unwrap()]).unwrap();
            analysis.gate(0.0).unwrap();
            let text = comparison(&analysis, true).text();
            assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
            // JSON would hide a NaN as null.
            for result in analysis.comparison.results() {
                let share = result.points.and_then(|points| points.share());
                assert!(share.is_none_or(|share| (0.0..=100.0).contains(&share)), "{text}");
            }
            assert!((0.0..=1.0).contains(&analysis.pairs[0].p_corrected), "{text}");
        }
    }
}

#[test]
fn a_problem_without_attributes_has_no_columns_or_groups_for_them() {
    let run = custom("a", Goal::Max, Ratio, &[("new", "1 2")]);
    let runs = [fixtures::with_manifest(&run, |manifest| manifest.rules.attributes.clear())];
    let log = log(&runs[0]);
    assert!(has_line(&log, "test new") && !log.contains("Points by"), "{log}");
    let scope = Scope { filters: vec!["N>1".parse().unwrap()], ..Scope::default() };
    assert!(refusal(&runs, &scope).starts_with("the tests have no attribute `N`"));
}

#[test]
fn what_makes_no_sense_for_a_problem_is_refused() {
    let tour = |name, goal| custom(name, goal, Sum, &[("new", "1")]);
    let plain = Scope::default();
    let mixed = refusal(&[run("a", &[("dp", "1")]), tour("b", Goal::Max)], &plain);
    assert!(
        mixed.ends_with(
            "a is a run of `party` with goal max, but b is a run of `tour` with goal max"
        )
    );
    assert!(refusal(&[tour("a", Goal::Max), tour("b", Goal::Min)], &plain).contains("goal min"));
    let bound = Scope { against: Against::Bound, ..Scope::default() };
    let sum = Scope { points: Some(Sum), ..bound };
    assert!(refusal(&[run("a", &[("dp", "1")])], &sum).contains("--against does not work"));
}
