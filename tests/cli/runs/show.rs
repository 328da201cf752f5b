//! What is kept of a job's stderr, and `show`.

use super::*;

/// The line of `show` that repeats the job.
fn command_to_paste(shown: &Outcome) -> String {
    shown.stdout.lines().skip_while(|&line| line != "To repeat it:").nth(1).unwrap().to_owned()
}

#[test]
fn a_huge_stderr_keeps_its_start_its_end_and_the_metrics_in_its_middle() {
    let sandbox = with_tests(1);
    let flood = "yes filler | head -c 3000000";
    let body =
        format!("(echo first; {flood}; echo; echo '[DATA] rounds = 42'; {flood}; echo last) >&2");
    script(&sandbox, "p", &format!("{body}\n{ANSWER}"));
    let record = records(&sandbox.run("run --dir t -p p=./p --json").exits(0)).remove(0);
    assert_eq!(record["metrics"].to_string(), r#"{"rounds":42}"#);
    let kept = sandbox.read(record["stderr_file"].as_str().unwrap());
    assert!(kept.starts_with("first\n") && kept.ends_with("last\n") && kept.len() < 257 << 10);
    sandbox.run("show -t 1").exits(0).prints("rounds = 42").prints("\nfirst\n").prints("last\n");
}

#[test]
fn show_gives_the_facts_as_text_and_a_command_that_repeats_the_job() {
    let sandbox = with_tests(2);
    let body = r#"printf '\033[31m%s %s\n' "$1" "$PARTY_SEED" >&2; cat data party.in >/dev/null && echo R+ > party.out"#;
    script(sandbox.write("data", "x"), "my solver", body);
    let run = r#"run --dir t --repeat 2 -s greedy -p 'p=sh -c "\"./my solver\" a\ b; cat data"'"#;
    sandbox.run(&format!("{run} --name first")).exits(0);
    let shown = sandbox.run("show first --test 2 --strategy p --repeat 2").exits(0);
    let shown = shown.prints("p on party.02.in, repeat 2").prints("score      5\n");
    let shown = shown.prints("(greedy in run first)").prints(r"\u{1b}[31ma b 2").prints("gdb -ex");
    assert_eq!(shown.stdout.matches("verdict").count(), 1);
    let said = shell(&sandbox, &format!("cd / && {} 2>&1", command_to_paste(&shown)));
    assert_eq!((&*said, &*sandbox.read("runs/.again/party.out")), ("\x1b[31ma b 2\nx", "R+\n"));

    let built_in = records(&sandbox.run("show -t 1 -s greedy --json").exits(0)).remove(0);
    shell(&sandbox, built_in["command"].as_str().unwrap());
    assert_eq!(
        sandbox.read("runs/.again/party.out"),
        sandbox.read(built_in["output"].as_str().unwrap())
    );
    sandbox.run("show -t 3").exits(2).says("run first has no test `3`");
    sandbox.run("show -t 1 -s greed").exits(2).says("did you mean `greedy`");
    sandbox.run("show -t 1 --repeat 3").exits(2).says("no job that matches");
}

#[test]
fn the_repeat_command_works_with_stdin_and_with_a_tester() {
    for keys in ["score = './score {input} {output}'", "tester = './tester {command}'"] {
        let sandbox = problem(&format!(
            "{keys}\n[programs.p]\ncommand = './p 7'\nparameters = {{ max-load = 5 }}"
        ));
        script(&sandbox, "tester", r#"n=$("$1") && echo $n && echo "Score = $n" >&2"#);
        script(&sandbox, "p", "read n; echo '[DATA] seen = yes' >&2; echo $n$1$PARTY_SEED");
        let record = records(&sandbox.run("run --json -t 3").exits(0)).remove(0);
        assert_eq!(record["metrics"]["seen"], "yes");
        let shown = sandbox.run("show -t 3").exits(0).prints("max-load=5");
        shell(&sandbox, &command_to_paste(&shown));
        assert_eq!(sandbox.read("runs/.again/output.txt"), "371\n");
        script(&sandbox, "p", "echo 1");
        sandbox.run("show -t 3").exits(0).prints("! Since the run, the program `p` changed");
    }
}

#[test]
fn metrics_have_means_and_filter_and_group_the_tests() {
    let sandbox = scored("");
    let body = "read n; echo 1; echo \"[DATA] rounds = $((n * $1 + PARTY_SEED))\n[DATA] mode = =<b>$((n % 2))\" >&2";
    script(&sandbox, "p", body);
    sandbox
        .run("run -p 'p=./p {k}' --sweep p.k=10,20 --repeat 2")
        .exits(0)
        .prints("p:k=20 ")
        .prints("41.5");
    let json = |options: &str| -> Value {
        serde_json::from_str(&sandbox.run(&format!("compare --json {options}")).exits(0).stdout)
            .unwrap()
    };
    let all = json("");
    assert_eq!(all["leaderboard"][0]["metrics"].to_string(), r#"{"rounds":21.5}"#);
    assert_eq!(
        all["tests"][0]["results"][1]["metrics"].to_string(),
        r#"{"rounds":21.5,"mode":"=<b>1"}"#
    );
    let tests = |options| json(options)["tests"].as_array().unwrap().len();
    assert_eq!(
        [tests("-f 'rounds>30'"), tests("-f 'rounds>30' -s p:k=10"), tests("-f mode~1")],
        [2, 1, 2]
    );
    sandbox
        .run("compare --group-by mode")
        .exits(0)
        .prints("mode =<b>1 (2)")
        .prints("Means of the metrics");
    sandbox
        .run("compare --csv --tests")
        .exits(0)
        .prints("metrics.rounds,metrics.mode")
        .prints(",11.5,'=<b>1");
    sandbox.run("compare -f 'rounds=many'").exits(2).says("not a number");
}

#[test]
fn a_merged_run_has_the_stderr_and_the_sources_of_its_shards() {
    let sandbox = scored("");
    for shard in 1..=2 {
        run_sh(
            &sandbox,
            "echo said$(cat) >&2; echo 1",
            &format!("--shard {shard}/2 --name s{shard}"),
        );
    }
    sandbox.run("merge s1 s2").exits(0);
    sandbox.run("clean s1 s2 --whole").exits(0);
    sandbox.run("show -t 1-3").exits(0).prints("said1").prints("said2").prints("said3");
    sandbox.run("show --sources out").exits(0);
    assert_eq!(sandbox.read("out/p"), sandbox.read("p"));
}

#[test]
fn the_command_repeats_a_script_of_several_lines() {
    let sandbox = scored("[programs.p]\ncommand = \"sh -c 'read n\\n\\techo $((n + 5))\\n'\"");
    sandbox.run("run").exits(0);
    let shown = sandbox.run("show --test 1").exits(0);
    shell(&sandbox, &command_to_paste(&shown));
    assert_eq!(sandbox.read("runs/.again/output.txt"), "6\n");
}
