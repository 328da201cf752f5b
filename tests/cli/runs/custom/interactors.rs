//! Interactors, which the harness connects to the solver.

use super::*;

/// Sends the input, and gives the reply as points.
const ASKS: &str = "read $1; print $it; read; if $it nothing exit 2; if $it wrong exit 1; \
                    write $2 $it; warn points $it; exit 7";
const ADDS_10: &str = "read; add $it 10; print $it";

fn interactive(interactor: &str, keys: &str) -> Sandbox {
    let sandbox = problem(&format!("protocol = 'testlib'\ninteractor = './talk'\n{keys}"));
    sandbox.puppet("talk", interactor);
    sandbox
}

#[test]
fn an_interactor_gives_the_score_and_keeps_the_test_secret() {
    let sandbox = interactive(ASKS, "");
    assert_eq!(column(&run_puppet(&sandbox, ADDS_10, "").exits(0), "score"), "11 12 13");
    sandbox.run("recheck").exits(2).says("start a new run");
    assert!(verdict(&run_puppet(&sandbox, "read input.txt; print $it", "")).starts_with("crash"));
}

#[test]
fn a_kattis_validator_can_be_interactive() {
    let sandbox = super::standard::with_answers("protocol = 'kattis'\ninteractor = './talk'");
    sandbox.puppet(
        "talk",
        "read $2; print $it; read; if $it 17 exit 43; write $3/score.txt $it; exit 42",
    );
    let outcome = run_puppet(&sandbox, ADDS_10, "").exits(1);
    assert_eq!(["verdict", "score"].map(|it| column(&outcome, it)), ["ok ok invalid", "12 14 0"]);
}

#[test]
fn a_scorer_may_follow_and_cannot_overrule_a_rejection() {
    let sandbox = interactive(ASKS, "score = './score'");
    sandbox.puppet("score", "read $2; warn points $it.5; exit 7");
    let outcome = run_puppet(&sandbox, "read; if $it 2 print wrong; print $it", "").exits(1);
    assert_eq!(column(&outcome, "score"), "1.5 0 3.5");
    sandbox.run("recheck").prints("checked 2 outputs again; all results are as recorded");
    sandbox
        .edit_config("./talk", "./talk now")
        .run("recheck")
        .exits(2)
        .says("interactor has changed");
}

#[test]
fn the_program_that_failed_first_is_blamed() {
    let crashes_at_the_end = "read; print wrong; read; exit 5";
    for (interactor, solver, expected) in [
        (ASKS, "exit 5", "crash: the program exited with status 5"),
        (ASKS, "read; fault", "crash"),
        (ASKS, "", "invalid: the interactor rejected"),
        (ASKS, crashes_at_the_end, "invalid"),
        (ASKS, "read; print wrong; sleep 600000", "invalid"),
        (ASKS, "read; print 1; read; exit 5", "crash"),
        (ASKS, "read; print 1; read; flood 1", "ok"),
        ("flood 1; warn ok", "", "ok"),
        ("warn partially correct (30); exit 30", "sleep 600000", "ok"),
        ("exit 3", crashes_at_the_end, "judge-error"),
        ("fault", crashes_at_the_end, "judge-error"),
    ] {
        let outcome =
            run_puppet(&interactive(interactor, ""), solver, "--repeat 4 --wall-limit 900");
        for record in records(&outcome) {
            let found = format!("{}: {}", record["verdict"], record["message"]).replace('"', "");
            assert!(found.starts_with(expected), "{interactor} with {solver}: {found}");
        }
    }
}

#[test]
fn limits_count_the_solver_alone() {
    let sandbox = interactive(&format!("hold 200; {ASKS}"), "");
    run_puppet(&sandbox, ADDS_10, "--memory-limit 100 --test 1").exits(0);
    let waits = run_puppet(&sandbox, "read; read", "--wall-limit 1 --test 1");
    assert!(verdict(&waits).starts_with("timeout") && verdict(&waits).contains("flush stdout"));
    let large = run_puppet(&sandbox, "hold 200; read; read", "--memory-limit 100 --test 1");
    assert!(verdict(&large).starts_with("memory"));
}

#[test]
fn an_interruption_ends_both_programs() {
    let waits = "lock $PARTY_BASE/alive; append $PARTY_BASE/waiting $pid; sleep 600000";
    let sandbox = interactive(waits, "");
    let running = Background::start(sandbox.puppet("p", waits), "run -p p=./p -j 1");
    wait_until(|| lines(&sandbox, "waiting").len() == 2);
    running.interrupt().exits(130);
    assert!(are_all_gone(&sandbox));
}

#[cfg(target_os = "linux")]
#[test]
fn a_program_that_closes_its_stdout_ends_the_other_one_s_input() {
    let sandbox = problem("protocol = 'testlib'\ninteractor = './talk'");
    script(&sandbox, "talk", "seq $(cat $1); exec >&-; read n; echo points $n >&2; exit 7");
    assert_eq!(column(&run_sh(&sandbox, "wc -l", "").exits(0), "score"), "1 2 3");
}

#[cfg(unix)]
#[test]
fn the_shown_command_connects_both_programs() {
    let sandbox = super::standard::with_answers("protocol = 'testlib'\ninteractor = './talk'");
    run_puppet(sandbox.puppet("talk", &ASKS.replace("$1", "$3")), ADDS_10, "").exits(0);
    let command = column(&sandbox.run("show --test 3 --json").exits(0), "command");
    assert_eq!(shell(&sandbox, &format!("{command} 2>&1")), "points 17\n");
}
