//! Folders without a known kit.

use super::*;

#[test]
fn the_config_is_for_party_if_nothing_belongs_to_another_problem() {
    let chosen = ready_kit();
    chosen.run("init --preset party").exits(0);
    assert_eq!(config(&chosen)["suite"].as_str(), Some("prelim12"));
    for files in [
        &[][..],
        &[("README.md", ""), ("notes.txt", "")],
        &[("main.cpp", "int main() {}"), ("tests/party.01.in", "")],
        &[("main.py", "open('party.in')")],
    ] {
        let sandbox = Sandbox::new();
        for (name, text) in files {
            sandbox.write(name, text);
        }
        sandbox.run("init").exits(0).says("the built-in problem `party`").says("--preset other");
        assert_eq!(sandbox.read("party-bench.toml"), chosen.read("party-bench.toml"), "{files:?}");
    }
}

#[test]
fn a_solver_or_a_test_of_another_problem_gives_a_config_that_cannot_run_yet() {
    for file in
        ["try.cpp", "Main.hs", "tools/make.py", "test/a.in", "data/berlin.txt", "input1.txt"]
    {
        let sandbox = Sandbox::new();
        sandbox.write(file, "1").run("init").exits(0).says("set its judge").says("--preset party");
        assert!(config(&sandbox).contains_key("problem"), "{file}");
        sandbox.run("run --program 'one=puppet print 1'").exits(2);
    }
}

#[test]
fn with_tests_and_a_solver_only_the_judge_is_left_to_set() {
    for [first, second, answer] in [
        ["test/a.in", "test/b.in", "test/a.ans"],
        ["1.in", "2.in", "old/3.in"],
        ["input1.txt", "input10.txt", "output1.txt"],
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(first, "1").write(second, "2").write(answer, "7");
        sandbox.write("solver.py", "input()").puppet("judge", SCORER);
        sandbox.run("init").exits(0).says("found 2 tests").says("which may be judge");
        assert!(solver(&sandbox)[1].ends_with(" solver.py"));
        let text = sandbox.read("party-bench.toml").replace("./scorer", "./judge");
        assert_eq!(puppet_scores(sandbox.write("party-bench.toml", text)), [11, 22], "{first}");
    }
}

#[test]
fn the_commented_out_keys_of_the_blank_config_work_when_enabled() {
    let sandbox = Sandbox::new();
    sandbox.write("tests/a.txt", "1").run("init --preset other").exits(0);
    sandbox.puppet("scorer", "read $2; print Cost: $it");
    sandbox.puppet("solver", "copy task.in task.out");
    let mut text = sandbox.read("party-bench.toml");
    for key in
        "time files score-pattern invalid input output points visualizer attributes".split(' ')
    {
        assert!(text.contains(&format!("\n#{key}")), "{key}");
        text = text.replace(&format!("\n#{key}"), &format!("\n{key}"));
    }
    assert_eq!(scores(sandbox.write("party-bench.toml", text), "--program copy=./solver"), [1]);
}
