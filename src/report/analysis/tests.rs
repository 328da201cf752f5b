use serde_json::Value;

use super::*;
use crate::harness::store::Store;
use crate::report::baseline::Baseline;
use crate::report::comparison::Against;
use crate::report::fixtures::{self, has_line, run};

fn scope(runs: &mut Vec<Run>, baseline: &str) -> Scope {
    let no_store = tempfile::tempdir().unwrap();
    let baseline = Baseline::find(baseline, runs, &Store::at(no_store.path())).unwrap();
    Scope { baseline: Some(baseline), ..Scope::default() }
}

fn text(runs: &[Run], scope: &Scope) -> String {
    Analysis::new(runs, scope, Vec::new()).unwrap().document(false).text()
}

fn verdict(ours: &str, theirs: &str) -> String {
    let mut runs = vec![run("a", &[("new", ours), ("old", theirs)])];
    let scope = scope(&mut runs, "old");
    Analysis::new(&runs, &scope, Vec::new()).unwrap().duels.remove(0).verdict
}

#[test]
fn the_verdict_says_no_more_than_the_tests_show() {
    let nines = ["9"; 12].join(" ");
    for (ours, theirs, says) in [
        (
            "9 9 9 9 9 9",
            "4 4 4 4 4 4",
            "new is better than old by 75.000000 points, and that is unlikely",
        ),
        ("4 4 4 4 4 4", "9 9 9 9 9 9", "new is worse than old by 75.000000 points"),
        ("9 9 9 9 9 4", "4 4 4 4 4 9", "50.000000 points ahead of old, but that could be luck"),
        ("9 9", "4 9", "they differ on only 1 test, too few"),
        ("9 4", "4 9", "level with old"),
        ("0 crash", "0 timeout", "ties with old on every test"),
        ("1 -", "- 1", "no finished test in common"),
        ("10 10 10 10 10 10 10 10 10 10 10 crash", &nines, "new is better"),
        (&format!("{} crash", ["999"; 11].join(" ")), &["998"; 12].join(" "), "new usually wins"),
    ] {
        assert!(verdict(ours, theirs).contains(says), "{}", verdict(ours, theirs));
    }
}

#[test]
fn several_duels_are_corrected_and_name_their_worst_tests() {
    let results = [("a", "9 9 9 9 9 9"), ("b", "0 1 2 3 crash 3"), ("base", "4 4 4 4 4 4")];
    let mut runs = vec![run("r", &results)];
    let scope = scope(&mut runs, "base");
    let analysis = Analysis::new(&runs, &scope, Vec::new()).unwrap();
    let text = analysis.document(false).text();
    assert!(
        has_line(&text, "a base 6 0 0 +75.000000 +75.000000 to +75.000000 0.0312 0.0625"),
        "{text}"
    );
    assert!(has_line(&text, "b party.05 crash 4 -25.000000"), "{text}");
    let worst: Vec<&str> = analysis.duels[1].worst_tests.iter().map(|loss| &*loss.test).collect();
    assert_eq!(worst, ["party.05", "party.01", "party.02", "party.03", "party.04"]);
}

#[test]
fn runs_are_compared_on_the_tests_that_they_share_by_content() {
    let other = run("b", &[("dp", "1 2 3")]);
    let mut manifest = other.manifest().clone();
    manifest.tests[0].hash = fixtures::test(1).hash;
    manifest.tests[1].hash = fixtures::test(7).hash;
    manifest.tests[2].hash = fixtures::test(0).hash;
    let records = other.records().map(|(_, record)| record.clone()).collect();
    let runs =
        [run("a", &[("dp", "10 20 30")]), Run::new("b".into(), manifest, records, Vec::new())];
    let text = Analysis::new(&runs, &Scope::default(), Vec::new()).unwrap().document(true).text();
    assert!(text.contains("compared on the 2 tests that they share"));
    assert!(has_line(&text, "test group N P K a/dp b/dp"), "{text}");
    assert!(has_line(&text, "party.01 1 10 100 1 10* 3"), "{text}");
    assert!(has_line(&text, "party.02 1 20 200 2 20* 1"), "{text}");
}

#[test]
fn a_baseline_run_pairs_namesakes_and_gives_newcomers_its_leader() {
    let mut runs = vec![
        run("old", &[("greedy", "1"), ("dp", "5")]),
        run("new", &[("greedy", "2"), ("dp", "4"), ("beam", "9")]),
    ];
    let mut pairs = |baseline, strategies: &[&str]| {
        let strategies = strategies.iter().map(ToString::to_string).collect();
        let scope = Scope { strategies, ..scope(&mut runs, baseline) };
        let duels = Analysis::new(&runs, &scope, Vec::new()).unwrap().duels;
        let pairs = duels.iter().map(|duel| format!("{}:{}", duel.strategy, duel.baseline));
        pairs.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(pairs("old", &[]), "new/beam:old/dp new/dp:old/dp new/greedy:old/greedy");
    assert_eq!(pairs("old", &["beam"]), "new/beam:old/dp");
    assert_eq!(pairs("dp", &["dp"]), "new/dp:old/dp");
    assert_eq!(pairs("new/greedy", &["beam"]), "new/beam:new/greedy");
}

#[test]
fn the_gate_fails_a_loss_over_the_threshold_and_an_unfinished_run() {
    let alarms = |results, threshold| {
        let mut runs = vec![run("a", &[("new", results), ("old", "9 9")])];
        let scope = scope(&mut runs, "old");
        let mut analysis = Analysis::new(&runs, &scope, Vec::new()).unwrap();
        analysis.gate(threshold);
        analysis.alarms().concat()
    };
    assert!(alarms("4 9", 37.4).starts_with("REGRESSION: new is 37.500000 points behind old"));
    assert_eq!(alarms("4 9", 37.5), "");
    assert_eq!(alarms("9 9", 0.0), "");
    assert!(alarms("9 -", 50.0).starts_with("UNFINISHED"));
}

#[test]
fn points_against_the_bound_leave_out_tests_without_one() {
    let plain = [run("a", &[("dp", "49 7")])];
    let scope = Scope { against: Against::Bound, ..Scope::default() };
    assert!(matches!(Analysis::new(&plain, &scope, Vec::new()), Err(CompareError::NoBounds)));
    let text = text(&[fixtures::with_bounds(&plain[0], &[99])], &scope);
    assert!(
        text.contains("dp        25.000000") && text.contains("want of a bound: 1 test"),
        "{text}"
    );
}

#[test]
fn nothing_gives_nan() {
    let results = ["0", "crash", "-", "bad-input", "5"];
    for (ours, theirs) in results.iter().flat_map(|ours| results.map(|theirs| (*ours, theirs))) {
        let mut runs = vec![fixtures::with_bounds(&run("a", &[("x", ours), ("y", theirs)]), &[0])];
        let scope = scope(&mut runs, "y");
        let analysis = Analysis::new(&runs, &scope, vec![Grouping::BY_GROUP]).unwrap();
        let text = analysis.document(true).text();
        assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
        // JSON would turn a NaN into null.
        let json: Value = serde_json::from_str(&analysis.json().unwrap()).unwrap();
        assert!(json["leaderboard"][1]["points"].is_number());
        assert!(json["leaderboard"][1]["mean_cpu_ms"].is_number());
        assert_eq!(json["baseline"][0]["p_corrected"], 1.0);
        assert_eq!(json["baseline"][0]["mean_difference"].is_null(), ours == "-" || theirs == "-");
    }
}
