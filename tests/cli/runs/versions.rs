//! The sources that a run keeps, and `diff`.

use super::*;

fn project() -> Sandbox {
    let program =
        "[programs.p]\nbuild = './make main.sh'\ncommand = './p {a}'\nsources = ['lib/*.sh']";
    let sandbox = scored(&format!("{program}\nparameters = {{ a = 1 }}"));
    script(&sandbox, "make", r#"(echo '#!/bin/sh'; cat lib/*.sh "$1") > p && chmod +x p"#);
    sandbox.write("main.sh", "\techo $((base + $1))\n").write("lib/base.sh", "base=9\n");
    sandbox
}

#[test]
fn diff_shows_sources_parameters_and_points_and_show_restores_an_old_version() {
    let sandbox = project();
    sandbox.run("run --name old").exits(0);
    sandbox.write("lib/base.sh", "base=18\n").write("lib/new.sh", "# \x1b[2J\n");
    sandbox.run("run --name new -s p:a=2").exits(0);
    let diff = sandbox.run("diff old new").exits(0).prints("p: a: 1 -> 2").prints("+50.000000");
    let diff =
        diff.prints("--- old/lib/base.sh\n+++ new/lib/base.sh\n@@ -1 +1 @@\n-base=9\n+base=18\n");
    let diff =
        diff.prints("--- /dev/null\n+++ new/lib/new.sh").prints(r"+# \u{1b}[2J").prints(" \techo");
    assert!(!diff.stdout.contains("main.sh"));
    assert_eq!(sandbox.run("diff").stdout, diff.stdout);
    sandbox.run("diff new new").exits(0).prints("No source differs");

    sandbox.run("show old").exits(0).prints("lib/base.sh");
    sandbox.run("show old --sources .").exits(2).says("exists with different contents");
    assert_eq!(sandbox.read("lib/base.sh"), "base=18\n");
    sandbox.run("show old --sources back").exits(0).says("wrote 4 files");
    assert_eq!(shell(&sandbox, "cd back && rm p && ./make main.sh && ./p 1"), "10\n");
}

#[test]
fn the_stored_sources_do_not_include_an_edit_made_during_the_build() {
    let sandbox = project();
    script(&sandbox, "make", &(sandbox.read("make") + "echo base=0 > lib/base.sh"));
    let outcome = sandbox.run("run --json").exits(0).says("lib/base.sh changed during the build");
    assert_eq!(column(&outcome, "score"), "10 20 30");
    sandbox.run("show --sources back").exits(0).prints("may have been built from the new version");
    assert_eq!(sandbox.read("back/lib/base.sh"), "base=9\n");
}

#[test]
fn too_large_or_unmatched_sources_get_a_warning_and_the_others_are_kept() {
    let sandbox = scored("[programs.p]\ncommand = './p'\nsources = ['big.txt', 'absent/*']");
    script(sandbox.write("big.txt", "x".repeat(17 << 20)), "p", "echo 1");
    sandbox.run("run").exits(0).says("starting with big.txt").says("no file matches `absent/*`");
    sandbox.run("show --sources back").exits(1).says("no copy of back/big.txt");
    assert_eq!(sandbox.read("back/p"), sandbox.read("p"));
    sandbox.write("big.txt", "small").run("run").exits(0);
    sandbox.run("diff").exits(0).prints("big.txt differs, but no diff can be shown");
}

#[test]
fn diff_detects_a_renamed_program_only_if_there_is_no_other_program() {
    let sandbox = scored("");
    script(&sandbox, "p", "echo 1");
    script(&sandbox, "q", "echo 2");
    for programs in ["-p p=./p", "-p q=./q", "-p p=./p -p same=cat", "-p q=./q -p same=cat"] {
        sandbox.run(&format!("run {programs} --name '{}'", programs.replace(['-', '.', '/'], "")));
    }
    sandbox.run("diff 'p p=p' 'p q=q'").exits(0).prints("q: name: p -> q").prints("+echo 2");
    let others = sandbox.run("diff").exits(0).prints("p was removed\nq was added\n");
    assert!(!others.stdout.contains("echo"));
}

/// The program `p` gets its score from `lib/value.sh`. `step` runs first in each job.
fn with_library(step: &str) -> Sandbox {
    let sandbox = scored("[programs.p]\ncommand = 'sh main.sh'");
    let main = format!("{step}\n. \"$PARTY_BASE/lib/value.sh\"; echo $value");
    sandbox.write("main.sh", main).write("lib/value.sh", "value=1");
    sandbox
}

#[test]
fn results_from_after_a_source_was_saved_are_marked_and_never_reused() {
    let sandbox = with_library(
        r#"[ $PARTY_TEST = 2.txt ] && mv "$PARTY_BASE/new" "$PARTY_BASE/lib/value.sh""#,
    );
    let mixed = sandbox.write("new", "value=9").run("run --jobs 1 --json").exits(0);
    assert_eq!(column(&mixed, "changed"), "null lib/value.sh lib/value.sh");
    mixed.says("so the remaining jobs may use the new version");
    sandbox.run("compare").prints("lib/value.sh changed during the run, so 2 jobs");
    sandbox.run("run --resume").exits(2).says("lib/value.sh has different contents");
    let reused = sandbox.write("lib/value.sh", "value=1").run("run --reuse --json").exits(0);
    assert_eq!(column(&reused, "score"), "1 2 3");
}

#[test]
fn a_job_runs_again_if_a_source_was_changed_and_changed_back() {
    let step = r#"cd "$PARTY_BASE"; [ -e once ] && { rm once; cp lib/value.sh same; mv same lib/value.sh; echo 9; exit; }"#;
    let outcome = with_library(step).write("once", "").run("run --jobs 1 --json").exits(0);
    assert_eq!(
        [column(&outcome, "score"), column(&outcome, "changed")],
        ["1 2 3", "null null null"]
    );
}

#[test]
fn a_variable_that_a_source_names_is_part_of_the_program() {
    let sandbox = with_library("");
    sandbox.write("lib/value.sh", "value=${WIDTH}");
    let run = |width: &str, arguments: &str| {
        Outcome::from(sandbox.command(arguments).env("WIDTH", width).output().unwrap())
    };
    run("5", "run").exits(0);
    run("7", "run --resume").exits(2).says("the environment variable WIDTH differs");
    assert_eq!(column(&run("7", "run --reuse --json"), "score"), "7 14 21");
    run("7", "diff").prints("p: the environment variable WIDTH differs");
    run("7", "show").prints("WIDTH was set");
}

#[test]
fn a_change_in_a_file_that_the_judge_imports_is_a_change_of_the_judge() {
    let sandbox = problem("score = 'sh judge.sh'");
    sandbox.write("judge.sh", r#". "$PARTY_BASE/rule.sh"; echo $((factor * $(cat)))"#);
    run_sh(sandbox.write("rule.sh", "factor=10"), "echo 1", "--name old").exits(0);
    let new = run_sh(sandbox.write("rule.sh", "factor=2"), "echo 1", "--reuse").exits(0);
    assert_eq!(column(&new, "score"), "2 2 2");
    assert!(sandbox.read("party.log").contains("run `party-bench recheck old --update`"));
    sandbox.run("recheck old --update").exits(1).says("rule.sh, which it uses, differs");
    sandbox.run("best").exits(0).prints("Total score: 6");
}

#[test]
fn diff_says_so_if_a_program_changed_in_a_file_that_the_runs_do_not_keep() {
    let sandbox = scored("[programs.p]\nbuild = './make'\ncommand = './p'");
    // A zero byte makes the program count as compiled.
    script(&sandbox, "make", r"printf '#!/bin/sh\necho %s; exit\n\0' $(cat *.txt) > p; chmod +x p");
    for value in ["1", "2"] {
        sandbox.write("value.txt", value).run("run");
    }
    sandbox.run("diff").exits(0).prints("p differs, but none of the sources");
}

#[test]
fn the_sources_come_with_the_parameter_values_that_the_run_had() {
    let sandbox = project();
    sandbox.run("run -s p:a=4321").exits(0);
    for command in ["show", "show --sources back"] {
        sandbox.run(command).exits(0).prints("a = 4321").prints("not in the source files");
    }
}
