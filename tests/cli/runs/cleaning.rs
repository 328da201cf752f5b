//! `clean`.

use super::*;

#[cfg(unix)]
fn three_runs() -> Sandbox {
    let sandbox = scored("");
    for (name, answer) in [("a", 99), ("b", 50), ("c", 10)] {
        run_sh(&sandbox, &format!("echo abc >&2; echo {answer}"), &format!("--name {name}"))
            .exits(0);
    }
    sandbox
}

#[cfg(unix)]
#[test]
fn without_its_outputs_a_run_still_compares_and_is_not_run_again() {
    let sandbox = three_runs();
    sandbox.run("clean").exits(2);
    sandbox.run("clean a absent").exits(2).says("no run `absent`");
    sandbox.run("clean --keep 1 --dry-run").exits(0).prints("would free 42 bytes in 2 runs");
    assert!(sandbox.path("runs/a/outputs").exists());
    let before = sandbox.run("compare a b c").exits(0).stdout;
    sandbox
        .run("clean --keep 1")
        .exits(0)
        .prints("outputs of runs/a: 21 bytes")
        .prints("freed 42 bytes");
    assert_eq!(
        ["a", "b", "c"].map(|run| sandbox.path(&format!("runs/{run}/outputs")).exists()),
        [false, false, true]
    );
    assert_eq!(sandbox.run("compare a b c").exits(0).stdout, before);
    sandbox.run("diff a b").exits(0).prints("+echo abc >&2; echo 50");
    sandbox.run("show a -t 1").exits(0).prints("has removed the outputs");
    sandbox.run("recheck a --update").exits(2).says("has removed its outputs");
    sandbox.run("clean --keep 0").exits(0).prints("in 1 run;");
    sandbox.run("run --resume").exits(0);
    assert_eq!(lines(&sandbox, "runs/c/journal.jsonl").len(), 3);
}

#[cfg(unix)]
#[test]
fn clean_stores_the_best_scores_of_a_run_before_deleting_it() {
    let sandbox = three_runs();
    fs::remove_dir_all(sandbox.path("runs/.best")).unwrap();
    sandbox.run("clean --keep 1 --whole").exits(0).prints("in 2 runs");
    assert!(!sandbox.path("runs/a").exists() && !sandbox.path("runs/.removed").exists());
    sandbox.run("best --export answers").exits(0).prints("297");
    assert_eq!(sandbox.read("answers/3.out"), "99\n");
    sandbox.run("recheck c").exits(0);
}

#[test]
fn a_file_that_runs_share_is_freed_with_the_last_of_them() {
    let sandbox = scored("");
    sandbox.write("in/1.txt", format!("1{}", " ".repeat(2 << 20)));
    for name in ["a", "b"] {
        sandbox.run(&format!("run -p 'p=puppet print 1' --name {name}")).exits(0);
    }
    sandbox.run("clean a --whole -n").exits(0).prints(" KB in 1 run");
    sandbox.run("clean a b --whole").exits(0).prints("freed 2.0 MB");
    assert!(!sandbox.path("runs/b").exists());
}

#[test]
fn a_run_that_is_still_running_is_not_cleaned() {
    let sandbox = with_gate(3);
    let running = Background::start(&sandbox, "run --dir t -p p=./p --name busy");
    wait_until(|| sandbox.path("waiting").exists());
    sandbox.run("clean --keep 0 --whole").exits(1).says("another party-bench process is using");
    open_gate(&sandbox);
    running.finish().exits(0);
}
