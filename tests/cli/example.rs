//! The example problem, run as the manual shows it.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::support::{Outcome, Sandbox};

// The example is built by `rustc` alone. As modules, its files are also formatted and linted.
#[expect(dead_code)]
#[path = "../../examples/taxis/judge.rs"]
mod judge;
#[expect(dead_code)]
#[path = "../../examples/taxis/solver.rs"]
mod solver;

/// Copies the example, but not the files that a run may have left in its folder.
fn copy_of_example() -> Sandbox {
    let (folder, sandbox) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/taxis"), Sandbox::new());
    let tests = fs::read_dir(folder.join("tests")).unwrap();
    let tests = tests.map(|test| format!("tests/{}", test.unwrap().file_name().display()));
    let others = ["judge.rs", "solver.rs", "party-bench.toml", "interactive.toml"];
    for name in tests.chain(others.map(String::from)) {
        sandbox.write(&name, fs::read(folder.join(&name)).unwrap());
    }
    sandbox
}

/// The jobs of a run. Asserts that the scorer gives each stored output its recorded score.
fn checked_jobs(sandbox: &Sandbox, run: Outcome) -> Vec<Value> {
    let jobs = Vec::from_iter(run.exits(0).stdout.lines().map(|it| it.parse::<Value>().unwrap()));
    for job in &jobs {
        let test = format!("tests/{}", job["test"].as_str().unwrap());
        let mut scorer = Command::new(sandbox.path("judge"));
        scorer.current_dir(sandbox.root()).args(["score", &test, job["output"].as_str().unwrap()]);
        let by_hand = Outcome::from(scorer.output().unwrap()).exits(0).stdout;
        assert_eq!(by_hand, format!("Score = {}\n", job["score"]), "{job}");
    }
    jobs
}

#[test]
fn the_scorer_judges_a_sweep_and_the_visualizer_draws_a_job() {
    let sandbox = copy_of_example();
    let run = sandbox.run("run --sweep mine.patience=0,2 --sweep mine.balance=0,0.2 --json");
    let jobs = checked_jobs(&sandbox, run);
    assert_eq!(jobs.len(), 24);
    // One taxi drives 10 and 30 to the first two calls, and the other 10 to the third.
    let is_plain = |job: &&Value| job["strategy"] == "mine:patience=0,balance=0";
    assert_eq!(
        jobs.iter().filter(is_plain).find(|job| job["test"] == "1.txt").unwrap()["score"],
        50
    );

    sandbox.run("compare --group-by K").exits(0).prints("Lower scores are better");
    sandbox.run("view --test 1.txt --strategy mine:patience=0,balance=0").exits(0);
    assert!(sandbox.read("taxis.svg").contains("M50 50 H50 V50 H60 V50 H90 V50"));

    let broken = sandbox.run("run --program 'broken=echo 9 9 9 9' --json").exits(1);
    broken.says("invalid").prints("there is no taxi").prints("4 answers to 12 calls");
}

#[test]
fn the_tester_gives_the_scores_that_the_scorer_would() {
    let sandbox = copy_of_example();
    let jobs = checked_jobs(&sandbox, sandbox.run("run --config interactive.toml --json"));
    assert_eq!(jobs.len(), 6);

    // `sort` reads all calls before it answers, but the tester waits for an answer to the first.
    let peeking = "run --config interactive.toml --program peeking=sort --wall-limit 0.1";
    sandbox.run(peeking).exits(1).prints("6 failed").says("timeout");
}
