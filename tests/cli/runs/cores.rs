//! Pinning, and jobs that have to share a core.
#![cfg(target_os = "linux")]

use super::*;

fn allowed_processors() -> String {
    shell(&Sandbox::new(), "sed -n 's/^Cpus_allowed_list:\t//p' /proc/self/status")
        .trim()
        .to_owned()
}

/// Runs `party-bench` restricted to one processor.
fn on_one_core(sandbox: &Sandbox, arguments: &str) -> Outcome {
    let first = allowed_processors().split([',', '-']).next().unwrap().parse().unwrap();
    let mut only = rustix::thread::CpuSet::new();
    only.set(first);
    let mut command = sandbox.command(arguments);
    // SAFETY: the closure makes one system call.
    unsafe { command.pre_exec(move || Ok(rustix::thread::sched_setaffinity(None, &only)?)) };
    command.output().unwrap().into()
}

#[test]
fn a_pinned_job_has_one_processor_and_another_has_all() {
    let sandbox = scored("");
    let body = "echo 1; sed -n 's/^Cpus_allowed_list:/[DATA] on =/p' /proc/self/status >&2";
    for record in records(&run_sh(&sandbox, body, "--pin").exits(0)) {
        assert!(record["metrics"]["on"].is_u64(), "{record}");
    }
    let free = records(&run_sh(&sandbox, body, "").exits(0)).remove(0);
    assert_eq!(free["metrics"]["on"].to_string().trim_matches('"'), allowed_processors());
    on_one_core(&sandbox, "run -p p=./p --pin -j 2").exits(2).says("may use only 1; lower --jobs");
}

#[test]
fn by_default_there_are_no_more_parallel_jobs_than_allowed_processors() {
    let sandbox = scored("");
    script(
        &sandbox,
        "p",
        r#"mkdir "$PARTY_BASE/turn" && sleep 0.1 && rmdir "$PARTY_BASE/turn" && echo 1"#,
    );
    on_one_core(&sandbox, "run -p p=./p").exits(0);
}

#[test]
fn jobs_that_share_a_core_are_starved_and_one_that_sleeps_is_not() {
    let sandbox = scored("");
    script(&sandbox, "p", "while :; do :; done");
    let crowded =
        on_one_core(&sandbox, "run -p p=./p -j 3 --time-limit 0.2 --wall-limit 60 --json");
    if fs::exists("/proc/self/schedstat").unwrap() {
        assert!(records(&crowded).iter().all(|record| record["starved_ms"].is_u64()));
        crowded.says("3 of 3 jobs starved");
        sandbox.run("compare").prints("! 3 of 3 jobs starved");
    }
    let sleeper = run_sh(&sandbox, "sleep 2; echo 1", "-t 1").exits(0);
    assert_eq!(column(&sleeper, "starved_ms"), "null");
}
