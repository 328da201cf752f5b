//! Running only some of the tests.

use super::*;

#[track_caller]
fn tests_run(sandbox: &Sandbox, options: &str) -> String {
    column(&sandbox.run(&format!("run -p p=./p --json {options}")), "test")
}

#[test]
fn names_and_filters_choose_among_a_suite_and_only_what_is_named_is_generated() {
    let sandbox = Sandbox::new();
    sandbox.puppet("p", "write party.out");
    assert_eq!(
        tests_run(&sandbox, "--suite final40 -t 2-3 -t party.02.in"),
        "party.02.in party.03.in"
    );
    assert_eq!(fs::read_dir(sandbox.path("party-tests/final40")).unwrap().count(), 2);
    assert!(sandbox.read("party.log").contains("suite final40 --test 2-3 --test party.02.in"));
    assert_eq!(tests_run(&sandbox, "--suite samples --filter 'N<10'"), "party.02.in");

    let runs = || fs::read_dir(sandbox.path("runs")).unwrap().count();
    let before = runs();
    for (options, cause) in [
        ("--test party.1.in", "did you mean"),
        ("--filter 'N>1000'", "no test of suite samples matches --filter"),
        ("--filter 'Q>1'", "no attribute `Q`"),
        ("--filter N", "expected an attribute"),
        ("--failed absent", "there is no run `absent`"),
    ] {
        sandbox.run(&format!("run --suite samples {options}")).exits(2).says(cause);
    }
    assert_eq!(runs(), before);
}

#[test]
fn failed_selects_the_failed_tests_of_a_run_even_if_they_moved() {
    let sandbox = scored("attributes = 'N'");
    run_puppet(&sandbox, "read; unless $it 1 exit 1; print 1", "--name broken").exits(1);
    run_puppet(&sandbox, "print 1", "--name fine").exits(0);
    assert_eq!(tests_run(&sandbox, "--failed broken"), "2.txt 3.txt");
    assert_eq!(tests_run(&sandbox, "--failed broken --filter 'N<3'"), "2.txt");
    sandbox.write("moved/a.txt", "3\n").write("moved/2.txt", "1\n");
    assert_eq!(tests_run(&sandbox, "--failed broken --dir moved"), "a.txt");
    sandbox.run("run -p p=./p --failed").exits(0).says("nothing to run");

    let sandbox = with_tests(2);
    sandbox.puppet("p", &format!("if $PARTY_TEST party.01.in {WRITE_15}"));
    tests_run(&sandbox, "--dir t");
    assert_eq!(tests_run(&sandbox, "--failed"), "party.02.in");
}

#[test]
fn worst_uses_the_latest_run_of_all_tests_with_either_goal() {
    for (goal, expected) in [("max", "1.txt 3.txt"), ("min", "2.txt 3.txt")] {
        let sandbox = scored(&format!("goal = '{goal}'"));
        sandbox.run("run -p p=puppet --worst 1").exits(2).says("needs an earlier run");
        run_puppet(&sandbox, "print 10", "").exits(0);
        run_puppet(&sandbox, "read; if $it 1 print 2; if $it 2 print 30", "--name new").exits(1);
        sandbox.puppet("p", "print 10");
        assert_eq!(tests_run(&sandbox, "--worst 1"), "3.txt");
        assert_eq!(tests_run(&sandbox, "--worst 2"), expected);
        let all = sandbox.run("run -p p=./p --worst 9").exits(0);
        all.says("3 tests that lost the most points in run new");
    }
}

#[test]
fn a_resumed_run_keeps_its_tests_though_others_have_failed_since() {
    let sandbox = scored("");
    run_puppet(&sandbox, "read; if $it 2 exit 1; print 1", "").exits(1);
    run_puppet(&sandbox, "print 1", "--failed --name again").exits(0);
    fs::remove_file(sandbox.path("runs/again/journal.jsonl")).unwrap();
    assert_eq!(tests_run(&sandbox, "--resume --name again --failed"), "2.txt");
    sandbox.run("run --resume --name again --test 1").exits(2);
}
