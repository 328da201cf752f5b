//! Custom problems. In these tests, each input and each output is one number.

mod anytime;
mod generators;
mod interactors;
#[cfg(unix)]
mod judges;
mod standard;
#[cfg(unix)]
mod stored;
mod testers;

use super::*;

/// The score is the output times the input. Like many real scorers, it also writes `vis.html`.
const SCORER: &str =
    "write vis.html; read $1; keep; read $2; multiply $kept $it; print Score = $it";

/// Tests of 1, 2 and 3 in `in/`, the scorer `./score`, and a config with these keys of `[problem]`.
pub(super) fn problem(keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for number in 1..=3 {
        sandbox.write(&format!("in/{number}.txt"), format!("{number}\n"));
    }
    sandbox.puppet("score", SCORER);
    sandbox.write("party-bench.toml", format!("dir = 'in'\n[problem]\n{keys}"));
    sandbox
}

pub(super) fn scored(keys: &str) -> Sandbox {
    problem(&format!("score = './score {{input}} {{output}}'\n{keys}"))
}

/// Runs the shell script `body` as the solver on every test, with `--json`.
#[cfg(unix)]
pub(super) fn run_sh(sandbox: &Sandbox, body: &str, options: &str) -> Outcome {
    script(sandbox, "p", body);
    sandbox.run(&format!("run -p p=./p --json {options}"))
}

/// Runs a puppet with these `orders` as the solver on every test, with `--json`.
pub(super) fn run_puppet(sandbox: &Sandbox, orders: &str, options: &str) -> Outcome {
    sandbox.puppet("p", orders).run(&format!("run -p p=./p --json {options}"))
}

/// The first record's verdict and message.
pub(super) fn verdict(outcome: &Outcome) -> String {
    let record = records(outcome).remove(0);
    format!(
        "{}: {}",
        record["verdict"].as_str().unwrap(),
        record["message"].as_str().unwrap_or_default()
    )
}

#[test]
fn sweeps_repeats_and_shards_work_as_for_party() {
    let sandbox = scored(
        "attributes = 'N'\n[programs.p]\ncommand = 'puppet add {a} {seed}; print $it'\nparameters = { a = 1 }",
    );
    let run = "run --sweep p.a=10,20 --repeat 2 --json";
    let expected = "11 12 21 22 22 24 42 44 33 36 63 66";
    assert_eq!(column(&sandbox.run(run).exits(0), "score"), expected);
    for shard in 1..=2 {
        sandbox.run(&format!("{run} --shard {shard}/2 --name s{shard}")).exits(0);
    }
    assert_eq!(column(&sandbox.run("merge s1 s2 --json").exits(0), "score"), expected);
    sandbox.run("compare --filter 'N>=2' --group-by N").exits(0).prints("keeps 2 of 3 tests");
    assert!(!sandbox.path("vis.html").exists());
}

#[cfg(unix)]
#[test]
fn a_solver_can_use_fixed_file_names_or_placeholders() {
    let sandbox = scored("input-file = 'a.in'\noutput-file = 'a.out'");
    assert_eq!(column(&run_sh(&sandbox, "cat a.in - > a.out", ""), "score"), "1 4 9");
    assert_eq!(column(&run_sh(&sandbox, "cat", "--stdio"), "score"), "1 4 9");
    assert!(
        verdict(&run_sh(&sandbox, "echo 1", ""))
            .starts_with("no-output: the program did not write a.out")
    );
    let told = scored("").run("run -p 'p=cp {input} {output}' --json");
    assert_eq!(column(&told, "score"), "1 4 9");
}

#[cfg(unix)]
#[test]
fn inputs_and_outputs_are_passed_on_as_bytes() {
    let sandbox = scored("files = '*.bin'");
    let bytes = b"\xef\xbb\xbf1\r\n\0\xff\xfe\x1a";
    script(
        sandbox.write("in/a.bin", bytes),
        "score",
        r#"cmp "$1" "$2" && cmp "$1" "$PARTY_BASE/in/a.bin" && echo 1"#,
    );
    let stored = records(&run_sh(&sandbox, "cat", "").exits(0));
    assert_eq!(
        (stored.len(), fs::read(sandbox.path(stored[0]["output"].as_str().unwrap())).unwrap()),
        (1, bytes.into())
    );
}

#[test]
fn seeds_are_tests_and_scores_from_the_solver_are_marked_unchecked() {
    let sandbox = Sandbox::new();
    sandbox.write("party-bench.toml", "[problem]\nseeds = '9-11'\nscore-from = 'solver'");
    let outcome =
        sandbox.run("run -p 'p=puppet print Score = -{test}.5' --json").exits(0).says("unchecked");
    assert_eq!(
        ["test", "score", "unchecked"].map(|field| column(&outcome, field)),
        ["9 10 11", "-9.5 -10.5 -11.5", "true true true"]
    );
    assert_eq!(column(&run_puppet(&sandbox, "read; warn score: $it", "--seeds 4"), "score"), "4");
    sandbox.run("recheck").exits(2).says("start a new run instead");
}

#[test]
fn a_wall_limit_alone_is_the_only_limit_on_time() {
    let sandbox = scored("");
    run_puppet(&sandbox, "print $PARTY_TIME_LIMIT", "--wall-limit 40 --name r")
        .exits(0)
        .prints(r#""score":40,"#);
    assert!(sandbox.read("runs/r/manifest.json").contains(r#""cpu_ms": null"#));
}

#[test]
fn features_that_only_party_has_give_an_error() {
    let sandbox = scored("");
    for command in ["gen -g 1", "bound in/1.txt", "solve", "check", "view"] {
        sandbox.run(command).exits(2).says("works only for `party`");
    }
    for command in [
        "run -p p=puppet --bounds",
        "run -s beam",
        "run -p p=puppet --suite samples",
        "trial --count 1",
    ] {
        sandbox.run(command).exits(2).says("only the problem `party` has");
    }
}

#[test]
fn view_runs_the_visualizer_where_the_config_is() {
    let sandbox = scored("");
    run_puppet(&sandbox, "print 7", "").exits(0);
    sandbox.run("view --test 2.txt").exits(2).says("visualizer");
    let config = sandbox.read("party-bench.toml") + "visualizer = './score {input} {output}'";
    sandbox
        .write("party-bench.toml", config)
        .run("view --test 2.txt")
        .exits(0)
        .prints("Score = 14");
    assert!(sandbox.path("vis.html").exists());
}
