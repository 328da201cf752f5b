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
