use super::*;

#[test]
fn an_empty_folder_has_strategies_and_suites_and_stays_empty() {
    let sandbox = Sandbox::new();
    sandbox
        .run("list")
        .exits(0)
        .prints("greedy")
        .prints("  width=")
        .prints("final40")
        .prints("There are no runs yet");
    assert_eq!(json(&sandbox, "list runs"), serde_json::json!({ "runs": [] }));
    assert!(!sandbox.path("runs").exists());
}

#[test]
fn the_history_has_comparable_points_and_survives_a_damaged_run() {
    let sandbox = with_tests(2);
    make_run(&sandbox, "old", &[writes("mine", "R+"), "--note 'first try'".to_owned()]);
    make_run(&sandbox, "new", &[writes("mine", "R++")]);
    sandbox.write("runs/torn/manifest.json", "{");
    let listed = sandbox.run("list runs").exits(0).says("torn").stdout;
    let (old, new) =
        (listed.find("mine 14.062500").unwrap(), listed.find("mine 100.000000").unwrap());
    assert!(listed[old..new].contains("first try"));
}

#[test]
fn the_index_of_the_runs_never_changes_what_is_listed() {
    let sandbox = with_tests(3);
    let assert_same = |step: &str| {
        let [updated, cached] = [(); 2].map(|()| sandbox.run("list runs --json").exits(0).stdout);
        sandbox.write("runs/.index.json", "damaged");
        assert_eq!(
            [&updated, &cached],
            [&sandbox.run("list runs --json").exits(0).stdout; 2],
            "{step}"
        );
        updated
    };
    make_run(&sandbox, "a", &[writes("low", "R+"), writes("bad", "U")]);
    let alone = assert_same("one run");
    make_run(&sandbox, "b", &[writes("high", "R++"), "--repeat 3".to_owned()]);
    let beaten = assert_same("a better run");
    let journal = sandbox.read("runs/b/journal.jsonl");
    sandbox.write("runs/b/journal.jsonl", journal.lines().next().unwrap());
    assert!(![&alone, &beaten].contains(&&assert_same("a changed run")));
    std::fs::remove_dir_all(sandbox.path("runs/b")).unwrap();
    assert_eq!(assert_same("a removed run"), alone);
}
