//! A judge that runs the solver itself.

use super::*;

/// Tells the solver the test's number, prints its reply, and scores that. `then` comes last.
fn tested(then: &str) -> Sandbox {
    let sandbox = problem("tester = './tester {command} {test}'\ninvalid-scores = [0]");
    let talk = r#"mkfifo to from; $1 < to > from & exec 3> to 4< from; trap '' PIPE
cat >&3; read -r reply <&4; echo "$2: $reply""#;
    script(&sandbox, "tester", &format!("{talk}\n{then}"));
    sandbox
}

const SCORE: &str = r#"wait; echo "Score = ${reply:-0}" >&2"#;

#[test]
fn a_tester_talks_to_the_solver_and_its_stdout_is_the_output() {
    let sandbox = tested(SCORE);
    script(&sandbox, "my solver/p", r#"read -r n; echo Score = 999 >&2; echo $((n * $1))"#);
    let outcome = sandbox.run(r#"run -p 'p="my solver/p" 7' --json"#).exits(0);
    assert_eq!(column(&outcome, "score"), "7 14 21");
    assert_eq!(sandbox.read(records(&outcome)[1]["output"].as_str().unwrap()), "2.txt: 14\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_solver_that_dies_or_overruns_gets_its_own_verdict_whatever_the_tester_prints() {
    let sandbox = tested("wait; echo Score = 5 >&2");
    for (solver, options, expected) in [
        ("echo 1; exit 3", "", "crash: the program exited with status 3"),
        ("kill -SEGV $$", "", "crash: the program was killed by signal 11 (SIGSEGV)"),
        (
            "while :; do :; done",
            "--time-limit 0.2 --wall-limit 50",
            "timeout: used over 0.2 s of CPU time",
        ),
        ("sleep 60", "--wall-limit 0.2", "timeout: ran for over 0.2 s of wall time"),
        (
            "dd if=/dev/zero of=/dev/null bs=40M count=1; echo 1",
            "--memory-limit 32",
            "memory: used over 32 MB of memory",
        ),
    ] {
        assert_eq!(fate(&attempt(&sandbox, solver, &format!("{options} --jobs 3"))), expected);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_figures_are_the_solver_s_alone() {
    let work = "dd if=/dev/zero of=/dev/null bs=60M count=1 2>/dev/null; (ulimit -t 1; while :; do :; done) 2>/dev/null";
    let sandbox = tested(&format!("{work}; {SCORE}"));
    shell(&sandbox, "rm in/2.txt in/3.txt");
    attempt(&sandbox, "echo 1", "--time-limit 0.5 --wall-limit 20 --memory-limit 30").exits(0);
}

#[test]
fn a_solver_that_its_tester_turns_away_is_invalid_and_not_a_crash() {
    for ending in ["kill -KILL $!; wait", "exec 3>&- 4<&-; wait", ":"] {
        let sandbox = tested(&format!("echo bad move >&2; echo Score = 0 >&2; {ending}"));
        let outcome = attempt(&sandbox, "read -r n; echo 1; read -r more || exit 1", "");
        assert_eq!(
            fate(&outcome),
            "invalid: the tester gave the invalid score 0: bad move | Score = 0",
            "{ending}"
        );
    }
}

#[test]
fn a_tester_that_gives_no_score_or_starts_no_solver_errs() {
    let sandbox = tested("wait");
    assert!(
        fate(&attempt(&sandbox, "echo 1", ""))
            .starts_with("judge-error: the tester printed no score")
    );
    script(&sandbox, "tester", "echo usage: tester COMMAND >&2; exit 2");
    assert!(
        fate(&attempt(&sandbox, "echo 1", ""))
            .starts_with("judge-error: the tester never started the solver")
    );
}
