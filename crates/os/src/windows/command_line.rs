//! Building the command line and the environment block of a new process.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io;
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use super::handles::wide;
use crate::syntax;

const BACKSLASH: u16 = b'\\' as u16;
const QUOTE: u16 = b'"' as u16;

/// The file to start and its command line. `words` is the name of `executable`, then its arguments.
pub(super) fn of(executable: &Path, words: &[&OsString]) -> io::Result<(PathBuf, OsString)> {
    if syntax::is_batch_file(executable) {
        return for_batch_file(executable, &words[1..]);
    }
    // `cmd` would take a slash in its own name for an option.
    let name: PathBuf = Path::new(words[0]).components().collect();
    let (arguments, script) = split_off_script(executable, &words[1..]);
    let words = [name.as_os_str()].into_iter().chain(arguments.iter().map(|word| word.as_os_str()));
    let line = Vec::from_iter(words.map(quoted).chain(quoted_script(script)));
    Ok((executable.to_owned(), line.join(OsStr::new(" "))))
}

/// The ordinary arguments, and the words after the `/c` of `cmd`. No other program has a script.
fn split_off_script<'words>(
    executable: &Path,
    arguments: &'words [&'words OsString],
) -> (&'words [&'words OsString], &'words [&'words OsString]) {
    let is_cmd = executable.file_name().is_some_and(|name| name.eq_ignore_ascii_case("cmd.exe"));
    let option = arguments.iter().position(|word| is_cmd && word.eq_ignore_ascii_case("/c"));
    arguments.split_at(option.map_or(arguments.len(), |index| index + 1))
}

/// `cmd` has no escape for a quote. It removes the first and the last quote of its script, and runs the
/// rest unchanged. A single word is the entire script. Among several words, each stays one word.
fn quoted_script(words: &[&OsString]) -> Option<OsString> {
    let one_of_several = |&word: &&OsString| {
        let has = |byte| word.as_encoded_bytes().contains(&byte);
        let needs_quotes = word.is_empty() || ((has(b' ') || has(b'\t')) && !has(b'"'));
        if needs_quotes { quoted(word) } else { word.clone() }
    };
    let script = match words {
        [] => return None,
        [only] => (*only).clone(),
        _ => Vec::from_iter(words.iter().map(one_of_several)).join(OsStr::new(" ")),
    };
    Some(OsString::from_iter([OsStr::new("\""), &script, OsStr::new("\"")]))
}

/// Quotes `word` for the C runtime's parser. Backslashes are special only directly before a quote.
fn quoted(word: &OsStr) -> OsString {
    if !word.is_empty()
        && !word.as_encoded_bytes().iter().any(|byte| b" \t\n\x0b\"*?'".contains(byte))
    {
        return word.to_owned();
    }
    let (mut units, mut backslashes) = (vec![QUOTE], 0);
    for unit in word.encode_wide() {
        if unit == QUOTE {
            units.resize(units.len() + backslashes + 1, BACKSLASH);
        }
        backslashes = if unit == BACKSLASH { backslashes + 1 } else { 0 };
        units.push(unit);
    }
    units.resize(units.len() + backslashes, BACKSLASH);
    units.push(QUOTE);
    OsString::from_wide(&units)
}

/// Only `cmd` can run a batch file. It has its own parsing rules, under which some characters cannot be
/// escaped, so those characters are refused.
fn for_batch_file(script: &Path, arguments: &[&OsString]) -> io::Result<(PathBuf, OsString)> {
    let quoted = |word: &OsStr| match word.to_str() {
        Some(word) if !word.contains(['"', '%', '\r', '\n']) => {
            Ok(syntax::for_cmd(word).into_owned())
        }
        _ => Err(io::Error::other(format!(
            "cannot pass {word:?} to a batch file; remove any double quote, % or line break"
        ))),
    };
    let words =
        [script.as_os_str()].into_iter().chain(arguments.iter().map(|word| word.as_os_str()));
    let line = words.map(quoted).collect::<io::Result<Vec<_>>>()?.join(" ");
    let shell = syntax::windows_folder().join(r"System32\cmd.exe");
    Ok((shell, format!("cmd.exe /d /v:off /s /c \"{line}\"").into()))
}

/// Names are case-insensitive, and the last value of a name counts. Windows requires them to be sorted.
pub(super) fn environment<'a>(
    variables: impl IntoIterator<Item = &'a (OsString, OsString)>,
) -> io::Result<Vec<u16>> {
    let by_name = variables.into_iter().map(|variable| (variable.0.to_ascii_uppercase(), variable));
    let mut block = Vec::new();
    for (name, value) in BTreeMap::from_iter(by_name).into_values() {
        block.extend(wide([name.as_os_str(), value].join(OsStr::new("=")))?);
    }
    // The block ends with two zeros, even if it is empty.
    block.extend([0, 0]);
    Ok(block)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_is_given_once_with_its_last_value_whatever_its_case() {
        let variables = [("Path", "old"), ("b", "x=y"), ("A", ""), ("PATH", "new")];
        let block = environment(&variables.map(|(name, value)| (name.into(), value.into())));
        assert_eq!(String::from_utf16(&block.unwrap()).unwrap(), "A=\0b=x=y\0PATH=new\0\0\0");
    }

    #[test]
    fn only_the_script_of_cmd_keeps_its_quotes_unescaped() {
        let line = |words: &[&str]| {
            let words = Vec::from_iter(words.iter().map(OsString::from));
            let executable = Path::new(&words[0]).with_extension("exe");
            of(&executable, &Vec::from_iter(&words)).unwrap().1
        };
        assert_eq!(line(&["CMD", "/d", "/C", r#"a "b c" > d"#]), r#"CMD /d /C "a "b c" > d""#);
        assert_eq!(line(&["cmd", "/c", "a b", "", "<", "c d"]), r#"cmd /c ""a b" "" < "c d"""#);
        assert_eq!(line(&["cmd", "/c"]), "cmd /c");
        assert_eq!(line(&["other", "/c", r#"a "b""#]), r#"other /c "a \"b\"""#);
    }

    #[test]
    fn a_batch_file_gets_no_word_that_would_be_a_command() {
        let line = |word: &str| {
            let made = of(Path::new(r"C:\a b\go.CMD"), &[&"go".into(), &word.into()]);
            made.ok().and_then(|(_, line)| line.into_string().ok())
        };
        assert!(line("a&b").unwrap().ends_with(r#"/c ""C:\a b\go.CMD" "a&b"""#));
        assert_eq!(["\"&calc", "%PATH%", "a\nb"].map(line), [None, None, None]);
    }
}
