//! Makes each write, sync and rename of a small run fail in turn, and checks that nothing is lost.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod commands;
#[expect(dead_code, reason = "it is compiled separately, and is a module only to be linted")]
mod shim;

use std::collections::{BTreeSet, HashMap};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::*;

const SEED: u64 = 0x5eed;
const RUN: &str = "run --dir t -p p=./p --bounds --jobs 1 --name r --json";

static SHIM: LazyLock<PathBuf> = LazyLock::new(|| {
    let library =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("shim-{}.so", std::process::id()));
    let mut rustc = Command::new(Path::new(env!("CARGO")).with_file_name("rustc"));
    rustc
        .args(["--edition=2024", "--crate-type=cdylib", "--cfg=shim", "-Cstrip=symbols", "-o"])
        .arg(&library);
    Outcome::from(
        rustc
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/runs/disk/shim.rs"))
            .output()
            .unwrap(),
    )
    .exits(0);
    library
});

/// Two tests with a best score of 5 from a deleted run, and a program `p` that scores more.
fn with_bests() -> Sandbox {
    let sandbox = with_tests(1);
    sandbox.write("t/party.02.in", TINY.replacen(" 0", " 1", 1));
    sandbox.run("run --dir t --stdio -p 'p=echo R+' --name earlier").exits(0);
    fs::remove_dir_all(sandbox.path("runs/earlier")).unwrap();
    script(&sandbox, "p", &format!("echo $PARTY_TEST >> \"$PARTY_BASE/calls\"; {ANSWER}"));
    sandbox
}

/// The sorted bounds of a run's tests. Each proof finds an optimal output, so they are best scores.
fn optima(outcome: &Outcome) -> Vec<u64> {
    let bound = |record: &Value| record["bound"].as_u64().unwrap();
    let mut bounds = Vec::from_iter(records(outcome).iter().map(bound));
    bounds.sort_unstable();
    bounds
}

/// The sorted best scores, read directly from the files in `runs/.best`.
fn stored_bests(sandbox: &Sandbox) -> Vec<u64> {
    let files = files_under(&sandbox.path("runs/.best"));
    let bests = files.iter().filter(|file| file.extension().is_some_and(|it| it == "best"));
    let score = |file: &PathBuf| {
        let text = fs::read_to_string(file).unwrap();
        let (header, output) = text.split_once('\n').expect("a best has lost its header");
        let header: Value = serde_json::from_str(header).unwrap();
        assert_eq!(header["schedule_bytes"], output.len());
        header["score"].as_u64().unwrap()
    };
    let mut scores = Vec::from_iter(bests.map(score));
    scores.sort_unstable();
    scores
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path).collect()
}

/// Simulates a power cut: truncates each file that is not in `old` to its last synced size.
fn cut_power(sandbox: &Sandbox, old: &[PathBuf]) {
    let log = lines(sandbox, "fault.log");
    let synced = log.iter().filter_map(|line| line.strip_prefix("synced ")?.split_once(' '));
    let synced: HashMap<u64, u64> =
        synced.map(|(file, size)| (file.parse().unwrap(), size.parse().unwrap())).collect();
    let old = BTreeSet::from_iter(old.iter().map(|file| file.metadata().unwrap().ino()));
    for path in files_under(&sandbox.path("runs")) {
        let file = path.metadata().unwrap();
        if !old.contains(&file.ino()) {
            let size = synced.get(&file.ino()).map_or(0, |&size| size.min(file.len()));
            fs::File::options().write(true).open(path).unwrap().set_len(size).unwrap();
        }
    }
}

/// Runs a command in which call `number` fails. Also returns the kind of that call, if there was one.
fn run_with_fault(
    sandbox: &Sandbox,
    arguments: &str,
    kind: &str,
    number: u64,
) -> (Outcome, Option<String>) {
    // Hard links keep the inodes of the old files in use, so that no new file gets one of them.
    let links = tempfile::tempdir_in(sandbox.root()).unwrap();
    let old = files_under(&sandbox.path("runs")).into_iter().zip(0..).map(|(file, index)| {
        let link = links.path().join(format!("{index}"));
        fs::hard_link(file, &link).map(|()| link).unwrap()
    });
    let old = Vec::from_iter(old);
    let seed = (SEED + number).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    let mut command = sandbox.write("fault.log", "").command(arguments);
    command.env("LD_PRELOAD", &*SHIM).env("FAULT", format!("{kind} {number} {seed}"));
    let outcome =
        Outcome::from(command.env("FAULT_LOG", sandbox.path("fault.log")).output().unwrap());
    let call = lines(sandbox, "fault.log")
        .iter()
        .find_map(|line| Some(line.strip_prefix("failed ")?.to_owned()));
    let case = format!("`{arguments}`, {kind} at call {number}, {call:?}: {outcome:?}");
    match outcome.status {
        Some(0 | 1) => {}
        Some(2) => assert!(outcome.stderr.contains("error: cannot write "), "{case}"),
        status => assert!(status.is_none() && ["kill", "power"].contains(&kind), "{case}"),
    }
    if kind == "power" {
        cut_power(sandbox, &old);
    }
    (outcome, call)
}

/// Fails call `number` of a run and checks the recovery. Returns the kind of call, if there was one.
fn inject_fault(kind: &str, number: u64) -> Option<String> {
    let sandbox = with_bests();
    let old_bests = stored_bests(&sandbox);
    let (first, call) = run_with_fault(&sandbox, RUN, kind, number);
    let case = format!("{kind} at call {number}, {call:?}: {first:?}");
    if first.status == Some(0) {
        assert_eq!(column(&first, "score"), "15 15", "{case}");
    }
    assert!(first.status != Some(1), "{case}");
    let bests = stored_bests(&sandbox);
    assert!(
        bests.len() == 2 && bests.iter().zip(&old_bests).all(|(now, old)| now >= old),
        "{case}"
    );

    let journal = lines(&sandbox, "runs/r/journal.jsonl");
    let finished =
        journal.iter().filter(|line| serde_json::from_str::<Value>(line).is_ok()).count();
    if call.is_none() {
        assert_eq!((first.status, finished, bests), (Some(0), 2, optima(&first)), "{case}");
    }
    let calls = lines(&sandbox, "calls").len();
    let was_stored = sandbox.path("runs/r/request.json").exists();
    let second = sandbox.run(&format!("{RUN}{}", if was_stored { " --resume" } else { "" }));
    assert_eq!(second.status, Some(0), "{case}\n{second:?}");
    assert_eq!(
        (&*column(&second, "score"), stored_bests(&sandbox)),
        ("15 15", optima(&second)),
        "{case}"
    );
    sandbox.run("recheck r").exits(0);
    // Outputs are not synced, so after a power cut their jobs are run again.
    let repeated = lines(&sandbox, "calls").len() - calls;
    assert_eq!(repeated, if kind == "power" { 2 } else { 2 - finished }, "{case}");
    call
}

fn inject_everywhere(kind: &str) {
    let failed = BTreeSet::from_iter((0..).map_while(|number| inject_fault(kind, number)));
    assert_eq!(Vec::from_iter(failed), ["rename", "sync", "write"]);
}

#[test]
fn an_error_anywhere_loses_nothing() {
    inject_everywhere("error");
}

#[test]
fn a_short_write_anywhere_loses_nothing() {
    inject_everywhere("short");
}

#[test]
fn an_error_that_comes_only_at_close_or_sync_loses_nothing() {
    inject_everywhere("late");
}

#[test]
fn a_kill_anywhere_loses_nothing() {
    inject_everywhere("kill");
}

#[test]
fn a_power_cut_anywhere_loses_no_best_score_and_no_run() {
    inject_everywhere("power");
}

#[test]
fn a_disk_that_does_not_support_sync_works() {
    assert_eq!(inject_fault("unsyncable", 9999), None);
}

#[test]
fn the_journal_is_synced_while_a_long_job_runs() {
    let sandbox = with_gate(3);
    let mut command = sandbox.command("run --dir t -p p=./p --jobs 1 --wall-limit 100 --name r");
    command
        .env("LD_PRELOAD", &*SHIM)
        .env("FAULT", "error 9999 0")
        .env("FAULT_LOG", sandbox.path("fault.log"));
    let harness = Background::of(command);
    wait_until(|| !lines(&sandbox, "waiting").is_empty());
    let journal = sandbox.path("runs/r/journal.jsonl").metadata().unwrap();
    wait_until(|| {
        lines(&sandbox, "fault.log").contains(&format!(
            "synced {} {}",
            journal.ino(),
            journal.len()
        ))
    });
    harness.signal(libc::SIGINT).exits(130);
}
