//! AtCoder's kits.

use super::*;

#[test]
fn a_kit_is_found_wherever_it_was_unpacked() {
    for folder in [
        "tools",
        "tools_x86_64-pc-windows-gnu",
        "a1b2_windows/tools_x86_64-pc-windows-gnu",
        "tools (1)/tools",
        "renamed",
        ".",
    ] {
        let sandbox = Sandbox::new();
        add_kit(&sandbox, folder);
        sandbox.write(&format!("{folder}/seeds.txt"), "0\n1\n");
        sandbox.run("init").exits(0).says("for an AtCoder kit").says("set `time-limit`");
        assert_eq!(puppet_scores(&sandbox), [11, 22], "{folder}");
    }
}

#[test]
fn the_kit_of_a_project_in_a_subfolder_is_not_used_for_another_solver() {
    let sandbox = Sandbox::new();
    add_kit(&sandbox, "old/tools");
    sandbox.write("old/main.py", "input()").write("main.py", "input()");
    sandbox.run("init").exits(0).says("for a custom problem");
}

#[test]
fn a_kit_that_works_here_is_preferred_to_one_for_another_system() {
    let (name, start) = if cfg!(windows) { ("vis", "\x7fELF") } else { ("vis.exe", "MZ\0") };
    let sandbox = Sandbox::new();
    sandbox.write(&format!("tools/{name}"), start).write("tools/in/0000.txt", "5");
    let note = if cfg!(windows) { "`tools/vis` is not executable" } else { "runs only on Windows" };
    sandbox.run("init").exits(0).says(note);

    add_kit(&sandbox, "tools_native");
    sandbox.run("init --force").exits(0).says("chose the kit in tools_native; other kits: tools");
    assert_eq!(puppet_scores(&sandbox), [11, 22]);
}

#[test]
fn a_tester_is_preferred_to_a_scorer() {
    let sandbox = ready_kit();
    sandbox.puppet("tools/vis", "exit 1").puppet("tools/tester", TESTER);
    sandbox.run("init").exits(0).says("interactive");
    assert_eq!(puppet_scores(&sandbox), [11, 22]);

    sandbox.write("tools/README.md", "cargo run --bin vis in.txt out.txt");
    sandbox.run("init --force").exits(0).says("if the problem is not interactive");

    sandbox.write("tools/README.md", "cargo run --bin tester in.txt cmd");
    sandbox.run("init --force").exits(0);
    assert_eq!(problem_key(&sandbox, "tester").unwrap(), "tools/tester {input} {command}");
}

#[test]
fn the_generator_gets_each_line_of_the_seeds_unchanged() {
    let sandbox = Sandbox::new();
    sandbox.puppet("tools/vis", SCORER).puppet("tools/gen", "copy $1 in/0000.txt");
    sandbox
        .write("tools/in/.keep", "")
        .write("tools/seeds.txt", "\u{feff}7 35 0\r\n\r\n# easy\r\n3\r\n");
    sandbox.run("init").exits(0).says("generating 2 tests");
    assert_eq!(sandbox.read("tools/in/0000.txt"), "7 35 0\n3\n");
    assert!(!sandbox.run("init --force").exits(0).stderr.contains("generating"));
}

#[test]
fn tests_that_are_missing_or_in_several_folders_get_a_note() {
    let sandbox = Sandbox::new();
    sandbox.puppet("tools/vis", SCORER);
    sandbox.run("init").exits(0).says("no generator in the kit; put the tests in tools/in");
    sandbox.puppet("tools/gen", "exit 3");
    sandbox.run("init --force").exits(0).says("`tools/gen` failed");
    sandbox.write("tools/inB/0000.txt", "2").write("tools/inA/0000.txt", "1");
    sandbox.run("init --force").exits(0).says("also tests in tools/inB");
    assert_eq!(puppet_scores(&sandbox), [11]);
}

#[test]
fn a_judge_that_prints_a_cost_gets_a_pattern_and_the_goal_min() {
    let sandbox = ready_kit();
    sandbox.write("tools/tester", "MZ\0no such fileTotal Cost = \n");
    sandbox.run("init").exits(0).says("`Total Cost = N`").says("assuming that a lower score");
    assert_eq!(problem_key(&sandbox, "goal").unwrap(), "min");
    assert_eq!(problem_key(&sandbox, "missing-score").unwrap(), "invalid");
    std::fs::remove_file(sandbox.path("tools/tester")).unwrap();
    sandbox
        .puppet("tools/tester", &TESTER.replace("Score = $it", "Total Cost = $it; warn Cost = 0"));
    assert_eq!(puppet_scores(&sandbox), [11, 22]);
}

#[test]
fn the_label_of_the_score_is_read_from_the_source_of_the_judge() {
    let print = |label| format!("eprintln!(\"{label} = {{}}\", value);\n");
    for (judge, library, pattern, is_unknown) in [
        (print("Score") + &print("Placement cost"), print("Cost"), None, false),
        (
            print("Score") + &print("Score of the model"),
            String::new(),
            Some(r"^Score = (\S+)"),
            false,
        ),
        (String::new(), print("Penalty"), Some(r"^Penalty = (\S+)"), false),
        (print("Moves"), String::new(), None, true),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("tools/Cargo.toml", "").write("tools/in/0000.txt", "1");
        sandbox.write("tools/src/bin/vis.rs", &judge).write("tools/src/lib.rs", library);
        let said = sandbox.run("init").exits(0).stderr;
        assert_eq!(problem_key(&sandbox, "score-pattern").as_deref(), pattern, "{judge}");
        assert_eq!(said.contains("set `score-pattern`"), is_unknown, "{said}");
    }
}

#[test]
fn the_generator_of_the_kit_makes_the_tests_of_other_seeds() {
    let sandbox = ready_kit();
    sandbox.puppet("tools/gen", "copy $1 0000.txt").write("tools/seeds.txt", "0\n1\n");
    assert!(!sandbox.run("init").exits(0).stderr.contains("seeds.txt"));
    sandbox.puppet("tenfold", SOLVER);
    assert_eq!(scores(&sandbox, "--program tenfold=./tenfold --seeds 7-8"), [77, 88]);
    sandbox.write("tools/seeds.txt", "0\n5\n").run("init --force").exits(0).says("differ from");
}
