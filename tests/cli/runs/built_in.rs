use super::*;
use crate::support::SAMPLE_1;

#[test]
fn a_plain_run_judges_every_strategy() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run("run --suite samples --name r --json").exits(0);
    assert_eq!(column(&outcome, "strategy"), "greedy dp beam greedy dp beam");
    assert_eq!([&records(&outcome)[2]["score"], &records(&outcome)[5]["score"]], [9300, 367]);
    assert_eq!(sandbox.read("party.log"), sandbox.read("runs/r/party.log"));
    assert!(!outcome.stderr.contains(['\x1b', '\r']));
    sandbox.run("run --resume").exits(0).prints("greedy");
}

#[test]
fn solve_uses_the_file_names_of_the_contest_by_default() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", SAMPLE_1).run("solve").exits(0);
    sandbox.run("check").exits(0).prints("9300");
    sandbox.run("solve --strategy greedy --time-limit 0.001 party.in other").exits(0);
    sandbox.run("check party.in other").exits(0);
    sandbox.run("solve --strategy baem").exits(2).says("`beam`");
    sandbox.run("solve absent.in").exits(2).says("absent.in");
}

#[test]
fn party_is_the_contest_program() {
    let sandbox = Sandbox::new();
    let party = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_party"));
        Outcome::from(command.args(arguments).current_dir(sandbox.root()).output().unwrap())
    };
    party(&[]).exits(2).says("party.in");
    sandbox.write("party.in", SAMPLE_1).write("tiny", TINY);
    assert_eq!(party(&[]).exits(0).stdout, "");
    party(&["tiny", "answer"]).exits(0);
    sandbox.run("check").prints("9300");
    sandbox.run("check tiny answer").prints("42");
}

#[test]
fn a_parameter_of_a_built_in_strategy_can_be_swept() {
    let sandbox = with_tests(1);
    let outcome = sandbox.run("run --dir t -s dp --sweep beam.width=1,4 --json").exits(0);
    assert_eq!(column(&outcome, "strategy"), "dp beam:width=1 beam:width=4");
    sandbox.run("run --dir t --sweep beam.widht=1").exits(2).says("`width`");
    sandbox.run("run --dir t --sweep beam.width=1,wide").exits(2).says("wide");
}

#[test]
fn limits_apply_to_built_in_strategies_too() {
    assert_eq!(
        column(&with_tests(1).run("run --dir t -s dp --memory-limit 1 --json").exits(1), "verdict"),
        "memory"
    );
}

#[test]
#[ignore = "builds an example with Cargo"]
fn a_strategy_added_through_the_library_works_on_the_command_line() {
    let sandbox = Sandbox::new();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--example", "own_strategy", "--manifest-path"]);
    cargo.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml")).current_dir(sandbox.root());
    cargo.args(["--", "run", "--suite", "samples", "--sweep", "steady.cakes=1,3", "--json"]);
    let outcome = Outcome::from(cargo.output().unwrap()).exits(0);
    assert!(
        column(&outcome, "strategy").starts_with("greedy dp beam steady:cakes=1 steady:cakes=3")
    );
    assert!(records(&outcome).iter().all(|record| record["score"].as_u64() > Some(0)));
}

#[test]
fn a_result_never_replaces_its_input() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", TINY).write("party.out", "R");
    for command in ["solve party.in ./party.in", "view -o party.in", "view -o party.out"] {
        sandbox.run(command).exits(2).says("is an input");
    }
    assert_eq!([sandbox.read("party.in"), sandbox.read("party.out")], [TINY, "R"]);
}
