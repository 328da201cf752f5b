//! `tune`, on a problem whose tests are seeds.

use super::*;

/// The program `p` scores best with x = 7 and logs each job to `calls`. `keys` go in its config.
pub(super) fn with_peak(keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let body = r#"echo "$PARTY_TEST $PARTY_SEED $1" >> "$PARTY_BASE/calls"
[ -e "$PARTY_BASE/gate" ] && [ "$(wc -l < "$PARTY_BASE/calls")" -gt 40 ] && sleep 60
[ "$1" -gt 15 ] && { echo too large >&2; exit 3; }
echo $((PARTY_TEST * (500 - ($1 - 7) * ($1 - 7))))"#;
    script(&sandbox, "p", body);
    let problem = "[problem]\nseeds = '1-30'\nscore = 'cat {output}'";
    sandbox.write(
        "party-bench.toml",
        format!("{problem}\n[programs.p]\ncommand = './p {{x}}'\n{keys}"),
    );
    sandbox
}

fn result(outcome: &Outcome) -> Value {
    serde_json::from_str(&outcome.stdout).unwrap()
}

/// The test and the seed of each job of the search, and of the last round.
fn jobs(sandbox: &Sandbox) -> (Vec<[u32; 2]>, Vec<[u32; 2]>) {
    let job =
        |line: &String| [0, 1].map(|word| line.split(' ').nth(word).unwrap().parse().unwrap());
    lines(sandbox, "calls").iter().map(job).partition(|[_, seed]| *seed > 1000)
}

#[test]
fn the_winner_beats_the_current_values_on_tests_that_the_search_never_saw() {
    let sandbox = with_peak("parameters = { x = 1 }\nranges = { x = '0..20' }");
    let tuned = result(&sandbox.run("tune --budget 160 --seed 1 --name r --json").exits(0));
    assert_eq!(
        (&tuned["parameters"]["x"], &tuned["paste"]),
        (&7.into(), &"parameters = { x = 7 }".into())
    );
    assert!(
        tuned["jobs"] == 160
            && lines(&sandbox, "calls").len() == 160
            && tuned["failures"].as_u64() > Some(0)
    );
    // x = 1 scores 464 for every 500 that x = 7 scores, which is 7.2 % less.
    assert!(
        tuned["gain"]["decision"] == "better"
            && (tuned["gain"]["percent"].as_f64().unwrap() - 7.2).abs() < 1e-9
    );
    let (search, last) = jobs(&sandbox);
    assert!(
        last.len() == 16
            && last.iter().all(|[test, _]| search.iter().all(|[seen, _]| seen != test))
    );

    assert_eq!(shell(&sandbox, "find runs/r/outputs -type f | wc -l").trim(), "16");
    assert!(sandbox.read("party.log").contains("Clear gain: +7.200 %"));
    sandbox.run("compare --baseline p:x=1").exits(0).prints("p:x=7 is better");
    sandbox
        .run("report -o -")
        .exits(0)
        .prints("Which parameters matter")
        .prints("% of the jobs fail");
    sandbox.run("list runs").exits(0).prints("all ok");
    sandbox.run("run --resume").exits(2).says("tune --resume");
}

#[test]
fn with_few_tests_the_last_round_uses_new_seeds_and_no_gain_is_reported() {
    let sandbox = with_peak("parameters = { x = 7 }");
    let tuned = sandbox.run("tune --seeds 1-3 --param x=9..14 --budget 60").exits(0);
    tuned
        .prints("No gain, so keep the current values")
        .prints("that the search also used")
        .prints("x = 9 is at the edge");
    let (search, last) = jobs(&sandbox);
    assert!(!last.is_empty() && last.iter().all(|job| !search.contains(job)));
    sandbox
        .run("tune --param x=5..9 --budget 60")
        .exits(0)
        .prints("nothing better than the current values");
}

#[test]
fn the_same_seed_gives_the_same_search() {
    let searches = ["1 -j1", "1 -j1", "2 -j1"].map(|options| {
        let sandbox = with_peak("");
        sandbox.run(&format!("tune --param x=0..15 --budget 40 --seed {options}")).exits(0);
        lines(&sandbox, "calls")
    });
    assert!(searches[0] == searches[1] && searches[0] != searches[2]);
}

#[test]
fn ctrl_c_prints_the_best_so_far_and_resuming_may_raise_the_budget() {
    let sandbox = with_peak("");
    let harness = Background::start(
        sandbox.write("gate", ""),
        "tune --param x=0..15 --budget 80 --jobs 1 --wall-limit 100",
    );
    wait_until(|| lines(&sandbox, "calls").len() > 40);
    harness
        .signal(libc::SIGINT)
        .exits(130)
        .prints("Not finished: tuned p with 40 jobs")
        .prints("parameters = { x = ")
        .says("tune --resume");
    sandbox.run("compare").exits(2).says("no winner yet");
    sandbox.run("report").exits(0);
    sandbox.run("list runs").exits(0).prints("tuning");
    open_gate(&sandbox);
    for (options, jobs) in [("", 80), ("", 80), ("--budget 120 --param x=0..12", 120)] {
        let tuned = result(&sandbox.run(&format!("tune --resume --json {options}")).exits(0));
        assert_eq!((&tuned["jobs"], &tuned["parameters"]["x"]), (&jobs.into(), &7.into()));
        assert_eq!(lines(&sandbox, "calls").len(), jobs + 1);
    }
    sandbox.run("tune --resume --seed 77").exits(2).says("the kind of run changed");
}

#[test]
fn if_every_setting_fails_it_stops_early_and_shows_why() {
    let sandbox = with_peak("");
    sandbox
        .run("tune --param x=16..99 --budget 5000")
        .exits(1)
        .prints("too large")
        .says("failed with every setting that was tried: crash");
    assert!(lines(&sandbox, "calls").len() <= 120);
}

#[test]
fn a_value_without_a_placeholder_is_an_environment_variable_also_once_it_is_pasted() {
    let sandbox = Sandbox::new();
    let config = "[problem]\nseeds = '1-9'\nscore-from = 'solver'\ngoal = 'min'\n[programs.p]\ncommand = './p'\n";
    script(
        sandbox.write("party-bench.toml", config),
        "p",
        r#"[ "$MODE" = 'b c' ] && echo -5 || echo 0"#,
    );
    let tuned = sandbox
        .run("tune --param 'MODE=a,b c,01' --budget 40 --json")
        .exits(0)
        .says("environment variable MODE");
    let pasted = format!("{config}{}", result(&tuned)["paste"].as_str().unwrap());
    assert_eq!(
        column(&sandbox.write("party-bench.toml", pasted).run("run --seeds 1 --json"), "score"),
        "-5"
    );
}

#[test]
fn a_time_budget_ends_the_search_and_a_built_in_strategy_has_default_ranges() {
    let tuned = result(
        &Sandbox::new().run("tune --suite samples -s beam --time-budget 1s --json").exits(0),
    );
    assert!(
        tuned["finished"] == true
            && tuned["parameters"]["width"].is_u64()
            && tuned["parameters"]["effort"].is_number()
    );
    assert!(tuned["paste"].as_str().unwrap().starts_with("--strategy beam:width="));
}

#[test]
fn a_wrong_request_is_refused_before_any_run() {
    let sandbox = with_peak("");
    for (options, cause) in [
        ("", "no parameter with a range to tune"),
        ("--param x", "`x` has no range"),
        ("--param x=5..1", "must be lower than the second"),
        ("--param x=1..5 --param x=1..6", "twice"),
        ("--param y=1..5", "{x} in the command of `p` has no value"),
        ("--param x=1..5 --param seed=1..5", "cannot be the name of a parameter"),
        ("--param x=1..5 --time-budget 8", "with its unit"),
        ("--resume", "no matching run"),
    ] {
        sandbox.run(&format!("tune {options}")).exits(2).says(cause);
    }
    let party = with_tests(1);
    party.run("tune --dir t -s beam --param width=0..9").exits(2).says("`width` must be");
    party.run("tune --dir t -s beam --param widht=1..9").exits(2).says("did you mean `width`");
    party.run("tune --dir t --param width=1..9").exits(2).says("exactly one strategy");
    assert!(!sandbox.path("runs").exists() && !party.path("runs").exists());
}

#[test]
fn values_that_lose_are_not_offered_for_pasting() {
    let sandbox = with_peak("parameters = { x = 7 }");
    let tuned =
        sandbox.run("tune --param x=10..14 --budget 60").exits(0).prints("keep the current");
    assert!(
        !tuned.stdout.contains("parameters =") && !tuned.stdout.contains("winner"),
        "{tuned:?}"
    );
    let tuned = result(&sandbox.run("tune --resume --json").exits(0));
    assert!(
        tuned["paste"] == "parameters = { x = 7 }" && tuned["keeps_current"] == true,
        "{tuned}"
    );
}

#[test]
fn a_setting_that_the_judge_cannot_score_is_not_recommended() {
    let sandbox = with_peak("parameters = { x = 1 }");
    script(&sandbox, "p", "[ $1 -gt 12 ] && echo Score = NaN || echo $((100 + $1))");
    let tuned = sandbox.run("tune --param x=0..20 --budget 120 --seed 1 --json").exits(0);
    assert!((8..=12).contains(&result(&tuned)["parameters"]["x"].as_u64().unwrap()), "{tuned:?}");
    tuned.prints("The judge gave no score to");
}

#[test]
fn starved_jobs_of_the_search_get_a_warning() {
    let sandbox = with_peak("parameters = { x = 1 }");
    sandbox.run("tune --param x=0..14 --budget 40 --name r").exits(0);
    let journal = sandbox.read("runs/r/journal.jsonl");
    let starve = |line: &str| match line.contains("starved_ms") {
        true => format!("{line}\n"),
        false => line.replace(r#""repeat":1001,"#, r#""repeat":1001,"starved_ms":99,"#) + "\n",
    };
    sandbox.write("runs/r/journal.jsonl", String::from_iter(journal.lines().map(starve)));
    sandbox.run("tune --resume").exits(0).prints("of 40 jobs starved");
}

#[test]
fn a_mistyped_range_or_a_huge_budget_is_refused_before_any_job() {
    let sandbox = with_peak("parameters = { x = 0.5 }");
    sandbox
        .run("tune --param x=1,000..10,000")
        .exits(2)
        .says("`000..10` looks like a part of a range");
    sandbox.run("run --sweep p.x=1..5").exits(2).says("list every value");
    sandbox.run("tune --param x=1..5 --budget 1e12").exits(2).says("use --time-budget");
    assert!(!sandbox.path("calls").exists());
    sandbox.run("tune --param x=0..1 --budget 8").says("only integers are tried for x");
}

#[test]
fn a_wrong_condition_is_refused_before_any_job() {
    let sandbox = with_peak("parameters = { x = 1, mode = 'a' }");
    for (options, cause) in [
        ("'x=1..9 if mode=b'", "`x` cannot be tuned, because its condition `mode=b` holds for no"),
        ("'x=1..9 if mode=bb' --param mode=a,b", "`bb` is not a value of `mode`"),
        ("'x=1..9 if mood=b'", "did you mean `mode`"),
        ("'x=1..9 if mode=a' --param 'mode=a,b if x>1'", "depends on itself"),
        ("x=1..9 --forbid 'x + 1'", "is not a comparison"),
        ("x=1..9 --forbid 'x > 0'", "are forbidden by `x > 0`"),
    ] {
        sandbox.run(&format!("tune --param {options}")).exits(2).says(cause);
    }
    assert!(!sandbox.path("runs").exists());
}

#[test]
fn a_resume_keeps_the_conditions_and_the_summary_says_what_is_off() {
    let sandbox = with_peak("parameters = { x = 1, y = 77 }");
    sandbox.run("tune --param x=0..15 --param 'y=1..9 if x>12' --forbid x=7 --budget 40").exits(0);
    sandbox.run("tune --resume --budget 80").exits(0).prints("A parameter is off").prints("y = 77");
    assert!(lines(&sandbox, "calls").iter().all(|call| !call.ends_with(" 7")));
}

#[test]
fn a_slow_job_does_not_hold_up_the_next_rounds() {
    let sandbox = with_peak("parameters = { x = 1 }");
    let body = r#"cd "$PARTY_BASE"; echo >> calls
if mkdir slow 2> /dev/null; then until [ "$(wc -l < calls)" -ge 100 ]; do sleep 0.05; done; fi
echo $((100 + $1))"#;
    script(&sandbox, "p", body);
    let tune = "tune --param x=0..50 --budget 100 --jobs 2 --wall-limit 60 --name r --json";
    let tuned = result(&sandbox.run(tune).exits(0));
    assert!(tuned["jobs"] == 100 && tuned["failures"] == 0, "{tuned}");
    assert_eq!(
        shell(&sandbox, "ls runs/r/outputs runs/r | grep -c 'from-job\\|work' || true").trim(),
        "0"
    );
}
