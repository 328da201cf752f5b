//! `init` on small made-up kits, and `run` on what it writes.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::Value;

use crate::support::Sandbox;

/// In these kits a test is a number, and the score is the output plus the test.
const SCORER: &str = r#"echo "Score = $(($(cat "$1") + $(cat "$2")))""#;
const TESTER: &str = r#"read n; a=$(echo $n | "$@"); echo $a; echo "Score = $((n + a))" >&2"#;
const GENERATOR: &str = r#"mkdir in; i=0
for seed in $(cat "$1"); do echo $seed >in/$(printf %04d $i).txt; i=$((i + 1)); done"#;
/// Both solvers answer a test with ten times its number.
const SHELL_SOLVER: &str = "read n; echo ${n}0";
const RUST_SOLVER: &str = r#"fn main() {
    println!("{}0", std::io::stdin().lines().next().unwrap().unwrap());
}"#;

fn script(sandbox: &Sandbox, name: &str, text: &str) {
    sandbox.write(name, format!("#!/bin/sh\n{text}\n"));
    fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

fn package(name: &str) -> String {
    format!("[package]\nname = '{name}'\nversion = '0.1.0'\nedition = '2021'\n")
}

/// A kit whose programs are already built, with the tests 1 and 2.
fn ready_kit() -> Sandbox {
    let sandbox = Sandbox::new();
    script(&sandbox, "tools/vis", SCORER);
    sandbox.write("tools/in/0000.txt", "1\n").write("tools/in/0001.txt", "2\n");
    sandbox
}

fn config(sandbox: &Sandbox) -> toml::Table {
    sandbox.read("party-bench.toml").parse().unwrap()
}

/// The solver's build command, which may be empty, and its run command.
fn solver(sandbox: &Sandbox) -> [String; 2] {
    let table = &config(sandbox)["programs"]["mine"];
    ["build", "command"].map(|key| table.get(key).map_or("", |it| it.as_str().unwrap()).into())
}

#[track_caller]
fn scores(sandbox: &Sandbox, arguments: &str) -> Vec<i64> {
    let jobs = sandbox.run(&format!("run --json {arguments}")).exits(0).stdout;
    let score = |job: &str| job.parse::<Value>().unwrap()["score"].as_i64().unwrap();
    let mut scores = Vec::from_iter(jobs.lines().map(score));
    scores.sort();
    scores
}

#[test]
fn without_a_kit_the_config_is_for_party() {
    let sandbox = Sandbox::new();
    sandbox.write("main.cpp", "int main() {}").write("tools/Cargo.toml", package("tools"));
    sandbox.run("init").exits(0).says("add your program to it");
    assert_eq!(config(&sandbox)["suite"].as_str(), Some("prelim12"));

    let kit = ready_kit();
    kit.run("init --preset party").exits(0);
    assert_eq!(kit.read("party-bench.toml"), sandbox.read("party-bench.toml"));
}

#[test]
fn a_kit_of_sources_without_tests_or_seeds_runs_after_two_commands() {
    let generator = r#"fn main() {
        std::fs::create_dir("in").unwrap();
        let seeds = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
        for (index, seed) in seeds.lines().enumerate() {
            std::fs::write(format!("in/{index:04}.txt"), seed).unwrap();
        }
    }"#;
    let scorer = r#"fn main() {
        let read = |path| std::fs::read_to_string(path).unwrap().trim().parse::<u32>().unwrap();
        println!("Score = {}", 1 + std::env::args().skip(1).map(read).sum::<u32>());
    }"#;
    let sandbox = Sandbox::new();
    sandbox
        .write("tools/Cargo.toml", package("tools"))
        .write("tools/src/bin/gen.rs", generator)
        .write("tools/src/bin/vis.rs", scorer)
        .write("Cargo.toml", package("entry") + "[[bin]]\nname = 'entry-a'\npath = 'src/x.rs'")
        .write("src/x.rs", RUST_SOLVER)
        .write(".cargo/config.toml", "build.target-dir = 'elsewhere'")
        .write("plot.py", "import sys; sys.stdin");
    sandbox.run("init").exits(0).says("generating 100 tests").says("assuming that a higher");
    assert!(sandbox.read("party-bench.toml").contains("# Note: assuming that a higher"));
    assert_eq!(solver(&sandbox)[1], "target/release/entry-a");
    assert_eq!(scores(&sandbox, ""), Vec::from_iter((0..100).map(|seed| 11 * seed + 1)));
}

#[test]
fn a_tester_is_preferred_to_a_scorer_and_the_seeds_of_the_kit_are_used() {
    let sandbox = Sandbox::new();
    for (name, text) in
        [("tools/vis", "exit 1"), ("tools/tester", TESTER), ("tools/gen", GENERATOR)]
    {
        script(&sandbox, name, text);
    }
    sandbox.write("tools/seeds.txt", "\u{feff}7\r\n\r\n3\r\n").write("my try.rs", RUST_SOLVER);
    sandbox.run("init").exits(0).says("generating 2 tests").says("interactive");
    assert_eq!(scores(&sandbox, ""), [33, 77]);

    sandbox.write("tools/README.md", "cargo run --bin tester in.txt cmd");
    assert!(!sandbox.run("init --force").exits(0).stderr.contains("generating"));
    assert_eq!(
        config(&sandbox)["problem"]["tester"].as_str(),
        Some("tools/tester {input} {command}")
    );
}

#[test]
fn tests_that_are_missing_or_in_several_folders_get_a_note() {
    let sandbox = Sandbox::new();
    script(&sandbox, "tools/vis", SCORER);
    sandbox.run("init").exits(0).says("no generator in the kit; put the tests in tools/in");
    script(&sandbox, "tools/gen", "exit 3");
    sandbox.run("init --force").exits(0).says("`tools/gen` failed");
    sandbox.write("tools/inB/0000.txt", "2").write("tools/inA/0000.txt", "1");
    sandbox.run("init --force").exits(0).says("also tests in tools/inB");
    assert_eq!(scores(&sandbox, "--program 'four=echo 4'"), [5]);
}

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
fn the_solver_is_detected_among_other_files_in_each_language() {
    for (file, source, expected) in [
        ("try.cc", "int main() {}", ["g++ -O2 -std=c++20 -o try.bin try.cc", "./try.bin"]),
        ("src/try.c", "int main() {}", ["gcc -O2 -o try.bin src/try.c -lm", "./try.bin"]),
        ("try.go", "func main() {}", ["go build -o try.bin try.go", "./try.bin"]),
        ("Try.cs", "static void Main() {}", ["mcs -optimize+ -out:Try.exe Try.cs", "mono Try.exe"]),
        ("try.py", "n = int(input())", ["", "python3 try.py"]),
        ("main.py", "import annealing", ["", "python3 main.py"]),
    ] {
        let sandbox = ready_kit();
        sandbox.write("plot.py", "import matplotlib").write("heap.cpp", "struct Heap {};");
        sandbox.write("gen_cases.cpp", "int main() {}").write("old/main.cpp", "int main() {}");
        let said = sandbox.write(file, source).run("init").exits(0).stderr;
        assert_eq!(solver(&sandbox), expected);
        assert!(!said.contains("other candidates"), "{said}");
    }
}

#[test]
fn init_says_which_of_several_solvers_it_chose() {
    let sandbox = ready_kit();
    sandbox.write("Cargo.toml", package("entry"));
    sandbox.write("src/bin/old.rs", RUST_SOLVER).write("src/main.rs", RUST_SOLVER);
    sandbox
        .run("init")
        .exits(0)
        .says("chose src/main.rs as the solver; other candidates: src/bin/old.rs");
    sandbox
        .write("Cargo.toml", package("entry") + "default-run = 'old'")
        .run("init --force")
        .exits(0);
    assert_eq!(solver(&sandbox)[1], "target/release/old");
    sandbox
        .write("Cargo.toml", "[pack")
        .run("init --force")
        .exits(0)
        .says("cannot read Cargo.toml");
}

#[test]
fn a_workspace_member_is_built_from_its_own_manifest() {
    let sandbox = ready_kit();
    sandbox
        .write("Cargo.toml", package("shared") + "[workspace]\nmembers = ['entry']")
        .write("src/lib.rs", "");
    sandbox.write("entry/Cargo.toml", package("entry")).write("entry/src/main.rs", RUST_SOLVER);
    assert!(!sandbox.run("init").exits(0).stderr.contains("other candidates"));
    assert_eq!(scores(&sandbox, ""), [11, 22]);
}

#[test]
fn in_an_empty_folder_every_preset_lacks_only_its_files() {
    for (preset, missing) in [
        ("atcoder", "tools/in"),
        ("atcoder-interactive", "tools/in"),
        ("topcoder", "tester.jar"),
        ("other", "tests"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("init --preset {preset}")).exits(0).says(missing).says("no solver");
        let refusal = sandbox.run("run").exits(2).stderr;
        assert!(!refusal.contains("party-bench.toml, line"), "{preset}: {refusal}");
    }
}

#[test]
fn the_commented_out_keys_of_the_blank_config_work_when_enabled() {
    let sandbox = Sandbox::new();
    sandbox.write("tests/a.txt", "1").run("init --preset other").exits(0);
    script(&sandbox, "scorer", "echo Cost: $(cat $2)");
    script(&sandbox, "solver", "cat task.in >task.out");
    let mut text = sandbox.read("party-bench.toml");
    for key in
        "time files score-pattern invalid input output points visualizer attributes".split(' ')
    {
        assert!(text.contains(&format!("\n#{key}")), "{key}");
        text = text.replace(&format!("\n#{key}"), &format!("\n{key}"));
    }
    assert_eq!(scores(sandbox.write("party-bench.toml", text), "--program copy=./solver"), [1]);
}

fn pahcer_config(seeds: &str, steps: &str) -> String {
    format!(
        "problem = {{ problem_name = 'sums', objective = 'Min', score_regex = '= (?P<score>\\S+)' }}
        [test]\nthreads = 1\nout_dir = 'past'\n{seeds}\n{steps}"
    )
}

#[test]
fn the_steps_of_pahcer_become_a_build_a_solver_and_a_scorer() {
    let sandbox = ready_kit();
    script(&sandbox, "code/draft", SHELL_SOLVER);
    let steps = "compile_steps = [
            { program = 'cp', args = ['draft', 'new one'], current_dir = 'code' },
            { program = 'mv', args = ['code/new one', 'entry'] },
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
    }
}

#[test]
fn a_scorer_of_pahcer_keeps_its_stdin_and_a_solver_its_files() {
    let sandbox = Sandbox::new();
    script(&sandbox, "entry", r#"echo $(cat "$1")0 >"$2""#);
    script(&sandbox, "less", r#"echo "= $(($(cat) - $(cat "$1")))""#);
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
    let steps = "[[test.test_steps]]\nprogram = 'echo'\nargs = ['=', '{SEED}']";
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
