//! Runs of `party` against a baseline and against their bounds.

use super::*;

fn verdict(ours: &str, theirs: &str) -> String {
    let fields = against_old(run("a", &[("new", ours), ("old", theirs)]));
    fields["baseline"][0]["verdict"].as_str().unwrap().to_owned()
}

#[test]
fn the_verdict_says_no_more_than_the_tests_show() {
    let nines = ["9"; 12].join(" ");
    for (ours, theirs, says) in [
        (
            "9 9 9 9 9 9",
            "4 4 4 4 4 4",
            "new is better than old by 75.000000 points. This is unlikely",
        ),
        ("4 4 4 4 4 4", "9 9 9 9 9 9", "new is worse than old by 75.000000 points"),
        ("9 9 9 9 9 4", "4 4 4 4 4 9", "50.000000 points ahead of old, but this could be chance"),
        ("9 9", "4 9", "They differ on 1 test, and a decision needs at least 6"),
        ("9 4", "4 9", "of new against old cancel out"),
        ("0 crash", "0 timeout", "ties with old on every test"),
        ("1 -", "- 1", "no finished test in common"),
        ("10 10 10 10 10 10 10 10 10 10 10 crash", &nines, "new is better"),
        (&format!("{} crash", ["999"; 11].join(" ")), &["998"; 12].join(" "), "new usually wins"),
    ] {
        assert!(verdict(ours, theirs).contains(says), "{}", verdict(ours, theirs));
    }
}

#[test]
fn several_pairs_are_corrected_and_name_their_worst_tests() {
    let results = [("a", "9 9 9 9 9 9"), ("b", "0 1 2 3 crash 3"), ("base", "4 4 4 4 4 4")];
    let mut runs = vec![run("r", &results)];
    let scope = scope(&mut runs, "base");
    let analysis = analyse(&runs, &scope);
    let text = comparison(&analysis, false).text();
    assert!(
        has_line(&text, "a base 6 0 0 +75.000000 +75.000000 to +75.000000 0.0312 0.0625"),
        "{text}"
    );
    assert!(has_line(&text, "b party.05 crash 4 -25.000000"), "{text}");
    let worst: Vec<&str> = analysis.pairs[1].worst_tests.iter().map(|loss| &*loss.test).collect();
    assert_eq!(worst, ["party.05", "party.01", "party.02", "party.03", "party.04"]);
}

#[test]
fn runs_are_compared_on_the_tests_that_they_share_by_content() {
    let other = fixtures::with_manifest(&run("b", &[("dp", "1 2 3")]), |manifest| {
        for (test, content) in manifest.tests.iter_mut().zip([1, 7, 0]) {
            test.hash = fixtures::test(content).hash;
        }
    });
    let text = text(&[run("a", &[("dp", "10 20 30")]), other], &Scope::default());
    assert!(text.contains("compared on the 2 tests that they share"));
    assert!(has_line(&text, "test group N P K a/dp b/dp"), "{text}");
    assert!(has_line(&text, "party.01 1 10 100 1 10* 3"), "{text}");
    assert!(has_line(&text, "party.02 1 20 200 2 20* 1"), "{text}");
}

#[test]
fn a_baseline_run_pairs_solvers_by_name_and_new_solvers_with_its_leader() {
    let mut runs = vec![
        run("old", &[("greedy", "1"), ("dp", "5")]),
        run("new", &[("greedy", "2"), ("dp", "4"), ("beam", "9")]),
    ];
    let mut pairs = |baseline, solvers: &[&str]| {
        let solvers = solvers.iter().map(ToString::to_string).collect();
        let scope = Scope { solvers, ..scope(&mut runs, baseline) };
        let compared = analyse(&runs, &scope).pairs;
        let pairs = compared.iter().map(|pair| format!("{}:{}", pair.solver, pair.baseline));
        pairs.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(pairs("old", &[]), "new/beam:old/dp new/dp:old/dp new/greedy:old/greedy");
    assert_eq!(pairs("old", &["beam"]), "new/beam:old/dp");
    assert_eq!(pairs("dp", &["dp"]), "new/dp:old/dp");
    assert_eq!(pairs("new/greedy", &["beam"]), "new/beam:new/greedy");
}

#[test]
fn the_gate_fails_a_loss_over_the_threshold_and_an_unfinished_run() {
    let alarms = |new, threshold| alarms(run("a", &[("new", new), ("old", "9 9")]), threshold);
    assert!(alarms("4 9", 37.4).starts_with("REGRESSION: new is 37.500000 points behind old"));
    assert_eq!(alarms("4 9", 37.5), "");
    assert_eq!(alarms("9 9", 0.0), "");
    assert!(alarms("9 -", 50.0).starts_with("UNFINISHED"));
}

#[test]
fn points_against_the_bound_leave_out_tests_without_one() {
    let plain = [run("a", &[("dp", "49 7")])];
    let scope = Scope { against: Against::Bound, ..Scope::default() };
    assert!(refusal(&plain, &scope).starts_with("none of the tests has a bound"));
    let text = text(&[fixtures::with_bounds(&plain[0], &[99])], &scope);
    assert!(
        text.contains("49  25.000000") && text.contains("leaves out 1 test without a bound"),
        "{text}"
    );
}

#[test]
fn a_bound_of_zero_gives_no_nan() {
    let results = ["0", "crash", "-", "bad-input", "5"];
    for (ours, theirs) in results.iter().flat_map(|ours| results.map(|theirs| (*ours, theirs))) {
        let mut runs = vec![fixtures::with_bounds(&run("a", &[("x", ours), ("y", theirs)]), &[0])];
        let scope = scope(&mut runs, "y");
        let analysis = Analysis::new(&runs, &scope, &["group".parse().unwrap()]).unwrap();
        let text = comparison(&analysis, true).text();
        assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
        // JSON would turn a NaN into null.
        let json: Value = serde_json::from_str(&json_text(&analysis)).unwrap();
        assert!(json["leaderboard"][1]["points"].is_number());
        assert!(json["leaderboard"][1]["mean_cpu_ms"].is_number());
        assert_eq!(json["baseline"][0]["p_corrected"], 1.0);
        assert_eq!(json["baseline"][0]["mean_difference"].is_null(), ours == "-" || theirs == "-");
    }
}

#[test]
fn rounding_errors_break_no_tie() {
    let on_tests = |first: &str, second: &str| [[first; 30], [second; 30]].concat().join(" ");
    // Under `rank`, 100 - 66.7 and 66.7 - 33.3 round differently. So do 0.3 - 0.2 and 0.2 - 0.1.
    for (rule, [low, middle, high]) in
        [(PointsRule::Rank, ["1", "2", "3"]), (PointsRule::Sum, ["0.1", "0.2", "0.3"])]
    {
        let [old, new, other] =
            [(middle, middle), (high, low), (low, high)].map(|(a, b)| on_tests(a, b));
        let json = against_old(custom(
            "a",
            Goal::Max,
            rule,
            &[("old", &old), ("new", &new), ("other", &other)],
        ));
        let pair = &json["baseline"][0];
        assert_eq!([&pair["p_value"], &pair["mean_difference"]], [1.0, 0.0], "{pair}");
        assert!(
            rule == PointsRule::Sum || json["leaderboard"][2]["rank"] == 1,
            "{}",
            json["leaderboard"]
        );
    }
}
