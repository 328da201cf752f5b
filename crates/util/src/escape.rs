//! Escaping names and program output, so that they are shown as plain text everywhere.
//!
//! HTML needs nothing from this module, because its templates escape all their values.

use std::borrow::Cow;

/// Text for one line of a terminal or a log. A character that would move the cursor, start an escape
/// sequence or reorder the line is escaped, as in `\n` or `\u{1b}`.
pub fn line(text: &str) -> Cow<'_, str> {
    if !text.contains(needs_escape) {
        return Cow::Borrowed(text);
    }
    let mut plain = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if needs_escape(character) {
            plain.extend(character.escape_default());
        } else {
            plain.push(character);
        }
    }
    Cow::Owned(plain)
}

/// Like [`line()`], for text of several lines, such as a program's stderr. Line breaks are kept, and a
/// tab becomes spaces.
pub fn lines(text: &str) -> String {
    let lines: Vec<String> =
        text.lines().map(|each| line(&each.replace('\t', "    ")).into_owned()).collect();
    lines.join("\n")
}

/// Text for a CSV field, before quoting. A leading apostrophe stops a spreadsheet from reading the text
/// as a formula. Do not use this for numbers, which may begin with a sign.
pub fn spreadsheet(text: &str) -> String {
    let escape_formula = |part: &str| {
        let is_formula =
            part.trim_start_matches([' ', '"']).trim_start().starts_with(['=', '+', '-', '@']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    // In locales with a decimal comma, spreadsheets begin a new cell at each semicolon.
    line(text).split(';').map(escape_formula).collect::<Vec<_>>().join(";")
}

/// Text for a Markdown paragraph or table cell.
pub fn markdown(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for character in line(text).chars() {
        match character {
            // Entities, because a backslash does not escape HTML in every dialect of Markdown.
            '<' => plain.push_str("&lt;"),
            '>' => plain.push_str("&gt;"),
            '&' => plain.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' => {
                plain.extend(['\\', character])
            }
            _ => plain.push(character),
        }
    }
    plain
}

/// A command-line option with its value, safe to paste into a shell.
pub fn option(name: &str, value: &str) -> String {
    let separator = if value.starts_with('-') { '=' } else { ' ' };
    format!("--{name}{separator}{}", word(value))
}

/// One word, safe to paste into a shell.
pub fn word(text: &str) -> Cow<'_, str> {
    os::syntax::for_shell(text)
}

/// Control characters, line and paragraph separators, and the marks that set writing direction.
pub fn needs_escape(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_escaped_and_letters_of_any_script_stay() {
        assert_eq!(line("\x1b[31mred\r\n\u{9b}\u{202e}"), r"\u{1b}[31mred\r\n\u{9b}\u{202e}");
        assert_eq!(line("Иванчо's \"派对\""), "Иванчо's \"派对\"");
        assert_eq!(lines("a\tb\r\nc\rd\x07\n"), "a    b\nc\\rd\\u{7}");
    }

    #[test]
    fn a_spreadsheet_gets_no_formulas() {
        for formula in ["=1+1", "+1", "-1", "@SUM(A1)", "  =1"] {
            assert_eq!(spreadsheet(formula), format!("'{formula}"));
        }
        assert_eq!(spreadsheet("\t=1"), r"\t=1");
        assert_eq!(spreadsheet("a;=1;b"), "a;'=1;b");
        assert_eq!(spreadsheet("beam:width=8"), "beam:width=8");
    }

    #[test]
    fn markdown_gets_no_markup() {
        assert_eq!(markdown("a|b *c* [d](e) <i>&\n"), r"a\|b \*c\* \[d\](e) &lt;i&gt;&amp;\\n");
    }
}
