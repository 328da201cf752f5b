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
    assert_eq!(column(&sandbox.run("run --json").exits(0), "score"), "10 20 30");
    sandbox.run("show --sources back").exits(0);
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
