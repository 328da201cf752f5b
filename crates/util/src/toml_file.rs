//! Reads a TOML file, such as a suite or a config, in any Unicode encoding and with any line endings.

use std::io;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml_parser::lexer::TokenKind;

use crate::{escape, suggest, text};

const MAX_FILE_MB: u64 = 64;

#[derive(Debug, thiserror::Error)]
pub enum TomlError {
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: io::Error },
    #[error("{}, line {line}: {message}", path.display())]
    Malformed { path: PathBuf, line: usize, message: String },
}

/// An error in a value that is valid TOML, with its position in the file.
pub struct ValueError {
    offset: usize,
    message: String,
}

impl ValueError {
    pub fn at<Value>(value: &toml::Spanned<Value>, message: impl ToString) -> Self {
        Self { offset: value.span().start, message: message.to_string() }
    }
}

/// Reads a `Value`. If it has `#[serde(deny_unknown_fields)]`, a misspelt key gets a suggestion.
pub fn read<Value: DeserializeOwned>(path: &Path) -> Result<Value, TomlError> {
    read_and_check(path, Ok)
}

/// Like [`read`], for a file whose keys must also agree with each other.
pub fn read_and_check<Raw: DeserializeOwned, Value>(
    path: &Path,
    check: impl FnOnce(Raw) -> Result<Value, ValueError>,
) -> Result<Value, TomlError> {
    let bytes = text::read(path, MAX_FILE_MB)
        .map_err(|cause| TomlError::Unreadable { path: path.to_owned(), cause })?;
    parse_and_check(path, &bytes, check)
}

/// Like [`read`], for contents that are already in memory. `path` is used only in messages.
pub fn parse<Value: DeserializeOwned>(path: &Path, bytes: &[u8]) -> Result<Value, TomlError> {
    parse_and_check(path, bytes, Ok)
}

fn parse_and_check<Raw: DeserializeOwned, Value>(
    path: &Path,
    bytes: &[u8],
    check: impl FnOnce(Raw) -> Result<Value, ValueError>,
) -> Result<Value, TomlError> {
    let text = normalise(&text::decode(bytes));
    let malformed = |offset, message| TomlError::Malformed {
        path: path.to_owned(),
        line: text::line_at(&text, offset),
        message,
    };
    if let Some(offset) = text.find(char::REPLACEMENT_CHARACTER) {
        let message = "this line has a character in an unknown encoding; save the file as UTF-8";
        return Err(malformed(offset, message.to_owned()));
    }
    let raw = toml::from_str(&text).map_err(|error| {
        let message =
            with_suggestion(error.message()).unwrap_or_else(|| without_types(error.message()));
        malformed(error.span().map_or(0, |span| span.start), escape::line(&message).into_owned())
    })?;
    check(raw).map_err(|ValueError { offset, message }| malformed(offset, message))
}

/// Converts line endings to LF, and blank characters outside strings to plain spaces. Comments are
/// removed, so that their encoding does not matter.
fn normalise(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut normalised = String::with_capacity(text.len());
    let mut rest = text.as_str();
    while !rest.is_empty() {
        rest = copy_through_unusual_blank(rest, &mut normalised);
    }
    normalised
}

/// Copies `text` up to and including its first unusual blank, and returns the rest. The lexer treats
/// such a blank, and any quote after it, as part of a bare word. So lexing must restart after the blank.
fn copy_through_unusual_blank<'a>(text: &'a str, normalised: &mut String) -> &'a str {
    for token in toml_parser::Source::new(text).lex() {
        let end = token.span().end();
        let piece = &text[token.span().start()..end];
        match (token.kind(), piece.split_once(text::is_blank)) {
            (TokenKind::Comment, _) => {}
            (TokenKind::Atom, Some((word, after))) => {
                normalised.extend([word, " "]);
                return &text[end - after.len()..];
            }
            _ => normalised.push_str(piece),
        }
    }
    ""
}

/// Rewords serde's "unknown field `a`, expected one of `b`, `c`", and the same for a variant.
fn with_suggestion(message: &str) -> Option<String> {
    let kind = [("unknown field `", "key"), ("unknown variant `", "value")];
    let (rest, kind) =
        kind.iter().find_map(|&(start, kind)| Some((message.strip_prefix(start)?, kind)))?;
    let (given, expected) = rest.rsplit_once("`, expected ")?;
    let known = expected.split('`').skip(1).step_by(2);
    Some(format!("unknown {kind} `{given}`; {}", suggest::hint(given, known)))
}

/// Rewords serde's "expected u32" and similar messages for users who do not know Rust.
fn without_types(message: &str) -> String {
    let Some((found, expected)) = message.rsplit_once(", expected ") else { return message.into() };
    let expected = match expected {
        "u8" => "a small integer, 0 or more",
        "u32" | "u64" | "usize" => "an integer, 0 or more",
        "a nonzero u64" | "a nonzero usize" => "an integer, 1 or more",
        "f64" => "a number",
        other => other,
    };
    format!("{found}, expected {expected}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::saved_forms;

    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Settings {
        name: String,
        sizes: Vec<u32>,
    }

    fn settings(bytes: &[u8]) -> Result<Settings, String> {
        parse(Path::new("my.toml"), bytes).map_err(|error| error.to_string())
    }

    #[test]
    fn a_file_reads_the_same_however_it_was_saved() {
        for (form, bytes) in saved_forms("# a note\n name = 'кекс' \nsizes = [1, 2] # more\n") {
            let expected = Settings { name: "кекс".into(), sizes: vec![1, 2] };
            assert_eq!(settings(&bytes), Ok(expected), "{form}");
        }
    }

    #[test]
    fn a_string_keeps_its_no_break_space_and_its_hash() {
        let read = settings("name\u{a0}=\u{a0}\"a\u{a0}#b\"\nsizes = []".as_bytes());
        assert_eq!(read.unwrap().name, "a\u{a0}#b");
    }

    #[test]
    fn a_code_page_is_harmless_in_a_comment_and_refused_in_a_string() {
        assert!(settings(b"# caf\xe9\nname = 'a'\nsizes = []").is_ok());
        let message = settings(b"sizes = []\nname = 'caf\xe9'").unwrap_err();
        assert!(message.starts_with("my.toml, line 2: ") && message.ends_with("UTF-8"));
    }

    #[test]
    fn a_misspelt_key_gets_its_line_and_a_suggestion() {
        assert_eq!(
            settings(b"name = 'a'\r\rsises = []").unwrap_err(),
            "my.toml, line 3: unknown key `sises`; did you mean `sizes`?"
        );
    }
}
