use super::*;

/// The keys that are found among `files`, each a name with its contents after `=`.
fn found(files: &[&str], [build, command]: [&str; 2], sources: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    for file in files {
        let (name, text) = file.split_once('=').unwrap_or((file, "text"));
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let program = Program {
        build: shlex::split(build).unwrap(),
        command: shlex::split(command).unwrap(),
        folder: folder.path().to_owned(),
        sources: sources.iter().map(ToString::to_string).collect(),
        ..Program::default()
    };
    let rules = include_str!("../../store/format_1_problem.json");
    let found = find(&program, &serde_json::from_str(rules).unwrap()).unwrap();
    Vec::from_iter(found.into_keys()).join(" ")
}

#[test]
fn a_program_that_is_not_built_yet_has_its_named_files_and_their_headers() {
    let files = [
        "main.cpp=#include <vector>\n # include \"lib/a.hpp\"\n#include \"absent.h\"",
        "lib/a.hpp=#include \"../lib/b.hpp\"",
        "lib/b.hpp=#include \"../lib/a.hpp\"",
        "lib/unused.hpp",
        "weights.txt",
        "party.in",
    ];
    let commands = ["g++ -o solver main.cpp", "./solver --model=weights.txt party.in"];
    assert_eq!(found(&files, commands, &[]), "lib/a.hpp lib/b.hpp main.cpp weights.txt");
}

#[test]
fn a_cargo_project_has_its_own_packages_and_not_the_kit_beside_it() {
    let files = [
        "Cargo.toml=[[bin]]\npath = 'a.rs'\n[dependencies]\nlib = { path = 'lib' }",
        "a.rs",
        "src/deep/table.txt",
        "src/.main.rs.swp",
        "src/main.rs~",
        "lib/Cargo.toml=[dependencies]\nup = { path = '..' }",
        "lib/src/lib.rs",
        "tools/Cargo.toml",
        "tools/src/lib.rs",
        "target/debug/build/made.rs",
    ];
    let expected = "Cargo.toml a.rs lib/Cargo.toml lib/src/lib.rs src/deep/table.txt";
    for commands in [["cargo build", "./a"], ["", "cargo run"], ["", "target/release/a"]] {
        assert_eq!(found(&files, commands, &[]), expected, "{commands:?}");
    }
    let kit = ["sh -c 'cargo build --manifest-path=tools/Cargo.toml'", "./a"];
    assert_eq!(found(&files, kit, &[]), "tools/Cargo.toml tools/src/lib.rs");
}

#[test]
fn a_list_takes_files_folders_and_patterns() {
    let files = ["a.py", "b.txt", "lib/c.py", "lib/d/e.py", "lib/__pycache__/c.pyc", "runs/f.py"];
    for (sources, expected) in [
        (&["b.txt", "lib"][..], "b.txt lib/c.py lib/d/e.py"),
        (&["*.py"], "a.py"),
        (&["./lib/*.py"], "lib/c.py"),
        (&["**/*.py"], "a.py lib/c.py lib/d/e.py"),
        (&["absent"], ""),
    ] {
        assert_eq!(found(&files, ["make", "true"], sources), expected, "{sources:?}");
    }
    assert!(check_pattern("[").is_err() && check_pattern("").is_err());
}
