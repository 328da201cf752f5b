#![cfg(target_os = "linux")]

use super::*;

/// A command that holds about this much memory until it ends, because nothing reads its pipe.
fn hog(megabytes: u32, seconds: f32) -> String {
    format!("dd if=/dev/zero bs={megabytes}M count=1 2>/dev/null | sleep {seconds}")
}

const SPIN: &str = "while :; do :; done";

fn message(record: &Value) -> &str {
    record["message"].as_str().unwrap_or_default()
}

#[test]
fn the_cpu_time_of_every_descendant_counts() {
    for body in [
        SPIN.to_owned(),
        format!("(setsid sh -c '{SPIN}' &); sleep 60"),
        "while :; do /bin/true; done".to_owned(),
    ] {
        let record = run_one(&body, "--time-limit 0.2 --wall-limit 50");
        assert_eq!(record["verdict"], "timeout", "{body}");
        assert!(
            message(&record).contains("CPU") && record["cpu_ms"].as_u64() >= Some(200),
            "{record}"
        );
    }
}

#[test]
fn a_sleeping_job_exceeds_the_wall_clock_limit() {
    let record = run_one(&format!("{ANSWER}; trap '' TERM; sleep 60"), "--wall-limit 0.2");
    assert!(record["verdict"] == "timeout" && message(&record).contains("wall"), "{record}");
}

#[test]
fn too_much_memory_is_not_a_crash() {
    let brief = format!("dd if=/dev/zero of=/dev/null bs=40M count=1; {ANSWER}");
    let together = format!("{0} & {0} & wait", hog(20, 60.0));
    let detached = format!("(setsid sh -c '{}' &); sleep 60", hog(40, 60.0));
    let refused = "echo \"terminate called after throwing an instance of 'std::bad_alloc'\" >&2; kill -ABRT $$".to_owned();
    for body in [brief, together, detached, refused] {
        assert_eq!(run_one(&body, "--memory-limit 32")["verdict"], "memory", "{body}");
    }
}

#[test]
fn peak_memory_is_measured_for_each_job_separately() {
    let sandbox = with_tests(1);
    script(
        &sandbox,
        "big",
        "dd if=/dev/zero of=/dev/null bs=60M count=1; head -c 40000000 /dev/zero > party.out",
    );
    let outcome = sandbox.run("run --dir t -p big=./big -p small=true --jobs 1 --json");
    let peaks: Vec<u64> =
        records(&outcome).iter().map(|record| record["peak_kb"].as_u64().unwrap()).collect();
    assert!(peaks[0] > 60 * 1024 && peaks[1] < 8 * 1024, "{peaks:?}");
}

#[test]
#[ignore = "needs Python"]
fn shared_pages_count_once_and_children_that_nobody_waits_for_count() {
    let forks =
        "import os, time\nheld = b'x' * (100 << 20)\nfor _ in range(2): os.fork()\ntime.sleep(0.5)";
    let record = run_one(&format!("python3 -c \"{forks}\" && {ANSWER}"), "");
    assert!(record["verdict"] == "ok" && record["peak_kb"].as_u64() < Some(150 * 1024), "{record}");
    let spawns = "import os\nheld = b'x' * (100 << 20)\nfor _ in range(500): os.system('true')";
    let record = run_one(
        &format!("python3 -c \"{spawns}\" && {ANSWER}"),
        "--memory-limit 150 --time-limit 30",
    );
    assert_eq!(record["verdict"], "ok", "{record}");
    let unwaited = "import os, signal, time\nsignal.signal(signal.SIGCHLD, signal.SIG_IGN)\nwhile os.fork(): time.sleep(0.3)\n\
        while time.process_time() < 0.2: pass";
    let record = run_one(&format!("python3 -c \"{unwaited}\""), "--time-limit 0.8 --wall-limit 50");
    assert!(
        message(&record).contains("CPU") && record["wall_ms"].as_u64() < Some(30_000),
        "{record}"
    );
}

/// Writes a script `p` that leaves a child, a child in a new session and an orphan. All ignore SIGTERM.
fn leave_children(sandbox: &Sandbox, ending: &str) {
    script(sandbox, "stay", r#"trap '' TERM HUP; echo $$ >> "$PARTY_BASE/pids"; exec sleep 100"#);
    let start = r#"cd "$PARTY_BASE"; ./stay & setsid ./stay & (setsid ./stay &)
until [ "$(cat pids | wc -l)" = 3 ]; do sleep 0.01; done; cd - > /dev/null"#;
    script(sandbox, "p", &format!("{start}\n{ending}"));
}

#[test]
fn no_process_outlives_its_job() {
    let sandbox = with_tests(1);
    leave_children(&sandbox, ANSWER);
    script(
        &sandbox,
        "next",
        &format!(
            r#"for id in $(cat "$PARTY_BASE/pids"); do [ -e /proc/$id ] && exit 1; done; {ANSWER}"#
        ),
    );
    sandbox.run("run --dir t -p p=./p -p next=./next --jobs 1").exits(0);
}

#[test]
fn no_process_of_a_job_outlives_a_killed_harness() {
    let sandbox = with_tests(1);
    leave_children(&sandbox, "sleep 100");
    let harness = Background::start(&sandbox, "run --dir t -p p=./p --wall-limit 100");
    wait_until(|| lines(&sandbox, "pids").len() == 3);
    harness.signal(libc::SIGKILL);
    wait_until(|| !lines(&sandbox, "pids").iter().any(|id| is_alive(id)));
}

#[test]
fn a_job_that_kills_its_group_or_its_parent_hurts_only_itself() {
    let sandbox = with_tests(1);
    script(&sandbox, "group", "kill -KILL 0");
    script(
        &sandbox,
        "parent",
        r#"sleep 100 & echo $! > "$PARTY_BASE/pids"; kill -KILL $PPID; wait"#,
    );
    script(&sandbox, "good", ANSWER);
    let outcome = sandbox.run("run --dir t -p a=./group -p b=./parent -p c=./good --jobs 1 --json");
    assert_eq!(column(&outcome, "verdict"), "crash crash ok");
    wait_until(|| !is_alive(&lines(&sandbox, "pids")[0]));
}

#[test]
fn huge_output_does_not_block_the_job_and_only_its_end_is_kept() {
    let flood = "head -c 20000000 /dev/zero; head -c 5000000 /dev/urandom >&2; echo the end >&2";
    assert_eq!(run_one(&format!("{flood}; {ANSWER}"), "")["verdict"], "ok");
    let record = run_one(&format!("{flood}; exit 1"), "");
    assert!(
        record["stderr"].as_str().unwrap().ends_with("the end\n")
            && record.to_string().len() < 30_000
    );
    assert_eq!(run_one("yes", "--wall-limit 0.2")["verdict"], "timeout");
}

#[test]
fn a_special_huge_or_empty_output_file_gets_a_verdict() {
    for body in [
        "mkfifo party.out",
        "mkdir party.out",
        "ln -s /dev/zero party.out",
        "ln -s party.out party.out",
        "rm -r \"$PWD\"",
    ] {
        assert_eq!(run_one(body, "")["verdict"], "no-output", "{body}");
    }
    for (body, options) in [("yes > party.out", ""), ("yes", "--stdio")] {
        let record = run_one(body, &format!("--output-limit 1 {options}"));
        assert!(
            record["verdict"] == "invalid" && message(&record).contains("larger than 1 MB"),
            "{record}"
        );
    }
    assert_eq!(run_one(": > party.out", "")["verdict"], "invalid");
}

#[test]
fn a_linked_output_is_stored_as_a_copy() {
    let sandbox = with_tests(1);
    sandbox.write("answer.txt", "R++");
    sandbox
        .run("run --dir t -p 'soft=ln -s answer.txt party.out' -p 'hard=ln answer.txt party.out'")
        .exits(0);
    sandbox.write("answer.txt", "U").run("recheck").exits(0);
}
