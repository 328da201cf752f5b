//! A run stays consistent, or reports the problem, when its programs or stored files change.

use super::*;

/// Starts a run of four jobs, and runs the shell command `rebuild` during the third job.
fn rebuilt_halfway(sandbox: &Sandbox, command: &str, rebuild: &str) -> Outcome {
    let harness = Background::start(
        sandbox,
        &format!("run --dir t -p 'p={command}' --jobs 1 --wall-limit 100 --name r --json"),
    );
    wait_until(|| !lines(sandbox, "waiting").is_empty());
    shell(sandbox, rebuild);
    open_gate(sandbox);
    harness.finish()
}

#[test]
fn jobs_use_the_original_build_and_can_reach_the_files_next_to_it() {
    let worse = "printf '#!/bin/sh\\necho R > party.out\\n'";
    for (command, rebuild) in [
        ("bin/solver", format!("{worse} > new; chmod +x new; mv new bin/solver")),
        ("sh bin/solver", format!("{worse} > bin/solver")),
        ("sh -c \"exec bin/solver\"", format!("{worse} > bin/solver")),
        ("ROOT/bin/solver", "rm -r bin".to_owned()),
    ] {
        let sandbox = with_gate(4);
        script(&sandbox, "bin/solver", r#"exec "${0%/*}/../p""#);
        let command = command.replace("ROOT", sandbox.root().to_str().unwrap());
        let outcome = rebuilt_halfway(&sandbox, &command, &rebuild)
            .exits(0)
            .says("bin/solver changed during");
        assert_eq!(
            [column(&outcome, "score"), column(&outcome, "changed")],
            ["15 15 15 15", "null null null null"]
        );
        // The third job runs again, because it may have used either version of the file.
        assert_eq!(lines(&sandbox, "calls").len(), 5);
        assert!(!sandbox.path("runs/r/programs").exists() && sandbox.path("p").exists());
    }
}

#[test]
fn a_changed_file_that_has_no_copy_is_named_in_the_records_and_the_views() {
    let sandbox = with_gate(4);
    sandbox.write("weights.txt", "1");
    let outcome =
        rebuilt_halfway(&sandbox, "./p weights.txt", "echo 2 > weights.txt").says("weights.txt");
    assert_eq!(column(&outcome, "changed"), "null null weights.txt weights.txt");
    assert!(sandbox.read("party.log").contains("weights.txt"));
    sandbox.run("compare").prints("weights.txt");
}

#[test]
fn a_source_that_only_the_build_names_may_be_edited() {
    let sandbox = with_gate(4);
    sandbox
        .write("party-bench.toml", "[programs.p]\ncommand = './p'\nbuild = 'cat p.c'")
        .write("p.c", "old");
    let harness = Background::start(&sandbox, "run --dir t -s p --jobs 1 --wall-limit 100 --json");
    wait_until(|| !lines(&sandbox, "waiting").is_empty());
    open_gate(sandbox.write("p.c", "newer"));
    assert_eq!(column(&harness.finish().exits(0), "changed"), "null null null null");
    assert_eq!(lines(&sandbox, "calls").len(), 4);
}

#[test]
fn a_job_whose_output_is_missing_or_damaged_is_run_again() {
    let sandbox = with_gate(4);
    open_gate(&sandbox);
    let stored = records(&sandbox.run("run --dir t -p p=./p --json").exits(0));
    let path = |job: usize| stored[job]["output"].as_str().unwrap();
    fs::remove_file(sandbox.write(path(0), "").write(path(1), "\0\0\0\0").path(path(2))).unwrap();
    sandbox.run("run --resume").exits(0).says("3 jobs must run again, because the stored output");
    assert_eq!(lines(&sandbox, "calls").len(), 7);
    sandbox.run("recheck").exits(0);
}

#[test]
fn a_failed_job_without_an_output_is_not_run_again() {
    let sandbox = with_tests(1);
    sandbox.run("run --dir t -p p=false").exits(1);
    assert!(!sandbox.run("run --resume").exits(1).stderr.contains("to do"));
}

#[test]
fn an_unreadable_runs_folder_is_an_error() {
    Sandbox::new().write("runs", "a file").run("list runs").exits(2).says("cannot read runs");
}

#[test]
fn an_older_run_is_never_used_instead_of_an_unreadable_latest_run() {
    for damage in [
        "echo '{' > runs/newer/manifest.json",
        "echo '{\"format\": 99}' > runs/newer/manifest.json",
        "rm runs/newer/manifest.json",
        ": > runs/newer/manifest.json; : > runs/newer/request.json",
    ] {
        let sandbox = with_tests(1);
        for name in ["older", "newer"] {
            sandbox.run(&format!("run --dir t --stdio -p 'p=echo R' --name {name}")).exits(0);
        }
        shell(&sandbox, damage);
        for command in ["compare", "report", "best", "recheck", "view --test party.01.in"] {
            sandbox.run(command).exits(2).says("runs/newer");
        }
        sandbox.run("run --resume").exits(2).says("runs/newer");
        sandbox.run("best older").exits(0).says("may be out of date").says("runs/newer");
    }
}

#[test]
fn ctrl_c_stops_the_search_of_an_endless_tree() {
    let sandbox = with_tests(1);
    // Each level has two links to the next, which makes 2^40 paths.
    shell(
        &sandbox,
        "mkdir 0; ln -s ../0 t/a; for i in $(seq 40); do mkdir $i; ln -s ../$i $((i-1))/a; ln -s ../$i $((i-1))/b; done",
    );
    let harness = Background::start(&sandbox, "run --dir t -p p=true");
    std::thread::sleep(Duration::from_millis(500));
    // If the signal handler is not installed yet, the signal kills the process.
    assert!(matches!(harness.signal(libc::SIGINT).status, Some(130) | None));
}
