//! A row for each test, with each strategy's score.

use crate::harness::store::Shape;
use crate::report::comparison::{Comparison, Outcome, Row};
use crate::report::figures::{self, or_absent};
use crate::report::layout::{Column, Document, Table};

/// About how many letters the strategies' columns may fill. A wide sweep takes several tables.
const ROOM: usize = 120;
/// However long their names, this many strategies stand side by side.
const FEWEST_PER_TABLE: usize = 3;
const GAP_WIDTH: usize = 9;
/// Holds the scores of the largest tests, with their mark.
const SCORE_WIDTH: usize = 13;

pub(in crate::report) fn write(document: &mut Document, comparison: &Comparison) {
    let has_bounds = comparison.has_bounds();
    document.heading("Scores");
    document.lines(legend(has_bounds));
    let rows = &comparison.rows;
    let contenders: Vec<_> = comparison.contenders.iter().enumerate().collect();
    for share in contenders.chunks(strategies_per_table(comparison)) {
        let mut columns = test_columns(rows.iter().map(|row| (&*row.test.name, row.test.shape)));
        for &(index, contender) in share {
            let outcomes = rows.iter().map(|row| &row.outcomes[index]);
            // The space keeps the heading over the digits, not over the mark.
            let heading = format!("{} ", contender.label);
            columns
                .push(Column::numbers(&heading, outcomes.clone().map(cell)).at_least(SCORE_WIDTH));
            if has_bounds {
                let gaps = outcomes.map(|outcome| or_absent(outcome.gap, figures::small));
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

/// Goes by the names and not the scores, so that every run of a sweep is cut alike.
fn strategies_per_table(comparison: &Comparison) -> usize {
    let names = comparison.contenders.iter().map(|contender| contender.label.chars().count() + 1);
    let gap = if comparison.has_bounds() { GAP_WIDTH + 2 } else { 0 };
    let most = (ROOM / (names.fold(SCORE_WIDTH, usize::max) + 2 + gap)).max(FEWEST_PER_TABLE);
    let count = comparison.contenders.len().max(1);
    count.div_ceil(count.div_ceil(most))
}

/// The columns that say which test a row is about.
pub(in crate::report) fn test_columns<'a>(
    tests: impl Iterator<Item = (&'a str, Option<Shape>)> + Clone,
) -> Vec<Column> {
    let figure = |heading, of: fn(Shape) -> usize| {
        let cells = tests.clone().map(|(_, shape)| or_absent(shape.map(of), |n| n.to_string()));
        Column::numbers(heading, cells)
    };
    vec![
        Column::words("test", tests.clone().map(|(name, _)| name)),
        figure("group", |shape| shape.group.into()),
        figure("N", |shape| shape.n),
        figure("P", |shape| shape.p),
        figure("K", |shape| shape.k),
    ]
}

fn cell(outcome: &Outcome) -> String {
    outcome.result() + if outcome.is_best { "*" } else { " " }
}

/// What the bound says about the test's best score.
pub(in crate::report) fn proof(row: &Row) -> &'static str {
    match row.bound {
        Some(_) if row.is_proved() => "optimal",
        Some(_) if row.best() > row.bound => "EXCEEDED",
        _ => "",
    }
}

fn legend(has_bounds: bool) -> Vec<String> {
    let bounds = "No schedule can beat the bound, so a score with a gap of 0 is proved optimal.";
    let lines = ["A star marks the best score of a test."].into_iter();
    lines.chain(has_bounds.then_some(bounds)).map(str::to_owned).collect()
}
