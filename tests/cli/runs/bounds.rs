use std::fs;

use super::*;

/// Rewrites the only bound in the cache.
fn edit_cache(sandbox: &Sandbox, edit: impl Fn(&mut Value)) {
    let path = fs::read_dir(sandbox.path("runs/.bounds")).unwrap().next().unwrap().unwrap().path();
    let mut cached = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    edit(&mut cached);
    fs::write(path, cached.to_string()).unwrap();
}

fn bound(sandbox: &Sandbox, options: &str) -> u64 {
    records(&sandbox.run(&format!("run --dir t -p p=./p --json {options}")).exits(0))[0]["bound"]
        .as_u64()
        .unwrap()
}

#[test]
fn bounds_are_cached_by_content_and_a_time_limited_bound_is_not_used_as_a_full_one() {
    let sandbox = with_tests(2);
    sandbox.puppet("p", WRITE_15);
    let full = bound(&sandbox, "--bounds");
    assert!(full >= 42);
    edit_cache(&sandbox, |cached| {
        (cached["bound"], cached["cut_short_ms"]) = (987_654.into(), 1000.into())
    });
    assert_eq!(bound(&sandbox, "--bound-time 1 --name quick"), 987_654);
    assert_eq!(bound(&sandbox, "--bounds --resume --name quick"), full);
    edit_cache(&sandbox, |cached| (cached["bound"], cached["method"]) = (987_654.into(), 0.into()));
    assert_eq!(bound(&sandbox, "--bounds"), full);
}

#[test]
fn the_schedule_that_a_proof_finds_becomes_the_best() {
    let sandbox = with_tests(1);
    sandbox.puppet("p", WRITE_15);
    let optimum = bound(&sandbox, "--bounds").to_string();
    assert_ne!(optimum, "15");
    assert!(sandbox.run("best --export answers").exits(0).stdout.contains("bound"));
    let checked = sandbox.run("check t/party.01.in answers/party.01.out").exits(0);
    assert!(checked.stdout.contains(&optimum), "{checked:?}");
    let proved = sandbox.run("bound t/party.01.in --schedule proof.out").exits(0).stdout;
    assert_eq!(sandbox.run("check t/party.01.in proof.out").exits(0).stdout, proved);
}

#[test]
fn bounds_can_be_added_to_a_run_and_a_score_above_one_fails_it() {
    let sandbox = with_gate(1);
    sandbox.run("run --dir t -p p=./p").exits(0);
    assert!(bound(&sandbox, "--resume --bounds") >= 42);
    assert_eq!(lines(&sandbox, "calls").len(), 1);
    edit_cache(&sandbox, |cached| cached["bound"] = 14.into());
    sandbox.run("run --dir t -p p=./p --bounds --json").exits(1).says("BOUND EXCEEDED").says("14");
    assert!(sandbox.read("party.log").contains("!!! BOUND EXCEEDED on party.01.in: p scored 15"));
    for command in ["run --resume", "compare", "report", "recheck"] {
        sandbox.run(command).exits(1).says("BOUND EXCEEDED");
    }
}

#[test]
fn shards_divide_the_bounds_and_merge_keeps_them() {
    let sandbox = Sandbox::new();
    let mut bounded = Vec::new();
    for shard in 1..=2 {
        let run = format!(
            "run --suite samples --stdio -p 'a=puppet print R' -p 'b=puppet print R' --bounds --shard {shard}/2 --name s{shard}"
        );
        sandbox.run(&run).exits(0);
        bounded.push(lines(&sandbox, &format!("runs/s{shard}/bounds.jsonl")).len());
    }
    assert_eq!(bounded, [1, 1]);
    fs::remove_dir_all(sandbox.path("runs/.bounds")).unwrap();
    assert_eq!(column(&sandbox.run("merge s1 s2 --json").exits(0), "bound"), "9300 9300 367 367");
}

#[test]
fn bound_prints_the_number_alone() {
    let sandbox = with_tests(1);
    assert_eq!(sandbox.run("bound t/party.01.in").exits(0).stdout, "42\n");
    sandbox.run("gen -n 100 -p 20000 -k 50 -o large").exits(0);
    let quick = sandbox.run("bound large --time-limit 0.001").exits(0).says("may lower it");
    assert!(quick.stdout.trim().parse::<u64>().unwrap() > 0);
    sandbox.run("bound absent").exits(2).says("absent");
}

#[test]
fn ctrl_c_stops_the_bounds_and_keeps_the_jobs() {
    let sandbox = Sandbox::new();
    sandbox.write("many.toml", "tests = [{ n = 200, p = 10000, k = 200, count = 12 }]");
    let harness =
        Background::start(&sandbox, "run --suite many.toml -p p=puppet --bounds --jobs 1 --name r");
    wait_until(|| lines(&sandbox, "runs/r/journal.jsonl").len() == 12);
    harness.interrupt().exits(130).says("--resume");
    assert!(
        lines(&sandbox, "runs/r/bounds.jsonl").len() < 12
            && sandbox.read("party.log").contains("party.12")
    );
}
