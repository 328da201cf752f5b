//! `run --watch`.

use std::fs::File;

use super::*;

/// Starts `run --watch`, with its stdout and stderr going to the file `log`.
fn start(sandbox: &Sandbox, options: &str) -> Background {
    let log = File::create(sandbox.path("log")).unwrap();
    let mut command = sandbox.command(&format!("run --watch {options}"));
    command.stdout(log.try_clone().unwrap()).stderr(log);
    Background::with_its_streams(command)
}

/// Waits until the log has `text`, and the command is watching for changes again.
#[track_caller]
fn wait_for_log(sandbox: &Sandbox, text: &str) {
    wait_until(|| {
        sandbox.read("log").rsplit_once(text).is_some_and(|it| it.1.contains("watching"))
    });
}

fn save_by_renaming(sandbox: &Sandbox, name: &str, text: &str) {
    fs::rename(sandbox.path(name), sandbox.path("backup")).unwrap();
    fs::rename(sandbox.write("draft", text).path("draft"), sandbox.path(name)).unwrap();
}

#[cfg(unix)]
#[test]
fn each_save_starts_a_run_and_prints_a_line_and_errors_do_not_end_the_watch() {
    let sandbox = scored("[programs.p]\nbuild = './make main.sh'\ncommand = './p'");
    script(
        &sandbox,
        "make",
        r#"sh -n "$1" && (echo '#!/bin/sh'; echo "x=$$"; cat "$1") > p && chmod +x p"#,
    );
    sandbox.write("main.sh", "echo 10");
    let watching = start(&sandbox, "--name w");
    wait_for_log(&sandbox, "w-1: p has a mean score of 20");
    save_by_renaming(&sandbox, "main.sh", "echo 20");
    wait_for_log(&sandbox, "w-2: no clear change (p against run w-1): +50.000000 points, wins 3,");
    save_by_renaming(&sandbox, "main.sh", "if");
    wait_for_log(&sandbox, "error: cannot build `p`");
    sandbox.write("main.sh", "echo 5");
    wait_for_log(&sandbox, "w-3: no clear change (p against run w-2): -75.000000 points");

    let config = sandbox.read("party-bench.toml");
    sandbox.write("party-bench.toml", "[[");
    wait_for_log(&sandbox, "error: party-bench.toml, line 1");
    sandbox.write("lib/a.sh", "").write("party-bench.toml", config + "\nsources = ['lib']");
    wait_for_log(&sandbox, "w-4: no change (p against run w-3) on 3 tests");
    sandbox.write("lib/new.sh", "");
    wait_for_log(&sandbox, "w-5: no change (p against run w-4)");
    watching.interrupt().exits(130);
    assert!(!sandbox.path("runs/w-6").exists(), "{}", sandbox.read("log"));
}

#[test]
fn a_save_drops_the_current_run_and_kills_its_processes() {
    let sandbox = with_tests(1);
    let wait = "lock $PARTY_BASE/alive; append $PARTY_BASE/job; sleep 600000";
    sandbox.puppet("p", &format!("read $1; write party.out $it; if $it R++ exit 0; {wait}"));
    let watching = start(sandbox.write("p.txt", "R"), "--dir t -p 'p=./p p.txt' --wall-limit 600");
    wait_until(|| !lines(&sandbox, "job").is_empty());
    save_by_renaming(&sandbox, "p.txt", "R++");
    wait_for_log(&sandbox, "p has a mean score of 15");
    assert!(sandbox.read("log").contains("dropped run") && are_all_gone(&sandbox));
    watching.interrupt().exits(130);
    let entries =
        fs::read_dir(sandbox.path("runs")).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(entries.filter(|name| !name.to_string_lossy().starts_with('.')).count(), 1);
}

#[test]
fn a_mistake_on_the_command_line_ends_the_watch() {
    let sandbox = with_tests(1);
    sandbox.run("run --watch --dir t -p p=sort").exits(2).says("--watch found no source file");
    sandbox.run("run --watch --dir t -p p=./p --test 9").exits(2).says("folder t has no test `9`");
}

#[cfg(unix)]
#[test]
fn a_file_that_the_build_or_the_solver_writes_does_not_start_runs_for_ever() {
    let write = r#"echo $$ | tee "$(dirname "$0")/lib/stamp.txt" > /dev/null"#;
    for (build, solver) in [(write, ":"), (":", write)] {
        let sandbox = scored("[programs.p]\nbuild = './make'\ncommand = './p'\nsources = ['lib']");
        script(&sandbox, "make", build);
        script(&sandbox, "p", &format!("{solver}; echo 1"));
        let watching = start(sandbox.write("lib/a.sh", ""), "--name w");
        wait_for_log(&sandbox, "seems to write it");
        sandbox.write("lib/a.sh", "# edited");
        wait_for_log(&sandbox, "lib/a.sh was saved");
        watching.interrupt().exits(130);
    }
}
