//! Every view warns about results that may mislead.

use harness::judge::Judging;
use serde_json::json;

use super::*;

/// Asserts that every view of `runs` contains `words` if `expected`, and otherwise that none does.
#[track_caller]
fn assert_views_say(runs: &[Run], words: &str, expected: bool) {
    let analysis = analyse(runs, &Scope::default());
    let mut views = vec![
        comparison(&analysis, false).text(),
        comparison(&analysis, false).markdown(),
        analysis.notes().concat(),
        json_text(&analysis),
        overview(&analysis, false, None).unwrap(),
    ];
    if let [run] = runs {
        views.extend([log(run), summary(run), warnings(run).concat()]);
    }
    for (index, view) in views.iter().enumerate() {
        assert_eq!(view.contains(words), expected, "{words} in view {index}:\n{view}");
    }
}

fn sound(name: &str) -> Run {
    let run = custom(name, Goal::Max, PointsRule::Ratio, &[("new", "1 2 3")]);
    fixtures::with_manifest(&run, |manifest| manifest.date += name)
}

/// `run` with its first `count` tests made identical.
fn with_copies(run: &Run, count: usize) -> Run {
    let hash = fixtures::test(0).hash;
    fixtures::with_manifest(run, |it| {
        it.tests[..count].iter_mut().for_each(|test| test.hash = hash)
    })
}

#[test]
fn sound_runs_have_no_notes() {
    assert_eq!(analyse(&[sound("a"), sound("b")], &Scope::default()).notes(), [""; 0]);
}

#[test]
fn every_view_shows_the_warnings_about_a_run() {
    let unchecked = fixtures::with_manifest(&sound("a"), |it| it.rules.judging = Judging::Solver);
    let changed = fixtures::with_records(&sound("a"), |records| {
        records[1..].iter_mut().for_each(|record| record.changed = Some("solver.py".into()));
    });
    for (run, words) in [
        (unchecked, "The scores are unchecked"),
        (changed, "solver.py changed during the run, so 2 jobs"),
        (with_copies(&sound("a"), 3), "party.02 is a copy of party.01, and 1 more test is a copy"),
    ] {
        assert_views_say(&[run], words, true);
        assert_views_say(&[sound("a")], words, false);
    }
}

#[test]
fn every_view_says_what_differs_between_runs() {
    let changed = |change: fn(&mut _)| fixtures::with_manifest(&sound("b"), change);
    let elsewhere = fixtures::with_records(&sound("b"), |records| {
        records.iter_mut().for_each(|record| record.host = "there".into());
    });
    for (other, words) in [
        (changed(|it| it.limits.cpu_ms = None), "different time or memory limits"),
        (changed(|it| it.rules.judging = Judging::Solver), "b: The scores are unchecked"),
        (
            changed(|it| it.rules.judging = Judging::Scorer(fixtures::scorer("new"))),
            "recheck a --update",
        ),
        (changed(|it| it.rules.judging = Judging::Tester(fixtures::scorer("new"))), "Run a again"),
        (changed(|it| *it = sound("a").manifest().clone()), "is a copy of the run"),
        (elsewhere, "different machines"),
    ] {
        assert_views_say(&[other.clone(), sound("a")], words, true);
        assert_views_say(&[sound("a"), other], words, true);
    }
}

#[test]
fn copies_of_a_test_are_one_observation() {
    let distinct = run("a", &[("new", "9 9 9 9 9 9 9 9 4"), ("old", "4 4 4 4 4 4 4 4 9")]);
    assert_eq!(against_old(distinct.clone())["baseline"][0]["wins"], 8);
    let fields = against_old(with_copies(&distinct, 8));
    let pair = &fields["baseline"][0];
    assert_eq!([&pair["wins"], &pair["ties"], &pair["losses"], &pair["unpaired"]], [1, 0, 1, 0]);
    assert_eq!([&pair["mean_difference"], &pair["p_value"]], [0.0, 1.0]);
    assert_eq!(
        [&fields["tests"][7]["copy_of"], &fields["tests"][8]["copy_of"]],
        [&json!("party.01"), &Value::Null]
    );
}

#[test]
fn copies_that_went_differently_give_their_mean() {
    let run = with_copies(&run("a", &[("new", "9 crash -"), ("old", "9 9 9")]), 3);
    let pair = &against_old(run)["baseline"][0];
    assert_eq!([&pair["losses"], &pair["unpaired"]], [1, 1]);
    assert_eq!(
        (&pair["mean_difference"], &pair["worst_tests"][0]["test"]),
        (&json!(-50.0), &json!("party.02"))
    );
}

#[test]
fn a_judge_error_is_listed_and_is_no_loss() {
    let run =
        custom("a", Goal::Max, PointsRule::Ratio, &[("new", "5 judge-error"), ("old", "5 9")]);
    let fields = against_old(run.clone());
    let (pair, line) = (&fields["baseline"][0], &fields["leaderboard"][0]);
    assert_eq!([&pair["ties"], &pair["losses"], &pair["unpaired"]], [1, 0, 1]);
    assert_eq!((&line["strategy"], &line["points"]), (&json!("new"), &json!(100.0)));
    assert_eq!([&line["failures"], &line["missing"]], [0, 1]);
    assert_eq!(fields["tests"][1]["results"][0]["verdict"], "judge-error");
    let log = log(&run);
    let tally = "2 tests, 2 strategies, 4 jobs: 3 ok, 1 judge-error.";
    assert_lines(
        &log,
        &[tally, "party.02 20 judge-error 9*", "party.02, new: judge-error: it broke"],
    );
    assert!(log.contains("The judge failed on 1 job") && !log.contains("other shards"), "{log}");
    assert!(alarms(run, 100.0).starts_with("UNFINISHED"));
}

#[test]
fn statistics_say_how_many_tests_they_lack() {
    let mut runs = vec![run("a", &[("new", "9 - -"), ("old", "9 9 9")])];
    let scope = scope(&mut runs, "old");
    let lines = [
        "new old 0 1 0 0 - 1.0000 2",
        "Unfinished tests are left out, so these results may still change.",
    ];
    assert_lines(&text(&runs, &scope), &lines);
}

#[test]
fn diff_explains_scores_that_differ_although_no_source_does() {
    let with_source = |name, scores| {
        fixtures::with_manifest(&run(name, &[("p", scores)]), |manifest| {
            manifest.sources.insert("p".into(), [("p.py".into(), ContentHash::of(b""))].into());
        })
    };
    for (scores, differ) in [("1 2", false), ("1 3", true)] {
        let text = changes(&[with_source("a", "1 2"), with_source("b", scores)], false);
        assert_eq!(text.contains("may be random"), differ, "{text}");
    }
}
