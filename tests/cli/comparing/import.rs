//! `best --import` and `best --remove-imported`.

use std::fs;

use serde_json::json;

use super::*;

/// The field `name` of each test's best score.
fn bests(sandbox: &Sandbox, command: &str, name: &str) -> Value {
    column(&column(&json(sandbox, command), "best"), name)
}

/// A custom problem with the tests `a.txt` and `big/b.txt`. An output is a cost, and `bad` is invalid.
fn with_costs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.txt", "1\n").write("in/big/b.txt", "2\n");
    sandbox.write(
        "party-bench.toml",
        "dir = 'in'\n[problem]\nname = 'tour'\ngoal = 'min'\nscore = './score {output}'\n",
    );
    sandbox
        .puppet("score", "read $1; if $it bad warn no route; if $it bad exit 1; print Score = $it");
    sandbox
}

fn change_judge(sandbox: &Sandbox) {
    sandbox.edit_config("{output}", "{output} strict");
}

#[test]
fn a_table_counts_as_the_best_until_it_is_removed_and_never_costs_an_own_output() {
    let sandbox = with_tests(2);
    sandbox.write("known.csv", "Records\ntest;best\nparty.01;20\nparty.02.in;10\nparty.09;1\n");
    sandbox
        .run("best --dir t --import known.csv")
        .exits(0)
        .prints("imported from")
        .says("1 row with no matching test: `party.09` (line 5)")
        .says("for 2 of 2 tests from the column `best` of known.csv");
    let records = sandbox.run(&format!("run --dir t --name r --json {}", writes("weak", "R+")));
    records.exits(0).prints("\"best_score\":20,\"points_vs_best\":8.1").prints("\"best_score\":10");
    make_run(&sandbox, "s", &[writes("strong", "R++")]);
    assert_eq!(bests(&sandbox, "best", "imported"), json!(["known.csv", null]));
    assert_eq!(
        column(&json(&sandbox, "compare s --against best")["tests"], "reference"),
        json!([20, 15])
    );

    sandbox.run("clean --keep 0 --whole").exits(0);
    assert_eq!(bests(&sandbox, "best --dir t", "score"), json!([20, 15]));
    sandbox.run("best --dir t --export out").exits(0).prints("best output");
    assert_eq!(sandbox.read("out/party.01.out").trim(), "R++");
    sandbox.run("best --remove-imported").exits(0).prints("of 2 tests");
    assert_eq!(bests(&sandbox, "best --dir t", "run"), json!(["s", "s"]));
    sandbox.run("best --remove-imported").exits(0).prints("of 0 tests");
}

#[test]
fn a_corrected_table_replaces_its_scores_and_a_refused_table_stores_nothing() {
    let sandbox = with_costs();
    sandbox.write("t.csv", "a,5\nb,6").run("best --import t.csv").exits(0);
    sandbox.write("t.csv", "a,50").run("best --import ./t.csv").exits(0);
    assert_eq!(bests(&sandbox, "best", "score"), json!([50, null]));
    for (table, cause) in [("a;1\nb;1,234", "line 2: `1,234` can mean"), ("z,1", "no row has")] {
        sandbox.write("t.csv", table).run("best --import t.csv").exits(2).says(cause);
    }
    sandbox.run("best --import absent.csv").exits(2).says("cannot read absent.csv");
    sandbox.write("u.csv", "b,7").run("best --import u.csv").exits(0);
    assert_eq!(bests(&sandbox, "best", "score"), json!([50, 7]));
    sandbox.run("best --export out").exits(1).says("wrote 0 outputs");
    sandbox.run("best --dir in/big --remove-imported").exits(0).prints("of 1 test\n");
    assert_eq!(bests(&sandbox, "best", "score"), json!([50, null]));
}

#[test]
fn the_judge_scores_a_folder_in_a_fresh_project_and_the_better_output_stays() {
    let sandbox = with_costs();
    for (name, output) in [("a.txt", "9"), ("a.txt.out", "4"), ("a.err", "1"), ("big/b.sol", "bad")]
    {
        sandbox.write(&format!("ann/{name}"), output);
    }
    sandbox
        .run("best --import ann")
        .exits(1)
        .says("skipped big/b.sol: invalid on big/b.txt")
        .says("no route")
        .says("1 file with no matching test: a.err")
        .says("imported 2 of 3 outputs from ann; 1 test now has");
    sandbox.write("bob/a.out", "5").write("bob/b.out", "6");
    sandbox.run("best --import bob --export out").exits(0);
    assert_eq!(bests(&sandbox, "best", "imported"), json!(["ann", "bob"]));
    assert_eq!([sandbox.read("out/a.out"), sandbox.read("out/big/b.out")], ["4", "6"]);
    sandbox.write("eve/z.out", "1").run("best --import eve").exits(2).says("no file is named");
}

#[test]
fn outputs_of_party_are_imported_and_an_equal_score_does_not_take_a_test_from_its_run() {
    let sandbox = with_tests(2);
    sandbox.run("best --import t").exits(2).says("no tests were given");
    make_run(&sandbox, "r", &[writes("weak", "R+")]);
    let own = json(&sandbox, "best --export t");
    sandbox.write("t/party.02.out", "R++");
    sandbox.run("best --import t").exits(0).says("imported 2 of 2 outputs from t; 1 test now");
    assert_eq!(bests(&sandbox, "best", "imported"), json!([null, "t"]));
    sandbox.run("best --remove-imported").exits(0);
    assert_eq!(json(&sandbox, "best --export out"), own);
    assert_eq!(sandbox.read("out/party.02.out").trim(), "R+");
}

#[test]
fn a_new_judge_keeps_the_table_and_asks_for_the_outputs_again() {
    let sandbox = with_costs();
    sandbox.write("t.csv", "a,5").run("best --import t.csv").exits(0);
    sandbox.write("ann/b.out", "6").run("best --import ann").exits(0);
    change_judge(&sandbox);
    assert_eq!(bests(&sandbox, "best", "score"), json!([5, null]));
    sandbox.run("run -p 'p=puppet print 9'").exits(0).says("the judge has changed");
    sandbox.run("best").exits(0).prints("The scores from ann do not count");
    assert!(!sandbox.run("best --import ann").exits(0).stdout.contains("do not count"));
    assert_eq!(bests(&sandbox, "best", "score"), json!([5, 6]));
}

#[test]
fn a_problem_without_a_name_asks_for_its_table_again_when_the_judge_has_a_new_command() {
    let sandbox = with_costs();
    sandbox.edit_config("name = 'tour'", "");
    sandbox.write("t.csv", "a,5").run("best --import t.csv").exits(0);
    change_judge(&sandbox);
    sandbox.run("best").exits(0).prints("The scores from t.csv do not count");
    sandbox.run("best --remove-imported").exits(0).prints("of 1 test");
    assert!(!sandbox.run("best").exits(0).stdout.contains("do not count"));
}

#[test]
fn the_judge_is_built_before_an_import() {
    let sandbox = with_costs();
    let config = "dir = 'in'\n[problem]\nscore = 'puppet read factor; print Score = $it'\n";
    sandbox.write("party-bench.toml", format!("{config}build = 'puppet exit 1'\n"));
    sandbox.write("ann/a.out", "1").run("best --import ann").exits(2).says("cannot build");
    assert!(!fs::exists(sandbox.path("runs")).unwrap());
}

#[test]
fn a_judge_that_cannot_score_an_output_takes_only_a_table() {
    let sandbox = Sandbox::new();
    sandbox.write("party-bench.toml", "seeds = '1-2'\n[problem]\nscore-from = 'solver'\n");
    sandbox.write("ann/1.out", "1").run("best --import ann").exits(2).says("import a table");
    sandbox.write("t.txt", "0002 7").run("best --import t.txt").exits(0);
    assert_eq!(bests(&sandbox, "best", "score"), json!([null, 7]));
}
