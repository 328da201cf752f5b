//! `run --reuse`.

use super::*;

/// Removes the starved marks. Parallel tests can starve a job, and a starved job is not reused.
fn forget_starvation(sandbox: &Sandbox) {
    let mark = regex::Regex::new(r#""starved_ms":\d+,"#).unwrap();
    edit_journals(sandbox, |journal| mark.replace_all(journal, "").into_owned());
}

fn edit_journals(sandbox: &Sandbox, edited: impl Fn(&str) -> String) {
    for run in fs::read_dir(sandbox.path("runs")).unwrap() {
        let path = run.unwrap().path().join("journal.jsonl");
        if let Ok(journal) = fs::read_to_string(&path) {
            fs::write(path, edited(&journal)).unwrap();
        }
    }
}

#[cfg(unix)]
#[test]
fn a_result_is_reused_only_if_everything_that_produced_it_is_the_same() {
    let sandbox =
        scored("[programs.p]\ncommand = './p'\nparameters = { a = 1 }\nsources = ['lib']");
    let body = r#"echo >> "$PARTY_BASE/calls"; echo '[DATA] x = 1' >&2; echo $a"#;
    script(sandbox.write("lib", "one"), "p", body);
    script(&sandbox, "score", "echo Score = $(cat)");
    let calls = |options: &str| {
        sandbox.write("calls", "").run(&format!("run {options}")).exits(0);
        forget_starvation(&sandbox);
        lines(&sandbox, "calls").len()
    };
    assert_eq!([calls("--name first --test 1-2"), calls("--reuse"), calls("--reuse")], [2, 1, 0]);
    assert!(sandbox.read("party.log").contains("reused the results of 3 jobs"));
    sandbox.run("clean first --whole").exits(0);
    let record = records(&sandbox.run("run --reuse --json -t 2").exits(0)).remove(0);
    assert_eq!((&record["reused"], &record["metrics"]["x"]), (&"first".into(), &1.into()));
    assert_eq!(sandbox.read(record["output"].as_str().unwrap()), "1\n");
    sandbox.run("show -t 2").exits(0).prints("from run first").prints("[DATA] x = 1");

    let options = ["", "--reuse --sweep p.a=1,2", "--reuse --repeat 2", "--reuse --time-limit 9"];
    assert_eq!(options.map(calls), [3; 4]);
    sandbox.write("in/2.txt", "5\n");
    assert_eq!(calls("--reuse"), 1);
    sandbox.write("lib", "two");
    assert_eq!(calls("--reuse"), 3);
    for file in ["p", "score"] {
        script(&sandbox, file, &(sandbox.read(file) + "# changed"));
        assert_eq!([calls("--reuse"), calls("--reuse")], [3, 0], "{file}");
    }
    sandbox.run("clean --keep 0").exits(0);
    assert_eq!(calls("--reuse"), 3);
    edit_journals(&sandbox, |it| it.replacen(r#""host""#, r#""starved_ms":99,"host""#, 1));
    assert_eq!(calls("--reuse"), 1);
}

#[test]
fn built_in_strategies_and_failures_are_reused_too() {
    let sandbox = with_tests(1);
    let run = "run --dir t -s greedy -p 'p=puppet exit 1' --reuse --json --name";
    sandbox.run(&format!("{run} a")).exits(1).says("0 of them reused");
    forget_starvation(&sandbox);
    assert_eq!(column(&sandbox.run(&format!("{run} b")).exits(1), "reused"), "a a");
}

#[cfg(unix)]
#[test]
fn reused_jobs_are_never_submitted_to_a_cluster() {
    let sandbox = scored("");
    run_sh(&sandbox, "echo 7", "--name a --test 1-2").exits(0);
    forget_starvation(&sandbox);
    let run = "run -p p=./p --reuse --slurm --print-script --json";
    assert_eq!(column(&sandbox.run(&format!("{run} --test 1-2")).exits(0), "score"), "7 14");
    sandbox.run(&format!("{run} --name b")).exits(0).prints("#SBATCH");
    assert_eq!(column(&sandbox.run("run --resume --local --json").exits(0), "reused"), "a a null");
}

#[cfg(unix)]
#[test]
fn a_failure_that_may_be_due_to_the_judge_or_to_a_missing_tool_is_not_reused() {
    let sandbox = scored("");
    script(
        &sandbox,
        "score",
        r#"[ $PARTY_TEST != 1.txt ] || [ -e "$PARTY_BASE/ready" ] && echo 1"#,
    );
    let solver =
        r#"[ $PARTY_TEST != 2.txt ] || [ -e "$PARTY_BASE/ready" ] || absent-tool && echo 1"#;
    assert_eq!(column(&run_sh(&sandbox, solver, "--name a"), "verdict"), "invalid crash ok");
    forget_starvation(&sandbox);
    let again = run_sh(sandbox.write("ready", ""), solver, "--reuse").exits(0);
    assert_eq!(column(&again, "reused"), "null null a");
}
