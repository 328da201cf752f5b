//! Splitting a text into rows and cells.

use util::text;

/// What can stand between two cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Character(char),
    Spaces,
    /// Two or more spaces, so that a cell can have several words.
    WideSpaces,
}

impl Separator {
    /// In the order in which they are tried.
    pub(super) const ALL: [Self; 6] = [
        Self::Character('\t'),
        Self::Character('|'),
        Self::Character(';'),
        Self::Character(','),
        Self::Spaces,
        Self::WideSpaces,
    ];

    /// With such a separator an empty cell leaves no trace, and the later cells move to the left.
    pub(super) fn is_spaces(self) -> bool {
        matches!(self, Self::Spaces | Self::WideSpaces)
    }

    /// Whether `rest` of a line starts with this separator.
    fn starts(self, rest: &str) -> bool {
        match self {
            Self::Character(separator) => rest.starts_with(separator),
            Self::Spaces => rest.starts_with(text::is_blank),
            Self::WideSpaces => rest.starts_with("  ") || rest.starts_with('\t'),
        }
    }
}

pub(super) struct Row {
    /// From 1.
    pub(super) line: usize,
    /// The last cell is not empty.
    pub(super) cells: Vec<String>,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// Lines with no letter or digit are left out, such as the line under a Markdown header.
pub(super) fn split(text: &str, separator: Separator) -> Vec<Row> {
    let text = text.replace("\r\n", "\n");
    let lines = (1..).zip(text.split(['\n', '\r']));
    let lines = lines.filter(|(_, text)| text.contains(char::is_alphanumeric));
    lines.map(|(line, text)| Row { line, cells: cells(text, separator) }).collect()
}

fn cells(line: &str, separator: Separator) -> Vec<String> {
    let line = match separator {
        Separator::Character('|') => line.trim_start().strip_prefix('|').unwrap_or(line),
        _ => line,
    };
    let (mut cells, mut start, mut is_quoted) = (Vec::new(), 0, false);
    for (index, character) in line.char_indices() {
        // A quote in the middle of a cell that has no quotes around it is an ordinary character.
        if character == '"' && (is_quoted || line[start..].trim_start().starts_with('"')) {
            is_quoted = !is_quoted;
        } else if !is_quoted && separator.starts(&line[index..]) {
            cells.push(content(&line[start..index]));
            start = index + character.len_utf8();
        }
    }
    cells.push(content(&line[start..]));
    cells.retain(|cell| !(separator.is_spaces() && cell.is_empty()));
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// A cell without its quotes and its Markdown, and without the `:` of `a.txt: 5`.
fn content(cell: &str) -> String {
    let cell = cell.trim_matches(|it| text::is_blank(it) || "\"'`*=:“”‘’".contains(it));
    let link = cell.strip_prefix('[').and_then(|rest| rest.split_once("]("));
    link.map_or(cell, |(label, _)| label).replace("\"\"", "\"").replace("\\_", "_")
}
