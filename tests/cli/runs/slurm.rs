//! `.ci/slurm` starts a cluster for the ignored tests. It allows four tasks in an array.

use super::*;

const RUN: &str = "run --dir t -p p=./p --wall-limit 100 --slurm --name r";

fn array_id(sandbox: &Sandbox) -> Option<u64> {
    serde_json::from_str::<Value>(&lines(sandbox, "runs/r/slurm/1/batch.json").concat()).ok()?["array"]["id"].as_u64()
}

#[test]
fn without_a_cluster_the_error_is_clear_and_the_run_can_finish_here() {
    let sandbox = with_tests(2);
    script(&sandbox, "p", ANSWER);
    let without_path = |arguments: &str| {
        Outcome::from(sandbox.command(arguments).env("PATH", "/absent").output().unwrap())
    };
    sandbox.write("party.log", "earlier");
    assert_eq!(without_path(RUN).exits(2).says("no `sbatch`").stdout, "");
    assert_eq!(sandbox.read("party.log"), "earlier");
    without_path("run --resume --slurm --print-script --partition 'a b'")
        .exits(0)
        .prints("#SBATCH \"--partition=a b\"\n");
    without_path("run --resume --slurm --slurm-time '1\nrm x'").exits(2).says("control character");
    assert_eq!(column(&without_path("run --resume --local --json").exits(0), "score"), "15 15");
}

#[test]
#[ignore = "needs Slurm"]
fn an_array_gives_the_same_results_as_a_local_run_even_with_special_characters() {
    let sandbox = Sandbox::new();
    let folder = "it's a \"папка\" $(touch x) %j \\";
    sandbox
        .write(&format!("{folder}/t/party.01.in"), TINY)
        .write(&format!("{folder}/t/party.02.in"), crate::support::SAMPLE_1);
    let run = |options: &str| {
        let mut command = sandbox.command(&format!("run --dir t --bounds --json {options}"));
        Outcome::from(
            command
                .current_dir(sandbox.path(folder))
                .env("SQUEUE_PARTITION", "other")
                .output()
                .unwrap(),
        )
        .exits(0)
    };
    let remote =
        run("--slurm --shards 6 --partition main --slurm-time 5 --name '$(touch y) `z`; #'")
            .says("4 shards instead of 6");
    assert!(sandbox.read(&format!("{folder}/party.log")).contains("9300"));
    let local = run("");
    for field in ["test", "strategy", "verdict", "score", "bound", "host"] {
        assert_eq!(column(&remote, field), column(&local, field));
    }
    assert_eq!(shell(&sandbox, "find . -name x -o -name y"), "");
}

#[test]
#[ignore = "needs Slurm"]
fn a_cancelled_task_is_reported_and_only_its_jobs_run_again() {
    let sandbox = with_gate(4);
    let harness = Background::start(&sandbox, &format!("{RUN} --shards 2"));
    wait_until(|| lines(&sandbox, "waiting").len() == 2 && array_id(&sandbox).is_some());
    let task = format!("{}_1", array_id(&sandbox).unwrap());
    shell(&sandbox, &format!("scancel {task}"));
    wait_until(|| !lines(&sandbox, "waiting").iter().all(|id| is_alive(id)));
    open_gate(&sandbox);
    harness
        .finish()
        .exits(1)
        .says(&format!("{task} was cancelled with 1 job unfinished"))
        .says("--resume");
    let resumed = sandbox.run("run --resume --json").exits(0).says("with 1 task");
    assert_eq!(
        (column(&resumed, "score").as_str(), lines(&sandbox, "calls").len()),
        ("15 15 15 15", 5)
    );
}

#[test]
#[ignore = "needs Slurm"]
fn ctrl_c_cancels_the_array() {
    let sandbox = with_gate(8);
    let harness = Background::start(&sandbox, &format!("{RUN} --shards 4 --max-running 1"));
    wait_until(|| !lines(&sandbox, "waiting").is_empty());
    harness.signal(libc::SIGINT).exits(130).says("cancelled Slurm array");
    wait_until(|| {
        shell(&sandbox, &format!("squeue --noheader --jobs={}", array_id(&sandbox).unwrap()))
            .is_empty()
    });
    assert!(!lines(&sandbox, "waiting").iter().any(|id| is_alive(id)));
    open_gate(&sandbox);
    assert_eq!(records(&sandbox.run("run --resume --local --json").exits(0)).len(), 8);
}

#[test]
#[ignore = "needs Slurm"]
fn a_detached_array_is_collected_later_and_never_submitted_twice() {
    let sandbox = with_gate(4);
    sandbox
        .run(&format!("{RUN} --detach --jobs 2 --slurm-time 7"))
        .exits(0)
        .says("--collect --name r");
    assert_eq!(
        shell(&sandbox, &format!("squeue -h -o '%l %C' -j{}", array_id(&sandbox).unwrap())),
        "7:00 2\n"
    );
    sandbox.run("run --resume --slurm --detach").exits(0).says("waiting");
    open_gate(&sandbox);
    assert_eq!(records(&sandbox.run("run --collect --json").exits(0)).len(), 4);
    assert!(lines(&sandbox, "calls").len() == 4 && !sandbox.path("runs/r/slurm/2").exists());
}

#[test]
#[ignore = "needs Slurm"]
fn a_printed_script_can_be_submitted_by_hand() {
    let sandbox = with_gate(2);
    let comment = r#"a "b" 'c' \d #e"#;
    let mut command = sandbox.command(&format!("{RUN} --print-script --sbatch"));
    command.arg(shlex::try_join(["--comment", comment]).unwrap());
    sandbox.write("job.sh", Outcome::from(command.output().unwrap()).exits(0).stdout);
    assert_eq!(array_id(&sandbox), None);
    let id = shell(&sandbox, "sbatch --parsable --hold job.sh");
    assert_eq!(shell(&sandbox, &format!("squeue -h -t all -o %k -j{id}")).trim_end(), comment);
    sandbox.run("run --resume --slurm --detach").exits(0).says("1 waiting");
    shell(&sandbox, &format!("scontrol release {id}"));
    assert_eq!(column(&sandbox.run("run --collect --json").exits(0), "score"), "15 15");
}

#[test]
#[ignore = "needs Slurm"]
fn a_refusal_by_sbatch_is_passed_on() {
    with_gate(1).run(&format!("{RUN} --partition absent")).exits(2).says("invalid partition");
}

/// `party-bench` with the scripts in `bin/` in place of Slurm's commands of those names.
fn with_own_commands(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = sandbox.command(arguments);
    let path = std::env::var("PATH").unwrap();
    command.env("PATH", format!("{}:{path}", sandbox.path("bin").display())).env("REAL_PATH", path);
    command
}

fn state_of(sandbox: &Sandbox, id: u64) -> String {
    shell(sandbox, &format!("squeue -h -t all -o %T -j{id}")).trim().to_owned()
}

#[test]
fn options_that_change_the_reply_of_sbatch_are_refused_before_anything_is_stored() {
    let sandbox = with_gate(1);
    sandbox.run(&format!("{RUN} --sbatch=--wait")).exits(2).says("would not return");
    assert!(!sandbox.path("runs").exists());
}

#[test]
fn an_array_on_another_cluster_is_looked_for_there() {
    let sandbox = with_gate(1);
    script(&sandbox, "bin/sbatch", "echo 7");
    script(&sandbox, "bin/squeue", r#"echo "$*" > asked; echo no database >&2; exit 1"#);
    for (cluster, arguments, option) in
        [("east", RUN, false), ("west", "run --resume --slurm", true)]
    {
        script(&sandbox, "bin/scontrol", &format!("echo 'ClusterName = {cluster}'"));
        let output = with_own_commands(&sandbox, &format!("{arguments} --detach")).output();
        Outcome::from(output.unwrap()).exits(0).says("array 7: state unknown for now");
        assert_eq!(sandbox.read("asked").contains("--clusters=east"), option);
    }
    assert!(!sandbox.path("runs/r/slurm/2").exists());
}

#[test]
#[ignore = "needs Slurm"]
fn a_run_never_mistakes_another_slurm_job_for_its_array() {
    let sandbox = with_gate(1);
    let run = "run --dir t -p p=./p --slurm";
    sandbox.run(&format!("{run} --print-script --name първи")).exits(0);
    sandbox.run(&format!("{run} --detach --sbatch=--hold --name r")).exits(0);
    sandbox.run(&format!("{run} --detach --sbatch=--hold --name втори")).exits(0);
    let theirs = array_id(&sandbox).unwrap();
    // Try a run with a similar name, a copy of run `r`, and a run that stores the id of r's array.
    let stale = "runs/втори/slurm/1/batch.json";
    let mut batch: Value = serde_json::from_str(&sandbox.read(stale)).unwrap();
    shell(&sandbox, &format!("cp -r runs/r runs/copy; scancel {}", batch["array"]["id"]));
    batch["array"]["id"] = theirs.into();
    sandbox.write(stale, batch.to_string());
    for name in ["първи", "copy", "втори"] {
        sandbox.run(&format!("run --collect --name {name}")).exits(1).says("1 job missing");
    }
    assert_eq!(state_of(&sandbox, theirs), "PENDING");
    shell(&sandbox, &format!("scancel {theirs}"));
}

#[test]
#[ignore = "needs Slurm"]
fn while_squeue_fails_nothing_is_lost_cancelled_or_submitted_twice() {
    let sandbox = with_gate(3);
    let squeue = r#"echo >> asked; [ -e down ] && { echo Socket timed out >&2; exit 1; }; PATH=$REAL_PATH squeue "$@""#;
    script(sandbox.write("down", ""), "bin/squeue", squeue);
    let harness = Background::of(with_own_commands(&sandbox, RUN));
    wait_until(|| lines(&sandbox, "asked").len() >= 2 && !lines(&sandbox, "waiting").is_empty());
    harness.signal(libc::SIGINT).exits(130).says("unknown for now").says("may still be running");
    assert_eq!(state_of(&sandbox, array_id(&sandbox).unwrap()), "RUNNING");

    let asked = lines(&sandbox, "asked").len();
    let harness = Background::of(with_own_commands(&sandbox, "run --resume --json"));
    wait_until(|| lines(&sandbox, "asked").len() >= asked + 2);
    shell(&sandbox, "rm down gate");
    assert_eq!(records(&harness.finish().exits(0)).len(), 3);
    assert!(lines(&sandbox, "calls").len() == 3 && !sandbox.path("runs/r/slurm/2").exists());
}

#[test]
#[ignore = "needs Slurm"]
fn an_array_is_found_when_the_reply_of_sbatch_is_lost() {
    let sandbox = with_gate(1);
    script(&sandbox, "bin/sbatch", r#"PATH=$REAL_PATH sbatch "$@" > /dev/null; exit 1"#);
    let output = with_own_commands(&sandbox, &format!("{RUN} --detach --sbatch=--hold")).output();
    Outcome::from(output.unwrap()).exits(0).says("submitted Slurm array");
    shell(&sandbox, &format!("scancel {}", array_id(&sandbox).unwrap()));
}

#[test]
#[ignore = "needs Slurm"]
fn a_task_runs_the_fingerprinted_build_whatever_is_exported_or_rebuilt() {
    let sandbox = with_tests(1);
    script(&sandbox, "bin/true", ANSWER);
    let mut command = with_own_commands(
        &sandbox,
        "run --dir t -p p=true --slurm --detach --sbatch=--hold --name r",
    );
    Outcome::from(command.env("SBATCH_EXPORT", "NONE").env("SBATCH_WAIT", "1").output().unwrap())
        .exits(0);
    script(&sandbox, "bin/true", "echo R > party.out");
    shell(&sandbox, &format!("scontrol release {}", array_id(&sandbox).unwrap()));
    let outcome = sandbox.run("run --collect --json").exits(0);
    assert_eq!([column(&outcome, "score"), column(&outcome, "changed")], ["15", "null"]);
}

#[test]
#[ignore = "needs Slurm"]
fn an_array_that_will_wait_for_ever_says_why() {
    let sandbox = with_gate(1);
    sandbox.run(&format!("{RUN} --detach --partition brief --slurm-time 99")).exits(0);
    wait_until(|| {
        std::thread::sleep(Duration::from_millis(500));
        sandbox.run("run --resume --slurm --detach").stderr.contains("reason: PartitionTimeLimit")
    });
    shell(&sandbox, &format!("scancel {}", array_id(&sandbox).unwrap()));
}

#[test]
#[ignore = "needs Slurm"]
fn results_that_appear_late_are_waited_for() {
    let sandbox = with_gate(2);
    sandbox.run(&format!("{RUN} --detach")).exits(0);
    wait_until(|| state_of(&sandbox, array_id(&sandbox).unwrap()) == "COMPLETED");
    shell(&sandbox, "mv runs/r/slurm/1/0/journal.jsonl hidden; rm -f runs/r/journal.jsonl");
    script(&sandbox, "bin/squeue", r#"PATH=$REAL_PATH squeue "$@"; echo >> asked"#);
    let harness = Background::of(with_own_commands(&sandbox, "run --collect"));
    wait_until(|| lines(&sandbox, "asked").len() >= 2);
    shell(&sandbox, "mv hidden runs/r/slurm/1/0/journal.jsonl");
    harness.finish().exits(0).says("waiting for its results");
}

#[test]
#[ignore = "needs Slurm"]
fn a_custom_problem_runs_on_a_cluster_and_a_judge_error_is_retried() {
    let sandbox = Sandbox::new();
    sandbox
        .write("party-bench.toml", "[problem]\nseeds = '1-3'\ntester = './tester {command} {test}'")
        .write("down", "");
    script(
        &sandbox,
        "tester",
        r#"reply=$($1 $2); [ $2 = 2 ] && [ -e "$PARTY_BASE/down" ] || echo Score = $reply"#,
    );
    let first = sandbox.run("run -p 'p=expr 10 +' --slurm --shards 2 --json").exits(1);
    assert!(
        column(&first, "verdict") == "ok judge-error ok" && !first.stderr.contains("Slurm task")
    );
    shell(&sandbox, "rm down");
    assert_eq!(column(&sandbox.run("run --resume --json").exits(0), "score"), "11 12 13");
}

#[test]
#[ignore = "needs Slurm"]
fn generated_tests_answers_interactors_and_best_outputs_work_on_a_cluster() {
    let sandbox = Sandbox::new();
    let judge = "protocol = 'testlib'\ninteractor = './talk'\nanswers = 'out'";
    let config = format!("[problem]\nseeds = '1-2'\ngenerator = 'echo {{test}}0'\n{judge}");
    sandbox.write("party-bench.toml", config).write("out/2.ans", "5");
    script(&sandbox, "talk", "cat $1; read n; echo $n > $2; echo points $n$(cat $3) >&2; exit 7");
    script(&sandbox, "p", "read n; old=$(cat $1); echo $((n + ${old:-0}))");
    for expected in ["10 205", "20 405"] {
        let outcome = sandbox.run("run -p 'p=./p {best}' --slurm --shards 2 --json").exits(0);
        assert_eq!(column(&outcome, "score"), expected);
    }
}

#[test]
#[ignore = "needs Slurm"]
fn each_round_of_a_tuning_is_an_array() {
    let sandbox = super::tuning::with_peak("");
    let tuned =
        sandbox.run("tune --param x=0..9 --budget 24 --slurm --shards 1 --name r --json").exits(0);
    assert_eq!(lines(&sandbox, "calls").len(), 24);
    let arrays = fs::read_dir(sandbox.path("runs/r/slurm")).unwrap().count();
    assert!(arrays > 2 && tuned.stderr.matches("submitted Slurm array").count() == arrays);
}
