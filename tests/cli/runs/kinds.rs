//! Every command against every kind of run, finished and unfinished. No command may change how a run ends.

use super::*;

/// Each kind of run: the command that starts it, and the command that continues it.
const KINDS: [(&str, &str); 4] = [
    ("run --seeds 1-6", "run"),
    ("run --seeds 1-12 --shard 1/2", "run"),
    ("run -s high --baseline low --until-decided --seed 1", "run"),
    ("tune -s low --param x=1..9 --budget 24 --seed 1", "tune"),
];

/// Each command with its exit status for each of the [`KINDS`]: first finished, then unfinished.
const COMMANDS: [(&str, [&str; 2]); 22] = [
    ("best r", ["0000", "0000"]),
    ("best r --export answers", ["0111", "1111"]),
    ("clean r", ["0000", "0000"]),
    ("clean r --whole --dry-run", ["0000", "0000"]),
    ("compare r --tests", ["0000", "0002"]),
    ("compare r --against best --json", ["0000", "0002"]),
    ("diff r r", ["0000", "0000"]),
    ("list runs", ["0000", "0000"]),
    ("merge r --partial --name merged", ["2122", "2122"]),
    ("recheck r", ["0000", "0000"]),
    ("recheck r --update", ["0000", "0000"]),
    ("report r -o -", ["0000", "0000"]),
    ("run --collect --name r", ["0002", "1112"]),
    ("run --resume --name r --repeat 2", ["2222", "2222"]),
    ("run -s high --baseline r --seeds 1-20", ["0000", "0002"]),
    ("run --failed r", ["0000", "0000"]),
    ("run --reuse --seeds 1-3", ["0000", "0000"]),
    ("run --seeds 1-6 --worst 1", ["0222", "0202"]),
    ("show r", ["0000", "0000"]),
    ("show r --test 1-20", ["0000", "0000"]),
    ("show r --sources back", ["0000", "0000"]),
    ("tune --resume --name r --seed 2", ["2222", "2222"]),
];

/// An unfinished run is interrupted in this job.
const STOPPING_JOB: usize = 8;

/// The run `r` of this kind.
fn with_run(start: &str, is_finished: bool) -> Sandbox {
    let sandbox = Sandbox::new();
    let body = format!(
        "echo >> \"$PARTY_BASE/calls\"
         [ -e \"$PARTY_BASE/gate\" ] && [ $(wc -l < \"$PARTY_BASE/calls\") -ge {STOPPING_JOB} ] && sleep 60
         echo $((PARTY_TEST + 10 * $1))"
    );
    let programs = "[programs.low]\ncommand = 'sh p.sh {x}'\nparameters = { x = 1 }\n\
                    [programs.high]\ncommand = 'sh p.sh 2'";
    let problem = "jobs = 1\n[problem]\nname = 'toy'\nseeds = '1-20'\nscore = 'cat'";
    sandbox.write("p.sh", body).write("party-bench.toml", format!("{problem}\n{programs}"));
    let command = format!("{start} --name r");
    if is_finished {
        sandbox.run(&command).exits(0);
    } else {
        let running = Background::start(sandbox.write("gate", ""), &command);
        wait_until(|| lines(&sandbox, "calls").len() == STOPPING_JOB);
        running.interrupt().exits(130);
        open_gate(&sandbox);
    }
    sandbox
}

/// Continues the run `r` to its end, and describes its results.
#[track_caller]
fn ending(sandbox: &Sandbox, resuming: &str) -> String {
    let outcome = sandbox.run(&format!("{resuming} --resume --name r --json")).exits(0);
    if resuming == "tune" {
        let result: Value = outcome.stdout.parse().unwrap();
        return ["parameters", "jobs", "failures", "gain"]
            .map(|it| result[it].to_string())
            .join(" ");
    }
    ["test", "strategy", "verdict", "score"].map(|field| column(&outcome, field)).join("\n")
}

fn restore(sandbox: &Sandbox) {
    shell(sandbox, "rm -rf runs && cp -R saved runs");
}

fn check_every_command(kind: usize) {
    let (start, resuming) = KINDS[kind];
    let mut wrong = Vec::new();
    for (state, is_finished) in [true, false].into_iter().enumerate() {
        let sandbox = with_run(start, is_finished);
        shell(&sandbox, "cp -R runs saved");
        let expected = ending(&sandbox, resuming);
        for (command, statuses) in COMMANDS {
            restore(&sandbox);
            let case = format!("`{command}` after `{start}`, finished: {is_finished}");
            let outcome = sandbox.run(command);
            if outcome.status != statuses[state][kind..=kind].parse().ok() {
                wrong.push(format!("{case}: {:?} {}", outcome.status, outcome.stderr));
            }
            assert_eq!(ending(&sandbox, resuming), expected, "{case}");
        }
        check_other_judges(&sandbox, resuming, &expected, is_finished);
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// `recheck --update` with a judge that gives the same scores, other scores, and no scores.
fn check_other_judges(sandbox: &Sandbox, resuming: &str, expected: &str, is_finished: bool) {
    let config = sandbox.read("party-bench.toml");
    let recheck = |judge: &str| {
        sandbox.write("party-bench.toml", config.replace("'cat'", judge));
        sandbox.run("recheck r --update")
    };
    restore(sandbox);
    recheck("'head -n 1'").exits(0);
    assert_eq!(ending(sandbox, resuming), expected);

    restore(sandbox);
    recheck("'true'").exits(2).says("no output got a score");
    let rescored = recheck("'sed s/$/0/'");
    match (resuming, is_finished) {
        ("tune", false) => drop(rescored.exits(2).says("start a new tuning")),
        ("tune", true) => {
            rescored.exits(1);
            sandbox.run("tune --resume --budget 99").exits(2).says("start a new tuning");
            assert!(
                sandbox.read("runs/r/party.log").contains("Only the last round was scored again")
            );
            return;
        }
        _ => drop(rescored.exits(1).prints("changed")),
    }
    recheck("'cat'");
    assert_eq!(ending(sandbox, resuming), expected);
}

#[test]
fn no_command_damages_a_grid() {
    check_every_command(0);
}

#[test]
fn no_command_damages_a_shard() {
    check_every_command(1);
}

#[test]
fn no_command_damages_a_race() {
    check_every_command(2);
}

#[test]
fn no_command_damages_a_tuning() {
    check_every_command(3);
}

#[test]
fn cleaning_old_runs_keeps_the_baseline_of_an_undecided_race() {
    let sandbox = with_run("run -s low", true);
    let race = "run -s high --baseline r --until-decided --name race";
    let running = Background::start(sandbox.write("gate", "").write("calls", ""), race);
    wait_until(|| lines(&sandbox, "calls").len() == STOPPING_JOB);
    running.interrupt().exits(130);
    open_gate(&sandbox);
    sandbox.run("clean --keep 1 --whole").exits(1).says("baseline of the unfinished run race");
    sandbox.run("run --resume").exits(0).prints("is better");
    sandbox.run("clean --keep 1 --whole").exits(0).prints("removed");
}
