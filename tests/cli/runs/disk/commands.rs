//! The same faults in `recheck --update`, `clean`, `merge` and `tune`.

use super::*;

const KINDS: [&str; 5] = ["error", "short", "late", "kill", "power"];

/// Two tests. The score is the output times the scorer's `factor`.
fn configure(sandbox: &Sandbox, factor: u32) {
    let problem = format!("[problem]\nname = 'toy'\nseeds = '1-2'\nscore = 'sh score.sh {factor}'");
    let program = "[programs.p]\ncommand = 'expr {test} + {x}'\nparameters = { x = 1 }";
    sandbox.write("score.sh", "read n; echo $((n * $1))");
    sandbox.write("party-bench.toml", format!("jobs = 1\n{problem}\n{program}"));
}

fn with_runs(commands: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    configure(&sandbox, 1);
    commands.iter().for_each(|command| drop(sandbox.run(command).exits(0)));
    sandbox
}

/// Makes each call of `command` fail in each way, always from the same stored runs, and then calls `check`
/// with a description of the case.
fn inject_into(sandbox: &Sandbox, command: &str, check: impl Fn(&str)) {
    shell(sandbox, "mkdir -p runs && cp -R runs saved");
    for kind in KINDS {
        let inject = |number| {
            shell(sandbox, "rm -rf runs && cp -R saved runs");
            let (outcome, call) = run_with_fault(sandbox, command, kind, number);
            check(&format!("{kind} at call {number}, {call:?}: {outcome:?}"));
            call
        };
        let failed = BTreeSet::from_iter((0..).map_while(inject));
        assert!(failed.contains("write") && failed.contains("rename"), "{kind}: {failed:?}");
    }
}

fn scores(sandbox: &Sandbox, run: &str) -> String {
    column(&sandbox.run(&format!("show {run} --test 1-2 --json")).exits(0), "score")
}

/// The best scores under the config's judge.
fn bests(sandbox: &Sandbox) -> String {
    let tests: Value = sandbox.run("best --seeds 1-2 --json").exits(0).stdout.parse().unwrap();
    [0, 1].map(|test| tests[test]["best"]["score"].to_string()).join(" ")
}

#[test]
#[ignore = "starts thousands of processes"]
fn a_recheck_updates_all_of_a_run_or_nothing_and_never_mixes_best_scores() {
    let sandbox = with_runs(&["run --name r"]);
    configure(&sandbox, 10);
    inject_into(&sandbox, "recheck r --update", |case| {
        assert!(["2 3", "20 30"].contains(&&*scores(&sandbox, "r")), "{case}");
        configure(&sandbox, 1);
        assert_eq!(bests(&sandbox), "2 3", "{case}");
        configure(&sandbox, 10);
        sandbox.run("recheck r --update");
        assert_eq!([scores(&sandbox, "r"), bests(&sandbox)], ["20 30"; 2], "{case}");
    });
}

#[test]
fn cleaning_never_removes_a_run_whose_best_scores_are_not_stored() {
    for command in ["clean r", "clean r --whole"] {
        let sandbox = with_runs(&["run --name r"]);
        fs::remove_dir_all(sandbox.path("runs/.best")).unwrap();
        inject_into(&sandbox, command, |case| {
            assert_eq!(bests(&sandbox), "2 3", "{case}");
            if !command.ends_with("--whole") || sandbox.path("runs/r").exists() {
                assert_eq!(scores(&sandbox, "r"), "2 3", "{case}");
            }
        });
    }
}

#[test]
#[ignore = "starts thousands of processes"]
fn a_merge_leaves_an_entire_run_or_none() {
    let sandbox = with_runs(&["run --shard 1/2 --name a", "run --shard 2/2 --name b"]);
    inject_into(&sandbox, "merge a b --name r", |case| {
        if !sandbox.path("runs/r/manifest.json").exists() {
            sandbox.run("compare r").exits(2);
            let again = sandbox.run("merge a b --name r");
            assert_eq!(again.status, Some(0), "{case}\n{again:?}");
        }
        assert_eq!([scores(&sandbox, "r"), bests(&sandbox)], ["2 3"; 2], "{case}");
    });
}

#[test]
#[ignore = "starts thousands of processes"]
fn a_tuning_continues_to_the_same_winner() {
    let sandbox = with_runs(&[]);
    let tune = "tune --param x=1,5 --budget 6 --seed 1 --name r --json";
    inject_into(&sandbox, tune, |case| {
        let was_stored = sandbox.path("runs/r/request.json").exists();
        let again = sandbox.run(&format!("{tune}{}", if was_stored { " --resume" } else { "" }));
        assert_eq!(again.status, Some(0), "{case}\n{again:?}");
        let result: Value = again.stdout.parse().unwrap();
        assert_eq!([&result["parameters"]["x"], &result["failures"]], [5, 0], "{case}");
    });
}
