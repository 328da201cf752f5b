//! `compare`, `report`, `best` and `list` for a custom problem.

use serde_json::json;

use super::*;

#[test]
fn every_view_of_a_minimised_problem_uses_its_attributes_and_none_of_partys_words() {
    let sandbox = with_tour("goal = 'min'");
    make_run(
        &sandbox,
        "r",
        &[prints("low", "$n"), prints("high", "$((4 * n))"), program("broken", "exit 1")],
    );
    let fields = json(&sandbox, "compare --filter 'n>=20' --group-by M");
    assert_eq!(column(&fields["leaderboard"], "points"), json!([100.0, 25.0, 0.0]));
    assert_eq!(column(&fields["leaderboard"], "total_score"), json!([50, 200, null]));
    assert_eq!(column(&fields["tests"], "N"), json!([20, 30]));
    assert_eq!(
        (&fields["groups"][0]["by"], &fields["groups"][0]["bin"]),
        (&json!("M"), &json!("-2.5"))
    );
    let bests = json(&sandbox, "best");
    assert_eq!(
        (&bests[0]["best"]["score"], &bests[0]["best"]["strategy"]),
        (&json!(10), &json!("low"))
    );
    for command in ["compare --tests", "compare --markdown", "best", "list"] {
        let text = sandbox.run(command).exits(0).stdout;
        for word in ["schedule", "cake", "group", "final40", "bound", "unchecked"] {
            assert!(!text.contains(word), "{command}: {text}");
        }
    }
    sandbox.run("compare --against bound").exits(2).says("only `party` has bounds");
    sandbox.run("list suites").exits(0).says("Only `party` has");
}

#[test]
fn points_follow_the_flag_then_the_config_then_the_run() {
    let sandbox = with_tour("points = 'sum'");
    make_run(&sandbox, "r", &[prints("low", "$n"), prints("high", "$((4 * n))")]);
    let points = |command| column(&json(&sandbox, command)["leaderboard"], "points");
    assert_eq!(points("compare"), json!([240, 60]));
    sandbox.run("compare --baseline high --threshold 150").exits(0);
    sandbox.run("compare --against best").exits(2).says("--points ratio");

    configure_tour(&sandbox, "points = 'rank'");
    assert_eq!(points("compare"), json!([100.0, 50.0]));
    assert_eq!(json(&sandbox, "list runs")["runs"][0]["points_rule"], "rank");
    assert_eq!(points("compare --points ratio"), json!([100.0, 25.0]));
    sandbox.run("compare --baseline high --threshold 150").exits(2).says("from 0 to 100");

    configure_tour(&sandbox, "points = 'rank'\ngoal = 'min'");
    assert_eq!(points("compare"), json!([240, 60]));
    sandbox.write("party-bench.toml", "[problem");
    sandbox.run("compare").exits(0).says("ignoring the config").prints("sum of the scores");
}

#[test]
fn against_best_works_with_ratio_and_rank_points() {
    let sandbox = with_tour("goal = 'min'");
    make_run(&sandbox, "good", &[prints("mine", "$n")]);
    make_run(&sandbox, "poor", &[prints("mine", "$((4 * n))")]);
    let points = |command| json(&sandbox, command)["leaderboard"][0]["points"].clone();
    assert_eq!(points("compare --against best"), 25.0);
    assert_eq!(points("compare --against best --points rank"), 50.0);
    assert_eq!(points("compare good --against best --points rank"), 100.0);
}

#[test]
fn two_problems_are_never_compared_and_two_judges_only_with_a_warning() {
    let sandbox = with_tour("");
    make_run(&sandbox, "first", &[prints("mine", "$n")]);
    make_run(&sandbox, "second", &[prints("mine", "$((2 * n))")]);
    sandbox.write("score.sh", "echo \"Score = $(cat \"$1\")0\"\n");
    make_run(&sandbox, "rejudged", &[prints("mine", "$n")]);
    configure_tour(&sandbox, "goal = 'min'");
    make_run(&sandbox, "other", &[prints("mine", "$((9 * n))")]);

    for command in ["compare first other", "compare --baseline first", "report first other"] {
        sandbox.run(command).exits(2).says("runs of different problems");
    }
    sandbox
        .run("compare rejudged first")
        .exits(0)
        .prints("the judge changed")
        .prints("recheck first --update");
    let runs = &json(&sandbox, "list runs")["runs"];
    assert_eq!(column(runs, "series"), json!([1, 1, 2, 3]));
    let points = (0..4).map(|run| runs[run]["leaderboard"][0]["points"].clone());
    assert_eq!(Value::from_iter(points), json!([50.0, 100.0, 100.0, 100.0]));
    sandbox
        .run("list runs")
        .prints("with another judge")
        .prints("goal min")
        .prints("recheck RUN --update");
}

#[test]
fn the_history_ranks_among_all_runs_and_keeps_long_scores() {
    let sandbox = with_tour("points = 'rank'");
    for (name, score) in
        [("a", "-5"), ("b", "100000000000000000001"), ("c", "100000000000000000000"), ("d", "0")]
    {
        make_run(&sandbox, name, &[prints("mine", score)]);
    }
    let listed = sandbox.run("list runs").exits(0).stdout;
    let points = listed.lines().filter_map(|line| line.split_once(" mine ")?.1.split(' ').next());
    assert_eq!(Vec::from_iter(points), ["25.000000", "100.000000", "75.000000", "50.000000"]);
    sandbox.run("list runs --json").prints("\"total_score\": 300000000000000000003,");
    sandbox.run("best --json").prints("\"score\": 100000000000000000001,");
    sandbox.run("best").prints("Total score: 300000000000000000003");
}

#[test]
fn every_view_says_that_scores_are_unchecked() {
    let sandbox = with_tour("");
    sandbox.write("party-bench.toml", "[problem]\nfiles = '*.txt'\nscore-from = 'solver'\n");
    let mine = program("mine", "echo 'Score = 7' >&2; echo 'Score = 7'");
    sandbox.run(&format!("run --dir t {mine}")).exits(0).prints("scores are unchecked");
    assert!(sandbox.read("party.log").contains("scores are unchecked"));
    for command in [
        "compare",
        "compare --markdown",
        "compare --json",
        "report -o -",
        "best",
        "list",
        "list --json",
    ] {
        sandbox.run(command).exits(0).prints("scores are unchecked");
    }
    sandbox.run("compare --csv").exits(0).says("scores are unchecked");
    assert_eq!(json(&sandbox, "best")[0]["unchecked"], true);
    assert_eq!(json(&sandbox, "compare")["runs"][0]["unchecked"], true);
}

#[test]
fn two_attributes_make_a_table() {
    let sandbox = with_tour("");
    make_run(&sandbox, "r", &[prints("a", "$n"), prints("b", "20")]);
    let shown =
        sandbox.run("compare --group-by N:15,m").exits(0).prints("Points of a by N and M").stdout;
    let rows =
        Vec::from_iter(shown.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")));
    for row in ["N M -2.5 M 7", "<15 - 50.000000 (1)", ">=15 100.000000 (1) 100.000000 (1)"] {
        assert!(rows.iter().any(|line| line == row), "{row}:\n{shown}");
    }
    let groups = &json(&sandbox, "compare --group-by N:15,M --strategy a")["groups"];
    assert_eq!(column(groups, "bin"), serde_json::json!(["<15,7", ">=15,-2.5", ">=15,7"]));
}
