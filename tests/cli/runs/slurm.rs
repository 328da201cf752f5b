//! `.ci/slurm` starts a cluster for the ignored tests. It allows four tasks in an array.

use super::*;

const RUN: &str = "run --dir t -p p=./p --wall-limit 100 --slurm --name r";

fn slurm(sandbox: &Sandbox, line: &str) -> String {
    let output =
        Command::new("sh").args(["-c", line]).current_dir(sandbox.root()).output().unwrap();
    Outcome::from(output).exits(0).stdout
}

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
    without_path("run --resume --slurm --time '1\nrm x'").exits(2).says("control character");
    assert_eq!(column(&without_path("run --resume --local --json").exits(0), "score"), "15 15");
}

#[test]
#[ignore = "needs Slurm"]
fn an_array_gives_the_local_results_whatever_the_names() {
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
    let remote = run("--slurm --shards 6 --partition main --time 5 --name '$(touch y) `z`; #'")
        .says("4 shards instead of 6");
    assert!(sandbox.read(&format!("{folder}/party.log")).contains("9300"));
    let local = run("");
    for field in ["test", "strategy", "verdict", "score", "bound", "host"] {
        assert_eq!(column(&remote, field), column(&local, field));
    }
    assert_eq!(slurm(&sandbox, "find . -name x -o -name y"), "");
}

#[test]
#[ignore = "needs Slurm"]
fn a_cancelled_task_is_reported_and_only_its_jobs_run_again() {
    let sandbox = with_gate(4);
    let harness = Background::start(&sandbox, &format!("{RUN} --shards 2"));
    wait_until(|| lines(&sandbox, "waiting").len() == 2 && array_id(&sandbox).is_some());
    let task = format!("{}_1", array_id(&sandbox).unwrap());
    slurm(&sandbox, &format!("scancel {task}"));
    wait_until(|| !lines(&sandbox, "waiting").iter().all(|id| is_alive(id)));
    open_gate(&sandbox);
    harness
        .finish()
        .exits(1)
        .says(&format!("{task} was cancelled with 1 job left"))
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
        slurm(&sandbox, &format!("squeue --noheader --jobs={}", array_id(&sandbox).unwrap()))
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
    sandbox.run(&format!("{RUN} --detach --jobs 2 --time 7")).exits(0).says("--collect --name r");
    assert_eq!(
        slurm(&sandbox, &format!("squeue -h -o '%l %C' -j{}", array_id(&sandbox).unwrap())),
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
    let id = slurm(&sandbox, "sbatch --parsable --hold job.sh");
    assert_eq!(slurm(&sandbox, &format!("squeue -h -t all -o %k -j{id}")).trim_end(), comment);
    sandbox.run("run --resume --slurm --detach").exits(0).says("1 waiting");
    slurm(&sandbox, &format!("scontrol release {id}"));
    assert_eq!(column(&sandbox.run("run --collect --json").exits(0), "score"), "15 15");
}

#[test]
#[ignore = "needs Slurm"]
fn a_refusal_by_sbatch_is_passed_on() {
    with_gate(1).run(&format!("{RUN} --partition absent")).exits(2).says("invalid partition");
}
