use super::*;

/// A run that release 0.1.0 made. Never make it again: every later release must open it as it is.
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
    open("recheck").prints("4 outputs again, all as recorded");
    open("compare").prints("mine:step=R");
    open("report -o page.html").exits(0);
}

#[test]
fn a_later_format_is_refused_by_name() {
    Sandbox::new()
        .write("runs/r/manifest.json", r#"{"format": 2}"#)
        .run("recheck r")
        .exits(2)
        .says("format 2");
}

#[test]
fn recheck_finds_outputs_that_differ_from_their_records() {
    let sandbox = with_tests(3);
    script(&sandbox, "p", ANSWER);
    let stored = records(&sandbox.run("run --dir t -p p=./p --name r --json").exits(0));
    let path = |job: usize| stored[job]["output"].as_str().unwrap();
    std::fs::remove_dir_all(sandbox.path("t")).unwrap();
    sandbox.run("recheck r").exits(0).prints("3 outputs");
    std::fs::remove_file(sandbox.path(path(2))).unwrap();
    sandbox
        .write(path(0), "R+")
        .run("recheck r")
        .exits(1)
        .prints("recorded as ok with 15, now ok with 5");
    assert_eq!(
        column(&sandbox.run("recheck r --update --json").exits(1), "verdict"),
        "ok ok no-output"
    );
    sandbox.run("recheck r").prints("all as recorded");
}
