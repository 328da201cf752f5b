use super::*;

const RUN: &str = "run --dir t -p p=./p --jobs 1 --wall-limit 100 --name r";

/// A run that has finished two of its four jobs and waits in the third.
fn halfway() -> (Sandbox, Background) {
    let sandbox = with_gate(4);
    let harness = Background::start(&sandbox, RUN);
    wait_until(|| !lines(&sandbox, "waiting").is_empty());
    (sandbox, harness)
}

#[test]
fn an_interrupted_run_writes_its_log_and_resumes_with_what_is_missing() {
    let ways: &[fn(Background) -> Outcome] = &[
        Background::interrupt,
        #[cfg(unix)]
        |harness| harness.signal(libc::SIGTERM),
    ];
    for stop in ways {
        let (sandbox, harness) = halfway();
        stop(harness).exits(130).says("party-bench run --resume --name r");
        assert!(are_all_gone(&sandbox));
        assert!(sandbox.read("party.log").contains("party.02"));
        open_gate(&sandbox);
        let outcome = sandbox.run("run --resume --name r --json").exits(0);
        assert_eq!(column(&outcome, "score"), "15 15 15 15");
        assert_eq!(lines(&sandbox, "calls").len(), 5);
    }
}

#[test]
fn a_killed_run_with_a_half_written_record_resumes() {
    let (sandbox, harness) = halfway();
    harness.kill();
    let journal = sandbox.read("runs/r/journal.jsonl");
    sandbox.write("runs/r/journal.jsonl", &journal[..journal.len() - 20]);
    open_gate(&sandbox);
    assert_eq!(
        column(&sandbox.run(&format!("{RUN} --resume --json")).exits(0), "score"),
        "15 15 15 15"
    );
    assert_eq!(
        (lines(&sandbox, "calls").len(), lines(&sandbox, "runs/r/journal.jsonl").len()),
        (6, 4)
    );
}

#[test]
fn a_run_has_one_writer_and_is_never_overwritten() {
    let (sandbox, harness) = halfway();
    sandbox.run("run --resume").exits(2).says("another party-bench");
    sandbox.run(RUN).exits(2).says("never overwritten");
    open_gate(&sandbox);
    harness.finish().exits(0);
    assert_eq!(lines(&sandbox, "calls").len(), 4);
}

#[test]
fn runs_that_start_at_once_do_not_collide() {
    let sandbox = Sandbox::new();
    let harnesses: Vec<_> = (0..4)
        .map(|_| Background::start(&sandbox, "run --suite samples -p p=puppet --json"))
        .collect();
    let names: std::collections::HashSet<_> =
        harnesses.into_iter().map(|one| column(&one.finish().exits(1), "run")).collect();
    assert_eq!(names.len(), 4);
}

#[test]
fn a_resume_names_what_changed() {
    let sandbox = with_tests(2);
    sandbox
        .puppet("p", WRITE_15)
        .write("p.txt", "first")
        .run("run --dir t -p 'p=./p p.txt' --name r")
        .exits(0);
    let refusal = |options: &str, cause: &str| {
        drop(sandbox.run(&format!("run --resume {options}")).exits(2).says(cause))
    };
    refusal("--time-limit 2", "the CPU time limit changed from 5 s to 2 s");
    refusal("--memory-limit 64", "the memory limit changed");
    refusal("--repeat 2", "repeats changed");
    refusal("-p 'p=./p p.txt fast'", "the program `p` changed");
    refusal("-p q=puppet", "`q` was added");
    refusal("--name s", "no run `s`");
    sandbox.write("p.txt", "second");
    refusal("", "p.txt");
    sandbox.write("p.txt", "first").write("t/party.02.in", crate::support::SAMPLE_1);
    refusal("", "the test party.02.in changed");
    sandbox
        .write("t/party.02.in", TINY.replace('\n', "\r\n"))
        .run("run --resume --jobs 3 --note later")
        .exits(0);
    assert!(sandbox.read("runs/r/manifest.json").contains("later"));
    sandbox.write("t/party.03.in", TINY);
    refusal("", "`party.03.in` was added");
}

#[test]
fn a_run_that_is_interrupted_in_its_build_resumes() {
    let sandbox = with_gate(1);
    sandbox.puppet("make", "lock alive; append building; while gate");
    sandbox.write("party-bench.toml", "[programs.p]\ncommand = './p'\nbuild = './make'");
    let harness = Background::start(&sandbox, "run --dir t -s p");
    wait_until(|| !lines(&sandbox, "building").is_empty());
    harness.interrupt().exits(130).says("--resume");
    assert!(are_all_gone(&sandbox));
    open_gate(&sandbox);
    assert_eq!(column(&sandbox.run("run --resume --json").exits(0), "score"), "15");
}

#[test]
fn a_run_that_is_interrupted_while_generating_stops_there() {
    let sandbox = Sandbox::new();
    sandbox.write("many.toml", "tests = [{ group = 3, count = 5000 }]");
    let harness = Background::start(&sandbox, "run --suite many.toml -p p=puppet --name r");
    wait_until(|| sandbox.path("runs/r/inputs").exists());
    harness.interrupt().exits(130).says("--resume --name r");
    assert!(fs::read_dir(sandbox.path("runs/r/inputs")).unwrap().count() < 5000);
}

/// Simulates a full disk with a limit on file size, which needs no privileges.
#[cfg(unix)]
fn run_with_small_files(sandbox: &Sandbox, arguments: &str) -> Outcome {
    let line = format!("ulimit -f 32; exec \"$0\" {arguments}");
    let mut command = Command::new("sh");
    command
        .args(["-c", &line, env!("CARGO_BIN_EXE_party-bench")])
        .current_dir(sandbox.root())
        .output()
        .unwrap()
        .into()
}

#[cfg(unix)]
#[test]
fn a_journal_that_cannot_grow_is_an_error_and_the_run_resumes() {
    let sandbox = with_tests(1);
    script(&sandbox, "p", ANSWER);
    run_with_small_files(&sandbox, "run --dir t -p p=./p --repeat 300")
        .exits(2)
        .says("journal.jsonl")
        .says("--resume");
    assert_eq!(records(&sandbox.run("run --resume --json").exits(0)).len(), 300);
}

#[cfg(unix)]
#[test]
fn a_schedule_that_the_disk_cut_short_is_not_recorded() {
    let sandbox = with_tests(1);
    script(
        &sandbox,
        "p",
        "trap '' XFSZ; { printf R; head -c 50000 /dev/zero | tr '\\0' ' '; } > party.out; true",
    );
    run_with_small_files(&sandbox, "run --dir t -p p=./p --name r").exits(2).says("cannot write");
    assert!(lines(&sandbox, "runs/r/journal.jsonl").is_empty());
    sandbox.run("run --resume").exits(0);
}
