//! `init` on small made-up kits, and `run` on what it writes.

mod atcoder;
mod kattis;
mod no_kit;
mod pahcer;
mod rust;
mod solvers;
mod testlib;
mod topcoder;

use serde_json::Value;

use crate::support::Sandbox;

/// The orders of the puppets. In these kits a test is a number, and the score is the output plus the test.
const SCORER: &str = "read $1; keep; read $2; add $kept $it; print Score = $it";
const TESTER: &str =
    "read; keep; start $1; tell $kept; hear; print $it; add $kept $it; warn Score = $it; join";
/// Answers a test with ten times its number.
const SOLVER: &str = "read; multiply $it 10; print $it";

/// A kit whose programs are already built, with the tests 1 and 2.
fn ready_kit() -> Sandbox {
    let sandbox = Sandbox::new();
    add_kit(&sandbox, "tools");
    sandbox
}

fn add_kit(sandbox: &Sandbox, folder: &str) {
    sandbox.puppet(&format!("{folder}/vis"), SCORER);
    sandbox.write(&format!("{folder}/in/0000.txt"), "1\n");
    sandbox.write(&format!("{folder}/in/0001.txt"), "2\n");
}

fn config(sandbox: &Sandbox) -> toml::Table {
    sandbox.read("party-bench.toml").parse().unwrap()
}

/// The text of a key of `[problem]`.
fn problem_key(sandbox: &Sandbox, key: &str) -> Option<String> {
    config(sandbox)["problem"].get(key).map(|value| value.as_str().unwrap().to_owned())
}

/// The time limit and the memory limit.
fn limits(sandbox: &Sandbox) -> [String; 2] {
    ["time-limit", "memory-limit"].map(|key| config(sandbox)[key].to_string())
}

/// The solver's build command, which may be empty, and its run command.
fn solver(sandbox: &Sandbox) -> [String; 2] {
    let table = &config(sandbox)["programs"]["mine"];
    ["build", "command"].map(|key| table.get(key).map_or("", |it| it.as_str().unwrap()).into())
}

#[track_caller]
fn scores(sandbox: &Sandbox, arguments: &str) -> Vec<i64> {
    let jobs = sandbox.run(&format!("run --json {arguments}")).exits(0).stdout;
    let score = |job: &str| job.parse::<Value>().unwrap()["score"].as_i64().unwrap();
    let mut scores = Vec::from_iter(jobs.lines().map(score));
    scores.sort();
    scores
}

/// The scores of [`SOLVER`], instead of the config's solver.
#[track_caller]
fn puppet_scores(sandbox: &Sandbox) -> Vec<i64> {
    scores(sandbox.puppet("tenfold", SOLVER), "--program tenfold=./tenfold")
}

#[test]
fn in_an_empty_folder_every_preset_lacks_only_its_files() {
    for (preset, missing) in [
        ("atcoder", "tools/in"),
        ("atcoder-interactive", "tools/in"),
        ("topcoder", "tester.jar"),
        ("other", "tests"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("init --preset {preset}")).exits(0).says(missing).says("no solver");
        let refusal = sandbox.run("run").exits(2).stderr;
        assert!(!refusal.contains("party-bench.toml, line"), "{preset}: {refusal}");
    }
}
