//! A judge that runs the solver itself.

use super::*;

/// The tester sends the test's number to the solver, prints and keeps the reply, and runs `then`.
fn with_tester(then: &str) -> Sandbox {
    let sandbox = problem("tester = './tester {command} {test}'\ninvalid-scores = [0]");
    sandbox.puppet(
        "tester",
        &format!("read; start $1 more; tell $it; hear; print $2: $it; keep; {then}"),
    );
    sandbox
}

const SCORE: &str = "join; warn Score = $kept";

#[test]
fn a_tester_talks_to_the_solver_and_its_stdout_is_the_output() {
    let sandbox = with_tester(SCORE);
    let solver = "unless $2 more exit 1; read; warn Score = 999; multiply $it $1; print $it";
    let outcome =
        sandbox.puppet("my solver/p", solver).run(r#"run -p 'p="my solver/p" 7' --json"#).exits(0);
    assert_eq!(column(&outcome, "score"), "7 14 21");
    assert_eq!(lines(&sandbox, records(&outcome)[1]["output"].as_str().unwrap()), ["2.txt: 14"]);
}

#[test]
fn a_tester_sees_the_exit_status_of_the_solver_and_can_restart_it() {
    let sandbox =
        with_tester("join; print $it; start $1; tell 5; hear; keep; join; warn Score = $kept");
    let outcome = run_puppet(&sandbox, "read; print $it", "-t 1").exits(0);
    assert_eq!(column(&outcome, "score"), "5");
    let sandbox = with_tester("join; write $PARTY_BASE/status $it; warn Score = 1");
    run_puppet(&sandbox, "exit 3", "-t 1").exits(1);
    assert_eq!(lines(&sandbox, "status"), ["3"]);
}

#[test]
fn a_solver_that_crashes_or_exceeds_a_limit_fails_whatever_the_tester_prints() {
    let sandbox = with_tester("join; warn Score = 5");
    for (solver, options, expected) in [
        ("print 1; exit 3", "", "crash: the program exited with status 3"),
        ("fault", "", &format!("crash: the program was killed by {FAULT}")),
        ("sleep 60000", "--wall-limit 0.2", "timeout: ran for over 0.2 s of wall-clock time"),
        (
            "hold 80; sleep 60000",
            "--memory-limit 64 --wall-limit 50",
            "memory: used over 64 MB of memory",
        ),
        ("spin", "--time-limit 0.2 --wall-limit 50", "timeout: used over 0.2 s of CPU time"),
    ] {
        if solver != "spin" || !is_wine() {
            assert_eq!(
                verdict(&run_puppet(&sandbox, solver, &format!("{options} --jobs 3"))),
                expected
            );
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_time_and_memory_of_the_tester_do_not_count_for_the_solver() {
    let sandbox = with_tester("");
    let work = "dd if=/dev/zero of=/dev/null bs=60M count=1 2>/dev/null; (ulimit -t 1; while :; do :; done) 2>/dev/null";
    script(&sandbox, "tester", &format!("({work}; echo 1) | $1; echo Score = 1 >&2"));
    run_sh(&sandbox, "cat", "-t 1 --time-limit 0.5 --wall-limit 20 --memory-limit 30").exits(0);
}

#[test]
fn a_solver_that_the_tester_rejects_is_invalid_and_not_a_crash() {
    for ending in ["kill; join", "hang-up; join", ""] {
        let sandbox = with_tester(&format!("warn bad move; warn Score = 0; {ending}"));
        let outcome = run_puppet(&sandbox, "read; print 1; read; if $it nothing exit 1", "");
        assert_eq!(
            verdict(&outcome),
            "invalid: the tester gave the score 0, which is listed in `invalid-scores`: bad move | Score = 0",
            "{ending}"
        );
    }
}

#[test]
fn a_tester_that_prints_no_score_or_starts_no_solver_is_a_judge_error() {
    let sandbox = with_tester("join");
    assert!(
        verdict(&run_puppet(&sandbox, "print 1", ""))
            .starts_with("judge-error: the tester printed no score")
    );
    sandbox.puppet("tester", "warn usage: tester COMMAND; exit 2");
    assert!(
        verdict(&run_puppet(&sandbox, "print 1", ""))
            .starts_with("judge-error: the tester never started the solver")
    );
}
