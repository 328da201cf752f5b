//! Follows docs/tutorial.md in a copy of the project.
//!
//! The language of a code block says what to do with the block:
//!
//! - `console`: run each line that starts with `$ `, and look for the lines below it in the output.
//! - `rust`: write the file whose name is the last code span before the block.
//! - `diff`: edit the file whose name is the last code span before the block.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Outcome, Sandbox};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
#[ignore = "builds a copy of the project"]
fn the_tutorial_works_as_printed() {
    let copy = copy_of_project();
    let page = copy.read("docs/tutorial.md");
    let mut folder = copy.root().to_owned();
    let parts = Vec::from_iter(page.split("```"));
    assert!(parts.len() > 1, "the tutorial has no code blocks");
    for pair in parts.chunks_exact(2) {
        let file = || pair[0].rsplit('`').nth(1).expect("a file's name comes before the block");
        match pair[1].split_once('\n').unwrap() {
            ("console", block) => {
                for step in format!("\n{block}").split("\n$ ").skip(1) {
                    let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                    check_output(command, shown, &run(command, &mut folder));
                }
            }
            ("rust", code) => fs::write(folder.join(file()), code).unwrap(),
            ("diff", diff) => edit(&folder.join(file()), diff),
            (language, _) => panic!("this test cannot follow a `{language}` block"),
        }
    }
    watch_and_race_an_edit(&copy);
}

/// This shares the tutorial's copy of the project, because a second copy would need another build.
fn watch_and_race_an_edit(copy: &Sandbox) {
    let script = r#"
        wait_for() { for _ in $(seq 3000); do grep -q "$1" log && return; sleep 0.1; done; cat log; kill $!; exit 1; }
        program=$CARGO_TARGET_DIR/release/party-bench
        "$program" run --suite samples --strategy hasty --name w --watch > log 2>&1 &
        wait_for 'watching'
        cp strategies/hasty.rs saved; echo 'broken' >> strategies/hasty.rs
        wait_for 'cannot build'
        sed 's/1\.0/9.0/' saved > strategies/hasty.rs
        wait_for '^w-2\|run w-2'
        until [ -e runs/w-2/party.log ]; do sleep 0.1; done
        kill $!; wait
        "$program" diff w-1 w-2
        "$program" run --suite samples -s hasty -s w-1/hasty --baseline w-1/hasty --until-decided --json"#;
    let output = run(script, &mut copy.root().to_owned());
    for text in ["+++ w-2/strategies/hasty.rs", "haste: 1 -> 9", r#""strategy":"w-1/hasty""#] {
        assert!(output.contains(text), "no {text:?} in:\n{output}");
    }
}

/// Copies the files that Git does not ignore. They keep their times, so Cargo can reuse its builds.
fn copy_of_project() -> Sandbox {
    let mut git = Command::new("git");
    git.current_dir(PROJECT).args(["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    let names = Outcome::from(git.output().unwrap()).exits(0).stdout;
    let copy = Sandbox::new();
    for name in names.split_terminator('\0') {
        let original = Path::new(PROJECT).join(name);
        // Git also lists a deleted file, until the deletion is staged.
        let Ok(metadata) = original.metadata() else { continue };
        copy.write(name, fs::read(original).unwrap());
        let file = fs::File::open(copy.path(name)).unwrap();
        file.set_modified(metadata.modified().unwrap()).unwrap();
    }
    copy
}

/// Replaces the diff's old lines with its new lines.
fn edit(file: &Path, diff: &str) {
    let without = |sign| -> String {
        let lines = diff.lines().filter(|line| !line.starts_with(sign));
        lines.map(|line| format!("{}\n", line.get(1..).unwrap_or(""))).collect()
    };
    let (text, old, new) = (fs::read_to_string(file).unwrap(), without('+'), without('-'));
    assert_eq!(text.matches(&old).count(), 1, "{} must contain this once:\n{old}", file.display());
    fs::write(file, text.replace(&old, &new)).unwrap();
}

/// Runs a command that must succeed. Returns its stdout and stderr as one text.
fn run(command: &str, folder: &mut PathBuf) -> String {
    if let Some(path) = command.strip_prefix("cd ") {
        *folder = folder.join(path).canonicalize().expect(command);
        return String::new();
    }
    let mut shell = Command::new("sh");
    shell.current_dir(folder).args(["-c", &format!("exec 2>&1; {command}")]);
    shell.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("tutorial"));
    let Outcome { status, stdout, .. } = shell.output().unwrap().into();
    assert_eq!(status, Some(0), "`{command}` failed:\n{stdout}");
    stdout
}

/// Asserts that the output has the shown lines, in order. Other lines may come between them.
fn check_output(command: &str, shown: &str, output: &str) {
    // The tuner's numbers, and so the clarity of its gain, depend on how the CPU rounds.
    let stable_part = |line: &str| {
        if !command.contains("-- tune ") {
            return line.to_owned();
        }
        let after_verdict = line.split_once("gain: ").map_or(line, |(_, rest)| rest);
        after_verdict.replace(|c: char| c.is_ascii_digit() || "+-.".contains(c), "")
    };
    let mut real_lines = output.lines();
    for line in shown.lines().filter(|line| !["", "..."].contains(line)) {
        let found = real_lines.any(|real| stable_part(real) == stable_part(line));
        assert!(found, "`{command}` did not print this line:\n{line}\n\nIt printed:\n{output}");
    }
}
