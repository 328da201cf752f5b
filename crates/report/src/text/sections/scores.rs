//! A row for each test, with each solver's score.

use harness::judge::{Attributes, Prominence, Rules};

use crate::model::figures::{self, DECIMALS, or_absent};
use crate::model::{Comparison, Reference, Row, TestResult};
use crate::text::layout::{Column, Document, Table};

/// About how many characters the solvers' columns may fill. A wide sweep needs several tables.
const MAX_TABLE_WIDTH: usize = 120;
/// At least this many solvers fit in a table, however long their names are.
const MIN_PER_TABLE: usize = 3;
const GAP_WIDTH: usize = 9;
/// Wide enough for the scores of the largest tests, with a star.
const SCORE_WIDTH: usize = 13;

pub(crate) fn write(document: &mut Document, comparison: &Comparison) {
    let has_bounds = comparison.has_bounds();
    document.heading("Scores");
    document.lines(legend(comparison));
    let rows = &comparison.rows;
    let tests = rows.iter().map(|row| (&*row.test.name, row.test.attributes.as_ref()));
    let solvers: Vec<_> = comparison.solvers.iter().enumerate().collect();
    for chunk in solvers.chunks(solvers_per_table(comparison)) {
        let mut columns = test_columns(comparison.rules, tests.clone());
        if comparison.reference == Reference::Best {
            let bests = rows.iter().map(|row| or_absent(row.best_known, |best| best.to_string()));
            columns.push(Column::numbers("best score", bests));
        }
        for &(index, solver) in chunk {
            let results = rows.iter().map(|row| &row.results[index]);
            // The space aligns the heading with the digits, not with the star.
            let heading = format!("{} ", solver.label);
            columns.push(
                Column::numbers(&heading, results.clone().map(|it| cell(it, comparison)))
                    .at_least(SCORE_WIDTH),
            );
            if comparison.reference == Reference::Best {
                let points = results
                    .clone()
                    .map(|it| or_absent(it.points, |it| figures::points(it, DECIMALS)));
                columns.push(Column::numbers("points", points));
            }
            if has_bounds {
                let gaps = results.map(|result| or_absent(result.gap, figures::small));
                columns.push(Column::numbers("gap %", gaps).at_least(GAP_WIDTH));
            }
        }
        if has_bounds {
            let bounds = rows.iter().map(|row| or_absent(row.bound, |bound| bound.to_string()));
            columns.push(Column::numbers("bound", bounds));
            columns.push(Column::words("proved", rows.iter().map(proof)));
        }
        document.table(Table(columns));
    }
}

/// Depends on the names and not on the scores, so that every run of a sweep is split in the same way.
fn solvers_per_table(comparison: &Comparison) -> usize {
    let names = comparison.solvers.iter().map(|solver| solver.label.chars().count() + 1);
    let gap = if comparison.has_bounds() { GAP_WIDTH + 2 } else { 0 };
    let points = if comparison.reference == Reference::Best { GAP_WIDTH + 3 } else { 0 };
    let max_count = (MAX_TABLE_WIDTH / (names.fold(SCORE_WIDTH, usize::max) + 2 + gap + points))
        .max(MIN_PER_TABLE);
    let count = comparison.solvers.len().max(1);
    count.div_ceil(count.div_ceil(max_count))
}

/// The columns that say which test a row is about.
pub(crate) fn test_columns<'a>(
    rules: &Rules,
    tests: impl Iterator<Item = (&'a str, Option<&'a Attributes>)> + Clone,
) -> Vec<Column> {
    let shown = rules.attributes.iter().filter(|spec| spec.prominence != Prominence::Nowhere);
    let attributes = shown.map(|spec| {
        let numbers = tests.clone().map(|(_, attributes)| attributes?.get(&spec.key));
        Column::numbers(&spec.name, numbers.map(|number| or_absent(number, ToString::to_string)))
    });
    [Column::words("test", tests.clone().map(|(name, _)| name))]
        .into_iter()
        .chain(attributes)
        .collect()
}

fn cell(result: &TestResult, comparison: &Comparison) -> String {
    result.text() + if result.is_best && has_stars(comparison) { "*" } else { " " }
}

/// Whether the test's top score equals or exceeds its bound.
pub(crate) fn proof(row: &Row) -> &'static str {
    match row.bound {
        Some(_) if row.is_proved() => "optimal",
        Some(_) if row.exceeds_bound() => "EXCEEDED",
        _ => "",
    }
}

/// A strategy that is alone would have the top score on every test.
fn has_stars(comparison: &Comparison) -> bool {
    comparison.solvers.len() > 1 || comparison.reference == Reference::Best
}

fn legend(comparison: &Comparison) -> Vec<String> {
    let bounds = "The gap is how far a score is below the upper bound. A score with a gap of 0 \
                  is proved optimal.";
    let star = match comparison.reference {
        Reference::Best => {
            "A star marks a score that equals the best score ever stored for its test."
        }
        Reference::Top | Reference::Bound => "A star marks the top score on each test.",
    };
    let lines = has_stars(comparison).then_some(star).into_iter();
    lines.chain(comparison.has_bounds().then_some(bounds)).map(str::to_owned).collect()
}
