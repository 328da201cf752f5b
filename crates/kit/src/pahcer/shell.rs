//! Commands that need the system's shell: `sh`, or `cmd` on Windows.

use os::syntax::for_cmd;

use crate::draft::{joined, words};

/// A script that runs `command` in `folder`, which is empty for the config's folder.
pub(super) fn script(folder: &str, command: &[String]) -> String {
    let line = if cfg!(windows) {
        let command = for_windows(command);
        Vec::from_iter(command.iter().map(|word| for_cmd(word))).join(" ")
    } else {
        joined(command)
    };
    match folder {
        "" => line,
        // In `cmd`, parentheses do not undo a change of folder.
        _ if cfg!(windows) => {
            format!("pushd {} && {line} && popd", for_cmd(&with_backslashes(folder)))
        }
        _ => format!("(cd {} && {line})", joined(&[folder.to_owned()])),
    }
}

/// A command that runs `command` with `file` as its stdin.
pub(super) fn with_stdin(command: &[String], file: String) -> Vec<String> {
    if cfg!(windows) {
        [words("cmd /c"), for_windows(command), vec!["<".to_owned(), file]].concat()
    } else {
        [words("sh -c"), vec![r#"exec "$@" <"$0""#.to_owned(), file], command.to_vec()].concat()
    }
}

/// `cmd` would take a slash in the program's path for an option.
fn for_windows(command: &[String]) -> Vec<String> {
    let program = command.first().map(|program| with_backslashes(program));
    program.into_iter().chain(command.iter().skip(1).cloned()).collect()
}

fn with_backslashes(path: &str) -> String {
    path.replace('/', r"\")
}
