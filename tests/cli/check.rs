use crate::support::{SAMPLE_1, SCHEDULE_1, Sandbox, TINY};

#[test]
fn stdout_has_only_the_score_for_default_and_named_files() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", SAMPLE_1).write("party.out", SCHEDULE_1);
    sandbox.write("мой тест.in", TINY).write("nothing.out", "R");
    assert_eq!(sandbox.run("check").exits(0).stdout, "3360\n");
    assert_eq!(sandbox.run("check 'мой тест.in' nothing.out").exits(0).stdout, "0\n");
}

#[test]
fn an_invalid_schedule_exits_1_and_names_its_error() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", TINY).write("party.out", "D1UR+2");
    let outcome = sandbox.run("check").exits(1).says("party.out, character 5: gives more cakes");
    assert_eq!(outcome.says("cell (1, 2), time 5, cakes 1").stdout, "");
    sandbox.write("party.out", "R L").run("check").exits(1).says("white space (' ') inside");
}

#[test]
fn unreadable_input_and_wrong_usage_exit_2() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", TINY).write("cut.in", &TINY[..12]);
    sandbox.run("check").exits(2).says("cannot read party.out");
    sandbox.run("check cut.in party.out").exits(2).says("cut.in, line 2: the file is incomplete");
    sandbox.run("check party.in").exits(2).says("<OUT>");
}

#[test]
fn a_trace_lists_purchases_and_parties_up_to_the_first_error() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", TINY).write("party.out", "D2UR+1+0+1").write("bad.out", "R+U");
    let trace = sandbox.run("check --trace").exits(0).stdout;
    let rows = trace.lines().map(|row| Vec::from_iter(row.split_whitespace()).join(" "));
    let expected = [
        "character time cell cakes gain score event",
        "2 1 (2, 1) 2 0 0 buy 2",
        "5 11 (1, 2) 1 18 18 party 3: 1 late, give 1, stay 9",
        "7 30 (1, 2) 1 0 18 party 4: waited 10, give 0, stay 0",
        "9 40 (1, 2) 0 10 28 party 5: waited 10, give 1, stay 5",
        "28",
    ];
    assert_eq!(Vec::from_iter(rows), expected);
    sandbox.run("check party.in bad.out --trace").exits(1).prints("party 2").says("leaves the map");
}

/// The words of the log's row for a test.
fn row<'a>(log: &'a str, test: &str) -> Vec<&'a str> {
    let line = log.lines().find(|line| line.starts_with(&format!("{test} ")));
    line.unwrap_or_else(|| panic!("no row for {test}:\n{log}")).split_whitespace().collect()
}

#[test]
fn a_range_has_a_row_for_every_number_whatever_is_missing() {
    let sandbox = Sandbox::new();
    sandbox.write("t/party.01.in", SAMPLE_1).write("t/party.01.out", SCHEDULE_1);
    sandbox.write("t/PARTY.2.IN", TINY).write("t/party.02.out", "R++");
    sandbox.write("t/party.03.in", TINY);
    sandbox.write("t/party.04.in", TINY).write("t/party.04.out", "U");
    sandbox.write("t/party.05.in", "3 6 two").write("t/party.07.in", TINY);
    let printed = sandbox.run("check --range 1-6 --dir t").exits(1).stdout;
    let log = sandbox.read("party.log");
    assert_eq!(printed, log);
    for (test, ending) in [
        ("party.01.in", ["3360", "ok"]),
        ("PARTY.2.IN", ["15", "ok"]),
        ("party.03.in", ["0", "no-output"]),
        ("party.04.in", ["0", "invalid"]),
        ("party.05.in", ["0", "bad-input"]),
        ("party.06.in", ["0", "bad-input"]),
    ] {
        assert!(row(&log, test).ends_with(&ending), "{test}:\n{log}");
    }
    assert!(log.contains("found `two`") && !log.contains("party.07"));
    sandbox.run("check --range 1-2 --dir t").exits(0).prints("3375");
}

#[test]
fn tests_with_the_same_number_use_their_own_outputs() {
    let sandbox = Sandbox::new();
    sandbox.write("party.1.in", TINY).write("party.01.in", TINY).write("party.1.out", "R+");
    let log = sandbox.run("check --range 1").exits(1).stdout;
    assert!(row(&log, "party.1.in").ends_with(&["5", "ok"]));
    assert!(row(&log, "party.01.in").ends_with(&["no-output"]));
}

#[test]
fn an_invalid_range_exits_2_and_writes_no_log() {
    let sandbox = Sandbox::new();
    sandbox.run("check --range 12-1").exits(2).says("did you mean 1-12?");
    sandbox.run("check --range 1-4000000000").exits(2).says("at most");
    sandbox.run("check --range a-b").exits(2).says("such as 1-100");
    sandbox.run("check --range 1-3").exits(2).says("no party.NN.in files");
    sandbox.run("check --range 1-3 --dir gone").exits(2).says("cannot read the folder gone");
    assert!(!sandbox.path("party.log").exists());
}
