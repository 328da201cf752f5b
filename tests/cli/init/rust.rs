//! Kits and solvers that need Cargo or `rustc`. Wine has neither, so `.ci/systems` skips these tests.

use super::*;

/// Does what [`SOLVER`] does.
const RUST_SOLVER: &str = r#"fn main() {
    println!("{}0", std::io::stdin().lines().next().unwrap().unwrap());
}"#;

fn package(name: &str) -> String {
    format!("[package]\nname = '{name}'\nversion = '0.1.0'\nedition = '2021'\n")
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
fn a_single_file_with_a_space_in_its_name_is_built() {
    let sandbox = ready_kit();
    sandbox.write("my try.rs", RUST_SOLVER).run("init").exits(0);
    assert_eq!(scores(&sandbox, ""), [11, 22]);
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
