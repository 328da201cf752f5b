use super::*;

/// `((5 + 1) / (15 + 1))² × 100`
const WEAK_POINTS: f64 = 14.0625;

fn with_two_runs() -> Sandbox {
    let sandbox = with_tests(6);
    make_run(&sandbox, "before", &[writes("mine", "R++")]);
    make_run(&sandbox, "after", &[writes("mine", "R+")]);
    sandbox
}

#[test]
fn the_latest_run_is_the_default_and_can_be_compared_with_the_best_scores() {
    let sandbox = with_two_runs();
    let leader = |options| json(&sandbox, options)["leaderboard"][0].clone();
    assert_eq!(leader("compare")["run"], "after");
    assert_eq!(leader("compare")["points"], 100.0);
    assert_eq!(leader("compare")["total_score"], 30);
    assert_eq!(leader("compare --against best")["points"], WEAK_POINTS);
}

#[test]
fn a_regression_fails_only_past_the_threshold() {
    let sandbox = with_two_runs();
    sandbox
        .run("compare --baseline before")
        .exits(0)
        .prints("after/mine is worse than before/mine");
    sandbox.run("compare --baseline before --threshold 85").exits(1).says("REGRESSION");
    sandbox.run("compare --baseline runs/before --threshold 86").exits(0);
    sandbox.run("compare before after --baseline after/mine --threshold 0").exits(0);
    let pair = &json(&sandbox, "compare before after --baseline mine")["baseline"][0];
    assert_eq!([&pair["wins"], &pair["ties"], &pair["losses"]], [0, 0, 6]);
    assert_eq!([&pair["mean_difference"], &pair["p_value"]], [WEAK_POINTS - 100.0, 0.03125]);
}

#[test]
fn tests_are_matched_by_content_filtered_and_grouped() {
    let sandbox = with_two_runs();
    sandbox
        .write("u/party.77.in", variant(2).replace(' ', "\r\n"))
        .write("u/party.01.in", variant(9));
    sandbox.run(&format!("run --dir u --name other {}", writes("mine", "R++"))).exits(0);
    let shared =
        sandbox.run("compare after other --tests").exits(0).prints("the 1 test that they share");
    assert!(shared.stdout.contains("party.02.in") && !shared.stdout.contains("party.01.in"));

    let filtered = json(&sandbox, "compare after --filter 'N<=3' --filter test~01,03 --group-by K");
    assert_eq!(filtered["tests"].as_array().unwrap().len(), 2);
    assert_eq!(filtered["groups"][0]["by"], "K");
    assert_eq!(filtered["groups"][0]["total_score"], 10);
}

#[test]
fn a_score_over_its_bound_fails_in_every_format() {
    let sandbox = with_two_runs();
    set_bounds(&sandbox, "before", 15);
    sandbox.run("compare before").exits(0).prints("Proved optimal: 6 of 6 tests.");
    let after = json(&sandbox, "compare before after --strategy after/mine --against bound");
    assert_eq!(after["leaderboard"][0]["points"], WEAK_POINTS);
    set_bounds(&sandbox, "before", 14);
    for command in ["compare", "compare --json", "compare --csv", "compare --markdown", "report"] {
        sandbox.run(&format!("{command} before")).exits(1).says("BOUND EXCEEDED on party.01.in");
    }
}

#[cfg(unix)]
#[test]
fn names_and_stderr_are_escaped_in_every_format() {
    let sandbox = Sandbox::new();
    sandbox.write("t/=1+1|<b>\x1b[2J/party.01.in", TINY).write("t/z/party.01.in", TINY);
    make_run(&sandbox, "r", &[program("loud", r"printf '\033[31m' >&2; exit 3")]);
    let output = |format| sandbox.run(&format!("compare --tests {format}")).exits(0).stdout;
    assert!(output("--csv").contains("\n'=1+1|<b>\\u{1b}[2J/party.01.in,"));
    assert!(output("--markdown").contains(r"| =1+1\|&lt;b&gt;\\u{1b}\[2J/party.01.in |"));
    for text in
        [output(""), output("--json"), sandbox.read("party.log"), sandbox.run("best").stdout]
    {
        assert!(text.contains("[2J") && !text.contains('\x1b'), "{text}");
    }
}

#[test]
fn a_wrong_option_gets_an_error_that_names_the_cause() {
    Sandbox::new().run("compare").exits(2).says("there are no runs");
    let sandbox = with_two_runs();
    for (options, cause) in [
        ("befor", "did you mean `before`?"),
        ("--baseline mien", "did you mean `mine`?"),
        ("--baseline mine", "nothing to compare with the baseline"),
        ("--strategy min", "did you mean `mine`?"),
        ("--group-by crowdng", "did you mean `crowding`?"),
        ("--filter N", "as in 'N>=100'"),
        ("--filter N=many", "`many` is not a number"),
        ("--filter 'N>3'", "no test passes the filter N>3"),
        ("--against bound", "run --bounds"),
        ("--baseline before --threshold NaN", "from 0 to 100"),
        ("--json --csv", "cannot be used with"),
    ] {
        sandbox.run(&format!("compare {options}")).exits(2).says(cause);
    }
}

#[test]
fn copies_of_a_test_count_once_in_the_statistics() {
    let sandbox = Sandbox::new();
    for number in 1..=8 {
        sandbox.write(&format!("t/party.{number}.in"), TINY);
    }
    make_run(&sandbox, "r", &[writes("weak", "R+"), writes("strong", "R++")]);
    let note = "party.2.in is a copy of party.1.in, and 6 more tests are copies";
    sandbox.run("compare --baseline weak").exits(0).prints(note).prints("differ on 1 test");
    sandbox.run("list runs").exits(0).prints(note);
}

#[test]
fn a_run_counts_once_however_it_is_named() {
    let sandbox = with_two_runs();
    let fields = json(&sandbox, "compare after runs/after runs/../runs/after");
    assert_eq!(column(&fields["leaderboard"], "strategy"), serde_json::json!(["mine"]));
    sandbox.run("compare after --baseline runs/after").exits(2).says("nothing to compare");
}

#[test]
fn a_damaged_run_is_an_error_and_is_never_skipped() {
    let sandbox = with_two_runs();
    sandbox.write("runs/after/manifest.json", "{");
    for command in ["compare", "report", "compare before after", "compare before --baseline after"]
    {
        sandbox.run(command).exits(2).says("after");
    }
}

#[test]
fn a_program_that_changed_is_named_by_compare_and_list() {
    let sandbox = with_two_runs();
    let journal = sandbox.read("runs/before/journal.jsonl");
    sandbox
        .write("runs/before/journal.jsonl", journal.replacen('{', "{\"changed\":\"./mine\",", 1));
    for command in ["compare --baseline before", "list runs"] {
        sandbox.run(command).exits(0).prints("before: ./mine changed during the run, so 1 job");
    }
}
