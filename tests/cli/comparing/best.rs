use std::fs;

use super::*;

#[test]
fn a_best_score_survives_deleting_its_run_and_renaming_its_test_and_can_be_exported() {
    let sandbox = with_tests(2);
    make_run(&sandbox, "good", &[writes("strong", "R++"), writes("broken", "U")]);
    make_run(&sandbox, "poor", &[writes("weak", "R+")]);
    fs::remove_dir_all(sandbox.path("runs/good")).unwrap();
    let best = &json(&sandbox, "best")[1]["best"];
    assert_eq!((&best["score"], &best["strategy"]), (&15.into(), &"strong".into()));

    sandbox.write("u/party.07.in", variant(2));
    sandbox.run("best --dir u --export u").exits(0).says("wrote 1 output");
    sandbox.run("check u/party.07.in u/party.07.out").exits(0).prints("15");
    sandbox.write("u/party.08.in", variant(8));
    sandbox.run("best --dir u --export u").exits(1).says("1 test for which no run has a valid");
}

#[test]
fn stored_runs_restore_lost_best_scores_but_an_edited_output_is_ignored() {
    let sandbox = with_tests(2);
    make_run(&sandbox, "r", &[writes("weak", "R+"), writes("strong", "R++")]);
    fs::remove_dir_all(sandbox.path("runs/.best")).unwrap();
    let outputs = fs::read_dir(sandbox.path("runs/r/outputs/2-strong")).unwrap();
    fs::write(outputs.map(|entry| entry.unwrap().path()).min().unwrap(), "R").unwrap();
    let bests = json(&sandbox, "best");
    assert_eq!([&bests[0]["best"]["score"], &bests[1]["best"]["score"]], [5, 15]);
}

#[test]
fn a_run_from_another_folder_adds_its_best_scores() {
    let sandbox = with_tests(1);
    make_run(&sandbox, "r", &[writes("strong", "R++")]);
    fs::rename(sandbox.path("runs"), sandbox.path("theirs")).unwrap();
    assert_eq!(json(&sandbox, "best theirs/r")[0]["best"]["score"], 15);
    assert!(sandbox.path("runs/.gitignore").exists());
}
