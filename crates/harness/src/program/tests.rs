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
    assert_eq!(Vec::from_iter(named.started_by_jobs().map(last_component)), ["run.py"]);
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
    let store = "runs/.gitignore=# Made by party-bench.\n*\n";
    let files =
        ["a.py", "b.txt", "lib/c.py", "lib/d/e.py", "lib/__pycache__/c.pyc", "runs/f.py", store];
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

#[test]
fn a_folder_is_skipped_for_what_it_is_and_not_for_its_name() {
    let files =
        ["lib/runs/a", "lib/target/b", "lib/old.log/c", "lib/x/Cargo.toml", "lib/x/target/d"];
    let expected = "lib/old.log/c lib/runs/a lib/target/b lib/x/Cargo.toml";
    assert_eq!(found(&files, ["", "true"], &["lib"]), expected);
}

#[cfg(unix)]
#[test]
fn a_linked_folder_is_searched_and_a_loop_ends() {
    let (folder, program) = project(&["src/a.sh", "shelf/b.sh"], ["", "true"], &["src"]);
    for (link, target) in [("src/lib", "../shelf"), ("shelf/back", "../src")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    let all = ProgramFiles::all(&program, &first_rules()).unwrap();
    assert_eq!(Vec::from_iter(all.sources().map(|it| &it.key)), ["src/a.sh", "src/lib/b.sh"]);
}

#[test]
fn headers_are_found_through_the_options_of_a_command_a_script_or_a_makefile() {
    let files = [
        "main.c=#include \"a.h\"\n#include <acl/all>\n#include <stdio.h>",
        "inc/a.h",
        "inc/unused.h",
        "ext/acl/all=#include <acl/dsu>",
        "ext/acl/dsu",
        "build.sh=cc -I inc -isystem \"$HERE/ext\" main.c",
        "Makefile=FLAGS = -Iinc -Iext\nsolver: main.c\n\t$(CC) $(FLAGS) $<",
    ];
    for (build, script) in [
        ("cc -Iinc -I ext main.c", ""),
        ("sh -c 'cc -Iinc -Iext main.c'", ""),
        ("sh build.sh", "build.sh "),
        ("make", "Makefile "),
    ] {
        let expected = format!("{script}ext/acl/all ext/acl/dsu inc/a.h main.c");
        assert_eq!(found(&files, [build, "./solver"], &[]), expected, "{build}");
    }
}

#[test]
fn the_imports_of_other_languages_are_followed() {
    let files = [
        "a.py=import os, util as u\nfrom pkg import (\n  one,  # first\n  two)",
        "util.py",
        "unused.py",
        "pkg/__init__.py",
        "pkg/__main__.py",
        "pkg/one.py=from .deep.three import f",
        "pkg/two.py",
        "pkg/deep/three.py",
        "a.rs=mod heap;\nconst T: &str = include_str!(\"table.txt\");",
        "heap/mod.rs",
        "table.txt",
        "a.js=const b = require('./b');",
        "b.js",
        "a.sh=. \"$PARTY_BASE/values\"\nnode $(dirname \"$0\")/a.js > table.txt",
        "values",
    ];
    for (commands, expected) in [
        (
            ["", "absent a.py"],
            "a.py pkg/__init__.py pkg/deep/three.py pkg/one.py pkg/two.py util.py",
        ),
        (["", "absent -m pkg"], "pkg/__init__.py pkg/__main__.py"),
        (["rustc a.rs", "./a"], "a.rs heap/mod.rs table.txt"),
        (["", "absent a.sh"], "a.js a.sh b.js values"),
    ] {
        assert_eq!(found(&files, commands, &[]), expected, "{commands:?}");
    }
}

#[test]
fn a_script_may_reach_its_files_through_its_own_folder() {
    let others = ["lib/u.py", "v.py", "src/main.py", "params.env", "params.json", "lib/w.txt"];
    for (script, expected) in [
        ("a.py=sys.path.insert(0, join(dirname(__file__), 'lib'))\nimport u", "lib/u.py"),
        ("a.py=sys.path.append(str(Path(__file__).parent / \"lib\")); import u", "lib/u.py"),
        ("a.py=v = importlib.import_module('v')", "v.py"),
        ("a.py=P = here / 'params.json'\nsys.stdout.write(P.read_text())", "params.json"),
        ("a.py=load(join(here, 'lib', 'w.txt'))\nopen(here / 'params.json', 'w')", "lib/w.txt"),
        ("a.py=P = 'params.json'\nload(open('params.json'))\nopen(P, mode='a')", ""),
        ("a.js=fs.readFileSync(__dirname + '/params.json')", "params.json"),
        ("a.sh=cd \"$(dirname \"$0\")/src\"\nexec python3 main.py", "src/main.py"),
        ("a.sh=. \"$(dirname \"$0\")/params.env\"", "params.env"),
        ("a.sh=cat ${0%/*}/params.json", "params.json"),
        ("a.sh=date > params.json\ncat params.json", ""),
    ] {
        let (name, files) = (&script[..4], [&others[..], &[script]].concat());
        let found = found(&files, ["", &format!("absent {name}")], &[]);
        assert_eq!(found, format!("{name} {expected}").trim(), "{script}");
    }
    assert_eq!(found(&others, ["", "sh -c 'cd src && python3 main.py'"], &[]), "src/main.py");
}

#[test]
fn jobs_use_a_source_unless_only_a_compiler_reads_it() {
    let files =
        ["a.py=import b", "b.py", "main.c=#include \"c.h\"", "c.h", "lib/d.cpp", "lib/e.txt"];
    for (commands, expected) in [
        (["cc main.c", "absent a.py"], "a.py b.py lib/e.txt"),
        (["", "absent 'cc main.c && ./a.out'"], "c.h lib/d.cpp lib/e.txt main.c"),
    ] {
        let (_folder, program) = project(&files, commands, &["lib"]);
        let all = ProgramFiles::all(&program, &first_rules()).unwrap();
        let used = all.sources().filter(|file| file.is_used_by_jobs).map(|file| &*file.key);
        assert_eq!(Vec::from_iter(BTreeSet::from_iter(used)).join(" "), expected, "{commands:?}");
    }
}
