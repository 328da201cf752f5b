//! `compare`, `report`, `best` and `list`, on runs of programs that write fixed outputs.

mod best;
mod compare;
#[cfg(unix)]
mod custom;
mod import;
mod list;
#[cfg(unix)]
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

/// The flag for a program that always writes `schedule`.
fn writes(name: &str, schedule: &str) -> String {
    option(&format!("{name}=puppet write party.out {schedule}"))
}

/// A folder with the custom problem `tour`, whose score is the number that a program prints. The
/// three tests in `t/` have N = 10, 20 and 30. `keys` are extra lines for the `[problem]` table.
#[cfg(unix)]
fn with_tour(keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (number, test) in [(1, "10 7\n"), (2, "20 -2.5\n"), (3, "30 7\n")] {
        sandbox.write(&format!("t/{number}.txt"), test);
    }
    sandbox.write("score.sh", "echo \"Score = $(cat \"$1\")\"\n");
    configure_tour(&sandbox, keys);
    sandbox
}

#[cfg(unix)]
fn configure_tour(sandbox: &Sandbox, keys: &str) {
    let usual =
        "name = 'tour'\nfiles = '*.txt'\nattributes = 'N M'\nscore = 'sh score.sh {output}'";
    sandbox.write("party-bench.toml", format!("[problem]\n{usual}\n{keys}\n"));
}

/// The flag for a program that prints `score`, a shell expression in which `$n` is the test's N.
#[cfg(unix)]
fn prints(name: &str, score: &str) -> String {
    program(name, &format!("read n m; echo {score}"))
}

#[cfg(unix)]
fn program(name: &str, script: &str) -> String {
    option(&format!("{name}=sh -c {}", shlex::try_quote(script).unwrap()))
}

fn option(program: &str) -> String {
    format!("--program={}", shlex::try_quote(program).unwrap())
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

/// The field `name` of each object in `list`.
fn column(list: &Value, name: &str) -> Value {
    list.as_array().unwrap().iter().map(|object| object[name].clone()).collect()
}
