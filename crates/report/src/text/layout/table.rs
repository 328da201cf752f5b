//! A table of texts.

use std::iter;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;
use util::escape;

/// A heading and the cells under it.
#[derive(Clone, Debug, Serialize)]
pub struct Column {
    heading: String,
    is_numeric: bool,
    pub(crate) cells: Vec<String>,
    #[serde(skip)]
    min_width: usize,
}

impl Column {
    /// Aligned to the left.
    pub fn words(heading: &str, cells: impl IntoIterator<Item: ToString>) -> Self {
        let cells = cells.into_iter().map(|cell| cell.to_string()).collect();
        Self { heading: heading.to_owned(), is_numeric: false, cells, min_width: 0 }
    }

    /// Aligned to the right.
    pub fn numbers(heading: &str, cells: impl IntoIterator<Item: ToString>) -> Self {
        Self { is_numeric: true, ..Self::words(heading, cells) }
    }

    /// Sets a minimum width, so that one longer cell does not change every line in a diff of two logs.
    pub(crate) fn at_least(self, min_width: usize) -> Self {
        Self { min_width, ..self }
    }

    /// The heading and the cells, escaped and padded to one width.
    fn padded(&self, escape: impl Fn(&str) -> String) -> Vec<String> {
        let texts: Vec<String> =
            iter::once(&self.heading).chain(&self.cells).map(|text| escape(text)).collect();
        let width = texts.iter().map(|text| text.width()).fold(self.min_width, usize::max);
        let pad = |text: String| {
            let padding = " ".repeat(width - text.width());
            if self.is_numeric { padding + &text } else { text + &padding }
        };
        texts.into_iter().map(pad).collect()
    }
}

/// Columns of equal length, from left to right.
#[derive(Clone, Debug, Serialize)]
pub struct Table(pub Vec<Column>);

impl Table {
    pub(super) fn text(&self) -> String {
        let rule = |_: &Column, width| "-".repeat(width);
        let line = |cells: Vec<&str>| format!("{}\n", cells.join("  ").trim_end());
        self.render(|text| escape::line(text).into_owned(), rule, line)
    }

    pub(super) fn markdown(&self) -> String {
        let rule = |column: &Column, width: usize| {
            "-".repeat(width.max(2) - 1) + if column.is_numeric { ":" } else { "-" }
        };
        self.render(escape::markdown, rule, |cells| format!("| {} |\n", cells.join(" | ")))
    }

    fn render(
        &self,
        escape: impl Fn(&str) -> String,
        rule: impl Fn(&Column, usize) -> String,
        line: impl Fn(Vec<&str>) -> String,
    ) -> String {
        let with_rule = |column: &Column| {
            let mut texts = column.padded(&escape);
            texts.insert(1, rule(column, texts[0].width()));
            texts
        };
        let columns: Vec<Vec<String>> = self.0.iter().map(with_rule).collect();
        let height = columns.first().map_or(0, Vec::len);
        (0..height).map(|row| line(columns.iter().map(|texts| &*texts[row]).collect())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table() -> Table {
        Table(vec![
            Column::words("name", ["派对会", "e\u{301}", "a|\n"]),
            Column::numbers("n", [1, 22, 333]),
        ])
    }

    #[test]
    fn columns_line_up_by_what_a_terminal_shows() {
        let lines =
            ["name      n", "------  ---", "派对会    1", "e\u{301}        22", "a|\\n    333"];
        assert_eq!(table().text().lines().collect::<Vec<_>>(), lines);
    }

    #[test]
    fn a_name_stays_inside_its_markdown_cell() {
        let markdown = table().markdown();
        assert_eq!(markdown.lines().nth(1), Some("| ------ | --: |"));
        assert_eq!(markdown.lines().last(), Some(r"| a\|\\n | 333 |"));
    }
}
