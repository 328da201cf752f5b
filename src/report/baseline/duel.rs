//! One contender against its baseline, test by test.

use serde::Serialize;

use crate::report::comparison::{Comparison, Row};
use crate::report::figures::Mean;
use crate::report::points::mean;
use crate::report::statistics::{confidence_interval, signed_rank};

/// How many of the tests that lost most are named.
const WORST_TESTS: usize = 5;

/// Differences are the contender's points less the baseline's, over the tests that both finished.
/// The field names are those of `compare --json` and `--csv`.
#[derive(Clone, Debug, Serialize)]
pub(in crate::report) struct Duel {
    pub(in crate::report) strategy: String,
    pub(in crate::report) baseline: String,
    pub(in crate::report) wins: usize,
    pub(in crate::report) ties: usize,
    pub(in crate::report) losses: usize,
    /// Tests that one side or both have not finished.
    pub(in crate::report) unpaired: usize,
    pub(in crate::report) mean_difference: Option<f64>,
    pub(in crate::report) interval_low: Option<f64>,
    pub(in crate::report) interval_high: Option<f64>,
    pub(in crate::report) p_value: f64,
    /// Allows for the number of duels in the comparison.
    pub(in crate::report) p_corrected: f64,
    #[serde(skip)]
    pub(super) ranks_lean_positive: bool,
    pub(in crate::report) verdict: String,
    /// The greatest loss first.
    pub(in crate::report) worst_tests: Vec<Loss>,
}

/// A test on which the contender earned fewer points than the baseline.
#[derive(Clone, Debug, Serialize)]
pub(in crate::report) struct Loss {
    pub(in crate::report) test: String,
    pub(in crate::report) difference: f64,
    score: Option<Mean>,
    baseline_score: Option<Mean>,
    /// The two scores or verdicts, as a table shows them.
    #[serde(skip)]
    pub(in crate::report) results: [String; 2],
}

impl Duel {
    /// Still without its verdict, which depends on the other duels.
    pub(super) fn new(comparison: &Comparison, [ours, theirs]: [usize; 2]) -> Self {
        let difference =
            |row: &Row| Some(row.outcomes[ours].points? - row.outcomes[theirs].points?);
        let mut paired: Vec<(f64, &Row)> =
            comparison.rows.iter().filter_map(|row| Some((difference(row)?, row))).collect();
        paired.sort_by(|a, b| a.0.total_cmp(&b.0));
        let differences: Vec<f64> = paired.iter().map(|&(difference, _)| difference).collect();
        let losses = differences.partition_point(|&difference| difference < 0.0);
        let wins = differences.iter().filter(|&&difference| difference > 0.0).count();
        let (interval, ranks) = (confidence_interval(&differences), signed_rank(&differences));
        let loss = |&(difference, row): &(f64, &Row)| Loss {
            test: row.test.name.clone(),
            difference,
            score: row.outcomes[ours].score.map(Mean),
            baseline_score: row.outcomes[theirs].score.map(Mean),
            results: [ours, theirs].map(|side| row.outcomes[side].result()),
        };
        Self {
            strategy: comparison.contenders[ours].label.clone(),
            baseline: comparison.contenders[theirs].label.clone(),
            wins,
            ties: paired.len() - wins - losses,
            losses,
            unpaired: comparison.rows.len() - paired.len(),
            mean_difference: mean(differences.iter().copied()),
            interval_low: interval.map(|[low, _]| low),
            interval_high: interval.map(|[_, high]| high),
            p_value: ranks.p_value,
            p_corrected: ranks.p_value,
            ranks_lean_positive: ranks.leans_positive,
            verdict: String::new(),
            worst_tests: paired[..losses.min(WORST_TESTS)].iter().map(loss).collect(),
        }
    }
}
