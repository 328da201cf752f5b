use std::collections::BTreeSet;
use std::fs;

use super::*;
use crate::judge::Program;
use crate::store::first_rules;

/// The source keys that are found among `files`. Each file is `NAME` or `NAME=CONTENTS`.
fn found(files: &[&str], commands: [&str; 2], sources: &[&str]) -> String {
    let (_folder, program) = project(files, commands, sources);
    let all = ProgramFiles::all(&program, &first_rules()).unwrap();
    Vec::from_iter(BTreeSet::from_iter(all.sources().map(|file| &*file.source_key))).join(" ")
}

fn project(
    files: &[&str],
    [build, command]: [&str; 2],
    sources: &[&str],
) -> (tempfile::TempDir, Program) {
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
    (folder, program)
}

#[test]
fn jobs_use_the_command_s_files_and_a_fingerprint_adds_the_build_s() {
    let files = ["main.cpp=#include \"a.h\"", "a.h", "run.py", "lib/x"];
    let (_folder, program) = project(&files, ["g++ main.cpp", "absent lib/../run.py"], &[]);
    let named = ProgramFiles::named(&program, &first_rules()).unwrap();
    let last_component = |file: &ProgramFile| file.key.rsplit('/').next().unwrap().to_owned();
    assert_eq!(Vec::from_iter(named.used_by_jobs().map(last_component)), ["run.py"]);
    assert_eq!(Vec::from_iter(named.iter().map(|file| &file.source_key)), ["run.py", "main.cpp"]);
}

#[test]
fn a_word_that_only_might_be_a_path_stays_and_gets_a_link() {
    let linked =
        [("fast", "fast"), ("./fast <party.in >party.out", "fast"), ("py 'a b.py'", "a b.py")];
    let others = "party.in ./party.out --in=party.in 0.5 1/2  a= x://y/z /bin/sh s/a/b/".split(' ');
    let (folder, mut program) =
        project(&["a b.py", "fast", "party.in", "party.out"], ["", ""], &[]);
    for (word, link) in linked.into_iter().chain(others.map(|word| (word, ""))) {
        program.command = vec!["absent".to_owned(), word.to_owned()];
        let files = ProgramFiles::named(&program, &first_rules()).unwrap();
        let links = Vec::from_iter((!link.is_empty()).then(|| folder.path().join(link)));
        assert_eq!((&*files.base.argument(word), files.links()), (word, links));
    }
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
    assert!(check_source_pattern("[").is_err() && check_source_pattern("").is_err());
}
