use super::*;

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
