//! The syntax of paths, program names and commands on each system.

use std::borrow::Cow;
use std::env;
use std::path::{Path, PathBuf};

/// Between the entries of a search path.
pub const LIST_SEPARATOR: &str = if cfg!(windows) { ";" } else { ":" };
/// The commands that may start Python 3, the most usual first. By default, Python's installer for Windows
/// puts only `py` on the PATH.
pub const PYTHON_COMMANDS: &[&str] =
    if cfg!(windows) { &["python", "py", "python3"] } else { &["python3"] };

/// The extensions that a program's name may omit on Windows, in the order in which they are tried.
const PROGRAM_EXTENSIONS: [&str; 4] = ["exe", "com", "bat", "cmd"];
/// Where Unix keeps its own tools and devices.
const SYSTEM_FOLDERS: [&str; 7] =
    ["/bin", "/usr/bin", "/usr/lib", "/dev", "/proc", "/sys", "/System"];

/// Whether `word` contains a path separator, and so is not searched for on the PATH.
pub fn has_folder(word: &str) -> bool {
    word.contains(std::path::is_separator)
}

/// `path` with `/` as the separator, which every system accepts.
pub fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The files that the program name `path` may mean, the most likely first. On Windows, a file `solver`
/// next to `solver.exe` was probably built for WSL.
pub fn program_files(path: PathBuf) -> impl Iterator<Item = PathBuf> {
    let extensions =
        if cfg!(windows) && !has_program_extension(&path) { &PROGRAM_EXTENSIONS[..] } else { &[] };
    let with_extension = |extension: &&str| {
        let mut longer = path.clone().into_os_string();
        longer.push(format!(".{extension}"));
        PathBuf::from(longer)
    };
    Vec::from_iter(extensions.iter().map(with_extension)).into_iter().chain([path])
}

/// The name of the program at `path`, without an extension that may be omitted.
pub fn program_name(path: &Path) -> Option<&str> {
    if cfg!(windows) && has_program_extension(path) { path.file_stem() } else { path.file_name() }?
        .to_str()
}

pub(super) fn has_program_extension(path: &Path) -> bool {
    has_extension(path, &PROGRAM_EXTENSIONS)
}

#[cfg(windows)]
pub(super) fn is_batch_file(path: &Path) -> bool {
    has_extension(path, &["bat", "cmd"])
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|extension| {
        extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}

/// Whether `path` belongs to the operating system, and so differs between hosts.
pub fn is_system_file(path: &Path) -> bool {
    let lower_case = |path: &Path| PathBuf::from(path.as_os_str().to_ascii_lowercase());
    if cfg!(windows) {
        return lower_case(path).starts_with(lower_case(&windows_folder()));
    }
    SYSTEM_FOLDERS.iter().any(|folder| path.starts_with(folder))
}

pub(super) fn windows_folder() -> PathBuf {
    env::var_os("SystemRoot").unwrap_or(r"C:\Windows".into()).into()
}

/// The name of an environment variable, normalised for comparison. Windows has `Path` for `PATH`.
pub fn variable(name: &str) -> Cow<'_, str> {
    if cfg!(windows) { name.to_ascii_uppercase().into() } else { name.into() }
}

/// Splits `command` into words as a Unix shell would. On Windows, a backslash is an ordinary character.
/// `None` if a quote is not closed.
pub fn split(command: &str) -> Option<Vec<String>> {
    if cfg!(windows) { shlex::split(&escape_backslashes(command)) } else { shlex::split(command) }
}

fn escape_backslashes(command: &str) -> String {
    let (mut plain, mut open_quote) = (String::new(), None);
    for character in command.chars() {
        match (character, open_quote) {
            ('"' | '\'', None) => open_quote = Some(character),
            (_, Some(quote)) if character == quote => open_quote = None,
            ('\\', None | Some('"')) => plain.push('\\'),
            _ => {}
        }
        plain.push(character);
    }
    plain
}

/// Quotes one word for the user's shell. On Windows the result suits both `cmd` and PowerShell if
/// possible, and otherwise only PowerShell.
pub fn for_shell(word: &str) -> Cow<'_, str> {
    if !cfg!(windows) {
        shlex::try_quote(word).unwrap_or_default()
    } else if word.contains(['"', '$', '`', '%']) {
        format!("'{}'", word.replace('\'', "''")).into()
    } else {
        for_cmd(word)
    }
}

/// Quotes one word for `cmd` and the program that it starts. Does not escape `"` or `%`.
pub fn for_cmd(word: &str) -> Cow<'_, str> {
    let is_plain = |character: char| character.is_alphanumeric() || r"+-_.:/\".contains(character);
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
        assert_eq!(shlex::split(&escape_backslashes(command)).unwrap(), expected);
    }

    #[test]
    fn a_word_for_cmd_is_quoted_where_it_must_be() {
        let words = [r"C:\a.exe", "a&b", "", r"a b\"].map(for_cmd);
        assert_eq!(words, [r"C:\a.exe", "\"a&b\"", "\"\"", r#""a b\\""#]);
    }
}
