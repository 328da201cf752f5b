use crate::support::{SAMPLE_1, SCHEDULE_1, Sandbox, TINY};

#[test]
fn the_score_stands_alone_on_stdout_for_default_and_named_files() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", SAMPLE_1).write("party.out", SCHEDULE_1);
    sandbox.write("мой тест.in", TINY).write("nothing.out", "R");
    assert_eq!(sandbox.run("check").exits(0).stdout, "3360\n");
    assert_eq!(sandbox.run("check 'мой тест.in' nothing.out").exits(0).stdout, "0\n");
}

#[test]
fn an_invalid_schedule_exits_1_with_its_fault() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", TINY).write("party.out", "D1UR+2");
    let outcome = sandbox.run("check").exits(1).says("party.out, character 5: gives more cakes");
    assert_eq!(outcome.says("cell (1, 2), time 5, cakes 1").stdout, "");
}

#[test]
fn unreadable_input_and_wrong_usage_exit_2() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", TINY).write("cut.in", &TINY[..12]);
    sandbox.run("check").exits(2).says("cannot read party.out");
    sandbox.run("check cut.in party.out").exits(2).says("cut.in, line 2: the file is cut short");
    sandbox.run("check party.in").exits(2).says("<OUT>");
}

#[test]
fn a_trace_lists_purchases_and_parties_up_to_a_fault() {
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
