//! How a job's processes are limited and ended on every system. `limits.rs` has the Linux tests.

use super::custom::verdict;
use super::*;

fn outcome(orders: &str, options: &str) -> Outcome {
    with_tests(1).puppet("p", orders).run(&format!("run --dir t -p p=./p --json {options}"))
}

#[test]
fn each_limit_stops_a_job_and_its_children_count() {
    let cpu = ("--time-limit 0.2 --wall-limit 50", "timeout: used over 0.2 s of CPU time");
    let memory = ("--memory-limit 100 --wall-limit 50", "memory: used over 100 MB of memory");
    let both = "spawn hold 60 , sleep 60000; hold 60; sleep 60000";
    for (orders, (options, expected)) in [
        ("sleep 60000", ("--wall-limit 0.2", "timeout: ran for over 0.2 s of wall-clock time")),
        ("hold 120; sleep 60000", memory),
        (both, memory),
        ("spin", cpu),
        ("spawn spawn spin; sleep 60000", cpu),
        (
            "flood 2; sleep 60000",
            ("--stdio --output-limit 1 --wall-limit 50", "invalid: party.out is larger than 1 MB"),
        ),
    ] {
        if !orders.contains("spin") || !is_wine() {
            assert_eq!(verdict(&outcome(orders, options)), expected, "{orders}");
        }
    }
}

#[test]
fn time_and_memory_are_measured_for_each_job_separately() {
    let sandbox = with_tests(1);
    sandbox.puppet("big", &format!("hold 80; sleep 300; {WRITE_15}")).puppet("small", WRITE_15);
    let jobs =
        records(&sandbox.run("run --dir t -p a=./big -p b=./small --jobs 1 --json").exits(0));
    let figure = |job: usize, name: &str| jobs[job][name].as_u64().unwrap();
    assert!(
        (80..130).contains(&(figure(0, "peak_kb") >> 10)) && figure(1, "peak_kb") < 50 << 10,
        "{jobs:?}"
    );
    assert!(figure(0, "wall_ms") >= 250 && jobs[0]["host"] != "", "{jobs:?}");
}

#[test]
fn a_crash_is_reported_with_its_cause_and_does_not_hang() {
    let crash = |orders| verdict(&outcome(&format!("{WRITE_15}; {orders}"), ""));
    assert_eq!(crash("exit 3"), "crash: the program exited with status 3");
    assert_eq!(crash("fault"), format!("crash: the program was killed by {FAULT}"));
    if cfg!(windows) {
        let overflow = crash(if is_wine() { "exit -1073741571" } else { "recurse" });
        assert!(overflow.ends_with("exception 0xC00000FD (stack overflow)"), "{overflow}");
    }
}

#[test]
fn huge_output_does_not_block_the_job_and_its_metrics_are_found() {
    let flooded = outcome(&format!("flood 3; warn [DATA] rounds = 42; flood 3; {WRITE_15}"), "");
    assert_eq!(column(&flooded.exits(0), "metrics"), r#"{"rounds":42}"#);
}

/// A folder whose program `p` starts a child and an orphan, and then runs the orders `ending`.
fn with_children(ending: &str) -> Sandbox {
    let stay = |mark| format!("lock $PARTY_BASE/alive , write $PARTY_BASE/{mark} , sleep 600000");
    let wait = "until $PARTY_BASE/child; until $PARTY_BASE/orphan; append $PARTY_BASE/ready";
    let sandbox = with_tests(1);
    sandbox.puppet("parent", &format!("spawn {}", stay("orphan")));
    let orphan = "start $PARTY_BASE/parent; join";
    sandbox.puppet("p", &format!("spawn {}; {orphan}; {wait}; {ending}", stay("child")));
    sandbox
}

#[test]
fn no_process_outlives_its_job() {
    let sandbox = with_children(WRITE_15);
    sandbox.puppet("next", "append $PARTY_BASE/begun; sleep 600000");
    let _harness =
        Background::start(&sandbox, "run --dir t -p a=./p -p b=./next --jobs 1 --wall-limit 600");
    wait_until(|| sandbox.path("begun").exists());
    assert!(sandbox.path("ready").exists() && are_all_gone(&sandbox));
}

#[test]
fn no_process_of_a_job_outlives_a_killed_harness() {
    let sandbox = with_children("sleep 600000");
    let harness = Background::start(&sandbox, "run --dir t -p p=./p --wall-limit 600");
    wait_until(|| sandbox.path("ready").exists());
    assert!(!are_all_gone(&sandbox));
    harness.kill();
    wait_until(|| are_all_gone(&sandbox));
}

#[test]
fn any_argument_reaches_the_program_unchanged() {
    let words =
        ["", "a b", r"back\slash\", r"a b\", r#"say "hi\""#, "%PATH%", "*", "ünï 派", "^&|"];
    let sandbox = with_tests(1);
    sandbox.puppet("my tools/p", &format!("arguments; write $PARTY_BASE/got $it; {WRITE_15}"));
    let command =
        words.iter().fold("'my tools/p'".to_owned(), |all, word| format!("{all} '{word}'"));
    let config = format!("dir = 't'\n[programs.p]\ncommand = {}", toml::Value::from(command));
    sandbox.write("party-bench.toml", config).run("run -s p").exits(0);
    assert_eq!(lines(&sandbox, "got"), [format!("{words:?}")]);
}

#[test]
fn an_argument_can_name_a_file_or_folder_and_the_original_is_kept() {
    let sandbox = with_tests(2);
    sandbox.write("first", "R").write("data/deep/second", "++");
    sandbox.puppet("p", "read $1; keep; read $2/deep/second; write party.out $kept$it");
    let outcome = sandbox.run("run --dir t -p 'p=./p first data' --jobs 1 --json").exits(0);
    assert_eq!(column(&outcome, "score"), "15 15");
    assert_eq!([sandbox.read("first"), sandbox.read("data/deep/second")], ["R", "++"]);
}

#[cfg(not(target_os = "macos"))]
#[test]
fn a_pinned_job_has_one_processor() {
    let pinned =
        outcome(&format!("count-processors; warn [DATA] n = $it; {WRITE_15}"), "--pin --jobs 1");
    assert!(column(&pinned.exits(0), "metrics") == r#"{"n":1}"# || is_wine());
}
