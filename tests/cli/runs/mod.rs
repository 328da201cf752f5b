//! `run` and the commands around it. The outside programs are shell scripts.

mod bounds;
mod built_in;
mod choosing;
mod cleaning;
mod cores;
mod declared;
mod disk;
mod evidence;
mod limits;
mod looking;
mod machine;
mod programs;
mod races;
mod resume;
mod reuse;
mod shards;
mod slurm;
mod stored;
mod sweeps;
mod terminal;
mod tuning;
mod versions;
mod watch;

use std::fs;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use declared::{attempt, problem, scored};
use serde_json::Value;

use crate::support::{Outcome, Sandbox, TINY};

/// A script's line that earns 15 on [`TINY`].
const ANSWER: &str = "echo R++ > party.out";

/// A folder with `count` copies of [`TINY`] in `t/`.
fn with_tests(count: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    for number in 1..=count {
        sandbox.write(&format!("t/party.{number:02}.in"), TINY);
    }
    sandbox
}

/// Writes an executable shell script. A child does it: a file that this process had open while
/// another test forked would be "busy" when it is run.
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
#[track_caller]
fn shell(sandbox: &Sandbox, line: &str) -> String {
    let output = Command::new("sh").args(["-c", line]).current_dir(sandbox.root()).output();
    Outcome::from(output.unwrap()).exits(0).stdout
}

/// The record of one job of the script `body`.
fn judge(body: &str, options: &str) -> Value {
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
        assert!(began.elapsed() < Duration::from_secs(90), "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A zombie counts as gone: whether it is collected is up to the system's first process.
fn is_alive(process: &str) -> bool {
    fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

/// A command in a process group of its own, as a shell would start it.
struct Background(Option<Child>);

impl Background {
    fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        Self::of(sandbox.command(arguments))
    }

    fn of(mut command: Command) -> Self {
        Self(Some(
            command.process_group(0).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap(),
        ))
    }

    /// Signals the whole group, as a terminal does, and waits for the end.
    fn signal(self, signal: i32) -> Outcome {
        self.send(signal);
        self.finish()
    }

    fn send(&self, signal: i32) {
        if let Some(child) = &self.0 {
            // SAFETY: no memory is involved, and the child has not been collected, so the group is
            // still its own.
            unsafe { libc::killpg(child.id().cast_signed(), signal) };
        }
    }

    fn finish(mut self) -> Outcome {
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.send(libc::SIGKILL);
    }
}

/// A folder whose program `p` logs each job to `calls`, and waits on any test from the third on
/// while `gate` exists.
fn with_gate(tests: usize) -> Sandbox {
    let sandbox = with_tests(tests);
    let body = r#"echo "$PARTY_TEST" >> "$PARTY_BASE/calls"
case $PARTY_TEST in *0[12].in) ;; *)
    echo $$ >> "$PARTY_BASE/waiting"
    while [ -e "$PARTY_BASE/gate" ]; do sleep 0.05; done
esac"#;
    script(&sandbox, "p", &format!("{body}\n{ANSWER}"));
    sandbox.write("gate", "");
    sandbox
}

fn open_gate(sandbox: &Sandbox) {
    fs::remove_file(sandbox.path("gate")).unwrap();
}
