//! `compare`, `report`, `best` and `list`, on runs of programs that write fixed schedules.

mod best;
mod compare;
mod list;
mod report;

use serde_json::Value;

use crate::support::{Sandbox, TINY};

/// A folder with `count` different tests in `t/`, on which `R+` scores 5 and `R++` 15.
fn with_tests(count: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    for number in 1..=count {
        sandbox.write(&format!("t/party.{number:02}.in"), variant(number));
    }
    sandbox
}

/// [`TINY`] with its last cell, which no schedule here visits, at another height.
fn variant(height: usize) -> String {
    let mut numbers: Vec<String> = TINY.split_whitespace().map(str::to_owned).collect();
    numbers[3 + 8] = height.to_string();
    numbers.join(" ")
}

/// The option for a program that always writes `schedule`.
fn writes(name: &str, schedule: &str) -> String {
    program(name, &format!("echo {schedule} > party.out"))
}

fn program(name: &str, script: &str) -> String {
    let program = format!("{name}=sh -c {}", shlex::try_quote(script).unwrap());
    format!("--program={}", shlex::try_quote(&program).unwrap())
}

/// Makes a run on `t/`, whether or not its jobs are ok.
fn make_run(sandbox: &Sandbox, name: &str, programs: &[String]) {
    let outcome = sandbox.run(&format!("run --dir t --name {name} {}", programs.join(" ")));
    assert!(matches!(outcome.status, Some(0 | 1)), "{outcome:?}");
}

/// Gives each test of a run this bound, as `run --bounds` would if it found it.
fn set_bounds(sandbox: &Sandbox, run: &str, bound: u64) {
    let tests = json(sandbox, &format!("best {run}"));
    let line =
        |test: &Value| format!("{{\"hash\":{},\"bound\":{bound},\"method\":1}}\n", test["hash"]);
    let lines: String = tests.as_array().unwrap().iter().map(line).collect();
    sandbox.write(&format!("runs/{run}/bounds.jsonl"), lines);
}

fn json(sandbox: &Sandbox, command: &str) -> Value {
    serde_json::from_str(&sandbox.run(&format!("{command} --json")).exits(0).stdout).unwrap()
}
