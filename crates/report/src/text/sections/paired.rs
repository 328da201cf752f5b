//! Each solver against its baseline.

use harness::judge::PointsRule;

use crate::model::figures::{self, or_absent};
use crate::model::{Analysis, PairedComparison};
use crate::text::layout::{Column, Document, Table};

pub(crate) fn write(document: &mut Document, analysis: &Analysis) {
    verdicts(document, analysis);
    if analysis.pairs.iter().any(|pair| pair.losses > 0) {
        document.heading("Largest losses against the baseline");
        document.table(losses(&Vec::from_iter(&analysis.pairs), usize::MAX, "baseline's score"));
    }
}

/// Like [`write()`], without the table of the largest losses.
pub(crate) fn verdicts(document: &mut Document, Analysis { comparison, pairs, .. }: &Analysis) {
    if pairs.is_empty() {
        return;
    }
    document.heading("Against the baseline");
    document.table(statistics(pairs, comparison.race().is_some()));
    let mut lines = vec![String::from(
        "p is the probability of so large a difference if both strategies are equally good. Below \
         0.05 is significant.",
    )];
    if comparison.race().is_some() {
        lines.push(
            "With --until-decided, p is corrected for checking after every test. So a decision \
             needs more tests than usual."
                .into(),
        );
    }
    if pairs.len() > 1 {
        lines.push(
            "The conclusions use the corrected p, because there are several comparisons.".into(),
        );
    }
    if comparison.scoring.rule == PointsRule::Sum {
        lines.push(
            "Differences are per test. A positive difference means better than the baseline."
                .to_owned(),
        );
    }
    if pairs.iter().any(|pair| pair.unpaired > 0) {
        lines.push("Unfinished tests are left out, so these results may still change.".into());
    }
    document
        .lines(lines.into_iter().chain(pairs.iter().map(|pair| pair.verdict.clone())).collect());
}

fn statistics(pairs: &[PairedComparison], is_race: bool) -> Table {
    let column = |heading, cell: fn(&PairedComparison) -> String| {
        Column::numbers(heading, pairs.iter().map(cell))
    };
    let mut columns = vec![
        Column::words("strategy", pairs.iter().map(|pair| &pair.solver)),
        Column::words("baseline", pairs.iter().map(|pair| &pair.baseline)),
        column("wins", |pair| pair.wins.to_string()),
        column("ties", |pair| pair.ties.to_string()),
        column("losses", |pair| pair.losses.to_string()),
        column("mean points diff", |pair| or_absent(pair.mean_difference, figures::signed)),
        column("95 % interval", |pair| {
            or_absent(pair.interval_low.zip(pair.interval_high), |(low, high)| {
                format!("{} to {}", figures::signed(low), figures::signed(high))
            })
        }),
        column(if is_race { "sequential p" } else { "Wilcoxon p" }, |pair| {
            figures::p_value(pair.p_value)
        }),
    ];
    if pairs.len() > 1 {
        columns.push(column(if is_race { "corrected p" } else { "Holm-corrected p" }, |pair| {
            figures::p_value(pair.p_corrected)
        }));
    }
    if is_race {
        columns.push(Column::words(
            "decision",
            pairs.iter().map(|pair| format!("{:?}", pair.decision).to_lowercase()),
        ));
    }
    if pairs.iter().any(|pair| pair.unpaired > 0) {
        columns.push(column("unfinished", |pair| pair.unpaired.to_string()));
    }
    Table(columns)
}

/// Up to `count` tests for each of `pairs`. `other_score` is the heading of the baseline's scores.
pub(super) fn losses(pairs: &[&PairedComparison], count: usize, other_score: &str) -> Table {
    let rows = || {
        pairs
            .iter()
            .flat_map(|pair| pair.worst_tests.iter().take(count).map(move |loss| (pair, loss)))
    };
    Table(vec![
        Column::words("strategy", rows().map(|(pair, _)| &pair.solver)),
        Column::words("test", rows().map(|(_, loss)| &loss.test)),
        Column::numbers("score", rows().map(|(_, loss)| &loss.results[0])),
        Column::numbers(other_score, rows().map(|(_, loss)| &loss.results[1])),
        Column::numbers(
            "points diff",
            rows().map(|(_, loss)| or_absent(loss.difference, figures::signed)),
        ),
    ])
}
