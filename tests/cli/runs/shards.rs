use super::*;

/// Seven tests of different sizes, and two programs that fail in different ways on some.
fn experiment() -> (Sandbox, &'static str) {
    let sandbox = with_tests(5);
    sandbox.write("t/party.06.in", "broken").write("t/party.07.in", crate::support::SAMPLE_1);
    sandbox.puppet("p", WRITE_15);
    sandbox.write("data.txt", "first");
    (sandbox, "run --dir t -p 'a=./p data.txt' -p b=puppet --json")
}

fn results(outcome: &Outcome) -> [String; 4] {
    ["test", "strategy", "verdict", "score"].map(|field| column(outcome, field))
}

#[test]
fn merged_shards_equal_an_unsharded_run() {
    let (sandbox, run) = experiment();
    let shards: Vec<_> = (1..=3)
        .map(|i| Background::start(&sandbox, &format!("{run} --shard {i}/3 --name s{i}")))
        .collect();
    let shards: Vec<_> = shards.into_iter().map(Background::finish).collect();
    // Shards made by different releases must merge, so the split of the jobs must never change.
    let tests: Vec<String> = shards
        .iter()
        .map(|shard| column(shard, "test").replace("party.0", "").replace(".in", ""))
        .collect();
    assert_eq!(tests, ["1 2 2 4 5", "3 5 6 6 7", "1 3 4 7"]);
    let merged = sandbox.run("merge s3 runs/s1 s2 --name all --json").exits(1);
    assert_eq!(results(&merged), results(&sandbox.run(run)));
    std::fs::remove_dir_all(sandbox.path("runs/s1")).unwrap();
    sandbox.run("recheck all").prints("all results are as recorded");
}

#[test]
fn merge_names_missing_shards_and_refuses_shards_of_other_runs() {
    let (sandbox, run) = experiment();
    for options in
        ["1/3 --name s1", "2/3 --name s2", "3/4 --name other", "3/3 --name quick --time-limit 1"]
    {
        sandbox.run(&format!("{run} --shard {options}"));
    }
    sandbox.run("merge s1").exits(2).says("shard 2/3 is missing").says("shard 3/3 is missing");
    sandbox.run("merge s1 s1 s2").exits(2).says("both shard 1/3");
    sandbox.run("merge s1 s2 other").exits(2).says("not shards of the same run");
    sandbox.run("merge s1 s2 quick").exits(2).says("time limit");
    sandbox
        .write("runs/s2/journal.jsonl", "")
        .run("merge s1 s2")
        .exits(2)
        .says("`s2`, is unfinished");
    sandbox.run("merge s1 s2 --partial --name all").exits(1);
    assert_eq!(records(&sandbox.run("run --resume --name all --json")).len(), 14);
    sandbox.run("merge all").exits(2).says("not a shard");
    sandbox.write("data.txt", "edited");
    sandbox.run(&format!("{run} --shard 3/3 --name edited"));
    sandbox.run("merge s1 s2 edited").exits(2).says("the program `a` changed");
    sandbox.run(&format!("{run} --shard 0/3")).exits(2).says("from 1");
}

#[cfg(unix)]
#[test]
fn shards_share_one_build_and_may_be_empty() {
    let sandbox = with_tests(2);
    script(
        &sandbox,
        "make",
        &format!("echo >> builds; printf '#!/bin/sh\\n{ANSWER} # %s' $$ > p; chmod +x p"),
    );
    sandbox.write("party-bench.toml", "dir = 't'\n[programs.p]\ncommand = './p'\nbuild = './make'");
    let shards: Vec<_> = (1..=3)
        .map(|i| Background::start(&sandbox, &format!("run -s p --shard {i}/3 --name s{i}")))
        .collect();
    shards.into_iter().for_each(|shard| drop(shard.finish().exits(0)));
    assert_eq!(column(&sandbox.run("merge s1 s2 s3 --json").exits(0), "score"), "15 15");
    assert_eq!(lines(&sandbox, "builds").len(), 1);
    sandbox.run("run -s p --shard 1/3").exits(0);
    assert_eq!(lines(&sandbox, "builds").len(), 2);
}
