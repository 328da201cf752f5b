use super::*;

/// A run that release 0.1.0 made. Never regenerate it: every later release must open it unchanged.
const SAMPLE_RUN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/run-format-1");

#[test]
fn the_committed_run_opens() {
    let sandbox = Sandbox::new();
    let open =
        |command: &str| Outcome::from(sandbox.command(command).arg(SAMPLE_RUN).output().unwrap());
    let records = open("recheck --json");
    assert_eq!(column(&records, "score"), "1677065 0 0 367 0 0 0 0 0");
    assert_eq!(
        column(&records, "verdict"),
        "ok ok crash ok ok crash bad-input bad-input bad-input"
    );
    assert!(column(&records, "bound").starts_with("1677065 1677065 1677065 367"));
    open("recheck").prints("4 outputs again; all results are as recorded");
    open("compare").prints("mine:step=R");
    open("report -o page.html").exits(0);
}

/// A copy of a working folder from the first release with this format. Never regenerate it.
fn released_folder(format: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    let folder = &format!("{}/tests/data/folder-format-{format}", env!("CARGO_MANIFEST_DIR"));
    for entry in walkdir::WalkDir::new(folder).into_iter().map(Result::unwrap) {
        if entry.file_type().is_file() {
            let name = entry.path().strip_prefix(folder).unwrap().to_str().unwrap();
            sandbox.write(name, fs::read(entry.path()).unwrap());
        }
    }
    sandbox
}

#[cfg(unix)]
#[test]
fn a_released_unfinished_run_resumes_and_says_that_another_release_finished_it() {
    let sandbox = released_folder(1);
    let outcome = sandbox
        .run("run --resume --name unfinished --json")
        .exits(0)
        .says("2 jobs to do, 4 already done");
    assert_eq!(column(&outcome, "score"), "15 42 0 367 0 2637751");
    assert_eq!(column(&outcome, "changed"), "null null null party-bench null null");
    assert!(sandbox.read("runs/unfinished/manifest.json").contains(r#""format": 1"#));
}

#[test]
fn released_shards_count_as_finished_and_merge() {
    let sandbox = released_folder(1);
    let merged = sandbox.run("merge part1 part2 --json").exits(0);
    assert_eq!(column(&merged, "host"), ["node1"; 6].join(" "));
    assert!(records(&merged).iter().all(|record| record["bound"].is_u64()));
    let resumed = sandbox.run("run --resume --name part2 --json").exits(0);
    assert_eq!(column(&resumed, "host"), "node1 node1 node1");
}

#[cfg(unix)]
#[test]
fn a_released_slurm_batch_still_runs_as_a_task() {
    let sandbox = released_folder(1);
    sandbox.run("slurm-task runs/queued/slurm/1 0 --array 7 --jobs 1").exits(0);
    script(&sandbox, "bin/squeue", "echo Invalid job id specified >&2; exit 1");
    let output = sandbox
        .command("run --collect --name queued --json")
        .env("PATH", sandbox.path("bin"))
        .output();
    assert_eq!(column(&Outcome::from(output.unwrap()).exits(0), "score"), "15 0 0");
}

#[test]
fn released_bounds_best_scores_and_suites_open() {
    let sandbox = released_folder(1);
    let bounded = sandbox.run("recheck bounded --json").exits(0);
    assert_eq!(column(&bounded, "bound"), column(&bounded, "score"));
    for run in fs::read_dir(sandbox.path("runs")).unwrap().map(Result::unwrap) {
        if !run.file_name().to_string_lossy().starts_with('.') {
            fs::remove_dir_all(run.path()).unwrap();
        }
    }
    sandbox.run("best --suite made --export out").exits(0).prints("2637751").prints("4 of 4 tests");
    sandbox.run("check t/party.02.in out/t/party.02.out").exits(0).prints("367");
}

#[cfg(unix)]
#[test]
fn a_released_run_of_a_custom_problem_keeps_its_sources_metrics_and_best_scores() {
    let sandbox = released_folder(2);
    let resumed = sandbox.run("run --resume --name finished --json").exits(0);
    assert_eq!(column(&resumed, "score"), "49 25 59 35 69 45");
    assert_eq!(records(&resumed)[0]["metrics"].to_string(), r#"{"step":5,"mode":"plain"}"#);
    sandbox.run("recheck finished").exits(0).prints("6 outputs again; all results are as recorded");
    sandbox.run("show finished --sources back").exits(0);
    assert_eq!(sandbox.read("back/lib/gain.sh"), sandbox.read("lib/gain.sh"));
    // Only a program with the same fingerprint and the same sources is reused.
    let reused = sandbox.run("run --test 1-3 --reuse --json").exits(0);
    assert_eq!(column(&reused, "reused"), "finished finished finished finished race race");
    assert!(!reused.stderr.contains("judge"), "{}", reused.stderr);
}

#[cfg(unix)]
#[test]
fn a_released_unfinished_race_resumes_to_the_decision_that_its_release_reached() {
    let sandbox = released_folder(2);
    sandbox.run("compare race").exits(0);
    let resumed = sandbox.run("run --resume --name race").exits(0).says("7 already done");
    resumed.prints("high is better than low by 27.290297 points");
    assert_eq!(lines(&sandbox, "runs/race/journal.jsonl").len(), 22);
}

#[cfg(unix)]
#[test]
fn a_released_unfinished_tuning_resumes_to_the_result_that_its_release_reached() {
    let sandbox = released_folder(2);
    sandbox.run("report tuning").exits(0);
    let resumed = sandbox.run("tune --resume --name tuning --json").exits(0);
    let result: Value = serde_json::from_str(&resumed.stdout).unwrap();
    assert_eq!((&result["jobs"], &result["parameters"]["step"]), (&60.into(), &6.into()));
    assert_eq!(format!("{:.6}", result["gain"]["percent"].as_f64().unwrap()), "26.522667");
}

#[test]
fn a_later_format_is_refused_and_the_error_gives_its_number() {
    Sandbox::new()
        .write("runs/r/manifest.json", r#"{"format": 4}"#)
        .run("recheck r")
        .exits(2)
        .says("format 4, but this release");
}

#[test]
fn recheck_finds_outputs_that_differ_from_their_records() {
    let sandbox = with_tests(3);
    sandbox.puppet("p", WRITE_15);
    let stored = records(&sandbox.run("run --dir t -p p=./p --name r --json").exits(0));
    let path = |job: usize| stored[job]["output"].as_str().unwrap();
    std::fs::remove_dir_all(sandbox.path("t")).unwrap();
    sandbox.run("recheck r").exits(0).prints("3 outputs");
    std::fs::remove_file(sandbox.path(path(2))).unwrap();
    sandbox
        .write(path(0), "R+")
        .run("recheck r")
        .exits(1)
        .prints("recorded as ok with score 15, now ok with score 5");
    assert_eq!(
        column(&sandbox.run("recheck r --update --json").exits(1), "verdict"),
        "ok ok no-output"
    );
    // The job whose output is lost keeps its score, and a resume would run it again.
    let kept = sandbox.run("show r --test 1-3 --json").exits(0);
    assert_eq!(column(&kept, "score"), "5 15 15");
}
