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
fn with_tests_a_solver_and_a_judge_the_config_runs() {
    for [first, second, answer] in [
        ["test/a.in", "test/b.in", "test/a.ans"],
        ["1.in", "2.in", "old/3.in"],
        ["input1.txt", "input10.txt", "output1.txt"],
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(first, "1").write(second, "2").write(answer, "7");
        sandbox.write("solver.py", "input()").puppet("judge", SCORER);
        sandbox.run("init").exits(0).says("found 2 tests").says("guessed the judge `./judge");
        assert!(solver(&sandbox)[1].ends_with(" solver.py"));
        sandbox.write(&first.replace("a.", "later.").replace('1', "345"), "3");
        assert_eq!(puppet_scores(&sandbox), [11, 22, 33], "{first}");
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

#[test]
fn a_script_that_opens_its_arguments_gets_the_files_of_the_job() {
    for (file, source, arguments) in [
        ("tsp.py", "open(sys.argv[1])", " {input}"),
        ("solve.py", "open(sys.argv[1])\nopen(sys.argv[2], 'w')", " {input} {output}"),
        ("tsp.py", "exit('usage: tsp.py -o OUT <instance>')\nsys.argv", " -o {output} {input}"),
        ("solve.py", "open(sys.argv[1]) if sys.argv[1:] else sys.stdin", ""),
        ("tsp.py", "import argparse\np.add_argument('instance')", " {input}"),
        ("solve.py", "seed = int(sys.argv[1])", ""),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("1.in", "1").write(file, source).run("init").exits(0);
        assert!(solver(&sandbox)[1].ends_with(&format!("{file}{arguments}")), "{source}");
    }
}

#[test]
fn a_script_of_the_project_shows_the_judge_and_the_source_shows_the_signal() {
    let sandbox = Sandbox::new();
    sandbox.write("instances/big/1.col", "").write("instances/small/1.col", "");
    sandbox.write("main.c", "int main() { int cost; signal(SIGTERM, stop); }");
    sandbox.write("all.sh", "for f in instances/*/*; do\n  colorverifier -q $f my.sol\ndone");
    sandbox.run("init").exits(0).says("found 2 tests").says("from all.sh").says("a lower score");
    assert_eq!(problem_key(&sandbox, "score").unwrap(), "colorverifier -q {input} {output}");
    assert_eq!(problem_key(&sandbox, "stop-signal").as_deref(), cfg!(unix).then_some("TERM"));
}

#[test]
fn without_a_judge_the_score_that_the_solver_prints_is_used() {
    for (statement, printed, goal) in [
        (r#"file << "Cost " << sum;"#, "Cost 7", "min"),
        (r#"printf("Total length: %d\n", sum);"#, "Total length: 7", "min"),
        (r#"print("Tour length =", sum);"#, "Tour length = 7", "min"),
        ("cerr << best.score() << endl;", "7", "max"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("1.in", "1").write("main.cpp", format!("int main() {{ {statement} }}"));
        sandbox.run("init").exits(0).says("seems to print its own score");
        assert_eq!(problem_key(&sandbox, "goal").unwrap(), goal);
        sandbox.puppet("seven", &format!("print {printed}"));
        assert_eq!(scores(&sandbox, "--program seven=./seven"), [7]);
    }
}
