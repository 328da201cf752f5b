//! Reading text files in any Unicode encoding and with any line endings.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};

const BYTE_ORDER_MARK: char = '\u{feff}';
/// Ctrl-Z, with which DOS tools end a text file.
const END_OF_FILE_MARK: char = '\u{1a}';
/// The no-break space of the Windows and ISO code pages.
const LEGACY_NO_BREAK_SPACE: u8 = 0xa0;

/// Reads a file of at most `max_megabytes`, so that a wrong path cannot exhaust the memory.
pub fn read(path: &Path, max_megabytes: u64) -> io::Result<Vec<u8>> {
    let max_bytes = max_megabytes << 20;
    let too_large = || {
        io::Error::new(
            io::ErrorKind::FileTooLarge,
            format!("the file is larger than the limit of {max_megabytes} MB"),
        )
    };
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    if length > max_bytes {
        return Err(too_large());
    }
    // Pipes and devices report no length, so the read is limited too.
    let mut bytes = Vec::with_capacity(length as usize);
    if file.take(max_bytes + 1).read_to_end(&mut bytes)? as u64 > max_bytes {
        return Err(too_large());
    }
    Ok(bytes)
}

/// The text in `bytes`, without its byte-order mark and final Ctrl-Z. Line endings are not changed.
///
/// No code page is guessed. Bytes that cannot be decoded become U+FFFD, which the parser can report.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // Without a byte-order mark, zero bytes reveal UTF-16 and UTF-32, as all our formats begin with
    // ASCII.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => from_utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => from_utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => from_utf16(bytes, UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => from_utf16(bytes, UTF_16BE),
        _ => from_utf8(bytes),
    };
    match text {
        Cow::Borrowed(text) => Cow::Borrowed(without_marks(text)),
        Cow::Owned(text) => Cow::Owned(without_marks(&text).to_owned()),
    }
}

/// Whether a character is invisible: any Unicode white space, or a stray byte-order mark.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, BYTE_ORDER_MARK | '\u{200b}')
}

/// The number, from 1, of the line that holds byte `offset`. Lines may end in LF, CRLF or CR.
pub fn line_at(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    let ends_line = |&index: &usize| match bytes[index] {
        b'\r' => bytes.get(index + 1) != Some(&b'\n'),
        byte => byte == b'\n',
    };
    1 + (0..offset.min(bytes.len())).filter(ends_line).count()
}

/// The start of `text`, to quote in a message. Control characters are escaped.
pub fn excerpt(text: &str) -> String {
    const MAX_CHARS: usize = 24;
    let mut characters = text.chars();
    let shown: String = characters.by_ref().take(MAX_CHARS).flat_map(char::escape_debug).collect();
    if characters.next().is_some() { shown + "..." } else { shown }
}

fn from_utf8(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        match chunk.invalid() {
            [] => {}
            [LEGACY_NO_BREAK_SPACE] => text.push('\u{a0}'),
            _ => text.push(char::REPLACEMENT_CHARACTER),
        }
    }
    Cow::Owned(text)
}

fn from_utf16<'a>(bytes: &'a [u8], encoding: &'static encoding_rs::Encoding) -> Cow<'a, str> {
    // The Windows command `copy` appends its Ctrl-Z as one byte, whatever the encoding.
    let bytes = match bytes {
        [units @ .., 0x1a] if units.len() % 2 == 0 => units,
        _ => bytes,
    };
    encoding.decode_without_bom_handling(bytes).0
}

fn from_utf32(bytes: &[u8], code_point: fn([u8; 4]) -> u32) -> Cow<'_, str> {
    let character = |unit: &[u8]| char::from_u32(code_point(unit.try_into().ok()?));
    bytes.chunks(4).map(|unit| character(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn without_marks(text: &str) -> &str {
    let text = text.trim_start_matches(BYTE_ORDER_MARK);
    let content = text.trim_end_matches(|last| last == END_OF_FILE_MARK || is_blank(last));
    match text[content.len()..].find(END_OF_FILE_MARK) {
        Some(mark) => &text[..content.len() + mark],
        None => text,
    }
}

/// Parses `word` as a finite number. An integer that fits in 64 bits is kept exactly.
pub fn number(word: &str) -> Option<serde_json::Number> {
    let integer = word.parse().ok().and_then(serde_json::Number::from_i128);
    integer.or_else(|| serde_json::Number::from_f64(word.parse().ok()?))
}

/// For testing parsers: `text` in each encoding and layout that must give the same result. `text` must
/// have LF line endings and plain spaces.
pub fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    };
    let legacy_space = |byte| if byte == b' ' { LEGACY_NO_BREAK_SPACE } else { byte };
    vec![
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16LE", utf16(text, u16::to_le_bytes)),
        ("unmarked UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("UTF-16 and Ctrl-Z", [utf16(&marked, u16::to_le_bytes), vec![0x1a]].concat()),
        ("UTF-32", marked.chars().flat_map(|unit| u32::from(unit).to_le_bytes()).collect()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("code-page no-break spaces", text.bytes().map(legacy_space).collect()),
        ("blank lines", format!("\n\n{}", text.replace('\n', "\n \n\n")).into()),
        ("Ctrl-Z", format!("{text}\u{1a}").into()),
        ("Ctrl-Z on its own line", format!("{text}\r\n\u{1a}\r\n").into()),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_saved_form_decodes_to_the_same_words() {
        for (form, bytes) in saved_forms("3 1\nкекс 7\n") {
            let text = decode(&bytes);
            assert_eq!(Vec::from_iter(text.split_whitespace()), ["3", "1", "кекс", "7"], "{form}");
        }
    }

    #[test]
    fn what_is_not_text_stays_for_the_parser_to_refuse() {
        assert_eq!(decode(b"1\xe9"), "1\u{fffd}");
        assert_eq!(decode(b"1\x1a2"), "1\u{1a}2");
        assert_eq!(decode(b"R\0"), "R\0");
    }

    #[test]
    fn lines_are_counted_alike_for_every_line_end() {
        for text in ["a\n\nb", "a\r\n\r\nb", "a\r\rb"] {
            assert_eq!(line_at(text, text.len() - 1), 3, "{text:?}");
        }
    }

    #[test]
    fn an_excerpt_is_short_and_escaped() {
        assert_eq!(excerpt("\u{1b}[2J"), "\\u{1b}[2J");
        assert_eq!(excerpt(&"9".repeat(1000)), "9".repeat(24) + "...");
    }

    #[test]
    fn a_file_over_the_limit_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len((1 << 20) + 1).unwrap();
        assert_eq!(read(file.path(), 1).unwrap_err().kind(), io::ErrorKind::FileTooLarge);
        assert_eq!(read(file.path(), 2).unwrap().len(), (1 << 20) + 1);
    }
}
