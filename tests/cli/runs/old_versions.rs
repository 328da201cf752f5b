//! `run --strategy RUN/NAME`: running a program as an earlier run had it.

use super::*;

/// The project is in `p/`. Its build joins `main.sh` and `../lib/base.sh`, and logs its folder. A zero
/// byte makes the result count as compiled, so a run does not keep it. A job
/// scores `base` + the number in `main.sh` + its parameter, and logs its test.
fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    let root = sandbox.root().canonicalize().unwrap();
    let build = format!(
        r#"sh -c 'pwd >> "$LOGS/builds"; (head -n 1 ../lib/base.sh; head -c 1 /dev/zero; cat ../lib/base.sh main.sh) > {0}/p/solver.run; chmod +x solver.run'"#,
        root.display()
    );
    let program = format!(
        "command = './solver.run {{x}}'\nbuild = '''{build} '''\nsources = ['main.sh', '../lib']\nparameters.x = 1"
    );
    let problem = "seeds = '1-20'\n[problem]\nscore-from = 'solver'";
    sandbox.write("p/party-bench.toml", format!("{problem}\n[programs.mine]\n{program}"));
    edit(&sandbox, 100, 10);
    sandbox
}

fn edit(sandbox: &Sandbox, base: u32, own: u32) {
    sandbox.write("lib/base.sh", format!("#!/bin/sh\nbase={base}\n"));
    sandbox.write(
        "p/main.sh",
        format!("echo $PARTY_TEST >> \"$LOGS/calls\"\necho $((base + {own} + $1))\n"),
    );
}

fn run(sandbox: &Sandbox, arguments: &str) -> Outcome {
    let mut command = sandbox.command(arguments);
    command.current_dir(sandbox.path("p")).env("LOGS", sandbox.root()).output().unwrap().into()
}

/// [`project`], after the run `old` on two tests, and then a change of every source and of the parameter.
fn edited_project() -> Sandbox {
    let sandbox = project();
    run(&sandbox, "run --name old --seeds 1-2").exits(0);
    edit(&sandbox, 200, 20);
    sandbox
        .write("p/party-bench.toml", sandbox.read("p/party-bench.toml").replace("x = 1", "x = 2"));
    run(&sandbox, "run --name new --seeds 1-2").exits(0);
    sandbox.write("builds", "").write("calls", "");
    sandbox
}

#[test]
fn an_old_version_is_built_once_in_a_private_folder_and_the_user_s_files_stay() {
    let sandbox = edited_project();
    let files =
        || shell(&sandbox, "cd p; ls -li --full-time solver.run main.sh ../lib; cat solver.run");
    let before = files();
    for name in ["again", "third"] {
        let old =
            run(&sandbox, &format!("run --name {name} --seeds 3 -s old/mine --json")).exits(0);
        assert_eq!([column(&old, "strategy"), column(&old, "score")], ["old/mine", "111"]);
    }
    assert!(
        matches!(&lines(&sandbox, "builds")[..], [folder] if folder.contains("/runs/.versions/"))
    );
    assert_eq!(files(), before);
    run(&sandbox, "diff again new").exits(0).prints("+base=200").prints("x: 1 -> 2");

    // The later run has its own copy of the sources.
    run(&sandbox, "clean old again third --whole --dry-run").exits(0).prints("unused builds");
    run(&sandbox, "clean old --whole").exits(0);
    run(&sandbox, "clean --keep 0").exits(0).prints("removed cached pictures and unused builds");
    assert_eq!(fs::read_dir(sandbox.path("p/runs/.versions")).unwrap().count(), 0);
    assert_eq!(
        column(&run(&sandbox, "run --seeds 3 -s again/old/mine --json").exits(0), "score"),
        "111"
    );
}

#[test]
fn a_baseline_that_lacks_tests_gives_the_command_that_runs_only_those() {
    let sandbox = edited_project();
    for (arguments, status, calls) in [("--seeds 1-5", 0, 3), ("--seeds 8-9 --time-limit 9", 2, 4)]
    {
        let said = run(&sandbox, &format!("run {arguments} --baseline old")).exits(status).stderr;
        let command =
            said.lines().find_map(|line| line.split_once("use: party-bench ")).expect(&said).1;
        sandbox.write("calls", "");
        let filled = run(&sandbox, command).exits(0).prints("old/mine");
        assert!(
            lines(&sandbox, "calls").len() == calls && !filled.stderr.contains("has no result"),
            "{filled:?}"
        );
    }
}

#[test]
fn an_old_version_can_be_raced_and_the_race_can_be_resumed_without_its_run() {
    let sandbox = edited_project();
    run(&sandbox, "run --name r -s mine -s old/mine --baseline old/mine --until-decided")
        .exits(0)
        .prints("mine is better than old/mine");
    fs::remove_dir_all(sandbox.path("p/runs/old")).unwrap();
    fs::remove_dir_all(sandbox.path("p/runs/.versions")).unwrap();
    sandbox.write("p/runs/r/journal.jsonl", "");
    run(&sandbox, "run --resume").exits(0).prints("mine is better than old/mine");
}

#[test]
fn what_was_not_kept_is_named_before_any_job() {
    let sandbox = with_tests(1);
    let refused = |spec: &str, cause: &str| {
        drop(sandbox.run(&format!("run --dir t -s {spec}")).exits(2).says(cause))
    };
    let root = sandbox.root().canonicalize().unwrap();
    script(&sandbox, "absolute", &format!("cat {}/x; {ANSWER}", root.display()));
    script(sandbox.write("data/x", "1"), "reader", ANSWER);
    sandbox.write("main.c", "int x;").write("solver", fs::read(&*crate::puppet::PUPPET).unwrap());
    shell(&sandbox, "cp solver copy; chmod +x copy");
    let programs =
        format!("[programs]\nbinary = {{ command = './copy {WRITE_15}', sources = ['main.c'] }}\n");
    sandbox.write(
        "party-bench.toml",
        programs + "folder.command = './reader ./data'\nabsolute.command = './absolute'",
    );
    sandbox.run("run --dir t --name r -s binary -s folder -s absolute").exits(0);

    sandbox.run("run --dir t -s r/binary").exits(0);
    shell(&sandbox, "echo >> copy");
    refused("r/binary", "run `r` did not keep copy, which has changed since");
    refused("r/folder", "names the folder ./data");
    refused("r/absolute", "contains the absolute path");
    refused("r/binry", "did you mean `binary`");
    refused("q/binary", "cannot read `q/binary` as RUN/STRATEGY");
    sandbox.run("tune --dir t -s r/binary --param x=1..2").exits(2).says("cannot be tuned");
}

#[test]
fn a_built_in_strategy_runs_from_the_kept_executable_until_clean_removes_it() {
    let sandbox = with_tests(1);
    // A byte at its end makes this another build.
    shell(&sandbox, &format!("cp '{}' other; echo >> other", env!("CARGO_BIN_EXE_party-bench")));
    shell(
        &sandbox,
        "for name in a b; do ./other run --dir t -s greedy --name $name; done; rm other",
    );
    assert_eq!(fs::read_dir(sandbox.path("runs/.versions")).unwrap().count(), 1);
    sandbox.run("run --dir t -s a/greedy -s greedy --name c").exits(0);
    sandbox.run("show --test 1 -s a/greedy").exits(0).prints("/runs/.versions/");
    sandbox.run("show a").exits(0).prints("strategies/greedy.rs");
    sandbox
        .run("diff b c")
        .exits(0)
        .prints("different builds of party-bench")
        .prints("No source differs");
    sandbox.run("clean a b").exits(0);
    sandbox.run("run --dir t -s b/greedy --name d").exits(0);
    sandbox.run("clean c d").exits(0);
    sandbox.run("run --dir t -s b/greedy").exits(2).says("`clean` has removed it");
}
