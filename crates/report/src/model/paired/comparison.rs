//! One solver against its baseline, test by test.

use harness::judge::Score;
use serde::Serialize;

use super::difference::{difference, rounding_error};
use crate::model::grid::{Comparison, Row};
use crate::model::statistics::{Decision, confidence_interval, mean, signed_rank};

/// How many of the tests with the largest losses are listed.
const WORST_TESTS: usize = 5;

/// A *difference* is the solver's points minus the baseline's on a test that both finished, signed so
/// that positive is better. Copies of a test give one difference. A difference is *unsized* if only its
/// sign is known. The field names are those of `compare --json` and `--csv`.
#[derive(Clone, Debug, Serialize)]
pub struct PairedComparison {
    #[serde(rename = "strategy")]
    pub solver: String,
    pub baseline: String,
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    /// Tests that one side or both have not finished.
    pub unpaired: usize,
    /// Absent if there are no differences, or if any difference is unsized.
    pub mean_difference: Option<f64>,
    pub interval_low: Option<f64>,
    pub interval_high: Option<f64>,
    pub p_value: f64,
    /// The p-value, corrected for the number of pairs in the comparison.
    pub p_corrected: f64,
    #[serde(skip)]
    pub(super) ranks_lean_positive: bool,
    /// Tests on which only the solver failed, where a failure cannot count as 0.
    #[serde(skip)]
    pub(super) unsized_losses: usize,
    /// The mean without the unsized differences.
    #[serde(skip)]
    pub(super) sized_mean: Option<f64>,
    pub verdict: String,
    /// The greatest loss first.
    pub worst_tests: Vec<Loss>,
    pub decision: Decision,
    /// Tests on which the solver failed and the baseline did not.
    pub new_failures: usize,
}

/// A test on which the solver did worse than the baseline.
#[derive(Clone, Debug, Serialize)]
pub struct Loss {
    pub test: String,
    /// Absent if the difference is unsized.
    pub difference: Option<f64>,
    score: Option<Score>,
    baseline_score: Option<Score>,
    /// The two scores or verdicts, as a table shows them.
    #[serde(skip)]
    pub results: [String; 2],
}

/// A difference (infinite if it is unsized), and the row that it comes from.
type Observation<'r> = (f64, &'r Row<'r>);

impl PairedComparison {
    /// `tests` are the comparison's distinct tests. The verdict is left empty, because it depends on the
    /// other pairs.
    pub(super) fn new(comparison: &Comparison, tests: &[Vec<&Row>], pair: [usize; 2]) -> Self {
        let on_row =
            |row: &Row| difference(&comparison.scoring, pair.map(|side| &row.results[side]));
        let mut observed =
            Vec::from_iter(tests.iter().filter_map(|copies| observe(copies, on_row)));
        observed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let differences = Vec::from_iter(observed.iter().map(|&(difference, _)| difference));
        let losses = differences.partition_point(|&difference| difference < 0.0);
        let wins = differences.iter().filter(|&&difference| difference > 0.0).count();
        let errors =
            observed.iter().map(|(_, row)| rounding_error(pair.map(|it| &row.results[it])));
        let error = errors.fold(0.0, f64::max);
        let (interval, ranks) =
            (confidence_interval(&differences), signed_rank(&differences, 2.0 * error));
        let cancelled =
            |mean: f64| if wins.min(losses) > 0 && mean.abs() <= error { 0.0 } else { mean };
        let fails_alone = |row: &&Row| {
            let [ours, theirs] = pair.map(|side| &row.results[side]);
            ours.failures().next().is_some()
                && theirs.has_finished()
                && theirs.failures().next().is_none()
        };
        let sized = differences.iter().copied().filter(|difference| difference.is_finite());
        let [ours, theirs] = pair;
        let loss = |&(difference, row): &Observation| Loss {
            test: row.test.name.clone(),
            difference: difference.is_finite().then_some(difference),
            score: row.results[ours].score,
            baseline_score: row.results[theirs].score,
            results: pair.map(|side| row.results[side].text()),
        };
        Self {
            solver: comparison.solvers[ours].label.clone(),
            baseline: comparison.solvers[theirs].label.clone(),
            wins,
            ties: observed.len() - wins - losses,
            losses,
            unpaired: comparison.rows.iter().filter(|row| on_row(row).is_none()).count(),
            mean_difference: mean(differences.iter().copied())
                .filter(|mean| mean.is_finite())
                .map(cancelled),
            interval_low: interval.map(|[low, _]| low),
            interval_high: interval.map(|[_, high]| high),
            p_value: ranks.p_value,
            p_corrected: ranks.p_value,
            ranks_lean_positive: ranks.leans_positive,
            unsized_losses: differences.partition_point(|&one| one == f64::NEG_INFINITY),
            sized_mean: mean(sized).map(|mean| cancelled(mean).clamp(f64::MIN, f64::MAX)),
            new_failures: comparison.rows.iter().filter(fails_alone).count(),
            verdict: String::new(),
            decision: Decision::Undecided,
            worst_tests: observed[..losses.min(WORST_TESTS)].iter().map(loss).collect(),
        }
    }
}

/// The mean difference over the `copies` of one test, with the copy that lost most.
fn observe<'r>(
    copies: &[&'r Row],
    on_row: impl Fn(&Row) -> Option<f64>,
) -> Option<Observation<'r>> {
    let paired = copies.iter().filter_map(|&row| Some((on_row(row)?, row)));
    let paired: Vec<Observation> = paired.collect();
    let &(min, row) = paired.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    // Averaging the offsets from the minimum makes equal copies tie exactly with a single test.
    let above = paired.iter().map(|&(difference, _)| difference - min);
    Some((if min.is_finite() { min + mean(above)? } else { min }, row))
}
