//! Importing pahcer's config.

use super::*;

fn pahcer_config(seeds: &str, steps: &str) -> String {
    format!(
        "problem = {{ problem_name = 'sums', objective = 'Min', score_regex = '= (?P<score>\\S+)' }}
        [test]\nthreads = 1\nout_dir = 'past'\n{seeds}\n{steps}"
    )
}

#[test]
fn the_steps_of_pahcer_become_a_build_a_solver_and_a_scorer() {
    let sandbox = ready_kit();
    sandbox.puppet("entry", "exit 1").write("code/draft", SOLVER).puppet("code/make", "copy $1 $2");
    let steps = "compile_steps = [
            { program = './make', args = ['draft', 'new one'], current_dir = 'code' },
            { program = 'puppet', args = ['write', 'built'] },
            { program = 'code/make', args = ['code/new one', 'entry.orders'] },
        ]
        [[test.test_steps]]
        program = 'echo'
        args = ['starting']
        [[test.test_steps]]
        program = './entry'
        stdin = './tools/in/{SEED04}.txt'
        stdout = 'answers/{SEED}'
        measure_time = true
        [[test.test_steps]]
        program = './vis'
        args = ['in/{SEED04}.txt', '../answers/{SEED}']
        current_dir = './tools/'";
    sandbox.write("tools/in/0002.txt", "3\n").write("tools/in/0003.txt", "4\n");
    sandbox.write("pahcer_config.toml", pahcer_config("start_seed = 1\nend_seed = 3", steps));
    let said = sandbox.run("init").exits(0).says("test step `echo starting` was not imported");
    assert!(!said.says("results in past were not imported").stderr.contains("goal"));
    let config = config(&sandbox);
    let carried = ["name", "goal", "score-pattern"].map(|key| config["problem"][key].as_str());
    assert_eq!(carried, ["sums", "min", r"= (?P<score>\S+)"].map(Some));
    assert_eq!(config["jobs"].as_integer(), Some(1));
    assert_eq!(scores(&sandbox, ""), [22, 33]);
    assert!(sandbox.path("built").exists());
}

#[test]
fn a_pahcer_tester_step_is_split_into_tester_and_solver() {
    let sandbox = ready_kit();
    for (step, tester, command) in [
        (
            "program = 'cargo'\nargs = ['run', '-q', '--bin=tester', '-r', '--', '../entry', '-v']
            current_dir = 'tools'\nstdin = 'tools/in/{SEED04}.txt'",
            "tools/target/release/tester {command}",
            "./entry -v",
        ),
        #[cfg(windows)]
        (
            r"program = 'cargo.exe'
            args = ['run', '--bin', 'tester', '--manifest-path', 'tools\Cargo.toml', '..\x\entry']
            stdin = 'tools\in\{SEED04}.txt'",
            "tools/target/release/tester {command}",
            "../x/entry",
        ),
        (
            "program = 'tools/tester'\nargs = ['tools/in/{SEED04}.txt', 'sh', 'entry.sh']",
            "tools/tester {input} {command}",
            "sh entry.sh",
        ),
        (
            "program = 'java'\nargs = ['-jar', 'tester.jar', '-exec', 'sh a.sh', '-seed', '{SEED}']",
            "java -jar tester.jar -exec {command} -seed {test}",
            "sh a.sh",
        ),
    ] {
        let steps = format!("[[test.test_steps]]\n{step}");
        sandbox.write("pahcer_config.toml", pahcer_config("start_seed = 0\nend_seed = 2", &steps));
        sandbox.run("init --force").exits(0);
        assert_eq!(config(&sandbox)["problem"]["tester"].as_str(), Some(tester));
        assert_eq!(solver(&sandbox)[1], command);
        let invalid_scores = config(&sandbox)["problem"]["invalid-scores"].to_string();
        assert_eq!(invalid_scores, if tester.starts_with("java") { "[0, -1]" } else { "[0]" });
    }
}

#[test]
fn a_scorer_of_pahcer_keeps_its_stdin_and_a_solver_its_files() {
    let sandbox = Sandbox::new();
    sandbox.puppet("entry", "read $1; multiply $it 10; write $2 $it");
    sandbox.puppet("less", "read; keep; read $1; add $kept -$it; print = $it");
    sandbox.write("cases/9.in", "3").write("cases/10.in", "4").write("cases/11.in", "5");
    for (stdin, argument, expected) in
        [("{SEED}.ans", "cases/{SEED}.in", [27, 36]), ("cases/{SEED}.in", "{SEED}.ans", [-36, -27])]
    {
        let steps = format!(
            "test_steps = [
                {{ program = './entry', args = ['cases/{{SEED}}.in', './{{SEED}}.ans'] }},
                {{ program = './less', args = ['{argument}'], stdin = '{stdin}' }},
            ]"
        );
        sandbox.write("pahcer_config.toml", pahcer_config("start_seed = 9\nend_seed = 11", &steps));
        sandbox.run("init --force").exits(0);
        assert_eq!(scores(&sandbox, ""), expected);
    }
}

#[test]
fn a_single_pahcer_step_becomes_a_solver_that_prints_its_own_score() {
    let sandbox = Sandbox::new();
    let steps = "[[test.test_steps]]\nprogram = 'puppet'\nargs = ['print', '=', '{SEED}']";
    sandbox.write("pahcer_config.toml", pahcer_config("start_seed = 5\nend_seed = 8", steps));
    sandbox.run("init").exits(0).says("the solver's own score is used without a check");
    assert_eq!(scores(&sandbox, ""), [5, 6, 7]);
}

#[test]
fn an_invalid_pahcer_config_is_an_error_unless_a_preset_is_given() {
    let sandbox = ready_kit();
    for (seeds, steps, cause) in [
        ("start_seed = 'one'", "", "pahcer_config.toml, line 5"),
        ("start_seed = 0\nend_seed = 1", "test_steps = []", "no test_steps"),
        ("start_seed = 1\nend_seed = 1", "test_steps = [{ program = 'a' }]", "less than end_seed"),
    ] {
        sandbox.write("pahcer_config.toml", pahcer_config(seeds, steps));
        sandbox.run("init").exits(2).says(cause);
    }
    sandbox.run("init --preset atcoder").exits(0).says("ignoring pahcer_config.toml");
}
