//! Topcoder's kit.

use super::*;

#[test]
fn a_topcoder_tester_is_found_in_a_subfolder_and_is_not_chosen_as_the_solver() {
    let (sandbox, main) = (Sandbox::new(), "public static void main(String[] words) {}");
    sandbox.write("the kit/tester.jar", "").write("the kit/MazeTester.java", main);
    sandbox.write("old/src/me/Maze.java", format!("package me;\n{main}"));
    sandbox.run("init").exits(0).says("a Topcoder kit");
    let tester = "java -jar 'the kit/tester.jar' -exec {command} -seed {test} -novis";
    assert_eq!(config(&sandbox)["problem"]["tester"].as_str(), Some(tester));
    assert!(solver(&sandbox)[1].ends_with("-cp classes me.Maze"));
}

#[test]
fn the_limit_is_the_time_limit_of_the_contest() {
    let sandbox = Sandbox::new();
    sandbox.write("tester.jar", "").run("init").exits(0).says("assuming a time limit of 10 s");
    assert_eq!(config(&sandbox)["wall-limit"].as_integer(), Some(10));
}

#[test]
fn the_source_of_the_tester_gives_the_goal_and_the_invalid_score() {
    let sandbox = Sandbox::new();
    let keys =
        || ["goal", "invalid-scores"].map(|key| config(&sandbox)["problem"][key].to_string());
    sandbox.write("kit/tester.jar", "").run("init").exits(0).says("assuming that a higher");
    assert_eq!(keys(), ["\"max\"", "[-1]"]);

    let source = "boolean isMaximize()\r\n{\r\n return false; }\nint getErrorScore() { return 0; }";
    sandbox.write("kit/MazeTester.java", source);
    sandbox.write("kit/com/MarathonTester.java", "int getErrorScore() { return -1; }");
    sandbox.write("old/RoadTester.java", "boolean isMaximize() { return true; }");
    assert!(!sandbox.run("init --force").exits(0).stderr.contains("is better"));
    assert_eq!(keys(), ["\"min\"", "[0]"]);
}

#[test]
fn a_kit_of_another_contest_further_down_is_not_chosen() {
    let sandbox = Sandbox::new();
    add_kit(&sandbox, "old/tools");
    sandbox.write("tester.jar", "").run("init").exits(0).says("a Topcoder kit");
}

#[test]
fn the_attributes_are_the_parameters_that_the_tester_prints() {
    let sandbox = Sandbox::new();
    let init = || {
        let mut init = sandbox.command("init --force");
        crate::support::Outcome::from(init.env("PATH", sandbox.path("bin")).output().unwrap())
    };
    sandbox.write("tester.jar", "");
    init().exits(0).says("install Java").says("the tests have no attributes");
    assert_eq!(problem_key(&sandbox, "generator"), None);

    let lines = ["Seed = 1", "Size, N = 10", "Up to 5 colors, p = 0.5", "Grid:", "x = 1"];
    sandbox.puppet("bin/java", &lines.map(|line| format!("print {line}")).join("; "));
    init().exits(0);
    assert_eq!(problem_key(&sandbox, "attributes").unwrap(), "_ N _ p");
    let generator = "java -jar tester.jar -seed {test} -novis -debug";
    assert_eq!(problem_key(&sandbox, "generator").unwrap(), generator);
}

#[test]
fn a_tester_that_can_draw_saves_the_solver_s_output_for_its_visualizer() {
    let sandbox = Sandbox::new();
    sandbox.write("tester.jar", "PK com/topcoder/marathon/MarathonVis.class").run("init").exits(0);
    let command = |key: &str| config(&sandbox)["problem"][key].as_str().unwrap().to_owned();
    assert!(command("tester").ends_with("-novis -saveSolOutput {output-folder}"));
    assert_eq!(
        command("visualizer"),
        "java -jar tester.jar -seed {test} -loadSolOutput {output-folder}"
    );
}
