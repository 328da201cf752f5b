//! Solvers that improve an answer: until a stop signal, or from the best stored output.

use super::*;

#[cfg(unix)]
#[test]
fn a_solver_may_write_its_output_after_the_stop_signal() {
    let waits = "while :; do sleep 0.02; done";
    for (grace, body, expected) in [
        (60.0, format!("trap 'sleep 0.2; echo 5; exit' TERM; {waits}"), "ok"),
        (60.0, "trap 'echo 5; exit 143' TERM; while :; do :; done".to_owned(), "ok"),
        // The wrapper dies at once, and its child writes later.
        (60.0, format!("sh -c \"trap 'sleep 0.2; echo 5; exit' TERM; {waits}\"; true"), "ok"),
        (60.0, format!("trap 'echo 5; exit 3' TERM; {waits}"), "crash"),
        (60.0, waits.to_owned(), "timeout: got the stop signal"),
        (0.1, format!("trap '' TERM; echo 5; {waits}"), "timeout: did not exit within 0.1 s"),
    ] {
        let sandbox = scored(&format!("stop-signal = 'TERM'\ngrace = {grace}"));
        let outcome = run_sh(&sandbox, &body, "--test 1 --time-limit 0.5 --wall-limit 600");
        assert!(verdict(&outcome).starts_with(expected), "{body}: {}", verdict(&outcome));
    }
}

#[cfg(windows)]
#[test]
fn a_stop_signal_is_refused_on_windows() {
    run_puppet(&scored("stop-signal = 'TERM'"), "", "").exits(2).says("Windows has no signals");
}

#[test]
fn a_job_starts_from_the_best_output_and_is_never_reused() {
    let sandbox = scored("");
    sandbox.puppet("p", "read $1; if $it nothing add 0 0; add $it 1; print $it");
    let run = "run -p 'p=./p {best}' --reuse --repeat 2 --json";
    for expected in ["1 1 2 2 3 3", "2 2 4 4 6 6"] {
        let outcome = sandbox.run(run).exits(0).says("{best}");
        assert_eq!(column(&outcome, "score"), expected);
        assert!(records(&outcome).iter().all(|record| record["started_from"].is_string()));
    }
    #[cfg(unix)]
    {
        let command = column(&sandbox.run("show --test 1 --repeat 1 --json").exits(0), "command");
        assert_eq!(shell(&sandbox, &format!("{command} && cat runs/.again/output.txt")), "2\n");
    }
}

#[test]
fn a_program_for_party_can_start_from_the_best_output() {
    let sandbox = with_tests(1);
    sandbox.puppet("p", WRITE_15).run("run --dir t -p p=./p").exits(0);
    let copied = sandbox.run("run --dir t -p 'q=puppet copy {best} party.out' --json").exits(0);
    assert_eq!(column(&copied, "score"), "15");
}

#[test]
fn a_parameter_may_still_be_named_best() {
    let sandbox = scored("[programs.p]\ncommand = 'puppet print {best}'\nparameters.best = 4");
    let outcome = sandbox.run("run --json").exits(0);
    assert_eq!(
        ["score", "started_from"].map(|it| column(&outcome, it)),
        ["4 8 12", "null null null"]
    );
}
