//! The tables of a report that has only one strategy. That strategy always has the top score, so its
//! rank, its top scores and its points against the top score say nothing.

use harness::judge::Score;

use crate::model::figures::{self, or_absent};
use crate::model::{Analysis, Comparison, Partition, Reference};
use crate::text::{Column, Document, Table};

/// The same limit as in the tables of points by group.
const BINS_PER_TABLE: usize = 8;

/// Whether the points compare each strategy with anything other than itself.
pub(super) fn has_points(analysis: &Analysis) -> bool {
    analysis.comparison.solvers.len() > 1 || analysis.reference != Reference::Top
}

/// Takes the place of the leaderboard.
pub(super) fn results(document: &mut Document, analysis: &Analysis) {
    let comparison = &analysis.comparison;
    let line = &comparison.leaderboard()[0];
    let measured = |text: String| or_absent((line.tests > 0).then_some(text), |text| text);
    let mut cells = vec![("mean score", mean_score(comparison, 0..comparison.rows.len()))];
    if has_points(analysis) {
        let points = or_absent(line.points, |points| figures::points(points, figures::DECIMALS));
        cells.push(("points", measured(points)));
    }
    cells.push(("total score", or_absent(line.total_score, figures::sum)));
    cells.push(("failures", line.failures.to_string()));
    cells.extend((line.missing > 0).then(|| ("missing", line.missing.to_string())));
    if let Some(optimal) = line.optimal {
        cells.extend([
            ("optimal", optimal.to_string()),
            ("mean gap %", or_absent(line.mean_gap_percent, figures::small)),
            ("worst gap %", or_absent(line.max_gap_percent, figures::small)),
        ]);
    }
    cells.extend([
        ("mean CPU s", measured(figures::seconds(line.mean_cpu_ms))),
        ("worst CPU s", measured(figures::seconds(line.max_cpu_ms as f64))),
        ("peak MB", measured(figures::megabytes(line.peak_kb))),
    ]);
    let numbers = cells.into_iter().map(|(heading, cell)| Column::numbers(heading, [cell]));
    document.heading("Results");
    document.table(Table([name(comparison)].into_iter().chain(numbers).collect()));
    document.lines(legend(analysis));
}

fn legend(analysis: &Analysis) -> Vec<String> {
    let comparison = &analysis.comparison;
    let mut lines = vec![if has_points(analysis) {
        format!("On each test, {} gets 100 points.", comparison.reference)
    } else {
        "This report has only one strategy, so it has no points. To compare with the best score \
         ever stored, run `party-bench report --against best`. To compare with another run, use \
         `--baseline RUN`."
            .to_owned()
    }];
    if comparison.results().any(|result| result.failures().next().is_some()) {
        lines.push(String::from(match comparison.scoring.failure_score {
            Some(_) => "In the mean score, a failed job counts as 0.",
            None => "The mean score leaves out each test on which a job failed.",
        }));
    }
    lines.extend(comparison.has_bounds().then(|| {
        "Optimal: tests on which the score equals the upper bound. Gap: how far a score is below \
         the bound."
            .to_owned()
    }));
    lines
}

/// Takes the place of the points by group.
pub(super) fn groups(document: &mut Document, comparison: &Comparison, partitions: &[Partition]) {
    for partition in partitions {
        document.heading(format!("Mean score by {}", partition.attribute));
        for chunk in partition.bins.chunks(BINS_PER_TABLE) {
            let means = chunk.iter().map(|bin| {
                let mean = mean_score(comparison, bin.tests.iter().copied());
                Column::numbers(&partition.heading(bin), [mean])
            });
            document.table(Table([name(comparison)].into_iter().chain(means).collect()));
        }
    }
    if !partitions.is_empty() {
        document.line("In the column headings, the number in brackets is the number of tests.");
    }
}

fn name(comparison: &Comparison) -> Column {
    Column::words("strategy", [&comparison.solvers[0].label])
}

fn mean_score(comparison: &Comparison, rows: impl Iterator<Item = usize>) -> String {
    let scores = Vec::from_iter(rows.filter_map(|row| comparison.rows[row].results[0].score));
    or_absent(Score::mean(&scores), |mean| figures::rounded(mean.approximate()))
}
