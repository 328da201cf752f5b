//! Runs and best scores record which problem and which judge they belong to.

use super::*;

fn bests(sandbox: &Sandbox, options: &str) -> String {
    let listing: Value =
        serde_json::from_str(&sandbox.run(&format!("best --json {options}")).exits(0).stdout)
            .unwrap();
    Vec::from_iter(
        listing.as_array().unwrap().iter().map(|entry| entry["best"]["score"].to_string()),
    )
    .join(" ")
}

#[test]
fn a_failed_job_is_never_best_when_lower_is_better() {
    let sandbox = scored("goal = 'min'\ninvalid-scores = [0]");
    sandbox
        .run("run -p 'high=echo 9' -p 'low=echo 4' -p 'zero=echo 0' -p crash=false -p mute=true")
        .exits(1);
    assert_eq!(bests(&sandbox, ""), "4 8 12");
    sandbox.run("run -p 'below=echo -1'").exits(0);
    assert_eq!(bests(&sandbox, "--dir in --export out"), "-1 -2 -3");
    assert_eq!(sandbox.read("out/2.out"), "-1\n");
}

#[test]
fn integer_scores_stay_exact_from_the_scorer_to_the_best_scores() {
    let sandbox = scored("");
    let outcome = run_sh(&sandbox, "echo 3002399751580331", "")
        .exits(0)
        .prints(r#""score":9007199254740993,"#);
    assert_eq!(bests(&sandbox, ""), column(&outcome, "score"));
    sandbox.run("recheck").exits(0);
}

#[test]
fn two_problems_with_the_same_tests_never_mix() {
    let sandbox = scored("name = 'first'");
    sandbox.write("second.toml", sandbox.read("party-bench.toml").replace("first", "second"));
    sandbox.run("run -p 'p=echo 5' --name one").exits(0);
    sandbox.run("run -p 'p=echo 1' --name two --config second.toml").exits(0);
    assert_eq!([bests(&sandbox, "one"), bests(&sandbox, "two")], ["5 10 15", "1 2 3"]);
    sandbox.run("compare one two").exits(2).says("problem");
    sandbox
        .run("run --resume --name one --config second.toml")
        .exits(2)
        .says("from `first` to `second`");
}

#[test]
fn a_changed_judge_is_noticed_and_recheck_scores_the_outputs_again() {
    let sandbox = scored("");
    sandbox.run("run -p 'p=echo 5' --name old").exits(0);
    script(&sandbox, "score", r#"echo $(($(cat "$1") + $(cat "$2")))"#);
    sandbox
        .run("run --resume")
        .exits(2)
        .says("the judge changed: score differs")
        .says("recheck old --update");
    sandbox.run("run -p 'p=echo 1' --name new").exits(0).says("the judge has changed");
    assert_eq!(bests(&sandbox, "new"), "2 3 4");
    sandbox.run("compare old new").prints("recheck");

    sandbox
        .run("recheck old")
        .exits(1)
        .says("the judge changed")
        .prints("recorded as ok with score 10, now ok with score 7");
    assert_eq!(bests(&sandbox, "new"), "2 3 4");
    sandbox.run("recheck old --update").exits(1);
    assert_eq!(bests(&sandbox, "new"), "6 7 8");
    assert_eq!(sandbox.run("recheck old").exits(0).stderr, "");
    sandbox.run("run --resume --name old").exits(0);
}

#[test]
fn a_run_does_not_resume_with_a_different_output_file() {
    let sandbox = scored("");
    sandbox.run("run -p 'p=echo 5'").exits(0);
    sandbox.write("party-bench.toml", sandbox.read("party-bench.toml") + "output-file = 'a.out'");
    sandbox.run("run --resume").exits(2).says("the solver's output changed from stdout to a.out");
}

#[test]
fn recheck_corrects_a_forgotten_goal() {
    let sandbox = scored("");
    sandbox.run("run -p 'a=echo 5' -p 'b=echo 1'").exits(0);
    sandbox.write("party-bench.toml", sandbox.read("party-bench.toml") + "goal = 'min'");
    sandbox.run("recheck --update").exits(0).says("from max to min");
    assert_eq!(bests(&sandbox, ""), "1 2 3");
}
