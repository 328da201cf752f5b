//! Reading a table of tests and scores as people save it. A table that is unclear is refused.

mod headers;
mod layout;
mod numbers;
mod rows;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use anyhow::{Context as _, Result, bail, ensure};
use util::text;

use self::layout::Layout;
use self::numbers::{DecimalMark, is_number};
use self::rows::{Row, Separator};
use super::names::{Match, TestNames};
use crate::judge::{Goal, Score};

/// The scores of a table, and a description of each row that was skipped.
#[derive(Debug, Default)]
pub(super) struct ScoreTable {
    /// Each with the index of its test. Never empty.
    pub(super) scores: Vec<(usize, Score)>,
    /// Where the scores were, such as `column 2`.
    pub(super) column: String,
    pub(super) unmatched: Vec<String>,
    pub(super) ambiguous: Vec<String>,
    pub(super) repeated: Vec<String>,
    pub(super) without_score: Vec<String>,
}

/// Uses the separator with which the most rows name a test. If there are several, such as tabs and
/// spaces, it uses the first that gives a clear table.
pub(super) fn read(text: &str, names: &TestNames<'_>, goal: Goal) -> Result<ScoreTable> {
    ensure!(
        !text.contains('\0'),
        "it is not a text file; save a spreadsheet as CSV, or unpack an archive and import its folder"
    );
    let layouts = Separator::ALL.into_iter().filter_map(|it| Layout::new(text, it, names));
    let mut layouts = Vec::from_iter(layouts);
    let most = layouts.iter().map(|layout| layout.matching.len()).max();
    layouts.retain(|layout| Some(layout.matching.len()) == most);
    let mut tables = layouts.iter().map(|layout| scores(layout, names, goal));
    let first = tables.next().with_context(|| {
        format!(
            "no row has the name of a test, such as `{}`, and a score; correct the table, or choose \
             other tests with --suite, --dir or --seeds. To import an output, give its folder",
            names.example()
        )
    })?;
    first.or_else(|error| tables.find_map(Result::ok).ok_or(error))
}

fn scores(layout: &Layout, names: &TestNames<'_>, goal: Goal) -> Result<ScoreTable> {
    let (header, column) = (layout.header(), layout.score_column(goal)?);
    let is_data = |row: &&Row| match header {
        Some(header) => row.line > header.line && row.cells != header.cells,
        None => row.line >= layout.rows[layout.matching[0]].line || is_number(row.cell(column)),
    };
    let rows = layout.rows.iter().filter(is_data);
    let mark = DecimalMark::of(rows.clone().map(|row| row.cell(column)));
    let column_name = match header.map(|it| it.cell(column)).filter(|title| !title.is_empty()) {
        Some(title) => format!("the column `{title}`"),
        None => format!("column {}", column + 1),
    };
    let mut table = ScoreTable { column: column_name, ..ScoreTable::default() };
    let mut seen = HashMap::new();
    for row in rows {
        let (name, cell, line) = (row.cell(layout.test_column), row.cell(column), row.line);
        let described = format!("`{}` (line {line})", text::excerpt(name));
        let test = match names.find(name) {
            Match::One(test) if cell.contains(char::is_numeric) => test,
            found => {
                let skipped = match found {
                    Match::One(_) => &mut table.without_score,
                    Match::None => &mut table.unmatched,
                    Match::Several => &mut table.ambiguous,
                };
                skipped.push(described);
                continue;
            }
        };
        // `100 250` could be two columns that happen to be close together.
        ensure!(
            layout.separator != Separator::WideSpaces || !cell.contains(' '),
            "line {line}: `{}` can be one number or several; remove the spaces inside the scores",
            text::excerpt(cell)
        );
        let score = mark.read(cell).with_context(|| format!("line {line}"))?;
        match seen.insert(names.test(test).hash, (line, score)) {
            None => table.scores.push((test, score)),
            Some((_, earlier)) if earlier == score => table.repeated.push(described),
            Some((first, earlier)) => bail!(
                "lines {first} and {line} give different scores, {earlier} and {score}, for the \
                 test {}; remove one of them",
                names.test(test).name
            ),
        }
    }
    if let ([], [example, ..]) = (&table.scores[..], &table.ambiguous[..]) {
        bail!("{example} fits several tests; add the folder or the extension to each name");
    }
    ensure!(!table.scores.is_empty(), "no test has a score in {}; check the table", table.column);
    Ok(table)
}
