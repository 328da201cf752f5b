//! Finding the header, the column of the tests and the column of the scores.

use std::cmp::Reverse;

use anyhow::{Result, bail, ensure};

use super::headers::{names_limits, names_scores, names_tests};
use super::numbers::is_number;
use super::rows::{self, Row, Separator};
use crate::judge::Goal;
use crate::run::import::names::{Match, TestNames};

/// The tests are looked for in this many columns, so that a long line that is not a row costs little time.
const MAX_TEST_COLUMN: usize = 32;

/// A text as a table with one kind of separator.
pub(super) struct Layout {
    pub(super) separator: Separator,
    pub(super) rows: Vec<Row>,
    pub(super) test_column: usize,
    /// The indices of the rows that name a test and have another cell. Never empty.
    pub(super) matching: Vec<usize>,
}

impl Layout {
    /// `None` if no row names a test.
    pub(super) fn new(text: &str, separator: Separator, names: &TestNames<'_>) -> Option<Self> {
        let rows = rows::split(text, separator);
        let matching = |column: usize| {
            let is_match =
                |row: &Row| row.cells.len() > 1 && names.find(row.cell(column)) != Match::None;
            Vec::from_iter((0..rows.len()).filter(|&row| is_match(&rows[row])))
        };
        let is_header = |&index: &usize| {
            let (cells, later) = (&rows[index].cells, &rows[index + 1..]);
            cells.len() > 1
                && cells.iter().any(|cell| names_tests(cell))
                && later.first().is_some_and(|next| {
                    next.cells.iter().any(|cell| is_number(cell))
                        && (!separator.is_spaces() || next.cells.len() == cells.len())
                })
        };
        let header = (0..rows.len()).find(is_header).map(|index| &rows[index]);
        // Tests can be named by numbers, and so a rank or a score can look like a name.
        let is_for_names = |column| header.map_or(column == 0, |it| names_tests(it.cell(column)));
        let candidate = |column| {
            let matching = matching(column);
            let has_words = matching.iter().any(|&row| !is_number(rows[row].cell(column)));
            (has_words || (is_for_names(column) && !matching.is_empty()))
                .then_some(((has_words, matching.len(), Reverse(column)), matching))
        };
        let width = rows.iter().map(|row| row.cells.len()).max()?.min(MAX_TEST_COLUMN);
        let ((.., Reverse(test_column)), matching) = (0..width).filter_map(candidate).max()?;
        Some(Self { separator, rows, test_column, matching })
    }

    fn matching_rows(&self) -> impl Iterator<Item = &Row> {
        self.matching.iter().map(|&row| &self.rows[row])
    }

    /// The header above the first test, unless it does not line up with the rows.
    pub(super) fn header(&self) -> Option<&Row> {
        let mut above =
            self.rows[..self.matching[0]].iter().rev().filter(|row| row.cells.len() > 1);
        let named = above.clone().find(|row| names_tests(row.cell(self.test_column)));
        if self.separator.is_spaces() {
            // Any title splits into words, so only a known word shows that a line is a header.
            return named
                .filter(|it| self.matching_rows().all(|row| row.cells.len() >= it.cells.len()));
        }
        named.or_else(|| above.find(|row| !row.cells.iter().any(|cell| is_number(cell))))
    }

    /// Fails unless the header names exactly one column as the scores, or only one column has numbers.
    pub(super) fn score_column(&self, goal: Goal) -> Result<usize> {
        let header = self.header();
        header.map(|header| self.check_rows_fit(header)).transpose()?;
        let title = |column| header.map_or("", |header| header.cell(column));
        let width = self.matching_rows().map(|row| row.cells.len()).max().unwrap_or(0);
        let others = (0..width).filter(|&column| column != self.test_column);
        let has_digits = |&column: &usize| {
            self.matching_rows()
                .any(|row| row.cell(column).contains(|it: char| it.is_ascii_digit()))
        };
        // Between spaces, a word may belong to the number before it, as in `1.5 million`.
        let is_unlabelled = header.is_none() && self.separator.is_spaces();
        let possible = Vec::from_iter(others.filter(|column| is_unlabelled || has_digits(column)));
        let mut named =
            Vec::from_iter(possible.iter().copied().filter(|&it| names_scores(title(it))));
        if header
            .is_some_and(|it| it.cells.iter().any(|it| names_scores(it) && !names_limits(it, goal)))
        {
            named.retain(|&column| !names_limits(title(column), goal));
        }
        let has_score_title = header.is_some_and(|it| it.cells.iter().any(|it| names_scores(it)));
        let columns = if has_score_title { named } else { possible };
        match (&columns[..], header) {
            ([column], _) => Ok(*column),
            ([], _) => {
                bail!("no row has both a test and a score; write each score beside its test")
            }
            (_, Some(header)) => bail!(
                "line {}: the scores could be in any of the columns {}; name one of them `score` \
                 and remove the others",
                header.line,
                Vec::from_iter(columns.iter().map(|&it| format!("`{}`", title(it)))).join(", ")
            ),
            (_, None) => bail!(
                "line {}: the score could be in more than one column; add a header that names the \
                 columns `test` and `score`, or remove the other columns and any separators inside \
                 the numbers",
                self.matching_rows().find(|row| row.cells.len() == width).map_or(0, |row| row.line)
            ),
        }
    }

    /// Fails if the cells of a row may not be under their headers.
    fn check_rows_fit(&self, header: &Row) -> Result<()> {
        if let Some(row) = self.matching_rows().find(|row| row.cells.len() > header.cells.len()) {
            bail!(
                "line {} has more cells than the header in line {}; remove any separators inside \
                 the numbers, or give every column a header",
                row.line,
                header.line
            );
        }
        let last_test = self.matching[self.matching.len() - 1];
        for (index, row) in self.rows.iter().enumerate().take(last_test).skip(self.matching[0]) {
            let is_header = names_tests(row.cell(self.test_column))
                && row.cells.len() > 1
                && self.matching.binary_search(&index).is_err();
            ensure!(
                !is_header || row.cells == header.cells,
                "line {} starts a table with other columns; put each table in its own file",
                row.line
            );
        }
        Ok(())
    }
}
