//! Suites and folders of tests, as `run` takes them.

use crate::support::{SAMPLE_1, Sandbox, TINY};

/// Runs a program that takes one step to the right and joins a party, and lists its results.
fn results(sandbox: &Sandbox, tests: &str) -> Vec<String> {
    let outcome =
        sandbox.run(&format!("run {tests} --json --program 'mine=puppet write party.out R+'"));
    let result = |line| {
        let job: serde_json::Value = serde_json::from_str(line).unwrap();
        format!("{} {} {}", job["test"], job["verdict"], job["score"]).replace('"', "")
    };
    outcome.stdout.lines().map(result).collect()
}

#[test]
fn tests_with_the_same_file_name_stay_separate_and_a_broken_one_gets_a_row() {
    let sandbox = Sandbox::new();
    sandbox
        .write("t/a/party.01.in", TINY)
        .write("t/b/party.01.in", TINY.replace("1 2 5 5", "1 2 5 4"));
    sandbox.write("t/b/PARTY.2.IN", TINY.replace('\n', "\r")).write("t/b/party.10.in", "3 6");
    let expected = [
        "a/party.01.in ok 5",
        "b/party.01.in ok 4",
        "b/PARTY.2.IN ok 5",
        "b/party.10.in bad-input 0",
    ];
    assert_eq!(results(&sandbox, "--dir t"), expected);
}

#[test]
fn a_built_in_suite_works_in_an_empty_folder_and_restores_a_changed_test() {
    let sandbox = Sandbox::new();
    assert_eq!(results(&sandbox, "--suite samples").len(), 2);
    sandbox.write("party-tests/samples/party.01.in", TINY);
    results(&sandbox, "--suite samples");
    assert_eq!(sandbox.read("party-tests/samples/party.01.in"), SAMPLE_1);
    sandbox.run("run --suite sample --program x=puppet").exits(2).says("did you mean `samples`?");
}

#[test]
fn a_suite_that_lists_its_own_folder_has_the_same_tests_on_every_run() {
    let sandbox = Sandbox::new();
    sandbox.write("party.01.in", TINY);
    sandbox.write(
        "mine.toml",
        "\u{feff}dirs = ['.']\r\n[[tests]]\r\nn = 3\r\np = 2\r\nk = 1\r\n\u{1a}",
    );
    let first = results(&sandbox, "--suite mine.toml");
    assert_eq!((first.len(), first[1].as_str()), (2, "./party.01.in ok 5"));
    assert_eq!(results(&sandbox, "--suite mine"), first);
    let generated = sandbox.run("gen -n 3 -p 2 -k 1").stdout;
    assert_eq!(sandbox.read("party-tests/mine/party.01.in"), generated);
}

#[test]
fn the_example_suite_in_the_manual_runs() {
    let manual = include_str!("../../docs/suites.md");
    let example = manual.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("mazes.toml", example).write("regressions/party.01.in", TINY);
    let results = results(&sandbox, "--suite mazes.toml");
    assert_eq!(results[21..], ["regressions/party.01.in ok 5"]);
}
