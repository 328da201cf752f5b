//! The judges of testlib and Kattis, and answer files.

use super::*;

/// Accepts the answer with as many points as the input says.
const CHECKER: &str = "read $2; keep; read $3; unless $it $kept warn wrong answer expected $it; \
                       unless $it $kept exit 1; read $1; warn points $it of 3; exit 7";
/// The same for Kattis.
const VALIDATOR: &str = "read; keep; read $2; unless $it $kept write $3/judgemessage.txt expected $it; \
                         unless $it $kept exit 43; read $1; write $3/score.txt $it; exit 42";
/// Is right on the tests 1 and 2 of [`with_answers`].
const DOUBLES: &str = "read; multiply $it 2; print $it";

/// The answers of the three tests are 2, 4 and 7.
pub(super) fn with_answers(keys: &str) -> Sandbox {
    let sandbox = problem(keys);
    sandbox.write("in/1.ans", "2\n").write("in/2.a", "4\n").write("in/3.ans", "7\n");
    sandbox
}

#[test]
fn each_protocol_gives_scores_and_rejections_and_can_be_rechecked() {
    for (protocol, judge) in [("testlib", CHECKER), ("kattis", VALIDATOR)] {
        let sandbox = with_answers(&format!("protocol = '{protocol}'\nscore = './score'"));
        let outcome = run_puppet(sandbox.puppet("score", judge), DOUBLES, "--name r").exits(1);
        assert_eq!(column(&outcome, "verdict"), "ok ok invalid");
        assert_eq!(column(&outcome.prints("expected 7"), "score"), "1 2 0");
        assert!(sandbox.read("runs/r/manifest.json").contains(r#""format": 3"#));
        // The run has its own copies.
        fs::remove_dir_all(sandbox.path("in")).unwrap();
        sandbox.run("recheck r").prints("checked 3 outputs again; all results are as recorded");
        sandbox.puppet("score", "exit 3").run("recheck r").exits(1).prints("judge-error");
    }
}

#[test]
fn an_accepted_output_without_a_score_counts_as_1() {
    for (keys, judge) in [
        ("protocol = 'testlib'\nscore = './score'", "warn ok 25 numbers"),
        ("protocol = 'kattis'\nscore = './score'\nvalidator-flags = 'a 42'", "exit $5"),
        ("score = './score {output} {answer}'", ""),
    ] {
        let outcome = run_puppet(problem(keys).puppet("score", judge), DOUBLES, "").exits(0);
        assert_eq!(column(&outcome, "score"), "1 1 1");
    }
}

#[test]
fn a_pattern_reads_the_score_in_the_message_of_an_accepted_output() {
    let sandbox =
        problem("protocol = 'testlib'\nscore = './score'\nscore-pattern = 'Ratio: (\\S+)'");
    sandbox.puppet("score", "read $1; warn ok Ratio: 0.$it; if $it 3 exit 2");
    assert_eq!(column(&run_puppet(&sandbox, DOUBLES, ""), "score"), "0.1 0.2 0");
}

#[test]
fn kattis_without_a_validator_compares_with_the_answer() {
    let outcome = run_puppet(&with_answers("protocol = 'kattis'"), DOUBLES, "").exits(1);
    assert_eq!(column(&outcome.prints("but the answer has"), "verdict"), "ok ok invalid");
    let lenient = with_answers("protocol = 'kattis'\nvalidator-flags = 'float_tolerance 0.2'");
    run_puppet(&lenient, DOUBLES, "").exits(0);
    run_puppet(&problem("protocol = 'kattis'"), DOUBLES, "").exits(2).says("no test has an answer");
}

#[test]
fn an_answer_is_a_part_of_its_test_and_is_hidden_from_the_solver() {
    let sandbox = with_answers("protocol = 'testlib'\nscore = './score'");
    run_puppet(sandbox.puppet("score", CHECKER), DOUBLES, "").exits(1);
    let reused =
        run_puppet(sandbox.write("in/2.a", "5\n"), DOUBLES, "--reuse").says("1 of them reused");
    assert_eq!(column(&reused, "verdict"), "ok invalid invalid");
    let cheat = run_puppet(&sandbox, "read test.answer; print $it", "");
    assert_eq!(column(&cheat, "verdict"), "crash crash crash");
}

#[test]
fn answers_may_lie_elsewhere_and_a_missing_one_is_empty() {
    let sandbox = problem("score = './score {answer}'\nanswers = 'out'");
    sandbox.write("out/2.txt", "8\n").puppet("score", "read $1; if $it nothing add 0 0; print $it");
    assert_eq!(column(&run_puppet(&sandbox, DOUBLES, "").exits(0), "score"), "0 8 0");
}

#[test]
fn a_run_without_answers_is_not_rechecked_by_a_judge_that_reads_them() {
    let sandbox = with_answers("score = './score {input} {output}'");
    run_puppet(&sandbox, DOUBLES, "").exits(0);
    sandbox.edit_config("{input}", "{answer}").run("recheck").exits(2).says("has not stored");
}

#[test]
fn keys_that_do_not_go_together_are_refused() {
    for (keys, cause) in [
        ("interactor = './score'", "needs `protocol"),
        ("protocol = 'testlib'", "testlib needs a judge"),
        ("protocol = 'polygon'", "testlib"),
        ("protocol = 'kattis'\ntester = 'a {command}'", "two judges"),
        ("protocol = 'kattis'\nscore = 'a'\ninteractor = 'b'", "only one validator"),
        ("protocol = 'kattis'\nvalidator-flags = 'float_tolerence 1'", "float_tolerance"),
        ("protocol = 'kattis'\noutput-file = 'score.txt'", "choose another name"),
        ("score = 'a'\nvalidator-flags = 'b'", "needs `protocol"),
        ("score = 'a'\ngrace = 2", "add `stop-signal"),
        ("score = './score {answer}'\nanswers = '*.out'", "check `answers`"),
    ] {
        run_puppet(&problem(keys), DOUBLES, "").exits(2).says(cause);
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs g++"]
fn a_judge_is_compiled_again_only_if_one_of_its_files_has_changed() {
    let keys =
        "protocol = 'testlib'\nscore = './check'\nbuild = 'g++ -I include -o check check.cpp'";
    let sandbox = problem(keys);
    let source = "#include <cstdio>\n#include \"points.h\"\n\
                  int main() { std::fprintf(stderr, \"points %d\", POINTS); return 7; }";
    let run = || {
        let outcome = run_puppet(&sandbox, DOUBLES, "--test 1").exits(0);
        (column(&outcome, "score"), outcome.stderr.contains("building"))
    };
    sandbox.write("check.cpp", source).write("include/points.h", "#define POINTS 4");
    assert_eq!([run(), run()], [("4".into(), true), ("4".into(), false)]);
    sandbox.write("include/points.h", "#define POINTS 5");
    assert_eq!(run(), ("5".into(), true));
    fs::remove_file(sandbox.path("check")).unwrap();
    assert_eq!(run(), ("5".into(), true));
}

#[test]
fn default_scores_beside_larger_scores_give_a_warning() {
    for (points, is_warned) in [("30", true), ("0.5", false)] {
        let sandbox = problem("protocol = 'testlib'\nscore = './score'");
        sandbox.puppet("score", &format!("read $1; if $it 1 exit 0; warn points {points}; exit 7"));
        let outcome = run_puppet(&sandbox, DOUBLES, "").exits(0);
        assert_eq!(outcome.stderr.contains("accepted 1 output without a score"), is_warned);
    }
}
