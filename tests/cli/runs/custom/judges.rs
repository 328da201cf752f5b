//! How the output and exit status of a scorer become a score and a verdict.

use super::*;

#[test]
fn a_failing_scorer_means_invalid_and_a_missing_score_means_judge_error() {
    let sandbox = scored("invalid-scores = [-1]\njudge-limit = 0.5");
    for (scorer, expected) in [
        ("echo Score = 0", "ok: "),
        (
            "echo Score = 5; echo cell 3 is taken >&2; exit 1",
            "invalid: the scorer exited with status 1: Score = 5 | cell 3 is taken",
        ),
        ("kill -ABRT $$", "invalid: the scorer was killed by signal 6 (SIGABRT)"),
        (
            "echo too far; echo -1",
            "invalid: the scorer gave the score -1, which is listed in `invalid-scores`: too far | -1",
        ),
        (
            "echo hello",
            "judge-error: the scorer printed no score: hello; to say which number is the score, set `score-pattern` in [problem]",
        ),
        (
            "echo Score = 7 654 321",
            "judge-error: the scorer printed a score that is not clearly one number: `Score = 7 654 321`; to say which number is the score, set `score-pattern` in [problem]",
        ),
        (
            "echo no helper; exit 127",
            "judge-error: the scorer could not do its work, and exited with status 127: no helper",
        ),
        (
            "echo Score = 5; sleep 60",
            "judge-error: the scorer did not finish within 0.5 s; to allow more time, raise `judge-limit` in [problem]",
        ),
        ("kill -KILL $$", "judge-error: the scorer was killed by signal 9 (SIGKILL)"),
    ] {
        script(&sandbox, "score", scorer);
        assert_eq!(verdict(&run_sh(&sandbox, "echo 1", "--jobs 3")), expected);
    }
}

#[test]
fn the_last_score_counts_on_whichever_stream() {
    let sandbox = scored("");
    for scorer in ["echo Score = 1; echo Score = 2 >&2", "echo Score = 1 >&2; echo Score = 2"] {
        script(&sandbox, "score", scorer);
        assert_eq!(column(&run_sh(&sandbox, "echo 1", ""), "score"), "2 2 2");
    }
}

#[test]
fn a_scorer_has_the_output_on_stdin() {
    assert_eq!(column(&run_sh(&problem("score = 'wc -l'"), "seq $(cat)", ""), "score"), "1 2 3");
}

#[test]
fn nothing_that_a_solver_prints_or_writes_reaches_the_score() {
    let sandbox = scored("");
    let cheat = "echo Score = 999 >&2; echo 100 > input.txt; echo 2";
    assert_eq!(column(&run_sh(&sandbox, cheat, ""), "score"), "2 4 6");
    script(&sandbox, "score", "true");
    assert!(verdict(&run_sh(&sandbox, "echo Score = 999", "")).starts_with("judge-error"));
}

#[test]
fn the_time_and_memory_of_the_scorer_do_not_count_for_the_solver() {
    let sandbox = scored("");
    script(
        &sandbox,
        "score",
        "dd if=/dev/zero of=/dev/null bs=60M count=1 2>/dev/null; sleep 1.2; echo 1",
    );
    run_sh(&sandbox, "echo 1", "--wall-limit 1 --memory-limit 30 --jobs 3").exits(0);
}

#[test]
fn resuming_retries_only_judge_errors() {
    let sandbox = scored("");
    script(
        &sandbox,
        "score",
        r#"[ -e "$PARTY_BASE/down" ] && [ $PARTY_TEST = 2.txt ] || echo $(($(cat "$1") * $(cat "$2")))"#,
    );
    let solver = r#"echo >> "$PARTY_BASE/calls"; [ $PARTY_TEST != 3.txt ] && echo 5"#;
    let first = run_sh(sandbox.write("down", ""), solver, "").exits(1).says("--resume");
    assert_eq!(column(&first, "verdict"), "ok judge-error crash");
    fs::remove_file(sandbox.path("down")).unwrap();
    assert_eq!(column(&sandbox.run("run --resume --json"), "score"), "5 10 0");
    assert_eq!(lines(&sandbox, "calls").len(), 4);
}

#[test]
fn a_missing_judge_is_one_error_and_one_with_a_build_is_built_first() {
    for keys in ["score = './absent'", "score = 'sh absent.sh'", "tester = './absent {command}'"] {
        let sandbox = problem(keys);
        run_sh(&sandbox, "echo 1", "--name r").exits(2).says("cannot run the").says("absent");
        assert!(!sandbox.path("runs/r").exists());
    }
    let built = problem("build = 'cp score built'\nscore = './built {input} {output}'");
    built.write("built.orders", SCORER);
    assert_eq!(column(&run_sh(&built, "echo 2", "").exits(0), "score"), "2 4 6");
}

#[test]
fn a_run_keeps_its_original_judge_when_the_judge_is_rebuilt() {
    let sandbox = scored("");
    let rebuild = r#"cd "$PARTY_BASE"; [ $PARTY_TEST = 2.txt ] && printf '#!/bin/sh\necho 99\n' > score; echo 2"#;
    assert_eq!(column(&run_sh(&sandbox, rebuild, "--jobs 1").exits(0), "score"), "2 4 6");
}

#[test]
fn a_score_between_long_logs_counts() {
    let log = "yes log | head -c 300000";
    let body = format!("echo Score = 1; {log}; echo; echo Score = 9; {log}");
    for keys in [
        "score = './judge'",
        "score = './judge'\nscore-pattern = '^Score = (.+)'",
        "tester = './judge {command}'",
        "score-from = 'solver'",
    ] {
        let sandbox = problem(keys);
        script(
            &sandbox,
            "judge",
            &format!("[ -z \"$1\" ] || \"$1\" 2> /dev/null; exec >&2; {body}"),
        );
        let outcome = run_sh(&sandbox, &format!("echo answer; exec >&2; {body}"), "--test 1");
        assert_eq!(column(&outcome.exits(0), "score"), "9", "{keys}");
    }
}

#[test]
fn a_missing_score_can_mean_that_the_output_is_invalid() {
    let sandbox = scored("missing-score = 'invalid'");
    script(&sandbox, "score", "echo cell 3 is taken");
    let expected = "invalid: the scorer printed no score: cell 3 is taken";
    assert_eq!(verdict(&run_sh(&sandbox, "echo 1", "")), expected);
}

#[test]
fn a_tester_that_cannot_work_is_not_held_against_the_solver() {
    let sandbox = problem("tester = './tester {command}'");
    script(&sandbox, "tester", r#""$1" < /dev/null; absent-helper"#);
    assert!(
        verdict(&run_sh(&sandbox, "read n", "")).starts_with("judge-error: the tester could not")
    );
    script(&sandbox, "tester", r#"exec "$1""#);
    assert!(verdict(&run_sh(&sandbox, "absent-helper", "")).starts_with("crash"));
}
