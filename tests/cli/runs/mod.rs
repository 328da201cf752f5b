//! `run` and the commands around it.

mod background;
mod bounds;
mod built_in;
mod choosing;
mod cleaning;
mod cores;
mod custom;
mod disk;
#[cfg(unix)]
mod environment;
#[cfg(unix)]
mod formulas;
#[cfg(unix)]
mod integrity;
#[cfg(unix)]
mod kinds;
mod limits;
mod names;
#[cfg(unix)]
mod old_versions;
mod processes;
#[cfg(unix)]
mod programs;
mod races;
mod resume;
mod reuse;
#[cfg(unix)]
mod served;
mod shards;
#[cfg(unix)]
mod show;
#[cfg(unix)]
mod slurm;
mod stored;
mod summary;
mod sweeps;
#[cfg(unix)]
mod terminal;
#[cfg(unix)]
mod tuning;
#[cfg(unix)]
mod versions;
mod watch;
#[cfg(windows)]
mod windows;

use std::fs;
#[cfg(unix)]
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use background::Background;
#[cfg(unix)]
use custom::run_sh;
use custom::{problem, run_puppet, scored};
use serde_json::Value;

use crate::support::{Outcome, Sandbox, TINY};

/// A shell command that writes an output which scores 15 on [`TINY`].
#[cfg(unix)]
const ANSWER: &str = "echo R++ > party.out";
/// The puppet's order that writes the same output.
const WRITE_15: &str = "write party.out R++";

/// How the crash from the puppet's order `fault` is reported.
const FAULT: &str =
    if cfg!(windows) { "exception 0xC0000005 (access violation)" } else { "signal 11 (SIGSEGV)" };

/// Wine does not report the CPU time of other processes, ignores the affinity of a job object, and
/// reports a stack overflow as a clean exit.
fn is_wine() -> bool {
    cfg!(windows) && std::env::var_os("WINEPREFIX").is_some()
}

/// A folder with `count` copies of [`TINY`] in `t/`.
fn with_tests(count: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    for number in 1..=count {
        sandbox.write(&format!("t/party.{number:02}.in"), TINY);
    }
    sandbox
}

/// Writes an executable shell script. A child process writes it: if this process had the file open
/// while another test forked, running the script would fail with ETXTBSY.
#[cfg(unix)]
fn script(sandbox: &Sandbox, name: &str, body: &str) {
    let write = r#"mkdir -p "${1%/*}" && printf '#!/bin/sh\n%s\n' "$2" > "$1" && chmod +x "$1""#;
    let mut command = Command::new("sh");
    assert!(
        command
            .args(["-c", write, "sh"])
            .arg(sandbox.path(name))
            .arg(body)
            .status()
            .unwrap()
            .success()
    );
}

/// Runs a line of shell in the folder, and gives its stdout.
#[cfg(unix)]
#[track_caller]
fn shell(sandbox: &Sandbox, line: &str) -> String {
    let output = Command::new("sh").args(["-c", line]).current_dir(sandbox.root()).output();
    Outcome::from(output.unwrap()).exits(0).stdout
}

/// The record of one job of the script `body`.
#[cfg(unix)]
fn run_one(body: &str, options: &str) -> Value {
    let sandbox = with_tests(1);
    script(&sandbox, "p", body);
    records(&sandbox.run(&format!("run --dir t --program p=./p --json {options}"))).remove(0)
}

fn records(outcome: &Outcome) -> Vec<Value> {
    assert!(!outcome.stdout.is_empty(), "{outcome:?}");
    outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// One field of every record, joined by spaces.
fn column(outcome: &Outcome, field: &str) -> String {
    let text =
        |record: &Value| record[field].as_str().map_or(record[field].to_string(), str::to_owned);
    records(outcome).iter().map(text).collect::<Vec<_>>().join(" ")
}

/// The lines of a file that may not exist yet.
fn lines(sandbox: &Sandbox, name: &str) -> Vec<String> {
    fs::read_to_string(sandbox.path(name)).unwrap_or_default().lines().map(str::to_owned).collect()
}

#[track_caller]
fn wait_until(is_done: impl Fn() -> bool) {
    let began = Instant::now();
    while !is_done() {
        assert!(began.elapsed() < Duration::from_secs(90), "timed out while waiting");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A zombie counts as dead, because it depends on the system's init process when it is reaped.
#[cfg(unix)]
fn is_alive(process: &str) -> bool {
    if cfg!(target_os = "linux") {
        let stat = fs::read_to_string(format!("/proc/{process}/stat"));
        return stat.is_ok_and(|stat| !stat.contains(") Z "));
    }
    let state = Command::new("ps").args(["-o", "stat=", "-p", process]).output().unwrap().stdout;
    state.trim_ascii().first().is_some_and(|&letter| letter != b'Z')
}

/// Whether every puppet that locked the file `alive` has exited.
fn are_all_gone(sandbox: &Sandbox) -> bool {
    fs::File::open(sandbox.path("alive")).unwrap().try_lock().is_ok()
}

/// A folder whose program `p` logs each job to `calls`, and waits on any test from the third on
/// while `gate` exists.
fn with_gate(tests: usize) -> Sandbox {
    let sandbox = with_tests(tests);
    let early = |test| format!("if $PARTY_TEST party.0{test}.in exit 0");
    let wait = "lock $PARTY_BASE/alive; append $PARTY_BASE/waiting $pid; while $PARTY_BASE/gate";
    let log = "append $PARTY_BASE/calls $PARTY_TEST";
    sandbox.puppet("p", &[log, WRITE_15, &early(1), &early(2), wait].join(";"));
    sandbox.write("gate", "");
    sandbox
}

fn open_gate(sandbox: &Sandbox) {
    fs::remove_file(sandbox.path("gate")).unwrap();
}
