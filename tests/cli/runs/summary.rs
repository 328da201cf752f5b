//! The summary of a run, and the other views that could hide a change for the worse.

use super::*;

/// Eight tests, on which the program `mine` scores `v`. It scores `low` on the test 3.
fn with_program() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.puppet("p", "if $PARTY_TEST 3 print $2; unless $PARTY_TEST 3 print $1");
    let problem = "[problem]\nname = 'toy'\nseeds = '1-8'\nscore = 'puppet read; print $it'";
    let program = "[programs.mine]\ncommand = './p {v} {low}'\nparameters = { v = 100, low = 100 }";
    sandbox.write("party-bench.toml", format!("{problem}\n{program}"));
    sandbox
}

/// Asserts that `text` has a line that begins with these words.
#[track_caller]
fn assert_row(text: &str, start: &str) {
    let has_start = |line: &str| {
        format!("{} ", Vec::from_iter(line.split_whitespace()).join(" "))
            .starts_with(&format!("{start} "))
    };
    assert!(text.lines().any(has_start), "no line begins with {start:?}:\n{text}");
}

#[test]
fn a_strategy_that_is_alone_is_compared_with_the_best_scores_and_its_previous_run() {
    let sandbox = with_program();
    let first =
        sandbox.run("run --name good").exits(0).prints("nothing to compare with yet").stdout;
    assert_row(&first, "mine 100 800 0");
    assert!(!first.contains("100.0") && !first.contains("top score"), "{first}");

    sandbox.edit_config("v = 100, low = 100", "v = 50, low = 10");
    let second =
        sandbox.run("run --name bad").exits(0).prints("mine is worse than its previous run");
    for text in [&second.stdout, &sandbox.read("party.log")] {
        assert_row(text, "mine good 8 100 -> 45 -55.000000 0 0 8");
        assert_row(text, "mine 3 10 100 -90.000000");
    }
    assert_row(&second.stdout, "mine 45.000000 45 360 0");
    assert_row(&sandbox.read("party.log"), "1 mine 100.000000 360 0");

    let third = sandbox.run("run --test 3 --json --strategy mine:low=20").exits(0);
    let fields = ["best_score", "points_vs_best", "previous_run", "previous_score"];
    assert_eq!(fields.map(|field| column(&third, field)), ["100", "20.0", "bad", "10"]);
}

#[test]
fn the_previous_run_has_the_same_strategy_the_same_judge_and_a_common_test() {
    let sandbox = with_program();
    for options in [
        "--name wanted --test 1-4",
        "--name elsewhere --test 7-8",
        "--name varied --strategy mine:v=5",
        "--name other --program 'other=puppet print 1'",
        "--name part --shard 1/2",
    ] {
        sandbox.run(&format!("run {options}")).exits(0);
    }
    sandbox.run("tune --param v=1..9 --budget 8").exits(0);
    let summary =
        sandbox.run("run --test 1-6").exits(0).prints("ties with its previous run").stdout;
    assert_row(&summary, "mine wanted 4 100 -> 100");

    sandbox.edit_config("print $it", "print Score = $it");
    let rejudged =
        sandbox.run("run").exits(0).prints("not compared with run").prints("judge changed");
    assert!(!rejudged.stdout.contains("previous run"), "{}", rejudged.stdout);
}

#[test]
fn after_a_run_of_a_few_tests_the_summary_leads_with_the_last_run_of_more() {
    let sandbox = with_program();
    sandbox.run("run --name full").exits(0);
    sandbox.edit_config("v = 100, low = 100", "v = 50, low = 50");
    sandbox.run("run --name few --test 1-2").exits(0);
    let summary = sandbox.run("run").exits(0).stdout;
    let position = |text| summary.find(text).unwrap_or_else(|| panic!("{text}\n{summary}"));
    assert!(position("worse than run full") < position("ties with its previous run on 2 tests"));
    assert!(!summary.contains("on every test"), "{summary}");
    let again = sandbox.run("run").exits(0).prints("on every test").stdout;
    assert!(!again.contains("more of these tests"), "{again}");
}

#[test]
fn a_run_with_another_judge_decides_no_race_and_passes_no_threshold() {
    let sandbox = with_program();
    sandbox.run("run --name old").exits(0);
    sandbox.edit_config("print $it", "print Score = $it");
    let race = "run --name race --baseline old --until-decided";
    sandbox.run(race).exits(2).says("judge changed").says("recheck old --update");
    assert!(!sandbox.path("runs/race").exists());
    sandbox.run("run --name new").exits(0).prints("No other run with this judge has");
    sandbox.run("compare new --baseline old").exits(0);
    sandbox.run("compare new --baseline old --threshold 1").exits(1).says("NOT COMPARABLE");

    sandbox.run("recheck old --update");
    sandbox.run(race).exits(0);
    std::fs::remove_dir_all(sandbox.path("runs/old")).unwrap();
    sandbox.run("run --name old").exits(0);
    sandbox.run("run --resume --name race").exits(2).says("is not the baseline");
    sandbox.run("compare race").prints("is not the baseline");
}

#[test]
fn a_best_score_of_zero_is_questioned_if_lower_is_better() {
    let (sandbox, advice) = (with_program(), "invalid-scores = [0]");
    assert!(!sandbox.run("run -s mine:v=0,low=0").exits(0).stdout.contains(advice));
    sandbox.edit_config("[programs", "goal = 'min'\n[programs");
    sandbox.run("run --test 1 -s mine:v=0").exits(0).prints(advice);
    assert!(!sandbox.run("run --test 2-8").exits(0).stdout.contains(advice));
    sandbox.run("run --test 2-8 -s mine:low=0").exits(0).prints("is 0 on 1 test,").prints(advice);
}

#[test]
fn an_edit_that_leaves_the_executable_the_same_is_reported() {
    let (sandbox, warning) = (Sandbox::new(), "main.c differs from run a, but solver is identical");
    let program =
        "[programs.mine]\ncommand = 'puppet \"print Score = 1\" solver'\nsources = ['main.c']";
    sandbox.write(
        "party-bench.toml",
        format!("[problem]\nseeds = '1'\nscore-from = 'solver'\n{program}"),
    );
    for (name, source, executable) in [("a", "1", "\0"), ("b", "2", "\0"), ("c", "3", "\0\0")] {
        sandbox.write("main.c", source);
        sandbox.write("solver", executable);
        let summary = sandbox.run(&format!("run --name {name}")).exits(0).stdout;
        assert_eq!(summary.contains("is identical"), name == "b", "{summary}");
    }
    sandbox.run("diff a b").exits(0).prints(warning);
}

#[test]
fn diff_names_every_changed_condition() {
    let sandbox = with_program();
    sandbox.run("run --name a").exits(0);
    sandbox.run("run --name b --repeat 2 --time-limit 3 --memory-limit 999").exits(0);
    let diff = sandbox.run("diff").prints("repeats changed from 1 to 2").prints("CPU time limit");
    assert!(!diff.prints("memory limit changed").stdout.contains("may be random"));
}

#[test]
fn a_lower_score_is_a_gain_if_the_goal_says_so_and_a_new_failure_is_named() {
    let sandbox = with_program();
    sandbox.edit_config("[programs", "goal = 'min'\ninvalid-scores = [0]\n[programs");
    sandbox.run("run").exits(0);
    sandbox
        .run("run -s mine:v=50,low=50")
        .exits(0)
        .prints("is better than its previous run by 50.0");
    let failing = sandbox.run("run -s mine:v=50,low=0").exits(1).prints("No clear difference");
    failing.prints("failed on 1 test where its previous run did not").prints("50 -> -");
}

#[test]
fn against_the_best_only_a_best_score_has_a_star() {
    let sandbox = with_program();
    sandbox.run("run").exits(0);
    sandbox.run("run -s mine:low=50 --test 2-3").exits(0);
    let table = sandbox.run("compare --against best --tests").exits(0).stdout;
    assert_row(&table, "2 2 100 100* 100.000000");
    assert_row(&table, "3 3 100 50 50.000000");
    let json: Value = sandbox.run("compare --against best --json").stdout.parse().unwrap();
    let counts = ["bests", "unique_bests", "mean_score"].map(|it| &json["leaderboard"][0][it]);
    assert_eq!(counts, [1, 0, 75]);
    assert!(!sandbox.run("compare --tests").exits(0).stdout.contains(['*']));
}

#[test]
fn the_list_of_runs_says_which_runs_have_the_same_tests() {
    let sandbox = with_program();
    sandbox.run("run --name a --test 1-2").exits(0);
    sandbox.run("run --name b --test 1-2 -s mine:v=50").exits(0);
    assert!(!sandbox.run("list runs").prints("mine:v=50 50.000000").stdout.contains("test set"));
    sandbox.run("run --name c --test 4-5 -s mine:v=10").exits(0);
    sandbox.run("list runs").prints("mine:v=10 -").prints("These runs have different tests");
    let json: Value = sandbox.run("list runs --json").stdout.parse().unwrap();
    assert_eq!([0, 1, 2].map(|run| &json["runs"][run]["test_set"]), [1, 1, 2]);
}

#[test]
fn a_baseline_that_cannot_be_used_is_refused_before_any_job() {
    let sandbox = with_program();
    sandbox.run("run --name old --test 1-3").exits(0);
    sandbox.edit_config("'toy'", "'other'");
    sandbox.run("run --name foreign").exits(0);
    sandbox.edit_config("'other'", "'toy'");
    sandbox.puppet("p", "append $PARTY_BASE/calls; print 1");
    for (options, cause) in [
        ("--test 4-6 --baseline old", "no result on any of these tests"),
        ("--test 4-6 --baseline old --until-decided", "no result on any of these tests"),
        ("--baseline old/absent", "neither a strategy nor a run"),
        ("--baseline foreign", "different problems"),
    ] {
        sandbox.run(&format!("run --name new {options}")).exits(2).says(cause);
        assert!(!sandbox.path("calls").exists() && !sandbox.path("runs/new").exists(), "{options}");
    }
}

#[test]
fn the_worst_tests_come_from_the_latest_run_that_has_all_the_candidates() {
    let sandbox = with_program();
    sandbox.run("run --test 1-4").exits(0);
    sandbox.run("run --test 1-4 -s mine:low=1 --name bad").exits(0);
    for _ in 0..2 {
        let worst = sandbox.run("run --test 1-4 --worst 1 --json").exits(0).says("in run bad");
        assert_eq!(column(&worst, "test"), "3");
    }
}
