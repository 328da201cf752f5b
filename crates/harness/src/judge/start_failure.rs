//! Recognising a program that failed because it is not set up, and not because of what it was given.

use os::Exit;

use super::JudgeOutput;

/// The exit statuses with which a shell, `env`, the loader and `cmd` report a command that cannot start.
const CANNOT_START: [i32; 3] = [126, 127, 9009];

/// What shells and runtimes print, in lower case, if a program's code or a library is missing or does
/// not compile.
const MISSING_PART: [&str; 21] = [
    // Shells and loaders.
    "command not found",
    "is not recognized as an internal or external command",
    "error while loading shared libraries",
    "symbol lookup error",
    "version `glibc",
    "library not loaded",
    // Python.
    "modulenotfounderror",
    "importerror",
    "indentationerror",
    "can't open file",
    // Java.
    "could not find or load main class",
    "unable to access jarfile",
    "unsupportedclassversionerror",
    "noclassdeffounderror",
    "headlessexception",
    // Node.js, Ruby, Perl and .NET.
    "cannot find module",
    "(loaderror)",
    " in @inc",
    "you must install or update .net",
    // Cargo.
    "could not compile",
    "could not find `cargo.toml`",
];

/// Only this many bytes at each end of a stream are searched.
const SEARCHED_BYTES: usize = 4096;

/// Whether a judge failed before it could look at the solver's `output`.
pub(crate) fn could_not_work(printed: JudgeOutput<'_>, output: &[u8]) -> bool {
    match printed.exit {
        Exit::Status(0) => false,
        Exit::Status(status) if CANNOT_START.contains(status) => true,
        _ => shows_start_failure(printed.stderr, output),
    }
}

/// Whether a judge's `stderr` says that a part of the judge could not start.
pub(super) fn shows_start_failure(stderr: &[u8], output: &[u8]) -> bool {
    let length = stderr.len().min(SEARCHED_BYTES);
    let ends = [&stderr[..length], &stderr[stderr.len() - length..]];
    let text = String::from_utf8_lossy(&ends.join(&b'\n')).to_lowercase();
    // A judge may quote the output, and a solver must not be able to hide its failure that way.
    let is_own = |words: &str| !String::from_utf8_lossy(output).to_lowercase().contains(words);
    signs(&text).any(is_own) || (text.trim_start().starts_with("usage:") && is_own("usage:"))
}

/// Whether a failed job's `message` or the end of its `stderr` says that the program could not start.
pub(crate) fn names_missing_part(message: &str, stderr: &str) -> bool {
    CANNOT_START.iter().any(|status| message.ends_with(&Exit::Status(*status).to_string()))
        || signs(&stderr.to_lowercase()).next().is_some()
}

/// The words in the lower-case `text` that show a missing or broken part of the program.
fn signs(text: &str) -> impl Iterator<Item = &'static str> {
    // Python prints no traceback if its own script does not parse. With a traceback, the error may come
    // from parsing the solver's output.
    let does_not_parse = text.starts_with("  file \"") && text.contains("syntaxerror");
    let parts = MISSING_PART.into_iter().filter(move |words| text.contains(words));
    parts.chain(does_not_parse.then_some("syntaxerror"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_judge_that_is_not_set_up_is_told_from_one_that_rejects_the_output() {
        let traceback = "Traceback (most recent call last):\n  File \"s.py\", line 1\n";
        for (status, stderr, output, expected) in [
            (127, "", "", true),
            (1, &*format!("{traceback}ModuleNotFoundError: No module named 'numpy'"), "", true),
            (1, "  File \"s.py\", line 1\n    if\nSyntaxError: invalid syntax", "", true),
            (1, "Error: Unable to access jarfile tester.jar", "", true),
            (2, "Usage: vis <input> <output>", "", true),
            (1, &*format!("{traceback}SyntaxError: invalid syntax"), "", false),
            (1, "bad move: ImportError", "ImportError", false),
            (1, "cell 3 is taken", "", false),
            (0, "warning: ImportError, using a slow fallback", "", false),
        ] {
            let exit = &Exit::Status(status);
            let printed = JudgeOutput { exit, stdout: b"", stderr: stderr.as_bytes() };
            assert_eq!(could_not_work(printed, output.as_bytes()), expected, "{stderr}");
        }
    }
}
