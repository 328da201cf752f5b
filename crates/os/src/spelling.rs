//! How each system spells paths, programs and commands.

use std::borrow::Cow;
use std::env;
use std::path::{Path, PathBuf};

/// Between the entries of a search path.
pub const LIST_SEPARATOR: &str = if cfg!(windows) { ";" } else { ":" };
/// What starts Python 3. On Windows, `python3` mostly opens the Microsoft Store.
pub const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };

/// The endings that Windows lets the name of a program go without, in the order in which they are tried.
const PROGRAM_ENDINGS: [&str; 4] = ["exe", "com", "bat", "cmd"];
/// Where Unix keeps its own tools and devices.
const SYSTEM_FOLDERS: [&str; 7] =
    ["/bin", "/usr/bin", "/usr/lib", "/dev", "/proc", "/sys", "/System"];

/// Whether `word` names a folder on the way, and so is not looked for on the PATH.
pub fn has_folder(word: &str) -> bool {
    word.contains(std::path::is_separator)
}

/// `path` with `/` between its parts, which every system reads.
pub fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The files that `path` may mean as a program, the likeliest first. On Windows a `solver` beside
/// `solver.exe` is probably WSL's.
pub fn program_files(path: PathBuf) -> impl Iterator<Item = PathBuf> {
    let endings =
        if cfg!(windows) && !has_program_ending(&path) { &PROGRAM_ENDINGS[..] } else { &[] };
    let with_ending = |ending: &&str| {
        let mut longer = path.clone().into_os_string();
        longer.push(format!(".{ending}"));
        PathBuf::from(longer)
    };
    Vec::from_iter(endings.iter().map(with_ending)).into_iter().chain([path])
}

/// The name of the program at `path`, without the ending that it may go without.
pub fn program_name(path: &Path) -> Option<&str> {
    if cfg!(windows) && has_program_ending(path) { path.file_stem() } else { path.file_name() }?
        .to_str()
}

pub(super) fn has_program_ending(path: &Path) -> bool {
    ends_in(path, &PROGRAM_ENDINGS)
}

#[cfg(windows)]
pub(super) fn is_batch_file(path: &Path) -> bool {
    ends_in(path, &["bat", "cmd"])
}

fn ends_in(path: &Path, endings: &[&str]) -> bool {
    path.extension()
        .is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}

/// Whether `path` is the system's own, and so differs from host to host.
pub fn is_system_file(path: &Path) -> bool {
    let folded = |path: &Path| PathBuf::from(path.as_os_str().to_ascii_lowercase());
    if cfg!(windows) {
        return folded(path).starts_with(folded(&windows_folder()));
    }
    SYSTEM_FOLDERS.iter().any(|folder| path.starts_with(folder))
}

pub(super) fn windows_folder() -> PathBuf {
    env::var_os("SystemRoot").unwrap_or(r"C:\Windows".into()).into()
}

/// The name of an environment variable as it is compared. Windows has `Path` for `PATH`.
pub fn variable(name: &str) -> Cow<'_, str> {
    if cfg!(windows) { name.to_ascii_uppercase().into() } else { name.into() }
}

/// The words of `command`, as a shell of Unix would split it. On Windows, a backslash is only ever itself.
/// Absent if a quote is not closed.
pub fn split(command: &str) -> Option<Vec<String>> {
    if cfg!(windows) {
        shlex::split(&with_plain_backslashes(command))
    } else {
        shlex::split(command)
    }
}

fn with_plain_backslashes(command: &str) -> String {
    let (mut plain, mut open_quote) = (String::new(), None);
    for letter in command.chars() {
        match (letter, open_quote) {
            ('"' | '\'', None) => open_quote = Some(letter),
            (_, Some(quote)) if letter == quote => open_quote = None,
            ('\\', None | Some('"')) => plain.push('\\'),
            _ => {}
        }
        plain.push(letter);
    }
    plain
}

/// One word for the user's shell. On Windows that is `cmd` or PowerShell, and only the latter where no
/// spelling suits both.
pub fn for_shell(word: &str) -> Cow<'_, str> {
    if !cfg!(windows) {
        shlex::try_quote(word).unwrap_or_default()
    } else if word.contains(['"', '$', '`', '%']) {
        format!("'{}'", word.replace('\'', "''")).into()
    } else {
        for_cmd(word)
    }
}

/// One word for `cmd`, and for the program that it starts. Neither a quote nor `%` is dealt with.
pub fn for_cmd(word: &str) -> Cow<'_, str> {
    let is_plain = |letter: char| letter.is_alphanumeric() || r"+-_.:/\".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    let last_backslashes = &word[word.trim_end_matches('\\').len()..];
    format!("\"{word}{last_backslashes}\"").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_windows_backslashes_stay_and_quotes_still_group() {
        let command = r#".\a.exe "C:\my dir\" 'd:\x "y"' \\host\it"'"s"#;
        let expected = [r".\a.exe", r"C:\my dir\", r#"d:\x "y""#, r"\\host\it's"];
        assert_eq!(shlex::split(&with_plain_backslashes(command)).unwrap(), expected);
    }

    #[test]
    fn a_word_for_cmd_is_quoted_where_it_must_be() {
        let words = [r"C:\a.exe", "a&b", "", r"a b\"].map(for_cmd);
        assert_eq!(words, [r"C:\a.exe", "\"a&b\"", "\"\"", r#""a b\\""#]);
    }
}
