//! `run --until-decided`, on a problem whose tests are seeds.

use super::*;

const RACE: &str = "run --until-decided --seed 1 --json";

fn with_programs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.puppet(
        "p",
        "append $PARTY_BASE/calls $PARTY_TEST; remainder $PARTY_TEST $1; add $it $2; print $it",
    );
    let programs = [("low", "5 100"), ("high", "7 103"), ("same", "5 100")];
    let tables =
        programs.map(|(name, score)| format!("[programs.{name}]\ncommand = './p {score}'\n"));
    sandbox.write(
        "party-bench.toml",
        format!("[problem]\nseeds = '1-80'\nscore-from = 'solver'\n{}", tables.concat()),
    );
    sandbox
}

fn pairs(sandbox: &Sandbox, options: &str) -> Vec<Value> {
    let comparison: Value =
        serde_json::from_str(&sandbox.run(&format!("compare --json {options}")).exits(0).stdout)
            .unwrap();
    comparison["baseline"].as_array().unwrap().clone()
}

#[test]
fn a_race_stops_once_it_is_decided_and_every_test_has_both_results() {
    let sandbox = with_programs();
    let taken = records(
        &sandbox.run(&format!("{RACE} -s high --baseline low")).exits(0).says("high is better"),
    )
    .len();
    assert!((12..80).contains(&taken) && taken == lines(&sandbox, "calls").len(), "{taken}");
    let [pair] = &pairs(&sandbox, "")[..] else { panic!() };
    assert!(pair["decision"] == "better" && pair["unpaired"] == 0, "{pair}");
    assert_eq!(pairs(&sandbox, "--baseline high")[0]["decision"], "worse");
    sandbox.run("compare").prints("sequential p").prints(&format!("{} of 80 tests", taken / 2));
    assert!(lines(&sandbox, "calls").iter().any(|test| test.parse::<usize>().unwrap() > taken));
    sandbox.run("run --resume").exits(0);
    assert_eq!(lines(&sandbox, "calls").len(), taken);
}

#[test]
fn one_undecided_strategy_keeps_the_race_going_to_the_end() {
    let sandbox = with_programs();
    assert_eq!(records(&sandbox.run(&format!("{RACE} --baseline low")).exits(0)).len(), 240);
    let decisions =
        Vec::from_iter(pairs(&sandbox, "").iter().map(|pair| pair["decision"].to_string()));
    assert_eq!(decisions, ["\"better\"", "\"undecided\""]);
}

#[test]
fn the_baseline_may_be_a_stored_run_and_only_its_tests_are_taken() {
    let sandbox = with_programs();
    sandbox.run("run -s high --seeds 1-50 --name before").exits(0);
    let raced =
        records(&sandbox.run(&format!("{RACE} -s low --baseline before --name after")).exits(0));
    assert!(
        raced.len() < 40
            && raced.iter().all(|job| job["test"].as_str().unwrap().parse::<u32>().unwrap() <= 50)
    );
    assert_eq!(pairs(&sandbox, "after --baseline before")[0]["decision"], "worse");
    sandbox.run(&format!("{RACE} -s low --baseline befor")).exits(2).says("`befor` as a run or");
    sandbox.run(&format!("{RACE} -s low --baseline low")).exits(2).says("nothing to compare");
}

#[cfg(unix)]
#[test]
fn collecting_leaves_an_undecided_race_open() {
    let sandbox = with_programs();
    let race = format!("{RACE} -s high --baseline low --slurm --print-script");
    for (command, status) in [(&*race, 0), ("run --collect", 1)] {
        Outcome::from(sandbox.command(command).env("PATH", "").output().unwrap()).exits(status);
    }
    assert_eq!(lines(&sandbox, "calls").len(), 0);
    sandbox.run("run --resume --local").exits(0).prints("high is better");
}

#[cfg(unix)]
#[test]
#[ignore = "needs Slurm"]
fn a_race_on_slurm_submits_arrays_until_it_is_decided() {
    let sandbox = with_programs();
    let race =
        |options| records(&sandbox.run(&format!("{RACE} -b low --slurm {options}")).exits(0));
    assert_eq!(race("-s high --name quick").len(), 64);
    assert_eq!(pairs(&sandbox, "")[0]["decision"], "better");
    assert_eq!(race("-s same --name tied").len(), 160);
    assert!(
        sandbox.path("runs/tied/slurm/3").exists() && !sandbox.path("runs/quick/slurm/2").exists()
    );
}

#[test]
fn a_run_that_is_not_a_race_is_decided_by_the_wilcoxon_test() {
    let sandbox = with_programs();
    sandbox
        .run("run -s high --baseline low --seeds 1-20")
        .exits(0)
        .prints("Wilcoxon p")
        .prints("high is better");
    assert_eq!(pairs(&sandbox, "--baseline low")[0]["decision"], "better");
    assert_eq!(pairs(&sandbox, "--baseline low --filter 'seed<4'")[0]["decision"], "undecided");
}

#[test]
fn a_race_copies_only_the_tests_that_it_takes() {
    let sandbox = with_programs();
    let race =
        sandbox.run(&format!("{RACE} -s high --baseline low --seeds 1-2000 --name r")).exits(0);
    sandbox.run("run --resume").exits(0);
    let copies = fs::read_dir(sandbox.path("runs/r/inputs")).unwrap().count();
    assert_eq!(2 * copies, records(&race).len());
}
